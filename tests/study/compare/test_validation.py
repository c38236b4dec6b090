"""On problem 7's site: 65.26 without the wall, 55.82 with it, and 71.91 over the wall."""

import pytest
from pytest import approx

from gaptui.job.entries import MeterAside, SetAside, Totals
from gaptui.study.compare import wording
from gaptui.study.compare.comparison import compare
from gaptui.study.recording import sites
from gaptui.study.results.runs import run_result
from tests.builders import add_run, wall_site


@pytest.fixture(autouse=True)
def site(job):
    sites.save_site(job, wall_site())


def passes(job):
    return [row.passes for row in compare(job).validation.rows]


def house(job):
    return compare(job).rows[1]


def test_which_runs_have_rows(job):
    add_run(job, None, {"house": 56})
    add_run(job, "background", {"house": 30})
    add_run(job, "before", {"house": 68.2}, wet_road=True)
    job.add(SetAside(reason="dog"), run=add_run(job, "after", {"house": 70}))
    add_run(job, "after", {"house": 70}, traffic=None)
    found = compare(job).validation
    assert passes(job) == [True, True, None] and found.validated
    assert found.rows[1].marks == ["to be repeated"]
    assert found.conclusions[1:] == [
        "Not known at house in run 5: no traffic was counted.",
        "Run 4 is set aside: dog.",
    ]


def test_a_reference_can_fail_a_site_but_not_validate_it(job):
    add_run(job, "after", {"ref": 72})
    assert compare(job).validation.validated is None
    add_run(job, "after", {"ref": 76, "house": 56})
    assert compare(job).validation.validated is False


def test_a_typed_level_counts_where_it_names_its_period(job):
    for period, expected in ((None, None), ("hour", False)):
        typed = job.site.receivers[-1].changed(measured=60.0, traffic=period)
        sites.save_site(job, job.site.changed(receivers=[typed]))
        assert passes(job) == [expected]


def test_a_level_in_its_background_fails_only_a_model_that_is_far_above_it(job):
    add_run(job, "background", {"house": 59.0}, traffic=None)
    add_run(job, "before", {"house": 61.0})
    add_run(job, "after", {"house": 60.0})
    assert passes(job) == [False, None]


def test_one_meter_is_set_aside_and_the_others_stay(job):
    checks = {"ref": {"before": 94.0, "after": 96.0}, "house": {"before": 94.0, "after": 94.0}}
    add_run(job, "before", {"ref": 72, "house": 65})
    run = add_run(job, "after", {"ref": 74.5, "house": 56}, checks=checks)
    assert (run_result(job, run).standing, house(job).field_loss) == ("repeat", approx(11.5))
    job.add(MeterAside(microphone="ref", reason="drift"), run=run)
    assert (run_result(job, run).standing, house(job).field_loss) == ("keep", approx(9))
    assert passes(job) == [True] * 3


def test_a_microphone_that_is_left_out_supplies_nothing(job):
    sites.save_site(job, wall_site(traffic={}))
    add_run(job, "before", {"ref": 72, "house": 65})
    add_run(job, "after", {"ref": 74.5, "house": 56})
    add_run(job, "after", {"ref": 90}, traffic=8)
    job.add(job.settings.changed(left_out={"ref": "in the wind"}))
    found = compare(job)
    assert found.validation.validated and house(job).field_loss == approx(9)
    assert found.assessment.judged[0].impact.level == approx(65.26, abs=0.02)


def test_each_run_is_adjusted_by_its_own_reference(job):
    add_run(job, "before", {"ref": 72, "house": 65})
    add_run(job, "after", {"ref": 70, "house": 54})
    add_run(job, "after", {"ref": 74.5, "house": 58.5})
    add_run(job, "after", {"ref": 78, "house": 50})
    loss = house(job).loss
    assert (loss.value, loss.spread) == approx((9, 0), abs=1e-9)
    assert "run 4: its reference level is over 3 dB" in loss.exclusions[0]


def test_counts_adjust_a_microphone_that_the_site_does_not_have(job):
    add_run(job, "before", {"yard": 65})
    add_run(job, "after", {"yard": 58}, traffic=1.5)
    assert compare(job).rows[2].field_loss == approx(7 + 1.76, abs=0.01)


def test_an_after_run_alone_is_no_measured_loss_and_no_agreement(job):
    add_run(job, "after", {"house": 56})
    assert "IL meas" not in wording.comparison_headings(compare(job))
    assert wording.comparison_cells(compare(job), house(job))[5:] == ("9.3*", "9.4", "agrees")


def test_a_count_that_misses_a_direction_is_not_kept_or_judged(job):
    run = add_run(job, None, {"house": 56}, traffic=None)
    job.add(run.state.setup.changed(phase="after"), run=run)
    job.add(Totals(row=0, duration_s=900, vehicles={"auto": 90}, speeds_kmh={"auto": 80}), run=run)
    assert run_result(job, run).standing == "incomplete" and passes(job) == [None]
    assert "misses WB" in compare(job).validation.unknowns[0]
    job.add(run.state.setup.changed(rows=("EB",)), run=run)
    assert "misses WB" in compare(job).validation.unknowns[0]
    job.add(run.state.setup.changed(rows=("EB", "WB")), run=run)
    job.add(Totals(row=1, duration_s=900, vehicles={"auto": 0}), run=run)
    assert run_result(job, run).standing == "keep" and passes(job) != [None]


def pieces(*spans, y=0.0):
    return [
        {"name": f"{way} {y} {span}", "direction": way, "y": across + y, "x": span}
        for span in spans
        for way, across in (("EB", 60.0), ("WB", 63.66))
    ]


@pytest.mark.parametrize("rows", [("EB", "WB"), ("Near side", "Far side")])
@pytest.mark.parametrize(
    "lanes",
    [
        pieces((-9e4, 0), (0, 40), (40, 9e4)),
        pieces((-9e4, 9e4)) + pieces((-9e4, 9e4), y=400.0),
        pieces((-9e4, 9e3)) + pieces((2e4, 3e4)),
    ],
    ids=["in pieces", "a second road beside it", "a second road along"],
)
def test_a_count_goes_to_the_lanes_that_pass(job, lanes, rows):
    sites.save_site(job, wall_site(lanes=lanes, traffic={}))
    run = add_run(job, "before", {"house": 65})
    job.add(run.state.setup.changed(rows=rows), run=run)
    assert compare(job).validation.rows[0].predicted == approx(65.26, abs=0.02)


def test_a_count_of_one_road_says_nothing_of_impact_at_another(job):
    far = {"name": "far", "x": 25e3, "y": 40.0, "z": 1.5, "category": "B"}
    lanes = pieces((-9e3, 9e3)) + pieces((2e4, 3e4))
    sites.save_site(job, wall_site(lanes=lanes, traffic={}, receivers=[*job.site.receivers, far]))
    add_run(job, "before", {"house": 65})
    assert [one.impacted for one in compare(job).assessment.judged] == [False, None]


def test_runs_meet_only_the_walls_that_stood(job):
    # As a berm, problem 7's wall gives 52.82.
    key = sites.save_design(job, "berm", (job.site.walls[0].changed(kind="berm"),))
    add_run(job, "before", {"house": 65})
    add_run(job, "after", {"house": 56})
    add_run(job, "after", {"house": 53}, design=key)
    found = compare(job)
    assert [row.predicted for row in found.validation.rows] == approx(
        [65.26, 55.82, 52.82], abs=0.02
    )
    assert (house(job).field_loss, found.designs[0].rows[1].field_loss) == approx((9, 12))


def test_a_street_behind_the_house_needs_no_count(job):
    sites.save_site(job, wall_site(lanes=[*job.site.lanes, {"name": "street", "y": -55.0}]))
    run = add_run(job, "before", {"house": 65})
    job.add(
        run.state.setup.changed(rows=("Near side", "Far side")),
        run=add_run(job, "before", {"house": 65}),
    )
    assert [row.predicted for row in compare(job).validation.rows] == approx([65.26] * 2, abs=0.02)


def test_an_uncounted_after_run_costs_no_calibration_and_lets_no_prediction_stand_in(job):
    job.add(job.settings.changed(fit="reference"))
    add_run(job, "before", {"ref": 74})
    add_run(job, "after", {"ref": 72, "house": 63}, traffic=None)
    found = compare(job)
    assert found.calibration.offset == approx(74 - 71.91, abs=0.02)
    assert found.assessment.meets_goal is None


def test_an_uncounted_run_over_the_limit_leaves_impact_open(job):
    add_run(job, "before", {"house": 65})
    add_run(job, "before", {"house": 70}, traffic=None)
    assert compare(job).assessment.judged[0].impacted is None


def test_the_model_does_not_stand_in_for_a_before_run_that_refutes_it(job):
    add_run(job, "background", {"house": 58}, traffic=None)
    add_run(job, "before", {"house": 60})
    add_run(job, "after", {"house": 59})
    assert house(job).field_loss is None and house(job).verdict == "model high (before)"
