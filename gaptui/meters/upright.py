"""Tables written across the page."""

from itertools import takewhile, zip_longest

from gaptui.files.cells import number_of, stamp_parts
from gaptui.files.tables import Row, SheetTable, Table, all_rows
from gaptui.meters import column_names

_MOST_ROWS = 20


def turned(table: Table) -> Table:
    """One with its headings down the side is stood upright. Any other is left as it is."""
    rows = [row for row in table.head if any(row)]
    if len(rows) > _MOST_ROWS:
        return table

    def runs_across(row: Row) -> bool:
        rest = [text for text in row[1:] if text]
        values = all(number_of(text) is not None or any(stamp_parts(text)) for text in rest)
        return row[0][:1].isalpha() and len(rest) > 2 and values

    across = list(takewhile(runs_across, reversed(rows)))[::-1]
    titles = rows[: len(rows) - len(across)]
    headed = table.separator != " " and any(sum(map(bool, row)) > 2 for row in titles)
    numeric = any(number_of(next(filter(None, row))) is not None for row in titles)
    if headed or numeric or not any(column_names.level_name(r[0]) for r in across):
        return table
    if len(rows) < sum(1 for _ in all_rows(table)):
        return table
    upright = [list(row) for row in zip_longest(*across, fillvalue="")]
    return SheetTable(table.sheet, [*([" ".join(row).strip()] for row in titles), *upright])
