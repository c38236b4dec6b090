"""Untidy jobs of format 1 at problem 7's site, each with its answer worked by hand."""

import shutil
from pathlib import Path

import pytest
from pytest import approx

JOBS = Path(__file__).parents[2] / "cases" / "jobs"


@pytest.fixture
def show(gaptui):
    return lambda name: gaptui.json("show", shutil.copy(JOBS / f"{name}.gap", "."))


def house(shown):
    return next(one for one in shown["receivers"] if one["name"] == "house")


@pytest.mark.parametrize(
    ("name", "loss", "left_out"),
    [
        ("extra-run-without-reference", 65.3 - 2.5 - 60.8, "run 3: it has no reference"),
        ("extra-run-without-count", 65.3 - 2.22 - 58.8, "run 3: it has no count"),
        ("reference-in-background", 65.3 - 55.8, "2 is within 3 dB of the background"),
    ],
)
def test_a_run_that_lacks_something_drags_no_other_down(show, name, loss, left_out):
    shown = show(name)
    assert house(shown)["insertion_loss"] == approx(loss, abs=0.01)
    assert left_out in " ".join(shown["warnings"])


@pytest.mark.parametrize(
    ("name", "validated", "differences"),
    [
        ("errors-cancel", False, [65.26 - 61.3, 65.26 - 6.02 - 63.9]),
        ("before-run-fails", False, [65.26 - 59.3, 55.82 - 55.8]),
        ("nothing-counted", None, [None]),
        ("two-roads", True, [65.2 - 65.3]),
        ("fork-a", True, [65.26 - 65.3, 55.82 - 55.8]),
        ("fork-b", False, [65.26 - 65.3, 55.82 - 55.8, 55.82 - 59]),
    ],
)
def test_each_run_is_judged_by_itself(show, name, validated, differences):
    shown = show(name)
    found = [row["difference"] for row in shown["validation"] if row["microphone"] == "house"]
    assert shown["validated"] is validated and found == approx(differences, abs=0.02)


@pytest.mark.parametrize(
    ("name", "impacted", "hour", "level"),
    [
        ("two-periods", True, "design", 65.26 + 4.77),
        ("quiet-last-count", True, "count of run 1", 69.5),
        ("off-peak-before", False, "hour", 61.1),
    ],
)
def test_impact_is_for_the_loudest_hour(show, name, impacted, hour, level):
    (found,) = show(name)["criteria"]
    assert (found["impacted"], found["hour"]) == (impacted, hour)
    assert found["level"] == approx(level, abs=0.05) and (found["increase"] or 0) < 10


def test_a_lower_bound_under_the_goal_is_not_known(show):
    shown = show("lower-bound")
    assert house(shown)["insertion_loss"] == approx(5.25, abs=0.01)
    assert shown["criteria"][0]["benefited"] and shown["meets_design_goal"] is None
