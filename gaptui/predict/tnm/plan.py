"""Straight edges and areas in plan, where a place is x + iy, and what each leg crosses."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from gaptui.acoustics.decibels import Floats
from gaptui.acoustics.surfaces import Complexes
from gaptui.predict.parallel.scene import Flags, Indices
from gaptui.site.lines import Point

_FEW_PAIRS = 8000  # trying them all is quicker than sorting
_MARGIN_RAD = 1e-7


def in_plan(points: Floats) -> Complexes:
    return np.asarray(points[:, 0] + 1j * points[:, 1])


def distances(place: complex | Complexes, start: Complexes, stop: Complexes) -> Floats:
    seen = (place - start) / (stop - start)
    return np.asarray(np.abs((seen - np.clip(seen.real, 0, 1)) * (stop - start)))


def counted(counts: Indices) -> tuple[Indices, Indices]:
    """Each index as often as its count, and beside it 0, 1, 2 and so on."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]


def in_view(rays: Complexes, start: Complexes, stop: Complexes) -> tuple[Indices, Indices]:
    """Pairs of a ray from the origin and an edge that lies in its direction."""
    order = np.argsort(angles := np.angle(rays))
    around = np.concatenate([angles[order] + turns * 2 * np.pi for turns in (-1, 0, 1)])
    first, sweep = np.angle(start), np.angle(stop * start.conj())
    low = np.searchsorted(around, first + np.minimum(sweep, 0) - _MARGIN_RAD)
    high = np.searchsorted(around, first + np.maximum(sweep, 0) + _MARGIN_RAD)
    edge, number = counted(high - low)
    return np.tile(order, 3)[low[edge] + number], edge


@dataclass(frozen=True)
class Edges:
    """Each carries values, which vary linearly from its start to its stop."""

    start: Complexes
    stop: Complexes
    first: Floats  # by edge and value
    last: Floats

    @classmethod
    def of(cls, lines: Iterable[Sequence[Point]], values: int = 0) -> "Edges":
        pairs = [pair for line in lines for pair in pairwise(line) if pair[0][:2] != pair[1][:2]]
        one, other = np.array(pairs).reshape(-1, 2, 2 + values).transpose(1, 0, 2)
        return cls(in_plan(one), in_plan(other), one[:, 2:], other[:, 2:])

    def _candidates(self, source: Complexes, receiver: Complexes) -> tuple[Indices, Indices]:
        if len(source) * len(self.start) <= _FEW_PAIRS or len(self.start) <= 4:
            return counted(np.full(len(source), len(self.start)))
        legs, edges = [], []
        for here in np.unique(receiver):
            own = np.flatnonzero(receiver == here)
            leg, edge = in_view(source[own] - here, self.start - here, self.stop - here)
            legs.append(own[leg])
            edges.append(edge)
        return np.concatenate(legs), np.concatenate(edges)

    def _hits(
        self, source: Complexes, receiver: Complexes
    ) -> tuple[Indices, Indices, Floats, Floats]:
        """The leg and edge of each crossing, and the share of each that lies before it."""
        leg, edge = self._candidates(source, receiver)
        run, side = (receiver - source)[leg], (self.stop - self.start)[edge]
        turn, start = (run.conj() * side).imag, (self.start[edge] - source[leg]).conj()
        with np.errstate(divide="ignore", invalid="ignore"):
            along, share = (start * side).imag / turn, (start * run).imag / turn
        hit = np.flatnonzero((along > 1e-9) & (along < 1 - 1e-7) & (share >= 0) & (share < 1))
        return leg[hit], edge[hit], along[hit], share[hit]

    def tally(self, source: Complexes, receiver: Complexes) -> tuple[Indices, Floats]:
        """By leg: how many edges it crosses, and the sum of all their values there."""
        leg, edge, _, share = self._hits(source, receiver)
        values = self.first.sum(axis=1)[edge] + (self.last - self.first).sum(axis=1)[edge] * share
        sums = np.bincount(leg, values, len(source)).astype(np.float64)
        return np.bincount(leg, minlength=len(source)), sums

    def cross(self, source: Complexes, receiver: Complexes) -> tuple[Floats, Floats, Floats]:
        """By leg and crossing, in order: the distance from the source, the values, and the sine
        of the angle in plan, which is positive where the leg passes to the edge's right.

        A leg with fewer crossings than another has infinite distances, and zeros for the rest.
        """
        hits = self._hits(source, receiver)
        order = np.lexsort((hits[1], hits[2], hits[0]))
        leg, edge, along, share = hits[0][order], hits[1][order], hits[2][order], hits[3][order]
        counts = np.bincount(leg, minlength=len(source))
        cell, shape = counted(counts), (len(source), counts.max(initial=0))
        distance, sine = np.full(shape, np.inf), np.zeros(shape)
        values = np.zeros((*shape, self.first.shape[1]))
        run = (receiver - source)[leg]
        angle = run.conj() * (self.stop - self.start)[edge]
        distance[cell], sine[cell] = along * np.abs(run), angle.imag / np.abs(angle)
        values[cell] = self.first[edge] + (self.last - self.first)[edge] * share[:, None]
        return distance, values, sine

    def winding(self, place: Complexes) -> Indices:
        """How many times closed lines go round each place, counterclockwise."""
        start, stop, at = self.start, self.stop, place[..., None]
        rises = (stop.imag > at.imag).astype(np.intp) - (start.imag > at.imag)
        ahead = ((stop - start).conj() * (at - start)).imag * rises > 0
        return np.asarray((rises * ahead).sum(axis=-1))

    def touch(self, place: Complexes) -> Flags:
        """Whether each place lies on an edge, to within a centimetre."""
        return np.asarray((distances(place[..., None], self.start, self.stop) < 0.01).any(axis=-1))


@dataclass(frozen=True)
class Area:
    edges: Edges
    value: float  # a zone's resistivity, or the top of woods

    @classmethod
    def of(cls, outlines: Iterable[Sequence[Point]], value: float) -> "Area":
        """Outlines that overlap must run the same way round."""
        return cls(Edges.of((*points, points[0]) for points in outlines), value)

    def holds(self, place: Complexes) -> Flags:
        return np.asarray(self.edges.winding(place) != 0)
