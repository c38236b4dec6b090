"""The one step that says what kind of table a file holds, before anything is averaged."""

import re
from dataclasses import dataclass, field

from gaptui.errors import InputError, suggest
from gaptui.files.cells import number_of
from gaptui.files.tables import HEAD_ROWS, Row, Table
from gaptui.meters import column_names, remarks
from gaptui.meters.logs.heading import find_layout
from gaptui.meters.logs.layout import Layout
from gaptui.meters.logs.respelling import with_plain_times
from gaptui.meters.makes.make import as_plain_table
from gaptui.meters.own_figures import figures_in
from gaptui.meters.series import AmbiguousError, Choices, Question
from gaptui.meters.sheets import summary
from gaptui.meters.sheets.spectrum import Spectrum, spectrum_across, spectrum_down
from gaptui.meters.upright import turned
from gaptui.numbers import LEVEL_RANGE_DB

_RANGE = re.compile(r"\d{2,3} ?[-\u2013] ?\d{2,3}")
_UNSPLIT = re.compile(r"(?!\d+ \d{3}$)\d[\d.,]*([\s;|]+\d[\d.,]*)+")


@dataclass(frozen=True)
class TimeHistory:
    """Of one monitor or several, which only its rows can show."""

    layouts: list[Layout]  # in a workbook, one for each sheet that is as likely
    summaries: list[Table] = field(default_factory=list)


@dataclass(frozen=True)
class Summary:
    table: Table


@dataclass(frozen=True)
class Untimed:
    """Levels of one quantity without times: a list of readings, or a tally."""

    table: Table


Kind = TimeHistory | Summary | Spectrum | Untimed


def first_rows(decided: Kind) -> list[Row]:
    match decided:
        case TimeHistory([layout, *_]):
            return [row for row in (layout.headings, *layout.rows[:3]) if any(row)]
        case Summary(table) | Untimed(table):
            return [row for row in table.head if any(row)][:4]
    return []


def sheet_question(tables: list[Table]) -> Question:
    sheets = {table.sheet or "": table.sheet or "" for table in tables}
    text = f"several sheets hold levels: {', '.join(map(repr, sheets))}."
    return Question("sheet", text, dict(sheets.items()), sheets)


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


def _fits(table: Table) -> float:
    """How many of the first rows this way of splitting the text turns into numbers."""
    rows = sum(
        any(number_of(text) is not None for text in row) and not any(map(_UNSPLIT.fullmatch, row))
        for row in table.head
    )
    # A space splits titles too, so it must find more numbers than any other separator to count.
    return rows * (0.6 if table.separator == " " else 1)


def _layout(table: Table) -> Layout | None:
    return find_layout(with_plain_times(as_plain_table(table)))


def _holds_samples(table: Table) -> bool:
    firsts = [row[0] for row in table.head if any(row)]
    levels = [(number_of(text) or 0) >= LEVEL_RANGE_DB[0] for text in firsts]
    if any(
        column_names.level_name(text) and levels[n + 1 : n + 3] == [True] * 2
        for n, text in enumerate(firsts)
    ):
        return True
    layout = _layout(turned(table))
    if layout is None or not layout.names_levels:
        return False
    # A meter's summary has a timed table too, of its calibrations, in negative decibels.
    column, name = next(iter(layout.levels.items()))
    count = sum(value >= LEVEL_RANGE_DB[0] for value in layout.numbers(column))
    if name.rank >= column_names.OTHER_LEQ and not summary.is_titled(table):
        return count > 0
    return bool(layout.moments) and count > max(2, len(layout.rows) / 2)


def _summaries(tables: list[Table]) -> list[Table]:
    """People put the word in the title of a log too."""
    if tables[0].sheet is not None:
        found = [one for one in tables if summary.is_titled(one) or summary.is_summary(one)]
        return [table for table in found if not _holds_samples(table)]
    best = max(tables, key=_fits) if len(tables[0].head) < HEAD_ROWS else tables[0]
    found = [one for one in tables if summary.is_titled(one)]
    found += [best] if summary.is_summary(best) else []
    return [] if not found or any(map(_holds_samples, tables)) else [max(found, key=_fits)]


def _with_leq(summaries: list[Table]) -> list[Table]:
    return [table for table in summaries if figures_in(summary.named_rows(table)).weightings]


def _layouts(tables: list[Table]) -> list[Layout]:
    layouts = []
    for table in tables:
        if layout := _layout(table):
            layouts.append(layout)
            if table.sheet is None and layout.quality[:2] == (True, True):
                break
    return layouts


def _check_timed_tables(layouts: list[Layout]) -> None:
    """Timed rows, none of whose columns is a broadband level."""
    for layout in layouts:
        if layout.named(column_names.BAND):
            raise InputError(
                "this is a log of frequency bands, a spectrum for each row, with no broadband "
                "level. Use the broadband log of the same measurement (Brüel & Kjær: "
                "_LoggedBB.txt; NTi: _123_Log.txt)."
            )
        if others := [
            name
            for name in layout.headings
            if column_names.weighting_of(name) or column_names.is_other_level(name)
        ]:
            raise remarks.no_leq_error(", ".join(others[:4]))


def _one_of(tables: list[Table]) -> Table:
    if len(tables) > 1 and tables[0].sheet:
        raise AmbiguousError(sheet_question(tables), "--sheet")
    return max(tables, key=_fits)


def nothing_found(table: Table) -> InputError:
    if ranges := [row[0] for row in table.head if row and _RANGE.fullmatch(row[0])]:
        return InputError(f"'{ranges[0]}' is a range of levels. Give the middle of each range.")
    return InputError(
        "no levels were found. Give a meter's log or summary, a tally (level,count), or one "
        "reading a line."
    )


def kind_of(tables: list[Table], choices: Choices) -> Kind:
    """`tables` are a workbook's sheets, or the ways of splitting one text."""
    chosen = _named_sheet(tables, choices.sheet) if choices.sheet else tables
    summaries = _summaries(tables)
    if summaries and tables[0].sheet is None:
        return Summary(summaries[0])
    others = [table for table in chosen if table not in summaries]
    plain = [turned(table) for table in others]
    layouts = _layouts(plain)
    best = max((layout.quality for layout in layouts), default=None)
    if logs := [one for one in layouts if one.quality == best and (one.levels or choices.column)]:
        return spectrum_down(logs[0].rows) or TimeHistory(logs, _with_leq(summaries))
    if len(others) < len(chosen):
        own = [table for table in chosen if table in summaries]
        return Summary(_one_of(_with_leq(own) or own[:1]))
    _check_timed_tables(layouts)
    filled = [index for index, table in enumerate(plain) if _fits(table)]
    table = _one_of([plain[index] for index in filled] or plain[:1])
    rows = others[plain.index(table)].head
    return spectrum_down(rows) or spectrum_across(rows) or Untimed(table)
