"""Bounds on a leg's summed paths. The manual has none."""

from functools import cache

import numpy as np

from gaptui.acoustics.bands import SOUND_SPEED, THIRDS_HZ
from gaptui.acoustics.decibels import Floats
from gaptui.acoustics.edges import second_edge_share
from gaptui.acoustics.surfaces import Complexes
from gaptui.predict.tnm import emission
from gaptui.predict.tnm.profile import Tops
from gaptui.predict.tnm.selection import detour, significance, standing
from gaptui.site.vehicles import Vehicle

_ONE_EDGE_DB, _SECOND_EDGE_DB = 20.0, 5.0  # ISO 9613-2, 7.4
_USUAL_KMH = 88.5
_USUAL_MIX: tuple[tuple[Vehicle, float], ...] = (("auto", 0.9), ("heavy_truck", 0.1))


def deepest_shadow(tops: Tops, start: Complexes, stop: Complexes) -> Floats:
    """By leg and band, the least share of the free field that these edges leave.

    Outdoors, scattering fills a deep shadow. Each edge is judged against the line of sight, not
    against the path over the other, so that raising one cannot take away what the other earns.
    """
    over = detour(start[:, None], tops.point, stop[:, None])
    counts = significance(over, THIRDS_HZ) * standing(tops.height, THIRDS_HZ)
    second = np.zeros((len(start), len(THIRDS_HZ)))
    for n in range(1, over.shape[1]):
        spacing = (tops.point[:, :n] - tops.point[:, n, None]).real
        apart = second_edge_share(spacing[..., None], SOUND_SPEED / THIRDS_HZ)
        second = np.maximum(second, counts[:, n] * (counts[:, :n] * apart).max(axis=1))
    return np.asarray(10 ** (-(_ONE_EDGE_DB + _SECOND_EDGE_DB * second) / 10))


@cache
def _usual_spectrum() -> Floats:
    """By height and band. It is fixed, so that propagation does not depend on the traffic."""
    mix = sum(share * emission.stream(vehicle, _USUAL_KMH) for vehicle, share in _USUAL_MIX)
    return np.asarray(mix * emission.free_field())


def no_louder(built: Floats, bare: Floats) -> Floats:
    """The energy with walls, held to that without. Rows are each leg's source heights in turn.

    An edge refits the ground on each side of it, which can fill a dip that the one fitted line had.
    A wall does move the dips, so it is the A-weighted sum that is held, and not each band.
    """
    weights = np.resize(_usual_spectrum(), built.shape)
    now, before = ((one * weights).sum(axis=1, keepdims=True) for one in (built, bare))
    return np.asarray(built * np.divide(before, now, out=np.ones_like(now), where=now > before))
