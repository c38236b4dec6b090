"""A site as TNM's input tables."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from pathlib import Path

from gaptui.exchange.tnm import layout
from gaptui.exchange.tnm.extras import extra_rows
from gaptui.exchange.tnm.layout import Layout
from gaptui.exchange.tnm.parts import Data, unique
from gaptui.files.workbooks import new_workbook, write_text
from gaptui.files.writing import replacing
from gaptui.site.lines import Point, Stretch
from gaptui.site.model import Site
from gaptui.site.parts import Lane, Receiver
from gaptui.site.units import unit
from gaptui.site.vehicles import VEHICLES, Traffic

UNTRIED = (
    "The tables have the layout of TNM 2.5's reports. Pasting them into TNM has not been tried."
)
_ENDLESS_M = 10_000.0  # beyond the receivers, where an endless line is cut
_TALL_M = 15.0  # a row of houses that is just "tall enough"


class _Tables:
    def __init__(self, site: Site) -> None:
        self.site = site
        self.filled: dict[tuple[str, str], float] = {}
        self.other_controls = list(site.controls)  # which stand at no roadway's start
        self.length, self.speed = (unit(q, site.units).from_metric for q in ("length", "speed"))

    def _line(self, part: Stretch) -> list[Point]:
        return self.site.with_ends(part.driven if isinstance(part, Lane) else part.line, _ENDLESS_M)

    def _rows(self, first: Data, line: Sequence[Point], numbers: Iterator[int]) -> list[Data]:
        rows: list[Data] = [
            {"number": (number := next(numbers)), "point": f"point{number}"}
            | dict(zip("xyz", map(self.length, point), strict=False))
            for point in line
        ]
        rows[0] |= first
        return rows

    def roadways(self) -> Iterator[Data]:
        numbers = count(1)
        for lane in self.site.lanes:
            line, first = self._line(lane), {"name": lane.name, "width": self.length(lane.width)}
            for one in (one for one in self.site.controls if one.lane == lane.name):
                if self.site.place_of(one)[:2] == line[0][:2] and "device" not in first:
                    self.other_controls.remove(one)
                    first |= {"device": layout.DEVICES[one.kind], "affected": one.affected}
                    first |= {"constraint": self.speed(one.speed)}
            *segments, last = self._rows(first, line, numbers)
            surface = {"pavement": layout.PAVEMENTS[lane.pavement], "structure": "Y" * lane.bridge}
            yield from (*(row | surface for row in segments), last)

    def traffic(self, traffic: Traffic) -> Iterator[Data]:
        numbers = count(1)
        for lane in self.site.lanes:
            flows, cells = traffic.get(lane.name, {}), dict[str, float]()
            for vehicle in VEHICLES:
                flow = flows.get(vehicle)
                cells[vehicle] = flow.per_hour if flow else 0.0
                cells[f"{vehicle} speed"] = self.speed(flow.speed) if flow else 0.0
            *segments, last = self._rows({"name": lane.name}, self._line(lane), numbers)
            yield from (*(row | cells for row in segments), last)

    def receivers(self) -> Iterator[Data]:
        numbers = count(1)
        for one in self.site.receivers:
            ground = min(self.site.ground_under(one), one.z)
            self.filled["receivers", one.name] = self.length(ground)
            facts = {"name": one.name, "dwellings": one.dwellings, "existing": one.existing or 0.0}
            facts |= {"height": self.length(one.z - ground), "active": "Y"}
            yield from self._rows(facts, [(one.x, one.y, ground)], numbers)

    def barriers(self) -> Iterator[Data]:
        numbers = count(1)
        for wall in self.site.walls:
            first: Data = {"name": wall.name, "type": wall.kind[0].upper()}
            first |= {"slope": f"{wall.slope:.12g}:1"} if wall.kind == "berm" else {}
            line = self._line(wall)
            for row, (*_, bottom, top) in zip(self._rows(first, line, numbers), line, strict=True):
                yield row | {"height": self.length(top - bottom)}

    def building_rows(self) -> Iterator[Data]:
        numbers = count(1)
        for row in self.site.houses:
            line = self._line(row)
            place = Receiver(name=row.name, x=line[0][0], y=line[0][1], z=0.0)
            ground = self.site.ground_under(place)
            height = _TALL_M if row.top is None else row.top - ground
            self.filled["houses", row.name] = self.length(ground + height)
            first = {"name": row.name, "height": self.length(height), "percent": row.coverage}
            yield from self._rows(first, [(x, y, ground) for x, y in line], numbers)

    def terrain(self) -> Iterator[Data]:
        numbers = count(1)
        for line in self.site.terrain:
            yield from self._rows({"name": line.name}, line.points, numbers)

    def extras(self, period: str | None) -> Iterator[Data]:
        """Last, since it holds what the others have left over."""
        rest = self.site.model_copy(update={"controls": tuple(self.other_controls)})
        keys = [column[0] for column in layout.EXTRAS.columns]
        for row in extra_rows(rest, period, self.filled):
            yield dict(zip(keys, row, strict=True))


def _grid(site: Site, table: Layout, run: str, rows: Sequence[Data]) -> dict[int, list[object]]:
    """By the sheet's row number, from column B."""
    symbols = {"#": unit("length", site.units).symbol, "speed": unit("speed", site.units).symbol}
    keys, headings, units = zip(*table.columns, strict=True)
    grid: dict[int, list[object]] = {
        2: ["gaptui"],
        3: [UNTRIED],
        5: [table.title],
        6: ["PROJECT/CONTRACT:", site.name],
        7: ["RUN:", run],
        min(10, table.units_row): [*headings],
    }
    if any(units):
        grid[table.units_row] = [symbols.get(one, one) for one in units]
    lines = [[row.get(key) for key in keys] for row in rows] or [[layout.EMPTY]]
    return grid | dict(enumerate(lines, table.units_row + 2))


def write_model(path: Path, site: Site, counts: Mapping[str, Traffic] | None = None) -> list[str]:
    """With one more traffic table for each of `counts`. Returns what the user should know."""
    taken: set[str] = set()
    rows = tuple(row.model_copy(update={"name": unique(row.name, taken)}) for row in site.houses)
    tables = _Tables(site := site.model_copy(update={"houses": rows}))
    period = site.design_hour or site.usual_period or next(iter(site.traffic), None)
    sheets = [
        (layout.ROADWAYS, "", tables.roadways()),
        (layout.TRAFFIC, "", tables.traffic(site.traffic.get(period or "", {}))),
        (layout.RECEIVERS, "", tables.receivers()),
        (layout.BARRIERS, "", tables.barriers()),
        (layout.BUILDING_ROWS, "", tables.building_rows()),
        (layout.TERRAIN, "", tables.terrain()),
        *((layout.TRAFFIC, name, tables.traffic(one)) for name, one in (counts or {}).items()),
        (layout.EXTRAS, "", tables.extras(period)),
    ]
    with replacing(path) as draft, new_workbook(draft) as book:
        for table, name, lines in sheets:
            sheet = book.add_worksheet(name.capitalize() or table.sheet)
            sheet.set_column(1, 1, 28)
            sheet.set_column(2, len(table.columns), 13)
            for number, cells in _grid(site, table, name or period or "", list(lines)).items():
                for column, value in enumerate(cells, 1):
                    if isinstance(value, int | float):
                        sheet.write_number(number - 1, column, value)
                    elif value:
                        write_text(sheet, number - 1, column, str(value))
    return [UNTRIED, *_beyond_tnm(site, period)]


def _beyond_tnm(site: Site, period: str | None) -> Iterator[str]:
    kept = {
        "the ground": True,
        "shoulders": site.shoulder,
        "linings": any(wall.panels for wall in site.walls),
        f"periods other than '{period}'": len(site.traffic) > 1,
        "straight lanes' grades": any(lane.grade for lane in site.lanes),
        "own vehicles": site.emission,
        **{part: getattr(site, part) for part in ("woods", "zones", "tracks", "controls")},
    }
    listed = ", ".join(what for what, there in kept.items() if there)
    yield f"The sheet '{layout.EXTRAS.sheet}' holds what must be entered in TNM by hand: {listed}."
    if any(not part.x for part in (*site.lanes, *site.walls, *site.houses)):
        reach = unit("length", site.units).text(_ENDLESS_M, 0)
        yield f"Endless lines are cut {reach} beyond the receivers."
