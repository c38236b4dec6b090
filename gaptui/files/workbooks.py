"""Reading the cells of an Excel or OpenDocument workbook, and writing an Excel one."""

import pickle
import re
import subprocess
import sys
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, BinaryIO

from gaptui.errors import InputError

MAX_UNPACKED_BYTES = 1_000_000_000
_MEMORY_BYTES = 1_500_000_000  # or eight times the unpacked size
_FREE_CELLS = 4_000_000  # beyond these, a sheet may span one cell for each byte of its own
_FILLED_CELL = re.compile(rb"<(?:\w+:)?c [^>]*?\br=[\"']([A-Z]{1,3})(\d{1,8})[\"'][^>/]*>")
_PROCESS = Path(__file__).with_name("workbook_process.py")


def _check_span(sheet: IO[bytes], size: int) -> None:
    """The reader would set aside memory for every empty cell up to a stray one."""
    row, letters, rest = 0, b"A", b""
    while chunk := sheet.read(1 << 22):
        if cells := _FILLED_CELL.findall(rest + chunk):
            columns, rows = zip(*cells, strict=True)
            row = max(row, *map(int, set(rows)))
            letters = max(letters, *set(columns), key=lambda one: (len(one), one))
        rest = chunk[-200:]
    width = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
    if row * width > max(_FREE_CELLS, size):
        raise InputError(
            f"a sheet is nearly empty, but reaches to cell {letters.decode()}{row}. "
            "Delete the stray cell there, or save the table as CSV."
        )


def _unpacked_size(file: BinaryIO) -> int:
    with zipfile.ZipFile(file) as archive:
        if (size := sum(part.file_size for part in archive.infolist())) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"the workbook unpacks to over the limit of {MAX_UNPACKED_BYTES / 1e9:g} GB. "
                "Save its time history as CSV."
            )
        for part in archive.infolist():
            if "worksheets/" in part.filename and part.filename.endswith(".xml"):
                with archive.open(part) as sheet:
                    _check_span(sheet, part.file_size)
    return size


def _unreadable(reason: object) -> InputError:
    return InputError(
        f"the workbook is damaged, locked by a password or of an unknown kind ({reason}). "
        "Export it again, or save the table as CSV."
    )


def read_sheets(file: BinaryIO) -> list[tuple[str, Sequence[Sequence[object]]]]:
    try:
        size = _unpacked_size(file) if zipfile.is_zipfile(file) else 0
    except (zipfile.BadZipFile, zlib.error, OSError, RuntimeError, EOFError, UnicodeError) as error:
        raise _unreadable(error) from None
    file.seek(0)
    command = [sys.executable, "-P", str(_PROCESS), str(max(_MEMORY_BYTES, 8 * size))]
    done = subprocess.run(command, input=file.read(), capture_output=True, check=False)
    if done.returncode:
        raise InputError(
            "the workbook cannot be read. It has an impossible value, such as a date far out of "
            "range, or a cell very far from the rest. Correct it, or save the table as CSV."
        )
    sheets: str | list[tuple[str, Sequence[Sequence[object]]]] = pickle.loads(done.stdout)
    if isinstance(sheets, str):
        raise _unreadable(sheets)
    if not sheets:
        raise InputError("the workbook has no sheets. Export it again.")
    return sheets


@contextmanager
def new_workbook(path: Path) -> Iterator[Any]:
    """Its rows must be written in order."""
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    book = Workbook(str(path), {"constant_memory": True, "remove_timezone": True})
    yield book
    try:
        book.close()
    except FileCreateError as error:
        raise error.args[0] from None


def write_text(sheet: Any, row: int, column: int, text: str) -> None:
    """Never as a formula."""
    # The library takes text between these tags for its own rich-text markup.
    sheet.write_string(row, column, f"{text} " if text.startswith("<r>") else text)
