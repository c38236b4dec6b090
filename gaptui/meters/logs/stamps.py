"""From the dates, times and durations that a log gives to its series."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from gaptui.acoustics.decibels import Floats
from gaptui.errors import InputError
from gaptui.meters import column_names, remarks
from gaptui.meters.logs import durations
from gaptui.meters.logs.layout import Layout, When
from gaptui.meters.logs.samples import DATE_ONLY, NO_LEVEL, SAMPLE, STOP, Columns
from gaptui.meters.series import AmbiguousError, Choices, Levels, Question, Series, to_moment
from gaptui.numbers import plural

_ORDERS = {True: "day first", False: "month first"}
_HALF_DAY_S = durations.DAY_S / 2


def _carried_days(days: Floats, clock: Floats, read: Columns) -> Floats:
    """A blank date is the one above, or the next once the clock has passed midnight."""
    dated = np.maximum.accumulate(np.where(read.undated, 0, np.arange(len(days))))
    midnights = np.cumsum(read.undated & (np.diff(clock, prepend=0) < -_HALF_DAY_S))
    return np.asarray(days[dated] + midnights - midnights[dated])


def _seconds(read: Columns, when: When, day_first: bool) -> Floats:
    clock = read.clocks[when.time]
    clock = np.nan_to_num(clock) if np.isnan(clock).any() else clock
    if when.day is None:
        return durations.unwrapped(clock)
    days = read.days[when.day, day_first and read.unsure_dates]
    if read.undated.any():
        days = _carried_days(days, clock, read)
    moment = days * durations.DAY_S + clock
    sample = read.roles == SAMPLE
    if read.zone_s is not None and not (np.isnan(read.zone_s) & sample).any():
        moment += np.nan_to_num(read.zone_s[np.argmax(sample)] - read.zone_s)
    return moment


def _date_order(
    found: Levels, layout: Layout, read: Columns, when: When, asked: bool | None
) -> bool:
    if when.day is None or not read.unsure_dates:
        found.how["dates"] = "none, so times of day" if when.day is None else "year first"
        return False
    sample = read.roles == SAMPLE
    stamps = {first: _seconds(read, when, first)[sample] for first in (False, True)}
    possible = [first for first in stamps if not np.isnan(stamps[first]).any()]
    if asked is not None or len(possible) < 2:
        first = asked if asked is not None else possible == [True]
        found.how["dates"] = _ORDERS[first]
        return first
    spans = {first: float(np.ptp(stamps[first])) for first in stamps}
    first = min(spans, key=lambda order: spans[order])
    unbroken = np.abs(np.diff(stamps[first])).max(initial=0) <= durations.DAY_S
    if np.array_equal(stamps[True], stamps[False]) or (spans[True] != spans[False] and unbroken):
        found.how["dates"] = f"{_ORDERS[first]}, the only order in which the days run on"
        return first
    first = bool(layout.make.day_first or read.dotted_dates)
    answers = {o: f"{_ORDERS[o]}: {to_moment(stamps[o][0]):%d %B %Y}" for o in (first, not first)}
    question = Question(
        "day_first", "the dates can be read day first or month first.", dict(answers.items())
    )
    lengths = [
        durations.row_times(np.sort(s), None, "start", found.spot).duration for s in stamps.values()
    ]
    if not np.allclose(*(np.sort(one) / one.sum() for one in lengths)):
        raise AmbiguousError(question, "--day-first or --month-first")
    found.how["dates"] = f"{_ORDERS[first]}, assumed"
    found.questions.append(question)
    found.warnings.append(
        f"The dates can be read either way, and were read {answers[first]}. The levels are the "
        "same either way; --day-first or --month-first settles it."
    )
    return first


def _between(start: Floats, end: Floats) -> Floats:
    """From one time of day to another, past midnight or from 12:45 to 1:00."""
    length = (end - start) % durations.DAY_S
    past_noon = (length > _HALF_DAY_S) & (start < 13 * 3600) & (end >= 3600) & (end < start)
    return np.asarray(length - _HALF_DAY_S * past_noon)


def _until_ends(read: Columns, moments: list[When], stamps: Floats, first: bool) -> Floats | None:
    """Each row's length from its end, whether that is in its own column or after a dash."""
    start = read.clocks[moments[0].time]
    for end in moments[1:]:
        if end.day is None:
            return _between(start, read.clocks[end.time])
        return _seconds(read, end, first) - stamps
    if read.until is None:
        return None
    # The same "end" on every row is an offset from UTC.
    ends = len(np.unique(read.until))
    return None if ends <= 2 and len(np.unique(start)) > ends else _between(start, read.until)


def _stated_durations(
    layout: Layout, read: Columns, column: int, stamps: Floats | None
) -> Floats | None:
    heading, written = layout.heading(column), read.clocks[column]
    unit, bare = durations.unit_s(heading), np.isnan(written).all()
    stated = np.where(np.isnan(written), read.numbers[column] * unit, written)
    if not bare and unit == 1:
        stated = written  # a bare number among "15 min" and "1 h" has no known unit
    if not (stated > 0).any():
        return None
    if stamps is None or len(stamps) < 2:
        return stated
    step, typical = np.median(np.abs(np.diff(stamps))), np.median(stated[stated > 0])
    if step == 60 * typical and bare and unit == 1:
        return 60 * stated
    if typical == 60 * step and not bare:
        return stated / 60  # minutes and seconds, which look like hours and minutes
    # Some meters' "elapsed time" is the time since the start.
    since_start = len(stated) > 2 and np.allclose(np.diff(stated), np.diff(stamps), atol=1)
    return None if since_start and np.ptp(stated) > 1 else stated


def row_stamps(
    found: Levels, layout: Layout, read: Columns, moments: list[When], choices: Choices
) -> tuple[Floats, Floats | None]:
    """Of all the rows, with their lengths if their ends are given."""
    when = moments[0]
    if when.counted:
        stamps, found.dated = durations.from_count(
            read.numbers[when.time], layout.heading(when.time)
        )
        found.clocked = found.dated
        return stamps, None
    if layout.is_cut(when.time):
        return durations.unwrapped(np.nan_to_num(read.clocks[when.time]), 3600), None
    day_first = _date_order(found, layout, read, when, choices.day_first)
    stamps = _seconds(read, when, day_first)
    found.dated, found.clocked = when.day is not None, True
    for index in np.flatnonzero(np.isnan(stamps) & (read.roles == SAMPLE))[:1]:
        fault = f"a date that does not exist, read {found.how['dates']}"
        raise InputError(
            f"row {read.lines[index] + 1} has {'no date' if read.undated[index] else fault}. "
            "Correct it."
        )
    return stamps, _until_ends(read, moments, stamps, day_first)


def _clues(found: Levels, layout: Layout, read: Columns, stamps: Floats) -> durations.Clues:
    """For the samples in order of time."""
    sample, grid, stops = read.roles == SAMPLE, None, None
    if (read.roles == NO_LEVEL).any():
        grid = durations.even_step(np.sort(stamps[sample | (read.roles == NO_LEVEL)]))
    if (read.roles == STOP).any():
        rows = np.flatnonzero(read.roles != DATE_ONLY)
        rows = rows[durations.file_order(stamps[rows])[0]]
        after, own = np.append(rows[1:], rows[-1]), sample[rows]
        stopped = (read.roles[after] == STOP) & (stamps[after] >= stamps[rows])
        stops = np.full(len(stamps), np.inf)
        stops[rows[own]] = np.where(stopped, stamps[after], np.inf)[own]
        stops = stops[sample]
    named = None if found.spot else column_names.interval_in(found.how["column"])
    return durations.Clues(grid, named, stops, layout.make.stamp_marks is not None)


def _check_one_measurement(found: Levels, read: Columns, stamps: Floats) -> None:
    """Two tables of the same times must never be averaged together."""
    parts = [p for p in np.split(stamps, np.searchsorted(read.lines, read.headings)) if len(p)]
    spans = sorted((part.min(), part.max()) for part in parts)
    if any(later[0] < one[1] or later == one for one, later in pairwise(spans)):
        raise InputError(
            f"row {read.headings[0] + 1} starts another table, for the same times. "
            "Save each table as a file of its own."
        )
    if len(parts) > 1:
        found.warnings.append(f"The file has {len(parts)} tables, which were read as one log.")


def _marks(layout: Layout, when: When) -> str | None:
    heading = " ".join(layout.heading(c) for c in (when.day, when.time) if c is not None)
    return (
        "start"
        if column_names.START.search(heading)
        else "end"
        if column_names.END.search(heading)
        else None
    )


def _total_row(stamps: Floats, lengths: Floats) -> int | None:
    """A first or last row with no label, whose period holds those of all the rest."""
    ends = stamps + lengths
    for index in (0, len(stamps) - 1) if len(stamps) > 2 else ():
        covers = stamps[index] == stamps.min() and ends[index] == ends.max()
        if covers and lengths[index] >= np.delete(lengths, index).sum():
            return index
    return None


def set_series(
    found: Levels,
    layout: Layout,
    whole: Columns,
    moments: list[When],
    stamped: tuple[Floats, Floats | None] | None,
) -> None:
    sample = whole.roles == SAMPLE
    read = whole.where(sample)
    flags = read.flags
    stamps, stated, clues = None, None, durations.Clues()
    marks: str | None = layout.make.stamp_marks
    if stamped:
        every, stated = stamped
        stamps = every if read is whole else every[sample]
        clues = _clues(found, layout, whole, every)
        marks = marks or _marks(layout, moments[0])
        if stated is not None:
            stated, marks = stated[sample], "start"
        _check_one_measurement(found, read, stamps)
    found.warnings += [
        remarks.cut_times(layout.heading(c)) for c in read.clocks if layout.is_cut(c)
    ]
    for column in read.clocks.keys() & layout.durations[:1]:
        heading = layout.heading(column)
        if (given := _stated_durations(layout, read, column, stamps)) is not None:
            stated = given
            if not moments and column_names.TIME_SPAN.search(heading):
                found.doubt(f"'{heading}' was read as how long each level lasted.")
        elif stated is None and not layout.numbers(column) and np.isnan(read.clocks[column]).all():
            found.warnings.append(f"'{heading}' holds no readable durations, and was not used.")
    if stated is not None and not (stated > 0).any():
        stated = None
    if stamps is None:
        if stated is None or not (stated >= 0).all():
            line = read.lines[0 if stated is None else np.argmin(stated >= 0)] + 1
            raise InputError(f"row {line} has no duration. Give each row its time or its duration.")
        if never := np.count_nonzero(stated == 0):
            found.warnings.append(f"Left out: {plural(never, 'row')} with a duration of 0.")
        lasted = stated > 0
        found.readings, flags, stated = found.readings[lasted], flags[lasted], stated[lasted]
        stamps = np.cumsum(stated) - stated
    if stated is not None and (total := _total_row(stamps, stated)) is not None:
        found.stated["leq"], rest = float(found.readings[total]), np.arange(len(stamps)) != total
        found.doubt(f"Row {read.lines[total] + 1} spans all the others, and was left out.")
        found.readings, flags, stated = found.readings[rest], flags[rest], stated[rest]
        stamps, clues = stamps[rest], replace(clues, stops=None)
    order, remark = durations.file_order(stamps)
    if clues.stops is not None:
        clues = replace(clues, stops=clues.stops[order])
    stated = None if stated is None else stated[order]
    times = durations.row_times(stamps[order], stated, marks, found.spot, clues)
    found.readings = found.readings[order]
    found.series = Series(times.start, times.duration, found.readings, flags[order])
    found.doubt(*times.doubts)
    found.warnings += times.warnings
    found.how["interval"] = (
        durations.interval_text(times.interval_s) if times.interval_s else "unknown"
    )
    if np.ptp(times.duration) > 0.01 * times.interval_s:
        found.how["interval"] += ", but rows differ and are weighted by duration"
    found.how["stamps"] = (
        f"{times.marks} of each row" if times.marks else "taken as each row's start"
    )
    if remark:
        found.how["order"] = remark
