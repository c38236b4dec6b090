"""Tallies and lists as people type them.

The tally is 80 dB once, 75 twice, 70 four times and 65 three times:
10 log((1e8 + 2 x 3.162e7 + 4e7 + 3 x 3.162e6) / 10) = 73.28.
The list is 60, 70 and 80 dB in equal parts: 10 log(1.11e8 / 3) = 75.68.
"""

from pathlib import Path

import pytest
from pytest import approx

PAIRS = ((80, 1), (75, 2), (70, 4), (65, 3))
TALLY, LIST = approx(73.28, abs=0.01), approx(75.68, abs=0.01)


def write(text):
    """A bar with a space each side ends a line."""
    Path("sheet.csv").write_text(text.replace(" | ", "\n") + "\n", "utf-8")
    return "sheet.csv"


def tally(form):
    return " | ".join(form.format(v=v, n=n, x="x" * n) for v, n in PAIRS)


def warned(found):
    return " ".join(found["warnings"])


@pytest.mark.parametrize(
    "heading", ["Readings", "Total", "No.", "#", "Samples", "Total count", "Häufigkeit", "Run 1"]
)
def test_counts_under_any_heading(gaptui, heading):
    for text in (
        f"Level,{heading} | {tally('{v},{n}')}",
        f"{heading},Level | {tally('{n},{v}')}",
    ):
        found = gaptui.json("levels", write(text))
        assert (found["samples"], found["leq"]) == (10, TALLY)


@pytest.mark.parametrize(
    "text",
    [
        tally("{n}\t{v}"),
        tally("{v}: {n}"),
        "80:1 75:2 70:4 65:3",
        "80 x | 75 xx | 70 xx xx | 65 xxx",
        "Level,Marks | " + tally("{v},{x}"),
        "Level,Tally,Total | " + tally("{v},{x},{n}"),
        "Noise levels at site 3 | " + tally("{v}\t{n}"),
        "Level,Count | 85,- | " + tally("{v},{n}") + " | ,10",
        "Level,Count | 80,1 | 75,2 | 70,3 | 65,3 | 70,1",
        "Level,Count,Level,Count | 80,1,70,4 | 75,2,65,3",
        "Level,80,75,70,65 | Count,1,2,4,3",
        "80,1,1 | 75,2,3 | 70,4,7 | 65,3,10",
        "Level,Count,,, | 80,1,,Total,10 | 75,2,,Leq,73.3 | 70,4 | 65,3",
        "Site 3 | 95, | 90, | 85, | " + tally("{v},{n}") + " | 60,",
        "Noise summary | Site,R1 | Meter,X | By,JB | Wind,calm | Level,Count | " + tally("{v},{n}"),
    ],
)
def test_a_tally_however_it_is_set_out(gaptui, text):
    found = gaptui.json("levels", write(text))
    assert (found["kind"], found["samples"], found["leq"]) == ("tally", 10, TALLY)


def test_counts_in_thousands(gaptui):
    found = gaptui.json("levels", write("Level\tCount | 60\t1,500 | 70\t1,500 | 80\t1,500"))
    assert (found["samples"], found["leq"]) == (4500, LIST)


@pytest.mark.parametrize(
    ("text", "samples", "warning"),
    [
        ("Readings (dBA),, | 60,70,80 | 80,60,70", 6, "3 columns"),
        ("Noise readings in dBA | 60 70 80 | 80 60 70", 6, "3 columns"),
        ("60,0 70,0 80,0 | 80,0 60,0 70,0", 6, "3 columns"),
        ("Minute,0,20,40 | 1,60,70,80 | 2,80,60,70", 6, "Minute"),
        ("dBA,70,60,80", 3, ""),
        ("Number,dBA | 1,70 | 2,60 | 3,80", 3, "Number"),
        ("Count,dBA | 1,70 | 2,60 | 3,80 | 4,70 | 5,60 | 6,80", 6, "Count"),
        ("Reading,Level | 51,70 | 52,60 | 53,80", 3, "Reading"),
        ("Leq,Number of trucks | 70,2 | 60,30 | 80,9", 3, "Number of trucks"),
        ("dBA,Lane 2 | 70,5 | 60,2 | 80,3", 3, "not used: Lane 2"),
        ("dBA,Truck | 70,x | 60, | 80,x", 3, ""),
        ("Note,dBA | car,70 | car,60 | louder than average truck,80", 3, ""),
        ("dBA,Note | 70, | 60, | 80,max", 3, ""),
        ("Site,Leq | L1,70 | R1,60 | R2,80", 3, ""),
        ("Direction,Leq | N,70 | S,60 | N,80", 3, ""),
        ("dBA, | 70, | 80, | 60, | 80,Max | 75.7,Leq", 3, "statistics: rows 5, 6"),
        ("No,dBA | 1,70 | 2,60 | 3,80 | Highest,80 | Calibration,94.0", 3, "calibration: row 6"),
        ("Sound level survey, | Calibrator,94 | Temp,72 |  | 70 | 60 | 80", 3, ""),
        ("70 | 60 | *80", 3, "overloaded"),
    ],
)
def test_a_list_keeps_its_readings_and_nothing_else(gaptui, text, samples, warning):
    found = gaptui.json("levels", write(text))
    assert (found["kind"], found["samples"], found["leq"]) == ("readings", samples, LIST)
    assert warning in warned(found)


@pytest.mark.parametrize(
    "text",
    ["70 dBC | 60 dBC", "Weighting: C | Level | 70 | 60", "Level [C] | 70", "Level | dBC | 70"],
)
def test_the_weighting_of_a_list(gaptui, text):
    found = gaptui.json("levels", write(text))
    assert found["weighting"] == "C" and "not dBA" in warned(found)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Level,Run 1,Run 2 | " + tally("{v},{n},3"), "could hold the counts"),
        ("Level,Readings | 70,5 | 71,2 | 70,3 | 72,1", "--as tally"),
        ("80\t30 | 75\t50 | 70\t40", "--as tally"),
        ("Lmax | 80 | 82", "not to be averaged: Lmax"),
        ("70 dBA | 80 dBC", "different weightings"),
        ("Level,Count | 70-71,3 | 72-73,2", "range of levels"),
        ("dBA | 70 | 80 truck, total chaos | 60", "row 3"),
        ("Level,% | " + " | ".join(f"{70 + n},{10 + n % 2 * 5}" for n in range(8)), "share"),
    ],
)
def test_a_sheet_that_could_mean_two_things_is_not_guessed(gaptui, text, message):
    assert message in gaptui.error("levels", write(text))


def test_the_answers_settle_it(gaptui):
    name = write("Level,Run 1,Run 2 | " + tally("{v},3,{n}"))
    assert gaptui.json("levels", name, "--column", "Run 2")["leq"] == TALLY
    assert gaptui.json("levels", write("60\t30 | 70\t30 | 80\t30"), "--as", "tally")["leq"] == LIST
    assert gaptui.json("levels", write("Lmax | 70 | 60 | 80"), "--column", "Lmax")["leq"] == LIST


@pytest.mark.parametrize(
    ("rows", "name"),
    [("70 | 75.7", "Leq"), ("71 | 70.333", "mean"), ("70 | 72.5", None), ("70 | 70", None)],
)
def test_an_unlabelled_result_under_a_list_is_warned_of(gaptui, rows, name):
    said = warned(gaptui.json("levels", write(f"Level | 60 | 80 | {rows}")))
    assert f"the {name} of the rest" in said if name else "of the rest" not in said
