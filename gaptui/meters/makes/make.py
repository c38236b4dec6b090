"""The little that must be known about an export, over what its content shows."""

import pkgutil
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from typing import Literal

from gaptui.files.tables import Table
from gaptui.meters import makes


@dataclass(frozen=True)
class Export:
    name: str  # of the make
    sign: str  # a pattern found in its first rows, with tabs between the cells
    stamp_marks: Literal["start", "end"] | None = None
    day_first: bool | None = None  # taken only where the dates themselves do not show it
    running_percentiles: bool = False  # its L10 and plain Leq cover the log so far
    run_per_sheet: bool = False
    to_table: Callable[[Table], Table] | None = None  # for one that is not a row per interval


UNKNOWN = Export("table", "")


@cache
def _exports() -> list[Export]:
    """Within a make's file, the first whose sign is found applies."""
    names = (one.name for one in pkgutil.iter_modules(makes.__path__) if one.name != "make")
    return [one for name in names for one in import_module(f"{makes.__name__}.{name}").EXPORTS]


def _signed(table: Table, rows: int, exports: list[Export]) -> Export:
    text = "\n".join("\t".join(row) for row in table.head[:rows])
    return next((one for one in exports if re.search(one.sign, text, re.I | re.M)), UNKNOWN)


def make_of(table: Table, data_row: int) -> Export:
    return _signed(table, data_row, _exports())


def as_plain_table(table: Table) -> Table:
    export = _signed(table, 60, [one for one in _exports() if one.to_table])
    return export.to_table(table) if export.to_table else table
