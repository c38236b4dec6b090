"""A straight piece of road as one receiver sees it, with the walls in front of it (section 7)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from gaptui.predict.cmhc.propagation import Angles
from gaptui.site.lines import Point, between
from gaptui.site.parts import Lane, Receiver, Wall

_NEAREST_M = 1e-3
_IN_LINE_M = 0.01
_SLICE = math.radians(10)  # of a wall that is not parallel to the road, or not level
_UNIFORM_M = 0.1


@dataclass(frozen=True)
class Screen:
    """A length of wall, taken as parallel to the road over the angles that it covers."""

    name: str
    distance: float  # from the receiver, square-on to the road
    bottom: float
    top: float
    angles: Angles


@dataclass(frozen=True)
class View:
    """Angles are from the perpendicular to the road's line, carried on for ever."""

    distance: float
    z: float
    angles: Angles
    screens: tuple[Screen, ...]


def subtended(ends: tuple[float, float], receiver: Receiver, across: float) -> Angles:
    return math.atan2(ends[0] - receiver.x, across), math.atan2(ends[1] - receiver.x, across)


def _screens(name: str, line: Sequence[Point], distance: float) -> Iterator[Screen]:
    """The line's points are along, across, bottom and top, with the receiver at the origin."""
    for start, stop in pairwise(line):
        low, high, rise = 0.0, 1.0, stop[1] - start[1]
        if abs(rise) > 1e-9:
            enters, leaves = sorted((-start[1] / rise, (distance - start[1]) / rise))
            low, high = max(low, enters), min(high, leaves)
        elif not 1e-9 < start[1] < distance - 1e-9:
            continue
        ends = between(start, stop, low), between(start, stop, high)
        first, last = sorted(math.atan2(end[0], max(end[1], 0.0)) for end in ends)
        if high <= low or last - first < 1e-9:
            continue
        uniform = all(abs(ends[0][axis] - ends[1][axis]) < _UNIFORM_M for axis in (1, 3))
        count = 1 if uniform else math.ceil((last - first) / _SLICE)
        for angles in pairwise(np.linspace(first, last, count + 1).tolist()):
            slope = math.tan(sum(angles) / 2)
            share = (slope * start[1] - start[0]) / (stop[0] - start[0] - slope * rise)
            _, across, bottom, top = between(start, stop, share)
            yield Screen(name, across, bottom, top, angles)


def straight_view(
    y: float, z: float, ends: tuple[float, float], receiver: Receiver, walls: Sequence[Wall]
) -> View:
    distance, toward = max(abs(y - receiver.y), _NEAREST_M), math.copysign(1, y - receiver.y)
    screens: list[Screen] = []
    for wall in walls:
        if wall.points:
            line = [(p[0] - receiver.x, (p[1] - receiver.y) * toward, *p[2:]) for p in wall.points]
            screens += _screens(wall.name, line, distance)
        elif (wall.y - receiver.y) * (y - wall.y) > 1e-9:
            across = abs(wall.y - receiver.y)
            angles = subtended(wall.ends, receiver, across)
            screens.append(Screen(wall.name, across, wall.bottom, wall.top, angles))
    return View(distance, z, subtended(ends, receiver, distance), tuple(screens))


def _corners(points: Sequence[Point]) -> list[Point]:
    """Without those on a straight line, since a long road has a barrier rule of its own."""
    kept = [points[0]]
    for point, after in pairwise(points[1:]):
        before, onward = math.dist(kept[-1], point), math.dist(point, after)
        in_line = between(kept[-1], after, before / (before + onward or 1))
        if math.dist(point, in_line) > _IN_LINE_M:
            kept.append(point)
    return [*kept, points[-1]]


def piece_views(lane: Lane, receiver: Receiver, walls: Sequence[Wall]) -> Iterator[View]:
    """One for each straight piece of a lane that runs through points."""
    origin = complex(receiver.x, receiver.y)
    for start, stop in pairwise(_corners(lane.points)):
        if not (run := complex(*stop[:2]) - complex(*start[:2])):
            continue
        # Turns the plan so that the piece runs along x, on the receiver's +y side.
        turn = abs(run) / run
        turn *= math.copysign(1, ((complex(*start[:2]) - origin) * turn).imag)
        one, other = ((complex(*end[:2]) - origin) * turn for end in (start, stop))
        distance = max(one.imag, _NEAREST_M)
        first, last = sorted(math.atan2(end.real, distance) for end in (one, other))
        nearest = min(1.0, max(0.0, one.real / (one.real - other.real)))
        along = one.real + nearest * (other.real - one.real)
        grade = (stop[2] - start[2]) / (other.real - one.real)
        screens: list[Screen] = []
        for wall in walls:
            line = []
            for x, y, bottom, top in wall.line:
                at = (complex(x, y) - origin) * turn
                # The piece is taken as level, so a wall keeps its height over the line of sight.
                lift = grade * (at.real - along * at.imag / distance)
                line.append((at.real, at.imag, bottom - lift, top - lift))
            screens += _screens(wall.name, line, distance)
        yield View(distance, between(start, stop, nearest)[2], (first, last), tuple(screens))
