"""Integrates a ray's energy along its stretch of lane.

The variable is s = asinh(tan phi), so that cos(phi) = sech(s) and d(phi) = sech(s) ds. In s,
diffraction, soft ground and air all vary on a scale of about one, right out to grazing angles,
so two Gauss-Legendre nodes per short step are enough.
"""

from collections.abc import Callable

import numpy as np

from gaptui.acoustics.decibels import Floats
from gaptui.acoustics.diffraction import FRESNEL_PER_METRE, transmission
from gaptui.predict.parallel.rays import Edges, Rays
from gaptui.predict.parallel.scene import Indices

# What the ground leaves, given each step's ray, its nodes' s and secant, and the source height.
GroundShare = Callable[[Indices, Floats, Floats, int], Floats]

_NODES = 0.5 + np.array([[-0.5], [0.5]]) / np.sqrt(3)
_REACH = 12.0  # in s, past which an endless lane adds under 0.001 dB


def integrate(
    rays: Rays, edges: Edges, ground: GroundShare | None, air_db_per_m: float, step: float
) -> Floats:
    """The angle in radians, each part weighted by the share of its energy that arrives."""
    low, high = np.arcsinh(rays.low), np.arcsinh(rays.high)
    low, high = (
        np.maximum(low, np.minimum(high, 0) - _REACH),
        np.minimum(high, np.maximum(low, 0) + _REACH),
    )
    steps = np.maximum(np.ceil((high - low) / step - 1e-9), 1).astype(np.intp)
    firsts = np.cumsum(steps) - steps
    ray = np.repeat(np.arange(len(steps)), steps)
    size = ((high - low) / steps)[ray]
    along = low[ray] + size * (np.arange(len(ray)) - firsts[ray] + _NODES)
    secant = np.cosh(along)
    cosine = 1 / secant

    weight = cosine * (size / 2)
    if air_db_per_m:
        weight *= np.exp(-air_db_per_m * np.log(10) / 10 * rays.across[ray] * secant)
    total = np.empty((len(edges.detour), len(ray)))
    for height, detours in enumerate(edges.detour):
        passing = _passing(detours[ray], cosine, berm=False)
        if edges.berm_detour is not None:
            over_berm = _passing(edges.berm_detour[height, ray], cosine, berm=True)
            passing = np.minimum(passing, over_berm)
        parts = weight * passing
        if ground:
            parts = parts * ground(ray, along, secant, height)
        total[height] = parts[0] + parts[1]
    return total if len(ray) == len(steps) else np.add.reduceat(total, firsts, axis=1)


def _passing(detour: Floats, cosine: Floats, berm: bool) -> Floats:
    if not (screened := detour > -np.inf).any():
        return np.ones(1)
    # A stand-in for unscreened rays keeps them off the slow branch for lit zones.
    fresnel = FRESNEL_PER_METRE * np.where(screened, detour, 1.0) * cosine
    return np.where(screened, transmission(fresnel, berm), 1.0)
