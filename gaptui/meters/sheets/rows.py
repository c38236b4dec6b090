"""Sorts the rows of a sheet typed by hand into its heading, its numbers and its notes."""

import re
from dataclasses import dataclass, field
from itertools import pairwise, takewhile
from statistics import mode

from gaptui.errors import InputError
from gaptui.files.cells import number_of, stamp_parts
from gaptui.files.tables import Row, Table, all_rows, cell
from gaptui.meters import column_names, remarks
from gaptui.meters.sheets.spectrum import band_places
from gaptui.numbers import LEVEL_RANGE_DB

Numbered = list[tuple[int, Row]]

MARKS = re.compile(r"[xX/|\\Iil✓✔ ]+")

_MOST_TITLE_ROWS = 100
_UNITS = re.compile(r"(?i)[(\[]?(db\s?\(?[acz]?\)?|#)[)\]]?|[-=_]{3,}|")
_ERROR_CELL = re.compile(r"#(N/A|[A-Z/0]+[!?])")
_REMARKED = re.compile(r"(\d{2,3}(?:[.,]\d+)?)\s+([^\W\d]{3}\D*)")
_COLON_PAIR = re.compile(r"(?i)(\d{2,3}(?:\.\d+)?(?:\s*db[acz]?)?)\s*[:=]\s*(\d+)")


@dataclass
class Sheet:
    heading: Row
    data: Numbered
    above: Numbered = field(default_factory=list)  # titles and settings, with the heading
    notes: Numbered = field(default_factory=list)  # rows of words under the heading
    worked: list[int] = field(default_factory=list)  # rows of totals and other statistics
    beside: list[int] = field(default_factory=list)  # rows with such a figure at their side
    figures: list[Row] = field(default_factory=list)  # the worked rows that begin with a label
    calibrations: list[int] = field(default_factory=list)

    @property
    def width(self) -> int:
        return max(len(row) for _, row in self.data)

    @property
    def usual_width(self) -> int:
        """Without the odd remark."""
        return mode(len(row) for _, row in self.data)

    def texts(self, column: int) -> list[str]:
        return [cell(row, column) for _, row in self.data]

    def values(self, column: int) -> list[float]:
        return [value for text in self.texts(column) if (value := number_of(text)) is not None]

    def name(self, column: int) -> str:
        return cell(self.heading, column) or f"column {column + 1}"


def _numbers(row: Row) -> list[float]:
    return [value for text in row if (value := number_of(text)) is not None]


def _first(row: Row) -> str:
    return next(text for text in row if text)


def _is_comment(row: Row) -> bool:
    return _first(row)[0] == "#" and not _ERROR_CELL.fullmatch(_first(row))


def _is_data(row: Row) -> bool:
    return number_of(_first(row)) is not None and not any(any(stamp_parts(text)) for text in row)


def _is_units(row: Row, heading: Row) -> bool:
    """Such as "[dB]" or a rule of dashes, under a heading."""
    return bool(heading) and all(_UNITS.fullmatch(text) for text in row)


def _heads_level_and_bands(row: Row) -> bool:
    """Such as "63, 125, 250, 500, dBA", whose numbers are frequencies and not readings."""
    return bool(band_places(row)) and any(map(column_names.level_name, row))


def _colon_pairs(rows: Numbered) -> Numbered:
    """Lines such as "78: 1" or "78:1 77:3", as rows of a level and its count."""
    split: Numbered = []
    for number, row in rows:
        line = " ".join(row)
        pairs = _COLON_PAIR.findall(line)
        paired = not _COLON_PAIR.sub("", line).strip(" ,;")
        if paired and all((number_of(level) or 0) > 24 for level, _ in pairs):
            split += [(number, list(pair)) for pair in pairs]
        else:
            split.append((number, row))
    return split


def _remarks_apart(rows: Numbered) -> Numbered:
    """Such as "74.3 lorry" below other readings. At the top, "101 Main Street" is an address."""
    split = list(rows)
    for index, ((_, above), (number, row)) in enumerate(pairwise(rows), 1):
        found = _REMARKED.fullmatch(row[0])
        if found and _is_data(above) and number_of(row[0]) is None and not any(row[1:]):
            split[index] = number, list(found.groups())
    return split


def _whole_marks(row: Row) -> Row:
    """Strokes in fives, which the spaces between them have split."""
    return [row[0], " ".join(row[1:])] if row[2:] and MARKS.fullmatch(" ".join(row[1:])) else row


def _start(rows: Numbered) -> tuple[Row, int] | None:
    """The heading, and the index of the row after it."""
    heading: Row = []
    start = None
    for index, (number, row) in enumerate(rows[:_MOST_TITLE_ROWS]):
        numbers = [number_of(text) for text in row]
        if not _numbers(row) or _heads_level_and_bands(row):
            if any(map(column_names.level_name, row)) and not _is_units(row, heading):
                heading, start = row, index + 1
            continue
        under = any(
            column_names.level_name(name) and n for name, n in zip(heading, numbers, strict=False)
        )
        following = [one for _, one in rows[index + 1 : index + 2]]
        titled = any(
            column_names.level_name(one[0]) and not (_numbers(one) and remarks.is_statistic(one[0]))
            for one in following
        )
        if (under and not _is_comment(row)) or (_is_data(row) and not titled):
            if start is None or (not under and not len(heading) >= len(row) > 1):
                return rows[index - 1][1] if index else [], index
            # Settings such as "Temp, 72" may stand between a title and a blank line.
            apart = number > rows[index - 1][0] + 1
            settings = all(_numbers(one) and not _is_data(one) for _, one in rows[start:index])
            return heading, index if apart and settings else start
    return None


class _Sorter:
    def __init__(self, sheet: Sheet, body: Numbered, spaced: bool) -> None:
        self.sheet, self.spaced = sheet, spaced
        # L1 and L5 are places unless the usual percentiles are there too, and always beside L2.
        texts = {text for _, row in body for text in row}
        self.places = bool(texts & {"L2", "L3", "L4"}) or not texts & {"L10", "L50", "L90"}

    def _words(self, row: Row) -> list[str]:
        words = [text for text in row if text and number_of(text) is None]
        words = [text for text in words if not (self.places and re.fullmatch(r"L\d+", text))]
        return [" ".join(words)] if self.spaced else words

    def _leads_with_label(self, row: Row) -> bool:
        before = list(takewhile(lambda text: number_of(text) is None, row))
        return any(map(remarks.is_statistic, self._words(before)))

    def _is_calibration(self, row: Row) -> bool:
        tone = any(remarks.is_calibrator(value) for value in _numbers(row))
        no_level = max(_numbers(row)) < LEVEL_RANGE_DB[0]
        return remarks.names_calibration(row) and (tone or no_level)

    def _without_side(self, number: int, row: Row) -> Row:
        """A label and its figure, to the right of the row's own numbers."""
        for column, (label, figure) in enumerate(pairwise(row)):
            labelled = remarks.is_statistic(label) and number_of(label) is None
            headed = cell(self.sheet.heading, column + 1) and len(self.sheet.heading) > 1
            if labelled and not headed and number_of(figure) is not None and _numbers(row[:column]):
                self.sheet.beside.append(number)
                return row[:column]
        return row

    def _ends_with_statistic(self) -> bool:
        """A last row such as "72.5, Leq". A "Max" that repeats no reading is itself one."""
        *rest, (number, row) = self.sheet.data
        words = [text for text in self._words(row) if remarks.is_statistic(text)]
        if not words or not rest or all(words[0] in self._words(one) for _, one in rest):
            return False
        if number > rest[-1][0] + 1 or not remarks.is_extreme(words[0]):
            return True
        return any(_numbers(row)[-1] in _numbers(one) for _, one in rest)

    def sort(self, body: Numbered) -> None:
        sheet = self.sheet
        for number, row in body:
            if _is_comment(row) or not _numbers(row) or row == sheet.heading:
                sheet.notes.append((number, row))
            elif self._is_calibration(row):
                sheet.calibrations.append(number)
            elif self._is_worked(row, body):
                sheet.worked.append(number)
                sheet.figures.append(row)
            else:
                sheet.data.append((number, self._without_side(number, row)))
        while sheet.data and self._ends_with_statistic():
            sheet.worked.append(sheet.data.pop()[0])
        sheet.worked.sort()

    def _is_worked(self, row: Row, body: Numbered) -> bool:
        if _is_data(row):
            return row[-1].lower() in ("total", "sum")
        if _first(row).lower().strip(" :=") == "n":  # or north
            return _numbers(row) == [len(self.sheet.data)]
        return self._leads_with_label(row) and not all(
            _first(one) == _first(row) for _, one in body
        )


def read_sheet(table: Table) -> Sheet | None:
    rows = _remarks_apart(_colon_pairs(list(all_rows(table))))
    if table.separator == " ":
        rows = [(number, _whole_marks(row)) for number, row in rows]
    if (found := _start(rows)) is None:
        return None
    heading, start = found
    sheet = Sheet(heading, [], rows[:start])
    body = [(number, row) for number, row in rows[start:] if not _is_units(row, heading)]
    sheet.above += takewhile(lambda one: _is_units(one[1], heading), rows[start:])
    _Sorter(sheet, body, table.separator == " ").sort(body)
    return sheet if sheet.data else None


def check_notes(sheet: Sheet) -> None:
    """A row of words among the readings may be a reading mistyped."""
    first, last = sheet.data[0][0], sheet.data[-1][0]
    for number, row in sheet.notes:
        text = " ".join(row).strip()
        remark = column_names.TOTAL.search(text) and not text[0].isdigit()
        if _is_comment(row) or remark or row == sheet.heading:
            continue
        titles = number < first and " " in text and len(text) > 12
        mistyped = re.fullmatch(r"\S*\d\S*", text) and not column_names.STATISTIC.search(text)
        if (number < last and not titles) or (number > last and mistyped):
            if any(stamp_parts(one)[1] for one in row):
                raise InputError(
                    f"row {number} has a time and no level. If times and levels are on separate "
                    "lines, export the log again with one row for each interval."
                )
            raise InputError(f"row {number}: '{text[:30]}' is not a level. Correct or remove it.")
