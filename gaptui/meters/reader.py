"""Reads any file of levels: finds its kind, reads it as that, and checks the result."""

from dataclasses import replace
from pathlib import Path

from gaptui.acoustics.decibels import energy_mean
from gaptui.errors import InputError
from gaptui.files.tables import Table, file_tables
from gaptui.meters import kind
from gaptui.meters.logs.history import read_log
from gaptui.meters.logs.layout import Layout
from gaptui.meters.monitors import ALL
from gaptui.meters.own_figures import AGREES_DB, check_against_meter
from gaptui.meters.series import AmbiguousError, Choices, Levels
from gaptui.meters.sheets.summary import named_rows, read_summary
from gaptui.progress import Progress


def read_levels(
    path: Path, choices: Choices | None = None, progress: Progress | None = None
) -> Levels:
    tables, choices = file_tables(path), choices or Choices()
    try:
        found = _read(tables, choices, progress or (lambda _: None))
        if choices.monitor not in (None, ALL) and "monitor" not in found.how:
            raise InputError("the file names no monitors to choose among. Leave out --monitor.")
    except InputError as error:
        error.args = (f"{path}: {error}",)
        raise
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    return found


def _read(tables: list[Table], choices: Choices, progress: Progress) -> Levels:
    decided = kind.kind_of(tables, choices)
    try:
        return _read_as(decided, tables, choices, progress)
    except AmbiguousError as error:
        error.question = replace(error.question, preview=kind.first_rows(decided))
        raise


def _read_as(
    decided: kind.Kind, tables: list[Table], choices: Choices, progress: Progress
) -> Levels:
    match decided:
        case kind.TimeHistory(layouts, summaries):
            found, layout = _read_one_of(layouts, choices, progress)
            rows = layout.table.head[: layout.first_row]
            if own := _summary_of(layout.table, summaries, tables):
                rows = named_rows(own) + rows
            check_against_meter(found, rows)
            return found
        case kind.Summary(table):
            return read_summary(table, choices)
        case kind.Untimed(table):
            from gaptui.meters.sheets.readings import read_untimed  # a log need not wait for it

            if untimed := read_untimed(table, choices):
                return untimed
            raise kind.nothing_found(table)
        case spectrum:
            raise spectrum.error()


def _summary_of(log: Table, summaries: list[Table], tables: list[Table]) -> Table | None:
    """Of several, each stands just before its own log."""
    if len(summaries) < 2:
        return next(iter(summaries), None)
    place = [table.sheet for table in tables].index(log.sheet)
    return tables[place - 1] if place and tables[place - 1] in summaries else None


def _read_one_of(
    layouts: list[Layout], choices: Choices, progress: Progress
) -> tuple[Levels, Layout]:
    layout = layouts[0]
    if layout.table.sheet is None or len(layouts) == 1:
        return read_log(layout, choices, progress), layout
    question = kind.sheet_question([one.table for one in layouts])
    if not layout.make.run_per_sheet:
        # A meter may write one measurement twice: second by second, and period by period.
        logs = [(read_log(one, choices, progress), one) for one in layouts]
        found, layout = max(logs, key=lambda log: len(log[0].readings))
        if not all(log is found or _same_measurement(log, found) for log, _ in logs):
            raise AmbiguousError(question, "--sheet")
        if len({len(log.readings) for log, _ in logs}) == len(logs):
            found.how["sheet"] += ", the finest of those that hold this measurement"
            return found, layout
        used = "They agree within 0.2 dB"
    else:
        found, used = read_log(layout, choices, progress), "Each is a measurement of its own"
    found.questions.append(question)
    found.warnings.insert(
        0,
        f"{question.text[0].upper()}{question.text[1:]} {used}, and '{layout.table.sheet}' was "
        "read; --sheet chooses.",
    )
    return found, layout


def _same_measurement(one: Levels, other: Levels) -> bool:
    if not (one.series and other.series):
        return False
    leq, other_leq = (energy_mean(s.level, s.duration) for s in (one.series, other.series))
    together = one.series.start.min() <= other.series.end.max()
    return (
        together
        and other.series.start.min() <= one.series.end.max()
        and abs(leq - other_leq) <= AGREES_DB
    )
