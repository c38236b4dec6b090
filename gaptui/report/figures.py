"""The page's drawings, as SVG images that read in black and white."""

import base64
import io
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib import dates, rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox
from numpy.typing import NDArray

from gaptui.site.layout import ground_line, padded, plan_extent
from gaptui.site.lines import FAR_M, Point
from gaptui.site.model import Site
from gaptui.site.units import unit
from gaptui.study.compare.comparison import Comparison
from gaptui.study.design.maps import QUANTITIES, LevelMap, Quantity
from gaptui.study.design.shadow_zone import Zone
from gaptui.study.design.sight_lines import sight_line
from gaptui.study.results.logs import Track

_STYLE = {
    "svg.fonttype": "none",  # the browser sets the text, so any script shows
    "svg.hashsalt": "gaptui",
    "text.parse_math": False,
    "font.family": "sans-serif",
    "font.size": 9,
    "axes.formatter.useoffset": False,
}
_INK, _ACCENT, _PALE, _EARTH = "#111111", "#0b4f9e", "#999999", "#8a5a2b"
_LETTER_POINTS = 5.0
_BACKING = {"facecolor": "white", "alpha": 0.7, "pad": 0.3, "linewidth": 0}
_MOST_LABELS = 40
_MOST_POINTS = 1500


@contextmanager
def _drawing(made: list[str], width: float, height: float) -> Iterator[Axes]:
    with rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        figure = Figure((width, height), layout="constrained")
        axes = figure.add_subplot()
        yield axes
        handles, labels = axes.get_legend_handles_labels()
        if named := dict(zip(labels, handles, strict=True)):
            figure.legend(
                named.values(),
                named,
                loc="outside upper center",
                ncols=round(width),
                frameon=False,
                fontsize=8,
                columnspacing=1,
                handlelength=1.5,
            )
        image = io.BytesIO()
        figure.savefig(image, format="svg", metadata={"Date": None, "Creator": None})
    made.append("data:image/svg+xml;base64," + base64.b64encode(image.getvalue()).decode())


def _printable(name: str) -> str:
    return re.sub(r"[\x00-\x1f]", " ", name)


def _label(axes: Axes, names: Sequence[str], xs: Sequence[float], ys: Sequence[float]) -> None:
    """Points in one place share one label, on a side where it is clear of the others."""
    places: dict[tuple[float, float], list[str]] = {}
    for name, x, y in zip(names, xs, ys, strict=True):
        places.setdefault((round(x, 1), round(y, 1)), []).append(_printable(name))
    taken: list[Bbox] = []
    axes.autoscale_view()
    for place, them in places.items() if len(places) <= _MOST_LABELS else ():
        text, (x, y) = ", ".join(them)[:24], axes.transData.transform(place) * 72 / axes.figure.dpi
        width = _LETTER_POINTS * len(text)
        corners = ((3, 3), (3, -10), (-3 - width, 3), (-3 - width, -10), (-width / 2, 11))
        for right, up in corners:
            box = Bbox.from_bounds(x + right, y + up, width, 7)
            if not box.count_overlaps(taken):
                taken.append(box)
                axes.annotate(
                    text,
                    place,
                    (right, up),
                    textcoords="offset points",
                    fontsize=7.5,
                    bbox=_BACKING,
                )
                break


def _draw_plan(axes: Axes, site: Site, extent: Sequence[tuple[float, float]]) -> None:
    length = unit("length", site.units)
    scale, (x, y) = 1 / length.scale, np.array(extent) / length.scale

    def through(points: Sequence[Point], **style: object) -> None:
        # An endless line is cut short, or its dashes would fill the file.
        xs, ys = np.array(points)[:, :2].T * scale
        axes.plot(np.where(np.abs(xs) < FAR_M * scale, xs, np.clip(xs, *x)), ys, **style)  # type: ignore[arg-type]

    for zone in site.zones:
        name = zone.ground.replace("_", " ")
        axes.fill(*(np.array(zone.line).T * scale), fill=False, hatch="..", color=_PALE, label=name)
    for woods in site.woods:
        axes.fill(*(np.array(woods.line).T * scale), color="#cfe3cf", label="woods")
    for line in site.terrain:
        through(line.points, color=_EARTH, lw=1, label="terrain line")
    for row in site.houses:
        through(row.line, color=_PALE, lw=6, ls=":", label="houses")
    for lane in site.lanes:
        through(lane.line, color=_PALE, lw=1.5, ls="--", label="lane")
    for track in site.tracks:
        through(track.line, color=_PALE, lw=2.5, ls="-.", label="track")
    for control in site.controls:
        through([site.place_of(control)], marker="X", color=_INK, lw=0, label=control.kind)
    for wall in site.walls:
        colour = _INK if wall.kind == "wall" else _EARTH
        through(wall.line, color=colour, lw=2.5, solid_capstyle="butt", label=wall.kind)
        for panel in wall.panels:
            through(
                wall.between(panel.x),
                color=_ACCENT,
                lw=7,
                alpha=0.5,
                solid_capstyle="butt",
                label="panel",
            )
    xs, ys = ([getattr(one, key) * scale for one in site.receivers] for key in "xy")
    axes.plot(xs, ys, "o", color=_ACCENT, mec="white", ms=5, label="receiver")
    axes.set(xlim=x, ylim=y, xlabel=f"x, {length.symbol}", ylabel=f"y, {length.symbol}")
    _label(axes, [one.name for one in site.receivers], xs, ys)


def plan(site: Site) -> str:
    made: list[str] = []
    with _drawing(made, 3.2, 2.0) as axes:
        _draw_plan(axes, site, plan_extent(site))
    return made[0]


def section(site: Site, zone: Zone | None = None) -> str:
    length, made = unit("length", site.units), list[str]()
    scale = 1 / length.scale
    x = site.receivers[0].x if site.receivers else 0.0
    site = site.straight_at(x)
    with _drawing(made, 3.2, 2.0) as axes:
        if site.terrain:
            axes.plot(*(np.array(ground_line(site, x)).T * scale), color=_EARTH, label="ground")
        for lane in site.lanes:
            edges = np.array([-0.45, 0.45]) * lane.width + lane.y
            axes.plot(
                edges * scale,
                [lane.z * scale] * 2,
                color=_PALE,
                lw=4,
                solid_capstyle="butt",
                label="lane",
            )
        for wall in site.walls:
            heights = wall.bottom * scale, wall.top * scale
            axes.plot(
                [wall.y * scale] * 2,
                heights,
                color=_INK,
                lw=3,
                solid_capstyle="butt",
                label=wall.kind,
            )
        for track in site.tracks:
            axes.plot(track.y * scale, track.z * scale, "s", color=_PALE, label="track")
        if zone:
            top, ground = zone.top() * scale, zone.ground_z * scale
            axes.fill_between(zone.y * scale, ground, top, color="#cfe0f5", label="5 dB or more")
            axes.plot(zone.y * scale, top, color=_ACCENT, lw=1.2)
        for one in () if zone else site.receivers[:6]:
            if sight := sight_line(site, one):
                ends = np.array([[sight.lane.y, one.y], [sight.source_z, one.z]]) * scale
                axes.plot(*ends, color=_ACCENT, lw=0.7, ls=":", label="trucks' sight line")
        ys, zs = ([getattr(one, key) * scale for one in site.receivers] for key in "yz")
        axes.plot(ys, zs, "o", color=_ACCENT, ms=4, label="receiver")
        axes.margins(0.06, 0.15)
        if len(site.receivers) <= 8:
            _label(axes, [one.name for one in site.receivers], ys, zs)
        axes.set(xlabel=f"y, {length.symbol}", ylabel=f"z, {length.symbol}")
    return made[0]


def level_maps(site: Site, found: LevelMap, second: Quantity) -> list[str]:
    """Of the level, and of one more quantity."""
    scale, made = 1 / unit("length", site.units).scale, list[str]()
    for quantity, values in found.values.items():
        if quantity not in ("leq", second) or len(limits := found.bands(values, 9)) < 2:
            continue
        with _drawing(made, 3.2, 2.0) as axes:
            grid = found.x * scale, found.y * scale, np.ma.masked_invalid(values)
            shading = axes.contourf(*grid, levels=limits, cmap="YlOrBr", extend="both", alpha=0.8)
            axes.figure.colorbar(shading, ax=axes, label=QUANTITIES[quantity])
            _draw_plan(axes, site, [(axis[0], axis[-1]) for axis in (found.x, found.y)])
    return made


def agreement(comparison: Comparison) -> str:
    points, tolerance = comparison.points, comparison.validation.tolerance
    measured, made = [point.measured for point in points], list[str]()
    raw, calibration = [point.predicted for point in points], comparison.calibration
    adjusted = [one.measured + one.error_after(calibration) for one in points if calibration]
    span = np.array(padded([*measured, *raw, *adjusted], 10))
    with _drawing(made, 3.2, 2.4) as axes:
        band = span - tolerance, span + tolerance
        axes.fill_between(span, *band, color="#e8e8e8", label=f"±{tolerance:g} dB")
        axes.plot(span, span, color=_PALE, lw=1)
        axes.plot(measured, raw, "o", mfc="none", color=_INK, ms=5, label="raw")
        if adjusted:
            axes.plot(measured, adjusted, "o", color=_ACCENT, ms=4, label="calibrated")
        axes.set(xlim=span, ylim=span, xlabel="Measured, dBA", ylabel="Predicted, dBA", aspect=1)
    return made[0]


def _slices(track: Track, values: NDArray[Any], pick: np.ufunc) -> NDArray[Any]:
    """A long log is drawn as the range of each slice of time, so that no peak is lost."""
    order = np.argsort(track.series.start, kind="stable")
    return np.asarray(
        pick.reduceat(values[order], np.arange(0, len(order), -(-len(order) // _MOST_POINTS)))
    )


def history(tracks: Mapping[str, Track]) -> str:
    """The logs of one run, by microphone."""
    made: list[str] = []
    with _drawing(made, 7.2, 1.2) as axes:
        for (name, track), colour in zip(tracks.items(), cycle((_INK, _ACCENT, _EARTH, _PALE))):
            series = track.series
            ends = _slices(track, series.start, np.minimum), _slices(track, series.end, np.maximum)
            days = np.column_stack(ends).ravel() / 86400
            for flags, shade, what in (
                (~track.inside, "#e4e4e4", "outside the window"),
                (track.inside & ~track.kept, "#f2b8b0", "left out"),
            ):
                if (marked := np.repeat(_slices(track, flags, np.maximum), 2)).any():
                    where = axes.get_xaxis_transform()
                    axes.fill_between(
                        days, 0, 1, marked, color=shade, lw=0, transform=where, label=what, zorder=0
                    )
            low, high = (
                np.repeat(_slices(track, series.level, p), 2) for p in (np.minimum, np.maximum)
            )
            axes.fill_between(days, low, high, color=colour, lw=0.6, label=f" {_printable(name)}")
        ticks = dates.AutoDateLocator()
        axes.xaxis.set_major_locator(ticks)
        axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(ticks, show_offset=False))
        axes.margins(x=0)
        axes.set(ylabel="dBA")
    return made[0]
