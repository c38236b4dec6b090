"""The policy iso-10847. Expected values are worked by hand from its rules."""

from pathlib import Path

import pytest
from pytest import approx

from gaptui.field.iso_10847 import correct_for_background
from gaptui.site.presets import load_policy
from gaptui.study.compare.comparison import compare
from gaptui.study.compare.wording import row_working
from gaptui.study.recording import sites
from tests.builders import add_run, wall_site


@pytest.fixture
def iso(job):
    sites.save_site(job, wall_site())
    job.add(job.project.changed(policy=load_policy("iso-10847")))
    return job


def house(job):
    return next(row for row in compare(job).rows if row.name == "house")


def add_runs(job, phase, reference, level, count=3, **sheet):
    for _ in range(count):
        add_run(job, phase, {"ref": reference, "house": level}, **sheet)


@pytest.mark.parametrize(("after_ref", "loss"), [(72.9, 10), (76.2, 14), (71.0, 8)])
def test_every_shift_of_the_reference_counts_and_the_loss_is_whole(iso, gaptui, after_ref, loss):
    add_runs(iso, "before", 72.0, 65.4)
    add_runs(iso, "after", after_ref, 56.0)
    assert house(iso).field_loss == loss
    assert f"loss {loss} dB by before and after (ISO 10847, second-hand)" in house(iso).conclusion
    levels = f"--before 65.4 --after 56 --before-ref 72 --after-ref {after_ref}".split()
    assert gaptui.json("il", *levels, "--policy", "iso-10847")["insertion_loss"] == loss


def test_too_few_runs_give_no_loss_and_no_verdict(iso):
    add_runs(iso, "before", 72, 65, count=2)
    add_runs(iso, "after", 72, 56)
    add_run(iso, "before", {"house": 65})
    assert house(iso).field_loss is None and compare(iso).assessment.meets_goal is None
    assert "1 more before run. So far it comes to 9 dB" in house(iso).conclusion
    assert "run 6: it has no reference" in house(iso).conclusion
    assert "In the field (ISO 10847, second-hand)" in row_working(compare(iso), house(iso))


def test_the_model_does_not_stand_in(iso):
    add_runs(iso, "after", 72, 56)
    assert house(iso).field_loss is None
    assert "It needs before or unshielded runs" in house(iso).conclusion


@pytest.mark.parametrize(("phase", "loss"), [("before", 3), ("unshielded", 9)])
def test_a_facade_takes_off_6_db_only_where_the_microphone_stood_on_it(iso, phase, loss):
    reference, receiver = iso.site.receivers
    sites.save_site(iso, iso.site.changed(receivers=[reference, receiver.changed(on_facade=True)]))
    add_runs(iso, phase, 72, 65)
    add_runs(iso, "after", 72, 62)
    assert house(iso).field_loss == loss


@pytest.mark.parametrize(
    ("margin", "taken"), [(3.9, None), (4, 2), (5.9, 2), (6, 1), (9.9, 1), (10, 0)]
)
def test_the_background_is_taken_off_in_steps(margin, taken):
    found = correct_for_background(50 + margin, 50).level
    assert found == (None if taken is None else approx(50 + margin - taken))


def test_a_job_takes_the_background_off_by_those_steps(iso):
    add_runs(iso, "before", 72, 65)
    add_runs(iso, "after", 72, 56)
    add_run(iso, "background", {"house": 50.2}, traffic=None)
    assert house(iso).level == approx(54) and house(iso).field_loss == 11


def test_like_weather_is_narrower_and_the_report_says_second_hand(iso, gaptui):
    add_runs(iso, "before", 72, 65, wind_kmh=5.4, wind_angle=0, cloud="clear", temperature_c=20)
    add_runs(
        iso, "after", 72, 56, wind_kmh=14.4, wind_angle=0, cloud="clear night", temperature_c=9
    )
    differences = "1.5 m/s against 4.0 m/s", "clear against clear night", "differ in temperature"
    assert all(one in " ".join(compare(iso).warnings) for one in differences)
    gaptui.text("report", iso.path, "-o", "out.html")
    assert "the standard itself was not read" in Path("out.html").read_text("utf-8")
    iso.add(iso.project.changed(policy=load_policy("default")))
    assert not any(one in " ".join(compare(iso).warnings) for one in differences)


def test_the_criteria_take_the_loss_before_it_is_rounded(iso):
    add_runs(iso, "before", 72, 66.5)
    add_runs(iso, "after", 72, 62)
    assert house(iso).field_loss == 5
    assert compare(iso).assessment.judged[0].benefited is False


def test_a_facade_comes_off_the_existing_level_too(job):
    site = wall_site()
    sites.save_site(job, site.changed(receivers=[site.receivers[1].changed(on_facade=True)]))
    add_run(job, "before", {"house": 71.3})
    found = compare(job)
    assert found.assessment.judged[0].impact.existing.level == approx(65.3, abs=0.01)
    assert "6 dB is taken off" in " ".join(found.warnings)


def test_mixed_or_unknown_weather_is_not_like_weather(iso):
    for phase, level in (("before", 65), ("after", 56)):
        add_runs(iso, phase, 72, level, count=2, wind_kmh=14, wind_angle=0, cloud="clear")
        add_runs(iso, phase, 72, level, count=1, wind_kmh=14, wind_angle=180)
    said = " ".join(compare(iso).warnings)
    assert "downwind/upwind against downwind/upwind" in said and "run 3, 6 lacks" in said
