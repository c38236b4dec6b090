import math
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy.special import fresnel

from gaptui.predict.models import predict
from gaptui.predict.refined import shares
from gaptui.predict.refined.engine import Terms
from gaptui.predict.refined.model import compute
from gaptui.site.presets import load_site
from gaptui.study.compare.comparison import compare
from gaptui.study.recording import sites
from tests.builders import flows, road

FAR = {"name": "far", "y": 0, "top": 5, "x": [-500, 0]}
NEAR = {"name": "near", "y": -8, "top": 5, "x": [-20, 500]}


def gap(*places, far=FAR, near=NEAR, more=(), **rest):
    receivers = [{"name": n, "x": x, "y": y, "z": z} for n, (x, y, z) in enumerate(places)]
    site = road(15, flows(2000, 100, 200, speed=100))
    return site.changed(walls=[far, near, *more], receivers=receivers, **rest)


def levels(site, terms=Terms(), key="leq"):  # noqa: B008
    return np.array([getattr(one, key) for one in compute(site, lambda _: None, terms)[0]])


PLACES = [(-10, -4, 1.5), (-30, -4, 1.5), (-35, -12, 1.5), (-25, -20, 1.5), (-5, -15, 1.5)]


@pytest.mark.parametrize("model", ["refined", "gap"])
def test_a_receiver_that_sees_the_road_hears_it_directly(model):
    # From 40 m up, the line to the pavement passes the walls at 20 m or more.
    for one in predict(gap((-100, -15, 40), (-10, -15, 40), (50, -15, 40)), model).receivers:
        assert one.breakdown.paths()["direct"] > 0.99


@pytest.mark.parametrize("model", ["refined", "gap"])
def test_nothing_is_direct_behind_a_median_wall(model):
    median = {"name": "median", "y": 12, "top": 6}
    assert (
        predict(gap(PLACES[0], more=[median]), model).receivers[0].breakdown.paths()["direct"] == 0
    )


def test_a_reflection_off_a_hard_wall_is_the_lane_s_image():
    """Before the near wall, the image is 15 + 8 + 4 m away and the lane 15 + 4 m."""
    near = NEAR | {"top": 60, "x": [-20, 40_000], "nrc": 0}
    site = gap((20_000, -4, 1.5), near=near, lanes=[{"name": "1", "y": 15, "x": [19_000, 21_000]}])
    direct, image = compute(site, lambda _: None, Terms(air=False))[0][0].breakdown.by_order[:2]
    assert 10 * math.log10(direct / image) == approx(10 * math.log10(27 / 19), abs=0.1)


def test_a_low_wall_far_across_grass_adds_in_no_octave():
    def octaves(top):
        site = gap(
            (-300, -400, 0.5), far=FAR | {"top": top}, near=NEAR | {"top": top}, ground="soft"
        )
        return np.array(list(predict(site, "refined").receivers[0].spectrum.octaves().values()))

    assert (np.diff([octaves(top) for top in (0.1, 1, 2, 4)], axis=0) < 0.1).all()


def test_with_no_wall_a_lane_gives_its_emission_and_flow():
    site = gap((0, -15, 0.1)).changed(traffic={"hour": {"1": flows(1000, speed=88.5)}})
    bare = levels(site, Terms(air=False), "leq_no_barrier")
    assert bare == approx(73.81 + 10 * math.log10(47.6 / 88.5 * 15 / 30), abs=0.02)


def test_an_end_follows_the_rigid_half_plane():
    """Sommerfeld's two terms at 1 kHz, from the Fresnel integrals."""

    def term(detour):
        s, c = fresnel(2 * math.sqrt(detour / 0.345))
        return complex(0.5 - c, 0.5 - s) / math.sqrt(2) * np.exp(-2j * math.pi * detour / 0.345)

    for bent, mirrored in ((0.05, 9), (1, 4), (3, 3.5)):
        found = shares.round_end(np.array([bent]), np.array([mirrored]), np.ones(8))[0, 4]
        assert 10 * math.log10(found / abs(term(bent) + term(mirrored)) ** 2) == approx(0, abs=0.3)


def test_ends_fill_the_shadow_behind_very_tall_walls():
    site = gap((-19.8, -8.3, 1.5), far=FAR | {"top": 60}, near=NEAR | {"top": 60})
    assert levels(site) > levels(site, Terms(ends=False)) + 1


@pytest.mark.parametrize(
    ("start", "stop"),
    [
        ((-21, -4, 1.5), (-19, -4, 1.5)),  # cases 3 and 2
        ((-21, -12, 1.5), (-19, -12, 1.5)),  # 4 and 1
        ((-30, -7.005, 1.5), (-30, -9.005, 1.5)),  # 3 and 5
        ((-41, -16, 1.5), (-39, -16, 1.5)),  # 5, 6 and 4
        ((10, 1.005, 1.5), (10, -1.005, 1.5)),  # past the far wall's line
        ((-5, -15, 5.5), (-5, -15, 8.5)),  # out of the shadow of the tops
    ],
)
def test_levels_are_continuous(start, stop):
    found = levels(gap(*np.linspace(start, stop, 101).tolist()))
    assert np.abs(np.diff(found)).max() < 0.15


def test_the_sums_have_converged():
    assert levels(gap(*PLACES)) == approx(levels(gap(*PLACES), Terms(nodes=40)), abs=0.1)


def test_mirrored_and_graded_sites_give_the_same():
    plain = gap(*PLACES, lanes=[{"name": "1", "y": 15, "x": [-500, 500]}])
    mirrored = gap(
        *((-x, -y, z) for x, y, z in PLACES),
        far=FAR | {"x": [0, 500]},
        near=NEAR | {"y": 8, "x": [-500, 20]},
        lanes=[{"name": "1", "y": -15, "x": [-500, 500]}],
    )
    assert levels(mirrored) == approx(levels(plain), abs=0.001)

    def sloping(wall):
        return {
            "name": wall["name"],
            "points": [[x, wall["y"], x / 100, 5 + x / 100] for x in wall["x"]],
        }

    graded = gap(
        *((x, y, z + x / 100) for x, y, z in PLACES),
        far=sloping(FAR),
        near=sloping(NEAR),
        lanes=[{"name": "1", "points": [[-500, 15, -5], [500, 15, 5]]}],
    )
    assert predict(graded).model == "refined"
    assert levels(graded) == approx(levels(plain), abs=0.05)


def test_absorption_acts_in_its_own_octave_only():
    alpha = [0.01, 0.01, 0.02, 0.03, 0.95, 0.09, 0.15, 0.23]  # NRC 0.05's, but for 1 kHz
    lined = gap(PLACES[1], near=NEAR | {"panels": [{"face": "+y", "alpha": alpha}]})
    bare, found = (
        predict(s, "refined").receivers[0].spectrum.octaves() for s in (gap(PLACES[1]), lined)
    )
    assert bare.pop(1000) > found.pop(1000) + 1
    assert found == approx(bare, abs=0.05)


def test_steps_a_median_and_grass_each_have_their_effect():
    plain = levels(gap(*PLACES))
    steps = [[-500, 0, 0, 5], [-12, 0, 0, 5], [-12, 0, 0, 1], [0, 0, 0, 1]]
    stepped = gap(*PLACES, far={"name": "far", "points": steps})
    assert levels(stepped)[0] > plain[0] + 1
    single = [levels(site, key="leq_single_wall") for site in (stepped, gap(*PLACES))]
    assert single[0] == approx(single[1], abs=0.01)
    assert (levels(gap(*PLACES, more=[{"name": "median", "y": 12, "top": 1}])) < plain - 0.5).all()
    assert (levels(gap(*PLACES, ground="soft")) < plain).all()


def test_a_second_top_close_by_adds_little():
    """At 0.5 m, ISO 9613-2's C3 adds 0.2 dB at 1 kHz and 0.8 dB at 2 kHz."""
    twin = {"name": "twin", "y": 0.5, "top": 5, "x": [-500, -100]}
    one, two = (levels(gap((-300, -20, 1.5), more=more))[0] for more in ([], [twin]))
    assert 0 < one - two < 0.8


def test_background_is_added_once(job):
    site = gap(PLACES[4])
    alone = levels(site)[0]
    site = site.changed(receivers=[site.receivers[0].changed(background=alone, measured=alone + 9)])
    assert levels(site) == approx(alone + 3.01, abs=0.01)
    sites.save_site(job, site)
    job.add(job.settings.changed(model="refined"))
    assert compare(job).rows[0].predicted == approx(alone)


def test_it_says_where_it_stops():
    splayed = {"name": "near", "points": [[-20, -6, 0, 5], [0, -10, 0, 5], [500, -10, 0, 5]]}
    assert "11° from parallel" in " ".join(
        predict(gap(PLACES[0], near=splayed), "refined").warnings
    )


def test_a_saved_job_keeps_gap_and_the_report_has_octaves(job, gaptui):
    sites.save_site(job, load_site("california"))
    job.add(job.settings.changed(model="refined"))
    gaptui.text("report", job.path, "-o", "out.csv", "--table", "predicted octaves")
    job.add(job.settings.changed(model="gap"))
    sites.save_site(job, job.site.changed(name="edited"))
    assert compare(job).model == "gap"
    assert "63 Hz" in Path("out.csv").read_text("utf-8")


@pytest.mark.parametrize("joint", [-10, -100])
def test_a_wall_in_sections_is_one_wall(joint):
    rest = [FAR | {"name": "a", "x": [-500, joint]}, NEAR | {"name": "b", "x": [-5, 500]}]
    split = gap(*PLACES, far=FAR | {"x": [joint, 0]}, near=NEAR | {"x": [-20, -5]}, more=rest)
    assert levels(split) == approx(levels(gap(*PLACES)), abs=0.001)


def test_a_lane_along_y_is_heard():
    def along(skew):
        return levels(
            gap(PLACES[0], lanes=[{"name": "1", "points": [[9, 5, 0], [9 + skew, 30, 0]]}])
        )

    assert along(0) == approx(along(1), abs=0.5)
