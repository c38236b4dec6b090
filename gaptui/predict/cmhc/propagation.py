"""Distance, ground and barriers (sections 4 to 6). Attenuations are in dB."""

import math
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from gaptui.acoustics.decibels import Floats, to_level
from gaptui.acoustics.diffraction import transmission

Angles = tuple[float, float]  # from the perpendicular to the road

ENDLESS = (-math.pi / 2, math.pi / 2)
_FRESNEL_PER_METRE = 21 / (2 * math.pi)  # equation 5.1
_ANGLES = (np.arange(360) + 0.5) * math.pi / 720  # one half of the road


def spreading(distance_m: float) -> float:
    """Equation 4.1."""
    return 10 * math.log10(distance_m / 30)


def soft_ground(distance_m: float, total_height_m: float) -> float:
    """Equation 4.2, with its three limits."""
    distance, height = min(distance_m, 400.0), max(total_height_m, 1.5)
    return max(0.0, 8.2 * math.log10(distance / (2 + height + height**2 / 60 + 60 / distance)) - 3)


def endless_barrier(detour_m: ArrayLike) -> Floats:
    """Section 5. Its branch from 0.3 to 6 m is lost; 7.7 log d + 14 joins both neighbours."""
    detour = np.asarray(detour_m, dtype=np.float64)
    shifted = np.clip(detour + 0.06, 0, 0.36)
    upper = np.minimum(7.7 * np.log10(np.maximum(detour, 0.3)) + 14, 20)
    return np.where(detour < 0.3, 22.8 * np.sqrt(shifted) - 10.4 * shifted, upper)


@cache
def _curves() -> tuple[Floats, Floats]:
    """Nominal attenuations, and for each the energy that passes from 0 up to each angle."""
    detours = np.concatenate([-np.geomspace(2000, 1e-3, 60), np.geomspace(1e-3, 2000, 90)])
    passing = transmission(_FRESNEL_PER_METRE * detours[:, None] * np.cos(_ANGLES))
    sums = np.column_stack([np.zeros(len(detours)), np.cumsum(passing, axis=1) / len(_ANGLES)])
    return -to_level(sums[:, -1]), sums


def _share(nominal_db: float, angle: float) -> float:
    """Of the energy that passes over one half of an endless barrier, the part up to this angle."""
    nominals, sums = _curves()
    place = abs(angle) / (math.pi / 2) * len(_ANGLES)
    index = min(int(place), len(_ANGLES) - 1)
    below, above = sums[:, index], sums[:, index + 1]
    shares = (below + (above - below) * (place - index)) / sums[:, -1]
    return math.copysign(float(np.interp(nominal_db, nominals, shares)), angle)


def behind_barrier(nominal_db: float, covered: Angles, road: Angles = ENDLESS) -> float:
    """Equation 6.2 over the covered angles alone, scaled to be nominal over the whole road.

    The note reads Figure 6.5 once for each end. That figure is lost, and reading its
    hard-ground form twice breaks the note's own limit of 1 dB for a barrier under 30°.
    """
    part, whole = (
        (_share(nominal_db, stop) - _share(nominal_db, start)) / (stop - start)
        for start, stop in (covered, road)
    )
    return max(0.0, nominal_db - 10 * math.log10(part / whole))
