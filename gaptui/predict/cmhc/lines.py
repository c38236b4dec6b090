"""One line source at one receiver, with the working line by line (sections 4 to 7)."""

import math
from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np

from gaptui.acoustics.decibels import Floats
from gaptui.acoustics.diffraction import path_difference
from gaptui.numbers import fine
from gaptui.predict.cmhc import propagation
from gaptui.predict.cmhc.propagation import ENDLESS, Angles
from gaptui.predict.cmhc.views import Screen, View
from gaptui.site.model import Site
from gaptui.site.parts import Receiver

_NEARLY_ENDLESS = math.radians(170)
_SLIVER = 1e-9  # radians
_LOWER = np.linspace(0, 1, 12) ** 2  # shares of a wall's height, closest where it matters most


@dataclass(frozen=True)
class Line:
    view: View
    height: float  # of the source above the road
    level: float  # at 30 m
    working: str
    sector: Angles = ENDLESS  # over which this line stands for its lanes


@dataclass(frozen=True)
class Heard:
    """The level of each stretch of a line."""

    levels: list[float]
    quietest: list[float]  # with its wall at the best height up to its own, or with none
    working: list[str]


@dataclass(frozen=True)
class _Barrier:
    wall: Screen
    detour: float
    nominal: float

    @property
    def angles(self) -> Angles:
        return self.wall.angles


class Path:
    def __init__(self, site: Site, line: Line, receiver: Receiver) -> None:
        self.line, self.receiver = line, receiver
        self.distance, self.angles, self.z = line.view.distance, line.view.angles, line.view.z
        self.ground_z = site.ground_under(receiver)
        self.soft = (receiver.ground or site.ground) == "soft"

    def _total_height(self, top: float | None) -> float:
        """Figure 4.2. A barrier's top counts twice: above the road, and above the far ground."""
        top = max(self.z, self.ground_z) if top is None else top
        rises = max(0.0, top - self.z) + max(0.0, top - self.ground_z)
        return self.line.height + rises + self.receiver.z - self.ground_z

    def _ground(self, top: float | None) -> float:
        return propagation.soft_ground(self.distance, self._total_height(top)) if self.soft else 0.0

    def _detour(self, wall: Screen, top: Floats | float) -> Floats:
        source_z = self.z + self.line.height
        return path_difference(self.distance, wall.distance, source_z, top, self.receiver.z)

    def _barriers(self) -> list[_Barrier]:
        return [
            _Barrier(wall, detour, nominal)
            for wall in self.line.view.screens
            if wall.angles[0] < self.angles[1] and self.angles[0] < wall.angles[1]
            for detour in [float(self._detour(wall, wall.top))]
            if (nominal := float(propagation.endless_barrier(detour)))
        ]

    def _stretches(self, barriers: list[_Barrier]) -> list[tuple[float, float, _Barrier | None]]:
        """The angles of road behind each governing barrier, or behind none."""
        start, stop = self.angles
        cuts = sorted({start, stop, *(a for b in barriers for a in b.angles if start < a < stop)})

        def governing(span: Angles) -> _Barrier | None:
            over = [b for b in barriers if b.angles[0] < sum(span) / 2 < b.angles[1]]
            return max(over, key=lambda barrier: barrier.detour, default=None)

        runs = [(list(spans), barrier) for barrier, spans in groupby(pairwise(cuts), governing)]
        return [(spans[0][0], spans[-1][1], barrier) for spans, barrier in runs]

    def _best_loss(self, barrier: _Barrier, covered: Angles, by_ends: bool) -> float:
        """Of ground and barrier together, were the wall any lower or not there."""
        wall, best = barrier.wall, self._ground(None)
        tops = wall.bottom + (wall.top - wall.bottom) * _LOWER
        nominals = propagation.endless_barrier(self._detour(wall, tops))
        for top, loss in zip(tops.tolist(), nominals.tolist(), strict=True):
            if loss:
                best = max(best, self._ground(top) + self._loss(loss, covered, by_ends))
        return best

    def _loss(self, nominal: float, covered: Angles, by_ends: bool) -> float:
        return propagation.behind_barrier(nominal, covered, self.angles) if by_ends else nominal

    def heard(self, with_walls: bool) -> Heard:
        """Each stretch has its own ground, so a wall costs only what lies behind it (6.2)."""
        barriers = self._barriers() if with_walls else []
        stretches = self._stretches(barriers)
        # One unbroken barrier on a long road has its own rule. Gaps and short roads go by angle.
        runs = groupby(bool(barrier) for *_, barrier in stretches)
        by_ends = (
            sum(shielded for shielded, _ in runs) == 1 < len(stretches)
            and self.angles[1] - self.angles[0] >= _NEARLY_ENDLESS
        )
        spreading = propagation.spreading(self.distance)
        away = f"  {self.distance:.1f} m away: {-spreading:+.2f} (4.1)"
        found = Heard([], [], [self.line.working, away])
        for start, stop, barrier in stretches:
            start, stop = max(start, self.line.sector[0]), min(stop, self.line.sector[1])
            if stop <= start:
                continue
            top, loss, screen = None, 0.0, "no barrier"
            ends = by_ends and stop - start > _SLIVER
            if barrier:
                top, loss = barrier.wall.top, self._loss(barrier.nominal, (start, stop), ends)
                screen = f"barrier -{fine(loss)} (5, path difference {barrier.detour:.2f} m)"
                if ends:
                    found.working.append(
                        f"  '{barrier.wall.name}' from {math.degrees(start):.0f}° to "
                        f"{math.degrees(stop):.0f}°: {fine(barrier.nominal)} if endless, "
                        f"{fine(loss)} over these angles (6.2)"
                    )
            ground, share = self._ground(top), 10 * math.log10((stop - start) / math.pi)
            open_level, best = self.line.level - spreading + share, ground + loss
            if barrier and self.soft:
                over = [b for b in barriers if b.angles[0] < stop and start < b.angles[1]]
                best = max(self._best_loss(one, (start, stop), ends) for one in over)
            found.levels.append(open_level - ground - loss)
            found.quietest.append(open_level - best)
            said = f"ground -{fine(ground)} (4.2, total height {self._total_height(top):.1f} m)"
            found.working.append(
                f"  {math.degrees(stop - start):.0f}° of it: {fine(share)} (7.1), "
                f"{said if self.soft else 'hard ground'}, {screen}: {fine(found.levels[-1])}"
            )
        return found if found.levels else Heard([], [], [])
