"""Waves by row and band, in single precision. Lengths stay in double until they are differences."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from gaptui.acoustics.bands import SOUND_SPEED, THIRDS_HZ
from gaptui.acoustics.decibels import Floats
from gaptui.acoustics.edges import edge_wave
from gaptui.acoustics.surfaces import Singles, Waves, admittance

WAVELENGTH = (SOUND_SPEED / THIRDS_HZ).astype(np.float32)
K: Singles = 2 * np.pi / WAVELENGTH
_ROOT_K = np.sqrt(K)
_STEPS = 2**14
_GRAZING = complex(np.exp(0.25j * np.pi) / (2 * np.sqrt(np.pi)))


def column(values: ArrayLike) -> Singles:
    """With a new last axis, to meet the bands."""
    return np.asarray(values, np.float32)[..., None]


def softness(resistivity: Floats) -> Waves:
    """The admittance, by band on a new last axis."""
    kinds, kind = np.unique(resistivity, return_inverse=True)
    each = admittance(THIRDS_HZ, kinds[:, None]).astype(np.complex64)
    return each[kind.reshape(resistivity.shape)]


def delayed(extra_m: Floats, amplitude: Floats) -> Waves:
    phase, size = K * column(extra_m), column(amplitude)
    wave = np.empty(phase.shape, np.complex64)
    wave.real, wave.imag = np.cos(phase) * size, np.sin(phase) * size
    return wave


@cache
def _tables() -> tuple[Waves, Waves]:
    """Against 1 / (1 + chi): the edge wave, and the centroid of what passes into the shadow."""
    chi = _STEPS / (np.arange(_STEPS + 1) + 0.5) - 1
    chi = np.maximum(chi, 0)
    wave = edge_wave(chi)
    centroid = np.where(chi < 30, _GRAZING / wave - chi, 0.5j / np.maximum(chi, 30))
    return wave.astype(np.complex64), centroid.astype(np.complex64)


def _look_up(table: Waves, detour_m: Floats) -> Waves:
    chi = _ROOT_K * column(np.sqrt(np.abs(detour_m)))
    chi += 1
    return table.take((_STEPS / chi).astype(np.intp), mode="clip")


def bent(detour_m: Floats) -> Waves:
    """Equation 30 without its spreading and delay. Chi squared is k times the detour."""
    return _look_up(_tables()[0], detour_m)


def clearance(before_m: Floats, after_m: Floats, detour_m: Floats) -> Waves:
    """The mean height above an edge at which a path's sound passes it.

    This is the centroid of Fresnel's integral over the opening, and so is complex. In the light it
    tends to the height of the straight ray, and in a deep shadow to nothing.
    """
    centroid = _look_up(_tables()[1], detour_m)
    if (lit := detour_m < 0).any():
        short = detour_m[lit]
        whole = delayed(short, np.ones(len(short))) - bent(short)
        found = _ROOT_K * column(np.sqrt(-short)) + _GRAZING / whole
        found.imag = np.maximum(found.imag, 0)
        centroid[lit] = found
    reach = 2 * before_m * after_m / np.maximum(before_m + after_m, 1e-9)
    centroid *= column(np.sqrt(reach)) / _ROOT_K
    return centroid
