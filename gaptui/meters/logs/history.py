"""One table of timed levels, read into a series with an account of every choice."""

from dataclasses import replace

import numpy as np

from gaptui.acoustics.decibels import Floats
from gaptui.errors import InputError
from gaptui.files.tables import cell
from gaptui.meters import column_names, remarks
from gaptui.meters.logs import samples
from gaptui.meters.logs.layout import Layout, When
from gaptui.meters.logs.level_column import (
    LevelColumn,
    column_question,
    level_column,
    monitor_column,
    rivals_error,
)
from gaptui.meters.logs.naming import rows_of_monitor, rows_of_quantity
from gaptui.meters.logs.samples import Columns, read_columns
from gaptui.meters.logs.stamps import row_stamps, set_series
from gaptui.meters.makes.make import UNKNOWN
from gaptui.meters.running import looks_running, may_be_running, running_error
from gaptui.meters.series import EXCLUDED, LOUDEST_DB, OVERLOAD, Choices, Levels, Weighting
from gaptui.numbers import LEVEL_RANGE_DB, db, plural
from gaptui.progress import Progress

_PREVIEW_ROWS = 4


def read_log(layout: Layout, choices: Choices, progress: Progress) -> Levels:
    found = Levels("log", np.empty(0))
    if not choices.column and (number := monitor_column(layout, choices.monitor)):
        found.how["monitor"] = choices.monitor or ""
        choices = replace(choices, column=number, monitor=None)
    chosen = level_column(layout, choices.column)
    column, heading = chosen.column, layout.heading(chosen.column)
    _check_width(layout, column)
    if choices.column and column_names.PERCENTILE.search(heading):
        raise InputError(f"'{heading}' holds percentiles, which cannot be averaged. Choose an Leq.")
    unknown = column_names.LevelName(column_names.LEQ, column_names.weighting_of(heading))
    name = layout.levels.get(column) or unknown
    extras, moments = _extra_columns(layout, name.weighting), _moments(layout)
    if (likeliest := next(iter(layout.levels), column)) != column and not choices.column:
        extras["running"] = likeliest
    found.spot = name.rank <= column_names.SPOT and "duration" not in extras
    found.how = {"make": layout.make.name, "column": heading} | found.how
    if layout.table.sheet:
        found.how["sheet"] = layout.table.sheet

    whole = read_columns(layout, column, [*chosen.rivals, *extras.values()], moments, progress)
    if (
        name.rank <= column_names.VAGUE
        and (own := rows_of_quantity(found, layout, whole)) is not None
    ):
        whole = whole.where(own)
    _check_samples(whole, heading)
    stamped = row_stamps(found, layout, whole, moments, choices) if moments else None
    own = rows_of_monitor(found, layout, whole, stamped[0] if stamped else None, choices)
    if own is not None:
        whole = replace(whole.where(own), totals=[], headings=[])
        stamped = stamped and (stamped[0][own], None if stamped[1] is None else stamped[1][own])
    read = whole.where(whole.roles == samples.SAMPLE)
    found.readings = level = read.numbers[column]
    if others := [c for c in chosen.rivals if not np.allclose(read.numbers[c], level, atol=0.051)]:
        raise rivals_error(layout, [column, *others])
    stated = _stated_weighting(layout, read, name.weighting if name.rank else None)
    found.weighting = found.weighting or stated or name.weighting
    set_series(found, layout, whole, moments, stamped)

    if not choices.column:
        if name.rank == 0:
            found.doubt(f"No heading names a level; {heading} is the only one that can be.")
        _check_running(found, layout, chosen)
        _name_passed_over(found, layout, read, extras)
    elif column not in layout.levels:
        found.warnings.append(f"'{heading}' is not known as a sample level; it was used as asked.")
    elif looks_running(found.readings):
        found.doubt(f"'{heading}' looks like a running Leq; it was averaged as asked.")
    _describe(found, layout, read, extras)
    _preview(found, layout, column, moments)
    if len(level) == 1 and name.rank >= column_names.OTHER_LEQ and column in layout.levels:
        _as_summary(found, read, extras)
    return found


def _as_summary(found: Levels, read: Columns, extras: dict[str, int]) -> None:
    """One row of Leq is the result of a whole measurement."""
    assert found.series
    found.kind, found.start_s = "summary", float(found.series.start[0])
    found.stated["leq"] = float(found.readings[0])
    for key in ("l50", "l90", "lmin"):
        if key in extras and len(values := _sound(read.numbers[extras[key]])):
            found.stated[key] = float(values[0])
    if found.how["interval"] == "unknown":
        found.series = None


def _preview(found: Levels, layout: Layout, column: int, moments: list[When]) -> None:
    if len(layout.levels) > 1:
        found.columns = column_question(
            layout, list(layout.levels)[:12], "these columns hold levels."
        )
    shown = {column, *(c for w in moments[:1] for c in (w.day, w.time) if c is not None)}
    rows = [[layout.heading(c) for c in range(max(shown) + 1)], *layout.rows[:_PREVIEW_ROWS]]
    found.preview = [[cell(row, c) for c in sorted(shown)] for row in rows]


def _check_width(layout: Layout, column: int) -> None:
    """With commas between cells, an unquoted decimal comma adds a cell and loses the tenths."""
    named = max((index + 1 for index, name in enumerate(layout.headings) if name), default=0)
    spill = [
        row
        for row in layout.rows
        if (cell(row, named) + cell(row, column)).isdecimal() and cell(row, named)
    ]
    if layout.table.separator == "," and named > column and 2 * len(spill) > len(layout.rows):
        raise InputError(
            "the rows have more cells than the heading, as when decimal commas stand between "
            "commas. Save the file with semicolons or decimal points."
        )


def _moments(layout: Layout) -> list[When]:
    """The row's stamp, and its end if that is given too."""
    ends = [w for w in layout.moments[1:] if {w.day, w.time} & set(layout.named(column_names.END))]
    return [*layout.moments[:1], *ends[:1]]


def _extra_columns(layout: Layout, weighting: Weighting | None) -> dict[str, int]:
    def alike(name: str) -> bool:
        return column_names.weighting_of(name) in (weighting, None)

    found = {
        "duration": layout.durations,
        "l10": [
            c for c, name in enumerate(layout.headings) if column_names.is_l10(name) and alike(name)
        ],
        "lmax": [
            c
            for c, name in enumerate(layout.headings)
            if column_names.is_maximum(name) and alike(name)
        ],
    }
    if len(layout.rows) < _PREVIEW_ROWS:
        for column, name in enumerate(layout.headings):
            if (key := column_names.quantity_of(name)) in ("l50", "l90", "lmin") and alike(name):
                found.setdefault(key, []).append(column)
    return {key: all_of[0] for key, all_of in found.items() if all_of}


def _stated_weighting(layout: Layout, read: Columns, named: Weighting | None) -> Weighting | None:
    """From the heading, a column of units, the unit after a value, or the lines above."""
    units = {column_names.weighting_in(f"dB {unit}") for unit in read.units}
    above = {
        column_names.weighting_in(" ".join(row))
        for row in (*layout.table.head[: layout.first_row], *layout.rows[:1])
        if "peak" not in " ".join(row).lower()
    }
    if len(units := units - {None}) > 1:
        raise InputError("the weighting changes within the log. Save each part as its own file.")
    if named and units - {named}:
        raise InputError(
            f"the heading says {named}-weighted and the rows say {units.pop()}. Correct one."
        )
    found = ({named} if named else units) or above - {None}
    return found.pop() if len(found) == 1 else None


def _check_running(found: Levels, layout: Layout, chosen: LevelColumn) -> None:
    """On the rows in order of time, since the top of a file may be the end of its log."""
    heading, rank = layout.heading(chosen.column), layout.levels[chosen.column].rank
    can_run = rank not in (column_names.OWN_LEQ, column_names.SPOT)
    if chosen.column in chosen.running or (can_run and looks_running(found.readings)):
        found.refusal = running_error(heading, chosen.column)
    elif can_run and not chosen.running and may_be_running(found.readings):
        found.doubt(
            f"'{heading}' never falls fast, so it may be a running Leq. If so, "
            f"its last value, {db(found.readings[-1])}, is the result, not the mean of its rows."
        )


def _name_passed_over(found: Levels, layout: Layout, read: Columns, extras: dict[str, int]) -> None:
    used = found.how["column"]
    if "running" in extras and len(values := _sound(read.numbers[extras["running"]])):
        heading = layout.heading(extras["running"])
        last = values[0 if found.how.get("order") else -1]
        found.how["running Leq"] = f"'{heading}', which ends at {db(last)}, was not averaged"
        if layout.levels[extras["running"]].weighting != found.weighting or found.spot:
            found.warnings.append(
                f"'{heading}' is a running Leq, which ends at {db(last)}. "
                f"Its rows are not samples, so '{used}' was read."
            )
    for column in layout.levels:
        if column_names.BACKGROUND.search(heading := layout.heading(column)):
            found.warnings.append(
                f"'{used}' was read, as no other heading names a level. Check that it is the one."
                if heading == used
                else f"'{used}' was read, and not '{heading}'; --column chooses."
            )


def _check_samples(read: Columns, heading: str) -> None:
    count = np.count_nonzero(read.roles == samples.SAMPLE)
    # A marker for "no value" is one number, over and over.
    if len(set(read.negative)) > 2 and len(read.left_out[samples.MARKERS]) > count:
        raise remarks.negative_error(read.negative)
    if count:
        return
    if read.marker and LEVEL_RANGE_DB[0] <= read.marker / 10 < 99.9:
        raise InputError(
            f"'{heading}' holds numbers such as {read.marker:g}, too high for decibels. "
            "If they are tenths of a decibel, divide them by 10."
        )
    if read.unreadable:
        raise InputError(f"the table has no samples under '{heading}': {read.unreadable}.")
    if len(untimed := read.left_out[samples.UNTIMED]):
        raise InputError(f"the time in row {untimed[0] + 1} cannot be read. Write it as 14:05:00.")
    raise InputError(
        f"the table has no samples under '{heading}', only events or empty rows. The meter "
        "logged no data in this file; use the file of a run that was started and stopped."
    )


def _name_left_out(found: Levels, layout: Layout, read: Columns) -> None:
    counts = {why: len(lines) for why, lines in read.left_out.items()}
    del counts[samples.EVENT_LEVELS]
    counts = {
        "event or empty rows": counts.pop(samples.EVENTS) + counts.pop(samples.EMPTY)
    } | counts
    found.how["skipped"] = "; ".join(f"{why}: {n}" for why, n in counts.items() if n) or "nothing"
    reasons = {
        samples.MARKERS: f"a no-value marker or a slip, such as {read.marker or 0:g}",
        samples.EMPTY: "having no level",
        samples.UNTIMED: "having no readable time",
        samples.CALIBRATIONS: "calibration",
        samples.EVENT_LEVELS: "the meter's events",
    }
    if layout.make is UNKNOWN:
        reasons[samples.TOTALS] = "totals or statistics"
    for why, words in reasons.items():
        if len(lines := read.left_out[why]):
            text = remarks.left_out(words, (lines + 1).tolist())
            (found.doubt if why == samples.TOTALS else found.warnings.append)(text)
    if read.unreadable:
        found.warnings.append(f"Some rows were skipped as unreadable: {read.unreadable}.")
    if layout.under_totals:
        found.warnings.append(
            f"The log starts at row {layout.first_row + 1}. The short table above was left out."
        )


def _describe(found: Levels, layout: Layout, read: Columns, extras: dict[str, int]) -> None:
    _name_left_out(found, layout, read)
    found.warnings += remarks.calibrator_warnings(found.readings)
    if len(set(read.totals)) == 1:
        found.stated["leq"] = read.totals[0]
    for bit, what in ((OVERLOAD, "overloaded"), (EXCLUDED, "excluded on the meter")):
        if count := np.count_nonzero(read.flags & bit):
            found.how[what] = plural(count, "row")
    low, high = LEVEL_RANGE_DB
    if count := np.count_nonzero((found.readings < low) | (found.readings > high)):
        found.warnings.append(f"{plural(count, 'row')} outside {low:g} to {high:g} dB, kept.")
    if "lmax" in extras and len(peaks := _sound(read.numbers[extras["lmax"]])):
        found.stated["lmax"] = float(peaks.max())
    if "l10" in extras and len(tenths := _sound(read.numbers[extras["l10"]])):
        if len(found.readings) == 1 or layout.make.running_percentiles:
            found.stated["l10"] = float(tenths[0 if found.how.get("order") else -1])
        else:
            found.how["the meter's L10"] = (
                f"{tenths.min():.1f} to {tenths.max():.1f} row by row; percentiles are not averaged"
            )


def _sound(values: Floats) -> Floats:
    return values[(values > 0) & (values < LOUDEST_DB)]
