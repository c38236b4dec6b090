"""Finds a log's heading and first row among a table's titles, settings and totals."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, takewhile, zip_longest

from gaptui.files.cells import number_of, stamp_parts
from gaptui.files.tables import Row, Table, cell
from gaptui.meters import column_names
from gaptui.meters.logs.layout import STAMP_COLUMNS, Layout

_MOST_HEADING_ROWS = 4
_SAMPLE_ROWS = 40
_MOST_TOTAL_ROWS = 2


def _stamp_column(row: Row) -> int | None:
    return next((c for c, text in enumerate(row[:STAMP_COLUMNS]) if any(stamp_parts(text))), None)


def _is_heading(row: Row) -> bool:
    """Words, though the frequencies of bands may stand among them."""
    words = [text for text in row if text and number_of(text) is None]
    if not words or _stamp_column(row) is not None:
        return False
    numeric = len(words) < sum(map(bool, row))
    bands = sum(bool(column_names.band_hz(text)) for text in row if text) if numeric else 0
    named = len(words) > 1 and (bands > 1 or any(map(column_names.level_name, words[1:])))
    if bands and len(words) + bands >= sum(map(bool, row)) and (bands > 3 or named):
        return True
    return not numeric or (len(words) > 2 and any(map(column_names.level_name, words)))


def _joined(rows: list[Row]) -> list[str]:
    """A title or a "name, value" line above the heading has fewer cells, and is left out."""
    width = max((sum(map(bool, row)) for row in rows), default=0)
    main = max(
        (i for i, row in enumerate(rows) if any(map(column_names.level_name, row))), default=None
    )
    if main is None:
        main = max((i for i, row in enumerate(rows) if sum(map(bool, row)) == width), default=0)
    while main and not any(
        text and text[0] not in "[(" and text.lower()[:2] != "db" for text in rows[main]
    ):
        main -= 1
    above = [row for row in rows[:main][-1:] if _groups(row) or _over_units(row, rows[main])]
    return [
        " ".join(filter(None, parts)) for parts in zip_longest(*above, *rows[main:], fillvalue="")
    ]


def _over_units(row: Row, below: Row) -> bool:
    """Names such as "Max" and "Leq", over a heading that gives only their units."""
    over = [cell(row, c) for c, text in enumerate(below) if column_names.BARE_UNIT.match(text)]
    return all(over) and any(
        column_names.level_name(one) or column_names.is_other_level(one) for one in over
    )


def _groups(row: Row) -> bool:
    """A row that names groups of columns, such as "Start" and "Stop"."""
    words = [text for text in row if text]
    return len(words) > 1 and all(
        column_names.START.match(w) or column_names.END.match(w) for w in words
    )


def _candidates(table: Table) -> Iterator[Layout]:
    """Each run of data rows, under whatever heading it has."""
    filled = [(number, row) for number, row in enumerate(table.head) if any(row)]
    headed = [_is_heading(row) for _, row in filled]
    for index, (number, row) in enumerate(filled):
        stamp = _stamp_column(row)
        follows_data = index and not headed[index - 1]
        if headed[index] or (follows_data and stamp == _stamp_column(filled[index - 1][1])):
            continue
        start = index
        while start and headed[start - 1] and index - start < _MOST_HEADING_ROWS:
            start -= 1
        rows = [
            one
            for (_, one), is_heading in zip(filled[index:], headed[index:], strict=True)
            if not is_heading
        ]
        headings = _joined([one for _, one in filled[start:index]])
        own, soon = [one for _, one in filled[start:index]], index + _MOST_TOTAL_ROWS + 1
        end = next((i for i in range(index, min(soon, len(filled))) if headed[i]), len(filled))
        below = [one for _, one in takewhile(lambda one: _is_heading(one[1]), filled[end:])]
        brief = any(map(column_names.level_name, chain(*below))) and below[-1] not in own
        yield Layout(table, number, headings, rows[:_SAMPLE_ROWS], brief)


def find_layout(table: Table) -> Layout | None:
    """The table of timed levels, if there is one. Without levels, any timed table."""
    timed = []
    for layout in _candidates(table):
        first = layout.rows[0]
        if layout.moments or (layout.durations and layout.names_levels):
            # "Start: <time>" above the table is followed by its rows, but is not one of them.
            shapes = Counter(map(_stamp_column, layout.rows))
            stamp, usual = _stamp_column(first), shapes.most_common(1)[0][0]
            # A blank date moves a row's first stamp to the column of times.
            blanks = any({when.day, when.time} == {stamp, usual} for when in layout.moments)
            if stamp == usual or (blanks and layout.names_levels):
                timed.append(layout)
        if timed and timed[-1].quality[:2] == (True, True) and not timed[-1].brief:
            break
    totals = [one for one in timed if one.brief and one.names_levels]
    logs = [one for one in timed if one.names_levels and len(one.rows) > _MOST_TOTAL_ROWS]
    if totals and (logs := [one for one in logs if not one.brief]):
        timed = [replace(one, under_totals=one.first_row > totals[0].first_row) for one in logs]
    return max(timed, key=lambda one: (one.quality, any(one.headings)), default=None)
