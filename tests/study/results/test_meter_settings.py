"""A meter that was set wrongly, or set aside."""

from gaptui.job.entries import MeterAside, Setup, Sheet
from gaptui.study.results.runs import run_result
from gaptui.study.worksheets.catalogue import WORKSHEETS
from tests.builders import add_run


def test_a_pass_by_needs_the_fast_response(job):
    for response in ("slow", "fast"):
        run = job.start_run(Setup(method="passby"), Sheet(response=response))
        said = " ".join(one.text for one in run_result(job, run).verdict.findings)
        assert ("needs the fast response" in said) == (response == "slow")


def test_a_worksheet_passes_over_a_meter_that_is_set_aside(job):
    run = add_run(job, "after", {"house": 60, "yard": 65})
    job.add(MeterAside(microphone="yard", reason="fell over"), run=run)
    assert WORKSHEETS["scale"].from_job(job)["level"] == "run 1 house"
