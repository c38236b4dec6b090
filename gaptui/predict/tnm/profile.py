"""The vertical geometry of each leg (section D.2).

A point in a leg's plane is a complex number: its distance from the source, plus i times z.
"""

from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from gaptui.acoustics.decibels import Floats
from gaptui.acoustics.surfaces import Complexes
from gaptui.predict.parallel.scene import Flags, Indices
from gaptui.predict.tnm.landscape import Landscape
from gaptui.predict.tnm.plan import in_plan
from gaptui.site.lines import FAR_M

_SAME_M, _STRAIGHT_RAD = 1e-3, 1e-6


@dataclass(frozen=True)
class Rows:
    """Arrays that share their first axis."""

    def take(self, rows: Indices | Flags) -> Self:
        return replace(self, **{f.name: getattr(self, f.name)[rows] for f in fields(self)})


@dataclass(frozen=True)
class Tops(Rows):
    """Edges that may diffract, by leg and edge, or one for each leg."""

    point: Complexes
    height: Floats  # above the straight line between the ground at both ends; 0 if unused
    resistivity: Floats  # of a wall's faces; 0 for a bend in the ground, whose faces are the ground

    def pick(self, index: Indices) -> "Tops":
        rows = np.arange(len(index))
        return Tops(*(getattr(self, field.name)[rows, index] for field in fields(self)))


@dataclass(frozen=True)
class Ground(Rows):
    points: Complexes  # by leg, from the source's foot to the receiver's
    borders: Floats  # the distances at which the surface changes
    resistivity: Floats  # before the first border, and after each

    def regression(self, start: Floats, stop: Floats) -> tuple[Complexes, Complexes]:
        """A point on, and the heading of, the line that best fits the ground between the two."""
        x, z = self.points.real, self.points.imag
        low, middle = np.minimum(start, stop)[:, None], (start + stop)[:, None] / 2
        length = np.maximum(np.abs(stop - start), 1e-6)
        cut = np.clip(x, low, low + length[:, None])
        slope = np.diff(z) / np.maximum(np.diff(x), 1e-9)
        width, centre = np.diff(cut), (cut[:, 1:] + cut[:, :-1]) / 2
        level = z[:, :-1] + slope * (centre - x[:, :-1])
        mean = (level * width).sum(axis=1) / np.maximum(width.sum(axis=1), 1e-12)
        moment = ((level - mean[:, None]) * (centre - middle) + slope * width**2 / 12) * width
        heading = 1 + 12j * moment.sum(axis=1) / length**3
        return middle[:, 0] + 1j * mean, heading / np.abs(heading)


def _packed(values: np.ndarray, keep: Flags, fill: np.ndarray | float) -> np.ndarray:
    """Each row's kept values, moved to its front."""
    counts = keep.sum(axis=1)
    front = np.arange(counts.max(initial=0)) < counts[:, None]
    packed = np.full(front.shape, fill, values.dtype)
    packed[front] = values[keep]
    return packed


def _surfaces(
    land: Landscape, source: Complexes, receiver: Complexes, default: Floats
) -> tuple[Floats, Floats]:
    crossed = [zone.edges.cross(source, receiver) for zone in land.zones]
    borders = np.concatenate([at for at, _, _ in crossed], axis=1)
    order = np.argsort(borders, axis=1, kind="stable")
    borders = np.take_along_axis(borders, order, axis=1)
    turns = np.take_along_axis(np.sign(np.hstack([one[2] for one in crossed])), order, axis=1)
    owner = np.repeat(np.arange(len(crossed)), [one[0].shape[1] for one in crossed])[order]
    resistivity = np.repeat(default[:, None], borders.shape[1] + 1, axis=1)
    places, place = np.unique(receiver, return_inverse=True)
    for number, zone in enumerate(land.zones):
        # Counted back from the receiver, or from just short of one that stands on an outline.
        winding = zone.edges.winding(places)[place]
        if (on := zone.edges.touch(places)[place]).any():
            winding[on] = zone.edges.winding((receiver + (source - receiver) * 1e-7)[on])
        steps = np.column_stack([turns * (owner == number), winding])
        resistivity[np.cumsum(steps[:, ::-1], axis=1)[:, ::-1] != 0] = zone.value
    # Outlines that coincide make one border, or none.
    last = np.diff(np.minimum(borders, FAR_M), axis=1, append=2 * FAR_M) > _SAME_M
    last &= np.isfinite(borders)
    first, borders = resistivity[:, :1], _packed(borders, last, np.inf)
    after = _packed(resistivity[:, 1:], last, first)
    changes = (np.diff(after, axis=1, prepend=first) != 0) & np.isfinite(borders)
    return _packed(borders, changes, np.inf), np.hstack([first, _packed(after, changes, first)])


def _in_order(points: Complexes) -> Complexes:
    return np.take_along_axis(points, np.argsort(points.real, axis=1, kind="stable"), axis=1)


def _with_berm(points: Complexes, crest: Complexes, half_width: Floats) -> Complexes:
    """The ground with a berm's crest and toes as points of its own (D.2.1)."""
    first, inner, last = points[:, :1], points[:, 1:-1], points[:, -1:]
    sides = np.array([-1, 1]) * half_width
    at = np.clip(crest.real + sides, crest.real / 20, last.real - (last - crest).real / 20)
    steps = np.diff(points)[:, None]
    passed = (at[..., None] - points.real[:, None, :-1]) / np.maximum(steps.real, 1e-9)
    toes = at + 1j * (first.imag + (np.clip(passed, 0, 1) * steps.imag).sum(axis=2))
    toe = np.where(inner.real < crest.real, toes[:, :1], toes[:, 1:])
    down = np.abs((inner - crest).real) / np.maximum(np.abs((toe - crest).real), 1e-9)
    flank = np.where(down < 1, crest.imag + (toe - crest).imag * down, -np.inf)
    inner = np.concatenate([inner.real + 1j * np.maximum(inner.imag, flank), toes], axis=1)
    return np.concatenate([first, _in_order(inner), last], axis=1)


def _bends(points: Complexes) -> tuple[Complexes, Flags]:
    """The inner points at which the ground turns, and whether it turns down there."""
    first, inner, last = points[:, :1], points[:, 1:-1], points[:, -1:]
    # A wall's foot on a terrain line is one point, to within the rounding of map coordinates.
    own = (np.abs(inner - points[:, :-2]) > _SAME_M) & (inner.real < last.real)
    inner = _packed(inner, own, last)
    steps = np.diff(np.concatenate([first, inner, last], axis=1), axis=1)
    turn = np.angle(steps[:, :-1].conj() * steps[:, 1:])
    # Points that lie in line with their neighbours add nothing, and most do.
    bent = (np.abs(turn) > _STRAIGHT_RAD) & (inner != last)
    return _packed(inner, bent, last), _packed(turn, bent, 0.0) < 0


def wall_tops(land: Landscape, sources: Floats, places: Floats) -> Tops:
    """Every wall and berm that each leg crosses, with its height above its own foot."""
    at, wall, _ = land.walls.cross(in_plan(sources), in_plan(places))
    bottom, top, _, resistivity = np.moveaxis(wall, 2, 0)
    there = np.isfinite(at)
    return Tops(np.where(there, at, 0) + 1j * top, (top - bottom) * there, resistivity)


def cut(
    land: Landscape, sources: Floats, feet: Floats, default: Floats, built: bool = True
) -> tuple[Ground, Tops]:
    """`sources` and `feet` are x, y and the ground's z at each leg's two ends.

    Unless `built`, the walls and berms are gone, but their feet still give the ground.
    """
    source, receiver = in_plan(sources), in_plan(feet)
    length = np.abs(receiver - source)[:, None]
    first, last = 1j * sources[:, 2:], length + 1j * feet[:, 2:]
    at_wall, wall, sine = land.walls.cross(source, receiver)
    at_line, line, _ = land.ground.cross(source, receiver)
    bottom, top, slope, resistivity = np.moveaxis(wall, 2, 0)
    is_berm = np.isfinite(at_wall) & (slope > 0)
    # A berm crossed at a slant is wider.
    half_width = slope * (top - bottom) / np.maximum(np.abs(sine), 1e-6)
    feet_at = np.minimum(at_wall, length)
    reach = np.abs(feet_at[:, :, None] - feet_at[:, None]) < (half_width * is_berm)[:, None]
    # A wall's foot on a berm says nothing of the ground without that berm.
    perched = reach.any(axis=2) & ~is_berm & (not built)
    at = np.concatenate([np.where(perched, np.inf, at_wall), at_line], axis=1)
    known = np.minimum(at, length) + 1j * np.concatenate([bottom, line[..., 0]], axis=1)
    inner = _in_order(np.where(np.isfinite(at), known, last))
    points: Complexes = np.concatenate([first, inner, last], axis=1)
    tops = np.where(np.isfinite(at_wall), np.minimum(at_wall, length) + 1j * top, last)
    for n in np.flatnonzero(is_berm.any(axis=0) & built):
        crest = np.where(is_berm[:, n, None], tops[:, n, None], last)
        points = _with_berm(points, crest, (half_width * is_berm)[:, n, None])

    bends, convex = _bends(points)
    outline: Complexes = np.concatenate([first, bends, last], axis=1)

    # A hollow in the ground screens nothing, and must not take the place of an edge that does.
    crests = np.where(convex, bends, last)
    point = np.concatenate([np.where(is_berm | (not built), last, tops), crests], axis=1)
    height = point.imag - first.imag - (last - first).imag * point.real / np.maximum(length, 1e-9)
    surface = np.concatenate([resistivity, np.zeros(bends.shape)], axis=1)
    keep = (height > 1e-6) & (point != last)
    return Ground(outline, *_surfaces(land, source, receiver, default)), Tops(
        _packed(point, keep, last / 2), _packed(height, keep, 0.0), _packed(surface, keep, 0.0)
    )
