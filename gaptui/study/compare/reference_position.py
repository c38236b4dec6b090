"""Whether a reference microphone stands where FHWA-DP-45-1R (5.4.2) allows."""

import math
from dataclasses import dataclass

from gaptui.numbers import shown
from gaptui.site.model import Site
from gaptui.site.parts import Lane, Receiver, Wall
from gaptui.site.units import unit

_VIEW_DEG, _FROM_LANE_M, _FROM_WALL_M, _OVER_TOP_M = 160.0, 7.5, 3.0, 1.5
_ON_THE_WALL_M = 0.3
_OFF_BASELINE_M = 3.0
_PLACES = {"A": "before the wall", "B": "over the wall", "C": "behind the wall, and high"}


@dataclass(frozen=True)
class Position:
    letter: str | None
    faults: tuple[str, ...]

    @property
    def text(self) -> str:
        if self.faults:
            return " ".join(self.faults)
        if self.letter is None:
            return "Clear of the road, as the manual asks (5.4.2)."
        return f"Position {self.letter} of the manual (5.4.2): {_PLACES[self.letter]}."


def reference_position(site: Site, microphone: Receiver) -> Position:
    if not site.lanes:
        return Position(None, ("Add the lanes to check its position.",))
    site = site.straight_at(microphone.x)
    text = unit("length", site.units).text
    lane = min(site.lanes, key=lambda lane: abs(lane.y - microphone.y))
    toward, reach = math.copysign(1, lane.y - microphone.y), abs(lane.y - microphone.y)
    faults = []
    if shown(reach) < _FROM_LANE_M:
        faults.append(f"It is {text(reach)} from the near lane; it needs {text(_FROM_LANE_M)}.")
    start, stop = (math.atan2(end - microphone.x, reach) for end in lane.ends)
    if round(view := math.degrees(stop - start)) < _VIEW_DEG:
        faults.append(f"It sees {view:.0f}° of the road; it needs {_VIEW_DEG:.0f}°.")
    others = [abs(one.x - microphone.x) for one in site.receivers if one.name != microphone.name]
    if others and min(others) > _OFF_BASELINE_M:
        faults.append("It is on no receiver's baseline: give it the same x as one.")

    walls = [w for w in site.walls if w.covers(microphone.x) and (lane.y - w.y) * toward > 0]
    letter = None
    for wall in sorted(walls, key=lambda wall: -abs(wall.y - microphone.y)):
        letter, clearance, needed, what = _beside(wall, lane, microphone, toward)
        if shown(clearance) < needed:
            faults.append(
                f"It is {text(clearance)} {what}; position {letter} needs {text(needed)}."
            )
    return Position(letter, tuple(faults))


def _beside(
    wall: Wall, lane: Lane, microphone: Receiver, toward: float
) -> tuple[str, float, float, str]:
    """The position's letter, the clearance that there is and that it needs, and from what."""
    behind = (wall.y - microphone.y) * toward
    if abs(behind) <= _ON_THE_WALL_M:
        return "B", microphone.z - wall.top, _OVER_TOP_M, f"above the top of '{wall.name}'"
    if behind < 0:
        return "A", -behind, _FROM_WALL_M, f"in front of '{wall.name}'"
    run, rise = abs(lane.y - wall.y) - lane.width / 2, wall.top - lane.z
    above = ((microphone.z - wall.top) * run - behind * rise) / (math.hypot(run, rise) or 1)
    return "C", above, _OVER_TOP_M, f"above the line from the pavement's edge over '{wall.name}'"
