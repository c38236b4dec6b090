"""From a log's stamps to when each row began and how long it lasted."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from gaptui.acoustics.decibels import Floats
from gaptui.files.cells import EXCEL_DAYS_TO_1970, SERIAL_DAYS
from gaptui.numbers import clock, plain, plural

DAY_S = 86400.0
_GAP = 1.5  # times the interval
_JITTER = 0.1
_SAME_RUN = 3  # this many equal steps in a row are an interval, not gaps
_LONGEST_INTERVAL_S = 3600.0  # among shorter steps, longer ones are visits and not rows
_BY_HAND_S = 60.0


@dataclass
class Timing:
    start: Floats
    duration: Floats
    interval_s: float
    marks: str
    doubts: list[str]  # about the rows' weights
    warnings: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Clues:
    """What a file shows of its rows' lengths, besides their stamps."""

    grid_s: float | None = None  # the step of all rows, those without a level too
    named_s: float | None = None  # as in "Leq (15 min)"
    stops: Floats | None = None  # when the meter was stopped during each row; inf if it was not
    from_meter: bool = False  # so the rows follow on, where a person's samples need not


_NO_CLUES = Clues()


def interval_text(seconds: float) -> str:
    return f"{plain(seconds, 3)} s" if seconds < 60 else clock(seconds)


def from_count(values: Floats, heading: str) -> tuple[Floats, bool]:
    """Seconds from a column of plain numbers, and whether they hold the date."""
    typical = float(np.nanmedian(values))
    if (
        np.nanmin(values) > SERIAL_DAYS[0]
        and np.nanmax(values) < SERIAL_DAYS[1]
        and "(s" not in heading
    ):
        return np.round((values - EXCEL_DAYS_TO_1970) * DAY_S, 2), True
    if 4e8 < typical < 4e9 or 4e11 < typical < 4e12:
        return values / (1000 if typical > 4e11 else 1), True
    return values * unit_s(heading), False


def unit_s(heading: str) -> float:
    words = "".join(c if c.isalpha() else " " for c in heading.lower()).split()
    sizes = {"ms": 1e-3} | dict.fromkeys(("min", "mins", "minutes"), 60.0)
    sizes |= dict.fromkeys(("h", "hr", "hrs", "hours"), 3600.0)
    return next((sizes[word] for word in words if word in sizes), 1.0)


def unwrapped(seconds: Floats, turn_s: float = DAY_S) -> Floats:
    """For times without dates or hours: each step is taken the short way round the clock."""
    turns = np.append(0, np.cumsum(np.round(-np.diff(seconds) / turn_s)))
    return np.asarray(seconds + turn_s * (turns - turns.min()))


def file_order(stamps: Floats) -> tuple[slice | np.ndarray, str | None]:
    """Oldest first. One step back is a clock change, and keeps its place."""
    steps = np.diff(stamps)
    back, forward = np.count_nonzero(steps < 0), np.count_nonzero(steps > 0)
    if min(back, forward) > max(2, 0.05 * len(steps)):
        return np.argsort(stamps, kind="stable"), "not in order, so sorted"
    return (slice(None, None, -1), "newest first") if back > forward else (slice(None), None)


def even_step(stamps: Floats) -> float | None:
    """The step that nearly all the rows keep to."""
    steps = np.round(np.diff(stamps), 3)
    step = float(np.median(steps)) if len(steps) else 0.0
    return step if step > 0 and np.mean(steps == step) >= 0.8 else None


def _usual_step(forward: Floats, clues: Clues) -> float:
    if not len(forward):
        return 0.0
    if clues.grid_s and clues.grid_s == forward.min():
        return clues.grid_s
    if len(forward) == 2 and clues.from_meter and forward.max() <= _LONGEST_INTERVAL_S:
        return float(forward.max())  # the other row is a part of one
    even = forward.min() == forward.max()
    usual = float(forward[0] if even else np.sort(forward)[(len(forward) - 1) // 2])
    if usual > _LONGEST_INTERVAL_S:
        logged = forward[_settled(forward) & (forward <= _LONGEST_INTERVAL_S)]
        usual = float(logged.max()) if len(logged) else usual
    return min(usual, clues.named_s or usual)


def _is_irregular(forward: Floats, usual: float, clues: Clues) -> bool:
    """Samples taken now and then, whose spacing says nothing of their length."""
    if len(forward) < 2 or usual < _BY_HAND_S or clues.from_meter:
        return False
    if usual in (clues.named_s, clues.grid_s):
        return False
    kept = (np.abs(forward - usual) <= _JITTER * usual) | _settled(forward)
    return bool(kept.mean() <= 0.5)


def _spread(stamps: Floats, step: float) -> tuple[Floats, float]:
    """Rows that share a stamp, as when Excel drops the seconds. A full group shows their length."""
    firsts = np.flatnonzero(np.diff(stamps, prepend=-np.inf))
    counts = np.diff(firsts, append=len(stamps))
    full = counts[1:-1] if len(counts) > 2 else counts.max(keepdims=True)
    typical = np.median(full)
    interval = step / float(
        full[np.abs(full - typical) <= 1 + 0.1 * typical].mean() if len(full) > 2 else full.max()
    )
    place = np.arange(len(stamps)) - np.repeat(firsts, counts)
    late = np.where(np.arange(len(stamps)) < counts[0], max(0.0, step - counts[0] * interval), 0)
    return stamps + place * np.minimum(interval, step / np.repeat(counts, counts)) + late, interval


def row_times(
    stamps: Floats, stated: Floats | None, marks: str | None, spot: bool, clues: Clues = _NO_CLUES
) -> Timing:
    """`stated` is each row's own duration where the file gives it; `marks` its stamp's meaning."""
    steps = np.round(np.diff(stamps), 3)
    forward = steps[steps > 0]
    usual = _usual_step(forward, clues)
    repeats = np.count_nonzero(steps == 0)
    shared = repeats > 0.3 * len(steps) > 0
    interval = usual
    if shared and usual and stated is None:
        stamps, interval = _spread(stamps, usual)
    irregular = stated is None and not shared and _is_irregular(forward, usual, clues)
    short_last = len(steps) > 1 and 0 < steps[-1] < (1 - _JITTER) * usual
    if marks is None and short_last and not (spot or irregular or stated is not None):
        marks = "end"  # only then can the last step be short

    doubts = []
    if stated is not None:
        duration = np.where(stated > 0, stated, np.nanmedian(stated[stated > 0]))
        interval = float(np.median(duration))
        if missing := np.count_nonzero(~(stated > 0)):
            doubts.append(f"{plural(missing, 'row')} without a duration, given the usual one.")
    elif irregular:
        interval = float(forward.min())
        duration = np.full(len(stamps), interval)
        doubts.append(
            "The times are uneven and no duration is given, so every row counts equally. "
            "If their lengths differ, add a Duration column."
        )
    elif shared or not usual:
        interval = interval or clues.named_s or 0.0
        duration = np.full(len(stamps), interval or 1.0)
    else:
        lengths = _lengths(steps, usual, spot)
        if usual == clues.named_s:
            lengths = np.minimum(lengths, usual)
        duration = np.append(lengths[0] if lengths[0] > usual else usual, lengths)
        if marks != "end":
            duration = np.append(lengths, _last_length(lengths, usual))
        if duration.max() > _GAP * usual:
            doubts.append(
                f"The step changes from {interval_text(usual)} to {interval_text(duration.max())}, "
                "and each row counts for its step. If that is wrong, add a Duration column."
            )
        short = np.count_nonzero(duration[1:-1] < usual)
        if short and usual >= _BY_HAND_S and not clues.from_meter:
            doubts.append(
                f"{plural(short, 'row')} cut short by the next row's time, and weighted so. "
                "If that is wrong, add a Duration column."
            )
        if clues.stops is not None and marks != "end" and not spot:
            # A stop within the second of the stamp still leaves a sample.
            duration = np.minimum(duration, np.maximum(clues.stops - stamps, 1.0))
    timing = Timing(
        stamps - duration if marks == "end" else stamps, duration, interval, marks or "", doubts
    )

    if shared:
        return timing
    silent = steps - (duration[1:] if marks == "end" else duration[:-1])
    if gaps := np.count_nonzero(found := silent > (_GAP - 1) * max(interval, 2.0 * spot)):
        timing.warnings.append(
            f"The log has {plural(gaps, 'gap')}, {clock(silent[found].sum())} in all (a pause, or "
            "the clock put forward). The result covers the logged time only."
        )
    if back := np.count_nonzero(steps < 0):
        timing.warnings.append(f"The clock goes back {plural(back, 'time')}. Every row is kept.")
    if repeats:
        timing.warnings.append(f"{plural(repeats, 'row')} with the stamp of the row before, kept.")
    return timing


def _last_length(lengths: Floats, usual: float) -> float:
    settled = len(lengths) >= _SAME_RUN and np.ptp(lengths[-_SAME_RUN:]) <= _JITTER * lengths[-1]
    return float(lengths[-1]) if settled else usual


def _settled(steps: Floats) -> NDArray[np.bool_]:
    run = np.cumsum(np.append(True, np.abs(np.diff(steps)) > _JITTER * np.abs(steps[1:])))
    return np.asarray(np.bincount(run)[run] >= _SAME_RUN)


def _lengths(steps: Floats, usual: float, spot: bool) -> Floats:
    """Each step as a row's duration. Across a gap or a clock change, the row is a usual one."""
    lengths = np.full(len(steps), usual)
    if max(steps.max() - usual, usual - steps.min()) <= _JITTER * usual:
        return lengths
    odd = np.abs(steps - usual) > _JITTER * usual
    settled = _settled(steps) & (steps <= max(usual, _LONGEST_INTERVAL_S))
    # Stamps in whole seconds wobble by one, and an instant's reading is never a part row.
    wobble = (np.abs(steps - usual) <= 1) & (steps == np.round(steps)) & (usual >= 1)
    part = (steps <= usual * (_GAP if usual < _BY_HAND_S else 1)) & (not spot)
    return np.where(odd & (steps > 0) & ~wobble & (settled | part), steps, lengths)
