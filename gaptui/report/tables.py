"""Plain tables of numbers, dates and text: the content of every kind of report."""

from collections.abc import Callable, Iterable, Iterator, Sequence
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
    alike: dict[tuple[str, ...], list[tuple[str, Table]]] = {}
    for site, tables in sites:
        for table in tables:
            alike.setdefault((table.name, *table.headings), []).append((site, table))

    def rows(parts: list[tuple[str, Table]]) -> Iterator[Sequence[Cell]]:
        return ((site, *row) for site, table in parts for row in table.rows())

    joined: list[Table] = []
    for (name, *headings), parts in alike.items():
        # Sites in feet and sites in metres cannot share headings.
        name += ", other units" * any(one.name == name for one in joined)
        if not (table := Table(name, ("Site", *headings), partial(rows, parts))).empty:
            joined.append(table)
    return joined
