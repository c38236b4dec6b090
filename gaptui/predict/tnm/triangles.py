"""Appendix C: the elemental triangles between each receiver and the road, as their legs."""

from dataclasses import dataclass

import numpy as np

from gaptui.acoustics.decibels import Floats
from gaptui.predict.parallel.scene import REFERENCE_DISTANCE_M, Indices
from gaptui.predict.tnm.roadways import Roadways

_WIDEST = np.radians(10.0)
_REACH_M = 20_000.0  # road beyond this adds nothing
_INSIDE = 1e-6  # of a triangle: keeps its legs clear of the corner that bounds it
_ON_THE_LINE_M = 0.3


@dataclass(frozen=True)
class Legs:
    receiver: Indices
    piece: Indices
    source: Floats  # x, y and z on the pavement
    weight: Floats  # its share of the free-field energy, against an endless lane at 15 m


def _breaks(along: Floats, across: Floats, offset: Floats) -> Floats:
    """The angles of the corners that stand between the receiver and a piece's line."""
    return np.where((across > 1e-9) & (across <= offset), np.arctan2(along, across), np.nan)


def legs_to(road: Roadways, places: Floats, corners: Floats) -> Legs:
    """Equations 17 and 18, with each triangle's weight shared between its two legs."""
    start, run = (
        points[:, 0] + 1j * points[:, 1] for points in (road.start, road.stop - road.start)
    )
    heading, here = run / np.abs(run), places[:, 0] + 1j * places[:, 1]
    seen = (start - here[:, None]) / heading  # along and across each piece, by receiver
    # As the offset shrinks, equation 18 tends to equation 17, so one form serves for both.
    offset = np.maximum(np.abs(seen.imag), _ON_THE_LINE_M)
    first, last = (
        np.arctan2(np.clip(end, -_REACH_M, _REACH_M), offset)[..., None]
        for end in (seen.real, seen.real + np.abs(run))
    )
    corner = (corners[:, 0] + 1j * corners[:, 1] - here[:, None, None]) / heading[:, None]
    angles = _breaks(corner.real, corner.imag * np.sign(seen.imag)[..., None], offset[..., None])
    angles = np.where((angles > first) & (angles < last), angles, last)
    bounds = np.sort(np.concatenate([first, angles, last], axis=2), axis=2)
    receiver, piece, slot = np.nonzero(np.diff(bounds, axis=2) > 1e-12)
    low, span = bounds[receiver, piece, slot], np.diff(bounds, axis=2)[receiver, piece, slot]

    parts = np.ceil(span / _WIDEST - 1e-9).astype(np.intp).clip(1)
    owner = np.repeat(np.arange(len(parts)), parts + 1)
    number = np.arange(len(owner)) - (np.cumsum(parts + 1) - parts - 1)[owner]
    share = np.clip(number / parts[owner], _INSIDE, 1 - _INSIDE)
    weight = np.where(number % parts[owner], 1.0, 0.5) * (span / parts)[owner] / np.pi
    receiver, piece = receiver[owner], piece[owner]
    distance = offset[receiver, piece]
    driven = distance * np.tan(low[owner] + share * span[owner]) - seen.real[receiver, piece]
    source = (
        road.start[piece] + (road.stop - road.start)[piece] * (driven / np.abs(run)[piece])[:, None]
    )
    return Legs(receiver, piece, source, weight * REFERENCE_DISTANCE_M / distance)
