"""A site's walls, terrain, zones, woods and houses as straight edges in plan."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from gaptui.acoustics.decibels import Floats
from gaptui.acoustics.surfaces import GROUND_RESISTIVITY, Complexes, resistivity_for
from gaptui.site.lines import FAR_M, Point
from gaptui.site.model import Site
from gaptui.site.parts import Receiver

_TALL_M = 1e4  # for woods and houses with no top given
_SEAM_M = 0.1  # lanes this close share one pavement
_DEFAULT_TYPES = {"hard": "pavement", "soft": "lawn"}


def ground_resistivity(site: Site, receiver: Receiver) -> float:
    """Of the ground outside all lanes and zones, as one receiver has it."""
    own = receiver.ground not in (None, site.ground)
    kind = None if own else site.ground_type
    return GROUND_RESISTIVITY[kind or _DEFAULT_TYPES[receiver.ground or site.ground]]


@dataclass(frozen=True)
class Edges:
    """Each carries values, which vary linearly from its start to its stop."""

    start: Complexes  # x + iy
    stop: Complexes
    first: Floats  # by edge and value
    last: Floats

    @classmethod
    def of(cls, lines: Iterable[Sequence[Point]], values: int = 0) -> "Edges":
        pairs = [pair for line in lines for pair in pairwise(line) if pair[0][:2] != pair[1][:2]]
        one, other = np.array(pairs).reshape(-1, 2, 2 + values).transpose(1, 0, 2)
        return cls(
            one[:, 0] + 1j * one[:, 1], other[:, 0] + 1j * other[:, 1], one[:, 2:], other[:, 2:]
        )

    def cross(self, source: Complexes, receiver: Complexes) -> tuple[Floats, Floats, Floats]:
        """By leg and crossing, in order: the distance from the source, the values, and the sine
        of the angle in plan. A leg with fewer crossings than another has infinite distances."""
        run, edge = (receiver - source)[:, None], self.stop - self.start
        turn, start = (run.conj() * edge).imag, self.start - source[:, None]
        with np.errstate(divide="ignore", invalid="ignore"):
            along, share = (start.conj() * edge).imag / turn, (start.conj() * run).imag / turn
        hit = (along > 1e-9) & (along < 1 - 1e-7) & (share >= 0) & (share < 1)
        distance = np.where(hit, along * np.abs(run), np.inf)
        order = np.argsort(distance, axis=1)[:, : hit.sum(axis=1).max(initial=0)]
        rows = np.arange(len(source))[:, None]
        share = np.where(hit, share, 0.0)[rows, order, None]
        values = self.first[order] + (self.last - self.first)[order] * share
        sine = np.abs(turn[rows, order]) / np.maximum(np.abs(run * edge[order]), 1e-12)
        return distance[rows, order], values, sine


@dataclass(frozen=True)
class Area:
    edges: Edges
    value: float  # a zone's resistivity, or the top of woods

    @classmethod
    def of(cls, points: Sequence[Point], value: float) -> "Area":
        return cls(Edges.of([(*points, points[0])]), value)

    def holds(self, place: Complexes) -> np.ndarray:
        start, stop, at = self.edges.start, self.edges.stop, place[..., None]
        straddles = (start.imag > at.imag) != (stop.imag > at.imag)
        left = ((stop - start).conj() * (at - start)).imag * np.sign((stop - start).imag) > 0
        return np.asarray((straddles & left).sum(axis=-1) % 2 == 1)


def _sides(line: Sequence[Point], half_width: float) -> tuple[Sequence[Point], Sequence[Point]]:
    """The two edges of a lane, mitred at its bends."""
    kept = [line[0], *(b for a, b in pairwise(line) if a[:2] != b[:2])]
    centre = np.array([complex(*point[:2]) for point in kept])
    heading = np.diff(centre) / np.abs(np.diff(centre))
    mean = (np.r_[heading[0], heading] + np.r_[heading, heading[-1]]) / 2
    out = 1j * half_width * mean / np.maximum(np.abs(mean) ** 2, 0.25)
    left, right = (
        [(at.real, at.imag, point[2]) for at, point in zip(centre + sign * out, kept, strict=True)]
        for sign in (1, -1)
    )
    return left, right


@dataclass(frozen=True)
class Landscape:
    walls: Edges  # bottom, top, a berm's slope (0 for a wall), and the faces' resistivity
    ground: Edges  # the elevation along terrain lines and the lanes' edges
    zones: tuple[Area, ...]  # a later one covers an earlier one, and the pavements come last
    woods: tuple[Area, ...]
    houses: Edges  # top, and the open share
    corners: Floats  # x and y of every point that bounds a triangle

    @classmethod
    def of(cls, site: Site) -> "Landscape":
        walls = [
            [
                (*point, wall.slope * (wall.kind == "berm"), float(resistivity_for(wall.nrc)))
                for point in wall.line
            ]
            for wall in site.walls
        ]
        on_ground = [lane for lane in site.lanes if not lane.bridge]
        # A shoulder is paved, but lies as the ground does: terrain and other lanes may cross it.
        sides = [_sides(lane.line, lane.width / 2) for lane in on_ground]
        beside = max(site.shoulder, _SEAM_M)
        paved = [
            Area.of([point[:2] for point in (*left, *right[::-1])], GROUND_RESISTIVITY["pavement"])
            for left, right in (_sides(lane.line, lane.width / 2 + beside) for lane in site.lanes)
        ]
        zones = [
            Area.of(z.points, z.resistivity or GROUND_RESISTIVITY[z.ground]) for z in site.zones
        ]
        houses = [
            [
                (*point, _TALL_M if row.top is None else row.top, 1 - row.coverage / 100)
                for point in row.line
            ]
            for row in site.houses
        ]
        terrain = [line.points for line in site.terrain]
        lines = [
            *walls,
            *houses,
            *terrain,
            *(w.line for w in site.woods),
            *(z.points for z in site.zones),
        ]
        corners = {point[:2] for line in lines for point in line if abs(point[0]) != FAR_M}
        return cls(
            Edges.of(walls, 4),
            Edges.of([*terrain, *(side for pair in sides for side in pair)], 1),
            (*zones, *paved),
            tuple(Area.of(w.line, _TALL_M if w.top is None else w.top) for w in site.woods),
            Edges.of(houses, 2),
            np.array(sorted(corners)).reshape(-1, 2),
        )
