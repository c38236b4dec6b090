"""Meter logs in a run: their common window, and the rows that count."""

import hashlib
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from gaptui.acoustics.decibels import Floats
from gaptui.errors import InputError
from gaptui.job.entries import Log
from gaptui.job.run import RunState
from gaptui.meters.series import Levels, Series

_MOST_OFFSET_S = 900
_LONGEST_MATCH_S = 7200
_GOOD_MATCH = 0.5


@lru_cache(maxsize=16)
def _unpacked(samples: bytes) -> Series:
    return Series.unpack(samples)


@dataclass(frozen=True)
class Track:
    """One microphone's log on the run's common clock."""

    log: Log
    series: Series
    inside: NDArray[np.bool_]  # of the window, by each row's middle
    struck: NDArray[np.bool_]  # by any overlap, since a row cannot be spoiled in part
    kept: NDArray[np.bool_]


def log_entry(microphone: str, source: str, levels: Levels) -> tuple[Log, bytes]:
    assert levels.series
    samples = levels.series.pack()
    entry = Log(
        microphone=microphone,
        source=source,
        digest=hashlib.sha256(samples).hexdigest()[:16],
        weighting_stated=levels.weighting is not None,
        spot=levels.spot,
        dated=levels.dated,
        clocked=levels.clocked,
        how=levels.how,
        stated=levels.stated,
        warnings=tuple(levels.warnings),
    )
    return entry, samples


def shifted(state: RunState, microphone: str) -> Series:
    series = _unpacked(state.logs[microphone][1])
    offset = state.framing.offsets_s.get(microphone, 0.0)
    return Series(series.start + offset, series.duration, series.level, series.flags)


def is_timeless(state: RunState, microphone: str) -> bool:
    """A summary that gives no time of day, and so fits any window."""
    log, samples = state.logs[microphone]
    return not log.clocked and len(_unpacked(samples).level) == 1


def timed_logs(state: RunState) -> list[str]:
    """Those that say when the run was. A meter that is set aside has no say, unless all are."""
    timed = [key for key in state.logs if not is_timeless(state, key)]
    return [key for key in timed if not state.meters_aside.get(key)] or timed


def window(state: RunState) -> tuple[float, float]:
    """The chosen one, or else the time that all the logs share."""
    if state.framing.window:
        return state.framing.window
    all_series = [shifted(state, key) for key in timed_logs(state) or state.logs]
    return max(float(s.start.min()) for s in all_series), min(
        float(s.end.max()) for s in all_series
    )


def track(state: RunState, microphone: str) -> Track | None:
    if microphone not in state.logs:
        return None
    series, (start, end) = shifted(state, microphone), window(state)
    middle, ends = series.start + series.duration / 2, series.end
    inside = (middle >= start) & (middle <= end) | is_timeless(state, microphone)
    struck = np.zeros_like(inside)
    for strike in () if is_timeless(state, microphone) else state.strikes.values():
        struck |= (series.start < strike.end - 1e-4) & (ends > strike.start + 1e-4)
    kept = inside & ~struck & ~((series.flags > 0) & state.framing.leave_out_flagged)
    return Track(state.logs[microphone][0], series, inside, struck, kept)


def _each_second(series: Series, seconds: Floats) -> Floats:
    order = np.argsort(series.start, kind="stable")
    middle = (series.start + series.duration / 2)[order]
    return np.interp(seconds, middle, series.level[order], left=np.nan, right=np.nan)


def matching_offset(state: RunState, microphone: str) -> tuple[float, float]:
    """The clock offset at which a log best follows the first one, and their correlation."""
    first = next(key for key in state.setup.microphones if key in state.logs)
    if microphone == first:
        raise InputError("The other logs are matched to this one. Choose another with Tab.")
    base, other = shifted(state, first), shifted(state, microphone)
    start = max(
        base.start.min(), state.framing.window[0] if state.framing.window else other.start.min()
    )
    seconds = start + 0.5 + np.arange(_LONGEST_MATCH_S, dtype=np.float64)
    fixed = _each_second(base, seconds)
    moving = _each_second(
        other,
        start
        + 0.5
        + np.arange(-_MOST_OFFSET_S, _LONGEST_MATCH_S + _MOST_OFFSET_S, dtype=np.float64),
    )
    needed = max(20, min(np.count_nonzero(~np.isnan(one)) for one in (fixed, moving)) // 2)
    best = 0.0, 0.0
    for lag in range(-_MOST_OFFSET_S, _MOST_OFFSET_S + 1):
        slid = moving[_MOST_OFFSET_S - lag :][:_LONGEST_MATCH_S]
        both = ~np.isnan(fixed + slid)
        if both.sum() >= needed and np.ptp(fixed[both]) and np.ptp(slid[both]):
            best = max(best, (float(np.corrcoef(fixed[both], slid[both])[0, 1]), float(lag)))
    if best[0] < _GOOD_MATCH:
        raise InputError(
            "The logs do not rise and fall together within 15 minutes. Type the offset."
        )
    return state.framing.offsets_s.get(microphone, 0.0) + best[1], best[0]
