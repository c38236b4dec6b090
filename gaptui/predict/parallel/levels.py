"""Runs the engine for a model of parallel lanes and walls, and gathers each receiver's levels."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from gaptui.acoustics.decibels import Floats, to_level
from gaptui.predict.emission import COUNTS_AS, Sources, SpeedRange, sources
from gaptui.predict.parallel import appendices
from gaptui.predict.parallel.engine import MAX_REFLECTIONS, propagate
from gaptui.predict.parallel.scene import Flags, Scene
from gaptui.predict.parallel.terrain import keeping_soft_ground
from gaptui.predict.result import Breakdown, Computed, ReceiverLevels
from gaptui.progress import Progress
from gaptui.site.model import Site
from gaptui.site.units import unit

Caution = tuple[Flags, str]  # a warning, and which receivers it is for

LIGHT_TRAFFIC = "Vehicles are far apart for a receiver this near the road, so L10 reads high."
_LOW_VOLUME = 40.0  # N D / S in vehicle-metres per km, under which L10 reads high
_STEEP_DB = 0.5
_LOST_GROUND_DB = 0.3


@dataclass(frozen=True)
class Setup:
    """A model's choices for one site."""

    scene: Scene
    speeds: SpeedRange
    single_wall: Scene | None = None
    cases: Sequence[int | None] | None = None
    gives_l10: bool = False
    warnings: list[str] = field(default_factory=list)
    cautions: list[Caution] = field(default_factory=list)


def evaluate(set_up: Callable[[Site], Setup], site: Site, progress: Progress) -> Computed:
    setup = set_up(site)
    scene, traffic = setup.scene, sources(site, setup.speeds)
    strength = traffic.by_height
    arrivals = propagate(scene, strength, progress)
    by_source = traffic.energy * arrivals.transfer[:, :, COUNTS_AS]
    nothing: list[Any] = [None] * len(site.receivers)

    leq = to_level(arrivals.total).tolist()
    bare = to_level(propagate(scene.with_walls(), strength).total).tolist() if scene.walls else leq
    single = nothing
    if setup.single_wall:
        single = to_level(propagate(setup.single_wall, strength).total).tolist()
    along, across, up = _offsets(scene)
    distance = np.where(traffic.energy.any(axis=2), np.hypot(along, across), np.inf)
    cautions = [*setup.cautions, *_range_cautions(site, distance, up, traffic)]
    unfinished = f"The sum stops at {MAX_REFLECTIONS} reflections, which leaves it low. Check NRC."
    cautions.append((arrivals.unfinished, unfinished))
    if lowered := [propagate(one, strength).total for one in keeping_soft_ground(scene)]:
        lost = to_level(arrivals.total / np.min(lowered, axis=0)) > _LOST_GROUND_DB
        cautions.append((lost, _lost_ground(site)))
    l10 = nothing
    if setup.gives_l10:
        l10, sparse = _l10(scene, traffic, by_source)
        cautions.append((sparse, LIGHT_TRAFFIC))

    notes: list[tuple[str, ...]] = [()] * len(site.receivers)
    for flagged, text in cautions:
        for index in np.flatnonzero(flagged).tolist():
            notes[index] += (text,)
    working: list[tuple[str, ...]] = [appendices.stop_and_go_working(site)] * len(site.receivers)
    for index, text in (
        *appendices.near_road_working(site, distance, traffic),
        *appendices.ground_working(site, scene, strength, arrivals.total),
    ):
        working[index] += (text,)
    lanes, cases = tuple(lane.name for lane in site.lanes), setup.cases or nothing
    receivers = tuple(
        ReceiverLevels(
            name=receiver.name,
            leq=leq[i],
            leq_uncalibrated=leq[i],
            leq_no_barrier=bare[i],
            leq_single_wall=single[i],
            l10=l10[i],
            case=cases[i],
            measured=receiver.measured,
            warnings=notes[i],
            breakdown=Breakdown(lanes, by_source[i], arrivals.by_kind[i], arrivals.by_order[i]),
            working=working[i],
        )
        for i, receiver in enumerate(site.receivers)
    )
    return receivers, (*setup.warnings, *traffic.warnings)


def hard_ground_warnings(site: Site, model: str) -> list[str]:
    """For a model that knows only hard ground and walls."""
    found = []
    grounds = [site.ground, *(receiver.ground for receiver in site.receivers)]
    if "soft" in grounds or any(zone.is_soft for zone in site.zones):
        found.append(f"{model} takes all ground as hard, so levels over soft ground read high.")
    if site.woods or site.houses:
        found.append(f"{model} leaves out woods and rows of houses.")
    return found


def _lost_ground(site: Site) -> str:
    return (
        f"Behind a wall of {unit('length', site.units).text(3, 0)} or more, soft ground counts as "
        "hard (FHWA-RD-77-108, table 2), so a lower or shorter wall, or none, can read quieter. "
        "Check the design with tnm."
    )


def _offsets(scene: Scene) -> tuple[Floats, Floats, Floats]:
    """Along, across and up from each lane's nearest point, by receiver and lane."""
    y, z, start, stop = np.array([(lane.y, lane.z, *lane.ends) for lane in scene.lanes]).T
    x = scene.x[:, None]
    return x - np.clip(x, start, stop), scene.y[:, None] - y, scene.z[:, None] - z


def _range_cautions(site: Site, distance: Floats, up: Floats, traffic: Sources) -> list[Caution]:
    text = unit("length", site.units).text
    steep = 5 * np.log10(1 + (up / distance) ** 2) > _STEEP_DB
    return [
        (
            np.asarray(appendices.too_near(distance, traffic).any(axis=1)),
            f"Nearer than {text(15, 0)} to heavy trucks or {text(7.5)} to any lane, vehicles are "
            "not point sources and the model reads high (FHWA-RD-77-108, appendix G). Use the "
            "near-road worksheet for a future level.",
        ),
        (
            np.asarray(steep.any(axis=1)),
            "Steeply above or below a lane. The model measures distance in plan, so it reads high.",
        ),
    ]


def l10_over_leq(density: Floats) -> Floats:
    """A log-normal estimate of the lost Figure 15, from N D / S in vehicle-metres per km."""
    spread = 10 / math.log(10) * np.sqrt(np.log1p(1.39 / (2 * np.pi * density / 1000)))
    return 1.28 * spread - 0.115 * spread**2


def _l10(scene: Scene, traffic: Sources, by_source: Floats) -> tuple[list[float | None], Flags]:
    """Each lane and class is converted on its own, then all are summed (equation 3)."""
    along, across, _ = _offsets(scene)
    density = np.maximum(traffic.per_km * np.hypot(along, across)[:, :, None], 1e-3)
    energy = (by_source * 10 ** (l10_over_leq(density) / 10)).sum(axis=(1, 2))
    sparse = (by_source * (density < _LOW_VOLUME)).sum(axis=(1, 2))
    return to_level(energy).tolist(), sparse > 0.25 * by_source.sum(axis=(1, 2))
