"""Plain tables of numbers, dates and text: the content of every kind of report."""

from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import partial

Cell = str | float | int | datetime | None


@dataclass(frozen=True)
class Table:
    name: str
    headings: Sequence[str]
    rows: Callable[[], Iterable[Sequence[Cell]]]  # made when asked for, since a log is long

    @property
    def empty(self) -> bool:
        return next(iter(self.rows()), None) is None


def listed(name: str, headings: Sequence[str], rows: Iterable[Sequence[Cell]]) -> Table:
    made = list(rows)
    return Table(name, headings, lambda: made)


def by_site(sites: Sequence[tuple[str, Sequence[Table]]]) -> list[Table]:
    """Each site's tables, with those that are alike joined under a column for the site."""
    if len(sites) == 1:
        return [table for table in sites[0][1] if not table.empty]
    alike: dict[str, list[tuple[str, Table]]] = {}
    for site, tables in sites:
        for table in (table for table in tables if not table.empty):
            alike.setdefault(table.name, []).append((site, table))

    def rows(parts: list[tuple[str, Table]], headings: list[str]) -> Iterator[Sequence[Cell]]:
        for site, table in parts:
            for row in table.rows():
                yield site, *map(dict(zip(table.headings, row, strict=True)).get, headings)

    joined = []
    for name, parts in alike.items():
        # A site in feet and one in metres each keep their own columns.
        headings = list(dict.fromkeys(heading for _, table in parts for heading in table.headings))
        joined.append(Table(name, ("Site", *headings), partial(rows, parts, headings)))
    return joined


def without_empty(table: Table, also: Container[str] = ()) -> Table:
    """Less the columns that have nothing in them, and those named."""
    rows = list(table.rows())
    kept = [
        column
        for column, heading in enumerate(table.headings)
        if heading not in also and any(row[column] not in (None, "") for row in rows)
    ]
    headings = [table.headings[column] for column in kept]
    return listed(table.name, headings, ([row[column] for column in kept] for row in rows))


def position_text(latitude: float | None, longitude: float | None) -> str:
    return "" if latitude is None else f"{latitude:.6f}, {longitude:.6f}"
