"""The decibel calculator."""

import math
from collections.abc import Sequence

from gaptui.acoustics.decibels import energy_mean, energy_sum, subtract
from gaptui.errors import InputError
from gaptui.field.insertion_loss import before_and_after
from gaptui.numbers import fine, plain, shown
from gaptui.study.worksheets import base, scaling
from gaptui.study.worksheets.base import Context, Figure, Outcome, Worksheet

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


def _loss(
    _: Context, before: float, after: float, before_ref: float | None, after_ref: float | None
) -> Outcome:
    if (before_ref is None) != (after_ref is None):
        raise InputError("Give both reference levels, or neither.")
    loss = before_and_after(before, after, before_ref, after_ref)
    figure = Figure("insertion_loss", "Insertion loss", loss.value, "dB")
    doubtful = loss.value is None or before_ref is None
    return Outcome([figure], [*loss.working, loss.reason], [loss.reason] * doubtful)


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
    scaling.SCALE,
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
