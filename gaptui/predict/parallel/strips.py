"""Strips of hard and soft ground along a ray: FHWA-RD-77-108, appendix J.

Equations J-6 and J-16 say one thing, whichever way the strips run: from r1 to r2 along a ray, soft
ground leaves sqrt(r1 / r2) of the energy, and hard ground all of it.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from gaptui.acoustics.decibels import Floats
from gaptui.predict.parallel.scene import REFERENCE_DISTANCE_M, Flags
from gaptui.site.parts import GroundZone

Pair = tuple[Floats, Floats]  # x and y


def _within(strip: GroundZone, source: Pair, heading: Pair) -> Pair:
    """How far from the source each ray enters the strip, and leaves it."""
    enters, leaves = np.zeros(1), np.full(1, np.inf)
    for ends, start, step in zip((strip.ends, strip.y), source, heading, strict=True):
        one, other = ((end - start) / np.where(step == 0, 1e-12, step) for end in ends)
        enters = np.maximum(enters, np.minimum(one, other))
        leaves = np.minimum(leaves, np.maximum(one, other))
    return enters, leaves


def pieces(
    strips: Sequence[GroundZone], soft: Flags, source: Pair, heading: Pair, reach: Floats
) -> Iterator[tuple[Floats, Floats, Flags]]:
    """Each length of one ground, outward from the source: its two distances, and if it is soft."""
    spans = [_within(strip, source, heading) for strip in strips]
    cuts = [np.clip(end, 0.0, reach) for span in spans for end in span]
    for near, far in pairwise(np.sort([0.0 * reach, *cuts, reach], axis=0)):
        middle, here = (near + far) / 2, soft
        for strip, (enters, leaves) in zip(strips, spans, strict=True):
            here = np.where((enters <= middle) & (middle <= leaves), strip.is_soft, here)
        yield near, far, here


def share(
    strips: Sequence[GroundZone], soft: Flags, source: Pair, heading: Pair, reach: Floats
) -> Floats:
    """Emission levels are measured at 15 m, so the ground nearer the source is already in them.

    Taken as printed, a paved shoulder would otherwise make a soft site quieter.
    """
    left, ends_soft = np.ones_like(reach), soft
    for near, far, here in pieces(strips, soft, source, heading, reach):
        ratio = np.maximum(near, REFERENCE_DISTANCE_M) / np.maximum(far, REFERENCE_DISTANCE_M)
        left *= np.where(here, ratio, 1.0)
        ends_soft = np.where(far > near, here, ends_soft)
    # Inside 15 m the level is carried back toward the source, as over uniform ground.
    left *= np.where(ends_soft, np.maximum(REFERENCE_DISTANCE_M / reach, 1.0), 1.0)
    return np.sqrt(left)
