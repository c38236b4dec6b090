"""The lists of lanes, walls, receivers, tracks, woods and houses."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from gaptui.errors import InputError
from gaptui.numbers import plain
from gaptui.site.geography import projection
from gaptui.site.layout import find_gaps
from gaptui.site.model import Site
from gaptui.site.parts import Houses, Lane, Receiver, Track, Wall, Woods
from gaptui.site.templates import LANE_WIDTH_M, MICROPHONE_HEIGHT_M
from gaptui.site.units import unit
from gaptui.ui import fields
from gaptui.ui.fields import Measures
from gaptui.ui.form import Rows, Values
from gaptui.ui.site.parts import Items, form_values, reach_text, span_fields, span_text

_CATEGORIES = {
    None: "none",
    "A": "A: serenity",
    "B": "B: homes",
    "C": "C: parks, schools",
    "D": "D: indoors",
    "E": "E: offices",
    "F": "F: not sensitive",
    "G": "G: undeveloped",
}
_PAVEMENTS = {"average": "average", "dgac": "asphalt", "ogac": "open asphalt", "pcc": "concrete"}
_ACROSS = "Across the road, from any line you like, such as the wall."
_ENDLESS = "Along the road. Leave both empty if it runs out of sight both ways."
_LOST = " of the Canadian note, for cmhc only. The available text lacks it, so read it there."
_ELEVATION = "An elevation, from the same zero as all others."


def _next_lane(site: Site) -> Values:
    if not site.lanes:
        return {"z": 0.0, "width": LANE_WIDTH_M[site.units], "grade": 0.0, "gradient_db": 0.0}
    last = site.lanes[-1]
    return form_values(last.straight_at(last.ends[0])) | {"y": last.y + last.width}


LANES = Items(
    "Lanes",
    "lane",
    Lane,
    ("Name", "y, {}", "z, {}", "Width", "x, {}", "Grade %", "Direction"),
    lambda site, lane, n: (
        n(lane.y),
        n(lane.z),
        n(lane.width),
        reach_text(site, lane),
        plain(lane.grade),
        ", ".join(filter(None, [lane.direction, "stop and go" * lane.stop_and_go])),
    ),
    lambda site, m: [
        [m.place("y", "Centre line y", _ACROSS), m.place("z", "z", f"The pavement. {_ELEVATION}")],
        span_fields(m, "x", "x from", _ENDLESS),
        [
            m.size("width", "Width"),
            fields.number("grade", "grade", "Uphill as its traffic drives.", -30, 30, "%"),
        ],
        [
            fields.text(
                "direction", "Direction", "Lanes of one direction are counted together.", 16
            ).optional,
            fields.number("gradient_db", "cmhc grade", f"Figure 2.1{_LOST}", -10, 10, "dB"),
        ],
        [
            fields.choice("pavement", "Pavement", _PAVEMENTS, "For TNM's vehicles."),
            fields.choice("toward", "toward", {"+x": "+x", "-x": "-x"}, "The way it drives."),
        ],
        [
            fields.yes_no("bridge", "On a bridge", "Otherwise tnm takes a raised lane as on fill."),
            fields.yes_no(
                "stop_and_go", "stop and go", "Give mean speeds, with the stops in them."
            ),
        ],
    ],
    _next_lane,
    left=(0, 6),
)

WALLS = Items(
    "Walls",
    "wall",
    Wall,
    ("Name", "Kind", "y, {}", "Bottom", "Top", "x, {}", "NRC", "Panels"),
    lambda site, wall, n: (
        wall.kind,
        n(wall.y),
        n(wall.bottom),
        n(wall.top),
        reach_text(site, wall),
        plain(wall.nrc),
        str(len(wall.panels) or ""),
    ),
    lambda site, m: [
        m.place("y", "y", _ACROSS),
        [m.place("top", "Top", _ELEVATION), m.place("bottom", "bottom", _ELEVATION)],
        span_fields(m, "x", "x from", _ENDLESS),
        [
            fields.number("nrc", "NRC", "Noise reduction coefficient; concrete has 0.05.", 0, 1),
            fields.choice("kind", "kind", {"wall": "wall", "berm": "berm"}),
        ],
        fields.number(
            "slope", "A berm's slope", "Run per unit of rise, for tnm.", 0.1, 20, "to 1"
        ).only_if("kind", "berm"),
    ],
    lambda site: {"bottom": 0.0, "nrc": 0.05, "slope": 2.0},
    left=(0, 1),
)


def _receiver_cells(site: Site, one: Receiver, n: Callable[[float | None], str]) -> Sequence[str]:
    gaps = find_gaps(site) if len(site.walls) == 2 else []
    case = gaps[0].case(one.x, one.y) if gaps else None
    homes = f" x{one.dwellings:g}" * (one.dwellings != 1) + " front" * one.front_row
    parts = [case and f"case {case}", one.category and f"{one.category}{homes}"]
    role = "reference" if one.is_reference else ", ".join(part for part in parts if part)
    return n(one.x), n(one.y), n(one.z), plain(one.measured), one.traffic or "", role


class _Receivers(Items):
    def save(self, site: Site, index: int | None, values: Values) -> Site:
        """A new GPS position moves the receiver there."""
        old = None if index is None else site.receivers[index]
        place = values["latitude"], values["longitude"]
        moved = not old or place != (old.latitude, old.longitude) or values["y"] is None
        if site.crs and None not in place and moved:
            values = values | dict(zip("xy", projection(site.crs).to_site(*place), strict=True))
        elif values["y"] is None:
            raise InputError("Give y, or a latitude and a longitude.")
        return super().save(site, index, values)


def _receiver_layout(site: Site, m: Measures) -> Rows:
    periods = {None: "not named"} | {period: period for period in site.traffic}
    heard = "The period that it hears. A typed level is validated only against a named one."
    return [
        [
            m.place("x", "x", "Along the road."),
            replace(m.place("y", "y", _ACROSS), required=not site.crs),
        ],
        [
            m.place("z", "z", f"The microphone. {_ELEVATION}"),
            m.place("ground_z", "ground z", "Empty takes the nearest wall's foot.").optional,
        ],
        [
            fields.yes_no("reference", "Reference", "Whether it is the reference microphone."),
            fields.choice(
                "ground", "ground", {None: "as the site", "hard": "hard", "soft": "soft"}
            ),
        ],
        [
            fields.level("measured", "Measured Leq", "Only for a level with no run here.").optional,
            fields.level("background", "background", "Its Leq without the road.").optional,
        ],
        [
            fields.choice(
                "category", "Activity category", _CATEGORIES, "For the agency's criteria."
            ),
            fields.number("dwellings", "dwellings", "How many it stands for.", 0, 1e5).unless(
                "category", None
            ),
        ],
        [
            fields.yes_no(
                "front_row", "Front row", "Some states set the design goal there."
            ).unless("category", None),
            fields.number(
                "noise_reduction",
                "Building's NR",
                "Its noise reduction, for category D.",
                0,
                60,
                "dB",
            ).optional.only_if("category", "D"),
        ],
        fields.number("signal_db", "Signal, for cmhc", f"Figure 8.2{_LOST}", -10, 10, "dB"),
        fields.level(
            "existing", "Existing level", "Today's worst hour, if it is known."
        ).optional.unless("category", None),
        fields.choice("traffic", "Traffic", periods, heard),
        fields.yes_no(
            "on_facade", "On a facade", "Flush with a building: 6 dB comes off its levels."
        ),
        fields.position(
            "It gives x and y." if site.crs else "A coordinate system (g) would place it."
        ),
    ]


def _next_receiver(site: Site) -> Values:
    # A reference stands over the wall, so its height suits no other microphone.
    if last := next((one for one in reversed(site.receivers) if not one.is_reference), None):
        kept = "x", "z", "traffic", "category", "dwellings", "signal_db"
        return {key: getattr(last, key) for key in kept}
    ground = site.walls[0].bottom if site.walls else site.lanes[0].z if site.lanes else 0.0
    z = ground + MICROPHONE_HEIGHT_M[site.units]
    return {"x": 0.0, "dwellings": 1.0, "signal_db": 0.0, "z": z}


RECEIVERS = _Receivers(
    "Receivers",
    "receiver",
    Receiver,
    ("Name", "x, {}", "y, {}", "z, {}", "Measured", "Traffic", "Role"),
    _receiver_cells,
    _receiver_layout,
    _next_receiver,
    left=(0, 5, 6),
)

TRACKS = Items(
    "Tracks",
    "track",
    Track,
    ("Name", "y, {}", "z, {}", "Trains a day", "Locomotives", "Cars", "Speed", "Crossing"),
    lambda site, track, n: (
        n(track.y),
        n(track.z),
        *map(plain, (track.trains, track.locomotives, track.cars)),
        unit("speed", site.units).text(track.speed),
        n(track.crossing),
    ),
    lambda site, m: [
        [m.place("y", "Centre line y", _ACROSS), m.place("z", "z", f"The rail. {_ELEVATION}")],
        [fields.number("trains", "Trains a day", "Both ways.", 0, 5000), m.speed("speed", "speed")],
        [
            fields.number("locomotives", "Locomotives", "Per train.", 0, 20),
            fields.number("cars", "cars", "Per train.", 0, 500),
        ],
        m.place("crossing", "Whistles at x", "A level crossing, if there is one.").optional,
        span_fields(m, "x", "x from", _ENDLESS),
    ],
    lambda site: {"z": 0.0, "locomotives": 1.0},
)

WOODS = Items(
    "Woods",
    "woods",
    Woods,
    ("Name", "y, {}", "x, {}", "Top"),
    lambda site, woods, n: (span_text(site, woods.y), reach_text(site, woods), n(woods.top)),
    lambda site, m: [
        [
            m.place("y from", "y from", "Only woods too dense to see through count."),
            m.place("y to", "to", _ACROSS),
        ],
        span_fields(m, "x", "x from", _ENDLESS),
        m.place("top", "Tree tops", "An elevation. Empty means tall enough.").optional,
    ],
    lambda site: {},
)

HOUSES = Items(
    "Houses",
    "row",
    Houses,
    ("Name", "y, {}", "Built %", "x, {}", "Top"),
    lambda site, row, n: (n(row.y), plain(row.coverage), reach_text(site, row), n(row.top)),
    lambda site, m: [
        [
            m.place("y", "y", _ACROSS),
            fields.number("coverage", "built", "How much of the row is buildings.", 0, 100, "%"),
        ],
        span_fields(m, "x", "x from", _ENDLESS),
        m.place("top", "Roof tops", "An elevation. Empty means tall enough.").optional,
    ],
    lambda site: {},
)
