"""A site's walls, terrain, zones, woods and houses as straight edges in plan."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from gaptui.acoustics.surfaces import GROUND_RESISTIVITY, Complexes, resistivity_for
from gaptui.predict.tnm.plan import Area, Edges, in_plan
from gaptui.site.lines import FAR_M, Point
from gaptui.site.model import Site
from gaptui.site.parts import USUAL_GROUND, Receiver

_TALL_M = 1e4  # for woods and houses with no top given
_SEAM_M = 0.1  # lanes this close share one pavement


def ground_resistivity(site: Site, receiver: Receiver) -> float:
    """Of the ground outside all lanes and zones, as one receiver has it."""
    own = receiver.ground not in (None, site.ground)
    kind = None if own else site.ground_type
    return GROUND_RESISTIVITY[kind or USUAL_GROUND[receiver.ground or site.ground]]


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
    terrain: Edges  # the terrain lines alone
    zones: tuple[Area, ...]  # a later one covers an earlier one, and the pavement comes last
    woods: tuple[Area, ...]
    houses: Edges  # top, and the open share
    corners: Complexes  # every point that bounds a triangle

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
            [point[:2] for point in (*left, *right[::-1])]
            for left, right in (_sides(lane.line, lane.width / 2 + beside) for lane in site.lanes)
        ]
        zones = [
            Area.of([z.line], z.resistivity or GROUND_RESISTIVITY[z.ground]) for z in site.zones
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
            *(z.line for z in site.zones),
        ]
        corners = {point[:2] for line in lines for point in line if abs(point[0]) != FAR_M}
        return cls(
            Edges.of(walls, 4),
            Edges.of([*terrain, *(side for pair in sides for side in pair)], 1),
            Edges.of(terrain, 1),
            (*zones, Area.of(paved, GROUND_RESISTIVITY["pavement"])),
            tuple(Area.of([w.line], _TALL_M if w.top is None else w.top) for w in site.woods),
            Edges.of(houses, 2),
            in_plan(np.array(sorted(corners)).reshape(-1, 2)),
        )
