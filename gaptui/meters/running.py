"""Knows a running Leq, whose rows each cover the whole time so far, by its values."""

import numpy as np

from gaptui.acoustics.decibels import Floats, to_energy, to_level
from gaptui.meters.series import AmbiguousError, Question

_MATCH_DB = 0.3
_ROUNDING_DB = 0.11
_FEWEST_TO_TELL = 12
_FEWEST_BETWEEN_RESETS = 8
_TOO_LONG_FOR_CHANCE = 150
_FIRST_ROWS = 400


def _follows(running: Floats, samples: Floats) -> bool:
    """At a reset the running value is that row's own sample."""
    total, count, resets = 0.0, 0, 0
    for shown, level, energy in zip(running, samples, to_energy(samples), strict=True):
        total, count = total + energy, count + 1
        if abs(10 * np.log10(total / count) - shown) > _MATCH_DB:
            if abs(shown - level) > _ROUNDING_DB:
                return False
            total, count, resets = energy, 1, resets + 1
    return resets <= len(samples) / 4


def runs_over(running: Floats, samples: Floats) -> bool:
    """Whether the first is the Leq so far of the second, in either order of rows."""
    if len(running) != len(samples) or len(samples) < 3:
        return False
    if np.abs(running - samples).max() <= 2 * _MATCH_DB:
        return False
    return any(_follows(running[::way], samples[::way]) for way in (1, -1))


def _falls(values: Floats) -> np.ndarray:
    """The rows where the energy so far would have fallen, which it cannot."""
    total = values + to_level(np.arange(1, len(values) + 1))
    return np.flatnonzero(np.diff(total) <= -_ROUNDING_DB) + 1


def may_be_running(values: Floats) -> bool:
    """A level that moves, and whose energy times its number of rows never falls."""
    values = values[:_FIRST_ROWS]
    if len(values) < 6 or np.ptp(values) < 0.5 or np.count_nonzero(np.diff(values)) < 5:
        return False
    return not len(_falls(values))


def _settles(values: Floats) -> bool:
    """Its steps shrink as one over the number of rows, where a log's own keep their size."""
    moves = np.abs(np.diff(values))
    early, late = moves[: max(3, len(moves) // 5)], moves[len(moves) // 2 :]
    return bool(np.median(late) <= early.mean() / 2.5 and early.max() >= 0.4)


def _restarts(values: Floats) -> bool:
    """Several stretches, each of which swings at first and then settles."""
    stretches: list[Floats] = []
    while len(falls := _falls(values)):
        if falls[0] < _FEWEST_BETWEEN_RESETS:
            return False
        stretch, values = np.split(values, falls[:1])
        stretches.append(stretch)
    stretches += [values] if len(values) >= _FEWEST_BETWEEN_RESETS else []
    return len(stretches) > 1 and all(np.ptp(one) >= 1 and _settles(one) for one in stretches)


def looks_running(values: Floats) -> bool:
    """One that may be, and has settled or has gone on too long for chance."""
    values = values[:_FIRST_ROWS]
    if len(values) < _FEWEST_TO_TELL:
        return False
    if not may_be_running(values):
        return _restarts(values)
    falling = int(np.count_nonzero(np.diff(values) < 0))
    return _settles(values) or (len(values) >= _TOO_LONG_FOR_CHANCE and falling >= 5)


def is_running(values: Floats) -> bool:
    """In either order of rows."""
    return looks_running(values) or looks_running(values[::-1])


def running_error(heading: str, column: int) -> AmbiguousError:
    text = (
        f"'{heading}' looks like a running Leq, whose last value is the result "
        "and whose rows are not samples. Export each interval's level, or insist on it."
    )
    return AmbiguousError(Question("column", text, {str(column + 1): heading}), "--column")
