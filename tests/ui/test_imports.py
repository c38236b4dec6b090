"""Summaries and several monitors, imported at 80x24."""

from pathlib import Path

from pytest import approx

from gaptui.job.entries import Setup
from gaptui.study.results.runs import run_results
from tests.driving import launched, pilot_test
from tests.meters.test_kinds import CASES


def figures(job):
    (run,) = run_results(job)
    return {
        one.name: (round(one.leq, 2), one.levels.statistics.l10, one.levels.duration_s)
        for one in run.microphones
    }


@pilot_test
async def test_one_import_fills_a_microphone_for_each_monitor(job, clock):
    async with launched(job, "measure", clock) as user:
        await user.keys("i", f"{CASES / 'two-monitors-same-times.csv'}\n")
        user.sees("several monitors or places: KERB, YARD", "Sensor | LAeq | Time")
        await user.keys("e", "<f2>")
        user.sees("KERB: Leq 70.2", "YARD: Leq 55.6")
        await user.keys("i")
    assert {name: one[0] for name, one in figures(job).items()} == approx(
        {"KERB": 70.18, "YARD": 55.59}
    )


@pilot_test
async def test_a_summary_stands_as_a_runs_result(job, clock):
    Path("short.csv").write_text("LAeq,61.5\nLAFmax,70\n")
    job.start_run(Setup(microphones={"1": "house", "2": "yard"}))
    async with launched(job, "measure", clock) as user:
        await user.keys("i", f"{CASES / 'summary-name-value.csv'}\n")
        user.sees("Leq 70.1 dBA", "Read as a meter's summary")
        await user.keys("h", "i", "i", "short.csv\n")
        user.sees("does not say how long")
        await user.keys("15\n", "y")
    assert figures(job) == {"house": (70.1, 73.1, 900), "yard": (61.5, None, 900)}
