"""Sums every family of paths from the road's pieces to the receivers."""

import math
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from gaptui.acoustics.bands import OCTAVES_HZ
from gaptui.acoustics.decibels import Floats
from gaptui.predict.parallel.scene import Flags
from gaptui.predict.refined import heights, shares
from gaptui.predict.refined.courses import Course, Gate, course, gates_for, past_end
from gaptui.predict.refined.frame import NONE_M, Frame, Plane
from gaptui.predict.refined.heights import Point
from gaptui.predict.refined.rays import NODES, Places, Rays, rays_for
from gaptui.predict.refined.shares import Shares
from gaptui.predict.tnm.emission import HEIGHTS_M
from gaptui.predict.tnm.roadways import Roadways

_MOST_ORDERS = 60
_NOTHING = 1e-4  # of a ray's energy in the open


@dataclass(frozen=True)
class Terms:
    """Each can be left out, to measure what it adds."""

    ends: bool = True
    tops_in_turn: bool = True
    fading: bool = True
    ground_image: bool = True
    air: bool = True
    nodes: int = NODES


class Engine:
    """Transfers are by receiver, piece, source height and octave."""

    def __init__(self, frame: Frame, road: Roadways, air_db_per_m: Floats, terms: Terms) -> None:
        self.frame, self.road, self.terms = frame, road, terms
        self._air = (air_db_per_m * terms.air * -math.log(10) / 10).astype(np.float32)
        # By then the unfolded path is three overlaps deep, and an order adds under 1 %.
        self.orders = min(_MOST_ORDERS, 5 + math.ceil(3 * max(frame.length, 0) / frame.width))

    def through_gap(self, places: Places, order: int) -> tuple[Floats, Floats]:
        """For one number of reflections: the whole, and the part from sources in sight."""
        frame, rays = self.frame, rays_for(self.frame, self.road, places, order, self.terms.nodes)
        gates = gates_for(frame, rays, order)
        paths = {(a, b): course(rays, gates, (a, b)) for a, b in product((True, False), repeat=2)}
        entry = {b: self._end(paths[True, b], gates[0], 1) for b in (True, False)}
        leave = {a: self._end(paths[a, True], gates[1], 2) for a in (True, False)}
        total, clear = self._nothing(places), self._nothing(places)
        in_sight = self._in_sight(places, rays, gates, paths[False, False], order)
        for (a, b), path in paths.items():
            share = (entry[b] if a else 1 - entry[b]) * (leave[a] if b else 1 - leave[a])
            if order:
                inside = heights.end_clearance(frame, path, order)
                share *= shares.on_mirror(
                    inside if self.terms.fading else np.copysign(np.inf, inside)
                )
            rows = np.flatnonzero(share[:, 0] + share[:, -1] > _NOTHING)
            if not len(rows):
                continue
            some, path = rays.take(rows), path.take(rows)
            tops = [
                _top(gate, path, index, gate.crossed[rows])
                for index, (gate, round_end) in enumerate(zip(gates, (a, b), strict=True), 1)
                if not round_end
            ]
            tops += _crossed(frame.others, frame, path, order)
            energy = share[rows, None] * self._along(places, some, path, tops, order)
            self._add(total, some, energy)
            self._add(clear, some, energy * in_sight[rows, :, None])
        return total, clear

    def over(self, places: Places, planes: tuple[Plane, ...]) -> Floats:
        """With only these walls, whose ends do not diffract and which reflect nothing."""
        rays = rays_for(self.frame, self.road, places, 0, self.terms.nodes)
        uncrossed = [
            replace(g, crossed=np.zeros_like(g.crossed)) for g in gates_for(self.frame, rays, 0)
        ]
        path = course(rays, (uncrossed[0], uncrossed[1]), (False, False))
        total = self._nothing(places)
        self._add(
            total, rays, self._along(places, rays, path, _crossed(planes, self.frame, path, 0), 0)
        )
        return total

    def _in_sight(
        self, places: Places, rays: Rays, gates: tuple[Gate, Gate], straight: Course, order: int
    ) -> Flags:
        """By ray and source height: whether the unfolded line passes beside or over every wall."""
        tops = _crossed(self.frame.others, self.frame, straight, order)
        for index, gate in enumerate(gates, 1):
            top = np.where(gate.crossed, gate.plane.top(straight.x[:, index]), NONE_M)
            tops.append((straight.along[:, index, None], top[:, None]))
        source_z, length = rays.source_z[:, None] + HEIGHTS_M, straight.along[:, 3:]
        slope = (places.z[rays.receiver, None] - source_z) / np.maximum(length, 1e-9)
        return np.asarray(np.all([top <= source_z + slope * at for at, top in tops], axis=0))

    def _end(self, path: Course, gate: Gate, index: int) -> Shares:
        share = past_end(path, gate, index)
        open_way = (path.x[:, index] != gate.end) | ~gate.crossed
        return share if self.terms.ends else np.ones_like(share) * open_way[:, None]

    def _along(
        self, places: Places, rays: Rays, path: Course, tops: list[Point], order: int
    ) -> Shares:
        """By ray, source height and octave."""
        here, length = places.take(rays.receiver), path.along[:, 3:]
        source = np.zeros_like(length), rays.source_z[:, None] + HEIGHTS_M
        receiver = length, here.z[:, None]
        square = np.maximum(length**2 + (source[1] - receiver[1]) ** 2, 0.09)
        air = np.exp(length.astype(np.float32) * self._air)[:, None]
        energy = (rays.weight[:, None] / square).astype(np.float32)[..., None] * air
        passing = heights.over_tops(tops, source, receiver, self.terms.tops_in_turn)
        height = (here.z - here.ground)[:, None]
        ground = np.ones((), dtype=np.float32)
        if here.soft.any():
            soft = shares.soft_ground(height, np.maximum(length, 1), HEIGHTS_M)
            ground = 1 + (soft - 1) * here.soft.astype(np.float32)[:, None, None]
        # The emission includes one reflection in the ground. Behind a top there is a second,
        # and the path runs too high for soft ground to take more than that.
        heard = passing * (1 + (ground - 1) * passing)
        if tops and self.terms.ground_image:
            below = length, receiver[1] - 2 * height
            image = heights.over_tops(tops, source, below, self.terms.tops_in_turn)
            heard = heard + image * (1 - passing) * np.maximum(2 * ground - 1, 0)
        # A screen's attenuation, net of the ground's, is never negative (ISO 9613-2, 7.4).
        energy *= np.minimum(heard, ground)
        if order:
            energy *= heights.reflected(
                self.frame, path, order, [source, *tops, receiver], self.terms.fading
            )
        return np.asarray(energy)

    def _nothing(self, places: Places) -> Floats:
        return np.zeros((len(places.x), len(self.road.lane), len(HEIGHTS_M), len(OCTAVES_HZ)))

    @staticmethod
    def _add(total: Floats, rays: Rays, energy: Shares) -> None:
        """Rays come sorted by receiver and piece."""
        if len(energy):
            cell = rays.receiver * total.shape[1] + rays.piece
            firsts = np.flatnonzero(np.diff(cell, prepend=-1))
            total[rays.receiver[firsts], rays.piece[firsts]] += np.add.reduceat(energy, firsts)


def _top(gate: Gate, path: Course, index: int, crossed: Flags) -> Point:
    """Just past the wall's end its top carries on, since the end's share takes over there."""
    x = gate.end + np.minimum((path.x[:, index] - gate.end) * gate.side, -1e-3) * gate.side
    return path.along[:, index, None], np.where(crossed, gate.plane.top(x), NONE_M)[:, None]


def _crossed(planes: tuple[Plane, ...], frame: Frame, path: Course, order: int) -> list[Point]:
    """The tops of other walls, which a path crosses before it enters or after it leaves."""
    tops = []
    for plane in planes:
        depth = plane.depth + (order * frame.width if plane.depth > frame.width else 0)
        along, top = np.zeros(len(path.x)), np.full(len(path.x), NONE_M)
        for leg in range(3):
            low, high = path.depth[:, leg], path.depth[:, leg + 1]
            if (there := ((low < depth) & (depth < high)) | ((high < depth) & (depth < low))).any():
                x, at, _ = path.at(depth, leg)
                along, top = np.where(there, at, along), np.where(there, plane.top(x), top)
        if (top > NONE_M / 2).any():
            tops.append((along[:, None], top[:, None]))
    return tops
