"""Levels over a grid in plan."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from gaptui.acoustics.decibels import Floats
from gaptui.progress import Progress
from gaptui.site.layout import Range
from gaptui.site.parts import Receiver
from gaptui.study.design.predictor import Predictor

Quantity = Literal["leq", "insertion_loss", "degradation"]
QUANTITIES: dict[Quantity, str] = {
    "leq": "Level, dBA",
    "insertion_loss": "Insertion loss, dB",
    "degradation": "Degradation, dB",
}
_NO_MICROPHONE = "a point of the map"
_SHIELDED_DB, _LEAST_SHIELDED = 3.0, 0.15
_STEPS_DB = (0.5, 1, 2, 3, 5, 10, 20)


@dataclass(frozen=True)
class LevelMap:
    x: Floats
    y: Floats
    height: float  # above the ground
    values: dict[Quantity, Floats]  # by y, then x; nan in a lane or wall

    def bands(self, values: Floats, count: int) -> list[float]:
        """Round limits between at most `count` bands.

        They are set by the ground behind the walls, which the road's own levels would crowd out.
        """
        behind = self.values.get("insertion_loss", values * 0) > _SHIELDED_DB
        values = values[behind] if behind.mean() > _LEAST_SHIELDED else values
        if np.isnan(values).all():
            return []
        low, high = np.nanpercentile(values, [2, 98])
        step = next((s for s in _STEPS_DB if high // s - low // s < count), _STEPS_DB[-1])
        first = math.floor(low / step) + 1
        last = max(first + 1, math.floor(high / step) + 1)
        return [step * n for n in range(first, last + 1)][: count - 1]


def level_map(
    view: Predictor,
    extent: tuple[Range, Range],
    shape: tuple[int, int],
    height: float,
    progress: Progress | None = None,
) -> LevelMap:
    site = view.site
    xs, ys = (np.linspace(*span, count) for span, count in zip(extent, shape, strict=True))
    points, cells = [], []
    for row, y in enumerate(ys.tolist()):
        for column, x in enumerate(xs.tolist()):
            point = Receiver(name=_NO_MICROPHONE, x=x, y=y, z=0.0, traffic=view.period)
            z = site.ground_under(point) + height
            if not site.obstacle_at(x, y, z):
                points.append(point.model_copy(update={"z": z}))
                cells.append((row, column))
    receivers = view.at(points, progress).receivers if points else ()
    values: dict[Quantity, Floats] = {}
    for quantity in QUANTITIES:
        grid = np.full((len(ys), len(xs)), np.nan)
        for cell, one in zip(cells, receivers, strict=True):
            grid[cell] = getattr(one, quantity)
        if quantity == "leq" or not np.isnan(grid).all():
            values[quantity] = grid
    return LevelMap(xs, ys, height, values)
