"""Appendix A: a vehicle's level at 15 m, its spectrum, and its two source heights.

The CSV files hold the manual's Tables 5 to 7. Their sources are in docs/methods.md.
"""

import csv
import math
from functools import cache, lru_cache
from importlib.resources import files

import numpy as np

from gaptui.acoustics.bands import THIRDS_HZ
from gaptui.acoustics.decibels import Floats
from gaptui.site.parts import Pavement
from gaptui.site.vehicles import Emission, Vehicle

HEIGHTS_M = np.array([0.0, 1.5, 3.66])
FASTEST_KMH = 130.0  # of the measured vehicles; beyond it the spectrum keeps its shape
_MPH = 0.6214
_FLOW = 0.0476  # equation 16
_LOG_POWERS = np.vander(np.log10(THIRDS_HZ), 7, increasing=True)


@cache
def _table(name: str) -> list[dict[str, str]]:
    text = files(__package__).joinpath(name).read_text("utf-8")
    return list(csv.DictReader(text.splitlines()))


@cache
def _constants(vehicle: Vehicle, pavement: Pavement, full_throttle: bool) -> Floats:
    """A, B, C, then D1, D2, ... J2."""
    wanted = [vehicle, pavement, "full" if full_throttle else "cruise"]
    rows = ([cell.lower() for cell in row.values()] for row in _table("emission.csv"))
    return np.array(next(row[3:] for row in rows if row[:3] == wanted), dtype=np.float64)


def a_level(
    vehicle: Vehicle,
    speed_kmh: float,
    pavement: Pavement = "average",
    full_throttle: bool = False,
    own: Emission | None = None,
) -> float:
    """The pass-by maximum in dBA (equation 5). `own` moves the curve through its point (A.3.2)."""
    slope, offset, idle = map(float, _constants(vehicle, pavement, full_throttle)[:3])
    if own is None:
        return 10 * math.log10(
            (_MPH * speed_kmh) ** (slope / 10) * 10 ** (offset / 10) + 10 ** (idle / 10)
        )
    louder = own.level - a_level(vehicle, own.speed, pavement)
    if own.slope is None and own.idle is None:
        return a_level(vehicle, speed_kmh, pavement, full_throttle) + louder
    # A line from a survey knows neither the engine's floor nor what full throttle adds to it.
    engine = float(_constants(vehicle, pavement, False)[2]) + louder
    level = max(own.at(speed_kmh, slope), engine if own.idle is None else own.idle)
    return 10 * math.log10(10 ** (level / 10) + 10 ** ((idle + louder) / 10) - 10 ** (engine / 10))


def spectrum(
    vehicle: Vehicle, speed_kmh: float, pavement: Pavement = "average", full_throttle: bool = False
) -> Floats:
    """Each band's share of the A-weighted energy (equation 5).

    The fitted bands miss their sum by up to 0.85 dB, so they are scaled to it.
    """
    terms = _constants(vehicle, pavement, full_throttle)[3:]
    powers = terms[::2] + _MPH * min(speed_kmh, FASTEST_KMH) * terms[1::2]
    bands = 10 ** (_LOG_POWERS @ powers / 10)
    return np.asarray(bands / bands.sum())


@cache
def height_split(vehicle: Vehicle, full_throttle: bool = False) -> Floats:
    """The share of each band at each height (equations 6 and 7)."""
    row = next(
        row
        for row in _table("subsource_split.csv")
        if (row["vehicle"], row["throttle"]) == (vehicle, "full" if full_throttle else "cruise")
    )
    low, high, rate, offset, power = (float(row[key]) for key in "LMNPQ")
    step = np.exp(power * np.logaddexp(0, rate * np.log10(THIRDS_HZ) + offset))
    ratio = low + (1 - low - high) * step
    split = np.zeros((len(HEIGHTS_M), len(THIRDS_HZ)))
    split[0] = 1 / (ratio + 1)
    split[float(row["upper_height_m"]) == HEIGHTS_M] = ratio / (ratio + 1)
    return split


@cache
def free_field() -> Floats:
    """By height and band: takes out the ground over which the vehicles were measured (Table 7)."""
    rows = [list(row.values())[1:] for row in _table("free_field_multiplier.csv")]
    return np.array(rows, dtype=np.float64).T


@lru_cache(maxsize=4096)
def stream(
    vehicle: Vehicle,
    speed_kmh: float,
    pavement: Pavement = "average",
    full_throttle: bool = False,
    own: Emission | None = None,
) -> Floats:
    """By height and band, as measured: one vehicle an hour on an endless lane, from 15 m."""
    energy = 10 ** (a_level(vehicle, speed_kmh, pavement, full_throttle, own) / 10)
    bands = energy * spectrum(vehicle, speed_kmh, pavement, full_throttle)
    found: Floats = _FLOW / speed_kmh * bands * height_split(vehicle, full_throttle)
    found.flags.writeable = False
    return found
