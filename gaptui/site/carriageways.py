"""Which lanes pass a microphone, and which of them a row of a count stands for."""

import math
from collections.abc import Callable, Container, Sequence
from itertools import pairwise
from operator import attrgetter, mul
from statistics import fmean

from gaptui.site.lines import Point, nearest, nearest_piece
from gaptui.site.model import Site
from gaptui.site.parts import Lane, Receiver

NEAR_SIDE, FAR_SIDE = "Near side", "Far side"

_CARRIAGEWAY_M = 40.0  # lanes of one direction further apart than this are another road's
_MEDIAN_M = 120.0  # likewise for the two directions
_JOINT_M = 12.0  # between the end of a lane and the start of the one that carries it on
_ABREAST_M = 0.05
_ONE_PLACE_M = 500.0
_MOST_MICROPHONES = 12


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


def _joint(one: Lane, other: Lane) -> float:
    """How far apart their nearest ends are, if the other carries the one on; else infinity."""
    ends = [[lane.line[0][:2], lane.line[-1][:2]] for lane in (one, other)]
    apart = min(math.dist(a, b) for a in ends[0] for b in ends[1])
    return math.inf if apart > _JOINT_M or _foot(one, *_middle(other))[2] else apart


def _carried_on(
    lanes: Sequence[Lane], passing: Sequence[Lane], others: Sequence[Lane]
) -> list[Lane]:
    """The passing lanes, and each piece that joins them more nearly than it joins the others."""
    mine = {lane.name for lane in passing}
    newest, taken = [*passing, *others], mine | {lane.name for lane in others}
    while newest:
        joints = {
            other.name: min((_joint(lane, other), lane.name) for lane in newest)
            for other in lanes
            if other.name not in taken
        }
        joined = {name: before for name, (apart, before) in joints.items() if apart < math.inf}
        mine |= {name for name, before in joined.items() if before in mine}
        newest, taken = [lane for lane in lanes if lane.name in joined], taken | joined.keys()
    return [lane for lane in lanes if lane.name in mine]


def _middle(lane: Lane) -> Point:
    start, stop = lane.line[(len(lane.line) - 1) // 2 :][:2]
    return (start[0] + stop[0]) / 2, (start[1] + stop[1]) / 2


def is_idle(site: Site, lane: Lane) -> bool:
    """Such as a shoulder, to which no period gives traffic."""
    given = [flows[lane.name] for flows in site.traffic.values() if lane.name in flows]
    return bool(given) and not any(flow.per_hour for flows in given for flow in flows.values())


def _share(site: Site, lane: Lane, beside: Sequence[Lane]) -> float:
    """Equal, but for an office's roadways, which may be a ramp or three lanes."""
    if not lane.points or len({one.width for one in beside}) == 1:
        return 1 / len(beside)

    def volume(one: Lane) -> float:
        return sum(f.per_hour for p in site.traffic.values() for f in p.get(one.name, {}).values())

    weigh: Callable[[Lane], float] = volume if all(map(volume, beside)) else attrgetter("width")
    return weigh(lane) / sum(map(weigh, beside))


def _shares(
    site: Site, lanes: Sequence[Lane], passing: Sequence[Lane], others: Sequence[Lane] = ()
) -> dict[str, float]:
    """Each lane's share of a count. Pieces that carry the passing lanes on get the same traffic."""
    road, here = _carried_on(lanes, passing, others), {lane.name for lane in passing}
    return {
        lane.name: _share(
            site, lane, passing if lane.name in here else abreast(road, *_middle(lane))
        )
        for lane in road
    }


def _heading(lane: Lane, x: float, y: float) -> complex:
    start, stop = nearest_piece([lane.line], x, y)
    return (run := complex(stop[0] - start[0], stop[1] - start[1])) / abs(run)


def _section(road: Sequence[Lane], at: Receiver, seen_from: complex) -> tuple[list[Lane], float]:
    """The lanes with y across the road there, whichever way it runs; and the viewer's y."""
    along = _heading(road[0], at.x, at.y)
    section = []
    for lane in road:
        foot, facts = _foot(lane, at.x, at.y)[1], dict[str, object]()
        if lane.points and not lane.direction:
            facts["direction"] = str((_heading(lane, at.x, at.y) / along).real > 0)
        section.append(lane.model_copy(update={**facts, "y": (complex(*foot[:2]) / along).imag}))
    return section, (seen_from / along).imag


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
        driven = [lane for lane in named if not is_idle(site, lane)] or named
        passing = abreast(driven, at.x, at.y, _CARRIAGEWAY_M)
        if len(passing) > 1 and (alone := [lane for lane in passing if lane.name == row]):
            return {row: 1.0}, alone
        return _shares(site, driven, passing), named
    driven = [lane for lane in site.lanes if not is_idle(site, lane)]
    if row not in (NEAR_SIDE, FAR_SIDE) or not (road := road_at(driven, at)):
        return {}, []
    # Microphones may stand on both sides of the road, and must agree on which is the near one.
    here, places = complex(at.x, at.y), (complex(one.x, one.y) for one in site.receivers)
    near = [place for place in places if abs(place - here) < _ONE_PLACE_M] or [here]
    # An office's model has receivers on both sides, so there the microphone's own side is near.
    seen_from = (
        here
        if road[0].points and len(site.receivers) > _MOST_MICROPHONES
        else sum(near) / len(near)
    )
    names = {lane.name for lane in sides(*_section(road, at, seen_from))[row]}
    side, others = ([a for a in road if (a.name in names) is mine] for mine in (True, False))
    return _shares(site, driven, side, others), side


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
