"""FHWA-DP-45-1R, sections 4.4 and 5.6.1."""

from pathlib import Path

import pytest

from gaptui.job.entries import Reading, Setup, Value
from gaptui.study.compare.comparison import compare
from gaptui.study.recording import setups, sites
from gaptui.study.results.runs import run_result
from tests.builders import add_run, flows, good_sheet, road, wall_site
from tests.driving import launched, pilot_test

ASKED = dict.fromkeys(("open", "snow", "pavement", "quiet", "cruising"), True)
ALIKE = dict.fromkeys(("ground", "terrain", "road", "traffic"), True)


def survey(job, site, name="r", **answers):
    sites.save_site(job, site)
    sheet = good_sheet(["1"], response="fast", site_answers=answers)
    passing = Reading(microphone="1", value=Value(level=70, vehicle="auto", speed_kmh=90))
    return run_result(
        job, job.start_run(Setup(method="passby", microphones={"1": name}), sheet, passing)
    )


def findings(result):
    return {one.key: one.met for one in result.requirements}


def test_the_geometry_settles_distance_height_and_view_and_the_rest_is_asked(job):
    result = survey(job, road(15.24, flows(100)))
    assert findings(result) == dict.fromkeys(ASKED) | {
        "distance": True,
        "height": True,
        "view": True,
    }
    assert "not answered: open space, free of snow" in str(result.verdict.findings)
    assert all(findings(survey(job, road(15, flows(100)), **ASKED)).values())
    assert set(findings(survey(job, road(15, flows(100)), "elsewhere")).values()) == {None}


@pytest.mark.parametrize(
    ("key", "across", "changes", "fact"),
    [
        ("distance", 20, {}, "20 m from lane 1"),
        ("height", 15, {"z": 2.0}, "2 m high"),
        ("view", 15, {"lane": {"x": [-15, 500]}}, "sees 134°"),  # 45° and 88.3°
        ("view", 15, {"woods": [{"name": "w", "y": [5, 10], "x": [10, 9000]}]}, "sees 135°"),
        ("open", 15, {"walls": [{"name": "far", "y": 44, "top": 3}]}, "'far' is 29 m"),
        ("open", 15, {"houses": [{"name": "h", "y": -20, "coverage": 50}]}, "'h' is 20 m"),
        ("pavement", 15, {"lane": {"grade": -2}}, "grade is 2 %"),
        ("snow", 15, {"ground_type": "powder_snow"}, "snow"),
        ("quiet", 15, {"receiver": {"background": 60.1}}, "background of 60.1"),
        ("cruising", 15, {"lane": {"stop_and_go": True}}, "stop and go"),
    ],
)
def test_a_fault_in_the_geometry_outweighs_an_answer(job, key, across, changes, fact):
    result = survey(job, road(across, flows(100), **changes), **ASKED, distance=True)
    assert [name for name, met in findings(result).items() if not met] == [key]
    assert any(one.weight == "repeat" and fact in one.text for one in result.verdict.findings)


def open_place(job, x, y):
    site = wall_site()
    walls = [site.walls[0].changed(x=(-300, 300))]
    receivers = [*site.receivers, {"name": "field", "x": x, "y": y, "z": 1.5}]
    sites.save_site(job, site.changed(walls=walls, receivers=receivers))
    sheet = {"stood_at": {"house": "field"}, "site_answers": ALIKE}
    add_run(job, "after", {"house": 56})
    return run_result(job, add_run(job, "unshielded", {"house": 65}, **sheet))


@pytest.mark.parametrize(
    ("x", "y", "unmet", "outcome"),
    [(1000, 0.5, [], "keep"), (1000, 0.6, ["distance"], "repeat"), (350, 0, ["view"], "keep")],
)
def test_an_unshielded_place_is_checked_where_a_receiver_marks_it(job, x, y, unmet, outcome):
    result = open_place(job, x, y)
    assert [name for name, met in findings(result).items() if not met] == unmet
    assert result.verdict.outcome == outcome
    house = compare(job).rows[1]
    assert ("not shown to be alike" in " ".join(house.warnings)) == (unmet == ["view"])
    assert house.loss.measured == (outcome == "keep")
    assert (compare(job).validation.rows[1].passes is None) == (outcome == "repeat")


def test_they_reach_the_report_and_the_json(job, gaptui):
    open_place(job, 1000, 3)
    gaptui.text("report", job.path, "-o", "out.html")
    assert "field is 57 m from the near lane, house 60 m" in Path("out.html").read_text("utf-8")
    first = gaptui.json("show", job.path)["runs"][1]["site_requirements"][0]
    assert (first["section"], first["met"]) == ("5.6.1", False)


def test_answers_carry_over_only_to_a_repeat(job):
    open_place(job, 1000, 0)
    same = job.runs[-1].state.setup
    assert setups.carried_sheet(job, same).site_answers == ALIKE
    assert not setups.carried_sheet(job, same.changed(method="passby")).site_answers


@pilot_test
async def test_the_data_sheet_asks_what_the_geometry_does_not_show(job):
    survey(job, road(15, flows(100)))
    async with launched(job, "measure") as user:
        await user.keys("h")
        user.sees("Open space", "Steady speeds")
        assert "from the lane" not in " ".join(user.lines)
        await user.keys("\t" * 7, "n", "<f2>", "<ctrl+r>")
        user.sees("Repeat this run", "requires: level ground")


@pytest.mark.parametrize(
    ("key", "changes"),
    [
        ("height", {"lane": {"z": 4}}),
        ("height", {"walls": [{"name": "w", "y": 200, "bottom": 1, "top": 5}]}),
        ("view", {"terrain": [{"name": "ridge", "points": [(-99, 8, 4), (99, 8, 4)]}]}),
    ],
)
def test_what_the_geometry_could_only_guess_is_asked(job, key, changes):
    assert findings(survey(job, road(15, flows(100), **changes)))[key] is None


def test_a_microphone_among_trees_sees_no_road(job):
    site = road(15, flows(100), woods=[{"name": "w", "y": [-50, 20]}])
    assert findings(survey(job, site))["view"] is False
