"""Three sites, two meters and two runs each, at 80x24 by keyboard alone."""

from datetime import datetime
from pathlib import Path

from gaptui.job.job import Job
from gaptui.study.compare.project import conclude
from gaptui.study.recording import sites
from gaptui.study.results.runs import run_results
from tests.builders import add_run, wall_site
from tests.driving import launched, pilot_test
from tests.study.results.test_logs import write_log


async def take_run(user, near, far):
    """With problem 7's hour: 65.26 at 60 m from the road, and by hand 68.14 at 30 m."""
    await user.keys(f"{near}\n15", "<f2>", f"{far}\n")
    await user.keys("o60\n317\n75\n24\n\n22", "<f2>", "281\n75\n12\n\n25", "<f2>")
    await user.keys("<f2>", "94\n94", "<f2>")


@pilot_test
async def test_a_validation_day(clock):
    async with launched(clock=clock) as user:
        await user.keys("nroute", "<f2>", "<f4>", "rElm\n\n", "<f6>", "aEB\n60", "<f2>")
        await user.keys("aWB\n63.66", "<f2>", "<right>", "<right>", "aA\n\n30", "<f2>")
        await user.keys("aB\n\n0", "<f2>", "<f7>", "m1", "<f5>", "n\no\nA, B", "<f2>")
        await user.keys("94\n\n94\n\n0\n15\n\nd\n\nme\n831\n1\n\nLxT\n2", "<f2>")
        await take_run(user, 68, 61)
        user.sees("Elm · Run 1", "A: passes", "B: FAILS. Measured 61.0, predicted 65.3")
        await user.keys("xdog\n", "n")
        await take_run(user, 68, 65)
        for name in ("Oak", "Pine"):
            await user.keys("\n", "<f4>", f"c{name}\n", "<f5>", "n", "<f2>", "<escape>")
            await take_run(user, 67, 64)
            await user.keys("n")
            await take_run(user, 69, 66 if name == "Oak" else 69)
        await user.keys("\n", "<f7>")
        user.sees("2 validated, 1 not validated", "Elm 2 B 65.0 65.3 +0.3 pass", "Pine 6 B 69.0")
        await user.keys("<down>", "<down>", "<down>", "xmwind\n", "<f4>")
        user.sees("3 validated", "Oak 2 fhwa108 yes no wall nothing")
    findings = conclude(Job(Path("route.gap")))
    assert len(findings.validation) == 9
    assert {one.meter.serial for run in findings.runs for one in run.microphones} == {"1", "2"}


@pilot_test
async def test_a_run_is_dated_by_its_log_until_its_time_is_typed(job):
    write_log("log.csv", [60, 70] * 30)
    async with launched(job, "measure") as user:
        await user.keys("ilog.csv\n")
        await user.keys("\n", "<escape>", "h", "<f2>")
        logged = datetime.fromisoformat(Path("log.csv").read_text("utf-8").splitlines()[1][:19])
        assert run_results(job)[0].started.replace(tzinfo=None) == logged != job.now()
        await user.keys("h", "<up>", "<up>", "2026-04-01 9:15", "<f2>")
    assert run_results(job)[0].started.isoformat() == "2026-04-01T09:15:00-04:00"


@pilot_test
async def test_a_design_is_edited_beside_the_site_and_nothing_false_is_said(job):
    sites.save_site(job, wall_site(traffic={}))
    add_run(job, None, {"house": 56})
    async with launched(job, "site") as user:
        assert "To predict" not in " ".join(user.lines)
        await user.keys("knlow\n", "<right>", "\n\n\n3", "<f2>")
        user.sees("Elm · design low")
        await user.keys("<f7>")
        await user.keys("<down>")
        user.sees("house 56.0 55.8", "within 3 dB in run 1")
        await user.keys("<right>", "<right>")
        user.sees("as built house 55.8", "low house")
    assert job.site == wall_site(traffic={})


@pilot_test
async def test_the_second_site_takes_few_keys(job, clock):
    """Beyond its names, sizes, levels and vehicles, each of which ends with its own Enter."""
    sites.save_site(job, wall_site(walls=[]))
    run = add_run(job, None, {"ref": 72, "house": 65})
    job.add(run.state.setup.changed(method="intervals"), run=run)
    steps = [
        (["<f4>", "a"], "Oak\n"),
        (["t", "r"], "2\n"),
        (["\n"], "0\n60"),
        (["<f2>", "<right>", "<right>", "a"], "2A\n"),
        (["\n"], "30"),
        (["<f2>", "a"], "2B\n"),
        (["\n"], "0"),
        (["<f2>", "<f5>", "n", "<f2>", "<f2>"], ""),
    ]
    for closing in ("n", "\n"):
        steps += [([], "68\n65\n" * 15), (["o"], "15\n79\n75\n6\n"), (["\n"], "6")]
        steps += [(["<f2>"], "70\n75\n3\n"), (["\n"], "6")]
        steps += [(["<f2>", "<f2>"], "94\n94"), (["<f2>", closing], "")]
    async with launched(job, "measure", clock) as user:
        for keys, data in steps:
            await user.keys(*keys, data)
    oak = conclude(job).sites[1]
    assert [run.standing for run in oak.table.runs] == ["keep"] * 2 and oak.validation.validated
    assert len(oak.validation.rows) == 4 and sum(len(keys) for keys, _ in steps) < 60
