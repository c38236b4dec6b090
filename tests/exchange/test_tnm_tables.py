"""TNM's input tables, in and out."""

import re
from pathlib import Path

import openpyxl
import pytest
from pytest import approx

from gaptui.predict.models import predict
from gaptui.site.file import read_site, write_site
from gaptui.site.presets import load_site
from gaptui.study.recording import sites
from tests.builders import add_run, wall_site
from tests.exchange.office import MODEL, REAL, ROADWAYS, TRAFFIC, saved

FOOT = 0.3048


@pytest.fixture
def convert(gaptui):
    def run(*sources):
        warnings = gaptui.json("convert", *sources, "-o", "out.toml", "--force")["warnings"]
        return read_site(Path("out.toml")), " ".join(warnings)

    return run


def test_the_model_keeps_its_names_units_and_coordinates(convert):
    site, notes = convert(saved("model.csv", MODEL))
    assert (site.units, site.ground, site.shoulder) == ("us", "soft", 0)
    assert [(one.name, one.pavement, one.bridge) for one in site.lanes[:3]] == [
        ("NB", "average", False),
        ("NB, part 2", "pcc", True),
        ("SB", "average", False),
    ]
    trucks = site.traffic["Existing"]["NB, part 2"]["heavy_truck"]
    assert (trucks.per_hour, trucks.speed) == approx((40, 50 * 1.609344))
    assert site.traffic["Existing"]["Shoulder"] == {}
    cafe, other = site.receivers
    assert (cafe.name, cafe.dwellings, cafe.existing) == ("Café =1", 2, 61.5)
    assert (cafe.x, cafe.z, other.existing) == (approx(2200000 * FOOT), approx(12.92 * FOOT), None)
    (berm,) = site.walls
    assert (berm.kind, berm.slope, berm.points[1][3]) == ("berm", 3, approx(16.5 * FOOT))
    assert (site.controls[0].kind, site.controls[0].affected) == ("signal", 40)
    for lost in ("lawn", "no height were not carried over: Trial", "top width", "Terrain Lines"):
        assert lost in notes


def commas(text):
    return re.sub(r"(?<=\d)(?<!TNM 2)\.(?=\d)", ",", text)


@pytest.mark.parametrize(
    ("text", "separator", "encoding"),
    [
        (commas(MODEL).replace("|1200|", "|1.200|"), ";", "cp1252"),
        (MODEL.replace("\n", "\r\n"), "\t", "utf-16"),
        (re.sub(r"(?m)^\|", "", MODEL).replace("\n\n", "\n"), "\t", "utf-8-sig"),
        (re.sub(r"\b(\d)(\d{3})(\d{3})\.", r"\1,\2,\3.", MODEL), "\t", "utf-8"),
        (re.sub(r"(\d+,\d+)", r'"\1"', commas(MODEL)), ",", "utf-8"),
    ],
    ids=["decimal comma", "UTF-16", "no margins", "thousands", "quoted commas"],
)
def test_a_table_saved_another_way_gives_the_same_site(convert, text, separator, encoding):
    assert (
        convert(saved("a.txt", text, separator, encoding))[0] == convert(saved("b.csv", MODEL))[0]
    )


def test_tables_may_come_in_several_files_or_a_folder(convert, gaptui):
    Path("model").mkdir()
    files = saved("model/t.csv", TRAFFIC), saved("model/r.csv", ROADWAYS)
    assert convert(*files)[0] == convert("model")[0] and len(convert("model")[0].lanes) == 4
    saved("model/again.csv", ROADWAYS)
    assert "several Roadways tables" in gaptui.error("convert", "model", "-o", "twice.toml")


@pytest.mark.parametrize(
    ("old", "new", "says"),
    [
        ("1302000.0|10.0", "13O2000.0|10.0", "row 13: Y is '13O2000.0', which is not a number"),
        ("| p2|18|1200", "| p2|77|1200", "row 33: point 77 of 'NB' is in no roadway"),
        ("900|55", "900|0", "row 30: Traffic needs a speed"),
        (
            "|1.1|2|1|2199900.0|1302000.0|8.0|4.92|0.0|66|10|8",
            "|1.1" + "|#REF!" * 10,
            "row 49: X is '#REF!'",
        ),
        (" PCC", " Gravel", "row 13: 'Gravel' is unknown"),
        ("||ft||||ft|ft|ft||mph", "||ft|||ft|ft|ft||mph", "row 10: Z is not in the column"),
        ("||||ft|ft|ft|ft|dBA", "||||m|m|m|m|dBA", "its units are not those of"),
    ],
)
def test_a_bad_table_is_named_with_its_row_and_cause(gaptui, old, new, says):
    assert old in MODEL
    error = gaptui.error("convert", saved("bad.csv", MODEL.replace(old, new, 1)), "-o", "out.toml")
    assert "bad.csv" in error and says in error and not Path("out.toml").exists()


@pytest.mark.parametrize("name", ["dayton", "california-lined", "i-440", "problem-7", "frozen"])
def test_out_and_in_again_changes_no_level(gaptui, convert, name):
    source = Path(__file__).parents[1] / "frozen" / "site-1.toml" if name == "frozen" else name
    assert "has not been tried" in gaptui.text("convert", source, "-o", "tnm.xlsx")
    site, again = load_site(source), convert("tnm.xlsx")[0]
    found = [[one.leq for one in predict(s).receivers] for s in (site, again)]
    assert found[1] == approx(found[0], abs=0.001)
    assert [one.measured for one in again.receivers] == [one.measured for one in site.receivers]


def test_the_tables_alone_carry_the_levels_and_the_offices_changes_are_kept(gaptui, convert):
    site = wall_site("=1+1 <r>", ground="soft", shoulder=0.0)
    write_site(Path("elm.toml"), site)
    gaptui.text("convert", "elm.toml", "-o", "tnm.xlsx")
    book = openpyxl.load_workbook("tnm.xlsx")
    assert (book["Roadways"]["B5"].value, book["Roadways"]["H16"].value) == ("INPUT: ROADWAYS", 60)
    assert (book["Traffic"]["F15"].value, book["Receivers"]["H17"].value) == (317, 1.5)
    assert book["Roadways"]["C6"].data_type == "s"
    book["Barriers"]["Q16"] = book["Barriers"]["Q17"] = 3
    book.save("lower.xlsx")
    assert (convert("lower.xlsx")[0].walls[0].top, convert("lower.xlsx")[0].name) == (3, site.name)
    book["Receivers"]["G17"], book["Barriers"]["B16"] = -1, "renamed"
    book.save("edited.xlsx")
    edited, notes = convert("edited.xlsx")
    assert [one.ground_z for one in edited.receivers] == [None, -1] and "no longer have" in notes
    book = openpyxl.load_workbook("tnm.xlsx")
    del book["gaptui"]
    book.save("bare.xlsx")
    found = [
        [one.leq for one in predict(s, "tnm").receivers] for s in (site, convert("bare.xlsx")[0])
    ]
    assert found[1] == approx(found[0], abs=0.3)


def test_each_runs_traffic_is_written_for_the_office(job, gaptui):
    sites.save_site(job, wall_site())
    add_run(job, "before", {"house": 65}, traffic=2)
    add_run(job, "before", {"house": 65}, traffic=None)
    assert "Run 2 has no traffic table" in gaptui.text("convert", job.path, "-o", "tnm.xlsx")
    sheet = openpyxl.load_workbook("tnm.xlsx")["Count of run 1"]
    assert [sheet[cell].value for cell in ("B15", "F15", "G15", "J17")] == ["EB", 634, 75, 50]


@pytest.mark.skipif(not REAL.is_dir(), reason="the real tables are not part of the project")
def test_a_real_model(convert):
    site, _ = convert(REAL / "inputs.xlsx")
    assert (len(site.receivers), site.receivers[0].name, len(site.houses)) == (23, "R50", 6)
    assert site.lanes[0].points[0] == approx((3618877.8 * FOOT, 549742.1 * FOOT, -3 * FOOT))
    assert next(iter(site.traffic.values()))["I-10 EB On Ramp 1"]["auto"].per_hour == 736
