"""A whole day's sound: Ldn, and a worker's dose."""

import math
from functools import partial

import numpy as np

from gaptui.errors import InputError
from gaptui.field import day_night, dose
from gaptui.job.job import Job
from gaptui.meters.series import Series, to_moment
from gaptui.numbers import clock, db, parse_duration, plain, shown
from gaptui.study.worksheets import base
from gaptui.study.worksheets.base import Context, Figure, Input, Outcome, Worksheet

_MOST_OF_AN_HOUR_S = 2700.0
_LOWER_THRESHOLD_DB = 80.0


def _hourly(text: str, context: Context) -> list[float]:
    found = [math.nan if word == "-" else context.level(word) for word in base.words(text)]
    if len(found) != 24:
        raise InputError(
            f"Give 24 levels, midnight first, not {len(found)}. Type - for a missing one."
        )
    return found


def _hours(hours: np.ndarray) -> str:
    return ", ".join(f"{hour:02}:00" for hour in hours)


def _ldn(
    _: Context,
    hourly: list[float] | None,
    day: float | None,
    evening: float | None,
    night: float | None,
    log: Series | None,
) -> Outcome:
    base.one_of(hourly_levels=hourly, three_periods=day or evening or night, a_log=log)
    working, warnings, loudest = [], [], None
    if log:
        hours = day_night.by_hour(log.start, log.duration, log.level)
        of_day, seconds = hours.of_day()
        hourly = of_day.tolist()
        if len(partly := np.flatnonzero((seconds < _MOST_OF_AN_HOUR_S) & ~np.isnan(of_day))):
            warnings.append(f"Under 45 minutes were logged in the hours from {_hours(partly)}.")
        if seconds.sum() > 25 * 3600:
            working.append("The log is over a day long, so each hour is the mean over its days.")
        if not np.isnan(hours.levels).all():
            at = int(np.nanargmax(hours.levels))
            loudest = float(hours.levels[at]), (hours.first + at) % 24
            if (start := to_moment((hours.first + at) * 3600)).year > 1970:
                working.append(f"The loudest hour began {start:%Y-%m-%d %H:%M}.")
    elif hourly is None:
        if day is None or evening is None or night is None:
            raise InputError("Give all three of day, evening and night.")
        hourly = day_night.from_periods(day, evening, night)
    elif not np.isnan(hourly).all():
        loudest = float(np.nanmax(hourly)), int(np.nanargmax(hourly))
    assert hourly
    missing = np.flatnonzero(np.isnan(hourly))
    if len(missing):
        warnings.append(f"The hours from {_hours(missing)} are missing, and are never filled in.")
    found = None if len(missing) else day_night.day_night(hourly)
    listed = "  ".join(
        f"{h:02}h\xa0{db(None if math.isnan(v) else v)}" for h, v in enumerate(hourly)
    )
    working += [
        f"Hourly Leq: {listed}",
        "Ldn is their energy mean with 10 dB added from 22:00 to 07:00. CNEL also counts the "
        "energy from 19:00 to 22:00 three times.",
    ]
    figures = [
        Figure("ldn", "Ldn", found.ldn if found else None),
        Figure("leq24", "Leq(24)", found.leq24 if found else None),
        Figure("cnel", "CNEL", found.cnel if found else None),
        Figure("loudest_leq", "Loudest clock hour", loudest[0] if loudest else None),
        Figure("loudest_hour", "It starts at", loudest[1] if loudest else None, "h", 0),
    ]
    return Outcome(figures, working, warnings)


def _tasks(text: str, context: Context) -> list[tuple[float, float]]:
    tasks = []
    for word in base.words(text):
        level, at, time = word.partition("@")
        if not at:
            raise InputError(f"'{word}' needs its time, as in 95@120 for 95 dB over 120 minutes.")
        tasks.append((context.level(level.strip()), parse_duration(time)))
    if not 0 < sum(seconds for _, seconds in tasks) <= 86400:
        raise InputError("The tasks must add up to a day or less.")
    return tasks


def _dose(
    _: Context, tasks: list[tuple[float, float]] | None, log: Series | None, peak: float | None
) -> Outcome:
    base.one_of(tasks=tasks, a_log=log)
    levels, durations = (log.level, log.duration) if log else np.array(tasks).T
    total, lower = (
        dose.dose(levels, durations, at) for at in (dose.CRITERION_DB, _LOWER_THRESHOLD_DB)
    )
    working = [
        "Dose = sum of time spent / time allowed, which is 8 h at 90 dB and half as long for each "
        f"5 dB more. Levels under 90 dB do not count. In all {clock(durations.sum())}.",
        *(
            f"  {plain(level)} dB for {clock(time)}; allowed: "
            + (clock(float(dose.allowed_s(level))) if level >= dose.CRITERION_DB else "no limit")
            for level, time in tasks or ()
        ),
    ]
    warnings = []
    if round(total, 2) > 1:
        warnings.append("The dose is over 1, so the exposure exceeds the limit.")
    elif round(lower, 2) > 1:
        warnings.append("The dose is over 1 if levels from 80 dB count, as some rules require.")
    if shown(levels.max()) > dose.CEILING_DB:
        warnings.append(f"{db(levels.max())} dB is over the 115 dB that is allowed for any time.")
    if peak is not None:
        over = shown(peak) > dose.PEAK_DB
        (warnings if over else working).append(
            f"The peak of {db(peak)} dB is {'over' if over else 'within'} the 140 dB limit."
        )
    if log and not 7.5 * 3600 <= durations.sum() <= 16 * 3600:
        warnings.append(f"The log lasts {clock(durations.sum())}; the dose is for one whole shift.")
    if log and durations.max() > 1:
        warnings.append("Rows of over a second can hide brief levels above 115 dB.")
    figures = [
        Figure("dose", "Dose", total, "", 2),
        Figure("dose_from_80", "Counting from 80 dB", lower, "", 2),
        Figure("highest", "Highest level", float(levels.max())),
    ]
    return Outcome(figures, working, warnings)


def _last_log(job: Job, least_s: float = 0.0) -> dict[str, str]:
    for run, one in reversed(base.kept_levels(job)):
        if one.key in job.runs[run.number - 1].state.logs and one.levels.duration_s >= least_s:
            return {"log": f"run {run.number} {one.name}"}
    return {}


LDN = Worksheet(
    "ldn",
    "Day-night level (Ldn), Leq(24), CNEL and the loudest hour",
    "FHWA-DP-45-1R, section 3.8",
    (
        Input(
            "hourly",
            "Hourly Leq",
            "24 levels, midnight first; - if missing.",
            _hourly,
            default="",
            many=True,
        ),
        base.level("day", "Or day, 07-19 h").unless(),
        base.level("evening", "Evening, 19-22 h").unless(),
        base.level("night", "Night, 22-07 h").unless(),
        base.log(by_the_clock=True),
    ),
    _ldn,
    partial(_last_log, least_s=3 * 3600),  # a shorter one is a run, not a day
)
DOSE = Worksheet(
    "dose",
    "A worker's noise dose",
    "FHWA-DP-45-1R, chapter 9",
    (
        Input(
            "tasks",
            "Tasks",
            "Level@minutes for each, such as 95@120 88@4:00:00.",
            _tasks,
            default="",
            many=True,
        ),
        base.log(by_the_clock=False),
        base.number("peak", "Peak level", "Of any impulse or impact, in dB.", 20, 194).unless(),
    ),
    _dose,
)
