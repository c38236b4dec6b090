"""Small files in each make's layout. 60, 70 and 80 dB in equal parts give 75.68."""

import csv
import io
import zipfile
from datetime import datetime, time, timedelta
from pathlib import Path

import openpyxl
import pytest
from pytest import approx

from gaptui.files import tables, workbooks
from gaptui.meters.reader import read_levels
from gaptui.meters.series import to_moment

LEVELS = (60.0, 70.0, 80.0)
LEQ = 75.68
START = datetime.fromisoformat("2026-05-14 23:59:58")
REAL = Path(__file__).parents[3] / "shared" / "meters"


def rows(form, step=1, levels=LEVELS):
    times = (START + timedelta(seconds=step * n) for n in range(len(levels)))
    return "".join(
        form.format(n=n, t=t, v=v, c=f"{v:.1f}".replace(".", ","), up=v + 5) + "\n"
        for n, (t, v) in enumerate(zip(times, levels, strict=True), 1)
    )


def write(text, encoding="utf-8", name="log.csv"):
    Path(name).write_bytes(text.encode(encoding))
    return name


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, lines in sheets.items():
        sheet = book.create_sheet(name)
        for line in lines:
            sheet.append(line)
    book.save("log.xlsx")
    return "log.xlsx"


def timed(levels=LEVELS):
    return [(START + timedelta(seconds=n), level) for n, level in enumerate(levels)]


LAYOUTS = {
    "821": " Record Type , Date/Time ,LAeq,LApk,LZeq,Overload\n"
    + "Start"
    + rows(",{t:%Y-%m-%d  %H:%M:%S},{v},99,88,")
    + "Stop,2026-05-15  00:00:01,,,,\n",
    "LxT": "Record #;Record Type;Date;Time;LAeq;LCpeak;1/1 LZeq 8,0;16,0;Ovrld.;OBA Ovrld.\n"
    + "0;Run;2026.05.14;23:59:58;00;00;00;00;No;No\n"
    + rows("{n};;{t:%Y.%m.%d;%H:%M:%S};{v:.0f};99;40;41;No;Yes"),
    "XL2": "XL2 Broadband Logging:\t\tlog.txt\n\n# Time\n\tStart:\t2026-05-14, 23:59:57\n\n"
    + '# Broadband LOG Results\n\tDate \tTime \tTimer \tLAeq_dt\tLAeq \tLAeq5"\n'
    + "\t[YYYY-MM-DD]\t[hh:mm:ss]\t[hh:mm:ss]\t[dB]\t[dB]\t[dB]\n"
    + rows("\t{t:%Y-%m-%d\t%H:%M:%S}\t00:00:0{n}\t{v} \t66.0\t-.-")
    + "\n# Broadband LOG Results over whole log period\n"
    + "\t2026-05-15\t00:00:00\t00:00:00\t75.7\t75.7\t-.-\n",
    "Svantek": 'L1\n\n,"P1 (C, Lin)","P2 (A, Lin)","P2 (A, Lin)"\n'
    + ",LCeq (TH) [dB],LAeq Histogram (SR) [dB],LAeq (TH) [dB]\nDate & time,,L10,\n"
    + rows("{t:%d/%m/%Y %H:%M:%S},90,{up},{v}"),
    "2250": "Project Name\tStart Time\tElapsed Time\tLAF10,0\tLAeq\tTime\t\n"
    + rows("P 1\t{t:%d/%m/%Y %H:%M:%S}\t00:00:01\t90,0\t{c}\t0\t"),
    "Sentry": "name\n\nTime (Date hh:mm:ss.ms)\t L-Max dB -A \t LEQ dB -A \t\n"
    + rows("{t:%Y/%m/%d %H:%M:%S}.000\t{up}\t{v}\t"),
    "Rion table": "CSV\nAddress,Start Time,Measurement Time,Leq(Main),Lmax,LN2,Over\n"
    + rows("{n},{t:%Y/%m/%d %H:%M:%S},00d 00:00:01.0,  {v},  {up},  -.-,----"),
    "Rion blocks": "CSV\n"
    + rows(
        "Address,{n}\nStart Time,{t:%Y/%m/%d %H:%M:%S}\nMeasurement Time,00d 00:00:01.0\n"
        ",Sub,Main,16 Hz\nLeq,90.0,{v},40.0\nLE,99,99,99\nLmax,95,{up},50"
    ),
    "REED": "Place\tDate\tTime\tValue\tUnit\n" + rows("{n}\t{t:%m/%d/%y\t%H:%M:%S}\t{v}\tdB  "),
    "12-hour": "When,Level (dBA)\n" + rows('"{t:%b %d, %Y %I:%M:%S %p}",{v}'),
    "no dates": "TIME;LAEQ\n" + rows("{t:%H:%M:%S};{c}"),
    "no heading": rows("{t:%Y-%m-%dT%H:%M:%S}Z,{v}"),
    "seconds": "t (s),SPL\n" + rows("{n},{v}"),
    "spaces": "date time LAeq\n" + rows("{t:%d.%m.%Y   %H:%M:%S}  {c}"),
    "German": "Datum;Uhrzeit;Pegel\n" + rows("{t:%d.%m.%Y;%H:%M:%S};{c}"),
    "newest first": "Time,LAeq\n" + "".join(reversed(rows("{t},{v}").splitlines(True))),
    "markers": "Site 4\n\nTime,LAeq\n\n"
    + rows("{t},{v}", levels=(60, -99.9, 70, 999.9, 80))
    + "Total,75.7\n",
    "running": "Time,Leq,SPL\n2026-05-14 10:00:00,60,60\n2026-05-14 10:00:01,67.4,70\n"
    + "2026-05-14 10:00:02,75.7,80\n",
    "clock back": "Time,LAeq\n2026-11-01 01:58,60\n2026-11-01 01:59,70\n2026-11-01 01:00,80\n",
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    ("encoding", "end"), [("utf-8-sig", "\r\n"), ("utf-16", "\n"), ("cp1252", "\r")]
)
def test_each_layout(gaptui, layout, encoding, end):
    found = gaptui.json("levels", write(LAYOUTS[layout].replace("\n", end), encoding))
    assert (found["samples"], found["leq"]) == (3, approx(LEQ, abs=0.01))


@pytest.mark.parametrize("layout", ["no dates", "12-hour", "newest first", "2250"])
def test_time_runs_on_across_midnight(layout):
    series = read_levels(Path(write(LAYOUTS[layout]))).series
    assert list(series.start - series.start[0]) == [0, 1, 2] and list(series.level) == list(LEVELS)
    assert to_moment(series.start[0]).time() == START.time()


def test_stamps_that_mark_the_end_are_moved_to_the_start():
    series = read_levels(Path(write(LAYOUTS["XL2"]))).series
    assert to_moment(series.start[0]) == START - timedelta(seconds=1)


@pytest.mark.parametrize(
    "text",
    [
        "Start,Stop,LAeq\n10:00:00,10:09:00,60\n10:09:00,10:10:00,70\n",
        "Duration (min),Leq\n9,60\n1,70\n",
        "End time,LAeq\n10:03,60\n10:06,60\n10:09,60\n10:10,70\n",
        "Time,LAeq\n10:03,60\n10:06,60\n10:09,60\n10:10,70\n",
        "Start,Duration,LAeq\n10:00,00:09:00,60\n14:00,00:01:00,70\n",
    ],
)
def test_rows_are_weighted_by_duration(gaptui, text):
    assert gaptui.json("levels", write(text))["leq"] == approx(62.79, abs=0.01)


def test_a_gap_adds_no_weight(gaptui):
    found = gaptui.json("levels", write("Time,LAeq\n10:00,70\n10:01,80\n14:00,60\n14:01,75.68\n"))
    assert (found["leq"], found["duration_s"]) == (approx(LEQ, abs=0.01), 240)
    assert "1 gap" in " ".join(found["warnings"])


@pytest.mark.parametrize(
    ("note", "more"), [('"a, é"', ""), ("", ",0" * 200), ("x" * 60, ",0" * 200)]
)
def test_blocks_join_without_a_seam(gaptui, monkeypatch, note, more):
    monkeypatch.setattr(tables, "_BLOCK_BYTES", 2999)
    text = f"Time,Note,LAeq{more.replace('0', 'x')}\r\n" + rows(
        f"{{t}},{note},{{v}}{more}\r", levels=LEVELS * 200
    )
    for encoding in ("utf-8", "utf-16"):
        found = gaptui.json("levels", write(text, encoding))
        assert (found["samples"], found["leq"]) == (600, approx(LEQ, abs=0.01))


def test_other_weightings_are_named(gaptui):
    found = gaptui.json("levels", write("Time,LZSeq\n" + rows("{t},{v}")))
    assert found["weighting"] == "Z" and "not dBA" in found["warnings"][0]
    assert gaptui.json("levels", write(LAYOUTS["REED"]))["weighting"] is None
    assert gaptui.json("levels", write(LAYOUTS["REED"].replace("dB ", "dBC")))["weighting"] == "C"


def test_flagged_rows_are_kept_until_asked(gaptui):
    name = write("Time,LAeq,Overload,Exclude\n10:00,60,No,0\n10:01,70,No,1\n10:02,80,Yes,0\n")
    assert gaptui.json("levels", name)["leq"] == approx(LEQ, abs=0.01)
    assert gaptui.json("levels", name, "--leave-out-flagged")["leq"] == 60


def test_l10_is_an_estimate_and_percentiles_are_not_averaged(gaptui):
    found = gaptui.json("levels", write(LAYOUTS["2250"]))
    assert (found["l10"], found["l10_estimated"], found["meter_l10"]) == (80, True, None)
    assert "percentiles" in gaptui.error("levels", "log.csv", "--column", "LAF10,0")


def test_two_meters_in_one_table_need_a_choice(gaptui):
    name = write("Time,North LAeq,South LAeq\n" + rows("{t},{v},{up}"))
    assert "--column" in gaptui.error("levels", name)
    assert gaptui.json("levels", name, "--column", "south")["leq"] == approx(LEQ + 5, abs=0.01)
    assert gaptui.json("levels", name, "--column", "2")["leq"] == approx(LEQ, abs=0.01)


def test_a_date_order_that_cannot_change_the_level_is_only_a_warning(gaptui):
    name = write("Time,LAeq\n01/02/2026 10:00,60\n01/02/2026 10:01,70\n")
    assert "--day-first" in " ".join(gaptui.json("levels", name)["warnings"])
    assert gaptui.json("levels", name, "--day-first")["read"]["period"].startswith("2026-02-01")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Time,LZeq 63Hz,LZeq 125Hz\n" + rows("{t},{v},{v}"), "frequency bands"),
        ("Time,LAFmax,LAF10\n" + rows("{t},{v},{v}"), "no Leq or sound level"),
        ("Record Type,Time,LAeq\nCalibration,2026-05-14 10:00:00,\n", "no samples"),
        ("Time,LAeq\n" + rows("{t},{c}"), "decimal commas"),
        ("Time,LAeq\n2026-02-30 10:00,60\n", "row 2 has a date that does not exist"),
        ("Time,LAeq,LCeq\n10:00,60,70\nTime,LCeq,LAeq\n10:01,70,60\n", "other columns"),
        ("821 Summary\nModel,821\nUser,\nNote,\nRun Time,00:00:46\nL?pk,89.6 dB\n", "Time History"),
        ("\x01\x02\x03\x04" * 50, "neither text nor a workbook"),
        ("PK\x03\x04 cut short", "damaged"),
    ],
)
def test_other_files_say_what_they_are(gaptui, text, message):
    assert message in gaptui.error("levels", write(text))


def test_a_workbook_with_a_summary_and_two_histories(gaptui):
    name = workbook(
        Summary=[
            ["Summary"],
            ["Model", "831"],
            ["User"],
            ["Note"],
            ["LAeq", 75.7],
            ["LA 10.00", 79.5],
        ],
        Periods=[["Record #", "Date", "Run Time", "LAeq"], [1, START, time(0, 0, 3), 75.7]],
        History=[["Record #", "Date", "Time", "LAeq"], *([1, t, t, v] for t, v in timed())],
    )
    found = gaptui.json("levels", name)
    assert (found["samples"], found["leq"], found["meter_l10"]) == (3, approx(LEQ, abs=0.01), 79.5)


def test_a_workbook_with_dates_and_times_apart(gaptui):
    lines = [[t.date(), t.time(), level] for t, level in timed()]
    assert gaptui.json("levels", workbook(Log=[["Date", "Time", "dBA"], *lines]))["duration_s"] == 3


def test_sheets_of_different_measurements(gaptui):
    heading = ["Time", "LAeq"]
    name = workbook(A=[heading, *timed()], B=[heading, *timed([50, 50])])
    assert "--sheet" in gaptui.error("levels", name)
    assert gaptui.json("levels", name, "--sheet", "B")["leq"] == 50
    title = ["run", "Profile"]
    found = gaptui.json(
        "levels", workbook(A=[title, heading, *timed()], B=[title, heading, *timed([50])])
    )
    assert found["leq"] == approx(LEQ, abs=0.01) and "--sheet" in " ".join(found["warnings"])


def test_size_limits(gaptui, monkeypatch):
    monkeypatch.setattr(tables, "MAX_BYTES", 10_000)
    monkeypatch.setattr(workbooks, "MAX_UNPACKED_BYTES", 100_000)
    assert "size limit" in gaptui.error("levels", write("67\n" * 5000))
    with zipfile.ZipFile("big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", " " * 200_000)
    assert "unpacks to over" in gaptui.error("levels", "big.xlsx")


def real_files():
    listing = (REAL / "EXPECTED.tsv").read_text("utf-8") if REAL.is_dir() else ""
    return list(csv.DictReader(io.StringIO(listing), delimiter="\t", quoting=csv.QUOTE_NONE))


@pytest.mark.parametrize("expected", real_files(), ids=lambda row: row["file"])
def test_real_exports_where_they_are_at_hand(gaptui, expected):
    path = REAL / expected["file"]
    if "summary only" in expected["notes"]:
        assert gaptui.json("levels", path)["leq"] == float(expected["meter_leq"])
        return
    if expected["rows"] == "0":
        assert "se the" in gaptui.error("levels", path)
        return
    first = next(row for row in real_files() if row["file"] == expected["file"])
    found = gaptui.json(
        "levels", path, *([] if first == expected else ["--sheet", expected["sheet"]])
    )
    leq = float(expected["leq_duration_weighted"] or expected["leq_energy_mean"])
    assert (found["samples"], found["leq"]) == (int(expected["rows"]), approx(leq, abs=0.1))
    assert found["weighting"] == {"A": "A", "Z": "Z"}.get(expected["weighting"][0])
