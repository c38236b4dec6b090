"""On problem 7's site: 65.26 without the wall, 55.82 with it, and 71.91 over the wall."""

import math
from pathlib import Path

import pytest
from pytest import approx

from gaptui.job.entries import SetAside
from gaptui.job.job import Job
from gaptui.site.presets import load_calibration, load_site
from gaptui.study.compare.comparison import compare
from gaptui.study.compare.project import conclude
from gaptui.study.recording import sites
from gaptui.study.recording.demo import fill_demo
from tests.builders import add_run
from tests.published.reflections import ROWS


def lane(counts, distance):
    emission = (38.1, -2.4), (33.9, 16.4), (24.6, 38.5)
    power = sum(
        n * 75 ** (a / 10) * 10 ** (b / 10) for n, (a, b) in zip(counts, emission, strict=True)
    )
    return power * math.pi * 0.225 / 75 / distance


REFERENCE = 10 * math.log10(lane((317, 24, 22), 11.83) + lane((281, 12, 25), 15.49))


@pytest.fixture(autouse=True)
def site(job):
    site = load_site("problem-7")
    receivers = [site.receivers[0].changed(name="a"), {"name": "ref", "y": 48.17, "z": 5.5}]
    sites.save_site(job, site.changed(receivers=receivers, traffic={}))


def row(job):
    return compare(job).rows[0]


def choose(job, **settings):
    job.add(job.settings.changed(**settings))


def test_before_and_after_with_repeats(job):
    add_run(job, "before", {"ref": 74, "a": 66})
    add_run(job, "before", {"ref": 74, "a": 68})
    add_run(job, "after", {"ref": 72, "a": 56})
    found = row(job)
    assert (found.loss.method, found.loss.rule) == ("before_after", "adjusted")
    assert found.field_loss == approx(67.11 - 2 - 56, abs=0.01)
    assert found.loss.spread == approx(2)
    assert (found.predicted, found.predicted_loss) == approx((55.82, 9.44), abs=0.02)
    assert found.verdict == "agrees, IL too"


def test_each_receiver_uses_the_reference_of_its_own_runs(job):
    add_run(job, "before", {"ref": 72, "a": 66})
    add_run(job, "before", {"ref": 80, "b": 70})
    add_run(job, "after", {"ref": 72, "a": 56})
    assert (row(job).loss.rule, row(job).field_loss) == ("direct", approx(10))


def test_a_moved_reference_falls_back_on_the_model_and_says_what_it_needs(job):
    add_run(job, "before", {"ref": 75.4, "a": 66})
    uncounted = add_run(job, "after", {"ref": 72, "a": 57}, traffic=None)
    job.add(SetAside(reason="no count"), run=job.runs[0])
    assert "run 2: no traffic was counted" in row(job).loss.reason
    job.add(SetAside(reason=None), run=job.runs[0])
    assert "moved 3.4 dB" in row(job).loss.reason and row(job).field_loss is None
    job.add(SetAside(reason="no count"), run=uncounted)
    add_run(job, "after", {"ref": 72, "a": 57})
    assert (row(job).loss.rule, row(job).field_loss) == ("model", approx(65.26 - 57, abs=0.02))


def test_equation_5_when_the_model_misses_the_reference(job):
    add_run(job, "after", {"ref": REFERENCE + 2, "a": 57})
    assert row(job).field_loss == approx(65.26 + 2 - 57, abs=0.02)


def test_an_unshielded_site_without_references_uses_the_counts(job):
    add_run(job, "unshielded", {"a": 68}, traffic=1.5)
    add_run(job, "after", {"a": 56})
    assert (row(job).loss.method, row(job).field_loss) == (
        "unshielded",
        approx(12 - 1.76, abs=0.01),
    )
    choose(job, loss_method="model")
    assert row(job).field_loss == approx(65.26 - 56, abs=0.02)


def test_a_runs_count_is_the_traffic_of_its_prediction(job):
    add_run(job, "before", {"a": 68}, traffic=2)
    assert row(job).predicted == approx(65.26 + 3.01, abs=0.02)


def test_background_is_taken_out_or_makes_a_lower_bound(job):
    add_run(job, "before", {"a": 66})
    add_run(job, "after", {"a": 56})
    add_run(job, "background", {"a": 50})
    assert row(job).field_loss == approx(66 - 54.74, abs=0.01)
    add_run(job, "background", {"a": 56})
    assert row(job).loss.at_least and row(job).verdict == "lost in background"


def test_unlike_conditions_are_named(job):
    add_run(job, "before", {"a": 66}, wind_kmh=10.0, wind_angle=0.0, temperature_c=30.0)
    add_run(job, "after", {"a": 56}, temperature_c=10.0, traffic=1.3)
    text = " ".join(compare(job).warnings)
    assert all(
        part in text for part in ("downwind against calm", "30 °C against 10", "681 against 885")
    )


def test_the_reference_calibration_moves_both_levels(job):
    add_run(job, "after", {"ref": REFERENCE - 1.5, "a": 54})
    choose(job, fit="reference")
    found = row(job)
    assert (found.predicted, found.calibrated, found.predicted_loss) == approx(
        (55.82, 54.32, 9.44), abs=0.02
    )


def test_a_set_for_another_model_is_not_applied(job):
    add_run(job, "after", {"a": 54})
    choose(job, calibration=load_calibration("ohio-1998"))
    assert (
        compare(job).calibration is None and "belongs to the model gap" in compare(job).warnings[0]
    )


def test_factors_by_case_match_appendix_f(job):
    """The report's averages for this site are 1.3 and 2.9."""
    sites.save_site(job, load_site("cincinnati-1"))
    choose(job, fit="case", model="gap")
    found = compare(job)
    assert [found.calibration.cases[case] for case in "23"] == approx([-1.3, -2.9], abs=0.1)
    assert found.fitted.counts == {"2": 5, "3": 5}
    # Left out of a mean of five, each residual grows by 5 / 4.
    assert found.fitted.left_out.rms == approx(found.calibrated_errors.rms * 1.25)
    printed = [float(r["version_1"]) for r in ROWS if r["site"] == "cincinnati-1"]
    errors = [value - one.measured for value, one in zip(printed, job.site.receivers, strict=True)]
    assert found.errors.rms == approx(math.sqrt(sum(e * e for e in errors) / 10), abs=0.05)
    choose(job, left_out=dict.fromkeys("123", "wind"))
    assert compare(job).fitted.counts["2"] == 2
    assert "Too few microphones in case 1 (0), 2 (2)" in " ".join(compare(job).warnings)
    assert compare(job).calibration.cases["2"] == approx(-sum(errors[3:]) / 7, abs=0.1)


def test_the_demo_is_finished_and_labelled():
    with Job.open(Path("demo.gap")) as job:
        fill_demo(job)
    found = conclude(job)
    assert [run.standing for run in found.runs] == ["keep"] * 2 + ["set aside"] + ["keep"] * 6
    assert all("made up" in run.title for run in found.runs) and "made up" in job.name
    assert found.validated and [site.model for site in found.sites] == ["tnm"] * 2 + [
        "fhwa108",
        "gap",
    ]
    assert [one.loss.method for one in found.sites[2].rows[1:]] == ["before_after"] * 2
    assert [design.name for design in found.sites[3].designs] == ["lined"]
