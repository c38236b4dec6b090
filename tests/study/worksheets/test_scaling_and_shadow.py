"""Appendix G and equation 17, by hand and by the thesis's example."""

import math

import pytest
from pytest import approx

from gaptui.job.entries import SetAside
from gaptui.study.recording import sites
from gaptui.study.worksheets.base import Context
from gaptui.study.worksheets.catalogue import WORKSHEETS
from tests.builders import add_run, wall_site

# Location B of Table G-1, which is 1572 + 480 + 2880 = 4932 equivalent autos.
NEAR = "calc near-road --level 75.5 --counted 1572;48;90 --speed 52 --distance 10"
SHADOW = "calc shadow --background 55 --height 4 --distance 30 --heavy 0.05"


@pytest.mark.parametrize(
    ("future", "rise"),
    [
        ("--design 1572;48;180", 10 * math.log10(7812 / 4932)),
        ("--design 4932 --design-speed 78", (38.1 - 10) * math.log10(1.5)),
        ("--design 4932 --design-distance 8", 10 * math.log10(10 / 8)),
    ],
)
def test_a_level_near_the_road_is_scaled_by_equivalent_autos(gaptui, future, rise):
    found = gaptui.json(*f"{NEAR} {future}".split())
    assert found["counted_autos"] == 4932
    assert found["level"] == approx(75.5 + rise, abs=0.01)
    assert ("would give 74.53" in " ".join(found["warnings"])) == ("distance" in future)


def test_the_near_road_worksheet_takes_the_microphone_by_the_road(job):
    site = wall_site()
    sites.save_site(
        job, site.changed(receivers=[*site.receivers, {"name": "kerb", "y": 54, "z": 1.5}])
    )
    add_run(job, "before", {"kerb": 75, "house": 65})
    filled = WORKSHEETS["near-road"].from_job(job)
    assert filled["level"] == "run 1 kerb" and filled["counted"].startswith("598 36 47")
    assert float(filled["distance"]) == approx(math.sqrt(6 * 9.66), abs=0.01)


def test_no_worksheet_fills_itself_from_a_run_that_is_set_aside(job):
    sites.save_site(job, wall_site())
    empty = {key: sheet.from_job(job) for key, sheet in WORKSHEETS.items()}
    job.add(SetAside(reason="rain"), run=add_run(job, "after", {"house": 56}, traffic=3))
    add_run(job, "background", {"house": 45})
    assert {key: sheet.from_job(job) for key, sheet in WORKSHEETS.items()} == empty


def test_the_thesiss_example_of_equation_17(gaptui):
    found = gaptui.json(*SHADOW.split(), "--measured", 62, "--predicted", 61.5)
    assert found["corrected_background"] == approx(55.5)
    assert "needs the measured level" in gaptui.error(*SHADOW.split(), "--predicted", 61.5)


@pytest.mark.parametrize("traffic", [1, 2])
def test_the_effect_ends_where_the_model_falls_to_the_corrected_background(job, traffic):
    """Problem 7 gives 55.82 at 48.17 m behind the wall. It reads 1 dB low here."""
    sites.save_site(job, wall_site())
    model = 55.82 + 10 * math.log10(traffic)
    add_run(job, "after", {"house": model + 1}, traffic=traffic)
    sheet = WORKSHEETS["shadow"]
    typed = sheet.from_job(job) | {"background": f"{model - 1:.2f}"}
    assert typed["measured"] == "run 1 house"
    figures = {one.key: one.value for one in sheet.work(typed, Context(job=job)).figures}
    assert figures["corrected_background"] == approx(model, abs=0.02)
    assert figures["effect_ends"] == approx(48.17, abs=0.5)
