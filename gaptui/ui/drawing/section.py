"""The cross-section through one receiver, with its line of sight."""

from itertools import pairwise

import numpy as np
from textual.content import Content

from gaptui.site.layout import ground_line, padded, plan_extent
from gaptui.site.lines import outline_at
from gaptui.site.model import Site
from gaptui.site.parts import Receiver
from gaptui.site.units import unit
from gaptui.study.design.shadow_zone import Zone
from gaptui.study.design.sight_lines import sight_line
from gaptui.ui.drawing.canvas import Canvas

_WOODS_M, _HOUSE_M = 10.0, 5.0  # drawn heights where none is given


def paint_section(
    site: Site, chosen: Receiver | None, width: int, height: int, zone: Zone | None = None
) -> list[Content]:
    if not (site.lanes or site.tracks or site.walls or site.receivers):
        return [Content("Nothing to draw yet. a adds a row; t has templates.")]
    x = chosen.x if chosen else sum(plan_extent(site)[0]) / 2
    foot = [(chosen.y, min(chosen.z, site.ground_under(chosen)))] if chosen else []
    site = site.straight_at(x)
    ground = sorted(ground_line(site, x) + foot)
    sight = sight_line(site, chosen) if chosen else None
    contour = list(zip(zone.y.tolist(), zone.top().tolist(), strict=True)) if zone else []
    points = [
        *ground,
        *((wall.y, wall.top) for wall in site.walls),
        *((one.y, one.z) for one in site.receivers),
        *((track.y, track.z) for track in site.tracks),
        *([(sight.lane.y, sight.source_z)] if sight else []),
    ]
    if zone:
        points.append((contour[-1][0], zone.ground_z))
        points += [(contour[0][0], top) for _, top in contour if top > zone.ground_z]
    low, high = min(z for _, z in points), max(z for _, z in points)
    canvas = Canvas(
        width, height - 1, padded((y for y, _ in points), 20), (low, max(high, low + 3))
    )

    for (y, top), (next_y, _) in pairwise(contour):
        if zone and top > zone.ground_z:
            canvas.area((min(y, next_y), max(y, next_y)), (zone.ground_z, top), "░")
    for woods in (woods for woods in site.woods if woods.covers(x)):
        canvas.area(woods.y, (low, low + _WOODS_M if woods.top is None else woods.top), "^")
    for row in (row for row in site.houses if row.covers(x)):
        canvas.line((row.y, low), (row.y, low + _HOUSE_M if row.top is None else row.top), "H")
    if ground:
        edges = [(canvas.across[0], ground[0][1]), *ground, (canvas.across[1], ground[-1][1])]
        for start, stop in pairwise(edges):
            canvas.line(start, stop, "_" if site.ground == "hard" else ",")
    for area in site.zones:
        ends = outline_at(area.line, x)
        for near, far in zip(ends[::2], ends[1::2], strict=False):
            ys = [near, *(y for y, _ in ground if near < y < far), far]
            known = np.array(ground or [(0.0, low)])
            zs = np.interp(ys, known[:, 0], known[:, 1]).tolist()
            canvas.through(list(zip(ys, zs, strict=True)), ";" if area.is_soft else "=")
    if chosen and sight:
        canvas.line((sight.lane.y, sight.source_z), (chosen.y, chosen.z), "·", "bold $primary")
        canvas.point(sight.lane.y, sight.source_z, "*", "bold")
    for lane in site.lanes:
        canvas.line(
            (lane.y - lane.width / 3, lane.z), (lane.y + lane.width / 3, lane.z), "═", "bold"
        )
    for track in site.tracks:
        canvas.point(track.y, track.z, "╪", "bold")
    for wall in site.walls:
        cut = chosen is None or wall.covers(chosen.x)
        mark = ":" if not cut else "█" if wall.kind == "wall" else "▲"
        canvas.line((wall.y, wall.bottom), (wall.y, wall.top), mark)
        for side, slant in ((-1, "/"), (1, "\\")) if cut and wall.kind == "berm" else ():
            toe = wall.y + side * wall.slope * wall.height
            canvas.line((toe, wall.bottom), (wall.y, wall.top), slant)
            canvas.point(wall.y, wall.top, mark)
    for one in site.receivers:
        canvas.point(one.y, one.z, "o")
    if chosen:
        canvas.point(chosen.y, chosen.z, "@", "bold $primary")
        canvas.label(chosen.y, chosen.z, chosen.name, "bold")
    caption = sight.text(site) if sight else "═ lane  █ wall  ▲ berm  o receiver"
    return [*canvas.render(unit("length", site.units), "y"), Content(caption)]
