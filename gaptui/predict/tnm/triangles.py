"""Appendix C: the elemental triangles between a receiver and the road, as their legs."""

from dataclasses import dataclass

import numpy as np

from gaptui.acoustics.decibels import Floats
from gaptui.acoustics.surfaces import Complexes
from gaptui.predict.parallel.scene import REFERENCE_DISTANCE_M, Indices
from gaptui.predict.tnm.plan import counted, in_plan, in_view
from gaptui.predict.tnm.profile import Rows
from gaptui.predict.tnm.roadways import Pieces

_WIDEST = np.radians(10.0)
_REACH_M = 20_000.0  # road beyond this adds nothing
_INSIDE = 1e-6  # of a triangle: keeps its legs clear of the corner that bounds it
_ON_THE_LINE_M = 0.3


@dataclass(frozen=True)
class Legs(Rows):
    """Lane by lane, in the order driven."""

    piece: Indices
    source: Floats  # x, y and z on the pavement
    weight: Floats  # its share of the free-field energy, against an endless lane at 15 m


def legs_to(road: Pieces, here: complex, corners: Complexes) -> Legs:
    """Equations 17 and 18, with each triangle's weight shared between its two legs."""
    start, run = in_plan(road.start) - here, in_plan(road.stop - road.start)
    heading, every = run / np.abs(run), np.arange(len(run))
    seen = start / heading  # along and across each piece
    # As the offset shrinks, equation 18 tends to equation 17, so one form serves for both.
    offset = np.maximum(np.abs(seen.imag), _ON_THE_LINE_M)
    first, last = (
        np.arctan2(np.clip(end, -_REACH_M, _REACH_M), offset)
        for end in (seen.real, seen.real + np.abs(run))
    )
    # A corner bounds a triangle where it stands between the receiver and the piece.
    which, behind = in_view(corners - here, start, start + run)
    corner = (corners[which] - here) / heading[behind]
    across = corner.imag * np.sign(seen.imag)[behind]
    angle = np.arctan2(corner.real, across)
    cuts = (across > 1e-9) & (across <= offset[behind])
    cuts &= (angle > first[behind]) & (angle < last[behind])
    piece, bounds = np.r_[every, behind[cuts], every], np.r_[first, angle[cuts], last]
    order = np.lexsort((bounds, piece))
    piece, bounds = piece[order], bounds[order]
    opens = np.flatnonzero((np.diff(piece) == 0) & (np.diff(bounds) > 1e-12))
    low, span = bounds[opens], np.diff(bounds)[opens]

    parts = np.ceil(span / _WIDEST - 1e-9).astype(np.intp).clip(1)
    owner, number = counted(parts + 1)
    share = np.clip(number / parts[owner], _INSIDE, 1 - _INSIDE)
    weight = np.where(number % parts[owner], 1.0, 0.5) * (span / parts)[owner] / np.pi
    piece = piece[opens][owner]
    driven = offset[piece] * np.tan(low[owner] + share * span[owner]) - seen.real[piece]
    source = (
        road.start[piece] + (road.stop - road.start)[piece] * (driven / np.abs(run)[piece])[:, None]
    )
    return Legs(piece, source, weight * REFERENCE_DISTANCE_M / offset[piece])
