"""The shadow zone as the job's own model gives it."""

import math
from collections.abc import Container
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gaptui.acoustics.decibels import Floats, to_energy, to_level
from gaptui.errors import InputError
from gaptui.site.model import Site
from gaptui.site.parts import Receiver, Wall
from gaptui.study.design.predictor import Predictor
from gaptui.study.design.sight_lines import sight_line

BENEFIT_DB = 5.0
EAR_HEIGHT_M = 1.5
REACH_M = 400.0
_COLUMNS, _ROWS = 36, 12
_BEHIND = np.geomspace(1.0, REACH_M, 2 * _COLUMNS)


@dataclass(frozen=True)
class Zone:
    """In the section through one receiver."""

    receiver: Receiver
    wall: Wall
    ground_z: float
    y: Floats
    z: Floats
    loss: Floats  # by z, then y: the insertion loss with the background on both sides
    length: float  # behind the wall at ear height; REACH_M if it goes further

    def top(self) -> Floats:
        """The 5 dB contour: the zone's upper edge at each y, or nan where there is none."""
        return np.array([_last_crossing(self.z, column) for column in self.loss.T])


def _last_crossing(places: Floats, loss: Floats, least: float = BENEFIT_DB) -> float:
    if not len(inside := np.flatnonzero(loss >= least)):
        return np.nan
    if (last := inside[-1]) == len(places) - 1 or np.isnan(loss[last + 1]):
        return float(places[last])
    share = (loss[last] - least) / (loss[last] - loss[last + 1])
    return float(places[last] + share * (places[last + 1] - places[last]))


def shielded_receiver(site: Site, among: Container[str] | None = None) -> tuple[Receiver, Wall]:
    """The one furthest behind a wall, since its background is the least mixed with traffic."""
    found = [
        (one, sight.wall)
        for one in site.receivers
        if (among is None or one.name in among)
        if not one.is_reference and (sight := sight_line(site, one)) and sight.wall
    ]
    if not found:
        raise InputError("The site has no receiver behind a wall.")
    return max(found, key=lambda pair: (abs(pair[0].y - pair[1].y), -pair[0].z))


@dataclass(frozen=True)
class Section:
    """The model's levels behind a wall, in the section through one receiver."""

    view: Predictor
    receiver: Receiver
    wall: Wall

    @property
    def ground_z(self) -> float:
        return self.view.site.ground_under(self.receiver)

    def y_at(self, behind: Floats) -> Floats:
        return self.wall.y + math.copysign(1, self.receiver.y - self.wall.y) * behind

    def levels(self, behind: Floats, heights: Floats) -> Floats:
        """With no wall and with it; then by height, and by distance behind the wall."""
        place = {"ground_z": self.ground_z, "background": None}
        points = [
            self.receiver.model_copy(update={"y": y, "z": z, **place})
            for z in heights.tolist()
            for y in self.y_at(behind).tolist()
        ]
        levels = [(one.leq_no_barrier, one.leq) for one in self.view.at(points).receivers]
        return np.array(levels).T.reshape(2, len(heights), len(behind))

    @cached_property
    def at_ear_height(self) -> Floats:
        return self.levels(_BEHIND, np.array([self.ground_z + EAR_HEIGHT_M]))[:, 0]

    def falls_to(self, level: float) -> float:
        """How far behind the wall the road is last this loud; REACH_M if it goes further."""
        return float(np.nan_to_num(_last_crossing(_BEHIND, self.at_ear_height[1], level)))

    def zone(self, background: float) -> Zone:
        wall, ground_z = self.wall, self.ground_z
        losses = _with_background(self.at_ear_height, background)
        length = float(np.nan_to_num(_last_crossing(_BEHIND, losses)))
        reach = max(1.15 * length, abs(self.receiver.y - wall.y), 20.0)
        behind = np.linspace(0.5, reach, _COLUMNS)
        heights = np.linspace(ground_z + 0.5, max(wall.top, ground_z) + 2 * wall.height, _ROWS)
        losses = _with_background(self.levels(behind, heights), background)
        return Zone(self.receiver, wall, ground_z, self.y_at(behind), heights, losses, length)


def _with_background(levels: Floats, background: float) -> Floats:
    """The insertion loss that is heard."""
    bare, shielded = to_level(to_energy(levels) + to_energy(background))
    return np.asarray(bare - shielded)


def section(view: Predictor, among: Container[str] | None = None) -> Section:
    return Section(view, *shielded_receiver(view.site, among))
