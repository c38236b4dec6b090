"""A map of level, insertion loss or degradation, in shades that need no colour."""

import math
from functools import partial

import numpy as np
from textual.app import ComposeResult
from textual.binding import Binding
from textual.content import Content

from gaptui.numbers import plain
from gaptui.predict.models import MODELS, silent_lanes
from gaptui.progress import Progress
from gaptui.site.layout import Range, plan_extent
from gaptui.site.templates import MICROPHONE_HEIGHT_M
from gaptui.site.units import unit
from gaptui.study.design.maps import QUANTITIES, LevelMap, level_map
from gaptui.study.design.predictor import Predictor, predictor
from gaptui.ui.design.choosing import design_title
from gaptui.ui.drawing.canvas import Canvas, Drawing
from gaptui.ui.drawing.plan import draw_receivers, draw_structures, legend
from gaptui.ui.fields import Measures
from gaptui.ui.form import Form, Values
from gaptui.ui.place import Place

_SHADES = "·:░▒▓█"
_PASSES = (0.03, 0.2, 1.0)  # shares of the points


class MapScreen(Place):
    PLACE, GUIDE = "tools", "gaps"
    BINDINGS = [
        Binding("v", "quantity", "level/IL/degradation", tooltip="Map the next quantity"),
        Binding("plus,equals_sign", "zoom(0.5)", "zoom in", key_display="+"),
        Binding("minus", "zoom(2)", "out", key_display="-", tooltip="Zoom out"),
        Binding("left", "pan(-1, 0)", "move", key_display="arrows", tooltip="Move the map"),
        Binding("right", "pan(1, 0)", ""),
        Binding("up", "pan(0, 1)", ""),
        Binding("down", "pan(0, -1)", ""),
        Binding("h", "height", "height", tooltip="Set the height above the ground"),
        Binding("escape", "back", "back"),
    ]

    def __init__(self, origin: str) -> None:
        super().__init__()
        self._origin = self.PLACE = origin
        self._extent: tuple[Range, Range] = plan_extent(self.job.site)
        self._height = MICROPHONE_HEIGHT_M[self.job.site.units]
        self._quantity = 0
        self._view: Predictor | None = None
        self._map: LevelMap | None = None

    def subheading(self) -> str:
        return design_title(self)

    def body(self) -> ComposeResult:
        yield Drawing("Map")

    def on_mount(self) -> None:
        self._recompute()

    def _recompute(self, shares: tuple[float, ...] = _PASSES) -> None:
        """Coarse at once, and then finer."""
        width, height = self.app.size
        cells = width - 9, height - 8

        def work(progress: Progress) -> LevelMap:
            self._view = self._view or predictor(self.job, design=self.app.design)
            # A larger window repeats cells, so that it is no slower.
            points = shares[0] * min(MODELS[self._view.model].map_points, math.prod(cells))
            thinning = (math.prod(cells) / points) ** 0.5
            shape = max(3, round(cells[0] / thinning)), max(3, round(cells[1] / thinning))
            return level_map(self._view, self._extent, shape, self._height, progress)

        def done(found: LevelMap) -> None:
            self._present(found)
            if shares[1:]:
                self._recompute(shares[1:])

        self.compute("Mapping", work, done)

    def _present(self, found: LevelMap | None) -> None:
        self._map = found
        if found and self._view:
            quantity = list(found.values)[self._quantity % len(found.values)]
            above = unit("length", self.job.site.units).text(found.height)
            title = f"{QUANTITIES[quantity]}, {above} above ground ({self._view.basis})"
            self.query_one(Drawing).draw(partial(self._paint, found, found.values[quantity]), title)
            for silent in silent_lanes(self._view.site)[:1]:
                self.say(silent, "warning")

    def _paint(self, found: LevelMap, values: np.ndarray, width: int, height: int) -> list[Content]:
        site = self.job.here.standing(self.app.design)
        spans = ((float(axis[0]), float(axis[-1])) for axis in (found.x, found.y))
        best = self._view.fit.measure_next[:1] if self._view and self._view.fit else []
        key = legend(site, best, width, f"traffic: {self._view.period}" if self._view else "")
        canvas = Canvas(width, height - 1 - len(key), *spans)
        limits = found.bands(values, len(_SHADES))
        rows = np.linspace(len(found.y) - 1, 0, canvas.height).round().astype(int)
        columns = np.linspace(0, len(found.x) - 1, canvas.width).round().astype(int)
        for (row, column), value in np.ndenumerate(values[np.ix_(rows, columns)]):
            if not np.isnan(value):
                canvas.put(
                    column, row, _SHADES[np.searchsorted(limits, value, "right")], "$primary"
                )
        draw_structures(canvas, site)
        draw_receivers(canvas, site, None, best)
        scale: list[Content | str] = []
        for shade, limit in zip(_SHADES, [*map(plain, limits), ""], strict=False):
            scale += [Content.styled(shade * 4, "$primary"), f" {limit} "]
        drawn = canvas.render(unit("length", site.units), "x")
        return [*drawn, Content.assemble("lower ", *scale, "higher"), *key]

    def action_quantity(self) -> None:
        self._quantity += 1
        self._present(self._map)

    def _move(self, scale: float, steps: tuple[int, int]) -> None:
        def moved(span: Range, step: int) -> Range:
            middle, half = sum(span) / 2, (span[1] - span[0]) / 2
            size = min(max(half * scale, 1.0), 5000.0)
            return middle + step * half / 2 - size, middle + step * half / 2 + size

        self._extent = moved(self._extent[0], steps[0]), moved(self._extent[1], steps[1])
        self._recompute()

    def action_zoom(self, scale: float) -> None:
        self._move(scale, (0, 0))

    def action_pan(self, along: int, across: int) -> None:
        self._move(1, (along, across))

    def action_height(self) -> None:
        def save(values: Values) -> None:
            self._height = values["height"]

        field = Measures(self.job.site.units).size("height", "Above the ground")
        values = {"height": self._height}
        self.app.push_screen(Form("Map height", [field], values, save, then=self._recompute))

    def escape(self) -> None:
        self.app.action_go(self._origin)
