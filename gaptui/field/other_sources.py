"""Sources other than road traffic: FHWA-DP-45-1R, chapters 6 and 7."""

import math

import numpy as np

from gaptui.errors import InputError

COMBINATION_MARGIN_DB = 7.0
_HOUR_DB = 35.6  # 10 log 3600, as the manual rounds it
# Table 7: metres, then the correction over hard and over soft ground.
_TABLE_7 = np.array([
    (10, -3.5, -3.5), (11, -2.5, -2.5), (12, -2, -2), (13, -1, -1), (14, -0.5, -0.5), (15, 0, 0),
    (16, 0.5, 0.5), (17, 1, 1), (18, 1.5, 1.5), (19, 2, 2), (20, 2.5, 3), (21, 3, 3.5),
    (22, 3.5, 4), (23, 4, 4.5), (24, 4, 5), (25, 4.5, 6),
])  # fmt: skip
_TABLE_7_FOOT_M = 0.3  # it prints 40 ft beside 12 m, 50 beside 15, and so on


def rectangular(level: float, per_hour: float, duration_s: float) -> float:
    """Figure 21: the hourly Leq of events that hold a steady level."""
    if per_hour * duration_s > 3600:
        raise InputError(f"{per_hour:g} events of {duration_s:g} s do not fit in an hour.")
    return level + 10 * math.log10(per_hour * duration_s) - _HOUR_DB


def triangular(maximum: float, per_hour: float, duration_s: float) -> float:
    """Figure 22. The duration is the time within 10 dB of the maximum."""
    return rectangular(maximum, per_hour, duration_s) - 10 * math.log10(2)


def to_15_metres(distance_m: float, soft: bool, in_feet: bool) -> tuple[float, bool]:
    """Table 7's correction, and whether the distance lies in the table.

    Beyond its ends, a point source falls off at 6 dB per doubling, or 7.5 over soft ground.
    """
    distances = _TABLE_7[:, 0]
    distance_m *= _TABLE_7_FOOT_M / 0.3048 if in_feet else 1
    nearest = min(max(distance_m, distances[0]), distances[-1])
    beyond = (25 if soft else 20) * math.log10(distance_m / nearest)
    return float(np.interp(nearest, distances, _TABLE_7[:, 1 + soft])) + beyond, abs(beyond) < 1e-6
