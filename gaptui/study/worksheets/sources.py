"""Sources other than the road, and the building that keeps sound out."""

import math
from statistics import fmean

from gaptui.acoustics.decibels import energy_mean, energy_sum
from gaptui.errors import InputError
from gaptui.field import other_sources
from gaptui.field.background import correct_for_background
from gaptui.field.building import REFLECTION_DB, noise_reduction
from gaptui.numbers import fine, plain, shown
from gaptui.study.worksheets import base
from gaptui.study.worksheets.base import Context, Figure, Outcome, Worksheet

_FEWEST_EVENTS = 5
_CLEAR_DB = 10.0
_GROUND = {"hard": "hard", "soft": "soft"}


def _alone(level: float, background: float | None) -> tuple[float | None, list[str], list[str]]:
    """The source's own level, with its working and warnings."""
    if background is None:
        return level, [], ["No background was given, so all of the level is taken as the source's."]
    found = correct_for_background(level, background)
    return found.level, [found.working], [] if found.level else [found.working]


def _stationary(_: Context, level: float, background: float | None, running: float) -> Outcome:
    source, working, warnings = _alone(level, background)
    share = None if source is None else source + 10 * math.log10(running / 100)
    if source is not None:
        working.append(
            f"Contribution = {fine(source)} + 10 log({plain(running)} %) = {fine(share)}."
        )
    figures = [
        Figure("leq", "Contribution to Leq", share),
        Figure("source", "While running", source),
    ]
    return Outcome(figures, working, warnings)


def _mobile(
    _: Context,
    per_hour: float,
    steady: list[float] | None,
    steady_s: list[float] | None,
    peak: list[float] | None,
    peak_s: list[float] | None,
) -> Outcome:
    if bool(steady) != bool(steady_s) or bool(peak) != bool(peak_s) or not (steady or peak):
        raise InputError("Give steady levels, peak levels or both, each with their durations.")
    parts, working, warnings = [], [], []
    if min(len(levels) for levels in (steady, peak) if levels) < _FEWEST_EVENTS:
        warnings.append("The manual asks for five events or more.")
    for levels in (one for one in (steady, peak) if one):
        if shown(more := energy_mean(levels) - fmean(levels)) > 1:
            warnings.append(
                f"The manual takes the events' plain mean, {fine(fmean(levels))}. They differ "
                f"so much that by energy they are {fine(more)} dB louder. Work the loud ones apart."
            )
    if steady and steady_s:
        parts.append(other_sources.rectangular(fmean(steady), per_hour, fmean(steady_s)))
        working.append(
            f"Rectangular: {fine(fmean(steady))} + 10 log({plain(per_hour)} x "
            f"{plain(fmean(steady_s))} s) - 35.6 = {fine(parts[-1])}."
        )
    if (
        peak
        and steady
        and shown(fmean(peak) - fmean(steady)) <= other_sources.COMBINATION_MARGIN_DB
    ):
        working.append(
            "The peak is within 7 dB of the steady level, so the pattern is rectangular."
        )
    elif peak and peak_s:
        parts.append(other_sources.triangular(fmean(peak), per_hour, fmean(peak_s)))
        working.append(
            f"Triangular: {fine(fmean(peak))} + 10 log({plain(per_hour)} x "
            f"{plain(fmean(peak_s))} s / 2) - 35.6 = {fine(parts[-1])}."
        )
    if len(parts) > 1:
        working.append(f"Their energy sum is {fine(energy_sum(parts))}.")
    return Outcome([Figure("leq", "Hourly Leq", energy_sum(parts))], working, warnings)


def _construction(
    context: Context,
    sides: list[float],
    distance: float | None,
    ground: str,
    background: float | None,
    size: float | None,
) -> Outcome:
    in_feet = context.units == "us"
    distance = distance or (15.24 if in_feet else 15.0)
    source, working, warnings = _alone(max(sides), background)
    added, tabled = other_sources.to_15_metres(distance, ground == "soft", in_feet)
    working.insert(
        0, f"The highest side, no. {sides.index(max(sides)) + 1}, is {plain(max(sides))}."
    )
    working.append(f"Table 7 adds {fine(added)} dB for the distance, over {ground} ground.")
    if not tabled:
        warnings.append("The distance is outside Table 7 (10 to 25 m), so its trend is extended.")
    if size and distance < 2 * size:
        warnings.append("Nearer than twice the machine's size, the level is doubtful.")
    level = None if source is None else source + added
    return Outcome([Figure("level", "Level at 15 m (50 ft)", level)], working, warnings)


def _building(
    _: Context, outside: list[float], inside: list[float], position: str, background: float | None
) -> Outcome:
    if len(outside) not in (1, len(inside)):
        raise InputError("Give one outside level, or one for each inside level.")
    pairs = list(zip(outside * (len(inside) // len(outside)), inside, strict=True))
    each = [noise_reduction(out, within, position) for out, within in pairs]
    working = [
        f"NR = {fine(out)} - {fine(within)} - {plain(REFLECTION_DB[position])} = {fine(value)} dB."
        for (out, within), value in zip(pairs, each, strict=True)
    ]
    warnings = []
    if background is not None and shown(min(inside) - background) < _CLEAR_DB:
        remedy = "Turn it up" if position == "loudspeaker" else "Use a loudspeaker"
        warnings.append(
            f"Inside, the source is under 10 dB above other sound, so NR reads low. {remedy}."
        )
    if min(each) < 0:
        warnings.append("It is louder inside than out. Check that the levels are not swapped.")
    return Outcome(
        [Figure("noise_reduction", "Noise reduction", fmean(each), "dB")], working, warnings
    )


_BACKGROUND = base.level(
    "background", "Background", f"With the source off. {base.RUN_HINT}"
).unless()
STATIONARY = Worksheet(
    "stationary",
    "A stationary source, such as a plant or a building site",
    "FHWA-DP-45-1R, sections 6.5.1 and 6.6.1",
    (
        base.level("level", "With the source on", f"By the representative method. {base.RUN_HINT}"),
        _BACKGROUND,
        base.number(
            "running", "Share of time on", "Of the period studied.", 0.001, 100, symbol="%"
        ).unless("100"),
    ),
    _stationary,
)
MOBILE = Worksheet(
    "mobile",
    "A mobile source, such as trains or aircraft",
    "FHWA-DP-45-1R, sections 6.5.2 and 6.6.2",
    (
        base.number("per_hour", "Events an hour", "", 0.001, 3600),
        base.levels("steady", "Steady levels", "Rectangular pattern: each event's level.").unless(),
        base.numbers("steady_s", "Held for, s", "How long each event held it.", 0.1, 3600).unless(),
        base.levels(
            "peak", "Peak levels", "Triangular pattern: each maximum. Give both to combine."
        ).unless(),
        base.numbers(
            "peak_s",
            "Lasting, s",
            "Twice the time to fall 10 dB, or to the steady level.",
            0.1,
            3600,
        ).unless(),
    ),
    _mobile,
)
CONSTRUCTION = Worksheet(
    "construction",
    "Construction equipment, from four sides",
    "FHWA-DP-45-1R, chapter 7",
    (
        base.levels(
            "sides", "Four sides", "Slow response, 1.5 m (5 ft) high, with spaces between.", 4, 4
        ),
        base.number(
            "distance",
            "Distance",
            "From the machine's outline. Empty is 15 m (50 ft).",
            1,
            300,
            "length",
        ).unless(),
        base.choice("ground", "Ground", "", _GROUND),
        _BACKGROUND,
        base.number(
            "size", "Machine's length", "Its greatest dimension.", 0.1, 300, "length"
        ).unless(),
    ),
    _construction,
)
BUILDING = Worksheet(
    "building",
    "A building's noise reduction",
    "FHWA-DP-45-1R, chapter 8",
    (
        base.choice(
            "position",
            "Outside microphone",
            "A loudspeaker aims at 45°, and is then measured in the open at the same distance.",
            {
                "front": "2 m in front of the wall",
                "touching": "touching the wall",
                "beside": "3 m beside the building",
                "loudspeaker": "loudspeaker method",
            },
        ),
        base.levels("outside", "Outside", f"One, or one for each inside. {base.RUN_HINT}"),
        base.levels("inside", "Inside", "One per position or loudspeaker angle; NR is their mean."),
        base.level("background", "Other sound inside").unless(),
    ),
    _building,
)
