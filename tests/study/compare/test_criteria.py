"""On problem 7's site: 65.26 without the wall and 55.82 with it."""

import pytest
from pytest import approx

from gaptui.job.entries import Check
from gaptui.site.policy import Policy
from gaptui.site.presets import load_policy, load_site
from gaptui.study.compare.comparison import compare
from gaptui.study.compare.criteria import assess
from gaptui.study.recording import setups as planning
from tests.builders import add_run
from tests.driving import launched, pilot_test


@pytest.fixture(autouse=True)
def site(job):
    site = load_site("problem-7")
    kinds = {"park": {"category": "a"}, "homes": {"category": "B", "dwellings": 4}}
    kinds["hall"] = {"category": "D", "noise_reduction": 10}
    receivers = [site.receivers[0].changed(name=name, **more) for name, more in kinds.items()]
    planning.save_site(
        job, site.changed(receivers=[*receivers, {"name": "ref", "y": 48.17, "z": 5.5}])
    )


def judged(job, **policy):
    job.add(job.settings.changed(policy=Policy(**policy)))
    return assess(job, compare(job))


def test_the_shipped_default_is_the_built_in_one():
    assert load_policy("default") == Policy()


def test_impact_by_approach_and_indoors(job):
    assert [one.impacted for one in judged(job).judged] == [True, False, True]
    assert judged(job, approach_db=1.7).judged[1].impacted  # 65.3 against 65.3
    assert judged(job).conclusions[1] == "Impacted: 2 of 6 dwellings."


def test_impact_by_a_substantial_increase(job):
    add_run(job, "before", {"homes": 55.2})
    assert (
        judged(job).judged[1].impacted
        and not judged(job, substantial_increase_db=12).judged[1].impacted
    )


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
    assert judged(job).validated is None
    add_run(job, "after", {"homes": 59})
    job.add(job.settings.changed(fit="overall"))
    assert not judged(job).validated and judged(job, validation_db=3.5).validated


def test_a_policy_outside_the_regulation_is_named(job):
    assert "design goal of 6 dB is outside" in judged(job, design_goal_db=6).warnings[0]


def test_the_policy_sets_the_run_limits_and_drift_correction(job):
    add_run(
        job, "after", {"homes": 59}, duration=600, checks={"homes": Check(before=94, after=94.8)}
    )
    job.add(job.settings.changed(policy=load_policy("customary")))
    found = compare(job)
    assert [f.text[:9] for f in found.runs[0].verdict.findings] == ["Too short"]
    assert found.rows[1].level == approx(58.6)


def test_the_indirect_method(job):
    add_run(job, "after", {"homes": 57, "ref": 72.5})
    job.add(job.settings.changed(loss_method="indirect"))
    assert compare(job).rows[1].measured_loss == approx(9.44 - ((71.91 - 55.82) - 15.5), abs=0.02)


@pilot_test
async def test_a_policy_is_edited_and_stored(job):
    async with launched(job, "compare") as user:
        await user.keys("a")
        user.sees("homes B 4 65.3 66.0 - no 9.4 pred yes", "meets the design goal")
        await user.keys("e\n66", "<f2>", "sohio\n")
        user.sees("homes B 4 65.3 65.0 - yes", "Policy: ohio")
    assert load_policy("ohio").criteria["B"] == 66
