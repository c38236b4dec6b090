"""Source points for each receiver and number of reflections, placed where the windows lie."""

from dataclasses import dataclass

import numpy as np

from gaptui.acoustics.decibels import Floats
from gaptui.predict.parallel.scene import REFERENCE_DISTANCE_M, Indices
from gaptui.predict.refined.frame import Frame
from gaptui.predict.tnm.profile import Rows
from gaptui.predict.tnm.roadways import Roadways

NODES = 5  # between each two angles at which a path meets a wall's end
_NEAREST_M = 0.3


@dataclass(frozen=True)
class Places(Rows):
    """Receivers in the gap's frame."""

    x: Floats
    depth: Floats
    z: Floats
    ground: Floats
    soft: Floats  # 1 or 0


@dataclass(frozen=True)
class Rays(Rows):
    """Depths are unfolded: the k-th reflection lies at k times the gap's width."""

    receiver: Indices
    piece: Indices
    weight: Floats  # over the square of the path's length, the share of a lane's energy at 15 m
    source_x: Floats
    source_depth: Floats
    source_z: Floats  # the pavement's
    x: Floats
    depth: Floats


def unfolded(depth: Floats, order: int, width: float) -> Floats:
    return (order + 1) * width - depth if order % 2 else order * width + depth


def _sight(
    x: Floats | float, depth: Floats | float, past: tuple[float, float], lane: Floats
) -> Floats:
    """The x on a lane in line with a point and a wall's end."""
    run = np.subtract(depth, past[1])
    return np.asarray(x + (past[0] - x) * (depth - lane) / np.where(run > 1e-9, run, 1e-9))


def rays_for(frame: Frame, road: Roadways, places: Places, order: int, nodes: int = NODES) -> Rays:
    (x0, d0), (x1, d1) = (frame.place(ends[:, 0], ends[:, 1]) for ends in (road.start, road.stop))
    x1 = np.where(np.abs(x1 - x0) < _NEAREST_M, x0 + _NEAREST_M, x1)  # a piece along y
    width, end, lane = frame.width, -frame.length, (d0 + d1) / 2
    x, depth = places.x[:, None], unfolded(places.depth, order, width)[:, None]
    last = (order - 1 + order % 2) * width  # the last reflection on the near wall
    corners = [(0.0, 0.0), (end, (order + 1 - order % 2) * width)]
    corners += [(end, last)] * (order > 0 and order % 2 == 0) + [(0.0, 2 * width)] * (order > 1)
    breaks = [_sight(x, depth, corner, lane) for corner in corners]
    if order % 2 == 0:
        # Behind the near wall, its end is where the paths aim.
        aims = [(0.0, 0.0), (0.0, 2 * width)][: 1 + (order > 1)]
        breaks += [_sight(end, (order + 1) * width, corner, lane) for corner in aims]
    if order == 0:
        outer = [(frame.far.ends[0], 0.0), (frame.near.ends[1], width)]
        outer += [(one, plane.depth) for plane in frame.others for one in plane.ends]
        breaks += [_sight(x, depth, corner, lane) for corner in outer]
        breaks += [x + side * np.abs(depth - lane) for side in (-3, 0, 3)]

    offset = np.maximum(np.abs(depth - lane), _NEAREST_M)
    left, right = np.minimum(x0, x1), np.maximum(x0, x1)
    bounds = np.stack(np.broadcast_arrays(left, right, *breaks), axis=2)
    bounds = np.sort(np.clip(bounds, left[:, None], right[:, None]), axis=2)
    angles = np.arctan2(bounds - x[..., None], offset[..., None])
    spans = np.diff(angles, axis=2)
    # An odd number of reflections ends short of the near wall, and an even one past the far.
    heard = places.depth < width if order % 2 else (places.depth > 0) | (order == 0)
    receiver, piece, slot = np.nonzero((spans > 1e-7) & heard[:, None, None])
    points, weights = np.polynomial.legendre.leggauss(nodes)
    half = spans[receiver, piece, slot, None] / 2
    angle = (angles[receiver, piece, slot, None] + half * (1 + points)).ravel()
    receiver, piece = np.repeat(receiver, nodes), np.repeat(piece, nodes)

    across = offset[receiver, piece]
    source_x = places.x[receiver] + across * np.tan(angle)
    share = (source_x - x0[piece]) / (x1 - x0)[piece]
    stretch = (np.hypot(x1 - x0, d1 - d0) / np.maximum(right - left, 1e-9))[piece]
    metres = (half * weights).ravel() * across / np.cos(angle) ** 2 * stretch
    return Rays(
        receiver,
        piece,
        metres * REFERENCE_DISTANCE_M / np.pi,
        source_x,
        d0[piece] + (d1 - d0)[piece] * share,
        road.start[piece, 2] + (road.stop - road.start)[piece, 2] * share,
        places.x[receiver],
        depth[receiver, 0],
    )
