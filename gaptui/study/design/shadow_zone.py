"""The shadow zone as the job's own model gives it."""

from dataclasses import dataclass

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


def _last_crossing(places: Floats, loss: Floats) -> float:
    if not len(inside := np.flatnonzero(loss >= BENEFIT_DB)):
        return np.nan
    if (last := inside[-1]) == len(places) - 1 or np.isnan(loss[last + 1]):
        return float(places[last])
    share = (loss[last] - BENEFIT_DB) / (loss[last] - loss[last + 1])
    return float(places[last] + share * (places[last + 1] - places[last]))


def shielded_receiver(site: Site) -> tuple[Receiver, Wall]:
    """The one furthest behind a wall, since its background is the least mixed with traffic."""
    found = [
        (one, sight.wall)
        for one in site.receivers
        if not one.is_reference and (sight := sight_line(site, one)) and sight.wall
    ]
    if not found:
        raise InputError("The site has no receiver behind a wall.")
    return max(found, key=lambda pair: (abs(pair[0].y - pair[1].y), -pair[0].z))


def model_zone(view: Predictor, background: float) -> Zone:
    receiver, wall = shielded_receiver(view.site)
    ground_z, away = view.site.ground_under(receiver), np.sign(receiver.y - wall.y)

    def losses(behind: Floats, heights: Floats) -> Floats:
        points = [
            receiver.model_copy(
                update={"y": float(wall.y + away * d), "z": z, "ground_z": ground_z}
            )
            for z in heights.tolist()
            for d in behind
        ]
        levels = np.array([(one.leq_no_barrier, one.leq) for one in view.at(points).receivers])
        bare, shielded = to_level(to_energy(levels) + to_energy(background)).T
        return np.asarray((bare - shielded).reshape(len(heights), len(behind)))

    behind = np.geomspace(1.0, REACH_M, 2 * _COLUMNS)
    ear = np.array([ground_z + EAR_HEIGHT_M])
    length = float(np.nan_to_num(_last_crossing(behind, losses(behind, ear)[0])))
    reach = max(1.15 * length, abs(receiver.y - wall.y), 20.0)
    behind = np.linspace(0.5, reach, _COLUMNS)
    heights = np.linspace(ground_z + 0.5, max(wall.top, ground_z) + 2 * wall.height, _ROWS)
    return Zone(
        receiver, wall, ground_z, wall.y + away * behind, heights, losses(behind, heights), length
    )
