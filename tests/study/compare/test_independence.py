"""What must change no conclusion: the order of runs, a run set aside, and another site."""

import uuid
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from gaptui.job.entries import SetAside
from gaptui.job.job import Job
from gaptui.study.compare.comparison import compare
from gaptui.study.recording import sites
from tests.builders import add_run, wall_site

LEVELS = {"ref": st.floats(68, 76), "house": st.floats(52, 68), "stray": st.floats(52, 68)}
RUN = st.fixed_dictionaries(
    {
        "phase": st.sampled_from(["before", "after"] * 3 + ["unshielded", "background", None]),
        "levels": st.fixed_dictionaries({}, optional=LEVELS).filter(bool),
        "traffic": st.sampled_from([None, 0.2, 0.7, 1.0, 1.0, 2.5]),
    }
)
RUNS = st.lists(RUN, min_size=1, max_size=6)
SITES = pytest.mark.parametrize("traffic", [{}, {"traffic": {}}], ids=["a period", "counts only"])


def conclusions(runs, traffic, meddle=lambda job, index: None):
    with Job.open(Path(f"{uuid.uuid4().hex}.gap")) as job:
        job.add(job.settings.changed(fit="overall", model="fhwa108"))
        sites.save_site(job, wall_site(**traffic))
        for index, run in enumerate(runs):
            meddle(job, index)
            add_run(job, **run)
        found = compare(job)
    figures = {
        "validated": found.validation.validated,
        "goal": found.assessment.meets_goal,
        "offset": found.calibration and found.calibration.offset,
    }
    for row in found.rows:
        loss = row.loss and (row.loss.method, row.loss.rule, row.loss.at_least)
        figures[row.name, "words"] = str((row.verdict, loss))
        figures[row.name, "fit"] = row.fit and row.fit[2]
        for key in ("level", "predicted", "field_loss", "predicted_loss"):
            figures[row.name, key] = getattr(row, key)
    for one in found.assessment.judged:
        figures |= {"level": one.impact.level, "increase": one.impact.increase}
        figures |= {"impacted": one.impacted, "benefited": one.benefited}
    rows = sorted(str(wording) for wording in map(_row, found.validation.rows))
    return figures | {"rows": str(rows)}


def _row(row):
    return row.measurement.name, row.passes, row.difference and round(row.difference, 6)


@SITES
@settings(max_examples=40)
@given(RUNS, st.randoms())
def test_the_order_of_runs(traffic, runs, dice):
    shuffled = dice.sample(runs, len(runs))
    assert conclusions(shuffled, traffic) == approx(conclusions(runs, traffic))


@SITES
@settings(max_examples=30)
@given(RUNS, RUN)
def test_runs_that_are_set_aside(traffic, runs, extra):
    def meddle(job, _):
        job.add(SetAside(reason="rain"), run=add_run(job, **extra))

    assert conclusions(runs, traffic, meddle) == approx(conclusions(runs, traffic))


@SITES
@settings(max_examples=30)
@given(RUNS, RUN)
def test_anything_at_another_site(traffic, runs, extra):
    def meddle(job, index):
        home = job.here
        sites.add_site(job, f"Oak {index}", home)
        sites.save_site(job, job.site.changed(ground="soft", walls=[]))
        sites.name_model(job, "cmhc")
        job.add(job.settings.changed(left_out={"ref": "wind"}, loss_method="model"))
        add_run(job, **extra)
        job.here = home

    assert conclusions(runs, traffic, meddle) == approx(conclusions(runs, traffic))
