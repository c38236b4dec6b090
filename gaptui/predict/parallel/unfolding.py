"""Paths in plan: which stretches of road reach a receiver by a given run of reflections.

Unfolded, a path is a straight line with slope u = tan(phi) from the perpendicular. It meets a
wall plane that lies t across from the receiver at x + u t, so each existence check of
FHWA/OH-98/007 (4.7) bounds u, in closed form and for every lane at once.
"""

from dataclasses import dataclass

import numpy as np

from gaptui.acoustics.decibels import Floats
from gaptui.predict.parallel.scene import Flags, Indices, Mirror, Scene
from gaptui.site.parts import Wall

_STEEPEST = 1e9  # stands for a ray along the road
_SAME_PLANE_M = 1e-6


@dataclass(frozen=True)
class Route:
    """Reflections counted back from the receiver: off `mirrors[0]`, then `mirrors[1]`, in turn."""

    order: int = 0
    mirrors: tuple[Mirror, ...] = ()

    @property
    def width(self) -> float:
        return abs(self.mirrors[0].y - self.mirrors[1].y)

    @property
    def first(self) -> Mirror:
        """The mirror that sound from the road strikes first."""
        return self.mirrors[(self.order - 1) % 2]

    def hits(self, side: int) -> Floats:
        """How much further than the last reflection each one off `mirrors[side]` lies."""
        return np.arange(side, self.order, 2, dtype=np.float64) * self.width


@dataclass(frozen=True)
class Windows:
    """Ranges of u, one per row, over each of which a path meets the same surfaces."""

    receiver: Indices
    low: Floats
    high: Floats
    last_hit: Floats  # across from the receiver to the last reflection
    turn: Floats  # across to the first reflection, or 0
    turn_y: Floats  # where the leg to the road starts
    walls: tuple[Wall, ...]  # one per column of the next two; a wall may be crossed many times
    to_wall: Floats
    crossed: Flags


def windows(scene: Scene, route: Route, receivers: Indices, road_y: float) -> Windows:
    """For lanes that lie on the same side of every wall as `road_y` does."""
    low, high = np.full(len(receivers), -_STEEPEST), np.full(len(receivers), _STEEPEST)
    x, y = scene.x[receivers], scene.y[receivers]
    last_hit, turn, turn_y = np.zeros_like(x), np.zeros_like(x), y
    if route.order:
        last_hit = (y - route.mirrors[0].y) * route.mirrors[0].sign
        for side, mirror in enumerate(route.mirrors[: route.order]):
            # x changes steadily along a path, so a mirror's first and last hits decide.
            for beyond in route.hits(side)[[0, -1]]:
                low = np.maximum(low, (mirror.ends[0] - x) / (last_hit + beyond))
                high = np.minimum(high, (mirror.ends[1] - x) / (last_hit + beyond))
        seen = low < high
        receivers = receivers[seen]
        low, high, x, y, last_hit = (values[seen] for values in (low, high, x, y, last_hit))
        turn, turn_y = last_hit + (route.order - 1) * route.width, np.full_like(x, route.first.y)

    walls, to_wall, blocks = _crossings(scene, route, y, last_hit, turn, turn_y, road_y)
    ends = np.array([wall.ends for wall in walls]).reshape(-1, 2)
    starts, stops = ((ends[:, i] - x[:, None]) / to_wall for i in (0, 1))
    row, low, high = _split(low, high, [starts, stops, *_other_cuts(scene, route, x, y, last_hit)])
    middle = ((low + high) / 2)[:, None]
    crossed = (starts[row] < middle) & (middle < stops[row])
    passes = ~crossed[:, blocks].any(axis=1)
    row, used = row[passes], crossed[passes].any(axis=0)
    return Windows(
        receivers[row],
        low[passes],
        high[passes],
        last_hit[row],
        turn[row],
        turn_y[row],
        tuple(wall for wall, is_used in zip(walls, used, strict=True) if is_used),
        to_wall[row][:, used],
        crossed[passes][:, used],
    )


def _across(start: Floats | float, plane: float, stop: float) -> Floats:
    """From `start` to the plane, or nan unless the plane lies between `start` and `stop`."""
    way = np.subtract(plane, start)
    between = (way * (stop - plane) > 0) & (np.abs(way) > _SAME_PLANE_M)
    return np.where(between & (abs(stop - plane) > _SAME_PLANE_M), np.abs(way), np.nan)


def _crossings(
    scene: Scene,
    route: Route,
    y: Floats,
    last_hit: Floats,
    turn: Floats,
    turn_y: Floats,
    road_y: float,
) -> tuple[list[Wall], Floats, Flags]:
    """Each wall plane that the path passes: the wall, how far across it lies, and if it blocks."""
    found: list[tuple[Wall, Floats, bool]] = []
    for wall in scene.walls:
        is_mirror = any(wall is one for mirror in route.mirrors for one in mirror.walls)
        # Sound gets in between two mirrors only past their ends (the entrance check, 4.7.2).
        found.append((wall, turn + _across(turn_y, wall.y, road_y), is_mirror))
        if not route.order:
            continue
        found.append((wall, _across(y, wall.y, route.mirrors[0].y), False))
        if not np.isnan(_across(route.mirrors[0].y, wall.y, route.mirrors[1].y)):
            for leg in range(route.order - 1):
                beyond = leg * route.width + abs(wall.y - route.mirrors[leg % 2].y)
                found.append((wall, last_hit + beyond, False))
    found = [item for item in found if not np.isnan(item[1]).all()]
    to_wall = np.array([item[1] for item in found]).reshape(len(found), len(y)).T
    return [item[0] for item in found], to_wall, np.array([item[2] for item in found], dtype=bool)


def _other_cuts(scene: Scene, route: Route, x: Floats, y: Floats, last_hit: Floats) -> list[Floats]:
    """Values of u at which a reflection meets a panel's edge, or the path leaves a belt."""
    cuts = [
        (seam - x[:, None]) / (last_hit[:, None] + route.hits(side))
        for side, mirror in enumerate(route.mirrors)
        for seam in mirror.seams
    ]
    for belt in scene.belts:
        if belt.x:
            across = np.maximum(np.abs(np.mean(belt.y) - y), _SAME_PLANE_M)
            cuts.append((np.array(belt.x) - x[:, None]) / across[:, None])
    return cuts


def _split(low: Floats, high: Floats, cuts: list[Floats]) -> tuple[Indices, Floats, Floats]:
    """Each row's range cut at those of its cuts that fall inside: row, low and high per piece."""
    inner = np.fmin(np.fmax(np.hstack(cuts), low[:, None]), high[:, None])
    inner.sort(axis=1)
    edges = np.column_stack([low, inner, high])
    row, column = np.nonzero(edges[:, 1:] > edges[:, :-1])
    return row, edges[row, column], edges[row, column + 1]
