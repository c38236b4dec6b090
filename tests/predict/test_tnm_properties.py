"""Rules of physics that `tnm` must keep on any site, tried on seeded random ones."""

import cmath
import math
from dataclasses import dataclass, replace
from functools import cache
from random import Random

import numpy as np
import pytest

from gaptui.predict.models import predict
from gaptui.site.model import Site
from tests.builders import flows, road

SLACK_DB = 0.6
SEEDS = range(30)
ENDLESS_M = 1e6  # an endless line, once it has to be given by points
GROUNDS = ("pavement", "lawn", "field_grass", "hard_soil", "loose_soil")


@dataclass(frozen=True)
class Layout:
    """The road lies at y of 0 and less, and the wall and the receivers at more."""

    seed: int
    ground: str
    lanes: tuple[float, ...]
    volumes: tuple[float, ...]
    speed: float
    terrain: tuple[tuple[float, float], ...]  # y and z
    receivers: tuple[tuple[float, float, float], ...]  # x, y and height
    kind: str
    y: float
    height: float
    ends: tuple[float, float] | None
    nrc: float = 0.05
    facing: float = 0.0  # the height of a wall across the road
    turn: float = 0.0
    shift: complex = 0j

    def z(self, y):
        return float(np.interp(y, *zip(*self.terrain, strict=True))) if self.terrain else 0.0

    def at(self, x, y):
        place = complex(x, y) * cmath.exp(1j * self.turn) + self.shift
        return place.real, place.imag

    def points(self, y, ends, *zs):
        return [(*self.at(x, y), *zs) for x in ends or (-ENDLESS_M, ENDLESS_M)]

    def line(self, y, ends, **zs):
        if self.turn:
            return {"name": str(y), "points": self.points(y, ends, *zs.values())}
        x = ends and [end + self.shift.real for end in ends]
        return {"name": str(y), "x": x, "y": y + self.shift.imag, **zs}

    def wall(self, y, ends, height, kind):
        line = self.line(y, ends, bottom=self.z(y), top=self.z(y) + height)
        return [line | {"kind": kind, "nrc": self.nrc}] if height else []

    def site(self):
        traffic = flows(*self.volumes, speed=self.speed)
        return Site.build(
            {
                "ground": "hard" if self.ground in ("pavement", "hard_soil") else "soft",
                "ground_type": self.ground,
                "lanes": [self.line(y, None, z=0.0) for y in self.lanes],
                "walls": self.wall(self.y, self.ends, self.height, self.kind)
                + self.wall(self.lanes[-1] - 6, None, self.facing, "wall"),
                "terrain": [
                    {"name": str(y), "points": self.points(y, None, z)} for y, z in self.terrain
                ],
                "receivers": [
                    dict(zip("xy", self.at(x, y), strict=True))
                    | {"name": n, "z": self.z(y) + height, "ground_z": self.z(y)}
                    for n, (x, y, height) in enumerate(self.receivers)
                ],
                "traffic": {"hour": {str(y): traffic for y in self.lanes}},
            }
        )


def drawn(seed):
    """Level, in a cut, on a fill, behind a ridge or rolling, in turn."""
    random = Random(seed)
    between = random.uniform
    toe, rise = between(3, 15), between(1, 9)
    brow = toe + rise * between(1, 4)
    terrain = [
        (),
        ((toe, 0), (brow, rise)),
        ((toe, 0), (brow, -rise)),
        ((toe, 0), (brow, rise), (brow + between(10, 40), between(-3, rise))),
        ((toe, 0), *((toe + 20 * n + between(-7, 7), between(-2, 2)) for n in (1, 2, 3))),
    ][seed % 5]
    kind = random.choice(["wall", "wall", "berm"])
    y = random.choice([toe, brow, between(3, 60)]) if kind == "wall" else between(18, 60)
    clear = 16 if kind == "berm" else 2
    return Layout(
        seed=seed,
        ground=random.choice(GROUNDS),
        lanes=(0.0, -between(4, 25))[: random.randint(1, 2)],
        volumes=random.choice([(1000, 0, 0), (1000, 40, 100), (300, 50, 300)]),
        speed=between(50, 120),
        terrain=terrain,
        receivers=tuple(
            (between(-60, 60), y + clear + between(0, far), random.choice([1.5, 1.5, 4.5, 9]))
            for far in (20, 200)
        ),
        kind=kind,
        y=y,
        height=between(0.3, 5),
        ends=random.choice([None, (-between(5, 300), between(5, 300))]),
    )


@cache
def heard(layout):
    return predict(layout.site(), "tnm").receivers


def levels(layout, **changes):
    return np.array([one.leq for one in heard(replace(layout, **changes))])


def warned(receiver):
    return any("a taller wall or berm can read" in text for text in receiver.warnings)


def worst_rise(rows):
    """The most by which any row of levels exceeds an earlier one."""
    return (np.array(rows) - np.minimum.accumulate(rows)).max()


@pytest.mark.parametrize("seed", SEEDS)
def test_a_wall_never_adds_and_a_taller_one_never_does_worse(seed):
    layout = drawn(seed)
    assert worst_rise([levels(layout, height=h) for h in (0, 0.1, 1, 2, 4, 7.5)]) < SLACK_DB


@pytest.mark.parametrize("seed", [33, 91, 116, 136, 158, 204, 243, 362, 633, 1166])
def test_where_a_taller_wall_does_worse_the_receiver_is_told(seed):
    """Sites where the rule breaks: all five of the first 200, and some later ones."""
    heights = 0, 0.5, 2, 3, 4, 5.5, 7.5
    rows = np.array([levels(drawn(seed), height=h) for h in heights])
    rises = rows - np.minimum.accumulate(rows)
    for row, receiver in np.argwhere(rises >= SLACK_DB):
        assert warned(heard(replace(drawn(seed), height=heights[row]))[receiver])
    assert rises.max() < 2  # as the warning says


def test_level_ground_or_no_wall_needs_no_such_warning():
    assert not any(map(warned, heard(drawn(5)) + heard(replace(drawn(116), height=0))))


@pytest.mark.parametrize("seed", SEEDS)
def test_no_barrier_is_the_site_without_its_wall(seed):
    layout = replace(drawn(seed), height=4)
    without = [one.leq_no_barrier for one in heard(layout)]
    assert without == pytest.approx(levels(layout, height=0), abs=SLACK_DB)


@pytest.mark.parametrize("seed", SEEDS[:15])
def test_a_longer_wall_never_does_worse(seed):
    spans = (-1, 1), (-40, 30), (-300, 400), None
    assert worst_rise([levels(drawn(seed), ends=ends) for ends in spans]) < SLACK_DB


@pytest.mark.parametrize("seed", SEEDS[:10])
def test_lining_never_adds(seed):
    layout = replace(drawn(seed), facing=4 * (seed % 2))
    assert worst_rise([levels(layout, nrc=nrc) for nrc in (0.05, 0.5, 0.95)]) < SLACK_DB


@pytest.mark.parametrize("seed", SEEDS[:5])
def test_twice_the_traffic_adds_3_db(seed):
    layout = replace(drawn(seed), facing=4 * (seed % 2))
    twice = levels(layout, volumes=tuple(2 * n for n in layout.volumes))
    assert twice - levels(layout) == pytest.approx(10 * math.log10(2))


@pytest.mark.parametrize("seed", SEEDS[:10])
def test_turning_or_shifting_changes_nothing(seed):
    layout, turn = replace(drawn(seed), facing=4 * (seed % 2)), Random(seed).uniform(0, math.tau)
    # The last is an easting that starts with its zone's number.
    for moved in (
        {"shift": 612_345.6 + 4_412_345.7j},
        {"turn": turn},
        {"turn": math.pi / 2, "shift": 32_512_345.6 + 5_412_345.7j},
    ):
        assert levels(layout, **moved) == pytest.approx(levels(layout), abs=0.1)


def test_a_wall_that_lifts_the_path_over_woods_adds_nothing():
    woods = [{"name": "trees", "y": [5, 140], "top": 2.5}]
    wall = {"name": "wall", "y": 100, "top": 3}
    one = predict(road(150, flows(1000), ground="soft", woods=woods, walls=[wall]), "tnm")
    assert one.receivers[0].leq <= one.receivers[0].leq_no_barrier + 1e-9
