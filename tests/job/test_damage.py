"""Damaged jobs and workbooks, far receivers, and paths that cannot be used."""

import os
import random
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from gaptui.files.paths import forbidden_on_windows, typed_path
from gaptui.job.entries import Reading, Setup, Value
from gaptui.job.job import Job
from gaptui.meters.reader import read_levels
from gaptui.study.recording import sites
from gaptui.study.results.logs import log_entry
from tests.builders import add_run, wall_site
from tests.driving import launched, pilot_test

CASES = Path(__file__).parents[1] / "cases"
PAGE = 4096
# Windows' embedded Python ignores PYTHONPATH.
_START = f"import sys; sys.path.insert(0, {str(CASES.parents[1])!r}); import gaptui.__main__"
GAPTUI = [sys.executable, "-c", _START]


def case(name):
    return Path(shutil.copyfile(CASES / "damaged" / name, name))


def readings(path):
    job = Job(Path(path))
    return {
        uid: one.value.level
        for run in job.runs
        for key in run.state.setup.microphones
        for uid, one in ((one.uid, one) for one in run.state.readings_of(key))
    }


def test_one_bad_record_costs_only_itself(gaptui):
    path = case("one-bad-record.gap")
    before, message = path.read_bytes(), gaptui.error("show", path)
    assert "gaptui rescue" in message and "pgrade" not in message
    found = gaptui.json("rescue", path, "-o", "new.gap")
    assert found["records"] == 625 and path.read_bytes() == before
    assert len(found["lost"]) == 1 and "1 record between 20" in found["lost"][0]
    assert "run " in found["lost"][0] and "Rescued from" in gaptui.text("show", "new.gap")
    assert "exists already" in gaptui.error("rescue", path, "-o", path)


def test_a_missing_tail(gaptui):
    found = gaptui.json("rescue", case("truncated.gap"), "-o", "new.gap")
    assert found["records"] >= 0.9 * 626 and "after 20" in found["lost"][-1]


@pytest.fixture
def day(job):
    sites.save_site(job, wall_site())
    for number in range(6):
        levels = (Value(level=60 + (n + number) % 20) for n in range(100))
        setup = Setup(microphones={"house": "house"})
        job.start_run(setup, *(Reading(microphone="house", value=value) for value in levels))
    job.close()
    return job.path


def test_any_zeroed_page_leaves_nine_readings_in_ten(day, gaptui):
    data, whole = day.read_bytes(), readings(day)
    for page in range(len(data) // PAGE):
        Path("bad.gap").write_bytes(data[: page * PAGE] + bytes(PAGE) + data[(page + 1) * PAGE :])
        found = gaptui.json("rescue", "bad.gap", "-o", f"{page}.gap")
        saved = readings(f"{page}.gap")
        assert len(saved) >= 540 and saved.items() <= whole.items()
        assert found["lost"] or saved == whole


def test_any_bad_byte_gives_a_job_or_advice_that_works(day, gaptui):
    data, pick = day.read_bytes(), random.Random(17)
    for place in [*range(14, 110, 6), *pick.sample(range(len(data)), 40)]:
        Path("bad.gap").write_bytes(data[:place] + bytes([data[place] ^ 0xA5]) + data[place + 1 :])
        assert gaptui.run("show", "bad.gap")[0] in (0, 2)
        gaptui.text("rescue", "bad.gap", "-o", f"{place}.gap")
        assert len(readings(f"{place}.gap")) >= 598


def test_a_log_that_spans_many_pages_comes_back_whole(job, gaptui):
    pick = random.Random(1)
    rows = "".join(f"{n},{pick.uniform(50, 80):.2f}\n" for n in range(9000))
    Path("log.csv").write_text(f"Time (s),LAeq\n{rows}")
    entry, samples = log_entry("1", "log.csv", read_levels(Path("log.csv")))
    job.add(entry, run=job.start_run(Setup(method="log")), samples=samples)
    assert gaptui.json("rescue", job.path, "-o", "new.gap")["lost"] == []
    assert len(samples) > 5 * PAGE and Job(Path("new.gap")).runs[0].state.logs["1"][1] == samples


def test_a_file_that_was_never_a_job(gaptui):
    Path("notes.gap").write_text("67\n" * 100)
    assert "no record" in gaptui.error("rescue", "notes.gap", "-o", "new.gap")


@pilot_test
async def test_the_app_offers_a_rescue(clock):
    case("one-bad-record.gap")
    async with launched(clock=clock) as user:
        await user.keys("o", "one-bad-record.gap\n")
        user.sees("Rescue this job?")
        await user.keys("\n")
        user.sees("Wrote 625 records", "Lost: 1 record")
        assert user.app.job.path.name == "one-bad-record-rescued.gap"


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("impossible-date.xlsx", "impossible value"),
        ("no-sheets.xlsx", "no sheets"),
        ("stray-cell.xlsx", "CQ1048576"),
    ],
)
def test_a_bad_workbook_gets_one_plain_message(name, message):
    command = [*GAPTUI, "levels", str(case(name))]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 2 and message in done.stderr and done.stderr.count("\n") == 1


@pilot_test
async def test_an_import_that_fails_says_so_and_ends(job):
    async with launched(job, "measure") as user:
        await user.keys("i", f"{case('impossible-date.xlsx')}\n")
        user.sees("the workbook cannot be read")
        assert not user.app.place.busy


@pytest.mark.parametrize("model", ["gap", "refined", "tnm", "fhwa108", "cmhc"])
def test_a_far_receiver_is_named(gaptui, model):
    path = CASES / "sites" / "far-receiver.toml"
    assert "Receiver '1' is over 20 km" in gaptui.error("predict", path, "--model", model)


def test_a_far_receiver_does_not_stop_the_rest(job, gaptui):
    site = wall_site()
    far = site.receivers[0].changed(name="far", y=-4.4e6, measured=60)
    sites.save_site(job, site.changed(receivers=[*site.receivers, far]))
    add_run(job, "after", {"house": 56, "far": 58})
    shown = gaptui.json("show", job.path)
    rows = {row["microphone"]: row["predicted"] for row in shown["validation"]}
    assert rows == {"house": pytest.approx(55.82, abs=0.01), "far": None}
    assert "Receiver 'far' is over 20 km" in " ".join(shown["warnings"])
    for name in ("report.html", "report.xlsx"):
        gaptui.text("report", job.path, "-o", name)


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("aux.gap", "reserves the name AUX"),
        (r"C:\jobs\Com1 .html", "reserves the name COM1"),
        ("run 12:30.gap", "does not allow ':'"),
        ("which?.gap", "does not allow '?'"),
        (r"jobs.\a.gap", "end in a dot"),
        (r"C:\jobs\..\console 2.gap", None),
        (r"\\server\share\auxiliary.gap", None),
    ],
)
def test_names_that_windows_forbids(name, reason):
    found = forbidden_on_windows(name)
    assert reason in found if reason else found is None


def test_a_typed_path_takes_quotes_and_variables(monkeypatch, tmp_path):
    monkeypatch.setenv("USERPROFILE", str(tmp_path))
    assert typed_path('"%USERPROFILE%/50% done.csv"') == tmp_path / "50% done.csv"


def test_only_paths_are_expanded_on_the_command_line(job):
    add_run(job, "after", {"house": 56})
    job.close()
    shutil.copyfile(job.path, "other.gap")
    Job.open(Path("all.gap")).close()
    command = [
        *GAPTUI,
        "merge",
        "all.gap",
        "other.gap",
        "--as-site",
        "*.gap",
    ]
    subprocess.run(command, check=True, capture_output=True)
    assert Job(Path("all.gap")).sites[0].name == "*.gap"


def test_a_report_that_another_program_holds(job, gaptui, monkeypatch):
    def refuse(*_):
        raise PermissionError(13, "Access is denied")

    with Path("report.xlsx").open("wb"):
        if os.name != "nt":
            monkeypatch.setattr(Path, "replace", refuse)
        message = gaptui.error("report", job.path, "-o", "report.xlsx", "--force")
    assert "Close it and try again" in message


@pytest.mark.skipif(os.name == "nt", reason="Windows does not let a working folder be removed")
def test_a_working_folder_that_has_gone(tmp_path, gaptui, monkeypatch):
    (folder := tmp_path / "gone").mkdir()
    monkeypatch.chdir(folder)
    folder.rmdir()
    assert "working folder" in gaptui.error("show", "a.gap")
    assert "Leq" in gaptui.text("predict", "dayton")
    (path := tmp_path / "slip.csv").write_text("70\n705\n71\n")
    assert "row 2: 705 dB is outside" in gaptui.error("levels", path)
    assert "working folder" in gaptui.error("levels", "slip.csv")
