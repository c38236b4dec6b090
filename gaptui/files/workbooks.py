"""Reading the cells of an Excel or OpenDocument workbook, and writing an Excel one."""

import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from python_calamine import CalamineError, CalamineWorkbook

from gaptui.errors import InputError

MAX_UNPACKED_BYTES = 1_000_000_000
_MOST_CELLS = 100_000_000
_DIMENSION = re.compile(rb'<dimension ref="[A-Z]+\d+:([A-Z]{1,3})(\d{1,8})"')


def _check_size(file: BinaryIO) -> None:
    """From the archive's index and each sheet's first bytes, before anything is unpacked."""
    with zipfile.ZipFile(file) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"the workbook unpacks to over the limit of {MAX_UNPACKED_BYTES / 1e9:g} GB. "
                "Save its time history as CSV."
            )
        for name in archive.namelist():
            if "worksheets/" in name and name.endswith(".xml"):
                with archive.open(name) as sheet:
                    found = _DIMENSION.search(sheet.read(4096))
                letters = reversed(found[1]) if found else ()
                columns = sum((letter - 64) * 26**place for place, letter in enumerate(letters))
                if found and columns * int(found[2]) > _MOST_CELLS:
                    raise InputError("a sheet spans over 100 million cells. Save it as CSV.")


def read_sheets(file: BinaryIO) -> list[tuple[str, Sequence[Sequence[object]]]]:
    try:
        if zipfile.is_zipfile(file):
            _check_size(file)
        file.seek(0)
        book = CalamineWorkbook.from_filelike(file)
        return [
            (name, book.get_sheet_by_name(name).to_python(skip_empty_area=False))
            for name in book.sheet_names
        ]
    except (
        CalamineError,
        zipfile.BadZipFile,
        zlib.error,
        OSError,
        RuntimeError,
        EOFError,
    ) as error:
        raise InputError(
            f"the workbook is damaged, locked by a password or of an unknown kind ({error}). "
            "Export it again."
        ) from None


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
