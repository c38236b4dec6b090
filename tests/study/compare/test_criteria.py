"""On problem 7's site: 65.26 without the wall and 55.82 with it."""

import pytest
from pytest import approx

from gaptui.job.entries import Check, Design
from gaptui.site.policy import Policy
from gaptui.site.presets import load_policy, load_site
from gaptui.study.compare.comparison import compare
from gaptui.study.recording import sites
from tests.builders import add_run, wall_site
from tests.driving import launched, pilot_test


@pytest.fixture(autouse=True)
def site(job):
    site = load_site("problem-7")
    kinds = {"park": {"category": "a"}, "homes": {"category": "B", "dwellings": 4}}
    kinds["hall"] = {"category": "D", "noise_reduction": 10}
    receivers = [site.receivers[0].changed(name=name, **more) for name, more in kinds.items()]
    sites.save_site(
        job, site.changed(receivers=[*receivers, {"name": "ref", "y": 48.17, "z": 5.5}])
    )


def judged(job, **policy):
    job.add(job.project.changed(policy=Policy(**policy)))
    return compare(job).assessment


def test_the_shipped_default_is_the_built_in_one():
    assert load_policy("default") == Policy()


def test_impact_by_approach_and_indoors(job):
    assert [one.impacted for one in judged(job).judged] == [True, False, True]
    assert judged(job, approach_db=1.7).judged[1].impacted  # 65.3 against 65.3
    assert (
        judged(job).conclusions[0].startswith("Impacted: 2 of 6 dwellings, for the period 'hour'")
    )


def test_impact_by_a_substantial_increase(job):
    add_run(job, "before", {"homes": 55.2})
    assert (
        judged(job).judged[1].impacted
        and not judged(job, substantial_increase_db=12).judged[1].impacted
    )
    assert "only the model's excess" in " ".join(judged(job).conclusions)


def test_measured_loss_comes_before_predicted_for_benefit_and_goal(job):
    assert judged(job).meets_goal and not judged(job, design_goal_db=10).meets_goal
    add_run(job, "before", {"homes": 65})
    add_run(job, "after", {"homes": 59})
    found = judged(job, design_goal_percent=50)
    assert (found.judged[1].loss, found.judged[1].benefited, found.meets_goal) == (
        approx(6),
        True,
        False,
    )


def test_validation_is_of_the_raw_model(job):
    assert compare(job).validation.validated is None
    add_run(job, "after", {"homes": 59})
    job.add(job.settings.changed(fit="overall"))
    assert compare(job).validation.validated is False
    job.add(job.project.changed(policy=Policy(validation_db=3.5)))
    assert compare(job).validation.validated
    assert compare(job).rows[1].verdict == "agrees"


def test_a_policy_outside_the_regulation_is_named(job, gaptui):
    judged(job, design_goal_db=6)
    assert "design goal of 6 dB is outside" in gaptui.text("show", job.path)


def test_the_policy_sets_the_run_limits_and_drift_correction(job):
    add_run(
        job, "after", {"homes": 59}, duration=600, checks={"homes": Check(before=94, after=94.8)}
    )
    job.add(job.project.changed(policy=load_policy("customary")))
    found = compare(job)
    assert [f.text[:9] for f in found.table.runs[0].verdict.findings] == ["Too short"]
    assert found.rows[1].level == approx(58.6)


def test_the_indirect_method(job):
    add_run(job, "after", {"homes": 57, "ref": 72.5})
    job.add(job.settings.changed(loss_method="indirect"))
    assert compare(job).rows[1].field_loss == approx(9.44 - ((71.91 - 55.82) - 15.5), abs=0.02)


@pilot_test
async def test_a_policy_is_edited_and_stored(job):
    async with launched(job, "compare") as user:
        await user.keys("a")
        user.sees("homes B 4 65.3 66.0 0.0 no 9.4 pred yes", "meets the design goal")
        await user.keys("e\n66", "<f2>", "sohio\n")
        user.sees("homes B 4 65.3 65.0 0.0 yes", "Policy: ohio")
    assert load_policy("ohio").criteria["B"] == 66


def with_periods(job, scales, **more):
    """Problem 7's hour, times each of these."""
    hour = job.site.traffic["hour"]
    traffic = {
        name: {
            lane: {v: flow.changed(per_hour=flow.per_hour * scale) for v, flow in flows.items()}
            for lane, flows in hour.items()
        }
        for name, scale in scales.items()
    }
    receivers = [
        one.changed(y=-100.0) if one.name == "homes" else one for one in job.site.receivers
    ]
    sites.save_site(job, job.site.changed(traffic=traffic, receivers=receivers, **more))


def homes(job):
    return compare(job).assessment.judged[1].impact


# 160 m from the road, problem 7's hour gives 61.1 with no wall.
def test_the_named_design_hour_stands_even_if_another_is_louder(job):
    with_periods(job, {"holiday": 4, "2045": 1}, design_hour="2045", existing_hour="2045")
    assert (homes(job).hour.name, homes(job).impacted) == ("2045", False)
    assert homes(job).level == approx(61.1, abs=0.05)


def test_a_before_run_is_scaled_to_the_existing_worst_hour(job):
    with_periods(job, {"today": 0.1, "2045": 1}, existing_hour="today")
    add_run(job, "before", {"homes": 47.0}, traffic=0.05)
    assert homes(job).increase == approx(61.1 - (47 + 3.01), abs=0.05) and homes(job).impacted


@pytest.mark.parametrize("traffic", [None, 0.05])
def test_a_quiet_run_that_may_be_off_peak_settles_nothing(job, traffic):
    with_periods(job, {"2045": 1}, design_hour="2045")
    add_run(job, "before", {"homes": 48.1}, traffic=traffic)
    assert homes(job).impacted is None and "worst hour" in homes(job).needs
    receivers = [one.changed(existing=50.0) for one in job.site.receivers]
    sites.save_site(job, job.site.changed(receivers=receivers))
    assert homes(job).impacted and homes(job).increase == approx(11.1, abs=0.05)


def test_no_background_comes_off_the_existing_level(job):
    with_periods(job, {"hour": 1})
    add_run(job, "background", {"homes": 49.9}, traffic=None)
    add_run(job, "before", {"homes": 53.0})  # 50.1 without the background
    assert homes(job).impacted is False and homes(job).increase == approx(8.1, abs=0.05)


def test_the_goal_is_known_only_if_the_unknown_receivers_cannot_change_it(job):
    add_run(job, "background", {"homes": 57}, traffic=None)
    add_run(job, "before", {"homes": 68, "park": 65, "hall": 65})
    add_run(job, "after", {"homes": 59.5, "park": 55, "hall": 62})
    # The park's one dwelling gets 10 dB, the hall 3, and four homes at least 8.5.
    assert judged(job, design_goal_db=9).meets_goal
    assert judged(job, design_goal_db=9, design_goal_percent=50).meets_goal is None
    assert judged(job, design_goal_db=8, design_goal_percent=50).meets_goal


def finite_wall(job):
    """2,000 m by 4 m is 8,000 m², and long enough to give all six dwellings 7 dB."""
    wall = job.site.walls[0].changed(x=(-1000, 1000))
    assert wall.height == 4
    sites.save_site(job, job.site.changed(walls=[wall]))


def test_feasible_at_a_number_or_share_of_the_impacted(job):
    # The park and the hall are impacted, and both get 9.4 dB.
    assert judged(job, feasible_receptors=2, feasible_percent=100).decision.feasible
    assert judged(job, feasible_receptors=3).decision.feasible is False
    receivers = [one.changed(noise_reduction=None) for one in job.site.receivers]
    sites.save_site(job, job.site.changed(receivers=receivers))
    assert judged(job, feasible_receptors=2).decision.feasible is None
    assert judged(job, feasible_percent=100).decision.feasible


def test_reasonable_needs_the_goal_the_cost_and_the_residents(job):
    cost = {"cost_per_m2": 30, "cost_per_benefited": 40_000}
    assert judged(job, **cost).decision.cost_reasonable is None  # the wall is endless
    finite_wall(job)
    found = judged(job, **cost).decision
    assert (found.area_m2, found.cost_reasonable, found.reasonable) == (8000, True, None)
    for agree in (True, False):
        job.add(job.settings.changed(residents={"": agree}))
        assert judged(job, **cost).decision.reasonable is agree
    job.add(job.settings.changed(residents={"": True}))
    assert judged(job, **cost | {"cost_per_benefited": 39_999}).decision.reasonable is False
    assert judged(job, area_per_benefited_m2=1333).decision.reasonable is False
    assert judged(job, area_per_benefited_m2=1334).decision.reasonable
    assert judged(job, area_per_benefited_m2=1334, design_goal_receptors=7).meets_goal is False


def test_a_design_goal_for_the_front_row(job):
    rule = {"design_goal_of": "front_row", "design_goal_percent": 60}
    assert judged(job, **rule).meets_goal is None
    park, homes, *rest = job.site.receivers
    for high, meets in ((park, True), (homes, False)):  # 4 of 5 dwellings, then 1 of 5
        front = [
            one.changed(front_row=True, z=30 if one is high else one.z) for one in (park, homes)
        ]
        sites.save_site(job, job.site.changed(receivers=[*front, *rest]))
        assert judged(job, **rule).meets_goal is meets


def test_categories_f_and_g_have_no_criterion(job, gaptui):
    park, homes, *rest = job.site.receivers
    receivers = [park.changed(category="f"), homes.changed(category="G"), *rest]
    sites.save_site(job, job.site.changed(receivers=receivers))
    found = [
        (one["impacted"], one["benefited"]) for one in gaptui.json("show", job.path)["criteria"]
    ]
    assert found == [(False, False), (False, False), (True, True)]
    gaptui.text("report", job.path, "-o", "report.html")


@pilot_test
async def test_the_decision_is_entered_on_the_criteria_screen(job):
    finite_wall(job)
    job.add(job.project.changed(policy=Policy(benefited_db=8)))
    async with launched(job, "criteria") as user:
        assert "772.13(e)" in job.policy.departures[0]
        await user.keys("e", "<f2>")
        user.sees("above the design goal")
        await user.keys("<escape>", "p", "<down>", "\n")
        await user.keys("f", "\n" * 5, "30\n40000", "<f2>", "r", "f", "<f2>")
        user.sees("Feasible: yes", "Reasonable: yes")


def test_each_design_has_a_decision_of_its_own(job):
    finite_wall(job)
    low = job.site.walls[0].changed(top=job.site.walls[0].bottom + 0.2)
    job.add(Design(key="low", name="Low", walls=[low]))
    comparison = compare(job)
    found = comparison.designs[0].assessment.decision
    assert comparison.assessment.decision.feasible
    assert (found.feasible, found.reasonable, found.area_m2) == (False, False, approx(400))


def test_shares_of_dwellings_add_up_and_what_has_no_category_is_named(job):
    house = wall_site().receivers[1].changed(y=20, dwellings=0.1)
    tenths = [house.changed(name=str(n), x=n) for n in range(10)]
    sites.save_site(job, wall_site(receivers=[*tenths, house.changed(name="flats", category=None)]))
    job.add(job.project.changed(policy=job.policy.changed(feasible_receptors=1)))
    found = compare(job).assessment
    assert found.decision.feasible and "no activity category: flats" in found.warnings[-1]
