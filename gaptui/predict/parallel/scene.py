"""What the parallel-geometry engine works on, as arrays."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from gaptui.acoustics.decibels import Floats
from gaptui.site.lines import ENDLESS
from gaptui.site.model import Site
from gaptui.site.parts import Face, GroundZone, Houses, Lane, Wall, Woods

Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]

REFERENCE_DISTANCE_M = 15.0
SOURCE_HEIGHTS_M = np.array([0.0, 0.7, 2.44])  # autos, medium trucks, heavy trucks


@dataclass(frozen=True)
class Mirror:
    """The faces that reflect in one plane."""

    y: float
    face: Face
    walls: tuple[Wall, ...]

    @classmethod
    def at(cls, site: Site, y: float, toward: float) -> "Mirror":
        walls = tuple(w for w in site.walls if abs(w.y - y) < 1e-6 and w.kind == "wall")
        return cls(y, "+y" if toward > y else "-y", walls)

    @property
    def sign(self) -> int:
        return 1 if self.face == "+y" else -1

    @cached_property
    def patches(self) -> Floats:
        """Rows of x0, x1, z0, z1 and reflected share. A later row covers an earlier one."""
        rows = []
        for wall in self.walls:
            rows.append((*wall.ends, wall.bottom, wall.top, 1 - wall.nrc))
            for panel in wall.panels:
                if panel.face == self.face:
                    x = np.clip(panel.x or ENDLESS, *wall.ends)
                    z = np.clip(panel.z or ENDLESS, wall.bottom, wall.top)
                    rows.append((x[0], x[1], z[0], z[1], 1 - panel.absorption))
        return np.array(rows)

    @cached_property
    def ends(self) -> tuple[float, float]:
        return float(self.patches[:, 0].min()), float(self.patches[:, 1].max())

    @cached_property
    def seams(self) -> Floats:
        """Each x between the ends at which the surface changes."""
        edges = np.unique(self.patches[:, :2])
        return np.asarray(edges[1:-1])


@dataclass(frozen=True)
class Cover:
    """The ground of a site that is soft somewhere. The arrays are by receiver."""

    z: Floats
    soft: Flags  # outside the strips
    strips: tuple[GroundZone, ...] = ()  # a later one covers an earlier one
    behind_walls: bool = False  # whether soft ground still counts behind a tall wall


@dataclass(frozen=True)
class Scene:
    """Receiver positions, one per element, and all that lies between them and the traffic."""

    x: Floats
    y: Floats
    z: Floats
    lanes: tuple[Lane, ...]
    walls: tuple[Wall, ...]
    mirrors: tuple[Mirror, ...] = ()  # none, or two that face each other
    air_db_per_m: float = 0.0
    cover: Cover | None = None
    woods: tuple[Woods, ...] = ()
    houses: tuple[Houses, ...] = ()

    @classmethod
    def of(cls, site: Site) -> "Scene":
        x, y, z = np.array([(r.x, r.y, r.z) for r in site.receivers]).T
        return cls(x, y, z, site.lanes, site.walls)

    @property
    def belts(self) -> list[Woods | Houses]:
        return [*self.woods, *self.houses]

    def part(self, rows: slice) -> "Scene":
        cover = self.cover and replace(self.cover, z=self.cover.z[rows], soft=self.cover.soft[rows])
        return replace(self, x=self.x[rows], y=self.y[rows], z=self.z[rows], cover=cover)

    def with_walls(self, *walls: Wall) -> "Scene":
        """The same place with other walls, none of which reflects."""
        return replace(self, walls=walls, mirrors=())
