"""The site as tables, in its own units."""

from collections.abc import Iterable, Sequence

from gaptui.job.site import JobSite
from gaptui.numbers import plain
from gaptui.report.tables import Cell, Table, listed, position_text
from gaptui.site.lines import Stretch
from gaptui.site.model import Site
from gaptui.site.parts import Lane
from gaptui.site.units import unit
from gaptui.site.vehicles import vehicle_name

_USUAL_WIDTH = Lane.model_fields["width"].default


def _conditions(site: Site) -> list[Sequence[Cell]]:
    """Those that differ from the defaults."""
    length, warmth = unit("length", site.units), unit("temperature", site.units)
    rows: list[Sequence[Cell]] = [
        ("Ground type", site.ground_type and site.ground_type.replace("_", " ")),
        ("Soft ground behind walls", "kept (appendix J)" if site.soft_behind_walls else None),
        ("Shoulder", None if site.shoulder == Site().shoulder else length.text(site.shoulder, 3)),
        ("Temperature", None if site.temperature is None else warmth.text(site.temperature)),
        ("Humidity, %", site.humidity),
        ("Emission levels", "TNM's" if site.emission_levels == "tnm" else None),
        ("Design hour", site.design_hour),
        ("Existing worst hour", site.existing_hour),
    ]
    return [row for row in rows if row[1] is not None]


def site_tables(site: Site) -> list[Table]:
    length, speed = unit("length", site.units), unit("speed", site.units)

    def m(*values: float | None) -> list[Cell]:
        return [None if value is None else length.from_metric(value) for value in values]

    def table(name: str, headings: str, rows: Iterable[Sequence[Cell]]) -> Table:
        return listed(name, headings.replace("#", f", {length.symbol}").split("|"), rows)

    def placed(part: Stretch, *across: float) -> list[Cell]:
        """With its ends. One that runs through points is in the table of those instead."""
        cells = m(*across, *(part.x or none))
        return [None] * len(cells) if part.course else cells

    none = None, None
    return [
        table(
            "Lanes",
            "Lane|y#|z#|x from#|x to#|Width#|Grade, %|Direction|Gradient, dB|Pavement|"
            "Toward|Bridge|Stop and go",
            (
                (
                    a.name,
                    *placed(a, a.y, a.z),
                    # A width that was left out is 12 ft, as near as makes no matter.
                    12.0 if site.units == "us" and a.width == _USUAL_WIDTH else m(a.width)[0],
                    a.grade,
                    a.direction,
                    a.gradient_db or None,
                    None if a.pavement == "average" else a.pavement,
                    a.toward if (site.controls or a.grade) and not a.points else None,
                    "yes" if a.bridge else None,
                    "yes" if a.stop_and_go else None,
                )
                for a in site.lanes
            ),
        ),
        table(
            "Tracks",
            "Track|y#|z#|x from#|x to#|Crossing#|Trains a day|Locomotives|Cars|Speed, "
            f"{speed.symbol}",
            (
                (
                    t.name,
                    *placed(t, t.y, t.z),
                    *m(t.crossing),
                    *(t.trains, t.locomotives, t.cars, speed.from_metric(t.speed)),
                )
                for t in site.tracks
            ),
        ),
        table(
            "Walls",
            "Wall|Kind|y#|Bottom#|Top#|x from#|x to#|NRC|Berm's slope",
            (
                (
                    w.name,
                    w.kind,
                    *placed(w, w.y, w.bottom, w.top),
                    w.nrc,
                    w.slope if w.kind == "berm" else None,
                )
                for w in site.walls
            ),
        ),
        table(
            "Panels",
            "Wall|Face|x from#|x to#|z from#|z to#|NRC|By octave",
            (
                (
                    w.name,
                    f"toward {p.face}",
                    *m(*(p.x or none), *(p.z or none)),
                    p.absorption,
                    " ".join(f"{alpha:g}" for alpha in p.alpha or ()),
                )
                for w in site.walls
                for p in w.panels
            ),
        ),
        table(
            "Receivers",
            "Receiver|x#|y#|z#|Ground z#|Ground|Reference|Traffic|Measured, dBA|Background, dBA"
            "|Signal, dB|Existing, dBA|GPS position|Front row|On a facade",
            (
                (
                    r.name,
                    *m(r.x, r.y, r.z, site.ground_under(r)),
                    r.ground or site.ground,
                    "yes" if r.is_reference else None,
                    *(r.traffic, r.measured, r.background, r.signal_db or None, r.existing),
                    position_text(r.latitude, r.longitude),
                    *("yes" if flag else None for flag in (r.front_row, r.on_facade)),
                )
                for r in site.receivers
            ),
        ),
        table(
            "Woods",
            "Woods|y from#|y to#|x from#|x to#|Top#",
            ((w.name, *placed(w, *w.y), *m(w.top)) for w in site.woods),
        ),
        table(
            "Houses",
            "Row|y#|x from#|x to#|Top#|Built, %",
            ((h.name, *placed(h, h.y), *m(h.top), h.coverage) for h in site.houses),
        ),
        table(
            "Points",
            "Of|Name|Point|x#|y#|z or bottom#|Top#",
            (
                (kind, one.name, number, *m(*(*point, None, None)[:4]))
                for kind in ("lanes", "walls", "woods", "houses", "terrain", "zones")
                for one in getattr(site, kind)
                for number, point in enumerate(one.points, 1)
            ),
        ),
        table(
            "Ground zones",
            "Zone|Ground|y from#|y to#|x from#|x to#|Resistivity, cgs rayls",
            (
                (z.name, z.ground.replace("_", " "), *placed(z, *z.y), z.resistivity)
                for z in site.zones
            ),
        ),
        table(
            "Controls",
            f"Control|Kind|Lane|x#|y#|Slows to, {speed.symbol}|Affected, %",
            (
                (c.name, c.kind, c.lane, *m(c.x, c.y), speed.from_metric(c.speed), c.affected)
                for c in site.controls
            ),
        ),
        table("Conditions", "Item|Value", _conditions(site)),
        table(
            "Site traffic",
            f"Period|Lane|Class|Per hour|Speed, {speed.symbol}",
            (
                (period, lane, vehicle_name(vehicle), flow.per_hour, speed.from_metric(flow.speed))
                for period, lanes in site.traffic.items()
                for lane, flows in lanes.items()
                for vehicle, flow in flows.items()
            ),
        ),
        table(
            "Emission levels",
            f"Class|Level at 15 m, dBA|At speed, {speed.symbol}|Slope|Idle, dBA|Most like",
            (
                (
                    vehicle_name(vehicle),
                    own.level,
                    speed.from_metric(own.speed),
                    own.slope,
                    own.idle,
                    own.like and vehicle_name(own.like),
                )
                for vehicle, own in site.emission.items()
            ),
        ),
    ]


def design_walls_table(site: JobSite) -> Table:
    headings, rows = ("Design", "Part", "As designed"), []
    for design in site.designs.values():
        for table in site_tables(site.built.model_copy(update={"walls": design.walls})):
            for row in table.rows() if table.name in ("Walls", "Panels", "Points") else ():
                cells = zip(table.headings, row, strict=True)
                text = (
                    f"{heading} {plain(cell) if isinstance(cell, float) else cell}"
                    for heading, cell in cells
                    if cell not in (None, "")
                )
                if table.name != "Points" or row[0] == "walls":
                    rows.append((design.name, table.name, "; ".join(text)))
    return listed("Design walls", headings, rows)
