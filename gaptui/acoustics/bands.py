"""The frequency bands of traffic noise."""

import numpy as np

from gaptui.acoustics.decibels import Floats

SOUND_SPEED = 345.0  # m/s, as in FHWA-PD-96-010
THIRDS_HZ = np.array(
    [50, 63, 80, 100, 125, 160, 200, 250, 315, 400, 500, 630, 800, 1000, 1250, 1600, 2000, 2500,
     3150, 4000, 5000, 6300, 8000, 10000],
    dtype=np.float64,
)  # fmt: skip
OCTAVES_HZ = THIRDS_HZ[1::3]


def to_octaves(energy: Floats) -> Floats:
    """Sums the last axis, of 24 thirds, into 8 octaves."""
    return np.asarray(energy.reshape(*energy.shape[:-1], -1, 3).sum(axis=-1))


def a_weighting_db(frequency_hz: Floats) -> Floats:
    """IEC 61672-1, annex E, at the exact centre of each nominal band."""
    squared = 10 ** (np.round(10 * np.log10(frequency_hz)) / 5)
    poles = (squared + 20.6**2) * np.sqrt((squared + 107.7**2) * (squared + 737.9**2))
    return np.asarray(20 * np.log10(12194**2 * squared**2 / poles / (squared + 12194**2)) + 2.0)
