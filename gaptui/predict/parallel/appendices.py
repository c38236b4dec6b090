"""What appendices G, I and J of FHWA-RD-77-108 say of each receiver, for its working."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

import numpy as np

from gaptui.acoustics.decibels import Floats, to_level
from gaptui.numbers import fine
from gaptui.predict.emission import Sources
from gaptui.predict.parallel import strips
from gaptui.predict.parallel.engine import propagate
from gaptui.predict.parallel.scene import REFERENCE_DISTANCE_M, Cover, Flags, Scene
from gaptui.site.model import Site
from gaptui.site.units import unit
from gaptui.site.vehicles import VEHICLES

NEAREST_WITHOUT_TRUCKS_M = 7.5
Working = Iterator[tuple[int, str]]  # a receiver's index, and a line for it


def too_near(distance: Floats, traffic: Sources) -> Flags:
    """Appendix G. `distance` and the result are by receiver and lane."""
    trucks = traffic.energy[:, :, VEHICLES.index("heavy_truck")] > 0
    return distance < np.where(trucks, REFERENCE_DISTANCE_M, NEAREST_WITHOUT_TRUCKS_M) - 1e-6


def near_road_working(site: Site, distance: Floats, traffic: Sources) -> Working:
    text, failing = unit("length", site.units).text, too_near(distance, traffic)
    for index in np.flatnonzero(distance.min(axis=1) < REFERENCE_DISTANCE_M - 1e-6).tolist():
        fails = failing[index].any()
        lane = int(np.where(failing[index] | ~fails, distance[index], np.inf).argmin())
        start = f"Appendix G: lane {site.lanes[lane].name} is {text(distance[index, lane])} away"
        limit = text(NEAREST_WITHOUT_TRUCKS_M)
        if not fails:
            yield index, f"{start}, with no heavy trucks, so the model holds down to {limit}."
        else:
            cause = "with heavy trucks"
            if distance[index, lane] < NEAREST_WITHOUT_TRUCKS_M:
                cause = f"under {limit}"
            yield index, f"{start}, {cause}, so a future level should rest on a measured one."


def stop_and_go_working(site: Site) -> tuple[str, ...]:
    names = [lane.name for lane in site.lanes if lane.stop_and_go]
    line = (
        f"Appendix I: in lane {', '.join(names)}, heavy trucks give 87 dBA and the rest their "
        "level at 50 km/h, for as long as their mean speed keeps them there."
    )
    return (line,) * bool(names)


def _square_on(site: Site, scene: Scene, cover: Cover, index: int) -> str:
    text, x, y = unit("length", site.units).text, scene.x[index], scene.y[index]
    lane = min(scene.lanes, key=lambda lane: abs(lane.y - y))
    source = np.array([x]), np.array([lane.y])
    heading = np.zeros(1), np.array([np.copysign(1.0, y - lane.y)])
    found = strips.pieces(cover.strips, cover.soft[[index]], source, heading, abs(source[1] - y))
    lengths = [(bool(soft[0]), float(far[0])) for near, far, soft in found if far[0] > near[0]]
    parts = [
        f"{'soft' if soft else 'hard'} to {text([*run][-1][1])}"
        for soft, run in groupby(lengths, lambda length: length[0])
    ]
    return f"Square-on from lane {lane.name}, the ground is {', then '.join(parts)}."


def ground_working(site: Site, scene: Scene, strength: Floats, total: Floats) -> Working:
    if not (cover := scene.cover) or not (cover.strips or cover.behind_walls):
        return
    hard = propagate(replace(scene, cover=None), strength).total
    kept = ", behind walls too (J-29)" * bool(cover.behind_walls and scene.walls)
    for index, change in enumerate(to_level(total / hard).tolist()):
        line = f"Appendix J: the soft ground changes the level by {fine(change)} dB{kept}."
        yield index, f"{line} {_square_on(site, scene, cover, index)}"
