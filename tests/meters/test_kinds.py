"""What kind of table a file is. 60, 70 and 80 dB in equal parts give 75.68."""

import csv
import math
import random
import zipfile
from datetime import datetime, timedelta
from pathlib import Path

import pytest
from pytest import approx

from tests.meters.test_logs import workbook, write

CASES = Path(__file__).parents[1] / "cases" / "files"
with (CASES / "EXPECTED.tsv").open(encoding="utf-8") as listing:
    EXPECTED = list(csv.DictReader(listing, delimiter="\t"))
TEXTS = [one for one in EXPECTED if one["file"].endswith((".csv", ".txt"))]


def lines(text):
    return write(text.replace(" | ", "\n") + "\n")


def check(gaptui, path, expected):
    code, out, err = gaptui.run("levels", path)
    assert not expected["never_says"] or expected["never_says"] not in (out + err).lower()
    leq = expected["leq"].split()[0]
    if leq == "refuse" or expected["file"] == "list-word-before-value.csv":
        assert code == 2
        return
    found = gaptui.json("levels", path)
    assert found["leq"] == approx(float(leq), abs=0.01)
    assert not expected["duration_s"] or found["duration_s"] == approx(int(expected["duration_s"]))
    assert not expected["weighting"] or found["weighting"] == expected["weighting"]


@pytest.mark.parametrize("expected", EXPECTED, ids=lambda one: one["file"])
def test_each_case(gaptui, expected):
    check(gaptui, CASES / expected["file"], expected)


@pytest.mark.parametrize("expected", TEXTS, ids=lambda one: one["file"])
@pytest.mark.parametrize("saved", ["utf-16", "semicolons", "tabs", "upper", "lower", "titled"])
def test_each_case_however_it_was_saved(gaptui, expected, saved):
    text = (CASES / expected["file"]).read_text("utf-8")
    separator = next((one for one in "\t;," if one in text), ",")
    rows = list(csv.reader(text.splitlines(), delimiter=separator))
    if saved == "semicolons":
        rows = [[c if ":" in c else c.replace(".", ",") for c in row] for row in rows]
    if saved == "titled":
        rows = [["Elm Street, morning"], [], *rows[:5], [""] * len(rows[1]), *rows[5:], [], []]
    with Path("saved.csv").open("w", encoding="utf-16" if saved == "utf-16" else "utf-8") as file:
        change = {"upper": str.upper, "lower": str.lower}.get(saved, str)
        mark = {"semicolons": ";", "tabs": "\t"}.get(saved, separator)
        csv.writer(file, delimiter=mark).writerows([map(change, row) for row in rows])
    check(gaptui, "saved.csv", expected)


@pytest.mark.parametrize(
    "text",
    [
        "Start,2025-06-17 09:00:00 | Duration,00:15:00 | LAeq,70.1 | LA10,73.1 | LCpeak,101",
        "LAeq: 70.1 dB | LAF10: 73.1 dB | LAFmax: 84 dB | Run time: 15 min",
        "Duration,LAeq,LA10,LA90,63,125,250,500 | 00:15:00,70.1,73.1,60,70,66,64,60",
        "Site,LAeq,L10,L90,Duration (min) | Elm,70.1,73.1,60,15",
        "Date,Time,Duration,LAeq,LAF10 | 2025-06-17,09:00:00,00:15:00,70.1,73.1",
        "Name,Value | Start,09:00:00 | End,09:15:00 | Leq (dBA),70.1 | L10,73.1 | Temp,72",
        "Value,Type | 00:15:00,Duration | 70.1,LAeq | 73.1,LA10 | 101,LCpeak | 98,LAE",
        ",A,C,Z | Leq,70.1,77,80 | L10,73.1,80,83 | Duration,00:15:00",
    ],
)
def test_a_summary_gives_its_own_figures(gaptui, text):
    found = gaptui.json("levels", lines(text))
    figures = [found[key] for key in ("kind", "leq", "l10", "duration_s", "weighting", "warnings")]
    assert figures == ["summary", 70.1, 73.1, 900, "A", []]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Hz,Level | 125,60 | 250,60 | 500,60 | 1000,60", "spectrum of 4 bands"),
        ("Hz,dBA | 125,60 | 250,60 | 500,60 | 1000,60", "add up to 66.0 dBA"),
        ("63,125,250,500,1000 | 70,66,64,60,58", "spectrum"),
        ("Band,63 Hz,125 Hz,250 Hz,500 Hz | LZeq,70,66,64,60", "spectrum"),
        ("Time,63,125,250,500 | 10:00,70,66,64,60 | 10:01,70,66,64,60", "frequency bands"),
        (
            "Time,Band,Level | 10:00,63Hz,70 | 10:00,125Hz,66 | 10:00,250Hz,64 | 10:00,500Hz,60",
            "spectrum",
        ),
        ("LAFmax,84 | LCpeak,101 | LAF90,60", "no Leq"),
        ("LAeq,70 | LAFmax,84 | LAeq,61 | LAFmax,75", "several measurements"),
        ("When,Leq | ca 9:00,60 | ca 9:15,70 | ca 9:20,80", "--as readings"),
        ("Time,Leq | 9:00,60 | 9:00,50 | 9:15,61 | 9:15,51 | 9:30,62 | 9:30,52", "--monitor all"),
        ("Time,Parameter,Value | 10:00,LAFmax,85 | 10:01,LAFmax,88", "only LAFmax"),
        ("Time,Site 1 LAeq,Site 2 Leq | 10:00,70,60 | 10:01,71,61", "several columns"),
        ("-43.8 | -38.5 | -46.2", "not calibrated"),
    ],
)
def test_what_is_not_averaged(gaptui, text, message):
    assert message in gaptui.error("levels", lines(text))


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        ("Elapsed (min:sec),LAeq | 0:00,60 | 0:10,70 | 0:20,80", 30),
        ("Start,Duration (mm:ss),LAeq | 9:00,15:00,60 | 9:30,15:00,70 | 10:00,15:00,80", 2700),
        ("Start,Meas. Time (min),LAeq | 9:00,5,60 | 9:30,5,70 | 10:00,5,80", 900),
        ("Time on,Time off,LAeq | 9:00,9:05,60 | 9:30,9:35,70 | 10:00,10:05,80", 900),
        ("Start,Duration,LAeq | 9:00,PT5M,60 | 9:30,PT5M,70 | 10:00,PT5M,80", 900),
        ("Date,Time,LAeq | 14/05/2024,0700,60 | 14/05/2024,0800,70 | 14/05/2024,0900,80", 10800),
        ("Time,LAeq | 10.30,60 | 10.45,70 | 11.00,80", 2700),
        ("Heure,LAeq | 9h45,60 | 10h00,70 | 10h15,80", 2700),
        ("Date,Time,LAeq | 20240514,95950,60 | 20240514,100000,70 | 20240514,100010,80", 30),
        (
            "Year,Month,Day,Hour,Minute,LAeq | 2024,5,14,9,59,60 | 2024,5,14,10,0,70"
            " | 2024,5,14,10,1,80",
            180,
        ),
        ("Start,End,LAeq | 9:00,9:15,60 | 9:15,9:30,70 | 9:30,9:45,80 | 9:00,9:45,75.7", 2700),
        ("Time,What,Value | 9:00,LAeq,60 | 9:00,LAmax,90 | 9:01,LAeq,70 | 9:02,LAeq,80", 180),
    ],
)
def test_times_that_only_their_heading_explains(gaptui, text, seconds):
    found = gaptui.json("levels", lines(text))
    assert (found["leq"], found["duration_s"]) == (approx(75.68, abs=0.01), seconds)


@pytest.mark.parametrize(
    ("text", "leq"),
    [
        ("Site,63,125,250,500,1k,dBA | A,70,68,65,64,66,67.6", 67.6),
        ("63,125,250,500,1000,Total dBA | 70,68,65,64,66,67.6", 67.6),
        ("Run,dBA,125,250,500,1k | a,70,65,64,66,61 | b,60,55,54,56,51 | c,80,75,74,76,71", 75.68),
    ],
)
def test_a_level_beside_bands_that_are_headed_by_bare_numbers(gaptui, text, leq):
    found = gaptui.json("levels", lines(text))
    assert (found["leq"], found["weighting"]) == (approx(leq, abs=0.01), "A")
    assert any("not used" in one and "125, 250" in one for one in found["warnings"])


def test_the_a_weighted_sum_of_a_spectrum(gaptui):
    # 70.75 with the nominal weights of IEC 61672-1, which are rounded to 0.1 dB.
    message = gaptui.error("levels", CASES / "spectrum-down-the-page.csv")
    assert float(message.split("add up to ")[1].split()[0]) == approx(70.75, abs=0.06)


@pytest.mark.parametrize(
    "text",
    [
        "Kit,Time,LAeq | K,9:00,60 | Y,9:00,50 | K,9:01,70 | Y,9:01,50 | K,9:02,80 | Y,9:02,50",
        "Kit,Time,LAeq | K,9:00,60 | K,9:01,70 | K,9:02,80 | Y,9:00,50 | Y,9:01,50 | Y,9:02,50",
        "Kit,Time,LAeq | K,9:00,60 | Y,9:05,50 | K,9:10,70 | Y,9:15,50 | K,9:20,80 | Y,9:25,50",
        "Site,Time,LAeq | K,9:00,60 | ,9:01,70 | ,9:02,80 | Y,9:00,50 | ,9:01,50 | ,9:02,50",
        "Mic,dBA | K,60 | K,70 | K,80 | Y,50 | Y,50",
        "Time,K LAeq,Y LAeq | 9:00,60,50 | 9:01,70,50 | 9:02,80,50",
        ",K,Y | LAeq,75.68,50 | LAFmax,84,60",
    ],
)
def test_several_monitors_are_offered_by_name(gaptui, text):
    name = lines(text)
    message = gaptui.error("levels", name)
    assert "K" in message and "Y" in message and "Choose with" in message
    assert gaptui.json("levels", name, "--monitor", "k")["leq"] == approx(75.68, abs=0.01)
    assert gaptui.json("levels", name, "--monitor", "Y")["leq"] == approx(50)
    assert gaptui.error("levels", name, "--monitor", "Z")


@pytest.mark.parametrize(
    ("stated", "warning"),
    [
        ("LAeq,75.7 | Duration,00:03:00", None),
        ("LAeq: 72.0 dB", "states an Leq of 72.0, but its rows give 75.7"),
        ("Duration,00:15:00", "states a duration of 15:00, but its rows cover 3:00"),
    ],
)
def test_a_log_is_held_against_the_figures_that_it_states(gaptui, stated, warning):
    found = gaptui.json("levels", lines(f"{stated} |  | Time,LAeq | 9:00,60 | 9:01,70 | 9:02,80"))
    others = [text for text in found["warnings"] if "estimates" not in text]
    assert [warning in text for text in others] == [True] * bool(warning)


def test_the_meters_own_leq_settles_whether_a_column_runs(gaptui):
    levels = [round(60 + 6 / n, 1) for n in range(1, 31)]
    rows = [["Time", "LAeq"], *([f"9:{n:02}", level] for n, level in enumerate(levels))]
    assert "running" in gaptui.error("levels", workbook(Log=rows))
    own = [["LAeq", round(leq_of(levels), 1)], ["LAFmax", 70]]
    found = gaptui.json("levels", workbook(Result=own, Log=rows))
    assert "running" not in " ".join(found["warnings"]) and "agrees" in found["read"]["check"]


def test_a_lone_running_leq_is_known_after_a_reset(gaptui):
    pick = random.Random(1)
    levels = [pick.uniform(58, 76) for _ in range(120)]
    running = [leq_of(levels[n - n % 60 : n + 1]) for n in range(120)]
    text = "Time (s),LAeq | " + " | ".join(f"{n},{v:.1f}" for n, v in enumerate(running))
    assert "running" in gaptui.error("levels", lines(text))


def test_an_archive_of_several_files_names_them(gaptui):
    with zipfile.ZipFile("day.zip", "w") as archive:
        archive.writestr("north.csv", "60\n")
        archive.writestr("south.csv", "70\n")
    assert "holds north.csv, south.csv" in gaptui.error("levels", "day.zip")


def leq_of(levels):
    return 10 * math.log10(sum(10 ** (level / 10) for level in levels) / len(levels))


def serial(moment):
    return (moment - datetime.fromisoformat("1899-12-30")) / timedelta(days=1)


STAMPS = [
    (["Time"], lambda t: [f"{t:%Y-%m-%d %H:%M:%S.%f}"[:-3]], 0.01),
    (["Date", "Time"], lambda t: [f"{t:%d/%m/%Y}", f"{t:%H:%M:%S}"], 1),
    (["Date"], lambda t: [f"({t:%Y/%m/%d %H:%M:%S}.00)"], 1),
    (["Zeit"], lambda t: [f"{t.day}. März {t:%Y %H:%M:%S}"], 1),
    (["Date"], lambda t: [f"{t.day} févr. {t:%Y %H:%M:%S}"], 1),
    (["Fecha"], lambda t: [f"{t.day} de marzo de {t:%Y %H:%M:%S}"], 1),
    (["Stamp"], lambda t: [f"{t:%Y%m%d_%H%M%S}"], 1),
    (["Datum"], lambda t: [serial(t)], 0.1),
    (["Date", "Time"], lambda t: [int(serial(t)), serial(t) % 1], 1),
    (["Date/Time"], lambda t: [f"{t:%m/%d/%Y %I:%M:%S %p}"], 1),
]
BESIDE = [
    ("LAFmax", lambda v, so_far: v + 4.5),
    ("LAeqI", lambda v, so_far: v + 2.5),
    ("LCeq", lambda v, so_far: v + 7),
    ("LAeq(t)", lambda v, so_far: round(leq_of(so_far), 1)),
    ("125", lambda v, so_far: v - 3),
    ("1000 Hz", lambda v, so_far: v - 5),
    ("Battery", lambda v, so_far: 80),
]


def laid_out(pick, levels):
    """The rows of one layout, and the time that they cover."""
    heading, stamp, finest = pick.choice(STAMPS)
    step = pick.choice([one for one in (0.01, 0.1, 1, 10, 60, 900, 3600) if one >= finest])
    beside = pick.sample(BESIDE, pick.randint(0, 3))
    beside.insert(pick.randint(0, len(beside)), ("LAeq", lambda v, so_far: v))
    start = datetime.fromisoformat("2025-03-17 23:50:00")
    rows = [
        stamp(start + timedelta(seconds=n * step))
        + [round(f(v, levels[: n + 1]), 1) for _, f in beside]
        for n, v in enumerate(levels)
    ]
    heading = heading + [name for name, _ in beside]
    if pick.random() < 0.2:
        rows.reverse()
    if pick.random() < 0.2:
        others = [
            [*row[: -len(beside)], *(v - 9 for v in row[-len(beside) :]), "B"] for row in rows
        ]
        rows = [
            one for row, other in zip(rows, others, strict=True) for one in ([*row, "A"], other)
        ]
        heading = [*heading, pick.choice(["Sensor", "Unit no", "Quelle"])]
    if pick.random() < 0.15:
        return [["Level dBA"], *([v] for v in levels)], None
    titles = pick.choice([[], [["Elm Street"], []], [["Operator", "JB"], ["LAFmax", 88.0], []]])
    return [*titles, heading, *rows], step * len(levels)


def test_one_series_in_many_layouts_gives_its_leq_or_a_refusal(gaptui):
    pick, refused = random.Random(16), []
    levels = [round(pick.uniform(55, 80), 1) for _ in range(24)]
    for _ in range(200):
        rows, duration = laid_out(pick, levels)
        mark, decimal = pick.choice([(",", "."), (";", ","), (";", "."), ("\t", ","), ("\t", ".")])
        cells = [
            [
                f"{c:.10f}".rstrip("0").rstrip(".").replace(".", decimal)
                if isinstance(c, float)
                else str(c)
                for c in row
            ]
            for row in rows
        ]
        text = "\r\n".join(map(mark.join, cells))
        text = pick.choice([str, str, str.upper, str.lower])(text)
        name = write(text, pick.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
        if gaptui.run("levels", name)[0]:
            refused += [] if rows[-1][-1] == "B" else [text]
            continue
        found = gaptui.json("levels", name)
        assert found["leq"] == approx(leq_of(levels), abs=0.01), text
        assert found["duration_s"] == approx(duration), text
    assert not refused


@pytest.mark.parametrize(("other", "leq"), [("dBA", 60), ("Value", 70)])
def test_a_column_of_dba_comes_before_a_c_weighted_leq(gaptui, other, leq):
    rows = "".join(f"10:0{minute},60,70\n" for minute in range(4))
    Path("log.csv").write_text(f"Time,{other},LCeq\n{rows}", "utf-8")
    assert gaptui.json("levels", "log.csv")["leq"] == leq
