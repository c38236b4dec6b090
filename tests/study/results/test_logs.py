import random
import shutil
from datetime import datetime, timedelta
from pathlib import Path

from pytest import approx

from gaptui.job.entries import Setup, Value
from gaptui.job.job import Job
from gaptui.study.recording import merging, setups
from gaptui.study.recording.recorder import Recorder
from gaptui.study.results.runs import run_results
from tests.builders import add_run
from tests.driving import launched, pilot_test

START = datetime.fromisoformat("2026-05-14 10:00:00")


def write_log(name, levels, late=0, heading="Time,LAeq"):
    lines = [f"{START + timedelta(seconds=n + late)},{level}" for n, level in enumerate(levels)]
    Path(name).write_text("\n".join([heading, *lines]), "utf-8")


def leqs(job):
    return [one.leq for one in run_results(Job(job.path))[0].microphones]


@pilot_test
async def test_two_logs_are_aligned_windowed_and_struck_together(job):
    dice = random.Random(1)
    levels = [dice.choice([60, 70]) for _ in range(100)] + [70] * 600
    levels[300:320] = [95] * 20
    write_log("ref.csv", levels)
    write_log("house.csv", [level - 10 for level in levels], late=40)
    setups.start_run(job, Setup(microphones={"ref": "ref", "house": "house"}))
    async with launched(job, "measure") as user:
        await user.keys("iref.csv\n")
        user.sees("700 levels", "column: LAeq", "interval: 1 s")
        await user.keys("\n", "<escape>", "iihouse.csv\n")
        await user.keys("\n", "a")
        user.sees("Clock offset -40 s")
        await user.keys("w10:01:40\n10:11:40\n", "x10:05:00\n10:05:20\naircraft\n")
        user.sees("Leq 60.0", "over 9:40", "x struck out")
        Path("ref.csv").unlink()
        assert leqs(job) == approx([70, 60])
        await user.keys("l\n")
    assert leqs(job)[0] == approx(80.61, abs=0.01)  # 580 s at 70 and 20 s at 95


@pilot_test
async def test_an_unclear_file_asks_and_a_z_log_stays_out(job):
    write_log("z.csv", [70, 70], heading="Time,LZeq")
    write_log("two.csv", ["60,70,0", "60,90,1"], heading="Time,North LAeq,South LAeq,Overload")
    async with launched(job, "measure") as user:
        await user.keys("iz.csv\n")
        await user.keys("\n")
        user.sees("Z-weighted")
        assert leqs(job) == [None]
        await user.keys("itwo.csv\n")
        user.sees("South LAeq: 70, 90")
        await user.keys("2")
        await user.keys("\n")
        assert leqs(job) == approx([87.03], abs=0.01)
        await user.keys("o")
    assert leqs(job) == approx([70])


def test_merging_twice_adds_nothing(job, gaptui):
    add_run(job, "before", {"a": 70})
    with Job.open(Path(shutil.copy(job.path, "second.gap"))) as second:
        add_run(second, "after", {"a": 60})
    job.close()
    assert gaptui.json("merge", job.path, "second.gap")["runs_added"] == 1
    once = len(Job(job.path).records)
    assert "No runs were new" in gaptui.text("merge", job.path, "second.gap")
    assert len(Job(job.path).records) == once
    assert gaptui.json("show", job.path)["receivers"][0]["insertion_loss"] == 10


def test_a_run_carried_on_in_both_jobs_is_not_mixed(job, clock):
    setups.run_to_measure(job)
    with Job.open(Path(shutil.copy(job.path, "second.gap"))) as second:
        for laptop, level in ((job, 70), (second, 60)):
            recorder = Recorder(laptop, laptop.runs[0], clock.clock)
            recorder.log(Value(level=level))
            recorder.log(Value(level=99))
            recorder.undo()
        for _ in range(2):
            merging.merge_jobs(job, second)
            merging.merge_jobs(second, job)
        for laptop in (job, second):
            runs = [(r.microphones[0].levels.readings, r.set_aside) for r in run_results(laptop)]
            assert sorted(runs) == [((60,), None), ((70,), None)]


@pilot_test
async def test_a_strike_follows_its_log_and_an_offset_does_not_outlive_it(job):
    write_log("ref.csv", [70] * 300)
    write_log("house.csv", [60] * 100 + [85] * 10 + [60] * 190, late=40)
    write_log("other.csv", [55] * 300)
    setups.start_run(job, Setup(microphones={"ref": "ref", "house": "house"}))
    async with launched(job, "measure") as user:
        await user.keys("iref.csv\n")
        await user.keys("r", "<escape>", "iihouse.csv\n")
        await user.keys("h", "x10:02:20\n10:02:30\ndog\n", "c-40\n")
        assert leqs(job) == approx([70, 60])
        await user.keys("<escape>", "iiother.csv\n")
        await user.keys("h")
    assert Job(job.path).runs[0].state.framing.offsets_s == {}
