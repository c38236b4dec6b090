"""The app at 80x24, by keyboard alone."""

from pathlib import Path

from pytest import approx

from gaptui.job.job import Job
from gaptui.site.presets import load_site
from gaptui.study.recording import sites
from gaptui.study.results.runs import run_results
from tests.builders import MANUAL_READINGS
from tests.driving import launched, pilot_test


def readings(job):
    return list(run_results(Job(job.path))[-1].microphones[0].levels.readings)


@pilot_test
async def test_the_field_day(clock):
    async with launched(clock=clock) as user:
        await user.keys("n", "elm", "<f2>")
        await user.keys(*(f"{level // 10}q{level % 10}\na" for level in MANUAL_READINGS))
        user.sees("Leq 70.5  L10 76", "L10 test passes at 50: done", "q 50", "a 50")
        await user.keys("<f2>", "94\n94.2", "<f2>")
        user.sees("Keep this run once", "Missing: wind speed")

        await user.keys("\n", "<f6>", "aEB\n60", "<f2>", "aWB\n63.66", "<f2>", "<right>")
        await user.keys("a\n48.17\n4", "<f2>", "<right>", "ahouse\n\n0", "<f2>")
        user.sees("hidden, 1.7 m below the top of wall")
        await user.keys("aref\n\n48.17\n5.5", "<f2>")
        user.sees("Position B")

        await user.keys("<f5>")
        for phase, levels in (("b\no", ("73,4", "66.9")), ("a\n", ("73.5", "57.0"))):
            await user.keys("n", phase)
            await user.keys("\nref, house\n\nEB, WB", "<f2>", "<escape>")
            await user.keys(f"{levels[0]}\n15", "<f2>", f"{levels[1]}\n")
            await user.keys("o60\n317\n75\n24\n\n22", "<f2>", "281\n75\n12\n\n25", "<f2>")

        await user.keys("<f7>")
        user.sees("Model tnm", "Site fit, 2 microphones")
        await user.keys("m1", "kn")
        user.sees("house 57.0 55.8 - -1.2 9.9 9.4 agrees, IL too", "before and after (5.4)")
        await user.keys("c")  # by hand, the level over the wall is 71.91
        user.sees("house 57.0 55.8 57.4 +0.4 9.9 9.4", "Calibration: reference +1.6 dB")
        await user.keys("\n")
        user.sees("Equation 2: IL = 66.90 - 57.00 = 9.90 dB")
        await user.keys("<escape>", "c")
        user.sees("No calibration")
    assert len(Job(Path("elm.gap")).runs) == 3


@pilot_test
async def test_slips_are_refused_flagged_undone_and_spoiled(job, clock):
    async with launched(job, "measure", clock) as user:
        await user.keys("675\n")
        user.sees("Not logged: 675 dB is outside 20 to 140 dB. Did you mean 67.5?")
        await user.keys("66\n67", "<decimal>", "5\n68\n69", "<backspace>", "6\n67\n97\n")
        user.sees("far from the rest")
        await user.keys("U84\nxo[/]\n")
        user.sees("(84 [/])")
        await user.keys("l", "<up>", "\n70\n")
        user.sees("first typed 67", "spoiled: [/]")
    assert readings(job) == [66, 67.5, 68, 66, 70]


@pilot_test
async def test_the_pacer_prompts_and_a_dialog_stops_the_count(job, clock):
    async with launched(job, "measure", clock) as user:
        rings = []
        user.app.bell = lambda: rings.append(clock.seconds)
        await user.keys("b67\nq88v")
        for _ in range(10):
            clock.advance(1)
            user.app.place.tick()
        await user.keys("h")
        clock.advance(5)
        await user.keys("<escape>")
        user.sees("READ NOW", "counting 0:10")
        assert rings == [10]
        await user.keys("p")
        user.sees("PAUSED at 0:15")
    assert run_results(job)[0].traffic[0].speeds_kmh == {"auto": 88}


@pilot_test
async def test_a_tally_and_a_paste(job):
    async with launched(job, "measure") as user:
        await user.keys("y70:2\n60 1")
        user.sees("3 readings, Leq 68.5")
        await user.keys("<f2>")
        await user.paste("61\r\n62,5\r\n")
        await user.paste("63\n640\n")
        user.sees("640 dB is outside")
    assert readings(job) == [70, 70, 60, 61, 62.5]


@pilot_test
async def test_a_read_only_job_says_so_and_is_saved_elsewhere(job):
    async with launched(job, "measure") as user:
        await user.keys("60\n")
        job.path.chmod(0o444)
        await user.keys("61\n", "<ctrl+q>")
        user.sees("cannot be saved: the file is read-only")
        await user.keys("<escape>")
        user.sees("NOT SAVED")
        assert not any("Saved" in line for line in user.lines)
        await user.keys("<ctrl+s>", "rescue\n", "62\n")
        user.sees("Saved")
    assert job.path.name == "rescue.gap" and readings(job) == [60, 61, 62]


@pilot_test
async def test_site_forms_keep_what_was_typed_and_lose_no_digits(job):
    sites.save_site(job, load_site("problem-7"))
    async with launched(job, "site") as user:
        await user.keys("g ", "<f2>", "\n")
        user.sees("196.85 ft")
        await user.keys("East\n\nx\n")
        user.sees("z: 'x' is not a number")
        await user.keys("<escape>")
        user.sees("Not saved", "East")
        await user.keys("<backspace>", "10", "<f2>")
        assert dict(job.site.lanes[0]) == dict(
            load_site("problem-7").lanes[0], name="East", z=approx(3.048)
        )
        await user.keys("d", "u", "et\n")
        assert load_site("test.toml").lanes[0].y == approx(60, abs=1e-9)
        await user.keys("et\n")
        user.sees("exists already")
        await user.keys("\n", "idayton\n", "v")
        user.sees("gap 21.3 x 7.3 m, opens right")
