"""The line of sight from the traffic to a receiver, square-on to the road."""

from dataclasses import dataclass

from gaptui.predict.parallel.scene import SOURCE_HEIGHTS_M
from gaptui.site.model import Site
from gaptui.site.parts import Lane, Receiver, Wall
from gaptui.site.units import unit


@dataclass(frozen=True)
class SightLine:
    """From a heavy truck's exhaust, in the lane that the walls hide least."""

    lane: Lane
    source_z: float
    wall: Wall | None
    depth: float  # below that wall's top; negative where the line clears it

    def text(self, site: Site) -> str:
        start = f"Trucks in lane {self.lane.name}:"
        if self.wall is None:
            return f"{start} in plain sight."
        depth = unit("length", site.units).text(abs(self.depth))
        if self.depth > 0:
            return f"{start} hidden, {depth} below the top of {self.wall.name}."
        return f"{start} in sight, {depth} over {self.wall.name}."


def sight_line(site: Site, receiver: Receiver) -> SightLine | None:
    site, lines = site.straight_at(receiver.x), []
    for lane in sorted(site.lanes, key=lambda lane: abs(lane.y - receiver.y)):
        source_z = lane.z + float(SOURCE_HEIGHTS_M[-1])
        crossings = [
            SightLine(lane, source_z, wall, wall.top - receiver.z - (source_z - receiver.z) * share)
            for wall in site.walls
            if wall.covers(receiver.x) and lane.y != receiver.y
            if 0 < (share := (wall.y - receiver.y) / (lane.y - receiver.y)) < 1
        ]
        open_view = SightLine(lane, source_z, None, -float("inf"))
        lines.append(max(crossings, key=lambda line: line.depth, default=open_view))
    return min(lines, key=lambda line: line.depth, default=None)
