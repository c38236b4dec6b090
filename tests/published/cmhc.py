import math

from gaptui.predict.cmhc import propagation, sources
from gaptui.predict.models import predict
from tests.builders import flows, road
from tests.published.case import Case, Section


def barrier(detour):
    return lambda: float(propagation.endless_barrier(detour))


def finite_barrier(nominal_db, start, stop):
    """Equation 6.2 for all of an endless road on hard ground, with a barrier between two angles."""
    covered = (stop - start) / math.pi
    over = covered * 10 ** (-propagation.behind_barrier(nominal_db, (start, stop)) / 10)
    return -10 * math.log10(over + 1 - covered)


def pole():
    walls = [{"name": "pole", "y": 85, "top": 4, "x": [-1, 1]}]
    site = road(100, flows(1000, 0, 100, speed=100), ground="soft", walls=walls)
    return predict(site, "cmhc").receivers[0].insertion_loss


SECTIONS = [
    Section(
        "cmhc: the note's equations",
        "Halliwell and Quirt, Traffic Noise Prediction, NRC Building Research Note 146 (1980)",
        "The note has no worked example, so these are its equations worked by hand to 0.01 dB, and "
        "the limits that its text states. The whistle is equation 9.11 with its lost root restored "
        "and its constant unrounded. The short wall hides 1.35° of the road, which is 0.03 dB.",
        [
            Case(
                "1.2: 20,000 a day, 80 km/h, 10 % heavy",
                68.01,
                0.01,
                lambda: sources.road_level(20_000, 80, 0.1),
            ),
            Case(
                "1.2: 5,000 a day, 50 km/h, 5 % heavy",
                56.14,
                0.01,
                lambda: sources.road_level(5000, 50, 0.05),
            ),
            Case(
                "3: height in m with no heavy vehicles",
                0.3,
                0.01,
                lambda: sources.effective_height(80, 0),
            ),
            Case("4.1: 120 m", 6.02, 0.01, lambda: propagation.spreading(120)),
            Case(
                "4.2: 100 m, total height 3 m", 7.17, 0.01, lambda: propagation.soft_ground(100, 3)
            ),
            Case(
                "4.2: past its limits, 800 m and 1 m",
                13.69,
                0.01,
                lambda: propagation.soft_ground(800, 1),
            ),
            Case("5: grazing", 4.96, 0.01, barrier(0)),
            Case("5: just under 0.3 m", 9.94, 0.01, barrier(0.29999)),
            Case("5: just over 0.3 m, restored branch", 9.94, 0.05, barrier(0.3)),
            Case("5: just under 6 m, restored branch", 20, 0.05, barrier(5.999)),
            Case("6.2: insertion loss of a wall 2 m long, on soft ground", 0, 0.04, pole),
            Case(
                "6.3: 20 dB over half of the road",
                2.97,
                0.01,
                lambda: finite_barrier(20, -math.pi / 2, 0),
            ),
            Case(
                "6.3: 10 dB, endless",
                10,
                0.01,
                lambda: finite_barrier(10, -math.pi / 2, math.pi / 2),
            ),
            Case(
                "9.3: 20 locomotives, 80 km/h, 30 cars each",
                59.70,
                0.01,
                lambda: sources.locomotive_level(20, 80, 30),
            ),
            Case(
                "9.3: the same at 20 km/h", 56.5, 0.01, lambda: sources.locomotive_level(20, 20, 30)
            ),
            Case("9.8: 600 cars, 80 km/h", 66.46, 0.01, lambda: sources.wheel_level(600, 80)),
            Case(
                "9.11: 2 trains, 80 km/h, 100 m abreast",
                45.05,
                0.01,
                lambda: sources.whistle_level(2, 80, 100, 0),
            ),
        ],
    )
]
