"""The decibel calculator."""

import math
from collections.abc import Sequence

from gaptui.acoustics.decibels import energy_mean, energy_sum, subtract
from gaptui.errors import InputError
from gaptui.field.insertion_loss import before_and_after
from gaptui.job.job import Job
from gaptui.numbers import fine, plain, shown
from gaptui.predict.emission import emission_level
from gaptui.predict.fhwa108 import SPEEDS
from gaptui.site.model import Site
from gaptui.site.units import unit
from gaptui.site.vehicles import VEHICLES
from gaptui.study.results.counts import count_rows, usable_count
from gaptui.study.worksheets import base
from gaptui.study.worksheets.base import Context, Figure, Input, Outcome, Worksheet

_FALL_OFF = {"hard": 10.0, "soft": 15.0, "point": 20.0, "point-soft": 25.0}


def _result(level: float, working: str, warnings: Sequence[str] = ()) -> Outcome:
    return Outcome(
        [Figure("level", "Level", level, "dB")], [f"{working} = {fine(level)}."], warnings
    )


def _add(_: Context, levels: list[float]) -> Outcome:
    return _result(energy_sum(levels), f"10 log(sum of 10^(L/10)) over {len(levels)} levels")


def _subtract(_: Context, levels: list[float]) -> Outcome:
    total, part = levels
    if shown(total - part) <= 0:
        raise InputError("The part must be lower than the total. Give the total first.")
    doubt = ["The two are under 3 dB apart, so the rest is very uncertain."]
    working = f"10 log(10^({plain(total)}/10) - 10^({plain(part)}/10))"
    return _result(subtract(total, part), working, doubt * (shown(total - part) < 3))


def _average(_: Context, levels: list[float], times: list[float] | None) -> Outcome:
    if times and len(times) != len(levels):
        raise InputError(f"Give a duration for each of the {len(levels)} levels, or none.")
    return _result(
        energy_mean(levels, times), f"10 log(mean of 10^(L/10)) over {len(levels)} levels"
    )


def _distance(_: Context, level: float, at: float, to: float, source: str) -> Outcome:
    rate = _FALL_OFF[source]
    return _result(
        level - rate * math.log10(to / at), f"{plain(level)} - {rate:g} log({to / at:.4g})"
    )


def _scale(
    context: Context,
    level: float,
    counted: list[float],
    speed: float,
    design: list[float],
    design_speed: float | None,
) -> Outcome:
    site = (context.site or context.job.here).built if context.job else Site()

    def at_15_m(volumes: list[float], kmh: float) -> float:
        if len(volumes) > len(VEHICLES) or not any(volumes):
            raise InputError("Give vehicles an hour: autos, medium trucks, heavy trucks.")
        return energy_sum(
            [
                emission_level(site, vehicle, kmh) + 10 * math.log10(15 * math.pi * n / 1000 / kmh)
                for vehicle, n in zip(VEHICLES, volumes, strict=False)
                if n
            ]
        )

    speeds = speed, design_speed or speed
    old, new = at_15_m(counted, speeds[0]), at_15_m(design, speeds[1])
    warnings = []
    if not all(SPEEDS.low <= kmh <= SPEEDS.high for kmh in speeds):
        warnings.append("A speed is outside the emission equations' 50 to 100 km/h (31 to 62 mph).")
    working = (
        f"At 15 m the two flows give {fine(old)} and {fine(new)}: {plain(level)} + "
        f"({fine(new - old)})"
    )
    return _result(level + new - old, working, warnings)


def _last_count(job: Job) -> dict[str, str]:
    for run in reversed(job.here.runs):
        state = run.state
        kept = [n for key, n in state.setup.microphones.items() if not state.meters_aside.get(key)]
        if kept and not state.set_aside and usable_count(rows := count_rows(state)):
            volumes = [f"{sum(row.per_hour(v) for row in rows):.0f}" for v in VEHICLES]
            speeds = [speed for row in rows for speed in row.speeds_kmh.values()]
            mean = (
                unit("speed", job.site.units).number(sum(speeds) / len(speeds), 0) if speeds else ""
            )
            name = kept[-1]
            return {
                "level": f"run {run.number} {name}",
                "counted": " ".join(volumes),
                "speed": mean,
            }
    return {}


def _loss(
    _: Context, before: float, after: float, before_ref: float | None, after_ref: float | None
) -> Outcome:
    if (before_ref is None) != (after_ref is None):
        raise InputError("Give both reference levels, or neither.")
    loss = before_and_after(before, after, before_ref, after_ref)
    figure = Figure("insertion_loss", "Insertion loss", loss.value, "dB")
    doubtful = loss.value is None or before_ref is None
    return Outcome([figure], [*loss.working, loss.reason], [loss.reason] * doubtful)


def _volumes(key: str, label: str) -> Input:
    return base.numbers(key, label, "Vehicles an hour: autos, medium trucks, heavy trucks.", 0, 1e6)


_ARITHMETIC = "Decibel arithmetic"
_LEVELS = base.levels("levels", "Levels", "With spaces between.", 2)
CALCULATOR = (
    Worksheet("add", "Add levels", _ARITHMETIC, (_LEVELS,), _add),
    Worksheet(
        "subtract",
        "Subtract a level",
        _ARITHMETIC,
        (base.levels("levels", "Total, then part", "With a space between.", 2, 2),),
        _subtract,
    ),
    Worksheet(
        "average",
        "Average levels by energy",
        _ARITHMETIC,
        (
            _LEVELS,
            base.numbers(
                "times", "Durations", "In any one unit, if they differ.", 1e-6, 1e9
            ).unless(),
        ),
        _average,
    ),
    Worksheet(
        "distance",
        "Move a level to another distance",
        "FHWA-RD-77-108, equations 10 and 11",
        (
            base.level("level", "Level"),
            base.number("at", "Measured at", "From the source's centre.", 0.1, 1e4, "length"),
            base.number("to", "Wanted at", "", 0.1, 1e4, "length"),
            base.choice(
                "source",
                "Source",
                "",
                {
                    "hard": "road, hard ground: 3 dB per doubling",
                    "soft": "road, soft ground: 4.5 dB",
                    "point": "point, hard ground: 6 dB",
                    "point-soft": "point, soft ground: 7.5 dB",
                },
            ),
        ),
        _distance,
    ),
    Worksheet(
        "scale",
        "Scale a level to other traffic, such as the design hour",
        "FHWA-RD-77-108, equations 4 to 7",
        (
            base.level("level", "Measured level"),
            _volumes("counted", "Traffic then"),
            base.number("speed", "Its speed", "", 1, 250, "speed"),
            _volumes("design", "Other traffic"),
            base.number(
                "design_speed", "Its speed", "Empty means the same.", 1, 250, "speed"
            ).unless(),
        ),
        _scale,
        _last_count,
    ),
    Worksheet(
        "il",
        "Insertion loss from four levels",
        "FHWA-DP-45-1R, section 5.4.5",
        (
            base.level("before", "Receiver, before"),
            base.level("after", "Receiver, after"),
            base.level("before_ref", "Reference, before").unless(),
            base.level("after_ref", "Reference, after").unless(),
        ),
        _loss,
    ),
)
