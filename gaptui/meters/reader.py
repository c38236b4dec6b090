"""Reads any file of levels: a meter's log, a tally or a list of readings."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from gaptui.acoustics.decibels import energy_mean
from gaptui.errors import InputError, suggest
from gaptui.files.cells import number_of
from gaptui.files.tables import Table, file_tables
from gaptui.meters import column_names
from gaptui.meters.logs.history import read_log
from gaptui.meters.logs.layout import Layout, find_layout
from gaptui.meters.makes.make import as_plain_table
from gaptui.meters.series import AmbiguousError, Choices, Levels, Question
from gaptui.meters.upright import turned
from gaptui.numbers import LEVEL_RANGE_DB, db

_SUMMARY = re.compile(r"(?i)summary|sommario|sommaire|global recalculated")
_RANGE = re.compile(r"\d{2,3} ?[-\u2013] ?\d{2,3}")
_AGREES_DB = 0.2


def read_levels(
    path: Path, choices: Choices | None = None, progress: Callable[[float], None] | None = None
) -> Levels:
    tables = file_tables(path)
    try:
        return _read(tables, choices or Choices(), progress or (lambda _: None))
    except InputError as error:
        error.args = (f"{path}: {error}",)
        raise
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None


def _read(tables: list[Table], choices: Choices, progress: Callable[[float], None]) -> Levels:
    chosen = _named_sheet(tables, choices.sheet) if choices.sheet else tables
    summaries = _summaries(tables)
    plain = [turned(table) for table in chosen if table not in summaries]
    layouts = []
    for table in plain:
        if layout := find_layout(as_plain_table(table)):
            layouts.append(layout)
            if table.sheet is None and layout.quality[:2] == (True, True):
                break
    best = max((layout.quality for layout in layouts), default=None)
    equal = [one for one in layouts if one.quality == best and (one.levels or choices.column)]
    if equal:
        found = _read_one_of(equal, choices, progress)
        _add_summary(found, summaries)
        return found
    for layout in layouts:
        if layout.named(column_names.BAND):
            raise InputError(
                "this is a log of frequency bands, with no broadband level. Use the broadband log "
                "of the same measurement (Brüel & Kjær: _LoggedBB.txt; NTi: _123_Log.txt)."
            )
        if others := [
            name
            for name in layout.headings
            if column_names.weighting_of(name) or column_names.is_other_level(name)
        ]:
            raise InputError(
                f"the log has no Leq or sound level per row, only {', '.join(others[:4])}. "
                "Export it again with Leq."
            )
    if len(plain) < len(chosen):
        leq = _labelled([table for table in chosen if table in summaries]).get("A")
        stated = (
            f" It states an Leq of {db(leq)} dBA, which can be typed into a run." if leq else ""
        )
        raise InputError(
            "this is a meter's summary, with no logged samples. Use the Time History file of the "
            f"same measurement.{stated}"
        )
    return _read_paper(plain, choices)


def _read_paper(tables: list[Table], choices: Choices) -> Levels:
    from gaptui.meters.sheets.readings import (  # here, so that a log does not wait for it
        fits,
        read_paper,
    )

    filled = [table for table in tables if fits(table)]
    if len(filled) > 1 and filled[0].sheet:
        raise AmbiguousError(_sheet_question(filled), "--sheet")
    # A space splits titles too, so it must find more numbers than any other separator to count.
    table = max(tables, key=lambda one: fits(one) * (0.6 if one.separator == " " else 1))
    if found := read_paper(table, choices):
        return found
    if ranges := [row[0] for row in table.head if row and _RANGE.fullmatch(row[0])]:
        raise InputError(f"'{ranges[0]}' is a range of levels. Give the middle of each range.")
    raise InputError(
        "no levels were found. Give a meter's log, a tally (level,count), or one reading a line."
    )


def _named_sheet(tables: list[Table], wanted: str) -> list[Table]:
    sheets = {table.sheet: table for table in tables if table.sheet}
    if not sheets:
        raise InputError("this is a text file, which has no sheets. Leave out --sheet.")
    for number, (name, table) in enumerate(sheets.items(), 1):
        if wanted.strip().lower() == name.strip().lower() or (
            wanted == str(number) and wanted not in sheets
        ):
            return [table]
    raise InputError(f"there is no sheet '{wanted}'. {suggest(wanted, sheets)}")


def _sheet_question(tables: Sequence[Table]) -> Question:
    sheets = [table.sheet or "" for table in tables]
    text = f"several sheets hold levels: {', '.join(map(repr, sheets))}."
    return Question("sheet", text, {sheet: sheet for sheet in sheets})


def _read_one_of(
    layouts: list[Layout], choices: Choices, progress: Callable[[float], None]
) -> Levels:
    if layouts[0].table.sheet is None or len(layouts) == 1:
        return read_log(layouts[0], choices, progress)
    question = _sheet_question([layout.table for layout in layouts])
    if layouts[0].make.run_per_sheet:
        found = read_log(layouts[0], choices, progress)
        used = "Each is a measurement of its own, and the first was read"
    else:
        # A meter may write one measurement twice: second by second, and period by period.
        logs = [read_log(layout, choices, progress) for layout in layouts]
        found = max(logs, key=lambda log: len(log.readings))
        if not all(log is found or _same_measurement(log, found) for log in logs):
            raise AmbiguousError(question, "--sheet")
        used = "They hold the same measurement, and the finest was read"
    found.questions.append(question)
    found.warnings.insert(
        0, f"{question.text[0].upper()}{question.text[1:]} {used}; --sheet chooses."
    )
    return found


def _same_measurement(one: Levels, other: Levels) -> bool:
    assert one.series and other.series
    leq, other_leq = (energy_mean(s.level, s.duration) for s in (one.series, other.series))
    together = one.series.start.min() <= other.series.end.max()
    return (
        together
        and other.series.start.min() <= one.series.end.max()
        and abs(leq - other_leq) <= _AGREES_DB
    )


def _is_summary(table: Table) -> bool:
    """Titled so, and made of labelled values."""
    rows = [row for row in table.head if any(row)]
    if not rows or not _SUMMARY.search(" ".join(rows[0])):
        return False
    labels = [row for row in rows if row[0][:1].isalpha()]
    return len(labels) > max(4, len(rows) / 4)


def _holds_samples(table: Table) -> bool:
    firsts = [row[0] for row in table.head if any(row)]
    levels = [(number_of(text) or 0) >= LEVEL_RANGE_DB[0] for text in firsts]
    if any(
        column_names.level_name(text) and levels[n + 1 : n + 3] == [True] * 2
        for n, text in enumerate(firsts)
    ):
        return True
    layout = find_layout(table)
    if layout is None or not layout.moments or not layout.names_levels:
        return False
    # A meter's summary has a timed table too, of its calibrations, in negative decibels.
    values = layout.numbers(next(iter(layout.levels)))
    return sum(value >= LEVEL_RANGE_DB[0] for value in values) > max(2, len(layout.rows) / 2)


def _summaries(tables: list[Table]) -> list[Table]:
    """People put the word in the title of a log too."""
    titled = [table for table in tables if _is_summary(table)]
    if titled and titled[0].sheet is None:
        return [] if any(map(_holds_samples, tables)) else titled
    return [table for table in titled if not _holds_samples(table)]


def _labelled(tables: Sequence[Table]) -> dict[str, float]:
    """A summary's Leq by weighting, and its L10 as "L10 A" and so on."""
    found: dict[str, float] = {}
    for row in (row for table in tables for row in table.head):
        value = number_of(row[1]) if len(row) > 1 else None
        if value is None or value <= 0:
            continue
        if letter := re.fullmatch(r"L([ACZ?ω])S?F?eq", row[0]):
            # Where the weighting is a wildcard, the values run A, C, Z.
            found.setdefault(letter[1] if letter[1] in "ACZ" else "A", value)
        elif column_names.is_l10(row[0]):
            found.setdefault(f"L10 {column_names.weighting_of(row[0])}", value)
    return found


def _add_summary(found: Levels, summaries: list[Table]) -> None:
    stated = _labelled(summaries) if len(summaries) == 1 else {}
    for key, label in (("leq", found.weighting or ""), ("l10", f"L10 {found.weighting}")):
        if label in stated:
            found.stated.setdefault(key, stated[label])
    if found.weighting != "A" and "A" in stated:
        found.warnings.append(
            f"The file's summary also gives an A-weighted Leq: {db(stated['A'])}."
        )
