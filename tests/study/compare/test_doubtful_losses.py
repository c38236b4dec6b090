"""Insertion losses that rest on too little, at problem 7's site. Values are worked by hand."""

from pathlib import Path

import pytest
from pytest import approx

from gaptui.job.entries import Check, Event, Reading, SetAside, Setup, Value
from gaptui.meters.reader import read_levels
from gaptui.study.compare import wording
from gaptui.study.compare.comparison import compare
from gaptui.study.recording import sites
from gaptui.study.results.logs import log_entry
from gaptui.study.results.runs import run_result
from tests.builders import add_run, good_sheet, wall_site
from tests.driving import launched, pilot_test

STEADY = [80] * 15


@pytest.fixture(autouse=True)
def site(job):
    sites.save_site(job, wall_site())
    job.add(job.project.changed(policy=job.policy.changed(approach_db=2)))  # impacted from 65


def house(job):
    return next(row for row in compare(job).rows if row.name == "house")


def add_sheet(job, phase, method="intervals", **columns):
    """None is a minute with no level."""
    setup = Setup(phase=phase, method=method, microphones={n: n for n in columns}, reference="ref")
    duration = 60 if method == "intervals" else None
    readings = [
        Reading(microphone=name, round=row, value=Value(level=level, duration_s=duration))
        for name, levels in columns.items()
        for row, level in enumerate(levels, 1)
        if level
    ]
    return job.start_run(setup, good_sheet(columns), *readings, Event(event="finish", elapsed_s=0))


@pytest.mark.parametrize("standard", ["fhwa", "iso-10847"])
@pytest.mark.parametrize(
    "after",
    [
        {"ref": [80] * 9, "house": [65] * 9 + [70] * 6},  # the traffic rose after a meter died
        {"ref": [80] * 9 + [85] * 6, "house": [65] * 9},
        {"ref": [80] * 7 + [95] + [80] * 7, "house": [65] * 7 + [None] + [65] * 7},  # a siren
    ],
)
def test_only_the_minutes_shared_with_the_reference_count(job, standard, after):
    job.add(job.project.changed(policy=job.policy.changed(loss_standard=standard)))
    for _ in range(3):
        add_sheet(job, "before", ref=STEADY, house=[72] * 15)
        add_sheet(job, "after", **after)
    assert house(job).field_loss == approx(7) and not compare(job).assessment.provisional
    assert "In runs 2, 4, 6, only the time that it shares" in house(job).conclusion


@pytest.mark.parametrize(("first", "said"), [(14, "should be repeated"), (15, "shares no time")])
def test_columns_that_hardly_overlap_settle_nothing(job, first, said):
    add_sheet(job, "before", ref=STEADY, house=[72] * 15)
    run = add_sheet(job, "after", ref=STEADY, house=[None] * first + [65] * 15)
    assert f"share only {15 - first}:00" in run_result(job, run).verdict.faults
    assert said in " ".join(compare(job).assessment.conclusions)


def test_a_reference_that_stopped_early_in_a_check_off_run_is_named(job):
    add_sheet(job, "before", "checkoff", ref=[80] * 50, house=[72] * 50)
    add_sheet(job, "after", "checkoff", ref=[80] * 50, house=[65] * 62)
    assert house(job).loss.doubts == ["run 2, where it measured for 10:20 and ref for 8:20"]


@pytest.mark.parametrize(
    ("level", "benefited", "goal"), [(50, True, True), (59.5, True, None), (62, None, None)]
)
def test_a_model_that_fails_its_check_settles_only_what_either_loss_would(
    job, level, benefited, goal
):
    # The loss is 65.26 less the level if the source is right, and 9.44 if the shielding is.
    add_run(job, "after", {"house": level})
    found = compare(job).assessment
    assert (found.judged[0].benefited, found.decision.feasible) == (benefited, benefited)
    assert found.meets_goal is goal
    assert ("with a reference microphone" in " ".join(found.conclusions)) is (goal is None)


def test_a_reference_settles_it_by_equation_5(job):
    add_run(job, "after", {"house": 62, "ref": 71.9})
    assert compare(job).assessment.judged[0].benefited is False


@pilot_test
async def test_a_finding_from_a_run_to_be_repeated_is_provisional(job, gaptui):
    add_run(job, "before", {"house": 65})
    drifted = {"house": Check(before=94, after=97)}
    bad = add_run(job, "after", {"house": 56}, duration=30, checks=drifted)
    caveat = "Provisional: the insertion loss at house rests on run 2, which should be repeated."
    async with launched(job, "criteria") as user:
        user.sees("PROVISIONAL. Feasible: yes", caveat[:60])
    assert all(fault in " ".join(compare(job).warnings) for fault in ("Too short", "drifted 3.0"))
    gaptui.text("report", job.path, "-o", "out.html")
    assert Path("out.html").read_text("utf-8").count(caveat) == 1
    assert wording.decision_cells(compare(job).assessment)[3] == "yes, provisional"
    add_run(job, "after", {"house": 56})
    job.add(SetAside(reason="drift"), run=bad)
    assert gaptui.json("show", job.path)["sites"][0]["provisional"] is False


def test_a_plain_difference_is_provisional_and_so_is_a_design_that_builds_on_it(job, gaptui):
    add_run(job, "before", {"house": 65}, traffic=None)
    add_run(job, "after", {"house": 62}, traffic=None)
    sites.save_design(job, "same", job.site.walls)
    shown = gaptui.json("show", job.path)
    assert shown["sites"][0]["provisional"] and shown["designs"][0]["provisional"]
    assert "rests on a plain difference" in " ".join(shown["sites"][0]["findings"])


def test_a_design_shows_the_loss_that_decides_it(job, gaptui):
    add_run(job, "before", {"house": 65})
    add_run(job, "after", {"house": 59})
    sites.save_design(job, "same", job.site.walls)
    assert [row[5:7] for row in wording.design_cells(compare(job))] == [
        ("9.4", "6.0"),
        ("9.4", "6.0**"),
    ]
    gaptui.text("report", job.path, "-o", "out.html")
    assert "IL judged" in Path("out.html").read_text("utf-8")


def test_a_background_over_the_level_is_called_impossible(job):
    add_run(job, "background", {"house": 60}, traffic=None)
    add_run(job, "after", {"house": 56})
    assert "run 2 is under the background of 60.0" in " ".join(house(job).warnings)


@pytest.mark.parametrize(("reference", "warned"), [(76, False), (72, True)])
def test_a_spread_that_the_reference_explains_is_no_warning(job, reference, warned):
    add_run(job, "after", {"house": 56, "ref": 72}, traffic=None)
    add_run(job, "after", {"house": 60, "ref": reference}, traffic=None)
    assert ("span 4.0 dB" in " ".join(house(job).warnings)) is warned


def test_a_hole_in_the_references_log_is_left_out_at_the_microphone_too(job):
    add_run(job, "before", {"house": 66, "ref": 72})
    names = {"ref": "ref", "house": "house"}
    run = job.start_run(Setup(phase="after", method="log", microphones=names, reference="ref"))
    for name, step, usual, odd in (("ref", 1, 72, None), ("house", 60, 58, 66)):
        levels = {s: odd if 600 <= s < 780 else usual for s in range(0, 1200, step)}
        rows = (f"10:{s // 60:02}:{s % 60:02},{level}" for s, level in levels.items() if level)
        Path("log.csv").write_text("\n".join(["Start time,LAeq", *rows]), "utf-8")
        entry, samples = log_entry(name, "log.csv", read_levels(Path("log.csv")))
        job.add(entry, run=run, samples=samples)
    assert house(job).field_loss == approx(66 - 58)
    assert "in the 17:00 shared with ref" in " ".join(house(job).loss.working)


def test_shared_minutes_that_are_lost_in_the_background_give_a_bound(job):
    add_run(job, "background", {"house": 56}, traffic=None)
    add_run(job, "before", {"house": 66, "ref": 72})
    add_sheet(job, "after", ref=[72] * 14, house=[58] * 14 + [74])
    assert (house(job).field_loss, house(job).loss.at_least) == (approx(8), True)


@pytest.mark.parametrize("standard", ["fhwa", "iso-10847"])
def test_of_two_references_the_one_that_lived_is_used(job, standard):
    job.add(job.project.changed(policy=job.policy.changed(loss_standard=standard)))
    for _ in range(3):
        add_sheet(job, "before", ref=STEADY, ref2=STEADY, house=[72] * 15)
        add_sheet(job, "after", ref=[80] * 2, ref2=[82] * 15, house=[67] * 15)
    assert house(job).field_loss == approx(72 + 2 - 67)


@pytest.mark.parametrize(("background", "provisional"), [(58, True), (45, False)])
def test_a_bad_background_run_is_a_doubt_only_where_it_moves_a_level(job, background, provisional):
    add_run(job, "background", {"house": background}, traffic=None, duration=10)
    add_run(job, "before", {"house": 66})
    add_run(job, "after", {"house": 61.5})
    assert compare(job).assessment.provisional is provisional


@pytest.mark.parametrize(("y", "provisional"), [(35, True), (48.17, False)])
def test_references_that_stood_apart_are_a_doubt(job, y, provisional):
    other = job.site.receivers[0].changed(name="ref2", y=y, z=6)
    sites.save_site(job, job.site.changed(receivers=[*job.site.receivers, other]))
    add_run(job, "before", {"house": 65, "ref": 72})
    add_run(job, "after", {"house": 56, "ref2": 70})
    assert compare(job).assessment.provisional is provisional
