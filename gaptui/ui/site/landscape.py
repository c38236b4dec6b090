"""The lists of terrain lines, ground zones and traffic controls."""

from typing import get_args

from gaptui.errors import InputError
from gaptui.numbers import plain
from gaptui.site.model import Site
from gaptui.site.parts import Control, ControlKind, GroundType, GroundZone, Terrain
from gaptui.site.units import unit
from gaptui.ui import fields
from gaptui.ui.fields import Measures
from gaptui.ui.form import Rows
from gaptui.ui.site.parts import Items, reach_text, span_fields, span_text

GROUND_TYPES = {kind: kind.replace("_", " ") for kind in get_args(GroundType)}


def _extent(site: Site, points: tuple[tuple[float, ...], ...]) -> list[str]:
    return [span_text(site, (min(one), max(one))) for one in zip(*points, strict=True)]


TERRAIN = Items(
    "Terrain",
    "terrain line",
    Terrain,
    ("Name", "Points", "x, {}", "y, {}", "z, {}"),
    lambda site, line, n: (str(len(line.points)), *_extent(site, line.points)),
    lambda site, m: [m.points(("x", "y", "z"), "Along a ridge, or the top or toe of a slope.")],
    lambda site: {},
)

ZONES = Items(
    "Zones",
    "ground zone",
    GroundZone,
    ("Name", "Ground", "Counts as", "y, {}", "x, {}", "Rayls"),
    lambda site, zone, n: (
        GROUND_TYPES[zone.ground],
        "soft" if zone.is_soft else "hard",
        span_text(site, zone.y),
        reach_text(site, zone),
        plain(zone.resistivity),
    ),
    lambda site, m: [
        fields.choice(
            "ground", "Ground", GROUND_TYPES, "In fhwa108, pavement, water and hard soil are hard."
        ),
        [
            m.place("y from", "y from", "A strip. For another shape, save this and press p."),
            m.place("y to", "to", "Across the road."),
        ],
        span_fields(m, "x", "x from", "Leave both empty for a strip all along the road."),
        fields.number(
            "resistivity", "Resistivity", "For tnm, if it was measured, in cgs rayls.", 1, 1e6
        ).optional,
    ],
    lambda site: {"ground": "lawn" if site.ground == "hard" else "pavement"},
    left=(0, 1, 2),
)


def _control_layout(site: Site, m: Measures) -> Rows:
    if not site.lanes:
        raise InputError("A control stands on a lane. Add the lanes first.")
    return [
        [
            fields.choice("kind", "Kind", {kind: kind for kind in get_args(ControlKind)}),
            fields.choice("lane", "lane", {lane.name: lane.name for lane in site.lanes}),
        ],
        [
            m.place("x", "x", "Traffic speeds up from here, the way its lane runs."),
            m.place("y", "y", "Only for a lane that runs across x.").optional,
        ],
        [
            m.speed("speed", "Slows to", "0 for a full stop.", 0),
            fields.number("affected", "affected", "At a signal, those that stop.", 0, 100, "%"),
        ],
    ]


CONTROLS = Items(
    "Controls",
    "control",
    Control,
    ("Name", "Kind", "Lane", "x, {}", "Slows to", "Affected %"),
    lambda site, one, n: (
        one.kind,
        one.lane,
        n(one.x),
        unit("speed", site.units).text(one.speed),
        plain(one.affected),
    ),
    _control_layout,
    lambda site: {"speed": 0.0, "affected": 100.0},
    left=(0, 1, 2),
)
