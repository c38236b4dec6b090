"""Bounds on a leg's summed paths. The manual has none."""

import math
from functools import cache

import numpy as np

from gaptui.acoustics.surfaces import Complexes, Singles
from gaptui.predict.tnm import emission
from gaptui.predict.tnm.profile import Tops
from gaptui.predict.tnm.selection import apart, detour, significance, standing
from gaptui.site.vehicles import Vehicle

_ONE_EDGE_DB, _SECOND_EDGE_DB = 20.0, 5.0  # ISO 9613-2, 7.4
_USUAL_KMH = 88.5
_USUAL_MIX: tuple[tuple[Vehicle, float], ...] = (("auto", 0.9), ("heavy_truck", 0.1))


def deepest_shadow(doubled: Singles) -> Singles:
    """The least share of the free field that edges leave. Outdoors, scattering fills a shadow."""
    return np.asarray(np.exp(-math.log(10) / 10 * (_ONE_EDGE_DB + _SECOND_EDGE_DB * doubled)))


def two_walls(tops: Tops, start: Complexes, stop: Complexes) -> Singles:
    """By leg and band, how far the walls count as two edges.

    Each is judged against the line of sight, not against the path over the other, so that raising
    one cannot take away what the other earns.
    """
    over = detour(start[:, None], tops.point, stop[:, None])
    counts = significance(over) * standing(tops.height)
    second = np.zeros_like(counts[:, 0])
    for n in range(1, over.shape[1]):
        rows = tops.height[:, n] > 0
        spaced = apart((tops.point[rows, :n] - tops.point[rows, n, None]).real)
        paired = counts[rows, n] * (counts[rows, :n] * spaced).max(axis=1)
        second[rows] = np.maximum(second[rows], paired)
    return second


@cache
def _usual_spectrum() -> Singles:
    """By height and band. It is fixed, so that propagation does not depend on the traffic."""
    mix = sum(share * emission.stream(vehicle, _USUAL_KMH) for vehicle, share in _USUAL_MIX)
    return np.asarray(mix * emission.free_field(), np.float32)


def no_louder(built: Singles, bare: Singles) -> Singles:
    """The energy with walls, held to that without. Rows are each leg's source heights in turn.

    An edge refits the ground on each side of it, which can fill a dip that the one fitted line had.
    A wall does move the dips, so it is the A-weighted sum that is held, and not each band.
    """
    weights = np.resize(_usual_spectrum(), built.shape)
    now, before = ((one * weights).sum(axis=1, keepdims=True) for one in (built, bare))
    return np.asarray(built * np.divide(before, now, out=np.ones_like(now), where=now > before))
