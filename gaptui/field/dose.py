"""A worker's noise dose: FHWA-DP-45-1R, chapter 9."""

import numpy as np
from numpy.typing import ArrayLike

from gaptui.acoustics.decibels import Floats

CRITERION_DB, CEILING_DB, PEAK_DB = 90.0, 115.0, 140.0
_EXCHANGE_DB, _SHIFT_S = 5.0, 8 * 3600.0


def allowed_s(level: ArrayLike) -> Floats:
    """Eight hours at 90 dB, halved for each 5 dB more."""
    return _SHIFT_S * np.exp2((CRITERION_DB - np.asarray(level, dtype=np.float64)) / _EXCHANGE_DB)


def dose(levels: ArrayLike, durations_s: ArrayLike, threshold_db: float) -> float:
    """Equation 1 over the levels at or above the threshold. Over 1 exceeds the limit."""
    counted = np.round(np.asarray(levels, dtype=float), 1) >= threshold_db
    return float((np.asarray(durations_s) / allowed_s(levels))[counted].sum())
