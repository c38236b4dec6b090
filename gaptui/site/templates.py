"""Whole roads, gaps and grids from a few tape measurements, all in metres."""

from typing import Literal

from gaptui.errors import InputError
from gaptui.site.carriageways import FAR_SIDE, NEAR_SIDE
from gaptui.site.editing import free_name, remove
from gaptui.site.model import Site
from gaptui.site.parts import Lane, Receiver, Wall

WALL_RUN_M = 500.0  # each way from a gap, as at the sites of FHWA/OH-98/007
LANE_WIDTH_M = {"metric": 3.66, "us": 3.6576}  # round in each system's own unit
MICROPHONE_HEIGHT_M = {"metric": 1.5, "us": 1.524}
_MOST_MICROPHONES = 2500


def with_road(
    site: Site,
    count: int,
    width: float,
    median: float,
    y: float,
    z: float,
    near: str = NEAR_SIDE,
    far: str = FAR_SIDE,
) -> Site:
    """Replaces the lanes. The nearest is centred on `y`, and the rest lie further from y = 0."""
    away, nearer = -1 if y < 0 else 1, (count + 1) // 2
    lanes = [
        Lane.build(
            {
                "name": str(index + 1),
                "y": y + away * (index * width + (median if index >= nearer else 0.0)),
                "z": z,
                "width": width,
                "direction": near if index < nearer else far,
            }
        )
        for index in range(count)
    ]
    for index in reversed(range(len(site.lanes))):
        if site.lanes[index].name not in {lane.name for lane in lanes}:
            site = remove(site, "lanes", index)
    return site.changed(lanes=lanes)


def with_gap(
    site: Site,
    length: float,
    width: float,
    opens: Literal["left", "right"],
    heights: tuple[float, float],
    y: float,
    bottom: float,
) -> Site:
    """Replaces the walls. The one by the road lies on `y` and ends at x = 0."""
    road = -1 if site.lanes and site.lanes[0].y < y else 1
    mouth = road if opens == "right" else -road
    places = {
        "far": (y, (0.0, -mouth * (WALL_RUN_M + length))),
        "near": (y - road * width, (-mouth * length, mouth * WALL_RUN_M)),
    }
    walls = [
        Wall.build({"name": name, "y": at, "x": sorted(x), "bottom": bottom, "top": bottom + tall})
        for (name, (at, x)), tall in zip(places.items(), heights, strict=True)
    ]
    return site.changed(walls=walls)


def with_grid(
    site: Site,
    corner: tuple[float, float, float],
    steps: tuple[float, float],
    counts: tuple[int, int],
) -> Site:
    """Adds receivers in rows along the road, numbered on from those that there are."""
    if counts[0] * counts[1] > _MOST_MICROPHONES:
        raise InputError(f"A grid holds {_MOST_MICROPHONES} microphones at most. Use the map.")
    if any(count > 1 and not step for count, step in zip(counts, steps, strict=True)):
        raise InputError("With more than one microphone in a line, its step cannot be 0.")
    (x, y, z), receivers = corner, list(site.receivers)
    taken = {receiver.name for receiver in receivers}
    for row in range(counts[1]):
        for column in range(counts[0]):
            taken.add(name := free_name(taken))
            place = {"x": x + column * steps[0], "y": y + row * steps[1], "z": z}
            receivers.append(Receiver.build({"name": name, **place}))
    return site.changed(receivers=receivers)
