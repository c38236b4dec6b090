"""TNM's roadways and their traffic, as lanes and periods."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

from gaptui.exchange.tnm.layout import DEVICES, PAVEMENTS
from gaptui.exchange.tnm.parts import Data, Notes, checked, courses, points, unique
from gaptui.exchange.tnm.tables import Block, Line
from gaptui.site.parts import Control, Lane
from gaptui.site.vehicles import VEHICLES, Flow


@dataclass
class Roads:
    lanes: list[Data] = field(default_factory=list)
    controls: list[Data] = field(default_factory=list)
    traffic: dict[str, dict[str, Data]] = field(default_factory=dict)


def _flows(line: Line) -> Data:
    flows = {
        vehicle: {"per_hour": volume, "speed": line.value(f"{vehicle} speed", 0.0)}
        for vehicle in VEHICLES
        if (volume := line.value(vehicle, 0.0))
    }
    return {vehicle: checked(Flow, flow, line) for vehicle, flow in flows.items()}


def _segment_traffic(table: Block, roadways: Sequence[list[Line]]) -> dict[tuple[str, float], Data]:
    """By the roadway's name and the number of the segment's first point."""
    known = {(road[0].name, line.value("number")) for road in roadways for line in road}
    names = {number: name for name, number in known}
    found = {}
    for course in courses(table):
        for line in course:
            number = line.value("number")
            key = course[0].name if (course[0].name, number) in known else names.get(number), number
            if key[0] is None:
                raise line.fault(
                    f"point {number:g} of '{course[0].name}' is in no roadway. Copy both tables "
                    "from the same TNM run."
                )
            found[key[0], number] = _flows(line)
    return found


def _word(line: Line, key: str, words: dict[Any, str], usual: str | None) -> str | None:
    text = line.text(key).lower().replace(" ", "").replace("-", "")
    if text in ("", "none"):
        return usual
    for kind, word in words.items():
        if text.startswith(word.lower()):
            return str(kind)
    raise line.fault(f"'{line.text(key)}' is unknown. Use one of: {', '.join(words.values())}.")


def _control(first: Line, lane: Data) -> Iterator[Data]:
    if kind := _word(first, "device", DEVICES, None):
        x, y, _ = lane["points"][0]
        place = {"name": lane["name"], "lane": lane["name"], "kind": kind, "x": x, "y": y}
        effect = {
            "speed": first.value("constraint", 0.0),
            "affected": first.value("affected", 100.0),
        }
        yield checked(Control, place | effect, first)


def read_roads(tables: Sequence[Block], traffic: Sequence[Block], notes: Notes) -> Roads:
    """A lane has one traffic, pavement and structure, so a roadway is cut where they change."""
    roadways, roads, taken = (
        [road for table in tables for road in courses(table)],
        Roads(),
        set[str](),
    )
    periods: dict[str, dict[tuple[str, float], Data]] = {}
    for table in traffic:
        name = unique(table.stated("RUN:") or "TNM", set(periods))
        periods[name], roads.traffic[name] = _segment_traffic(table, roadways), {}
    for road in roadways:
        first, course = road[0], points(road)
        keys = [(first.name, line.value("number")) for line in road[:-1]]
        if periods and any(key not in one for key in keys for one in periods.values()):
            notes.add(
                "The traffic table lacks segments of these roadways, which are silent", first.name
            )
        segments = [
            (
                _word(line, "pavement", PAVEMENTS, "average"),
                line.flag("structure"),
                [one.get(key, {}) for one in periods.values()],
            )
            for line, key in zip(road, keys, strict=False)
        ]
        name, start = unique(first.name, taken, notes), 0
        for part, ((pavement, bridge, flows), same) in enumerate(groupby(segments), 1):
            stop = start + len(list(same))
            line, start = course[start : stop + 1], stop
            if len({tuple(point[:2]) for point in line}) < 2:
                continue
            if part > 1:
                notes.add("Cut into parts where traffic, pavement or structure changes", name)
            lane: Data = {
                "name": name if part == 1 else unique(f"{name}, part {part}", taken),
                "width": first.value("width"),
                "pavement": pavement,
                "bridge": bridge,
                "points": line,
            }
            roads.lanes.append(checked(Lane, lane, first))
            roads.controls += _control(first, lane) if part == 1 else ()
            for period, flow in zip(periods, flows, strict=True):
                roads.traffic[period][lane["name"]] = flow
    return roads
