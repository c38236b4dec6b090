from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from gaptui.job.job import Job
from gaptui.site.layout import find_gaps
from gaptui.site.presets import load_site
from gaptui.study.design.maps import level_map
from gaptui.study.design.predictor import predictor
from gaptui.study.design.remedies import Design, least_lining, redesign, shortest_overlap
from gaptui.study.recording import sites
from tests.driving import launched, pilot_test
from tests.predict.plain import plain_levels


@pytest.fixture
def view(job):
    sites.name_model(job, "gap")
    sites.save_site(job, load_site("california"))
    return predictor(job)


def degradation(site, design):
    """At microphone 3, by the plain loop."""
    site = redesign(site, design)[0].changed(receivers=site.receivers[2:])
    single = site.changed(walls=[site.walls[0].changed(x=[1500, 2500], panels=[])])
    return plain_levels(site, "gap", 4000)[0] - plain_levels(single, "gap", 4000, 0)[0]


def test_lining_the_overlap_gives_the_published_lined_site(view):
    site, area = redesign(view.site, replace(Design.of(view.site), nrc=0.85))
    assert area == approx(2 * 7.3 * 5.5)
    for made, published in zip(site.walls, load_site("california-lined").walls, strict=True):
        assert made.panels[0].face == published.panels[0].face
        assert made.panels[0].x + made.panels[0].z == approx(
            published.panels[0].x + published.panels[0].z
        )


def test_the_shortest_overlap_just_meets_the_target(view):
    design = shortest_overlap(view, ["3"], 2.0, lambda _: None).design
    assert degradation(view.site, design) <= 2.1
    assert degradation(view.site, replace(design, length=design.length - 0.3)) > 2.05


def test_the_least_lining_meets_the_target_with_less_than_the_whole(view):
    design = least_lining(view, ["3"], 2.0, 0.85, lambda _: None).design
    assert degradation(view.site, design) == approx(2.0, abs=0.2)
    assert redesign(view.site, design)[1] < 7.3 * 5.5


def test_a_site_in_feet_gets_remedies_in_half_feet(job):
    sites.name_model(job, "gap")
    sites.save_site(job, load_site("california").changed(units="us"))
    overlap = shortest_overlap(predictor(job), ["3"], 2.0, lambda _: None).design
    lining = least_lining(predictor(job), ["3"], 2.0, 0.85, lambda _: None).design
    for metres in (overlap.length, lining.lined_from, lining.lined_to, lining.lined_above):
        assert metres / 0.1524 == approx(round(metres / 0.1524))


def test_an_impossible_target_is_said_to_be(view):
    found = least_lining(view, ["1"], -5, 0.85, lambda _: None)
    assert found.design is None and "No lining" in found.text


def test_a_map_point_is_a_receiver_like_any_other(view):
    found = level_map(view.unfitted, ((1982.6, 1990.2), (1994.5, 2007.3)), (2, 2), 1.5)
    expected = plain_levels(view.site.changed(receivers=view.site.receivers[::2]), "gap", 4000)
    assert list(found.values["leq"][0]) == approx(expected, abs=0.05)
    assert np.isnan(found.values["leq"][1]).all()  # in a lane


@pilot_test
async def test_what_if_follows_the_typing_and_is_saved_beside_the_site(job, view):
    async with launched(job, "site") as user:
        await user.keys("w\n\n\n\nwool")
        user.sees("Newly lined: 80 m²", "degradation")
        assert job.site == load_site("california")
        await user.keys("<f2>", "w12", "<f2>", "m")
        user.sees("Level, dBA, 1.5 m above ground", "lower ····", "PPP")
        await user.keys("vv")
        user.sees("Degradation, dB")
    assert job.site == load_site("california")
    lined, longer = (job.here.standing(key) for key in job.here.designs)
    assert lined.walls[0].panels and find_gaps(longer)[0].length == approx(12)


@pilot_test
async def test_a_fitted_set_is_saved_and_belongs_to_its_model(job, gaptui):
    job.add(job.settings.changed(model="gap"))
    sites.save_site(job, load_site("dayton"))
    async with launched(job, "compare") as user:
        user.sees("Model gap, because walls")
        await user.keys("x", "wind\n", "kc")
        user.sees("(4), case 3", "Too few microphones in case 5", "left out of its own fit")
        await user.keys("\n", "ksmine\n", "p")
        user.sees("±3 dB", "RMS")
    assert Job(job.path).settings.left_out == {"1": "wind"}
    one = gaptui.json("predict", "cincinnati-1", "--calibration", "mine")["receivers"][0]
    # The printed levels are 0.9, 1.7, 1.5 and 2.5 dB high, and gaptui's up to 0.35 higher still.
    assert one["leq"] - one["leq_uncalibrated"] == approx(-1.65, abs=0.35)
    assert "belongs to the model gap" in gaptui.error("predict", "i-440", "--calibration", "mine")
