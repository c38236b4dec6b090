"""Which lanes pass a microphone, and which of them a row of a count stands for."""

import math
from collections.abc import Container, Sequence
from itertools import pairwise
from operator import mul
from statistics import fmean

from gaptui.site.lines import Point, nearest
from gaptui.site.model import Site
from gaptui.site.parts import Lane, Receiver

NEAR_SIDE, FAR_SIDE = "Near side", "Far side"

_CARRIAGEWAY_M = 40.0  # lanes of one direction further apart than this are another road's
_MEDIAN_M = 120.0  # likewise for the two directions
_JOINT_M = 12.0  # between the end of a lane and the start of the one that carries it on
_ABREAST_M = 0.05
_ONE_PLACE_M = 500.0


def _foot(lane: Lane, x: float, y: float) -> tuple[float, Point, bool]:
    """The distance to the lane, its nearest point, and whether the lane runs past there."""
    if not lane.points:
        along = min(max(x, lane.ends[0]), lane.ends[1])
        return math.hypot(along - x, lane.y - y), (along, lane.y), along == x
    away, point = nearest(lane.points, x, y)
    ends = lane.points[0], lane.points[-1]
    return away, point, all(math.dist(point[:2], end[:2]) > _ABREAST_M for end in ends)


def _inside(lane: Lane, point: Point) -> Point:
    """The point, or one a little way in where it is at the lane's end and so perhaps a joint."""
    for end, inner in (lane.line[:2], lane.line[:-3:-1]):
        length = math.dist(end[:2], inner[:2])
        if math.dist(point[:2], end[:2]) < _JOINT_M and length:
            share = min(0.5, _JOINT_M / length)
            return end[0] + (inner[0] - end[0]) * share, end[1] + (inner[1] - end[1]) * share
    return point


def abreast(lanes: Sequence[Lane], x: float, y: float, apart: float = _MEDIAN_M) -> list[Lane]:
    """The lane nearest to a place, and those that run beside it there."""
    if not lanes:
        return []
    first = min(lanes, key=lambda lane: _foot(lane, x, y)[0])
    x, y, *_ = _inside(first, _foot(first, x, y)[1])
    feet = {lane.name: _foot(lane, x, y) for lane in lanes}
    found, reach = {first.name}, 0.0
    for name, (away, _, passes) in sorted(feet.items(), key=lambda pair: pair[1][0]):
        if passes and away <= reach + apart:
            found.add(name)
            reach = away
    return [lane for lane in lanes if lane.name in found]


def road_at(lanes: Sequence[Lane], at: Receiver, counted: Container[str] = ()) -> list[Lane]:
    """The road in front of a microphone. A street behind it is another road."""
    road = abreast(lanes, at.x, at.y)
    feet = {lane.name: _foot(lane, at.x, at.y) for lane in road}
    ways = {name: (point[0] - at.x, point[1] - at.y) for name, (_, point, _) in feet.items()}
    first = min(feet, key=lambda name: feet[name][0], default="")
    behind = [a for a in road if sum(map(mul, ways[a.name], ways[first])) < 0]
    if not behind or feet[first][0] + min(feet[a.name][0] for a in behind) <= _CARRIAGEWAY_M:
        return road
    groups = [lane for lane in road if lane not in behind], behind
    return max(groups, key=lambda group: (any(a.name in counted for a in group), len(group)))


def _joined(one: Lane, other: Lane) -> bool:
    ends = [[lane.line[0][:2], lane.line[-1][:2]] for lane in (one, other)]
    middle = _middle(other)
    beside = _foot(one, middle[0], middle[1])[2]
    return not beside and any(math.dist(a, b) <= _JOINT_M for a in ends[0] for b in ends[1])


def _middle(lane: Lane) -> Point:
    start, stop = lane.line[(len(lane.line) - 1) // 2 :][:2]
    return (start[0] + stop[0]) / 2, (start[1] + stop[1]) / 2


def shares(lanes: Sequence[Lane], passing: Sequence[Lane]) -> dict[str, float]:
    """Each lane's share of a count. Pieces that carry the passing lanes on get the same traffic."""
    road = list(passing)
    for lane in road:
        road += [other for other in lanes if other not in road and _joined(lane, other)]
    return {
        lane.name: 1 / len(passing if lane in passing else abreast(road, *_middle(lane)))
        for lane in road
    }


def sides(lanes: Sequence[Lane], seen_from: float | None) -> dict[str, list[Lane]]:
    """Lanes that run side by side as two carriageways: the one nearer to this y, and the other."""
    lanes = sorted(lanes, key=lambda lane: lane.y)
    if len(lanes) < 2:
        return {NEAR_SIDE: lanes, FAR_SIDE: []}
    if seen_from is not None and seen_from > fmean(lane.y for lane in lanes):
        lanes.reverse()
    if len({lane.direction for lane in lanes}) == 2:
        near = [lane for lane in lanes if lane.direction == lanes[0].direction]
    else:
        # The median is the widest space between lanes; where none stands out, the middle one.
        spaces = [abs(one.y - other.y) for one, other in pairwise(lanes)]
        wide = [i for i, space in enumerate(spaces, 1) if space > max(spaces) - 0.3]
        near = lanes[: min(wide, key=lambda i: abs(i - len(lanes) / 2))]
    return {NEAR_SIDE: near, FAR_SIDE: [lane for lane in lanes if lane not in near]}


def _named(site: Site, row: str) -> list[Lane]:
    return [lane for lane in site.lanes if row in (lane.name, lane.direction)]


def _houses_side(site: Site) -> float | None:
    places = [item.y for item in site.receivers or site.walls]
    return fmean(places) if places else None


def lanes_of(site: Site, row: str) -> list[Lane]:
    """All the lanes of a name, a direction or a side."""
    return _named(site, row) or sides(site.lanes, _houses_side(site)).get(row, [])


def counted_lanes(site: Site, row: str, at: Receiver) -> tuple[dict[str, float], list[Lane]]:
    """The lanes that take a row's count, with each one's share; and all that bear its name."""
    if named := _named(site, row):
        passing = abreast(named, at.x, at.y, _CARRIAGEWAY_M)
        if len(passing) > 1 and (alone := [lane for lane in passing if lane.name == row]):
            return {row: 1.0}, alone
        return shares(named, passing), named
    road = {lane.name: lane for lane in road_at(site.lanes, at)}
    section = [lane.straight_at(at.x) for lane in road.values()]
    # Microphones may stand on both sides of the road, and must agree on which is the near one.
    near = [r.y for r in site.receivers if math.hypot(r.x - at.x, r.y - at.y) < _ONE_PLACE_M]
    seen_from = fmean(near or [at.y])
    side = [road[lane.name] for lane in sides(section, seen_from).get(row, [])]
    others = [lane for lane in road.values() if lane not in side]

    def carries_on(lane: Lane) -> bool:
        x, y = _middle(lane)
        offsets = [[abs(one.straight_at(x).y - y) for one in group] for group in (side, others)]
        return min(offsets[0]) < min(offsets[1], default=math.inf)

    rest = [lane for lane in site.lanes if side and lane.name not in road and carries_on(lane)]
    return shares([*side, *rest], side), side


def directions(site: Site) -> tuple[str, ...]:
    """The rows of a traffic count by direction."""
    lanes: Sequence[Lane] = site.lanes
    if site.receivers:
        lanes = road_at(lanes, site.receivers[0])
    if lanes and all(lane.direction for lane in lanes):
        return tuple(dict.fromkeys(lane.direction or "" for lane in lanes))
    if 0 < len(site.lanes) <= 2:
        return tuple(lane.name for lane in lanes)
    return NEAR_SIDE, FAR_SIDE
