"""The little that must be known about each make, over what the content shows."""

import re
from dataclasses import dataclass
from typing import Literal

from gaptui.files.tables import SheetTable, Table, all_rows


@dataclass(frozen=True)
class Make:
    name: str
    sign: str  # a pattern found in the first rows of its exports
    stamp_marks: Literal["start", "end"] | None = None
    day_first: bool | None = None  # taken only where the dates themselves do not show it
    running_percentiles: bool = False  # its L10 and plain Leq cover the log so far
    run_per_sheet: bool = False


# The first whose sign is found applies.
MAKES = (
    Make("NTi XL2", r"XL2 Broadband Logging", "end", running_percentiles=True),
    Make("NTi XL2", r"\bXL2\b", "start"),
    Make("Svantek", r"Logger results|\(TH\) \[dB\]", "end", day_first=True),
    Make("Svantek", r"\(SR\) \[dB\]", "start", day_first=True),
    Make("Brüel & Kjær", r"Project Name\tStart Time\tElapsed Time", "start"),
    Make("Larson Davis", r"Record (#|Type)|Tipo di registrazione|Type d.enregistrement", "start"),
    Make("Norsonic", r"\tProfile(\t|$)", "start", day_first=True, run_per_sheet=True),
    Make("Convergence", r"Time \(Date hh:mm:ss"),
    Make("REED", r"Place\tDate\tTime\tValue\tUnit"),
    Make("Rion", r"^Address\tStart Time", "start"),
)
UNKNOWN = Make("table", "")


def make_of(table: Table, data_row: int) -> Make:
    text = "\n".join("\t".join(row) for row in table.head[:data_row])
    return next((one for one in MAKES if re.search(one.sign, text, re.I | re.M)), UNKNOWN)


def as_plain_table(table: Table) -> Table:
    """Rion's NX-42RT writes a block of lines per interval; this makes a row of each."""
    labels = [row[0].lower() for row in table.head if len(row) > 1]
    if not {"address", "start time", "measurement time", "leq"} <= set(labels):
        return table
    headings = ("address", "start time", "measurement time", "leq", "lmax")
    rows: list[list[str]] = [[heading.title() for heading in headings]]
    main = 1
    for _, row in all_rows(table):
        cells = [cell.lower() for cell in row]
        if "main" in cells:
            main = cells.index("main")
        elif cells[0] in headings and len(row) > 1:
            rows += [[""] * len(headings)] if cells[0] == "address" else []
            place = headings.index(cells[0])
            rows[-1][place] = row[1] if place < 3 else (row + [""] * main)[main]
    return SheetTable(None, rows)
