"""Delimited text and workbook sheets behind one interface, read a block of rows at a time."""

import codecs
import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from datetime import date, datetime, time, timedelta
from functools import cached_property
from pathlib import Path
from typing import BinaryIO, Protocol

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from gaptui.errors import InputError
from gaptui.files.text import decode, encoding_of, open_within

Cells = NDArray[np.bytes_]
Row = list[str]
Positions = NDArray[np.intp]

MAX_BYTES = 4_000_000_000
HEAD_ROWS = 400
_HEAD_BYTES, _BLOCK_BYTES = 1 << 20, 1 << 21
_WIDEST_CELL, _STRIDE = 48, 32
_SEPARATORS = ("\t", ";", "|", ",", " ")
_NEWLINE, _QUOTE = 10, 34
_PACKED = (b"PK\x03\x04", b"PK\x05\x06", b"\xd0\xcf\x11\xe0")


class Block(Protocol):
    first: int  # the number of rows before it
    share: float  # of the file, read once this block is

    def cells(self, column: int) -> Cells: ...
    def row(self, index: int) -> Row: ...


class Table(Protocol):
    sheet: str | None
    separator: str | None

    @property
    def head(self) -> list[Row]: ...
    def blocks(self) -> Iterator[Block]: ...


def cell(row: Row, column: int) -> str:
    return row[column] if column < len(row) else ""


def all_rows(table: Table) -> Iterator[tuple[int, Row]]:
    """Each row that is not blank, with its number. For short tables only."""
    for block in table.blocks():
        for index in range(len(block.cells(0))):
            if any(row := block.row(index)):
                yield block.first + index + 1, row


def _split(line: str, separator: str) -> Row:
    if separator == " ":
        return [cell.strip('"') for cell in line.split()]
    cells = line.split(separator)
    if '"' in line and line.count('"') % 2 == 0 and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    return [cell.replace("\u200b", "").strip() for cell in cells]


class _TextBlock:
    """Whole lines as bytes. Columns are cut out with array arithmetic, never line by line."""

    def __init__(self, data: bytes, separator: str, first: int, share: float) -> None:
        self.first, self.share, self._separator = first, share, separator
        self._data = b"".join((b"\n", data, bytes(_WIDEST_CELL + 1)))
        self._bytes = np.frombuffer(self._data, dtype=np.uint8)
        self._ends = np.flatnonzero(self._bytes == _NEWLINE)
        self._has_quotes = b'"' in data
        self._found: tuple[Positions, Positions] | None = None
        self._walked = [self._ends[:-1]]

    def _scan(self, column: int) -> tuple[Positions, Positions]:
        """The marks before and after a column, from every separator in the block."""
        if self._found is None:
            is_mark = self._bytes == ord(self._separator)
            is_mark[self._ends] = True
            marks = np.flatnonzero(is_mark)
            if self._has_quotes:
                marks = marks[~self._quoted(marks)]
            self._found = marks, np.searchsorted(marks, self._ends)
        marks, ends = self._found
        before = np.minimum(ends[:-1] + column, ends[1:])
        return marks[before], marks[np.minimum(before + 1, ends[1:])]

    def _walk(self, column: int) -> tuple[Positions, Positions] | None:
        """The same from each line's start, which is quicker for the first columns of long lines."""
        if self._has_quotes or (column + 1) * _STRIDE * len(self) > len(self._data) / 2:
            return None
        while len(self._walked) < column + 2:
            starts = self._walked[-1] + 1
            ahead = sliding_window_view(self._bytes, _STRIDE)[starts] == ord(self._separator)
            ahead[:, -1] = True
            marks = np.minimum(starts + ahead.argmax(axis=1), self._ends[1:])
            if (marks - starts).max() == _STRIDE - 1:
                return None
            self._walked.append(marks)
        return self._walked[column], self._walked[column + 1]

    def _quoted(self, marks: Positions) -> NDArray[np.bool_]:
        """Separators between a pair of quotes on one line."""
        is_end = self._bytes[marks] == _NEWLINE
        quotes = np.searchsorted(np.flatnonzero(self._bytes == _QUOTE), marks)
        at_ends = np.append(0, quotes[is_end])
        line = np.cumsum(is_end) - is_end
        paired = np.diff(at_ends)[line] % 2 == 0
        return np.asarray(paired & ((quotes - at_ends[line]) % 2 == 1))

    def __len__(self) -> int:
        return len(self._ends) - 1

    def cells(self, column: int) -> Cells:
        before, after = self._walk(column) or self._scan(column)
        starts, lengths = before + 1, after - before - 1
        width = int(np.clip(lengths.max(), 1, _WIDEST_CELL))
        # A cell too long for any number or date is read as empty, unless it is only padded.
        for index in np.flatnonzero(lengths > _WIDEST_CELL):
            text = self._data[starts[index] : starts[index] + lengths[index]]
            starts[index] += len(text) - len(text.lstrip())
            lengths[index] = size if (size := len(text.strip())) <= _WIDEST_CELL else 0
        letters = sliding_window_view(self._bytes, width)[starts]
        if lengths.min() < width:
            letters *= np.arange(width) < lengths[:, None]
        return np.asarray(letters.view(f"S{width}")[:, 0])

    def row(self, index: int) -> Row:
        line = self._data[self._ends[index] + 1 : self._ends[index + 1]]
        return _split(line.decode(errors="replace"), self._separator)


class TextTable:
    sheet: str | None = None

    def __init__(self, opener: Callable[[], BinaryIO], start: bytes, separator: str) -> None:
        self.separator: str | None = separator
        self._opener, self._start, self._separator = opener, start, separator

    @cached_property
    def head(self) -> list[Row]:
        lines = decode(self._start).split("\n", HEAD_ROWS)
        whole = len(lines) <= HEAD_ROWS and len(self._start) < _HEAD_BYTES
        return [_split(line, self._separator) for line in (lines if whole else lines[:-1])]

    def blocks(self) -> Iterator[Block]:
        encoding = encoding_of(self._start)
        wide = (
            codecs.getincrementaldecoder(encoding)("replace") if "utf-8" not in encoding else None
        )
        first, rest = 0, b""
        with self._opener() as file:
            size = file.seek(0, io.SEEK_END)
            file.seek(0)
            while chunk := file.read(_BLOCK_BYTES):
                # The last block is never short, so that a footer stays in one piece.
                if last := size - file.tell() < _BLOCK_BYTES // 8:
                    chunk += file.read()
                # Ending each chunk at a line's end saves copying it twice.
                chunk += b"" if wide else file.readline(_HEAD_BYTES)
                last = last or file.tell() == size
                data = rest + (wide.decode(chunk).encode() if wide else chunk)
                # A last carriage return waits, since its line feed may be in the next chunk.
                cut = (data.rfind(b"\n") + 1) or data.rstrip(b"\r").rfind(b"\r") + 1
                data, rest = (data + b"\n", b"") if last else (data[:cut], data[cut:])
                if len(rest) > _BLOCK_BYTES:
                    raise InputError("a line is over 2 MB long, so this is no table of levels.")
                if data := self._cleaned(data):
                    block = _TextBlock(data, self._separator, first, file.tell() / size)
                    first += len(block)
                    yield block

    def _cleaned(self, data: bytes) -> bytes:
        """A carriage return before a line feed is left, to be passed over like any padding."""
        if data.find(b"\r\n", 0, -1) < 0:
            data = data.replace(b"\r", b"\n")
        if not data.isascii():
            data = data.replace(codecs.BOM_UTF8, b"")
            if b"\xef\xbc" in data:  # full-width digits, as East Asian keyboards type them
                data = unicodedata.normalize("NFKC", data.decode(errors="replace")).encode()
        for stray in (b"\0", b"\x1a"):
            data = data.replace(stray, b"") if stray in data else data
        if self._separator == " ":
            data = re.sub(rb"[ \t]+", b" ", re.sub(rb"(?m)^[ \t]+", b"", data))
        return data


def _as_cells(texts: Sequence[str]) -> Cells:
    return np.array([text.encode()[:_WIDEST_CELL] for text in texts], dtype=np.bytes_)


def _cell_text(value: object) -> str:
    match value:
        case float():
            return f"{value:.10f}".rstrip("0").rstrip(".")
        case datetime():
            # Excel keeps times as fractions of a day, so whole seconds come back a little off.
            return (value + timedelta(microseconds=500)).isoformat(" ", "milliseconds")
        case date():
            return value.isoformat()
        case time():
            return value.isoformat("milliseconds")
        case timedelta():
            minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
            return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return str(value).strip()


class SheetTable:
    separator: str | None = None
    first, share = 0, 1.0

    def __init__(self, sheet: str | None, rows: Sequence[Sequence[object]]) -> None:
        self.sheet, self._rows = sheet, rows

    @cached_property
    def head(self) -> list[Row]:
        return [self.row(index) for index in range(min(HEAD_ROWS, len(self._rows)))]

    def blocks(self) -> Iterator[Block]:
        if self._rows:
            yield self

    def cells(self, column: int) -> Cells:
        return _as_cells(
            [_cell_text(row[column]) if column < len(row) else "" for row in self._rows]
        )

    def row(self, index: int) -> Row:
        return [_cell_text(value) for value in self._rows[index]]


def _readings_of(opener: Callable[[], BinaryIO]) -> list[Table]:
    """The text split by each separator that it has, the likeliest first."""
    with opener() as file:
        start = file.read(_HEAD_BYTES)
    text = decode(start)
    if not text.strip():
        raise InputError("the file is empty." if len(start) < _HEAD_BYTES else "this is not text.")
    if len(re.findall(r"[\x01-\x08\x0e-\x19\x1b-\x1f]", text[:4000])) > len(text[:4000]) / 100:
        raise InputError(
            "this is neither text nor a workbook. Export it from the meter's own software as CSV, "
            "text or Excel."
        )
    found = [separator for separator in _SEPARATORS if separator in text]
    lines = [line for line in text[:50_000].split("\n") if line.strip()]
    if 2 * sum(bool(re.search(r"\S *[\t;|] *\S", line)) for line in lines) > len(lines):
        found = [separator for separator in found if separator != " "]
    return [TextTable(opener, start, separator) for separator in found or ["\t"]]


def text_tables(text: str) -> list[Table]:
    data = text.encode(errors="replace")
    return _readings_of(lambda: io.BytesIO(data))


def _packed_tables(path: Path) -> list[Table]:
    from gaptui.files.archives import packed_file
    from gaptui.files.workbooks import read_sheets

    data = packed_file(path)
    if data is not None and not data.startswith(_PACKED):
        return _readings_of(lambda: io.BytesIO(data))
    with path.open("rb") if data is None else io.BytesIO(data) as file:
        return [SheetTable(name, rows) for name, rows in read_sheets(file)]


def file_tables(path: Path) -> list[Table]:
    """Each sheet of a workbook, or each reading of a text. The content decides, not the name."""
    with open_within(path, MAX_BYTES) as file:
        magic = file.read(4)
    try:
        if magic in _PACKED:
            return _packed_tables(path)
        return _readings_of(lambda: path.open("rb"))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
