"""The site from above."""

from collections.abc import Sequence

from textual.content import Content

from gaptui.site.layout import find_gaps, plan_extent
from gaptui.site.model import Site
from gaptui.site.parts import Receiver
from gaptui.site.units import unit
from gaptui.ui.drawing.canvas import Canvas


def _gap_apart(canvas: Canvas, site: Site) -> Site:
    """Rows are coarse, and a gap's two walls must not be drawn as one."""
    for gap in find_gaps(site)[:1]:
        if canvas.row(gap.far.y) == canvas.row(gap.near.y):
            step = (canvas.up[1] - canvas.up[0]) / (canvas.height - 1)
            near = gap.near.model_copy(update={"y": gap.far.y - gap.road * step})
            walls = tuple(near if wall.name == near.name else wall for wall in site.walls)
            return site.model_copy(update={"walls": walls})
    return site


def draw_structures(canvas: Canvas, site: Site) -> None:
    site = _gap_apart(canvas, site)
    for lane in site.lanes:
        canvas.through(lane.line, "═")
    for track in site.tracks:
        canvas.through(track.line, "╪")
    for control in site.controls:
        x, y, _ = site.place_of(control)
        canvas.point(x, y, "S", "bold reverse")
    for wall in site.walls:
        canvas.through(wall.line, "■" if wall.kind == "wall" else "▲")
        for panel in wall.panels:
            canvas.through(wall.between(panel.x), "P", "bold reverse")


def draw_receivers(
    canvas: Canvas, site: Site, chosen: Receiver | None, best: Sequence[str] = ()
) -> None:
    """Each as its case, where there is a gap. `best` names those to measure next."""
    gap, drawn = next(iter(find_gaps(site)), None), _gap_apart(canvas, site).walls
    advised = [one for one in site.receivers if one.name in best]
    for one in (*site.receivers, *filter(None, [chosen]), *advised):
        case = gap.case(one.x, one.y) if gap else None
        style = "bold reverse $primary" if one is chosen else "bold"
        style = "bold reverse $warning" if one.name in best else style
        # Rows are coarse, and a receiver beside a wall must not seem to stand in it.
        across = [wall.straight_at(one.x).y for wall in drawn]
        row, walls = canvas.row(one.y), {canvas.row(y): y for y in across}
        if abs(walls.get(row, one.y) - one.y) > 0.3:
            aside = row + (1 if one.y < walls[row] else -1)
            row = row if aside in walls else aside
        canvas.put(canvas.column(one.x), row, "*" if one.name in best else str(case or "o"), style)
    if chosen:
        canvas.label(chosen.x, chosen.y, f"({chosen.name})", "bold $primary")


def paint_plan(
    site: Site, chosen: Receiver | None, best: Sequence[str], scale: float, width: int, height: int
) -> list[Content]:
    if not (site.lanes or site.tracks or site.walls or site.receivers):
        return [Content("Nothing to draw yet. a adds a row; t has templates.")]
    extent = list(plan_extent(site))
    for axis, (low, high) in enumerate(extent) if scale > 1 else ():
        middle = (chosen.x, chosen.y)[axis] if chosen else (low + high) / 2
        extent[axis] = middle - (high - low) / scale / 2, middle + (high - low) / scale / 2
    canvas = Canvas(width, height - 1, *extent)
    for zone in site.zones:
        canvas.polygon(zone.points, "·")
    for woods in site.woods:
        canvas.polygon(woods.line, "^")
    for line in site.terrain:
        canvas.through(line.points, "~")
    for row in site.houses:
        canvas.through(row.line, "H")
    draw_structures(canvas, site)
    draw_receivers(canvas, site, chosen, best)
    gap = next(iter(find_gaps(site)), None)
    lengths = unit("length", site.units)
    marks = {
        "═ lane": site.lanes,
        "■ wall": site.walls,
        "P panel": any(wall.panels for wall in site.walls),
        "1-6 case" if gap else "o receiver": site.receivers,
        f"* measure {''.join(best)} next": best,
        "~ terrain": site.terrain,
        "· zone": site.zones,
        "^ woods": site.woods,
        "H houses": site.houses,
        "S control": site.controls,
    }
    legend = "".join(f"{mark}  " for mark, there in marks.items() if there)
    if gap:
        legend += (
            f"gap {lengths.number(gap.length, 1)} x {lengths.text(gap.width)}, opens {gap.opens}"
        )
    return [*canvas.render(lengths, "x"), Content(legend)]
