"""Expected values are worked by hand from the manual's equations."""

from datetime import datetime, timedelta
from pathlib import Path

import pytest
from pytest import approx

from gaptui.field.passby import OneSpeed, by_regression
from gaptui.field.representative import representative
from gaptui.job.entries import Setup, Value
from gaptui.job.job import Job
from gaptui.site.presets import load_site
from gaptui.study.design.predictor import predictor
from gaptui.study.design.shadow_zone import section
from gaptui.study.recording import setups, sites
from gaptui.study.recording.recorder import Recorder
from gaptui.study.results.runs import run_results
from tests.builders import MANUAL_READINGS, add_run
from tests.driving import launched, pilot_test
from tests.predict.plain import plain_levels
from tests.published.manual import HOURLY, MAXIMA, PASSES

SHADOW_A = "shadow --background 60 --height 18.5 --distance 97 --heavy 0.0463"


@pytest.mark.parametrize(
    ("command", "key", "value"),
    [
        ("ldn " + " ".join(map(str, HOURLY)), "ldn", 61.09),
        ("ldn " + " ".join(map(str, HOURLY)), "loudest_hour", 16),
        ("ldn" + " 60" * 24, "ldn", 66.41),
        ("ldn" + " 60" * 24, "cnel", 66.65),
        ("ldn --day 60 --evening 60 --night 50", "ldn", 60.0),
        ("ldn --day 70 --evening 60 --night 60", "leq24", 67.40),
        ("ldn -" + " 60" * 23, "ldn", None),
        ("stationary --level 70 --background 64 --running 50", "leq", 65.73),
        ("stationary --level 70 --background 68", "leq", None),
        ("mobile --per-hour 4 --steady 78;82 --steady-s 90", "leq", 69.96),
        ("mobile --per-hour 4 --peak 90 --peak-s 20", "leq", 70.42),
        ("mobile --per-hour 4 --steady 80 --steady-s 90 --peak 90 --peak-s 20", "leq", 73.21),
        ("mobile --per-hour 4 --steady 80 --steady-s 90 --peak 86 --peak-s 20", "leq", 69.96),
        ("construction 80 84 82 81", "level", 84),
        ("construction 80 84 82 81 --distance 70 --units us --ground soft", "level", 87.5),
        ("construction 80 84 82 81 --distance 12 --background 78", "level", 80.74),
        ("construction 80 84 82 81 --distance 6", "level", 76.06),
        ("building --outside 72 --inside 45", "noise_reduction", 24),
        ("building --outside 72 --inside 45;47 --position touching", "noise_reduction", 21),
        ("building --outside 80;82 --inside 55;55 --position loudspeaker", "noise_reduction", 26),
        ("dose 95@120 100@60 85@300", "dose", 1.0),
        ("dose 95@120 100@60 85@4:00:00", "dose_from_80", 1.25),
        ("add 60 60,0", "level", 63.01),
        ("subtract 63.01 60", "level", 60),
        ("average 60 70 --times 9;1", "level", 62.79),
        ("distance --level 70 --at 15 --to 60 --source soft", "level", 60.97),
        ("scale --level 65 --counted 500;20;20 --speed 80 --design 1000;40;40", "level", 68.01),
        (
            "scale --level 65 --counted 500 --speed 50 --design 500 --design-speed 100",
            "level",
            73.46,
        ),
        (f"{SHADOW_A} --units us", "macdonald", 182.74),
    ],
)
def test_calc(gaptui, command, key, value):
    assert gaptui.json("calc", *command.split())[key] == approx(value, abs=0.01)


def test_shadow_zone_in_both_units_and_outside_its_range(gaptui):
    feet = gaptui.json("calc", *SHADOW_A.split(), "--units", "us")
    assert (feet["linear"], feet["polynomial"]) == approx((173, 226), abs=3)
    metric = SHADOW_A.replace("18.5", "5.6388").replace("97", "29.5656")
    assert gaptui.json("calc", *metric.split())["linear"] == approx(
        feet["linear"] * 0.3048, abs=0.01
    )
    outside = gaptui.json("calc", *SHADOW_A.replace("60", "80").split(), "--units", "us")
    assert outside["linear"] == 0 and "background is outside" in " ".join(outside["warnings"])


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("ldn" + " 60" * 23, "24 levels"),
        ("ldn nan" + " 60" * 23, "not a number"),
        ("ldn --day 60", "all three"),
        ("subtract 60 63", "must be lower"),
        ("mobile --per-hour 100 --steady 80 --steady-s 90", "do not fit in an hour"),
        ("construction 80 84 82", "Give 4 levels"),
        ("dose 95", "needs its time"),
        ("dose 95@2000", "a day or less"),
        (SHADOW_A.replace("0.0463", "5"), "--heavy: 5 is outside 0 to 1"),
    ],
)
def test_impossible_input_is_refused(gaptui, command, message):
    assert message in gaptui.error("calc", *command.split())


def test_the_115_db_limit(gaptui):
    assert "over the 115 dB" in " ".join(gaptui.json("calc", "dose", "116@1")["warnings"])


def day_log(skip=()):
    start = datetime.fromisoformat("2026-05-04 10:00")
    times = [start + timedelta(minutes=10 * n) for n in range(144)]
    lines = [f"{t},{HOURLY[t.hour]}" for t in times if t.hour not in skip]
    Path("day.csv").write_text("\n".join(["Start,LAeq", *lines]), "utf-8")
    return "day.csv"


def test_ldn_from_a_log_names_missing_hours(gaptui):
    found = gaptui.json("levels", day_log(), "--method", "ldn")
    assert (found["ldn"], found["loudest_leq"], found["loudest_hour"]) == approx(
        (61.09, 66, 16), abs=0.01
    )
    found = gaptui.json("calc", "ldn", "--log", day_log(skip=(2, 3)))
    assert found["ldn"] is None and "02:00, 03:00 are missing" in " ".join(found["warnings"])


def test_representative_and_pass_bys_from_files(gaptui):
    Path("maxima.txt").write_text("\n".join(map(str, MAXIMA)), "utf-8")
    assert gaptui.json("levels", "maxima.txt", "--method", "representative")["leq"] == approx(65.3)
    Path("cars.csv").write_text(
        "\n".join(["Speed (mph),Lmax", *(f"{s},{v}" for s, v in PASSES)]), "utf-8"
    )
    autos = gaptui.json("levels", "cars.csv", "--method", "passby", "--speed", 55)["classes"][
        "auto"
    ]
    assert (autos["one_speed"]["count"], autos["one_speed"]["energy_mean"]) == approx(
        (29, 71.0), abs=0.05
    )


@pytest.mark.parametrize(
    ("loud", "correction"), [(60, 0), (48, 0), (47, 1), (18, 5), (12, 7), (11, 10)]
)
def test_table_3(loud, correction):
    assert representative([80] * loud + [73] * (60 - loud)).leq == 80 - correction


def test_students_t_and_the_regression():
    # t is 2.262 for 9 degrees of freedom; 17 samples give 2.120 x 2 / 4.123 = 1.03, shown as 1.0.
    few = OneSpeed(80, 10, 70, 2.0)
    assert (few.interval, few.still_needed) == (approx(2.262 * 2 / 10**0.5, abs=0.001), 7)
    line = by_regression(
        [(speed, level + off) for speed, level in ((10, 40), (100, 70)) for off in (-1, 0, 1)]
    )
    assert (line.intercept, line.slope, line.deviation, line.energy_mean(100)) == approx(
        (10, 30, 1, 70.115)
    )


def test_the_thesis_checks_advise_and_remove_nothing(job, clock):
    setup = Setup(method="intervals", microphones={"ref": "ref", "ref2": "ref2"})
    recorder = Recorder(job, setups.start_run(job, setup), clock.clock)
    for level in [70] * 18 + [70, 76]:
        recorder.log(Value(level=level))
    result = run_results(job)[0]
    text = " ".join(finding.text for finding in result.verdict.findings)
    assert "two deviations from the mean: 76" in text and "over 2 dB apart in 1 interval" in text
    assert result.microphones[1].levels.statistics.samples == 10


def test_the_models_zone_ends_where_the_benefit_is_5_db(job):
    sites.save_site(job, site := load_site("problem-7"))
    zone = section(predictor(job)).zone(57)
    edge = site.changed(receivers=[site.receivers[0].changed(y=48.17 - zone.length)])
    bare, shielded = (
        10 ** (plain_levels(s, "fhwa108")[0] / 10) for s in (edge.changed(walls=[]), edge)
    )
    assert (bare + 10**5.7) / (shielded + 10**5.7) == approx(10**0.5, rel=0.01)
    assert section(predictor(job)).zone(60).length < zone.length


@pilot_test
async def test_a_representative_run_feeds_a_worksheet_and_the_report(job, gaptui):
    async with launched(job, "measure") as user:
        await user.keys("n\nr", "<f2>", "<escape>")
        await user.paste(" ".join(map(str, MAXIMA)))
        user.sees("Leq 65.3", "60 maxima: done")
        await user.keys("<f8>", "p", "run 9\n")
        user.sees("no run 9")
        await user.keys("run 1\n59.3\n50\nplant\n")
        user.sees("Contribution to Leq 61.0 dBA", "The Leq of run 1 is 65.30")
    assert gaptui.json("show", job.path)["worksheets"][0]["leq"] == approx(61.03, abs=0.01)
    gaptui.text("report", job.path, "-o", "out.html")
    assert "(plant): Contribution to Leq 61.0" in Path("out.html").read_text("utf-8")


@pilot_test
async def test_a_pass_by_survey_becomes_the_sites_emission(job):
    async with launched(job, "measure") as user:
        await user.keys("n\nv", "<f2>", "<escape>", "90\n70\n90\n72\n", "e80\n")
        user.sees("Maximum, heavy truck at 80 km/h", "71.2 @ 90")
        await user.keys("85\n900\n")
        user.sees("900 is outside")
        await user.keys("z")
    assert dict(Job(job.path).site.emission["auto"]) == {
        "level": approx(71.23),
        "speed": 90,
        "slope": None,
        "idle": None,
        "like": None,
    }


@pilot_test
async def test_the_shadow_zone_fills_itself_from_the_job(job, clock, gaptui):
    sites.save_site(job, load_site("problem-7"))
    recorder = Recorder(job, setups.run_to_measure(job), clock.clock)
    recorder.copy({"observer": MANUAL_READINGS})
    add_run(job, "after", {"observer": 56})
    async with launched(job, "tools") as user:
        await user.keys("z")
        user.sees("L99 58", "height 4 m", "road 13.66 m", "share 0.069")
        await user.keys("<f2>")
        # 626.52 - 13.096 x 58 + 7.4785 x 13.12 + 2.0154 x 44.82 = 55 ft.
        user.sees("Linear equation 17 m", "Model fhwa108", "░░░")
    gaptui.text("report", job.path, "-o", "out.html")
    assert "5 dB contour" in Path("out.html").read_text("utf-8")
