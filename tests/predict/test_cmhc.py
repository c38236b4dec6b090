"""1,000 vehicles an hour at 80 km/h, a tenth of them heavy, give 68.80 at 30 m."""

import math

import numpy as np
import pytest
from pytest import approx

from gaptui.errors import InputError
from gaptui.job.entries import SetAside
from gaptui.predict.cmhc import propagation, sources
from gaptui.predict.models import predict
from gaptui.site.model import Site
from gaptui.study.compare.comparison import compare
from gaptui.study.recording import sites
from tests.builders import add_run, flows, road
from tests.published.cmhc import finite_barrier

MIX, CARS = flows(900, 40, 60, speed=80), flows(1000, speed=80)
TRACK = {"name": "t", "y": 30, "trains": 10, "locomotives": 2, "cars": 60, "speed": 80}


def one(site):
    return predict(site, "cmhc").receivers[0]


def test_a_road_on_hard_and_soft_ground():
    assert one(road(60, MIX)).leq == approx(68.80 - 3.01, abs=0.01)
    # Cars sound from 0.3 m, so the total height is 1.8 m: 8.2 log(60 / 4.854) - 3 = 5.95.
    assert one(road(60, CARS)).leq - one(road(60, CARS, ground="soft")).leq == approx(
        5.95, abs=0.01
    )


def test_an_endless_wall_and_the_ground_that_it_costs():
    wall = [{"name": "w", "y": 50, "top": 4}]
    # The path difference is 0.713 m, so 12.87 dB; a total height of 9.8 m leaves 2.08 of ground.
    assert one(road(60, CARS, walls=wall)).insertion_loss == approx(12.87, abs=0.01)
    soft = one(road(60, CARS, walls=wall, ground="soft"))
    assert soft.insertion_loss == approx(12.87 + 2.08 - 5.95, abs=0.02)
    assert "path difference 0.71 m" in " ".join(soft.working)


def test_the_barrier_curve_is_continuous_and_never_falls():
    curve = propagation.endless_barrier(np.linspace(-0.1, 7, 400_001))
    assert (curve[0], curve[-1]) == (0, 20)
    assert np.diff(curve).min() >= 0 and np.diff(curve).max() < 0.1


def test_a_finite_barrier_follows_the_sum_of_equation_6_2():
    angles = np.radians(np.arange(-89.95, 90, 0.1))
    root = np.sqrt(21 * 0.8 * np.cos(angles))
    passing = 10**-0.5 * (np.tanh(root) / root) ** 2
    nominal = -10 * math.log10(passing.mean())
    expected = -10 * math.log10(np.where(angles < 1.0, passing, 1).mean())
    assert finite_barrier(nominal, -math.pi / 2, 1.0) == approx(expected, abs=0.02)
    assert finite_barrier(20, 0.3, 0.8) < 1  # under 30°, as 6.3 says


def test_gaps_and_segments_go_by_angle():
    assert one(road(30, MIX, lane={"x": [-30, 30]})).leq == approx(68.80 - 3.01, abs=0.01)
    walls = [{"name": str(x), "y": 50, "top": 4, "x": x} for x in ([-1e8, -50], [50, 1e8])]
    expected = -10 * math.log10(0.5 + 0.5 * 10**-1.287)
    assert one(road(60, CARS, walls=walls)).insertion_loss == approx(expected, abs=0.01)


def test_the_source_rises_with_heavy_vehicles_and_falls_with_speed():
    # At 110 km/h, tyres make 90 % of a heavy vehicle's noise.
    assert sources.engine_share(110, 1) == approx(0.1)
    heights = [sources.effective_height(*case) for case in ((110, 0.1), (50, 0.1), (50, 0.5))]
    assert 0.3 < heights[0] < heights[1] < heights[2] < 2.4


def test_a_wide_road_is_split_only_for_a_near_receiver():
    def sources_heard(y):
        lanes = [{"name": str(at), "y": at} for at in (0, 4, 30, 34)]
        traffic = {"day": {lane["name"]: MIX for lane in lanes}}
        site = Site.build(
            {"lanes": lanes, "traffic": traffic, "receivers": [{"name": "r", "y": y, "z": 1}]}
        )
        return [line.split(":")[0] for line in one(site).working if line.startswith("Lane")]

    assert sources_heard(-30) == ["Lane 0, 4, 30, 34"]
    assert sources_heard(-10) == ["Lane 0, 4", "Lane 30, 34"]


def test_entered_adjustments_are_added():
    site = road(30, MIX, lane={"gradient_db": 1.0}, receiver={"signal_db": 2.0})
    assert one(site).leq == approx(71.80, abs=0.01)


def test_a_railway_with_its_whistle():
    site = Site.build({"tracks": [TRACK], "receivers": [{"name": "r", "x": 150, "y": 0, "z": 1.5}]})
    assert (predict(site).model, predict(site).descriptor) == ("cmhc", "Leq(24)")
    assert one(site).leq == approx(10 * math.log10(10**5.970 + 10**6.646), abs=0.01)
    hours = np.linspace(-0.4 / 80, 0.4 / 80, 100_001)
    pair = np.trapezoid(10**14.5 / (30**2 + (80_000 * hours - 150) ** 2) ** 1.5, hours) / 24
    whistling = one(site.changed(tracks=[TRACK | {"crossing": 0}]))
    assert 10 ** (whistling.leq / 10) - 10 ** (one(site).leq / 10) == approx(5 * pair, rel=1e-3)
    with pytest.raises(InputError, match="use cmhc"):
        predict(site, "fhwa108")


def test_a_road_with_no_traffic_beside_a_railway_is_warned_of():
    site = road(50, MIX, tracks=[TRACK])
    assert "road is left out" not in " ".join(predict(site).warnings)
    assert "road is left out" in " ".join(predict(site.changed(traffic={})).warnings)


def test_a_daily_level_is_compared_only_with_a_whole_day(job):
    sites.save_site(job, road(30, MIX, walls=[{"name": "w", "y": -9, "top": 3}]))
    sites.name_model(job, "cmhc")
    add_run(job, "after", {"r": 72})
    found = compare(job)
    row = found.rows[0]
    assert (row.predicted, row.difference, row.field_loss) == (
        approx(68.8, abs=0.01),
        None,
        None,
    )
    assert row.verdict == "not comparable" and not found.points
    job.add(SetAside(reason="short"), run=job.runs[0])
    add_run(job, "after", {"r": 70}, duration=86400)
    assert compare(job).rows[0].difference == approx(-1.2, abs=0.01)


def test_a_pole_costs_no_soft_ground():
    """Section 6.2. It hides 1.35° of 180°, so it can take 0.03 dB at most."""
    pole = {"name": "pole", "y": 85, "top": 4, "x": [-1, 1]}
    for x in ([-1, 1], [40, 42]):
        found = one(
            road(100, flows(1000, 0, 100, speed=100), ground="soft", walls=[pole | {"x": x}])
        )
        assert found.insertion_loss == approx(0, abs=0.04)
        assert not found.warnings


def test_a_wall_over_half_the_road_costs_half_the_ground():
    wall = [{"name": "w", "y": 50, "top": 4, "x": [0, 1e8]}]
    # The endless wall's terms on one half, and the open ground's on the other.
    expected = -10 * math.log10(0.5 * 10 ** (-(12.87 + 2.08) / 10) + 0.5 * 10**-0.595) - 5.95
    assert one(road(60, CARS, walls=wall, ground="soft")).insertion_loss == approx(
        expected, abs=0.02
    )


def test_a_wall_that_loses_more_ground_than_it_screens_is_warned_of():
    # By 4.2 and 5 at 400 m, a top at 3 m has 9.57 of ground and 6.20 of barrier, and one at
    # 0.4 m has 13.69 and 4.96.
    site = road(400, CARS, z=0.5, ground="soft", walls=[{"name": "w", "y": 200, "top": 3}])
    assert "can read quieter" in one(site).warnings[0]
    assert not one(site.changed(ground="hard")).warnings


def test_a_pole_between_the_lanes_does_not_divide_the_road():
    lanes = [{"name": "1", "y": 30}, {"name": "2", "y": 60}]
    site = road(30, MIX).changed(lanes=lanes, traffic={"day": {"1": MIX, "2": flows(10)}})
    pole = site.changed(walls=[{"name": "pole", "y": 45, "top": 4, "x": [-0.2, 0.2]}])
    assert one(pole).leq == approx(one(site).leq, abs=0.02)
    assert not one(pole).warnings
    # All along, it leaves lane 1 alone at 30 m.
    divided = one(site.changed(walls=[{"name": "median", "y": 45, "top": 4}]))
    assert divided.leq == approx(68.80, abs=0.01)
    assert "separate roads" in divided.warnings[0]


def test_a_wall_in_sections_is_one_wall():
    def level(*spans):
        walls = [{"name": str(x), "y": 50, "top": 4, "x": x} for x in spans]
        return one(road(60, CARS, walls=walls, ground="soft")).leq

    assert level([-200, 10], [10, 300]) == approx(level([-200, 300]), abs=0.001)


def curved(points, traffic=MIX, **rest):
    lanes = [{"name": "1", "points": [(x, y, 0) for x, y in points]}]
    return road(60, traffic, **rest).changed(lanes=lanes)


def turned(points, degrees):
    turn = np.exp(1j * math.radians(degrees))
    return [((p := complex(x, y) * turn).real, p.imag, *rest) for x, y, *rest in points]


def test_a_bend_is_two_roads_by_equation_7_1():
    # Road 1 is 30 m away and fills 153.4°; road 2 is 60 m away and fills 116.6°.
    found = one(curved([(-1e6, 30), (60, 30), (60, -1e6)]))
    energy = 10**6.880 * 153.43 / 180 + 10**6.579 * 116.57 / 180
    assert found.leq == approx(10 * math.log10(energy), abs=0.01)
    said = " ".join(found.working)
    assert "piece 2 of 2" in said and "153° of it" in said and "117° of it" in said


def test_a_wall_shields_only_the_piece_behind_it():
    bend = [(-1e6, 60), (60, 60), (60, -1e6)]
    wall = [{"name": "w", "y": 50, "top": 4, "x": [-1e6, 50]}]
    # Each road fills 135°, and the wall takes 12.87 dB from the first.
    expected = 10 * math.log10(2 / (1 + 10**-1.287))
    assert one(curved(bend, CARS, walls=wall)).insertion_loss == approx(expected, abs=0.01)


@pytest.mark.parametrize("degrees", [0, 37, 90, 200])
@pytest.mark.parametrize("ground", ["hard", "soft"])
def test_a_straight_road_gives_one_level_however_it_is_drawn(degrees, ground):
    straight = {"name": "w", "y": 50, "top": 4, "x": [-80, 300]}
    expected = one(road(60, MIX, lane={"x": [-9000, 9000]}, walls=[straight], ground=ground)).leq
    wall = {
        "name": "w",
        "points": turned([(-80, 50, 0, 4), (9, 50, 0, 4), (300, 50, 0, 4)], degrees),
    }
    lane = turned([(-9000, 60), (-20, 60), (45, 60), (9000, 60)], degrees)
    assert one(curved(lane, walls=[wall], ground=ground)).leq == approx(expected, abs=0.01)


def test_a_ring_road_gives_twice_the_energy_of_a_straight_one():
    ring = [turned([(30, 0)], degrees)[0] for degrees in range(0, 361, 5)]
    assert one(curved(ring)).leq == approx(68.80 + 3.01, abs=0.02)


def test_a_slanting_wall_lies_between_the_parallel_ones_at_its_ends():
    def loss(near, far):
        wall = {"name": "w", "points": [(-300, near, 0, 4), (300, far, 0, 4)]}
        return one(road(60, CARS, lane={"x": [-100, 100]}, walls=[wall])).insertion_loss

    assert loss(40, 40) < loss(40, 55) < loss(55, 55)


def test_a_road_that_runs_straight_away_is_finite_and_warned_of_over_soft_ground():
    # In the limit, the angle over the distance is 1/30 - 1/60.
    away = [(0, 30), (0, 60)]
    assert one(curved(away)).leq == approx(68.80 + 10 * math.log10(0.5 / math.pi), abs=0.01)
    assert "end-on" in " ".join(one(curved(away, ground="soft")).warnings)


@pytest.mark.parametrize("grade", [0.01, 0.05, -0.03])
def test_a_wall_that_climbs_with_the_road_gives_what_a_level_one_does(grade):
    def level(grade):
        wall = {"name": "w", "points": [(x, 50, x * grade, x * grade + 4) for x in (-500, 500)]}
        lanes = [{"name": "1", "points": [(x, 60, x * grade) for x in (-500, 500)]}]
        return one(road(60, MIX, walls=[wall], receiver={"ground_z": 0}).changed(lanes=lanes)).leq

    assert level(grade) == approx(level(0), abs=0.01)
