"""What a microphone has around it: the near lane, its view of the road, and what reflects."""

import math
from collections.abc import Sequence

import numpy as np

from gaptui.site.lines import Point, nearest, nearest_piece, outline_at
from gaptui.site.model import Site
from gaptui.site.parts import Houses, Lane, Receiver, Wall

_RAYS = np.exp(1j * np.radians(np.arange(-89.75, 90, 0.5)))


def near_lane(site: Site, microphone: Receiver) -> tuple[Lane, float, Point]:
    """With the distance in plan to its centre line, and the place there."""
    found = ((lane, *nearest(lane.line, microphone.x, microphone.y)) for lane in site.lanes)
    return min(found, key=lambda one: one[1])


def known_height(site: Site, microphone: Receiver) -> float | None:
    """Above the ground, unless the ground there would be a guess."""
    feet = {point[2] for part in (*site.lanes, *site.walls) for point in part.line}
    if microphone.ground_z is None and (site.terrain or len(feet) > 1):
        return None
    height = microphone.z - site.ground_under(microphone)
    return height if height >= 0 else None


def _first_crossing(line: Sequence[Point], origin: complex, rays: np.ndarray) -> np.ndarray:
    """How far each ray, a complex number of length 1, goes to meet the line; else infinity."""
    corners = np.array([complex(*point[:2]) for point in line]) - origin
    start, run = corners[:-1], np.diff(corners)
    with np.errstate(divide="ignore", invalid="ignore"):
        far, share = ((start.conj() * one).imag / (rays.conj() * run).imag for one in (run, rays))
    return np.asarray(np.where((far > 0) & (share >= 0) & (share <= 1), far, np.inf).min(axis=1))


def view_of_road(site: Site, microphone: Receiver) -> float:
    """The degrees over which the pavement is in sight."""
    _, reach, (x, y, road_z) = near_lane(site, microphone)
    origin = complex(microphone.x, microphone.y)
    rays = _RAYS[:, None] * (complex(x, y) - origin) / reach
    road = np.min([_first_crossing(lane.line, origin, rays) for lane in site.lanes], axis=0)
    seen = np.isfinite(road)
    rows: list[Wall | Houses] = [*site.walls, *site.houses]
    obstacles = [(one.line, one.top) for one in rows]
    obstacles += [((*one.line, one.line[0]), one.top) for one in site.woods]
    for line, top in obstacles:
        share = np.minimum(_first_crossing(line, origin, rays) / np.where(seen, road, 1.0), 1.0)
        sight_z = microphone.z + (road_z - microphone.z) * share
        seen &= (share == 1.0) | (top is not None and top <= sight_z)
    for woods in site.woods:
        among_trees = sum(y < microphone.y for y in outline_at(woods.line, microphone.x)) % 2
        seen &= not among_trees or (woods.top is not None and woods.top <= microphone.z)
    return 180 * float(seen.mean())


def nearest_reflector(site: Site, microphone: Receiver, arc: float) -> tuple[str, float] | None:
    """To the microphone, or to the near lane within an arc of so many degrees."""
    lane, reach, (x, y, _) = near_lane(site, microphone)
    start, stop = nearest_piece([lane.line], x, y)
    run = complex(*stop[:2]) - complex(*start[:2])
    half = run / abs(run) * reach * math.tan(math.radians(arc / 2))
    along = (complex(x, y) + half * np.linspace(-1, 1, 41)).tolist()
    places = [
        (microphone.x, microphone.y),
        *(nearest(lane.line, p.real, p.imag)[1][:2] for p in along),
    ]
    found = [
        (f"{kind} '{one.name}'", min(nearest(one.line, *place)[0] for place in places))
        for kind, parts in (("wall", site.walls), ("houses", site.houses))
        for one in parts
    ]
    return min(found, key=lambda one: one[1], default=None)


def grade_at(lane: Lane, place: Point) -> float:
    """In percent, up or down."""
    if not lane.points:
        return abs(lane.grade)
    start, stop = nearest_piece([lane.points], *place[:2])
    return 100 * abs(stop[2] - start[2]) / math.dist(start[:2], stop[:2])
