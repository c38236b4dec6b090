"""What a site's walls and lanes amount to: an overlap gap, a canyon, two carriageways."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import permutations
from statistics import fmean
from typing import Literal

from gaptui.site.lines import crossings, overlaps
from gaptui.site.model import Site
from gaptui.site.parts import Face, Wall

Range = tuple[float, float]

_ON_THE_LINE_M = 0.005
_WIDEST_GAP_M = 50.0  # walls further apart than this are two walls, not one with a gap


@dataclass(frozen=True)
class Gap:
    """Two staggered walls. As in FHWA/OH-98/007, `far` is the one by the road."""

    far: Wall
    near: Wall

    @property
    def road(self) -> int:
        """The sign of y toward the road."""
        return 1 if self.far.y > self.near.y else -1

    @property
    def mouth(self) -> int:
        """The sign of x in which the gap opens onto the road."""
        return 1 if self.near.ends[1] > self.far.ends[1] else -1

    @property
    def far_end(self) -> float:
        return self.far.ends[self.mouth > 0]

    @property
    def near_end(self) -> float:
        return self.near.ends[self.mouth < 0]

    @property
    def length(self) -> float:
        """Of the overlap; negative where the walls stop short of each other."""
        return (self.far_end - self.near_end) * self.mouth

    @property
    def width(self) -> float:
        return abs(self.far.y - self.near.y)

    @property
    def opens(self) -> Literal["left", "right"]:
        """As seen from behind the walls, facing the road (section 5.8)."""
        return "right" if self.mouth == self.road else "left"

    def inner_face(self, wall: Wall) -> Face:
        """The face of either wall that looks into the gap."""
        return "+y" if wall.y < max(self.far.y, self.near.y) else "-y"

    def case(self, x: float, y: float) -> int | None:
        """The receiver case of section 4.3; None on the road's side of the far wall."""
        depth = (self.far.y - y) * self.road
        past_near_end = (self.near_end - x) * self.mouth > 1e-9
        if depth <= 0:
            return None
        if depth < self.width - 1e-9:
            return 3 if past_near_end else 2
        if not past_near_end:
            return 1
        along = (self.far_end - x) * self.mouth
        off_line = (along * self.width - depth * self.length) / math.hypot(self.length, self.width)
        if abs(off_line) <= _ON_THE_LINE_M:
            return 6
        return 5 if off_line > 0 else 4

    def distance(self, x: float, y: float) -> float:
        """In plan, to the nearest point of the overlap."""
        left, right = sorted((self.far_end, self.near_end))
        low, high = sorted((self.far.y, self.near.y))
        return math.hypot(max(left - x, 0.0, x - right), max(low - y, 0.0, y - high))


def _whole(wall: Wall, walls: list[Wall]) -> Wall:
    """With the ends of all the sections that carry on its line."""
    start, stop = wall.ends
    in_line = sorted(w.ends for w in walls if abs(w.y - wall.y) < 1e-6 and not w.points)
    for low, high in (*in_line, *in_line[::-1]):
        if low <= stop + _ON_THE_LINE_M and high >= start - _ON_THE_LINE_M:
            start, stop = min(start, low), max(stop, high)
    return wall if (start, stop) == wall.ends else wall.model_copy(update={"x": (start, stop)})


def _stagger(far: Wall, near: Wall) -> int:
    """The sign of x in which both ends of `near` lie beyond those of `far`, or else 0."""
    signs = {(b > a) - (b < a) for a, b in zip(far.ends, near.ends, strict=True)}
    return signs.pop() if len(signs) == 1 else 0


def find_gaps(site: Site) -> list[Gap]:
    """Every overlap gap, the one nearest the receivers first."""
    gaps, walls = [], [wall for wall in site.walls if wall.kind == "wall"]
    for (far, whole_far), (near, whole_near) in permutations(
        [(w, _whole(w, walls)) for w in walls], 2
    ):
        mouth = _stagger(whole_far, whole_near)
        ends = whole_far.ends[mouth > 0], whole_near.ends[mouth < 0]
        if not mouth or ends != (far.ends[mouth > 0], near.ends[mouth < 0]):
            continue
        if _stagger(far, near) != mouth:
            far, near = whole_far, whole_near
        middle = sum(ends) / 2
        gap = Gap(far.straight_at(middle), near.straight_at(middle))
        if (
            site.lanes
            and 0.01 < gap.width <= _WIDEST_GAP_M
            and gap.length > -_WIDEST_GAP_M
            and all((lane.straight_at(middle).y - gap.far.y) * gap.road > 0 for lane in site.lanes)
        ):
            gaps.append(gap)
    if len(gaps) > 1:
        gaps.sort(key=lambda gap: sum(gap.distance(r.x, r.y) for r in site.receivers))
    return gaps


def find_canyon(site: Site) -> tuple[float, float] | None:
    """The y of the walls that face each other across the whole road, if there are such."""
    if not site.lanes:
        return None
    across = [lane.y for lane in site.lanes]
    walls = [wall for wall in site.walls if wall.kind == "wall"]
    facing = [
        (low.y, high.y)
        for low, high in permutations(walls, 2)
        if low.y < min(across) and high.y > max(across) and overlaps(low.ends, high.ends)
    ]
    return min(facing, key=lambda pair: pair[1] - pair[0], default=None)


def plan_extent(site: Site) -> tuple[Range, Range]:
    """The x and y that a plan should show: receivers, walls, and any wall end near them."""
    site = site.within_reach
    xs = [receiver.x for receiver in site.receivers]
    ys = [receiver.y for receiver in site.receivers] + [wall.y for wall in site.walls]
    if gaps := find_gaps(site):
        # The gap is what matters, so only the nearest lane is kept in view.
        gap = gaps[0]
        xs += [gap.far_end + gap.mouth * gap.width, gap.near_end - gap.mouth * 2 * gap.width]
        ys += [gap.near.y - gap.road * gap.width]
        ys += [min((lane.y for lane in site.lanes), key=lambda y: abs(y - gap.far.y))]
    else:
        ys += [lane.y for lane in site.lanes] + [track.y for track in site.tracks] or [0.0]
        middle, reach = fmean(xs or [0.0]), 4 * (max(ys) - min(ys))
        xs += [end for wall in site.walls for end in wall.ends if abs(end - middle) <= reach]
        middle = fmean([one.x for one in site.receivers] or [0.0])
        courses = [part.course for part in (*site.lanes, *site.walls, *site.woods, *site.houses)]
        courses += [line.points for line in site.terrain] + [zone.points for zone in site.zones]
        for x, y, *_ in (point for course in courses for point in course):
            if abs(x - middle) <= reach or not site.receivers:
                xs, ys = [*xs, x], [*ys, y]
    return padded(xs, max(20.0, max(ys) - min(ys))), padded(ys, 10.0)


def ground_line(site: Site, x: float) -> list[Range]:
    """The y and z at which the ground is known, across the road at x."""
    site = site.straight_at(x)
    points = [(lane.y, lane.z) for lane in site.lanes]
    points += [(wall.y, wall.bottom) for wall in site.walls if wall.covers(x)]
    points += [(y, z) for line in site.terrain for _, y, z in crossings(line.points, x)]
    return sorted(points)


def padded(values: Iterable[float], least: float) -> Range:
    """The range of the values with a margin, at least `least` wide."""
    ordered = sorted(values) or [0.0]
    span = ordered[-1] - ordered[0]
    margin = max(0.06 * span, (least - span) / 2)
    return ordered[0] - margin, ordered[-1] + margin
