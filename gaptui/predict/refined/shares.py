"""How much energy an edge, a mirror or the ground leaves, by octave on a new last axis."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from gaptui.acoustics.bands import OCTAVES_HZ, SOUND_SPEED
from gaptui.acoustics.decibels import Floats
from gaptui.acoustics.diffraction import transmission
from gaptui.acoustics.edges import edge_wave, second_edge_share

Shares = NDArray[np.float32]

_WAVELENGTHS = SOUND_SPEED / OCTAVES_HZ
_CLEAR = 0.1916  # the Fresnel number in the light at which Kurze and Anderson's loss ends
# Tables by path difference, in steps that are fine near nothing and coarse far from it.
_KNEE_M, _STEPS = 1e-3, 400
_LAST = 14 * _STEPS


def _index(detour: Floats) -> NDArray[np.intp]:
    place = np.arcsinh(detour / _KNEE_M) * _STEPS + _LAST + 0.5
    return np.asarray(np.clip(place, 0, 2 * _LAST), dtype=np.intp)


@cache
def _tables() -> tuple[Shares, Shares, Shares]:
    fresnel = 2 * _KNEE_M * np.sinh(np.arange(-_LAST, _LAST + 1) / _STEPS)[:, None] / _WAVELENGTHS
    wave = np.abs(edge_wave(np.sqrt(np.pi * np.maximum(fresnel, 0))))
    clear = np.sqrt(np.clip(-fresnel / _CLEAR, 0, 1))
    top, wave, clear = (t.astype(np.float32) for t in (transmission(fresnel), wave, clear))
    return top, wave, clear


def over_top(detour: Floats) -> Shares:
    """Kurze and Anderson's curve, which ends at 20 dB."""
    return _tables()[0].take(_index(detour), axis=0)


def apart(spacing: Floats) -> Shares:
    return second_edge_share(spacing[..., None], _WAVELENGTHS).astype(np.float32)


def round_end(detour: Floats, mirrored: Floats, face: Floats) -> Shares:
    """A half-plane's two terms (FHWA-PD-96-010, equations 30 and 34), without their ripple.

    `mirrored` is the path difference for the image in the wall, whose faces reflect `face`.
    """
    _, wave, clear = _tables()
    index = _index(detour)
    share = wave.take(index, axis=0) + face.astype(np.float32) * wave.take(_index(mirrored), axis=0)
    share *= share
    return np.asarray(share + (1 - share) * clear.take(index, axis=0))


def zone_radius(before: Floats, after: Floats) -> Floats:
    """Of the Fresnel zone of an eighth of a wavelength, at 1 m wavelength."""
    return np.sqrt(np.maximum(before * after / np.maximum(before + after, 1e-9), 1e-12) / 4)


def on_mirror(clearance: Floats) -> Shares:
    """`clearance` is how far the reflection lies inside the wall's edge, in `zone_radius`."""
    scale = (0.5 / np.sqrt(_WAVELENGTHS)).astype(np.float32)
    share = np.clip(0.5 + clearance.astype(np.float32)[..., None] * scale, 0, 1)
    return np.asarray(share * share)


def soft_ground(height: Floats, distance: Floats, source_height: Floats) -> Shares:
    """ISO 9613-2, Table 3: porous ground past a paved road, against hard ground all the way."""
    near, far = 1 - np.exp(-distance / 50), 1 - np.exp(-2.8e-6 * distance**2)
    square = height**2
    bands = [
        3 * np.exp(-0.12 * (height - 5) ** 2) * near + 5.7 * np.exp(-0.09 * square) * far,
        8.6 * np.exp(-0.09 * square) * near,
        14 * np.exp(-0.46 * square) * near,
        5 * np.exp(-0.9 * square) * near,
    ]
    middle = 3 * np.maximum(0, 1 - 30 * (source_height + height) / distance)
    loss = np.zeros((*middle.shape, len(OCTAVES_HZ)), dtype=np.float32)
    loss[..., 1:] = 1.5 + middle[..., None]
    loss[..., 1:5] += np.stack(bands, axis=-1)
    return np.asarray(10 ** (-loss / 10))
