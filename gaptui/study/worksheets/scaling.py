"""Scaling a measured level to other traffic, by the model or, close to the road, by appendix G."""

import math
from collections.abc import Sequence

from gaptui.acoustics.decibels import to_energy
from gaptui.errors import InputError
from gaptui.job.job import Job
from gaptui.numbers import fine, plain
from gaptui.predict.emission import emission_level, flow_energy
from gaptui.predict.fhwa108 import SPEEDS
from gaptui.site.lines import nearest
from gaptui.site.model import Site
from gaptui.site.units import unit
from gaptui.site.vehicles import VEHICLES
from gaptui.study.results.counts import CountRow, usable_count
from gaptui.study.results.microphones import MicrophoneResult
from gaptui.study.results.runs import RunResult
from gaptui.study.worksheets import base
from gaptui.study.worksheets.base import Context, Figure, Input, Outcome, Worksheet

_AUTOS_EACH = (1, 10, 32, 10, 10)  # appendix G; buses and motorcycles count as medium trucks
_NEAR_M = 15.0


def _check(*flows: Sequence[float]) -> None:
    if any(len(volumes) > len(VEHICLES) or not any(volumes) for volumes in flows):
        raise InputError("Give vehicles an hour: autos, medium trucks, heavy trucks.")


def _speed_warnings(*speeds: float) -> list[str]:
    outside = not all(SPEEDS.low <= kmh <= SPEEDS.high for kmh in speeds)
    return ["A speed is outside the emission equations' 50 to 100 km/h (31 to 62 mph)."] * outside


def _scale(
    context: Context,
    level: float,
    counted: list[float],
    speed: float,
    design: list[float],
    design_speed: float | None,
) -> Outcome:
    site = (context.site or context.job.here).built if context.job else Site()
    _check(counted, design)

    def at_15_m(volumes: list[float], kmh: float) -> float:
        flows = zip(VEHICLES, volumes, strict=False)
        return 10 * math.log10(sum(flow_energy(site, vehicle, n, kmh) for vehicle, n in flows))

    speeds = speed, design_speed or speed
    old, new = at_15_m(counted, speeds[0]), at_15_m(design, speeds[1])
    working = (
        f"At 15 m the two flows give {fine(old)} and {fine(new)}: {plain(level)} + "
        f"({fine(new - old)}) = {fine(level + new - old)}."
    )
    figure = Figure("level", "Level", level + new - old, "dB")
    return Outcome([figure], [working], _speed_warnings(*speeds))


def _equivalent_autos(volumes: Sequence[float]) -> list[float]:
    return [n * worth for n, worth in zip(volumes, _AUTOS_EACH, strict=False)]


def _louder_by_speed(autos: Sequence[float], old_kmh: float, new_kmh: float) -> float:
    """Figure 2, with each class weighted as appendix G weights it."""
    old, new = ([emission_level(Site(), v, kmh) for v in VEHICLES] for kmh in (old_kmh, new_kmh))
    louder = sum(n * float(to_energy(b - a)) for n, a, b in zip(autos, old, new, strict=False))
    return 10 * math.log10(louder / sum(autos))


def _near_road(
    _: Context,
    level: float,
    counted: list[float],
    speed: float,
    distance: float,
    design: list[float],
    design_speed: float | None,
    design_distance: float | None,
) -> Outcome:
    _check(counted, design)
    new_speed, new_distance = design_speed or speed, design_distance or distance
    old, new = sum(_equivalent_autos(counted)), sum(autos := _equivalent_autos(design))
    more, longer, nearer = new / old, speed / new_speed, distance / new_distance
    louder = _louder_by_speed(autos, speed, new_speed)
    terms = {
        f"Traffic: 10 log({new:.0f} / {old:.0f})": 10 * math.log10(more),
        f"Time in passing: 10 log({speed:.4g} / {new_speed:.4g} km/h)": 10 * math.log10(longer),
        "Each vehicle's level at the new speed (figure 2)": louder,
        f"Distance: 10 log({distance:.4g} / {new_distance:.4g} m)": 10 * math.log10(nearer),
    }
    future = level + sum(terms.values())
    working = [
        "Equivalent autos are autos + 10 medium trucks + 32 heavy trucks.",
        *(f"{name} = {fine(term)} dB." for name, term in terms.items() if term),
        f"{plain(level)} + ({fine(future - level)}) = {fine(future)}.",
    ]
    warnings = ["Appendix G's equation was never tested in the field."]
    if max(distance, new_distance) > 2 * _NEAR_M:
        warnings.append(
            "It is meant for a near lane under 15 m (50 ft) away. Use the model instead."
        )
    if new_distance != distance:
        printed = future + 20 * math.log10(new_distance / distance)
        warnings.append(
            "The appendix prints the distance so that a further road is louder, which would give "
            f"{fine(printed)}. It is taken here as in the model's own equation 1."
        )
    if new_speed < speed:
        working.append("The appendix speaks only of a higher speed; a lower one is taken alike.")
    figures = [
        Figure("level", "Future level", future),
        Figure("counted_autos", "Equivalent autos then", old, "an hour", 0),
        Figure("design_autos", "and in future", new, "an hour", 0),
    ]
    return Outcome(figures, working, [*warnings, *_speed_warnings(speed, new_speed)])


def _mean_speed(rows: Sequence[CountRow]) -> float | None:
    """Of the vehicles whose class was timed."""
    timed = [(row.per_hour(v), speed) for row in rows for v, speed in row.speeds_kmh.items()]
    total = sum(volume for volume, _ in timed)
    return sum(volume * speed for volume, speed in timed) / total if total else None


def _filled(job: Job, run: RunResult, one: MicrophoneResult) -> dict[str, str]:
    volumes = [f"{sum(row.per_hour(v) for row in run.traffic):.0f}" for v in VEHICLES]
    return {
        "level": f"run {run.number} {one.name}",
        "counted": " ".join(volumes),
        "speed": unit("speed", job.site.units).number(_mean_speed(run.traffic), 0),
    }


def _counted(job: Job) -> list[tuple[RunResult, MicrophoneResult]]:
    return [(run, one) for run, one in base.kept_levels(job) if usable_count(run.traffic)]


def _last_count(job: Job) -> dict[str, str]:
    found = sorted(_counted(job), key=lambda pair: not pair[1].is_reference)
    return _filled(job, *found[-1]) if found else {}


def _last_near_the_road(job: Job) -> dict[str, str]:
    for run, one in reversed(_counted(job)):
        if (receiver := job.site.receiver(one.name)) and job.site.lanes:
            away = [nearest(lane.line, receiver.x, receiver.y)[0] for lane in job.site.lanes]
            if min(away) < _NEAR_M:
                equivalent = unit("length", job.site.units).number(math.sqrt(min(away) * max(away)))
                return _filled(job, run, one) | {"distance": equivalent}
    return _last_count(job)


def _volumes(key: str, label: str) -> Input:
    return base.numbers(key, label, "Vehicles an hour: autos, medium trucks, heavy trucks.", 0, 1e6)


_SAME = "Empty means the same."
_MEASURED = (
    base.level("level", "Measured level"),
    _volumes("counted", "Traffic then"),
    base.number("speed", "Its speed", "", 1, 250, "speed"),
)
_NEW_SPEED = base.number("design_speed", "Its speed", _SAME, 1, 250, "speed").unless()
_EQUIVALENT = "The square root of the near lane's distance times the far lane's."

SCALE = Worksheet(
    "scale",
    "Scale a level to other traffic, such as the design hour",
    "FHWA-RD-77-108, equations 4 to 7",
    (*_MEASURED, _volumes("design", "Other traffic"), _NEW_SPEED),
    _scale,
    _last_count,
)
NEAR_ROAD = Worksheet(
    "near-road",
    "Near the road: a future level under 15 m (50 ft) from a lane",
    "FHWA-RD-77-108, appendix G",
    (
        *_MEASURED,
        base.number("distance", "Lane distance", _EQUIVALENT, 0.5, 100, "length"),
        _volumes("design", "Future traffic"),
        _NEW_SPEED,
        base.number("design_distance", "Its lane distance", _SAME, 0.5, 100, "length").unless(),
    ),
    _near_road,
    _last_near_the_road,
)
