"""What every list of the Site screen has: columns, a form, and the change that it makes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from gaptui.errors import InputError
from gaptui.site import editing
from gaptui.site.lines import Stretch
from gaptui.site.model import Site
from gaptui.site.parts import Lane, Receiver
from gaptui.site.schema import Model
from gaptui.site.units import unit
from gaptui.ui import fields
from gaptui.ui.fields import Field, Measures
from gaptui.ui.form import Rows, Values


class Part:
    """An index of None stands for a new row."""

    title: str
    noun: str
    left: tuple[int, ...] = (0,)  # the columns of text
    name_column = 0  # the one that a search looks in

    def headings(self, site: Site) -> Sequence[str]:
        raise NotImplementedError

    def rows(self, site: Site) -> list[Sequence[str]]:
        raise NotImplementedError

    def form(self, site: Site, index: int | None) -> tuple[Rows, Values]:
        raise NotImplementedError

    def save(self, site: Site, index: int | None, values: Values) -> Site:
        raise NotImplementedError

    def remove(self, site: Site, index: int) -> Site:
        raise NotImplementedError


def span_fields(measures: Measures, key: str, label: str, hint: str) -> list[Field]:
    return [
        measures.place(f"{key} from", label, hint).optional,
        measures.place(f"{key} to", "to", hint).optional,
    ]


def form_values(item: Model) -> Values:
    """The item's values, with each range also as its two ends."""
    values = dict(item)
    for key in ("x", "y", "z"):
        if isinstance(span := values.get(key), tuple):
            values[f"{key} from"], values[f"{key} to"] = span
    return values


def model_values(values: Values) -> Values:
    """A form's values with each pair of ends joined, and empty text as None."""
    joined = {key: value for key, value in values.items() if " " not in key}
    for key in ("x", "y", "z"):
        if f"{key} from" in values:
            ends = [values[f"{key} from"], values[f"{key} to"]]
            if ends.count(None) == 1:
                raise InputError(f"Give both ends of {key}, or leave both empty.")
            joined[key] = None if None in ends else sorted(ends)
    return {key: None if value == "" else value for key, value in joined.items()}


def span_text(site: Site, span: tuple[float, float] | None, whole: str = "endless") -> str:
    number = unit("length", site.units).number
    return f"{number(span[0], 1)} to {number(span[1], 1)}" if span else whole


def without(rows: Rows, keys: set[str]) -> list[Field | Sequence[Field]]:
    listed = ([row] if isinstance(row, Field) else row for row in rows)
    return [kept for row in listed if (kept := [f for f in row if f.key.split()[0] not in keys])]


def reach_text(site: Site, item: Stretch) -> str:
    return f"{len(item.course)} points" if item.course else span_text(site, item.x)


@dataclass
class Items(Part):
    """One of the site's plain lists."""

    title: str
    noun: str
    kind: type[Model]
    columns: Sequence[str]  # "{}" stands for the unit of length
    cells: Callable[[Site, Any, Callable[[float | None], str]], Sequence[str]]
    layout: Callable[[Site, Measures], Rows]
    fresh: Callable[[Site], Values]
    left: tuple[int, ...] = (0,)

    @property
    def key(self) -> str:
        return self.title.lower()

    def headings(self, site: Site) -> Sequence[str]:
        return [column.format(unit("length", site.units).symbol) for column in self.columns]

    def rows(self, site: Site) -> list[Sequence[str]]:
        number = unit("length", site.units).number
        return [(item.name, *self.cells(site, item, number)) for item in getattr(site, self.key)]

    def form(self, site: Site, index: int | None) -> tuple[Rows, Values]:
        items = getattr(site, self.key)
        rows = [fields.text("name", "Name", width=20), *self.layout(site, Measures(site.units))]
        if index is not None:
            if isinstance(item := items[index], Stretch) and item.course:
                rows = without(rows, {"x", "toward", "grade", *item.ACROSS})
            return rows, form_values(item)
        stem = "" if self.kind in (Lane, Receiver) else self.noun
        name = editing.free_name({item.name for item in items}, stem)
        return rows, {**self.fresh(site), "name": name}

    def save(self, site: Site, index: int | None, values: Values) -> Site:
        old = {} if index is None else dict(getattr(site, self.key)[index])
        return editing.put(site, self.key, index, self.kind.build(old | model_values(values)))

    def remove(self, site: Site, index: int) -> Site:
        return editing.remove(site, self.key, index)
