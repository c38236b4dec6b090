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
    """Each by its name where that fits, and else as a mark. `best` are those to measure next."""
    drawn = _gap_apart(canvas, site).walls
    cells = {}
    for one in site.receivers:
        # Rows are coarse, and a receiver beside a wall must not seem to stand in it.
        across = [wall.y for wall in drawn if not wall.points]
        row, walls = canvas.row(one.y), {canvas.row(y): y for y in across}
        if abs(walls.get(row, one.y) - one.y) > 0.3:
            aside = row + (1 if one.y < walls[row] else -1)
            row = row if aside in walls else aside
        cells[one.name] = canvas.column(one.x), row
    styles = dict.fromkeys(best, "bold reverse $warning")
    styles |= {chosen.name: "bold reverse $primary"} if chosen else {}
    for name in sorted(cells, key=lambda name: name in styles):
        canvas.put(*cells[name], "*" if name in best else "o", styles.get(name, "bold"))
    taken = set(cells.values())
    for name in sorted(cells, key=lambda name: name not in styles):
        canvas.name(*cells[name], name, styles.get(name, "bold"), taken, name in styles)


def legend(site: Site, best: Sequence[str], width: int, *more: str) -> list[Content]:
    """On as many lines as it needs."""
    marks = {
        "═ lane": site.lanes,
        "╪ track": site.tracks,
        "■ wall": any(wall.kind == "wall" for wall in site.walls),
        "▲ berm": any(wall.kind == "berm" for wall in site.walls),
        "P panel": any(wall.panels for wall in site.walls),
        "o receiver": site.receivers,
        f"* measure {''.join(best)} next": best,
        "S control": site.controls,
    }
    lines = [""]
    for mark in (*(mark for mark, there in marks.items() if there), *more):
        lines += [""] * (len(lines[-1]) + len(mark) > width)
        lines[-1] += f"{mark}  "
    return [Content(line.rstrip()) for line in lines]


def paint_plan(
    site: Site, chosen: Receiver | None, best: Sequence[str], scale: float, width: int, height: int
) -> list[Content]:
    if not (site.lanes or site.tracks or site.walls or site.receivers):
        return [Content("Nothing to draw yet. a adds a row; t has templates.")]
    extent = list(plan_extent(site))
    for axis, (low, high) in enumerate(extent) if scale > 1 else ():
        middle = (chosen.x, chosen.y)[axis] if chosen else (low + high) / 2
        extent[axis] = middle - (high - low) / scale / 2, middle + (high - low) / scale / 2
    lengths = unit("length", site.units)
    areas = {
        "~ terrain": site.terrain,
        "· zone": site.zones,
        "^ woods": site.woods,
        "H houses": site.houses,
    }
    more = [mark for mark, there in areas.items() if there]
    for gap in find_gaps(site)[:1]:
        more.append(
            f"gap {lengths.number(gap.length, 1)} x {lengths.text(gap.width)}, opens {gap.opens}"
        )
    key = legend(site, best, width, *more)
    canvas = Canvas(width, height - len(key), *extent)
    for zone in site.zones:
        canvas.polygon(zone.line, "·")
    for woods in site.woods:
        canvas.polygon(woods.line, "^")
    for line in site.terrain:
        canvas.through(line.points, "~")
    for row in site.houses:
        canvas.through(row.line, "H")
    draw_structures(canvas, site)
    draw_receivers(canvas, site, chosen, best)
    return [*canvas.render(lengths, "x"), *key]
