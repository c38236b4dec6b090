"""Appendix E: what reflections between walls on both sides of the road add, at 500 Hz.

The manual's random rays are replaced by the images that they sample.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import TypeVar

import numpy as np

from gaptui.acoustics.bands import SOUND_SPEED
from gaptui.acoustics.decibels import Floats
from gaptui.acoustics.diffraction import path_difference, transmission
from gaptui.acoustics.edges import screen_share
from gaptui.predict.tnm.emission import HEIGHTS_M
from gaptui.site.lines import Point, nearest, nearest_piece
from gaptui.site.model import Site
from gaptui.site.parts import Lane, Receiver, Wall

_FRESNEL_PER_M = 2 * 500 / SOUND_SPEED
_GROUND_FROM_M = 8.84
_Part = TypeVar("_Part", Lane, Wall)
_IMAGES = 30
_COSINES = np.cos((np.arange(18) + 0.5) * math.pi / 36)


def _angle(line: Sequence[Point], receiver: Receiver) -> float:
    seen = np.unwrap([math.atan2(y - receiver.y, x - receiver.x) for x, y, *_ in line])
    return float(np.ptp(seen))


@dataclass(frozen=True)
class Section:
    """The cross-section square to the road, with y measured from the receiver."""

    near: Wall  # the one that the receiver stands behind
    far: Wall
    lanes: dict[int, Lane]  # between them, by their place in the site
    share: float  # of the road in view that has walls on both sides

    @classmethod
    def at(cls, site: Site, receiver: Receiver) -> "Section | None":
        """Of all pairs of walls with lanes between them, the highest, longest and fullest."""
        x, y = receiver.x, receiver.y
        if sum(wall.kind == "wall" for wall in site.walls) < 2:
            return None
        start, stop = nearest_piece((lane.line for lane in site.lanes), x, y)
        heading = complex(stop[0] - start[0], stop[1] - start[1])
        heading *= math.copysign(1, heading.real) / abs(heading)

        def abreast(part: _Part) -> _Part:
            point: Point = nearest(part.line, x, y)[1]
            across = (complex(point[0] - x, point[1] - y) / heading).imag
            return part.model_copy(update=dict(zip(part.ACROSS, (across, *point[2:]), strict=True)))

        walls = [(abreast(wall), wall) for wall in site.walls if wall.kind == "wall"]
        walls.sort(key=lambda pair: abs(pair[0].y))
        lanes = [abreast(lane) for lane in site.lanes]
        across, top, filled = np.array([(w.y, w.top, _angle(v.line, receiver)) for w, v in walls]).T
        y_z, views = np.array([(n.y, n.z) for n in lanes]), [n.line for n in site.lanes]
        angles, sides = np.array([_angle(n, receiver) for n in views]), y_z[:, 0] - across[:, None]
        best, found = -math.inf, None
        for near in range(len(walls) - 1):
            rest = slice(near + 1, None)
            inside = sides[near] * sides[rest] < 0
            share = np.minimum(1, filled[rest] / np.maximum((inside * angles).max(axis=1), 1e-9))
            heights = (np.minimum(top[near], top[rest])[:, None] - y_z[:, 1]) * inside
            scores = np.where(inside.any(axis=1), heights.sum(axis=1) * share, -np.inf)
            if scores[far := scores.argmax()] > best:
                held = {n: lanes[n] for n in np.flatnonzero(inside[far]).tolist()}
                best = scores[far]
                found = cls(walls[near][0], walls[rest][far][0], held, float(share[far]))
        return found

    @property
    def road_z(self) -> float:
        return fmean(lane.z for lane in self.lanes.values())

    @property
    def width(self) -> float:
        return abs(self.far.y - self.near.y)

    @property
    def behind(self) -> float:
        return self.near.y * math.copysign(1, self.far.y - self.near.y)


def _kept(wall: Wall, other: Wall, x: float, z: Floats) -> Floats:
    """The share of the energy that the face toward the other wall reflects at these elevations."""
    kept = np.full(z.shape, 1 - wall.nrc)
    z = np.clip(z, wall.bottom, wall.top)
    for panel in wall.panels:
        (left, right), (low, high) = panel.x or (x, x), panel.z or (wall.bottom, wall.top)
        if (panel.face == "+y") == (other.y > wall.y) and left <= x <= right:
            kept[(z >= low) & (z <= high)] = 1 - panel.absorption
    return kept


def _by_order(section: Section, receiver: Receiver) -> Floats:
    """Sections E.4 to E.6: the energy by lane, height and number of reflections."""
    near, far, width = section.near, section.far, section.width
    behind = max(section.behind, 0.0)
    lanes = np.array([(abs(lane.y - near.y), lane.z) for lane in section.lanes.values()])
    # By lane, height, its image in the pavement, and number of reflections.
    order = np.arange(_IMAGES + 1)
    inside, pavement = lanes[:, 0, None, None, None], lanes[:, 1, None, None, None]
    source_z = pavement + HEIGHTS_M[:, None, None] * np.array([1, -1])[:, None]
    to_wall = np.where(order % 2, (order + 1) * width - inside, order * width + inside)
    over = path_difference(to_wall + behind, behind, source_z, near.top, receiver.z)
    barrier = transmission(_FRESNEL_PER_M * over[..., None] * _COSINES).mean(axis=-1)
    distance = np.hypot(to_wall + behind, receiver.z - source_z)
    energy = np.minimum(barrier, np.sqrt(np.minimum(1, _GROUND_FROM_M / distance))) / distance

    # A ray aims at the near top where that hides the receiver, and else at the receiver.
    back, aim_z = np.where(over > 0, 0.0, behind), np.where(over > 0, near.top, receiver.z)
    for number in range(1, _IMAGES + 1):
        wall, other = (far, near) if number % 2 else (near, far)
        rows = ..., slice(number, None)
        span, to_mirror = (to_wall + back)[rows], number * width + back[rows]
        z = aim_z[rows] + (source_z - aim_z[rows]) * to_mirror / span
        # Near its top a wall reflects only part of the wave (Figure 69).
        clear = path_difference(span, to_mirror, source_z, wall.top, aim_z[rows])
        partly = np.minimum(1, screen_share(-_FRESNEL_PER_M * clear))
        energy[rows] *= partly * _kept(wall, other, receiver.x, pavement + np.abs(z - pavement))
    return np.asarray(energy.sum(axis=2))


def calibrated(computed_db: float, ratio: float, behind_m: float, above_m: float) -> float:
    """Equations 73 and 74, from width over height and the receiver's place against the tops."""
    factor = math.exp(-0.019 * float(np.logaddexp(0, 4 * ratio - 21.42)))
    fitted = computed_db * factor + 0.072 + 0.04 * above_m - 0.003 * behind_m
    return max(0.0, min(computed_db, fitted))


@dataclass(frozen=True)
class Canyon:
    """What a section does to one receiver, before any traffic."""

    section: Section
    direct: Floats  # by the section's lane and height
    total: Floats
    z: float

    @classmethod
    def of(cls, section: Section, receiver: Receiver) -> "Canyon":
        energy = _by_order(section, receiver)
        return cls(section, energy[..., 0].copy(), energy.sum(axis=2), receiver.z)

    def degradation(self, strength: Floats) -> tuple[float, float]:
        """As computed, and as calibrated. `strength` is A-weighted energy, by lane and height."""
        section, direct = self.section, (self.direct * strength).sum()
        computed = 10 * math.log10((self.total * strength).sum() / direct) if direct else 0.0
        tops = (section.near.top + section.far.top) / 2
        ratio = section.width / max(tops - section.road_z, 0.01)
        return computed, calibrated(computed, ratio, abs(section.behind), self.z - tops)
