"""Finding TNM's tables in a workbook or a text, and reading their cells."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from gaptui.errors import InputError
from gaptui.exchange.tnm.layout import EXTRAS, INPUTS, SOUND_LEVELS, Layout
from gaptui.files.tables import Row, Table, all_rows, file_tables, text_tables
from gaptui.site.units import Units

_TITLE = re.compile(r"(?i)(INPUT|RESULTS|GAPTUI): *\S.*")
_PROGRAM = re.compile(r"(?i)(?:calculated with )?(TNM +\d[\d.]*)")
_UNITS: dict[str, Units] = {"ft": "us", "mph": "us", "m": "metric", "km/h": "metric"}
_UNIT_WORDS = {*_UNITS, "dba", "db", "veh/hr", "%"}
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,2})?", re.ASCII | re.IGNORECASE)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*", re.ASCII)
_DECIMAL = re.compile(r"[+-]?[\d.,]*\d([.,])\d+", re.ASCII)
_TEXTS = (".csv", ".txt", ".tsv", ".xlsx", ".xls", ".ods")


@dataclass(frozen=True)
class Line:
    """One row of a table's data."""

    block: "Block"
    number: int
    cells: Row

    def fault(self, cause: str) -> InputError:
        return InputError(f"{self.block.where}, row {self.number}: {cause}")

    def text(self, key: str) -> str:
        assert self.block.layout
        index = self.block.layout.index(key)
        return self.cells[index] if index < len(self.cells) else ""

    @property
    def name(self) -> str:
        """A spreadsheet turns a name such as 99 into a number, and then saves it as one."""
        name = self.text("name")
        if self.block.sheet is None and re.fullmatch(r"\d+[.,]\d+", name):
            name = name.replace(",", ".") if self.block.decimal_mark == "," else name
            return name.removesuffix(".0")
        return name

    def flag(self, key: str) -> bool:
        return self.text(key).lower() in ("y", "yes", "true")

    def value(self, key: str, blank: float | None = None) -> float:
        assert self.block.layout
        heading = self.block.layout.columns[self.block.layout.index(key)][1]
        heading = key.replace("_", " ") if heading == "S" else heading
        text = re.sub(r"[\s']", "", self.text(key)).replace("\N{MINUS SIGN}", "-")
        if not text and blank is not None:
            return blank
        if not text:
            raise self.fault(f"{heading} is empty. Fill it in.")
        mark = self.block.decimal_mark
        if grouped := _GROUPED.fullmatch(text):
            if mark is None and not grouped[2]:
                raise self.fault(
                    f"{heading} '{text}' can be read two ways. Save it with no mark for thousands."
                )
            thousands = grouped[2] or grouped[1] != mark
            text = text.replace(grouped[1], "" if thousands else ".")
        elif decimal := _DECIMAL.fullmatch(text):
            whole, fraction = text.rsplit(decimal[1], 1)
            grouping = _GROUPED.fullmatch(whole)
            whole = (
                whole.replace(grouping[1], "") if grouping and grouping[1] != decimal[1] else whole
            )
            text = f"{whole}.{fraction}"
        if not _NUMBER.fullmatch(text):
            raise self.fault(f"{heading} is '{self.text(key)}', which is not a number. Correct it.")
        return float(text)


@dataclass
class Block:
    """One table, from its title to the next. Its cells start at the title's column."""

    source: str
    sheet: str | None
    title: str
    rows: list[tuple[int, Row]] = field(default_factory=list)
    program: str = "TNM"
    likely_mark: str | None = None  # for decimals, where its own numbers do not show which

    @property
    def where(self) -> str:
        return f"{self.source}, sheet {self.sheet}" if self.sheet else self.source

    @cached_property
    def layout(self) -> Layout | None:
        title = " ".join(self.title.upper().split())
        if title.startswith("RESULTS"):
            # TNM gives some Sound Levels tables the title of another, so the headings decide.
            heads = {cell.lower() for _, row in self.rows[:16] for cell in row}
            return SOUND_LEVELS if {"#dus", "no barrier"} <= heads else None
        if title.startswith("INPUT: TRAFFIC"):
            return INPUTS[1] if title == INPUTS[1].title.upper() else None
        return next((one for one in (*INPUTS, EXTRAS) if one.title == title), None)

    def stated(self, label: str) -> str:
        """What stands after a label such as RUN:."""
        rows = (row for _, row in self.rows[:8] if row[0].upper() == label)
        return next((cell for row in rows for cell in row[1:] if cell), "")

    @cached_property
    def _units_row(self) -> int | None:
        for index, (_, row) in enumerate(self.rows[:20]):
            if not row[0] and sum(cell.lower() in _UNIT_WORDS for cell in row) >= 2:
                return index
        return None

    @property
    def readable(self) -> bool:
        return self._units_row is not None

    @property
    def units(self) -> Units:
        number, row = self.rows[self._start() - 1]
        found = {_UNITS[cell.lower()] for cell in row if cell.lower() in _UNITS}
        if len(found) != 1:
            raise InputError(
                f"{self.where}, row {number}: the units must be ft and mph, or m and km/h."
            )
        return found.pop()

    def _start(self) -> int:
        if self.layout is EXTRAS:
            return next((n + 1 for n, (_, r) in enumerate(self.rows) if r[0] == "Part"), 0)
        if self._units_row is None:
            raise InputError(
                f"{self.where}: '{self.title}' has no row of units under its headings. Copy the "
                "whole table from TNM."
            )
        return self._units_row + 1

    def _check_columns(self) -> None:
        assert self.layout
        number, row = self.rows[self._start() - 1]
        for index, (key, heading, unit) in enumerate(self.layout.columns):
            needed = key in ("x", "y", "z", "auto", "heavy_truck", "no_barrier", "with_barrier")
            cell = row[index].lower() if index < len(row) else ""
            if needed and cell not in (("ft", "m") if unit == "#" else (unit.lower(),)):
                raise InputError(
                    f"{self.where}, row {number}: {heading} is not in the column where TNM 2.5 "
                    "has it. Copy the table again, with no column added or taken out."
                )

    @cached_property
    def _data(self) -> list[tuple[int, Row]]:
        rows = []
        for number, row in self.rows[self._start() :]:
            if row[0].lower() == "dwelling units" or "this table is empty" in row[0].lower():
                break
            rows.append((number, row))
        return rows

    @property
    def decimal_mark(self) -> str | None:
        return self.own_mark or self.likely_mark

    @cached_property
    def own_mark(self) -> str | None:
        cells = (cell for _, row in self._data for cell in row[1:] if not _GROUPED.fullmatch(cell))
        marks = {found[1] for cell in cells if (found := _DECIMAL.fullmatch(cell))}
        return "." if self.sheet else marks.pop() if len(marks) == 1 else None

    @property
    def lines(self) -> list[Line]:
        if self.layout is not EXTRAS:
            self._check_columns()
        return [Line(self, number, row) for number, row in self._data]


def _is_letterhead(row: Row) -> bool:
    """The firm, the analyst and the program stand above a table's title."""
    return any(map(_PROGRAM.fullmatch, row)) or (bool(row[0]) and sum(map(bool, row)) <= 2)


def _blocks(table: Table, source: str) -> Iterator[Block]:
    block, column, program = None, 0, "TNM"
    for number, row in all_rows(table):
        row = [cell.replace("\xa0", " ").strip() for cell in row]
        program = next((m[1].upper() for cell in row if (m := _PROGRAM.fullmatch(cell))), program)
        first = next((index for index, cell in enumerate(row) if cell), 0)
        if _TITLE.fullmatch(row[first]) and not any(map(_NUMBER.fullmatch, row)):
            if block:
                while (
                    block.rows
                    and block.rows[-1][0] >= number - 3
                    and _is_letterhead(block.rows[-1][1])
                ):
                    block.rows.pop()
                yield block
            block, column = Block(source, table.sheet, row[first], program=program), first
            block.likely_mark = {";": ",", ",": "."}.get(table.separator or "")
        elif block and any(row[column:]):
            block.rows.append((number, row[column:]))
    if block:
        yield block


def _in_tables(tables: Sequence[Table], source: str) -> list[Block]:
    """A workbook's sheets all count. Of a text's readings, the one that splits it rightly."""
    titled = [t for t in tables if any(_TITLE.fullmatch(c.strip()) for row in t.head for c in row)]
    readings = [list(_blocks(table, source)) for table in titled]
    if tables and tables[0].sheet is not None:
        return [block for blocks in readings for block in blocks]

    def sound(blocks: list[Block]) -> int:
        return sum(one.readable + bool(one.layout) for one in blocks)

    return max(readings, key=sound, default=[])


def file_blocks(path: Path) -> list[Block]:
    """Of a workbook, a text, or a folder of them. Empty where there is no table of TNM's."""
    if path.is_dir():
        files = sorted(one for one in path.iterdir() if one.suffix.lower() in _TEXTS)
        return [block for one in files if one.is_file() for block in file_blocks(one)]
    return _in_tables(file_tables(path), path.name)


def text_blocks(text: str) -> list[Block]:
    return _in_tables(text_tables(text), "The pasted text")
