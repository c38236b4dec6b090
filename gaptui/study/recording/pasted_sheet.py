"""A finished minute sheet, pasted from a spreadsheet."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from gaptui.errors import InputError
from gaptui.numbers import parse_level

_TIME = re.compile(r"(?i)\d{1,2}:\d\d(:\d\d)?( ?[ap]m)?")
_LEVEL = re.compile(r"\(?[\d.,]+\)?|-?")
_FOOT = re.compile(r"(?i)(l ?a?eq|total|mean|average|predicted)\b.*")


@dataclass(frozen=True)
class PastedRow:
    number: int
    levels: dict[str, float]  # by microphone key
    left_out: tuple[str, ...]  # those that stood in brackets
    event: str


def _cells(line: str) -> list[str]:
    cells = re.split("[\t;]", line) if re.search("[\t;]", line) else line.split()
    return [cell.strip() for cell in cells]


def _heading(first: list[str], names: Mapping[str, str]) -> dict[str, int]:
    """Each microphone's column, if this row names any and is no row of levels itself."""
    keys = {name.casefold(): key for key, name in names.items()}
    found = {keys[cell.casefold()]: n for n, cell in enumerate(first) if cell.casefold() in keys}
    worded = any(not _LEVEL.fullmatch(cell) and not _TIME.fullmatch(cell) for cell in first)
    decimals = any(re.fullmatch(r"\(?\d\d+[.,]\d+\)?", cell) for cell in first)
    return found if (worded and not decimals) or len(found) == len(first) else {}


def _is_numbered(rows: list[list[str]]) -> bool:
    """Its first column rises, from a number that is too low for a level."""
    numbers = [int(row[0]) for row in rows if row[0].isdecimal() and len(row) > 1]
    return len(numbers) == len(rows) and 0 < numbers[0] < 20 and numbers == sorted(set(numbers))


def read_sheet(text: str, names: Mapping[str, str], key: str, start: int) -> list[PastedRow]:
    """Columns of minutes and times may come first, and one of events last.

    A single column of levels goes to the microphone of `key`. An empty line is a missed minute.
    """
    lines = [_cells(line) or [""] for line in text.strip("\r\n").splitlines()]
    lines = [row for row in lines if not _FOOT.fullmatch(row[0])]
    columns = _heading(lines[0], names) if lines else {}
    rows = [(n, row) for n, row in enumerate(lines[bool(columns) :]) if any(row)]
    if not rows:
        raise InputError("Nothing was pasted: there are no levels in it.")
    cells = [row for _, row in rows]
    numbered = _is_numbered(cells) and 0 not in columns.values()
    if not columns:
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
    found = []
    for offset, row in rows:
        texts = {one: row[n] for one, n in columns.items() if n < len(row) and row[n].strip("-")}
        try:
            levels = {one: parse_level(cell.strip("()")) for one, cell in texts.items()}
        except InputError as error:
            raise InputError(f"Nothing was pasted. Line {offset + 1}: {error}") from None
        left_out = tuple(one for one, cell in texts.items() if cell.startswith("("))
        event = " ".join(c for c in row[max(columns.values()) + 1 :] if not _LEVEL.fullmatch(c))
        found.append(
            PastedRow(int(row[0]) if numbered else start + offset, levels, left_out, event)
        )
    return found
