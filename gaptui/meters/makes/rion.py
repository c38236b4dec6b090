"""Rion's tables, and the NX-42RT's block of lines for each interval."""

from gaptui.files.tables import SheetTable, Table, all_rows
from gaptui.meters.makes.make import Export

_HEADINGS = ("address", "start time", "measurement time", "leq", "lmax")


def _row_for_each_block(table: Table) -> Table:
    rows: list[list[str]] = [[heading.title() for heading in _HEADINGS]]
    main = 1
    for _, row in all_rows(table):
        cells = [cell.lower() for cell in row]
        if "main" in cells:
            main = cells.index("main")
        elif cells[0] in _HEADINGS and len(row) > 1:
            rows += [[""] * len(_HEADINGS)] if cells[0] == "address" else []
            place = _HEADINGS.index(cells[0])
            rows[-1][place] = row[1] if place < 3 else (row + [""] * main)[main]
    return SheetTable(None, rows)


EXPORTS = (
    Export("Rion", r"^Address\tStart Time", "start"),
    Export(
        "Rion",
        r"^Address\t(?s:.*^Start Time\t.*^Measurement Time\t.*^Leq\t)",
        to_table=_row_for_each_block,
    ),
)
