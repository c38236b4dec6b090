"""Expected values are worked by hand from the rules of FHWA-RD-77-108."""

import math

import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq

from gaptui.errors import InputError
from gaptui.predict.models import predict
from tests.builders import flows, road

AUTOS = flows(1000, speed=100)
AT_15_M = 38.1 * 2 - 2.4 + 10 * math.log10(1000 * math.pi * 15 / 100_000)
SOFT_ENDLESS = 10 * math.log10(2.39628 / math.pi)  # the integral of sqrt(cos) over a half turn


def one(site):
    return predict(site, "fhwa108").receivers[0]


def wall(y, top, **rest):
    return {"name": f"wall {y}", "y": y, "top": top, **rest}


def test_hard_and_soft_ground_fall_off_at_3_and_4_5_db():
    assert one(road(60, AUTOS)).leq == approx(AT_15_M - 6.02, abs=0.01)
    assert one(road(60, AUTOS, ground="soft")).leq == approx(
        AT_15_M - 9.03 + SOFT_ENDLESS, abs=0.01
    )


@pytest.mark.parametrize(
    "changes",
    [
        {"z": 3.0},
        {"lane": {"z": 3.0}, "receiver": {"ground_z": 0.0}},
        {"receiver": {"ground": "hard"}},
        {"walls": [wall(50, 3.0)]},
    ],
)
def test_table_2_makes_soft_ground_hard(changes):
    soft, hard = (one(road(60, AUTOS, ground=ground, **changes)).leq for ground in ("soft", "hard"))
    assert soft == approx(hard)


def test_a_wall_under_3_m_leaves_the_ground_soft():
    soft, hard = (
        one(road(60, AUTOS, ground=g, walls=[wall(50, 2.9)])).leq for g in ("soft", "hard")
    )
    assert soft < hard - 3.01


def test_the_greatest_path_difference_governs():
    both = one(road(60, AUTOS, walls=[wall(30, 3), wall(50, 4)])).leq
    assert both == approx(one(road(60, AUTOS, walls=[wall(50, 4)])).leq)
    assert both < one(road(60, AUTOS, walls=[wall(30, 3)])).leq - 1


def test_grazing_gives_5_db_and_a_deep_shadow_20():
    narrow = {"x": [-1, 1]}
    assert one(road(60, AUTOS, walls=[wall(30, 0.75)])).insertion_loss == approx(5, abs=0.01)
    assert one(road(60, AUTOS, lane=narrow, walls=[wall(50, 20)])).insertion_loss == approx(
        20, abs=0.01
    )


def test_a_microphone_over_the_wall_is_unshielded():
    assert one(road(15, AUTOS, z=5.5, walls=[wall(0, 4)])).insertion_loss == 0


def houses(*coverages):
    return [{"name": str(n), "y": 90 - 10 * n, "coverage": c} for n, c in enumerate(coverages)]


@pytest.mark.parametrize(
    ("belts", "loss"),
    [
        ({"woods": [{"name": "w", "y": [10, 39]}]}, 0),
        ({"woods": [{"name": "w", "y": [10, 40]}]}, 5),
        ({"woods": [{"name": "w", "y": [5, 98]}]}, 10),
        ({"woods": [{"name": "a", "y": [10, 60]}, {"name": "b", "y": [15, 55]}]}, 5),
        ({"woods": [{"name": "a", "y": [50, 80]}, {"name": "b", "y": [10, 40]}]}, 10),
        ({"woods": [{"name": "w", "y": [10, 40], "top": 5}]}, 0),
        ({"woods": [{"name": "w", "y": [-60, -10]}]}, 0),
        (
            {"woods": [{"name": "w", "y": [10, 40], "x": [0, 1e7]}]},
            -10 * math.log10(0.5 + 0.5 * 10**-0.5),
        ),
        ({"houses": houses(39)}, 0),
        ({"houses": houses(50)}, 3),
        ({"houses": houses(70, 50, 50)}, 8),
        ({"houses": houses(70, 50), "woods": [{"name": "w", "y": [10, 40]}]}, 10),
    ],
)
def test_woods_and_houses(belts, loss):
    assert one(road(100, AUTOS)).leq - one(road(100, AUTOS, **belts)).leq == approx(loss, abs=0.01)


def test_ground_effect_ends_at_the_first_row_of_houses():
    site = road(120, AUTOS, ground="soft", houses=[{"name": "h", "y": 60, "coverage": 50}])
    assert one(site).leq == approx(AT_15_M - 9.03 - 3.01 + SOFT_ENDLESS - 3, abs=0.01)


@pytest.mark.parametrize(("grade", "added"), [(-6, 0), (2, 0), (3, 2), (4, 2), (6, 3), (8, 5)])
def test_grade_adds_to_heavy_trucks_only(grade, added):
    flat, hill = (
        one(road(30, flows(500, 50, 50), lane={"grade": g})).breakdown.sources()["1"]
        for g in (0, grade)
    )
    assert hill["heavy_truck"] - flat["heavy_truck"] == approx(added)
    assert (hill["auto"], hill["medium_truck"]) == approx((flat["auto"], flat["medium_truck"]))


@pytest.mark.parametrize(("ground", "alpha"), [("hard", 0), ("soft", 0.5)])
def test_equation_35_on_the_extended_centre_line(ground, alpha):
    term = ((15 / 50) ** (1 + alpha) - (15 / 400) ** (1 + alpha)) / (1 + alpha)
    expected = 73.8 + 10 * math.log10(150 * term) - 30
    assert one(road(0, AUTOS, lane={"x": [50, 400]}, ground=ground)).leq == approx(
        expected, abs=0.01
    )


def test_near_the_road_a_warning_comes_with_the_result():
    assert not one(road(10, flows(3000, speed=60), z=0.5)).warnings
    assert "appendix G" in one(road(10, flows(1000, 0, 100))).warnings[0]


def test_own_emission_levels_replace_the_national_ones():
    own = {"auto": {"level": 70.0, "speed": 50, "slope": 30}}
    assert one(road(15, AUTOS, emission=own)).leq == approx(AT_15_M - 73.8 + 79.03, abs=0.01)


def test_buses_and_motorcycles_count_as_medium_trucks_and_say_so():
    prediction = predict(road(30, flows(0, 0, 0, 30, 20)))
    assert prediction.receivers[0].leq == approx(one(road(30, flows(0, 50))).leq)
    assert sum("medium truck" in warning for warning in prediction.warnings) == 2


def test_no_traffic_is_refused():
    with pytest.raises(InputError, match="no vehicles"):
        predict(road(30, flows(0)))


def test_a_wall_that_costs_more_soft_ground_than_it_gives_is_warned_of():
    # At 300 m soft ground gives 6.5 + 1.2 dB, and a 3 m wall half way about 7.
    def behind(top, ground="soft"):
        return one(road(300, AUTOS, ground=ground, walls=[wall(150, top)]))

    assert behind(3).insertion_loss < 0
    assert "can read quieter" in behind(3).warnings[0]
    assert not behind(2.9).warnings and not behind(3, "hard").warnings


def test_a_slightly_better_wall_leaves_a_berm_its_3_db():
    berm = wall(50, 4) | {"name": "berm", "kind": "berm"}
    both = one(road(60, AUTOS, walls=[berm, wall(51, 4)]))
    assert both.leq == approx(one(road(60, AUTOS, walls=[berm])).leq, abs=0.001)


def test_stop_and_go_traffic_by_appendix_i():
    # At 15 m and a mean of 20 km/h, 100 vehicles an hour add 10 log(15 pi 100 / 20000) = -6.28 dB.
    for volumes, emission in (((100,), 62.33), ((0, 100), 73.99), ((0, 0, 100), 87.0)):
        site = road(15, flows(*volumes, speed=20), lane={"stop_and_go": True})
        found = predict(site, "fhwa108")
        assert found.receivers[0].leq == approx(emission - 6.28, abs=0.02)
        assert "appendix I" in " ".join(found.warnings)


def strip(ground, y, **rest):
    return {"name": f"{ground} {y}", "ground": ground, "y": y, **rest}


def test_strips_along_the_road_follow_equation_j_12():
    hard = AT_15_M - 6.02
    # Hard for 30 m and then soft: 10 log (30 / 60)^0.5, and the angle term of hard ground.
    lawn = one(road(60, AUTOS, zones=[strip("soft", [-10, 30])]))
    assert lawn.leq == approx(hard - 1.505, abs=0.01)
    assert "hard to 30 m, then soft to 60 m" in lawn.working[0]
    assert "by -1.51 dB" in lawn.working[0]
    # Soft for 30 m and then hard: 10 log (15 / 30)^0.5, and the angle term of soft ground.
    car_park = one(road(60, AUTOS, ground="soft", zones=[strip("pavement", [-10, 30])]))
    assert car_park.leq == approx(hard - 1.505 + SOFT_ENDLESS, abs=0.01)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(("near", "far"), [("hard", "soft"), ("soft", "hard")])
def test_strips_across_the_road_follow_equations_j_13_and_j_22(near, far, side):
    across, boundary = 300, 100
    own, other = (0.5 * (ground == "soft") for ground in (near, far))
    edge = math.atan(boundary / across)
    j_13 = (15 / across) ** (1 + own) * quad(lambda a: math.cos(a) ** own, -math.pi / 2, edge)[0]

    def weight(angle):
        return math.cos(angle) ** other * (1 - boundary / across / math.tan(angle)) ** (own - other)

    # The printed integral also counts the ground within 15 m of the vehicle, over one degree here.
    start = brentq(lambda a: across / math.cos(a) - boundary / math.sin(a) - 15, edge, 1.5)
    j_22 = (15 / across) ** (1 + other) * quad(weight, start, math.pi / 2)[0]
    between = (15 / across) ** (1 + own) * quad(lambda a: math.cos(a) ** own, edge, start)[0]
    zones = [strip(far, [-10, 400], x=sorted([side * boundary, side * 1e7]))]
    found = one(road(across, AUTOS, ground=near, zones=zones)).leq
    assert found == approx(AT_15_M + 10 * math.log10((j_13 + between + j_22) / math.pi), abs=0.02)


def test_a_paved_shoulder_never_makes_a_soft_site_quieter():
    soft = one(road(60, AUTOS, ground="soft")).leq
    assert (
        soft
        <= one(road(60, AUTOS, ground="soft", zones=[strip("hard", [55, 65])])).leq
        < soft + 0.3
    )


@pytest.mark.parametrize("across", [10, 60])
def test_a_strip_over_everything_is_the_sites_ground_and_a_later_one_covers_it(across):
    zones = [strip("soft", [-100, 100])]
    soft, hard = (one(road(across, AUTOS, ground=ground)).leq for ground in ("soft", "hard"))
    assert one(road(across, AUTOS, zones=zones)).leq == approx(soft)
    assert one(road(across, AUTOS, zones=[*zones, strip("water", [-99, 99])])).leq == approx(hard)


def test_equation_j_29_keeps_soft_ground_behind_a_wall():
    site = road(60, AUTOS, walls=[wall(30, 4)], zones=[strip("soft", [-10, 30])])
    hard = one(site.changed(zones=[])).leq
    assert one(site).leq == approx(hard)
    # With hard ground up to the wall, J-29 differs from B-10 by 10 log (30 / 60)^0.5 alone.
    kept = one(site.changed(soft_behind_walls=True))
    assert kept.leq == approx(hard - 1.505, abs=0.01)
    assert "(J-29)" in kept.working[0]


def test_tnm_takes_a_strip_as_the_area_that_it_covers():
    corners = [(-5000, -10), (5000, -10), (5000, 30), (-5000, 30)]
    zones = strip("soft", [-10, 30]), {"name": "z", "ground": "lawn", "points": corners}
    as_strip, as_area = (predict(road(60, AUTOS, zones=[z]), "tnm").receivers[0].leq for z in zones)
    assert as_strip == approx(as_area, abs=0.05)
    assert as_strip < predict(road(60, AUTOS), "tnm").receivers[0].leq - 1


@pytest.mark.parametrize(
    ("across", "traffic", "said"),
    [
        (10, AUTOS, "with no heavy trucks, so the model holds"),
        (10, flows(900, 0, 100), "with heavy trucks, so a future level should rest on a measured"),
        (6, AUTOS, "under 7.5 m, so a future level"),
    ],
)
def test_the_working_gives_appendix_gs_ruling(across, traffic, said):
    found = one(road(across, traffic))
    assert said in found.working[0]
    assert any("appendix G" in text for text in found.warnings) == ("holds" not in said)
