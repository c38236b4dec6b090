import math
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from gaptui.acoustics.bands import THIRDS_HZ
from gaptui.acoustics.edges import edge_wave
from gaptui.errors import InputError
from gaptui.predict.models import predict
from gaptui.predict.tnm import belts, emission, parallel_walls, paths, selection
from gaptui.predict.tnm.profile import cut
from gaptui.predict.tnm.propagation import Propagation
from gaptui.predict.tnm.speeds import Step, drive, exit_speed
from gaptui.site.presets import load_site
from gaptui.site.vehicles import Emission
from tests.builders import flows, road
from tests.predict.plain_tnm import plain_tnm

MIX = flows(1000, 50, 100, speed=90)


def wall(top, y=20, **rest):
    return {"name": f"at {y}", "y": y, "top": top, **rest}


def heard(site):
    return predict(site, "tnm").receivers[0]


def leg_db(site, resistivity=20000, z=1.5):
    """By source height and band, square-on from the first lane."""
    source, place = [[0, site.lanes[0].y, 0.0]], [[0, 0, z, 0, resistivity]]
    return 10 * np.log10(Propagation(site).along(np.array(source), np.array(place)).energy[0, 0])


@pytest.mark.parametrize("z", [1.5, 4])
def test_a_wall_on_pavement_agrees_with_the_plain_loop(z):
    site = road(35, MIX, z=z, walls=[wall(5)])
    assert [heard(site).leq, heard(site).leq_no_barrier] == approx(plain_tnm(site)[0], abs=0.1)


def test_hard_ground_doubles_low_tones_and_grass_has_a_dip():
    site = road(60, MIX)
    assert leg_db(site)[:, 0] == approx(6.0, abs=0.1)
    grass = leg_db(site, 300)[1]
    assert 315 <= THIRDS_HZ[grass[:16].argmin()] <= 630 and grass[:16].min() < -5


def test_the_ground_of_the_emission_measurements_is_given_back():
    """Table 7 undoes that ground, including its dips at 200 and 400 Hz."""
    left = leg_db(road(15, MIX), 300) + 10 * np.log10(emission.free_field())
    assert np.abs(left[:, :8]).max() < 2.5 and np.abs(left[0, :18]).max() < 1


def test_the_grazing_line_has_half_the_pressure():
    assert edge_wave(np.zeros(1)) == approx(0.5)
    # Far above the ground, its images have nothing left.
    site = road(100, MIX, walls=[wall(5000, 50)])
    ground, tops = cut(
        Propagation(site).land, np.array([[0, 100, 0.0]]), np.zeros((1, 3)), np.array([300.0])
    )
    ends = np.array([5000j]), np.array([100 + 5000j])
    energy = paths.screened(ground, tops, *ends, np.zeros((1, 24))).energy
    assert np.sqrt(energy[0, 12:]) == approx(0.5, abs=0.01)


def test_source_and_receiver_can_change_places():
    land = Propagation(
        road(
            90,
            MIX,
            walls=[wall(4, 60), wall(3, 25, kind="berm")],
            terrain=[{"name": "t", "points": [[-99, 45, -1], [99, 45, -1]]}],
            zones=[
                {"name": "z", "ground": "water", "points": [[-9, 5], [9, 5], [9, 12], [-9, 12]]}
            ],
        )
    ).land
    ends, found = np.array([[0, 90, 0.0], [0, 0, 0.5]]), []
    for order in ([0, 1], [1, 0]):
        ground, tops = cut(land, ends[order[:1]], ends[order[1:]], np.array([300.0]))
        start, stop = (np.array([0, 90]) + 1j * np.array([1.0, 2.5])[order])[:, None]
        bare = paths.open_ground(ground, start, stop)
        found.append(10 * np.log10([bare, paths.screened(ground, tops, start, stop, bare).energy]))
    assert found[0] == approx(found[1], abs=0.01)
    assert found[0][1, 0, 13] < found[0][0, 0, 13] - 5


@pytest.mark.parametrize("others", [[], [wall(3, 30)]], ids=["alone", "as a second wall"])
def test_no_jump_as_a_wall_rises_through_the_line_of_sight(others):
    def level(*walls):
        return heard(road(40, MIX, ground="soft", walls=[*others, *walls])).leq

    levels = [level(), *(level(wall(top, 15)) for top in np.arange(0.001, 4, 0.04).tolist())]
    assert np.abs(np.diff(levels)).max() < 0.4
    assert levels[-1] < levels[0] - 3


@pytest.mark.parametrize(("walls", "limit"), [([wall(30)], 20), ([wall(30), wall(30, 80)], 25)])
def test_the_deepest_shadow_is_that_of_iso_9613(walls, limit):
    # At 1 kHz, Table 14 has 4.66 dB/km, and the leg is 100 m long.
    assert leg_db(road(100, MIX, walls=walls))[1, 13] == approx(-limit - 0.466, abs=0.02)


def test_a_hollow_in_the_ground_is_no_edge():
    lines = [
        {"name": y, "points": [[-99, y, z], [99, y, z]]} for y, z in ((30, 1), (20, 5), (10, 1))
    ]
    land = Propagation(road(40, MIX, terrain=lines)).land
    _, tops = cut(land, np.array([[0, 40, 0.0]]), np.zeros((1, 3)), np.array([300.0]))
    assert tops.point[0] == approx([20 + 5j])


def test_foss_by_hand():
    # 15 + 8 - (6 exp(-0.5) + 1.3 (exp(-8.75) - 1)) (1 - exp(-4))
    assert selection.foss(15.0, 8.0, 0.25) == approx(20.70, abs=0.01)


def test_a_third_and_lower_wall_is_left_out():
    two = [wall(5, 30), wall(4, 10)]
    levels = [
        heard(road(45, MIX, walls=walls)).leq for walls in (two, [*two, wall(1, 20)], two[:1])
    ]
    assert levels[0] == approx(levels[1], abs=0.05) and levels[0] < levels[2] - 2


def test_turning_a_site_or_splitting_its_lines_changes_nothing():
    def turned(x, y, *rest):
        return [0.6 * x - 0.8 * y, 0.8 * x + 0.6 * y, *rest]

    straight = road(40, MIX, ground="soft", lane={"x": [-300, 300]}, walls=[wall(4, x=[-50, 80])])
    lane = {"name": "1", "points": [turned(x, 40, 0) for x in (-300, -20, 300)]}
    walls = [{"name": "w", "points": [turned(x, 20, 0, 4) for x in (-50, 10, 80)]}]
    assert heard(straight.changed(lanes=[lane], walls=walls)).leq == approx(
        heard(straight).leq, abs=0.1
    )


def test_a_ring_road_gives_twice_a_straight_one():
    """Its whole length is 2 pi r at distance r, against pi / r for a line's integral."""
    ring = [[20 * math.cos(a), 20 * math.sin(a), 0] for a in np.linspace(0, 2 * math.pi, 73)]
    site = road(20, flows(1000))
    assert heard(site.changed(lanes=[{"name": "1", "points": ring}])).leq == approx(
        heard(site).leq + 3.01, abs=0.5
    )


def test_a_second_wall_close_by_adds_little():
    """At 1 m, ISO 9613-2's C3 adds 0.2 dB at 500 Hz and 2.1 dB at 2 kHz. Traffic lies between."""
    one, two = (heard(road(50, MIX, walls=[wall(4, 35), *more])) for more in ([], [wall(4, 34)]))
    assert 0.2 < one.leq - two.leq < 2.1


def test_a_stepped_top_is_two_walls():
    points = [[-200, 20, 0, 5], [10, 20, 0, 5], [10, 20, 0, 2], [200, 20, 0, 2]]
    two = [wall(5, x=[-200, 10]), wall(2, x=[10, 200], name="low")]
    stepped = heard(road(40, MIX, walls=[{"name": "w", "points": points}]))
    assert stepped.leq == approx(heard(road(40, MIX, walls=two)).leq, abs=0.01)


def test_a_ridge_shields_like_a_berm_but_is_no_insertion_loss():
    lines = [
        {"name": y, "points": [[-9e3, y, z], [9e3, y, z]]} for y, z in ((12, 0), (20, 4), (28, 0))
    ]
    ridge = heard(road(40, MIX, ground="soft", terrain=lines))
    berm = heard(road(40, MIX, ground="soft", walls=[wall(4, kind="berm")]))
    assert ridge.leq == approx(berm.leq, abs=0.3) and ridge.insertion_loss == 0
    assert berm.insertion_loss > 8


def test_a_zone_over_everything_is_that_ground():
    zone = {
        "name": "z",
        "ground": "powder_snow",
        "points": [[-5e4, -99], [5e4, -99], [5e4, 99], [-5e4, 99]],
    }
    snow = heard(road(50, MIX, ground_type="powder_snow")).leq
    assert heard(road(50, MIX, zones=[zone])).leq == approx(snow, abs=0.02)
    assert snow < heard(road(50, MIX)).leq - 3


def test_foliage_and_rows_follow_tables_12_and_13():
    def loss(**parts):
        return (leg_db(road(100, MIX)) - leg_db(road(100, MIX, **parts)))[1]

    assert loss(woods=[{"name": "w", "y": [10, 60]}])[[1, 13, 22]] == approx([1, 3, 6], abs=0.01)
    assert loss(woods=[{"name": "w", "y": [10, 25]}])[[1, 13, 22]] == approx([0, 1, 3])
    assert loss(woods=[{"name": "w", "y": [10, 60], "top": 1}]) == approx(0)
    overlapping = [{"name": "a", "y": [10, 45]}, {"name": "b", "y": [20, 60]}]
    assert loss(woods=overlapping)[[1, 13, 22]] == approx([1, 3, 6], abs=0.01)
    rows = [{"name": y, "y": y, "coverage": 50} for y in (10, 20, 30, 40, 50)]
    assert loss(houses=rows[:2])[13] == approx(3.01 + 1.5, abs=0.01)
    assert loss(houses=rows)[0] == approx(5.30)
    # N = 2 x 0.345 / 0.345 = 2, so -10 log(0.3 + 1 / 43)
    assert belts.row_loss(np.array(0.345), np.array(0.3))[13] == approx(4.90, abs=0.01)


def test_a_truck_slows_uphill_and_recovers():
    steps = [Step(500, 1), *[Step(500, 5)] * 8, *[Step(2000, -1)] * 3]
    speeds, pulling = zip(*drive("heavy_truck", 100, steps), strict=True)
    assert speeds[0] == speeds[-1] == 100 and pulling == (False, *[True] * 9, False, False)
    assert speeds[8] == approx(1.609 * 70.721 * math.exp(-0.685), abs=0.1)  # the crawl speed
    # Equation 12: 47.63 + 73.37 exp(-(1640.4 / 2243.2)^1.303)
    assert exit_speed("heavy_truck", 121, 5, 500) == approx(85.36, abs=0.05)
    assert drive("auto", 100, steps) == [(100, False)] * 12


def test_a_signal_stops_only_its_share_and_only_downstream():
    def energy(x, toward="+x", **control):
        controls = [{"name": "c", "lane": "1", "x": 0, **control}] if control else []
        site = road(
            15,
            flows(0, 0, 100, speed=60),
            receiver={"x": x},
            lane={"toward": toward},
            controls=controls,
        )
        return 10 ** (heard(site).leq / 10)

    half = energy(30, kind="signal", affected=50)
    assert half == approx((energy(30, kind="stop") + energy(30)) / 2, rel=0.02)
    assert half > 1.5 * energy(30) and energy(-300, kind="stop") == approx(energy(-300), rel=0.1)
    assert energy(-30, "-x", kind="stop") == approx(energy(30, kind="stop"), rel=0.01)


def test_a_vehicle_of_the_sites_own_mimics_its_class():
    own = {"dump_truck": {"level": 83.96 + 4, "speed": 88.5, "like": "heavy_truck"}}
    flow = {"per_hour": 50, "speed": 88.5}
    plain, loud = road(30, {"heavy_truck": flow}), road(30, {"dump_truck": flow}, emission=own)
    assert heard(loud).leq - heard(plain).leq == approx(4, abs=0.01)
    older = [predict(site.changed(emission_levels="tnm"), "fhwa108") for site in (plain, loud)]
    # 83.96 + 10 log(15 pi 50 / 88500) + 10 log(15 / 30)
    assert [one.receivers[0].leq for one in older] == approx([65.20, 69.20], abs=0.01)
    with pytest.raises(InputError, match="needs like"):
        road(30, MIX, emission={"van": {"level": 70, "speed": 80}})


def test_day_evening_and_night_give_ldn_and_lden():
    traffic = {p: {"1": flows(n)} for p, n in (("day", 1000), ("evening", 500), ("night", 100))}
    one = heard(road(30, MIX).changed(traffic=traffic))
    assert one.leq == approx(heard(road(30, flows(1000))).leq)
    # (12 x 1000 + 3 x 500 + 90 x 100) / 24, and with the evening three times
    assert [one.ldn - one.leq, one.lden - one.leq] == approx([-0.280, 0.263], abs=0.001)


def test_parallel_walls_degrade_less_when_lined_or_far_apart():
    def degradation(far_y=50, nrc=0.05):
        return heard(road(35, MIX, walls=[wall(5), wall(5, far_y, nrc=nrc)])).degradation

    # Table 15 has 0.1 to 4.9 dB at this ratio of width to height.
    assert 0.1 < degradation(nrc=0.6) < degradation() < 4.9
    assert degradation(200) < degradation() / 2 and degradation(nrc=1) == 0
    # 2.6 (1 + exp(38.58))^-0.019 + 0.072 - 0.04 - 0.09
    assert parallel_walls.calibrated(2.6, 15, 30, -1) == approx(1.191, abs=0.001)
    assert parallel_walls.calibrated(1.0, 3, 0, 5) == 1.0


def test_the_command_says_whose_program_it_is_not(gaptui):
    Path("bend.toml").write_text(
        """units = "us"
        temperature = 95
        lanes = [{name = "1", points = [[-900, 300, 0], [0, 100, 0], [900, 100, 30]]}]
        receivers = [{name = "a", y = 0, z = 5}]
        traffic.hour.1.auto = {per_hour = 900, speed = 60}""",
        "utf-8",
    )
    assert load_site("bend.toml").temperature == approx(35)
    found = gaptui.json("predict", "bend.toml")
    one = found["receivers"][0]
    assert found["model"] == "tnm" and "not the FHWA's program" in found["warnings"][0]
    for bands in (one["octaves"], one["thirds"]):
        assert 10 * math.log10(sum(10 ** (v / 10) for v in bands.values())) == approx(
            one["leq"], abs=0.01
        )
    for model in ("fhwa108", "image3", "gap"):
        assert "Use tnm" in gaptui.error("predict", "bend.toml", "--model", model)


def test_a_wall_on_a_berm_goes_with_it():
    both = [wall(3, kind="berm"), wall(5, bottom=3, name="on top")]
    assert heard(road(40, MIX, walls=both)).leq_no_barrier == approx(heard(road(40, MIX)).leq)


def test_a_bridge_and_a_shoulder_hide_nothing():
    def with_lane(**lane):
        return heard(road(40, MIX, lanes=[{"name": "1", "y": 40}, {"name": "2", **lane}])).leq

    alone = heard(road(40, MIX)).leq
    assert with_lane(y=20, z=7) < alone - 10
    assert [with_lane(y=20, z=7, bridge=True), with_lane(y=43.7, z=4)] == approx([alone] * 2)


def test_parallel_walls_are_found_past_a_kerb_and_at_any_heading():
    def turned(y, *rest):
        return [[0.6 * x - 0.8 * y, 0.8 * x + 0.6 * y, *rest] for x in (-9000, 9000)]

    plain = road(35, MIX, walls=[wall(5), wall(5, 50)])
    walls = [{"name": y, "points": turned(y, 0, top)} for y, top in ((20, 5), (50, 5), (48, 0.8))]
    other = plain.changed(lanes=[{"name": "1", "points": turned(35, 0)}], walls=walls)
    assert heard(other).degradation == approx(heard(plain).degradation, abs=0.01)
    assert heard(plain.changed(walls=[wall(5), wall(5, 50, x=[-1, 1])])).degradation < 0.2


def test_a_surveyed_line_keeps_the_engine_and_the_throttle():
    own = Emission(level=83.96, speed=88.5, slope=32)
    assert emission.a_level("heavy_truck", 1, own=own) == approx(74.30, abs=0.01)  # Table 5's C
    assert emission.a_level("heavy_truck", 1, full_throttle=True, own=own) == approx(80, abs=0.01)
