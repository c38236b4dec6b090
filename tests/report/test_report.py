import base64
import csv
import re
from datetime import datetime
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest
from pytest import approx

from gaptui.job.entries import Setup, Value
from gaptui.meters.reader import read_levels
from gaptui.report import writing
from gaptui.site.presets import load_site
from gaptui.study.recording import sites
from gaptui.study.recording.recorder import Recorder
from gaptui.study.results.logs import log_entry
from tests.builders import MANUAL_READINGS, add_run, good_sheet
from tests.driving import launched, pilot_test
from tests.study.results.test_logs import write_log

TEXTS = ("<script>alert(1)</script>", "=1+1", "[/]", "東京 $x^$ Ωμέγα")


@pytest.fixture(autouse=True)
def filled(job, clock):
    site = load_site("problem-7")
    receivers = [site.receivers[0].changed(name=name, x=n) for n, name in enumerate(TEXTS)]
    sites.save_site(job, site.changed(name=TEXTS[0], receivers=receivers))
    run = job.start_run(
        Setup(phase="before", microphones={"1": TEXTS[1]}), good_sheet(["1"], notes=TEXTS[3])
    )
    recorder = Recorder(job, run, clock.clock)
    for level in [*MANUAL_READINGS, 91, 99]:
        recorder.log(Value(level=level))
    recorder.undo()
    recorder.spoil([recorder.last], TEXTS[2])
    recorder.finish()
    add_run(job, "after", {TEXTS[1]: 60.0}, wet_road=True)
    write_log("log.csv", [60, 70] * 400)
    entry, samples = log_entry("1", "log.csv", read_levels(Path("log.csv")))
    job.add(entry, run=job.start_run(Setup(method="log")), samples=samples)


def test_the_page(job, gaptui):
    gaptui.text("report", job.path, "-o", "out.html")
    page = Path("out.html").read_text("utf-8")
    assert "<script" not in page and "&lt;script&gt;" in page and TEXTS[3] in page
    assert not re.search(r'(src|href)="(?!data:)', page)
    assert page.index("Findings") < page.index("the wall gives 10.5 dB") < page.index("<h2>Site")
    for text in (
        "70.47 - 60.00 = 10.47",
        "road was wet",
        "spoiled",
        "FHWA-RD-77-108",
        "78 77 76",
    ):
        assert text in page
    images = re.findall(r"base64,([^\"]+)", page)
    assert len(images) == 5  # plan, section, two maps and a time history
    assert TEXTS[3] in "".join(ElementTree.fromstring(base64.b64decode(images[0])).itertext())


def test_the_workbook(job, gaptui):
    gaptui.text("report", job.path, "-o", "out.xlsx")
    book = openpyxl.load_workbook("out.xlsx")
    assert not [c for sheet in book for row in sheet.rows for c in row if c.data_type == "f"]
    readings = list(book["Readings"].values)[1:]
    assert [row[4] for row in readings if row[0] == 1 and row[6] == "kept"] == MANUAL_READINGS
    assert [row[4:8:2] for row in readings[50:52]] == [(91, "spoiled"), (99, "undone")]
    assert readings[0][1:3] == ("=1+1", datetime.fromisoformat("2026-05-04 09:00"))
    assert book["Levels"]["F2"].value == approx(70.465, abs=0.001)
    assert book["Log rows"].max_row == 801


def test_the_csv(job, gaptui):
    gaptui.text("report", job.path, "-o", "out.csv")
    assert Path("out.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    with Path("out.csv").open(encoding="utf-8-sig", newline="") as file:
        cells = [cell for row in csv.reader(file) for cell in row]
    assert "'=1+1" in cells and TEXTS[3] in cells and "70.465" in cells
    assert all(re.fullmatch(r"-[\d.]+", cell) for cell in cells if cell[:1] in tuple("=+-@"))
    gaptui.text("report", job.path, "-o", "one.csv", "--table", "levels")
    assert Path("one.csv").read_text("utf-8-sig").startswith("Run,Microphone")


def test_nothing_is_overwritten_unasked_or_left_half_written(job, gaptui, monkeypatch):
    Path("out.csv").write_text("mine", "utf-8")
    assert "--force" in gaptui.error("report", job.path, "-o", "out.csv")
    assert "must end in" in gaptui.error("report", job.path, "-o", "out.pdf")

    def full_disk(path, tables):
        path.write_text("half", "utf-8")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(writing, "write_csv", full_disk)
    assert "No space left" in gaptui.error("report", job.path, "-o", "out.csv", "--force")
    assert Path("out.csv").read_text("utf-8") == "mine" and not list(Path().glob("*.part"))


@pilot_test
async def test_the_screens_show_text_as_text_and_write_the_report(job):
    async with launched(job, "compare") as user:
        user.sees("<script>alert(1)", "=1+1", "[/]")
        await user.keys("<f6>", "<right>", "<right>")
        user.sees("[/]", "東京")
        await user.keys("<f9>", "x\n")
        user.sees("Wrote", "At microphone =1+1 the wall gives 10.5 dB")
        await user.keys("x\n")
        user.sees("exists already")
    assert "Readings" in openpyxl.load_workbook("test.xlsx").sheetnames
