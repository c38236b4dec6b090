"""The office's results in validation."""

import math
from pathlib import Path

import pytest
from pytest import approx

from gaptui.exchange.tnm.reading import read_model
from gaptui.exchange.tnm.tables import file_blocks
from gaptui.job.job import Job
from gaptui.study.compare.comparison import compare
from gaptui.study.recording import sites
from gaptui.study.results.runs import run_result
from tests.builders import add_run, wall_site
from tests.driving import launched, pilot_test
from tests.exchange.office import MODEL, REAL, RECEIVERS, ROADWAYS, TRAFFIC, saved, sound_levels

RESULTS = sound_levels(HOUSE=(70.0, 61.0), R2=(75.0, 75.0))


@pytest.fixture
def closed(job):
    sites.save_site(job, wall_site())
    for phase, traffic in (("before", 1), ("after", 2), (None, 1)):
        add_run(job, phase, {"ref": 72, "house": 60 if phase == "after" else 69}, traffic=traffic)
    job.close()
    saved("levels.csv", RESULTS)
    return job.path


def rows(gaptui, job, run):
    return [one for one in gaptui.json("show", job)["validation"] if one["run"] == run]


def test_the_phase_picks_the_column_and_nothing_is_guessed(closed, gaptui):
    for run, level, column in ((1, 70, "No Barrier"), (2, 61, "With Barrier")):
        assert "paired with: ref" in gaptui.text("attach", closed, "levels.csv", "--run", run)
        ref, house = rows(gaptui, closed, run)
        assert (house["predicted"], house["passes"], ref["passes"]) == (level, True, None)
        assert house["source"] == f"TNM 2.5, levels.csv, {column}"
    assert "--column" in gaptui.error("attach", closed, "levels.csv", "--run", 3)
    assert rows(gaptui, closed, 3)[1]["source"] == "gaptui's fhwa108"
    gaptui.text(
        "attach", closed, "levels.csv", "--run", 3, "--column", "no-barrier", "--pair", "ref=R2"
    )
    assert [one["predicted"] for one in rows(gaptui, closed, 3)] == [75, 70]
    gaptui.text("attach", closed, "--run", 3, "--level", "ref=73,5")
    assert [one["predicted"] for one in rows(gaptui, closed, 3)] == [73.5, 70]
    gaptui.text("report", closed, "-o", "out.html")
    assert "TNM 2.5, levels.csv, With Barrier" in Path("out.html").read_text("utf-8")


def test_what_cannot_be_attached_changes_nothing(closed, gaptui):
    before = closed.read_bytes()
    saved("other.csv", sound_levels(R9=(70.0, 61.0)))
    saved("twice.csv", RESULTS + RESULTS.replace("70.0", "71.0"))
    saved("inputs.csv", MODEL)
    for words, says in (
        (("other.csv", "--run", 1), "--pair"),
        (("twice.csv", "--run", 1), "several Sound Levels tables"),
        (("inputs.csv", "--run", 1), "no Sound Levels table"),
        (("levels.csv", "--run", 9), "runs 1 to 3"),
        (("levels.csv", "--run", 1, "--pair", "ref=R3"), "no receiver 'R3'"),
    ):
        assert says in gaptui.error("attach", closed, *words)
    assert closed.read_bytes() == before


def test_an_estimate_follows_the_count_and_never_replaces_a_result(closed, gaptui):
    gaptui.text("attach", closed, "levels.csv", "--period", "hour")
    house = rows(gaptui, closed, 2)[1]
    assert house["estimate"] and house["predicted"] == approx(61 + 10 * math.log10(2), abs=0.01)
    assert "to be confirmed in TNM" in house["source"]
    gaptui.text("attach", closed, "levels.csv", "--run", 2)
    assert rows(gaptui, closed, 2)[1]["predicted"] == 61


@pytest.mark.skipif(not REAL.is_dir(), reason="the real tables are not part of the project")
def test_real_results(job, gaptui):
    add_run(job, "after", {"96": 62, "100": 68})
    job.close()
    gaptui.text("attach", job.path, REAL / "results.xlsx", "--run", 1)
    found = rows(gaptui, job.path, 1)
    assert [(one["predicted"], one["passes"]) for one in found] == [(63.5, True), (72.3, False)]


def test_a_count_by_side_finds_an_offices_roadways_whichever_way_they_run(job):
    sites.save_site(job, read_model(file_blocks(saved("model.csv", MODEL)), "").site)
    run = add_run(job, "before", {"1.1": 65})
    job.add(run.state.setup.changed(rows=("Near side", "Far side")), run=run)
    traffic = run_result(job, run).count.traffic
    autos = {lane: flows["auto"].per_hour for lane, flows in traffic.items() if flows}
    assert autos == {"NB": 317, "NB, part 2": 317, "SB": 281}


@pilot_test
async def test_a_model_is_pasted_searched_and_given_its_results_in_the_app(job):
    many = "".join(
        f"| R{n}|{n}|1|{2199800 - 9 * n}|1302000|8|4.92|0|66|10|8|Y\n" for n in range(40)
    )
    async with launched(job, "site") as user:
        for table in (ROADWAYS, TRAFFIC, RECEIVERS + many):
            await user.paste(table.replace("|", "\t"))
        user.sees("Here: Roadways, Traffic, Receivers.")
        await user.keys("i")
        await user.keys("\n\n\n2240\n")
        user.sees("Imported 4 lanes, 0 walls, 42 receivers", "only measured receivers")
        await user.keys("\n", "<right>", "<right>", "/r39\n", " ", "++")
        user.sees("R39", "yes", "Plan, 4 times at R39")
        assert "To predict" not in " ".join(user.lines)
        assert [row.name for row in compare(job).rows] == ["R39"]
        run = add_run(job, "before", {"R1": 65})
        job.add(run.state.setup.changed(rows=("NB", "SB")), run=run)
        await user.keys("<f7>")
        await user.paste(sound_levels(R7=(66.0, 60.0)).replace("|", "\t"))
        await user.keys("R7\n")
        user.sees("R1 65.0 66.0 +1.0 pass by TNM", "Predicted by TNM 2.5, The pasted text, No")
        await user.keys("tt70", "<f2>")
        user.sees("R1 65.0 70.0 +5.0 FAIL")
    assert Job(job.path).site.crs == "EPSG:2240"
