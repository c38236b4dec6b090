"""The workbook and the CSV file. Users' text is never a formula in either."""

import csv
import re
from collections.abc import Sequence
from datetime import datetime
from itertools import islice
from pathlib import Path
from typing import Any

from gaptui.files.workbooks import new_workbook, write_text
from gaptui.report.tables import Cell, Table

_SHEET_ROWS = 1_048_575  # under the heading
_WIDEST_COLUMN = 60


def write_workbook(path: Path, tables: Sequence[Table]) -> None:
    with new_workbook(path) as book:
        _fill(book, tables)


def _fill(book: Any, tables: Sequence[Table]) -> None:
    bold = book.add_format({"bold": True, "bottom": 1})
    moment = book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"})
    decimal = book.add_format({"num_format": "0.0#"})
    for table in tables:
        rows, part = iter(table.rows()), 1
        while chunk := list(islice(rows, _SHEET_ROWS)):
            sheet = book.add_worksheet(table.name if part == 1 else f"{table.name} {part}")
            sheet.freeze_panes(1, 0)
            for column, heading in enumerate(table.headings):
                widest = max(len(_csv_cell(row[column])) for row in chunk[:200])
                sheet.set_column(column, column, min(max(widest, len(heading)) + 2, _WIDEST_COLUMN))
                sheet.write_string(0, column, heading, bold)
            for line, row in enumerate(chunk, 1):
                for column, value in enumerate(row):
                    if isinstance(value, datetime):
                        sheet.write_datetime(line, column, value, moment)
                    elif isinstance(value, int | float):
                        sheet.write_number(
                            line, column, value, None if value == int(value) else decimal
                        )
                    elif value:
                        write_text(sheet, line, column, value)
            part += 1


def _csv_cell(value: Cell) -> str:
    match value:
        case None:
            return ""
        case datetime():
            return f"{value:%Y-%m-%d %H:%M:%S}" + (
                f".{value:%f}"[:4] if value.microsecond and not value.tzinfo else ""
            )
        case float():
            return f"{round(value, 4) + 0.0:.12g}"
        case str():
            # Excel runs a cell that starts like a formula, unless an apostrophe comes first.
            return (
                f"'{value}"
                if re.match(r"\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|[\t\r]", value)
                else value
            )
    return str(value)


def write_csv(path: Path, tables: Sequence[Table]) -> None:
    """Several tables stand one under another, each under its name."""
    # Without the byte-order mark, Excel takes UTF-8 for the local code page.
    with path.open("w", encoding="utf-8-sig", errors="replace", newline="") as file:
        writer = csv.writer(file)
        for index, table in enumerate(tables):
            if len(tables) > 1:
                writer.writerows([[], [table.name]] if index else [[table.name]])
            writer.writerow(table.headings)
            writer.writerows([_csv_cell(value) for value in row] for row in table.rows())
