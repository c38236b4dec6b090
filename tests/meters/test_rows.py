"""Which rows and columns of a log count, and for how long.

60, 70 and 80 dB in equal parts give 10 log(1.11e8 / 3) = 75.68.
60 dB for nine parts and 70 dB for one give 10 log(1.9e7 / 10) = 62.79.
"""

import math
from pathlib import Path

import pytest
from pytest import approx

from gaptui.files import tables

EQUAL, NINE_TO_ONE = approx(75.68, abs=0.01), approx(62.79, abs=0.01)
LOG = "10:00,60 | 10:01,70 | 10:02,80"
TRAFFIC = [55, 72, 66, 75, 61, 70, 68, 74, 63, 69] * 2


def write(text):
    """A bar with a space each side ends a line."""
    Path("log.csv").write_text(text.replace(" | ", "\n") + "\n", "utf-8")
    return "log.csv"


def warned(found):
    return " ".join(found["warnings"])


def leq(levels):
    return 10 * math.log10(sum(10 ** (level / 10) for level in levels) / len(levels))


@pytest.mark.parametrize(
    "text",
    [
        "Date,Start Time,End Time,Leq | 5/14/2026,10:00,10:09,60 | 5/14/2026,11:00,11:01,70",
        "start_time,end_time,Leq | 2026-05-14 10:00,2026-05-14 10:09,60"
        " | 2026-05-14 11:00,2026-05-14 11:01,70",
        "Von;Bis;LAeq | 10:00;10:09;60 | 11:00;11:01;70",
        "Time,Leq | 10:00-10:09,60 | 11:00-11:01,70",
        "Time,Leq | 23:51 to 00:00,60 | 00:00 to 00:01,70",
        "Time,Leq | 12:51-1:00 PM,60 | 1:00-1:01 PM,70",
        "Start,Duration,Leq | 10:00,9 min,60 | 11:00,60 s,70",
        "Start,Period (min),Leq | 10:00,9,60 | 11:00,1,70",
        "Start,Mins,Leq | 10:00,9,60 | 11:00,1,70",
        "Leq (dBA),Time (min) | 70,1 | 60,9",
        "Activity,Leq,Hours | a,60,0.15 | b,70,0.0166667",
        "Level,Seconds | 60,540 | 65,0 | 70,60",
    ],
)
def test_stated_durations(gaptui, text):
    found = gaptui.json("levels", write(text))
    assert (found["leq"], found["duration_s"]) == (NINE_TO_ONE, approx(600, abs=0.1))


def test_a_column_of_durations_chosen_as_the_level_is_warned_of(gaptui):
    name = write("Start,Mins,Leq | 10:00,15,60 | 11:00,5,75 | 12:00,60,65")
    assert "used as asked" in warned(gaptui.json("levels", name, "--column", "Mins"))


def test_minutes_are_not_a_minimum(gaptui):
    found = gaptui.json("levels", write("Leq,Duration | 60,1 h 30 min | 70,10 min"))
    assert found["leq"] == NINE_TO_ONE


@pytest.mark.parametrize(
    "form", ["2026-05-14T10:0{}-05:00", "2026-05-14 10:0{}-05:00", "10:0{}:00-05:00", "{}"]
)
def test_offsets_and_elapsed_minutes_are_not_durations(gaptui, form):
    lines = [f"{form.format(n)},{level}" for n, level in ((1, 60), (2, 70), (3, 80))]
    found = gaptui.json(
        "levels", write(" | ".join([f"{'Minutes' if form == '{}' else 'Time'},Leq", *lines]))
    )
    assert (found["leq"], found["duration_s"]) == (EQUAL, 180)


@pytest.mark.parametrize("event", ["Pause", "Stop"])
def test_a_stop_ends_the_row_before_it(gaptui, event):
    rows = ["Run,10:00:00,", ",10:00:00,60", ",10:03:00,60", ",10:06:00,70", f"{event},10:07:00,"]
    rows += ["Run,10:09:00,", ",10:09:00,60", "Stop,10:12:00,"]
    for ordered in (rows, rows[::-1]):
        found = gaptui.json("levels", write(" | ".join(["Record Type,Time,LAeq", *ordered])))
        assert (found["leq"], found["duration_s"]) == (NINE_TO_ONE, 600)


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        ("Time,Leq (15 min) | 8:00,60 | 8:20,70 | 9:05,80", 2700),
        ("Time,Leq | 8:00,60 | 8:20,70 | 8:50,80 | 9:05,60 | 9:45,70 | 10:40,80", 5400),
        ("Time,Leq | 10:00,60 | 10:01,70 | 14:00,80", 180),
        ("Time,Leq | 10:00:00,60 | 10:00:01,70 | 10:00:02,--- | 10:00:03,0 | 10:00:04,80", 3),
        (
            "Time,Leq | 2026-05-14 10:00,60 | 2026-05-14 10:15,60 | 2026-05-14 10:30,60 | "
            + " | ".join(f"2026-05-{14 + n} 10:45,{70 + n % 2 * 10}" for n in range(6)),
            8100,
        ),
    ],
)
def test_gaps_are_not_durations(gaptui, text, seconds):
    found = gaptui.json("levels", write(text))
    assert (found["leq"], found["duration_s"]) == (EQUAL, seconds)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (f"Time,Leq | {LOG} | 10:03,680", "680: row 5"),
        (f"Time,Leq | {LOG} | 10:03,", "no level: row 5"),
        (f"Time,Leq | {LOG} | Average,70", "statistics: row 5"),
        (f"Time,Leq,Note | {LOG} |  | 10:02,80,Max | 10:00,60,Min", "statistics: rows 6, 7"),
        (f"Time,Leq,Note | 9:55,94.0,Calibration | {LOG} | 10:09,114,cal check", "rows 2, 6"),
        ("Time,Leq,Note | 10:00,60,after calibration | 10:01,70, | 10:02,80,max", ""),
        ("Time,Leq,Event | 10:00,60,bus at stop | 10:01,70,pause | 10:02,80,truck run-by", ""),
        ("Time,Leq | 10:00,60 | 10:01,70 | Heavier than average from here | 10:02,80", ""),
        ("Time,Leq | 10:00,60 | 10:01,70 OL | 10:02,*80", "2 rows overloaded"),
        (f"Start,End,LAeq | 10:00,10:03,75.7 |  | Time,LAeq | {LOG}", "short table above"),
        (f"Noise summary | Site,R1 | By,JB | Meter,X | Wind,calm | Time,Leq | {LOG}", ""),
        ("Time,Leq,LAF | 10:00,60,50 | 10:01,70,50 | 10:02,80,50", ""),
        ("Time,Measured,Background LAeq | 10:00,60,50 | 10:01,70,50 | 10:02,80,50", "Background"),
        (",Max,Leq | Time,dBA,dBA | 10:00,90,60 | 10:01,90,70 | 10:02,90,80", ""),
        ("Time,10:00,10:01,10:02 | Leq,60,70,80 | Lmax,90,90,90", ""),
        *((f"Time,{name} | {LOG}", "") for name in ("Total LAeq", "Overall dBA", "Real-time dBA")),
    ],
)
def test_every_sample_counts_and_nothing_else(gaptui, text, warning):
    found = gaptui.json("levels", write(text))
    assert (found["samples"], found["leq"]) == (3, EQUAL) and warning in warned(found)


@pytest.mark.parametrize(
    "rows",
    [
        "2026-05-14,23:58,60 | ,23:59,70 | ,00:00,80",
        "2026-05-14,23:58,60 | ,23:59,70 | 2026-05-15,00:00,80",
        "2026-05-14,, | ,23:58,60 | ,23:59,70 | 2026-05-15,, | ,00:00,80",
    ],
)
@pytest.mark.parametrize("block_bytes", [24, 1 << 20])
def test_a_blank_date_is_the_one_above(gaptui, monkeypatch, rows, block_bytes):
    monkeypatch.setattr(tables, "_BLOCK_BYTES", block_bytes)
    found = gaptui.json("levels", write(f"Date,Time,Leq | {rows}"))
    assert found["leq"] == EQUAL
    assert found["read"]["period"].startswith("2026-05-14 23:58:00 to 2026-05-15 00:01:00")


def test_a_running_leq_is_not_averaged(gaptui):
    rows = [f"10:{n:02},{leq(TRAFFIC[: n + 1]):.1f}" for n in range(len(TRAFFIC))]
    for ordered in (rows, rows[::-1]):
        assert "running Leq" in gaptui.error("levels", write(" | ".join(["Time,LAeq", *ordered])))
    assert "running Leq" in warned(
        gaptui.json("levels", write(" | ".join(["Time,Leq", *rows[:8]])))
    )
    both = [f"{row},{level}" for row, level in zip(rows, TRAFFIC, strict=True)]
    found = gaptui.json("levels", write(" | ".join(["Time,LAeq,LAF", *both])))
    assert found["leq"] == approx(leq(TRAFFIC), abs=0.01) and "running Leq" in warned(found)


@pytest.mark.parametrize(
    ("text", "weighting"),
    [
        *((f"Time,{n} | {LOG}", "Z") for n in ("Leq (Lin)", "LLeq", "SPL Flat", "Leq unweighted")),
        (f"Time,Leq [C] | {LOG}", "C"),
        (f"Site (C) | Time,Leq | {LOG}", None),
        ("Time,dB,A/C | 10:00,60,C | 10:01,70,C", "C"),
        (f"Time weighting,Lin | Time,Flat 3 Leq | {LOG}", None),
    ],
)
def test_weightings(gaptui, text, weighting):
    assert gaptui.json("levels", write(text))["weighting"] == weighting


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Site,Time,Leq | A,10:00,70 | B,10:00,58 | A,10:01,71 | B,10:01,59", "several monitors"),
        (f"Time,Leq | {LOG} | Site B | Time,Leq | {LOG}", "another table"),
        (f",Lmax | Time,dBA | {LOG}", "only Lmax"),
        ("10:00,60,dBA | 10:01,70,dBC", "weighting changes"),
        ("Time,Level | 10:00,60 dBA | 10:01,70 dBC", "weighting changes"),
        ("Time,LAeq | 10:00,682 | 10:01,701", "tenths"),
        ("Time,R1,Background LAeq | 10:00,70,50 | 10:01,71,50", "--column"),
        ("Date,Time,Leq | ,10:00,60 | 2026-05-14,10:01,70 | 2026-05-14,10:02,80", "row 2 has no"),
    ],
)
def test_a_log_that_would_mislead_is_refused(gaptui, text, message):
    assert message in gaptui.error("levels", write(text))


@pytest.mark.parametrize("date", ["", "5/14/2026,"])
def test_times_that_excel_cut_to_minutes_and_seconds(gaptui, date):
    rows = ("59:58.0,60", "59:59.0,70", "00:00.0,-99.9", "00:01.0,80")
    text = " | ".join(["Date," * bool(date) + "Time,LAeq", *(date + row for row in rows)])
    found = gaptui.json("levels", write(text))
    assert (found["leq"], found["duration_s"]) == (EQUAL, 3)
    assert "no hours" in warned(found)


def test_hourly_rows_that_lost_their_hours_count_equally(gaptui):
    found = gaptui.json("levels", write("Time,LAeq | 00:00.0,60 | 00:00.0,70 | 00:00.0,80"))
    assert found["leq"] == EQUAL and "no hours" in warned(found)


def test_a_stopwatch_column_does_not_displace_real_times(gaptui):
    rows = (f"00:0{n}.0,2026-05-14,10:00:0{n},{60 + 10 * n}" for n in range(3))
    found = gaptui.json("levels", write(" | ".join(["Lap,Date,Time,LAeq", *rows])))
    assert found["read"]["period"].startswith("2026-05-14 10:00:00")


def test_durations_that_excel_cut(gaptui):
    found = gaptui.json("levels", write("Start,Duration,Leq | 10:00,09:00.0,60 | 11:00,01:00.0,70"))
    assert found["leq"] == NINE_TO_ONE and "no hours" in warned(found)
