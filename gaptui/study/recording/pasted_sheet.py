"""A finished minute sheet, pasted from a spreadsheet."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from itertools import dropwhile, pairwise

from gaptui.errors import InputError
from gaptui.numbers import clock, parse_level

_TIME = re.compile(r"(?i)\d{1,2}:\d\d(:\d\d)?( ?[ap]m)?")
_LEVEL = re.compile(r"\(?[\d.,]+\)?|-?")
_DECIMAL = re.compile(r"\d\d+\.\d+")
_DIAL_S = 12 * 3600
_FAR_UNDER_DB = 15  # whole numbers that rise so far under the levels beside them are minutes
_NO_LEVELS = re.compile(r"(?i)(min(ute)?s?|interval|period|no|row|time|ends?|events?|notes?)\b|#")
_FOOT = re.compile(r"(?i)(l ?a?eq|total|mean|average|predicted)\b.*")


@dataclass(frozen=True)
class PastedRow:
    number: int
    levels: dict[str, float]  # by microphone key
    left_out: tuple[str, ...]  # those that stood in brackets
    event: str
    time_s: int | None = None  # of day, where that is what placed it


def _cells(line: str) -> list[str]:
    if re.search("[\t;]", line):
        return [cell.strip() for cell in re.split("[\t;]", line)]
    return re.findall(r"(?i)\d{1,2}:[\d:]+ [ap]m\b|\S+", line)


def _heading(first: list[str], names: Mapping[str, str]) -> dict[str, int]:
    """Each microphone's column, if this row names any and is no row of levels itself."""
    keys = {name.casefold(): key for key, name in names.items()}
    found = {keys[cell.casefold()]: n for n, cell in enumerate(first) if cell.casefold() in keys}
    worded = any(not _LEVEL.fullmatch(cell) and not _TIME.fullmatch(cell) for cell in first)
    decimals = any(re.fullmatch(r"\(?\d\d+[.,]\d+\)?", cell) for cell in first)
    return found if (worded and not decimals) or len(found) == len(first) else {}


def _is_numbered(rows: list[list[str]]) -> bool:
    """Its first column rises, from a number too low for a level, or by ones beside decimals."""
    numbers = [int(row[0]) for row in rows if row[0].isdecimal() and len(row) > 1]
    if len(numbers) < len(rows) or not numbers[0] or numbers != sorted(set(numbers)):
        return False
    in_turn = len(rows) > 1 and numbers[-1] - numbers[0] <= 1.25 * len(rows) - 1
    finer = any(re.search(r"\d[.,:]\d", cell) for row in rows for cell in row[1:])
    levels = [
        int(cell.split(".")[0]) for row in rows for cell in row[1:] if _DECIMAL.fullmatch(cell)
    ]
    if len(rows) > 1 and levels and numbers[-1] < min(levels) - _FAR_UNDER_DB:
        return True
    return numbers[0] < 20 or (in_turn and finer and (numbers[0] < 40 or len(rows) > 4))


def _seconds(text: str) -> int:
    hours, minutes, seconds = (*map(int, re.findall(r"\d+", text)), 0)[:3]
    return 3600 * hours + 60 * minutes + seconds


def _time_of(row: list[str]) -> str:
    return next(filter(_TIME.fullmatch, row[:2]), "")


def _timed_offsets(rows: list[list[str]], interval_s: float) -> list[int] | None:
    """Each row's place after the first, by its time, so that a missed minute shifts nothing."""
    times = list(map(_time_of, rows))
    if not all(times):
        return None
    # Round a twelve-hour clock, since 1:00 follows 12:59 on most sheets.
    steps = [(_seconds(text) - _seconds(times[0])) % _DIAL_S / interval_s for text in times]
    offsets = [round(step) for step in steps]
    spaced = len(times) < 3 or any(b - a == 1 for a, b in pairwise(offsets))
    if offsets != sorted(set(offsets)) or not spaced:
        raise InputError(
            f"Nothing was pasted: its times do not run on by {clock(interval_s)}, which is this "
            "run's interval. Correct them, or change the interval (m)."
        )
    return offsets


def _check_all_read(heading: list[str], rows: list[list[str]], columns: Collection[int]) -> None:
    for n, name in enumerate(heading):
        levels = any(
            n < len(row) and re.fullmatch(r"\(?\d\d+([.,]\d+)?\)?", row[n]) for row in rows
        )
        if levels and n not in columns and not _NO_LEVELS.match(name) and (n or name):
            raise InputError(
                f"Nothing was pasted: '{name}' is not a microphone of this run. "
                "Correct the heading, or leave that column out."
            )


def _check_none_blank(rows: list[tuple[int, list[str]]], columns: Collection[int]) -> None:
    """Between spaces an empty cell leaves no trace, and the next level would take its place."""
    for offset, row in rows:
        last, rest = row[max(columns) : max(columns) + 1], row[max(columns) + 1 :]
        # As in "70.2 55.2 50 trucks", where the last level may belong to the event.
        starts_event = rest and last[0].isdecimal() and any(map(_DECIMAL.fullmatch, row))
        if starts_event:
            raise InputError(
                f"Nothing was pasted. In line {offset + 1}, {last[0]} may be a level or part of "
                f"the event. Write a level as {last[0]}.0, and a missing one as -."
            )
        if min(columns) < len(row) <= max(columns):
            raise InputError(
                f"Nothing was pasted. Line {offset + 1} lacks a level, and spaces do not show "
                "whose. Put a - in its place."
            )


def read_sheet(
    text: str, names: Mapping[str, str], key: str, start: int, interval_s: float
) -> list[PastedRow]:
    """Columns of minutes and times may come first, and one of events last.

    A single column of levels goes to the microphone of `key`. An empty line is a missed minute.
    """
    lines = [_cells(line) or [""] for line in text.rstrip("\r\n").splitlines()]
    lines = [row for row in lines if not _FOOT.fullmatch(row[0])]
    filled = list(dropwhile(lambda row: not any(row), lines))
    columns = _heading(filled[0], names) if filled else {}
    lines = filled if columns else lines
    rows = [(n, row) for n, row in enumerate(lines[bool(columns) :]) if any(row)]
    if not rows:
        raise InputError("Nothing was pasted: there are no levels in it.")
    cells = [row for _, row in rows]
    numbered = _is_numbered(cells) and 0 not in columns.values()
    if columns:
        _check_all_read(lines[0], cells, columns.values())
        numbered = numbered or (
            bool(_NO_LEVELS.match(lines[0][0]))
            and all(row[0].isdecimal() and int(row[0]) for row in cells)
        )
    else:
        first = int(numbered)
        while all(len(row) > first and _TIME.fullmatch(row[first]) for row in cells):
            first += 1
        width = max(
            next(
                (n for n, cell in enumerate(row[first:]) if not _LEVEL.fullmatch(cell)),
                len(row[first:]),
            )
            - next((n for n, cell in enumerate(reversed(row)) if cell), 0)
            for row in cells
        )
        if width not in (1, len(names)):
            raise InputError(
                f"Nothing was pasted. Each line needs a cell for each of: "
                f"{', '.join(names.values())}. Or put their names above the columns."
            )
        columns = {one: first + n for n, one in enumerate([key] if width == 1 else names)}
    if spaced := not re.search("[\t;]", text):
        _check_none_blank(rows, columns.values())
    found = []
    offsets = None if numbered else _timed_offsets(cells, interval_s)
    for index, (offset, row) in enumerate(rows):
        texts = {one: row[n] for one, n in columns.items() if n < len(row) and row[n].strip("-")}
        try:
            levels = {one: parse_level(cell.strip("()")) for one, cell in texts.items()}
        except InputError as error:
            raise InputError(f"Nothing was pasted. Line {offset + 1}: {error}") from None
        left_out = tuple(one for one, cell in texts.items() if cell.startswith("("))
        rest = row[max(columns.values()) + 1 :]
        words = [cell for cell in rest if not _LEVEL.fullmatch(cell)]
        event = " ".join(rest if spaced and words else words)
        number = int(row[0]) if numbered else start + (offsets[index] if offsets else offset)
        time_s = _seconds(_time_of(row)) if offsets else None
        found.append(PastedRow(number, levels, left_out, event, time_s))
    return found


def in_step(rows: list[PastedRow], earlier: PastedRow, interval_s: float) -> list[PastedRow]:
    """Moves rows that have times to where those of an earlier paste put them."""
    if rows[0].time_s is None or earlier.time_s is None:
        return rows
    later_s = (rows[0].time_s - earlier.time_s + _DIAL_S / 2) % _DIAL_S - _DIAL_S / 2
    if (first := earlier.number + round(later_s / interval_s)) < 1:
        raise InputError(
            "Nothing was pasted: its times begin before the sheet's first row. Undo the last "
            "paste (u), and paste this one first."
        )
    return [replace(row, number=row.number + first - rows[0].number) for row in rows]
