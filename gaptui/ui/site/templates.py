"""The forms that change a whole site at once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from gaptui.site import editing, templates
from gaptui.site.carriageways import FAR_SIDE, NEAR_SIDE
from gaptui.site.geography import projection
from gaptui.site.layout import find_gaps, plan_extent
from gaptui.site.model import Site
from gaptui.site.parts import Lane
from gaptui.ui import fields
from gaptui.ui.fields import Field, Measures
from gaptui.ui.form import Rows, Values
from gaptui.ui.site.landscape import GROUND_TYPES

_GROUND_TYPES = {None: "pavement or lawn", **GROUND_TYPES}


@dataclass(frozen=True)
class Change:
    title: str
    rows: Rows
    values: Values
    apply: Callable[[Values], Site]
    intro: str = ""


def points(site: Site, kind: str, index: int) -> Change:
    item = getattr(site, kind)[index]
    hints = {
        "lanes": "In the order driven.",
        "walls": "Two in one place make a step.",
        "woods": "Round their edge.",
        "zones": "Round its edge.",
        "houses": "Along the row.",
    }
    field = Measures(site.units).points(("x", *item.ACROSS), hints[kind]).optional
    reach = 304.8 if site.units == "us" else 300.0
    middle = sum(plan_extent(site)[0]) / 2 // reach * reach
    ended = item if item.x else item.changed(x=(middle - reach, middle + 2 * reach))

    def apply(values: Values) -> Site:
        return editing.put(site, kind, index, item.changed(**values))

    intro = "Typing replaces these; the arrows edit them. Empty makes it straight."
    values = {"points": ended.driven if isinstance(ended, Lane) else ended.line}
    return Change(f"Points of {item.name}", [field], values, apply, intro)


def ground_fields(site: Site) -> Rows:
    m = Measures(site.units)
    return [
        [
            fields.choice("ground_type", "Ground, for tnm", _GROUND_TYPES),
            m.size("shoulder", "shoulder", "Paved beside each lane, for tnm.", 0),
        ],
    ]


def crs_field() -> Field:
    def parse(typed: str) -> str:
        name = f"EPSG:{typed}" if typed.isdecimal() else typed
        projection(name)
        return name

    hint = "That of x and y, such as EPSG:2240. It is needed only for GPS positions and maps."
    return Field("crs", "Coordinate system", hint, parse, width=None, required=False)


def general(site: Site) -> Change:
    m, air = Measures(site.units), "For tnm and refined. Empty takes 20 °C (68 °F) and 50 %."
    rows: Rows = [
        fields.text("name", "Site name").optional,
        fields.choice("units", "Units", fields.UNITS, "Nothing is lost by switching."),
        [
            fields.choice(
                "ground",
                "Ground",
                {"hard": "hard", "soft": "soft"},
                "Paving or water; or grass, crops. Strips of the other kind go under Zones.",
            ),
            fields.yes_no(
                "soft_behind_walls",
                "soft behind walls",
                "For fhwa108. No takes it as hard behind a 3 m wall; yes follows appendix J.",
            ).unless("ground", None if site.zones else "hard"),
        ],
        *ground_fields(site),
        [
            fields.number("temperature", "Air", air, -40, 55, m.of("temperature")).optional,
            fields.number("humidity", "humidity", air, 0, 100, "%").optional,
        ],
        fields.choice(
            "emission_levels",
            "Vehicles",
            {"1978": "of 1978", "tnm": "TNM's"},
            "For fhwa108, image3 and gap. The others have their own.",
        ),
        crs_field(),
        fields.text("credit", "Source", "Where the site's data come from.").optional,
    ]
    return Change("Name, units, ground and air", rows, dict(site), lambda v: site.changed(**v))


def road(site: Site, rows: Sequence[str] = ()) -> Change:
    """`rows` are the names that traffic has been counted under."""
    m, named = Measures(site.units), "As its traffic is counted. Check which one is the nearer."
    layout: Rows = [
        fields.whole("count", "Lanes", "Both directions together.", 1, 24),
        [m.size("width", "Lane width"), m.size("median", "median", "Edge to edge.", 0)],
        [
            m.place("y", "Nearest lane's y", "Its centre line, from y = 0: the wall, as a rule."),
            m.place("z", "z", "The pavement's elevation."),
        ],
        [fields.text("near", "Near direction", named, 16), fields.text("far", "far", named, 16)],
    ]
    near, far = rows if len(rows) == 2 else (NEAR_SIDE, FAR_SIDE)
    width, median = templates.LANE_WIDTH_M[site.units], 15.24 if site.units == "us" else 15.0
    values = {"count": 6, "width": width, "median": median, "z": 0.0, "near": near, "far": far}
    intro = "This replaces the lanes." if site.lanes else ""
    return Change("Road", layout, values, lambda v: templates.with_road(site, **v), intro)


def gap(site: Site) -> Change:
    m = Measures(site.units)
    side = "Stand behind the walls facing the road: the side on which the gap meets the road."
    rows: Rows = [
        [
            m.size("length", "Overlap length", "How far the walls run side by side.", 0),
            m.size("width", "width", "Between the two walls."),
        ],
        fields.choice("opens", "Opens", {"left": "left", "right": "right"}, side),
        [
            m.size("far", "Height, road side", "The far wall: the one by the road."),
            m.size("near", "house side", "The near wall. Empty means the same.").optional,
        ],
        [
            m.place("y", "Road-side wall's y", "It ends at x = 0; x grows to the right of +y."),
            m.place("bottom", "foot z", "The elevation of both walls' feet."),
        ],
    ]

    def apply(v: Values) -> Site:
        heights = v["far"], v["near"] or v["far"]
        return templates.with_gap(
            site, v["length"], v["width"], v["opens"], heights, v["y"], v["bottom"]
        )

    values = {"y": 0.0, "bottom": site.lanes[0].z if site.lanes else 0.0}
    run = f"Each wall runs on for {m.of('length').text(templates.WALL_RUN_M, 0)}"
    intro = "This replaces the walls. " * bool(site.walls) + f"{run}; for a cost, correct its end."
    return Change("Overlap gap", rows, values, apply, intro)


def grid(site: Site) -> Change:
    m = Measures(site.units)
    rows: Rows = [
        [m.place("x", "First one's x"), m.place("y", "y")],
        m.place("z", "z", "The elevation of all."),
        [
            fields.whole("columns", "Along the road", "How many.", 1, 100),
            m.place("x step", "x step", "Negative goes the other way."),
        ],
        [
            fields.whole("rows", "Across the road", "How many.", 1, 100),
            m.place("y step", "y step", "Negative goes the other way."),
        ],
    ]

    def apply(v: Values) -> Site:
        corner, steps = (v["x"], v["y"], v["z"]), (v["x step"], v["y step"])
        return templates.with_grid(site, corner, steps, (v["columns"], v["rows"]))

    step, height = 9.144 if site.units == "us" else 10.0, templates.MICROPHONE_HEIGHT_M[site.units]
    values = {"x": 0.0, "z": height, "columns": 1, "rows": 1, "x step": step, "y step": -step}
    for found in find_gaps(site)[:1]:
        middle = (found.far.y + found.near.y) / 2
        values |= {"x": found.far_end - found.mouth, "y": middle, "z": found.near.bottom + height}
        values |= {"x step": -found.mouth * step, "y step": -found.road * step}
    return Change("Microphone grid", rows, values, apply)
