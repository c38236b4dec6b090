"""What an agency gets for a day of six runs."""

import html
import os
import re
import shutil
import subprocess
from pathlib import Path

import openpyxl
import pytest

from gaptui.report.statements import stated
from gaptui.report.writing import write_report
from gaptui.site.presets import load_site
from gaptui.study.design.maps import level_map
from gaptui.study.design.predictor import predictor
from gaptui.study.recording import sites
from gaptui.study.results.runs import run_results
from tests.builders import add_run, wall_site
from tests.report.days import fill_day

CHROMIUM = shutil.which("chromium")


def page_of(job):
    write_report(job, Path("out.html"))
    return Path("out.html").read_text("utf-8")


def text_of(page):
    return " ".join(html.unescape(re.sub(r"(?s)<style.*?</style>|<[^>]+>", " ", page)).split())


def test_page_one_answers_and_each_run_has_its_sheet(job):
    fill_day(job)
    answer, rest = page_of(job).split("</section>", 1)
    for text in ("0012345", "Model 831 1001 2026-01-09", "3 05-04 09:00 1B 60.0 65.6 +5.6 fail"):
        assert text in text_of(answer)
    assert "What is not known 300 Elm Street. Not known at 1A in run 6" in text_of(answer)
    assert rest.count("Observer's signature") == 6 and rest.count("image/jpeg") == 3
    assert "dog: left out at 1A, 1B" in rest and "distant aircraft: kept" in rest
    sheets = rest.split("Field data sheet")[1:]
    for run, sheet in zip(run_results(job), sheets, strict=True):
        for one in run.microphones:
            assert all(f"{logged.value.level:.1f}" in sheet for logged in one.logged)


def test_with_no_wall_there_is_no_insertion_loss_and_no_empty_column(job):
    fill_day(job)
    page = page_of(job)
    assert not re.search(r"(?i)insertion loss|\bIL\b", text_of(page))
    for table in re.findall(r"(?s)<tbody>(.*?)</tbody>", page):
        rows = [re.findall(r"<td[^>]*>(.*?)</td>", row) for row in table.strip().splitlines()]
        assert rows and all(map(any, zip(*rows, strict=True)))
    write_report(job, Path("out.xlsx"))
    book = openpyxl.load_workbook("out.xlsx")
    assert {"Validation", "Instruments", "Site record", "Events", "Readings"} <= {*book.sheetnames}
    assert "Insertion loss" not in book.sheetnames


def test_nothing_speaks_to_the_operator(job):
    sites.save_site(job, wall_site(traffic={}))
    checks = {"house": {"before": 94.0, "after": 96.0}}
    add_run(job, "before", {"house": 50}, duration=60, wet_road=True, wind_kmh=30.0, checks=checks)
    add_run(job, "before", {"house": 70, "stray": 60}, traffic=None)
    add_run(job, "after", {"ref": 60, "house": 70}, temperature_c=-20.0)
    text = text_of(page_of(job))
    assert "The road was wet" in text and "Calibration drifted 2.0 dB" in text
    advice = "Add|Carry on|Measure for|Check th|Look for|Recalibrate|Set it|Wait|Type|Measure n"
    assert not re.findall(rf"\b({advice}|[Yy]our?\b|F\d\b)", text)


def test_a_name_that_reads_like_advice_is_kept():
    assert stated("Check Street is wet. Wait until it is dry.") == "Check Street is wet."


def test_a_maps_bands_fit_the_ground_behind_the_wall(job):
    sites.save_site(job, wall_site())
    found = level_map(predictor(job).unfitted, ((-20, 20), (0, 57)), (4, 20), 1.5)
    behind = found.values["leq"][found.y < 48]
    limits = found.bands(found.values["leq"], 6)
    assert sum(behind.min() < limit < behind.max() for limit in limits) >= 3


def test_a_site_in_feet_shows_its_sizes_as_typed(job):
    Path("feet.toml").write_text(
        'units = "us"\n[[lanes]]\nname = "1"\ny = 50.125\n'
        '[[walls]]\nname = "w"\ny = 0\ntop = 18.5\n',
        "utf-8",
    )
    sites.save_site(job, load_site("feet.toml"))
    assert "1 50.125 0 12 " in text_of(page_of(job)) and "0 0 18.5 " in text_of(page_of(job))


@pytest.mark.skipif(not CHROMIUM, reason="printing needs Chromium")
@pytest.mark.parametrize("paper", ["Letter", "A4"])
@pytest.mark.parametrize("day", [(3, "intervals", True), (6, "log", True)], ids=str)
def test_six_runs_print_in_eleven_pages(job, tmp_path, paper, day):
    fill_day(job, *day)
    Path("sized.html").write_text(
        page_of(job).replace("@page {", f"@page {{ size: {paper};"), "utf-8"
    )
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]
    flags += ["--disable-background-networking", "--disable-component-update"]
    flags += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    flags += [f"--user-data-dir={tmp_path / 'browser'}", "--print-to-pdf=out.pdf", "sized.html"]
    subprocess.run([CHROMIUM, *flags], check=True, capture_output=True, timeout=120)
    assert 8 <= len(re.findall(rb"/Type /Page\b", Path("out.pdf").read_bytes())) <= 11


def test_many_walled_sites_have_their_decisions_in_one_table(job):
    fill_day(job, 6, "intervals", walls=True)
    answer, rest = page_of(job).split("</section>", 1)
    assert "100 Elm Street 1 of 2 2 of 2 yes yes not known" in text_of(answer)
    assert "600 Elm Street. Reasonable: not known; it needs" in text_of(answer)
    assert "Feasible:" not in answer and rest.count("Feasible: yes") == 6
