"""What users saved in each format still opens whole. The files in frozen/ are never remade."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from pytest import approx

from gaptui.job import store
from gaptui.job.entries import (
    Design,
    MeterAside,
    Moved,
    Project,
    SiteCopy,
    SiteRemoved,
    entry_kinds,
)
from gaptui.job.job import Job
from gaptui.site.file import read_site, write_site

FROZEN = Path(__file__).parents[1] / "frozen"


@pytest.fixture
def old_job():
    return Path(shutil.copy(FROZEN / "job-1.gap", "old.gap"))


def test_every_format_has_its_sample():
    assert {path.name for path in FROZEN.glob("*.gap")} == {
        f"job-{n + 1}.gap" for n in range(store.FORMAT)
    }


def test_a_job_of_format_1(old_job, gaptui):
    job = Job(old_job)
    assert len({type(record.entry) for record in job.records}) == 18
    assert job.site == read_site(FROZEN / "site-1.toml")
    shown = gaptui.json("show", old_job)
    typed, logged = shown["runs"]
    # 60, 70 and a tallied 70: one reading was corrected, one spoiled and one undone.
    assert sorted(typed["readings"]) == [60, 70, 70] and typed["leq"] == approx(68.45, abs=0.01)
    assert (logged["leq"], logged["duration_s"], logged["set_aside"]) == (65, 40, "rain")
    assert shown["model"] == "tnm" and shown["worksheets"][0]["worksheet"] == "add"
    gaptui.text("report", old_job, "-o", "old.xlsx")


def test_a_site_file_of_format_1():
    site = read_site(FROZEN / "site-1.toml")
    assert (site.temperature, site.walls[1].points[0][3]) == approx((25, 2.4384))
    write_site(Path("again.toml"), site)
    assert read_site(Path("again.toml")) == site


def test_reading_an_old_job_does_not_rewrite_it(old_job, gaptui):
    before = old_job.read_bytes()
    gaptui.text("show", old_job)
    gaptui.text("report", old_job, "-o", "old.csv")
    Job.open(old_job).close()
    assert old_job.read_bytes() == before and not list(Path().glob("*format*"))


def test_the_first_entry_migrates_a_job_once_it_is_backed_up(old_job, gaptui, monkeypatch):
    def failing(connection):
        connection.execute("DROP TABLE records")
        raise sqlite3.OperationalError("no room")

    records, shown = Job(old_job).records, gaptui.json("show", old_job)
    with Job.open(old_job) as job:
        with monkeypatch.context() as broken:
            broken.setitem(store.MIGRATIONS, 1, failing)
            job.add(job.settings)
        assert job.failure == "no room" and Job(old_job).outdated
        assert Job(old_job).records == records
        job.add(job.settings)
    assert not Job(old_job).outdated and Job(old_job).records[:-2] == records
    assert gaptui.json("show", old_job) == shown
    assert [path.name for path in Path().glob("*format*")] == ["old.format-1.gap"]
    backup = Job(Path("old.format-1.gap"))
    assert backup.outdated and backup.records == records


def test_a_design_that_format_1_took_for_the_site_stands_beside_it(old_job):
    built = Job(old_job).site
    lined = built.changed(walls=[built.walls[0].changed(nrc=0.9), *built.walls[1:]])
    copies = SiteCopy(site=lined, proposal=True), SiteCopy(site=lined.changed(credit="later"))
    with closing(sqlite3.connect(old_job)) as connection, connection:
        connection.executemany(
            "INSERT INTO records (uid, at, kind, entry) VALUES (?, '2026-06-01T09:00Z', ?, ?)",
            [(str(n), "SiteCopy", one.model_dump_json()) for n, one in enumerate(copies)],
        )
    job = Job(old_job)
    assert job.site == built.changed(credit="later")
    assert [one.walls for one in job.here.designs.values()] == [lined.walls]


def test_a_job_of_format_2(gaptui):
    job = Job(Path(shutil.copy(FROZEN / "job-2.gap", "old.gap")))
    assert {Project, Design, SiteRemoved, MeterAside, Moved} <= {type(r.entry) for r in job.records}
    shown = gaptui.json("show", job.path)
    assert (shown["name"], job.policy.validation_db) == ("Route 9", 2.5)
    assert [(one["name"], one["validated"]) for one in shown["sites"]] == [
        ("Elm", True),
        ("Oak", False),
        ("Pine", True),
    ]
    first, second, _ = shown["runs"]
    assert first["started"] == "2026-05-01T10:40:00-04:00" and second["site"] == "Oak"
    assert first["microphones"][1]["meter"]["serial"] == "1234"
    assert first["microphones"][0]["set_aside"] == "battery"
    assert shown["designs"][0]["name"] == "taller"
    assert shown["validation"][-1]["predicted"] == 65.5 and shown["sites"][2]["residents_agree"]
    assert shown["worksheets"][0]["level"] == approx(78.01, abs=0.01)
    pine, sheet = job.sites[2].built, job.runs[2].state.sheet
    assert (pine.zones[0].y, pine.soft_behind_walls) == ((-10, 30), True)
    assert pine.lanes[0].stop_and_go and pine.receivers[1].on_facade and job.policy.follows_iso
    assert (sheet.site_answers, sheet.stood_at) == ({"ground": True}, {"house": "field"})


def test_the_samples_hold_every_kind_of_entry():
    jobs = (Job(Path(shutil.copy(path, path.name))) for path in FROZEN.glob("*.gap"))
    assert {type(one.entry).__name__ for job in jobs for one in job.records} == set(entry_kinds())
