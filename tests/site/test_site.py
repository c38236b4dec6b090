import pytest
from pytest import approx

from gaptui.errors import InputError
from gaptui.files.folders import shipped, user_folder
from gaptui.site import editing, presets, templates
from gaptui.site.carriageways import lanes_of
from gaptui.site.file import read_site, write_site
from gaptui.site.layout import find_gaps
from gaptui.site.model import Site
from gaptui.site.parts import Receiver
from gaptui.study.compare.reference_position import reference_position
from gaptui.study.design.sight_lines import sight_line

PROBLEM_7 = (shipped("presets") / "sites" / "problem-7.toml").read_text("utf-8")


def read(tmp_path, text, encoding="utf-8"):
    path = tmp_path / "site.toml"
    path.write_bytes(text.encode(encoding))
    return read_site(path)


@pytest.mark.parametrize("name", list(presets.listed("sites")))
def test_presets_round_trip_and_carry_their_credit(name, tmp_path):
    site = presets.load_site(name)
    write_site(tmp_path / "out.toml", site)
    assert read_site(tmp_path / "out.toml") == site and site.credit


def test_feet_are_metres_inside_and_feet_again_outside(tmp_path):
    site = presets.load_site("i-440")
    assert site.walls[1].y == approx(48.768)
    assert site.traffic["design"]["north"]["auto"].speed == approx(88.51392)
    write_site(tmp_path / "out.toml", site.changed(units="metric").changed(units="us"))
    assert "y = 160.0\n" in (tmp_path / "out.toml").read_text("utf-8")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_as_windows_saves_it(tmp_path, encoding):
    text = PROBLEM_7.replace("observer", "Müller")
    saved = text.replace("\n", "\r\n").replace('ground = "hard"', 'Ground = "HARD"')
    assert read(tmp_path, saved, encoding) == read(tmp_path, text)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("top =", "topp =", "walls 'wall': unknown key 'topp'. Did you mean 'top'"),
        ("heavy_truck", "heavy_truk", "Did you mean 'heavy_truck'"),
        ("top = 4.0", "top = -1", "top must be above bottom"),
        ("top = 4.0", "top = nan", "top: nan is not allowed"),
        ("top = 4.0", 'top = "4"', "valid number"),
        ("top = 4.0", "top = 4,0", "line 18"),
        ("top = 4.0", "top = 4\nx = [5, -5]", "first end must be less"),
        ("top = 4.0", "top = 4\nnrc = 1.2", "nrc"),
        ("y = 0.0", "y = 60.5", "stands in lane 'EB'"),
        ("y = 0.0", "y = 48.17", "stands in wall 'wall'"),
        ("hour.WB", "hour.WC", "no lane 'WC'"),
        ('"WB"', '"EB"', "two lanes are named 'EB'"),
        ("z = 1.5", 'z = 1.5\ntraffic = "our"', "Did you mean 'hour'"),
        ("per_hour = 317", "per_hour = -3", "greater than or equal to 0"),
        ("317, speed = 75", "317, speed = 0", "needs a speed"),
        ("format = 1", "format = 2", "Upgrade gaptui"),
    ],
)
def test_bad_files_name_the_cause(tmp_path, old, new, message):
    with pytest.raises(InputError, match=f"(?si)site.toml: .*{message}"):
        read(tmp_path, PROBLEM_7.replace(old, new))


def test_own_presets_are_listed_beside_the_shipped():
    folder = user_folder() / "presets" / "sites"
    folder.mkdir(parents=True)
    (folder / "mine.toml").write_text(PROBLEM_7, "utf-8")
    (folder / "broken.toml").write_text("=", "utf-8")
    assert presets.load_site("mine") == presets.load_site("problem-7")
    assert presets.site_titles()["broken"] == "(cannot be read)"


def test_traffic_follows_a_renamed_or_removed_lane():
    site = presets.load_site("problem-7")
    assert list(editing.put(site, "lanes", 0, site.lanes[0].changed(name="E")).traffic["hour"]) == [
        "E",
        "WB",
    ]
    assert list(editing.remove(site, "lanes", 0).traffic["hour"]) == ["WB"]


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("opens", ["left", "right"])
def test_templates(side, opens):
    site = templates.with_road(Site(), 6, 3.66, 15, 10 * side, 0)
    assert [lane.y * side for lane in site.lanes] == approx([10, 13.66, 17.32, 35.98, 39.64, 43.3])
    gap = find_gaps(site := templates.with_gap(site, 20, 5, opens, (4, 5), 0, 0))[0]
    assert (gap.length, gap.width, gap.opens, gap.near.top) == (20, 5, opens, 5)
    site = templates.with_grid(site, (0, -9 * side, 1.5), (5, -5 * side), (3, 2))
    assert (len(site.receivers), site.receivers[-1].x, site.receivers[-1].y) == (6, 10, -14 * side)
    assert [lane.name for lane in lanes_of(site, "Far side")] == ["4", "5", "6"]


def test_sides_are_split_at_the_median():
    assert [lane.name for lane in lanes_of(presets.load_site("dayton"), "Near side")] == [
        "1",
        "2",
        "3",
    ]


@pytest.mark.parametrize(
    ("place", "letter", "fault"),
    [
        ({"y": 52.0, "z": 1.5}, "A", None),
        ({"y": 50.0, "z": 1.5}, "A", "1.8 m in front"),
        ({"y": 54.0, "z": 1.5}, "A", "6 m from the near lane"),
        ({"y": 48.17, "z": 5.5}, "B", None),
        ({"y": 48.17, "z": 5.0}, "B", "1 m above the top"),
        # The line rises 4 m in 10, so 5 m behind the wall it is at 6; 1.5 m square to it is 7.62.
        ({"y": 43.17, "z": 7.62}, "C", None),
        ({"y": 43.17, "z": 7.5}, "C", "1.4 m above the line"),
        ({"x": 20.0, "y": 48.17, "z": 5.5}, "B", "baseline"),
    ],
)
def test_reference_positions_of_5_4_2(place, letter, fault):
    found = reference_position(presets.load_site("problem-7"), Receiver(name="ref", **place))
    assert found.letter == letter
    assert fault in found.text if fault else not found.faults


def test_the_reference_must_see_160_degrees():
    site = presets.load_site("problem-7")
    site = site.changed(lanes=[lane.changed(x=[-11.83, 11.83]) for lane in site.lanes])
    assert "sees 90°" in reference_position(site, Receiver(name="ref", y=48.17, z=5.5)).text


def test_line_of_sight():
    site = presets.load_site("problem-7")
    assert sight_line(site, site.receivers[0]).depth == approx(4 - 1.5 - 0.94 * 48.17 / 60)
