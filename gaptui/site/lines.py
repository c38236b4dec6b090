"""Things that run along the road: straight, or through a line of points."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Annotated, Any, ClassVar, Self

from pydantic import (
    Field,
    SerializerFunctionWrapHandler,
    ValidationInfo,
    model_serializer,
    model_validator,
)

from gaptui.errors import InputError
from gaptui.site.schema import Length, Model, Name, Span

ENDLESS = (-math.inf, math.inf)
FAR_M = 1e7  # stands for an endless end where a number is needed
Point = tuple[float, ...]  # x and y, then any elevations

_MOST = Field(max_length=2000)
Plan = Annotated[tuple[tuple[Length, Length], ...], _MOST]
Line = Annotated[tuple[tuple[Length, Length, Length], ...], _MOST]
WallLine = Annotated[tuple[tuple[Length, Length, Length, Length], ...], _MOST]


def nearest(points: Sequence[Point], x: float, y: float) -> tuple[float, Point]:
    """The distance in plan to a line, and the line's values there."""
    found = []
    for start, stop in pairwise(points):
        dx, dy = stop[0] - start[0], stop[1] - start[1]
        share = ((x - start[0]) * dx + (y - start[1]) * dy) / (dx * dx + dy * dy or 1)
        point = between(start, stop, min(1.0, max(0.0, share)))
        found.append((math.hypot(point[0] - x, point[1] - y), point))
    return min(found)


def nearest_piece(lines: Iterable[Sequence[Point]], x: float, y: float) -> tuple[Point, Point]:
    """The two ends of the nearest straight piece that has a length in plan."""
    pieces = (piece for line in lines for piece in pairwise(line) if piece[0][:2] != piece[1][:2])
    return min(pieces, key=lambda piece: nearest(piece, x, y)[0])


def between(start: Point, stop: Point, share: float) -> Point:
    return tuple(a + (b - a) * share for a, b in zip(start, stop, strict=True))


def crossings(points: Sequence[Point], x: float) -> list[Point]:
    return [
        between(start, stop, (x - start[0]) / (stop[0] - start[0]))
        for start, stop in pairwise(points)
        if start[0] != stop[0] and min(start[0], stop[0]) <= x <= max(start[0], stop[0])
    ]


def outline_at(corners: Sequence[Point], x: float) -> list[float]:
    """Each y at which an area's edge crosses x, lowest first: so in, out, in and out."""
    return sorted(point[1] for point in crossings((*corners, *corners[:1]), x))


def check_points(points: Sequence[Point], least: int) -> None:
    if len({point[:2] for point in points}) < least:
        raise InputError(f"points needs {least} places or more that differ in x or y.")


class Stretch(Model):
    """Runs along x for ever, unless `x` gives its ends or `points` gives its course.

    With points, the keys in `ACROSS` and `x` are derived from them, as a summary.
    """

    ACROSS: ClassVar[tuple[str, ...]] = ()  # what each point gives after its x

    name: Name
    x: Span | None = None

    @property
    def course(self) -> tuple[Point, ...]:
        """Its points, if it has any."""
        return getattr(self, "points", ())

    @model_validator(mode="before")
    @classmethod
    def _points_stand_in(cls, data: object, info: ValidationInfo) -> object:
        if not isinstance(data, dict) or not cls.ACROSS:
            return data
        keys = {str(key).lower(): key for key in data}
        if not data.get(keys.get("points")):
            return data
        if info.context and (twice := [key for key in ("x", *cls.ACROSS) if key in keys]):
            raise InputError(f"points gives {twice[0]} already. Remove one of the two.")
        return {**data, "x": None, **cls._placeholders()}

    @classmethod
    def _placeholders(cls) -> dict[str, Any]:
        return dict.fromkeys(cls.ACROSS, 0.0)

    @model_validator(mode="after")
    def _summarise(self) -> Self:
        if self.course:
            check_points(self.course, 2)
            xs, *rest = zip(*self.course, strict=True)
            self.__dict__.update(self._summary(rest), x=(min(xs), max(max(xs), min(xs) + 1e-3)))
        return self

    def _summary(self, columns: list[Point]) -> dict[str, Any]:
        return {key: (min(c) + max(c)) / 2 for key, c in zip(self.ACROSS, columns, strict=True)}

    @model_serializer(mode="wrap")
    def _without_summary(self, write: SerializerFunctionWrapHandler) -> dict[str, Any]:
        derived = ("x", *self.ACROSS) if self.course else ()
        return {key: value for key, value in write(self).items() if key not in derived}

    @property
    def ends(self) -> tuple[float, float]:
        return self.x or ENDLESS

    @property
    def line(self) -> tuple[Point, ...]:
        """Its points, or the two ends of its straight course."""
        across = [getattr(self, key) for key in self.ACROSS]
        return self.course or tuple((x, *across) for x in self.x or (-FAR_M, FAR_M))

    def covers(self, x: float) -> bool:
        return self.x is None or self.x[0] <= x <= self.x[1]

    def within(self, x: float, y: float, reach: float) -> bool:
        """Whether its line passes this near. Most of a large model is ruled out by x alone."""
        if self.x and not self.x[0] - reach <= x <= self.x[1] + reach:
            return False
        if not (course := self.course):
            return self.covers(x) and abs(y - self.line[0][1]) < reach
        ys = [point[1] for point in course]
        return min(ys) - reach <= y <= max(ys) + reach and nearest(course, x, y)[0] < reach

    def between(self, span: tuple[float, float] | None) -> list[Point]:
        """The part of its line within a range of x."""
        low, high = span or ENDLESS
        inside = [point for point in self.line if low < point[0] < high]
        return sorted([*crossings(self.line, low), *inside, *crossings(self.line, high)])

    def straight_at(self, x: float) -> Self:
        """A straight one that stands as this does at x, or at its nearer end."""
        if not self.course:
            return self
        point = next(iter(crossings(self.course, x)), None)
        point = point or min(self.course, key=lambda point: abs(point[0] - x))
        across = dict(zip(self.ACROSS, point[1:], strict=True))
        return self.model_copy(update={**across, "points": ()})


def overlaps(one: tuple[float, float], other: tuple[float, float]) -> bool:
    return max(one[0], other[0]) < min(one[1], other[1])
