"""TNM's receivers, barriers, building rows and terrain lines, in the tables' own units."""

import re
from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import Any

from gaptui.errors import InputError
from gaptui.exchange.tnm.tables import Block, Line
from gaptui.site.parts import Houses, Receiver, Terrain, Wall
from gaptui.site.schema import Model

Data = dict[str, Any]


class Notes:
    """What was not carried over as it stood, each said once with the names that it touches."""

    def __init__(self) -> None:
        self._names: dict[str, dict[str, None]] = {}

    def add(self, text: str, name: str | None = None) -> None:
        self._names.setdefault(text, {}).update({name: None} if name else {})

    def __iter__(self) -> Iterator[str]:
        for text, names in self._names.items():
            yield f"{text}: {', '.join(names)}." if names else f"{text}."


def unique(name: str, taken: set[str], notes: Notes | None = None) -> str:
    free, number = name, 1
    while free in taken:
        free = f"{name} ({(number := number + 1)})"
    if notes and free != name:
        notes.add("A name that TNM has twice was given a number", free)
    taken.add(free)
    return free


def checked(kind: type[Model], data: Data, line: Line) -> Data:
    try:
        kind.build(data, line.block.units)
    except InputError as error:
        raise line.fault(str(error)) from None
    return data


def courses(table: Block) -> list[list[Line]]:
    """A line's name is on its first point's row only."""
    found: list[list[Line]] = []
    for line in table.lines:
        if not line.name and not found:
            raise line.fault("the first point has no name beside it. Copy the whole table.")
        found += [[]] if line.name else []
        found[-1].append(line)
    return found


def points(course: Sequence[Line]) -> list[list[float]]:
    found = [[line.value(key) for key in "xyz"] for line in course]
    if len({tuple(point[:2]) for point in found}) < 2:
        raise course[0].fault(f"'{course[0].name}' has only one point. Copy the whole table.")
    return found


def _sum(a: float, b: float) -> float:
    return round(a + b, 9)


def receivers(table: Block, taken: set[str], notes: Notes) -> Iterator[Data]:
    for line in table.lines:
        if not line.name:
            raise line.fault("the receiver has no name. Give it one.")
        x, y, ground = (line.value(key) for key in "xyz")
        name = unique(line.name, taken, notes)
        data = {"name": name, "x": x, "y": y, "z": _sum(ground, line.value("height"))}
        data |= {"ground_z": ground, "dwellings": line.value("dwellings", 1.0)}
        data |= {"existing": line.value("existing", 0.0) or None}
        if line.value("criterion", 0.0):
            notes.add(
                "The receivers' criteria and goals were not carried over. Give each a category, "
                "and the job's policy then applies"
            )
        if line.text("active") == "" and any(one.flag("active") for one in table.lines[:20]):
            notes.add("Inactive in TNM, but kept like the others", name)
        yield checked(Receiver, data, line)


def _slope(line: Line) -> float:
    """Run over rise. A spreadsheet takes 2:1 for a time of day."""
    text = line.text("slope").replace(",", ".")
    if ratio := re.fullmatch(r"(\d+\.?\d*) ?: ?(\d+\.?\d*)(:00(\.0+)?)?", text):
        return float(ratio[1]) / (float(ratio[2]) or 1) or 2.0
    return line.value("slope", 0.0) or 2.0


def walls(table: Block, taken: set[str], notes: Notes) -> Iterator[Data]:
    for course in courses(table):
        first, heights = course[0], [line.value("height") for line in course]
        if (kind := first.text("type").upper()[:1]) not in ("W", "B"):
            raise first.fault(f"the type '{first.text('type')}' is unknown. Use W or B.")
        line = [[*p, _sum(p[2], height)] for p, height in zip(points(course), heights, strict=True)]
        if not any(heights):
            notes.add("Barriers of no height were not carried over", first.name)
            continue
        data: Data = {"name": unique(first.name, taken, notes), "points": line}
        data |= {"kind": "berm", "slope": _slope(first)} if kind == "B" else {}
        lost = {
            "Barriers' costs and trial heights were not carried over": any(
                one.value(key, 0.0)
                for one in course
                for key in ("area cost", "volume cost", "length cost", "up", "down")
            ),
            "Berms have no top width here": first.value("top width", 0.0),
            "On structure in TNM, but here the ground rises to their feet": any(
                one.flag("structure") for one in course
            ),
            "TNM's reflections were not carried over": any(o.flag("reflections") for o in course),
        }
        for text in (text for text, applies in lost.items() if applies):
            notes.add(text, data["name"])
        yield checked(Wall, data, first)


def houses(table: Block, taken: set[str], notes: Notes) -> Iterator[Data]:
    for course in courses(table):
        first, line = course[0], points(course)
        name, ground = unique(first.name, taken, notes), [z for *_, z in line]
        if max(ground) > min(ground):
            notes.add("A building row's roofs are level here, over its mean ground", name)
        data = {"name": name, "points": [point[:2] for point in line]}
        top = _sum(fmean(ground), first.value("height"))
        yield checked(Houses, data | {"top": top, "coverage": first.value("percent")}, first)


def terrain(table: Block, taken: set[str], notes: Notes) -> Iterator[Data]:
    for course in courses(table):
        data = {"name": unique(course[0].name, taken, notes), "points": points(course)}
        yield checked(Terrain, data, course[0])
