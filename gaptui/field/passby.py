"""Vehicle emission levels from pass-by maxima: FHWA-DP-45-1R, chapter 4."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, linear_regression, median, stdev

from gaptui.field.student import t_95
from gaptui.numbers import shown

WINDOW_KMH, WINDOW_3_MPH = 5.0, 3 * 1.609344
WANTED_DB = 1.0
_ENERGY = 0.115  # times the variance: the energy mean's excess over the arithmetic one
_FEWEST_FOR_A_LINE, _NARROWEST_KMH = 5, 20.0

Sample = tuple[float, float]  # speed in km/h, and maximum level


@dataclass(frozen=True)
class OneSpeed:
    """Equations 1 to 3. The interval is Student's, in place of the manual's figure 9."""

    speed_kmh: float
    count: int
    mean: float
    deviation: float

    @property
    def energy_mean(self) -> float:
        return self.mean + _ENERGY * self.deviation**2

    def _interval(self, count: int) -> float:
        return t_95(count - 1) * self.deviation / math.sqrt(count)

    @property
    def interval(self) -> float:
        return self._interval(self.count)

    @property
    def still_needed(self) -> int:
        """For ±1 dB at 95 %, if the spread stays as it is."""
        count = max(self.count, int((1.96 * self.deviation / (WANTED_DB + 0.05)) ** 2))
        while shown(self._interval(count)) > WANTED_DB:
            count += 1
        return count - self.count


@dataclass(frozen=True)
class Line:
    """Equation 4: level = intercept + slope log10(km/h), with the scatter about it."""

    count: int
    intercept: float
    slope: float
    deviation: float

    def energy_mean(self, speed_kmh: float) -> float:
        return self.intercept + self.slope * math.log10(speed_kmh) + _ENERGY * self.deviation**2


def at_one_speed(
    samples: Sequence[Sample], speed_kmh: float | None, window_kmh: float
) -> OneSpeed | None:
    """With no speed chosen, the median one; or the commonest, if too few are near the median."""

    def near(speed: float) -> list[float]:
        return [level for driven, level in samples if abs(driven - speed) <= window_kmh + 1e-6]

    speeds = sorted(speed for speed, _ in samples)
    speed = speed_kmh or median(speeds)
    if not speed_kmh and len(near(speed)) < 2:
        speed = max(reversed(speeds), key=lambda one: len(near(one)))
    levels = near(speed)
    return OneSpeed(speed, len(levels), fmean(levels), stdev(levels)) if len(levels) > 1 else None


def by_regression(samples: Sequence[Sample]) -> Line | None:
    """None unless the speeds range widely enough to show a slope."""
    speeds, levels = zip(*samples, strict=True)
    if len(samples) < _FEWEST_FOR_A_LINE or max(speeds) - min(speeds) < _NARROWEST_KMH:
        return None
    logs = [math.log10(speed) for speed in speeds]
    slope, intercept = linear_regression(logs, levels)
    squares = sum(
        (level - intercept - slope * log) ** 2 for log, level in zip(logs, levels, strict=True)
    )
    return Line(len(samples), intercept, slope, math.sqrt(squares / (len(samples) - 2)))
