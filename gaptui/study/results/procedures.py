"""How each kind of run is taken, and how one microphone's readings become a result."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from gaptui.field import checkoff, representative
from gaptui.field.checkoff import L10Test, Statistics
from gaptui.field.quality import Finding
from gaptui.field.screening import beyond_two_deviations
from gaptui.job.entries import Method, Setup
from gaptui.job.run import RunState
from gaptui.numbers import clock, db, fine, plain, plural
from gaptui.site.vehicles import vehicle_name
from gaptui.study.results import logs
from gaptui.study.results.file_levels import log_statistics, period_text
from gaptui.study.results.passbys import ClassSurvey, survey_classes

_STEADY_S = 3 * 3600.0  # over a longer log, levels change with the time of day


@dataclass(frozen=True)
class Levels:
    """One microphone's result in one run."""

    readings: tuple[float, ...]  # the kept ones, in order
    statistics: Statistics
    duration_s: float
    progress: str  # where the procedure stands, in a few words
    working: tuple[str, ...] = ()
    findings: tuple[Finding, ...] = ()
    test: L10Test | None = None
    target: int | None = None  # how many readings the procedure wants
    estimated: bool = False  # whether the percentiles come from logged intervals
    classes: tuple[ClassSurvey, ...] = ()


@dataclass(frozen=True)
class Procedure:
    title: str
    entry: str  # what one typed number is
    pace: Callable[[Setup], float | None]  # seconds between readings
    levels: Callable[[RunState, str], Levels]
    gives_leq: bool = True


def kept(state: RunState, microphone: str) -> list[float]:
    return [one.value.level for one in state.readings_of(microphone) if not one.spoiled]


def _checkoff(state: RunState, microphone: str) -> Levels:
    tally = state.tallies.get(microphone)
    tallied = [level for level, count in tally.counts for _ in range(count)] if tally else []
    readings = tallied + kept(state, microphone)
    stats = checkoff.statistics(readings)
    test = checkoff.l10_test(readings, state.setup.confidence, in_order=not tallied)
    findings = []
    if test.tested and test.outcome != "pass":
        findings.append(Finding("repeat", test.working))
    working = (
        f"Check-off method (FHWA-DP-45-1R, 3.6): Leq = 10 log(mean of 10^(L/10)) over "
        f"{plural(len(readings), 'reading')} = {fine(stats.leq)} dBA.",
        "LN is the reading of rank ceil(n N / 100) from the loudest.",
        test.working,
    )
    return Levels(
        tuple(readings),
        stats,
        len(readings) * checkoff.PACE_S,
        test.brief,
        working,
        tuple(findings),
        test,
        len(readings) + test.to_go if test.to_go else None,
    )


def _integrated(state: RunState, microphone: str) -> Levels:
    logged = sorted(state.readings_of(microphone), key=lambda one: one.reading.round)
    values = [one.value for one in logged if not one.spoiled]
    readings = tuple(value.level for value in values)
    durations = [value.duration_s or state.setup.interval_s for value in values]
    # Percentiles of a few long Leq values say nothing of the sound's own L10.
    stats = Statistics(len(values), checkoff.statistics(readings, durations).leq)
    if len(values) == 1:
        stats = replace(stats, l10=values[0].l10, lmax=values[0].lmax)
    total = sum(durations)
    working = (
        f"Integrating meter: Leq = 10 log(sum of t 10^(L/10) / sum of t) over "
        f"{plural(len(values), 'value')} and {clock(total)} = {fine(stats.leq)} dBA."
    )
    return Levels(
        readings,
        stats,
        total,
        f"{clock(total)} of levels",
        (working,),
        tuple(_odd_intervals(readings)),
    )


def _framing(state: RunState, microphone: str, dated: bool) -> Iterator[str]:
    if logs.is_timeless(state, microphone):
        yield "It is a summary with no time of day, so it is taken whole."
        return
    start, end = logs.window(state)
    period = f"Window {period_text(start, end, dated)}" if start < end else "The logs share no time"
    yield f"{period}; clock offset {state.framing.offsets_s.get(microphone, 0):+g} s."
    for one in state.strikes.values():
        yield f"Struck out: {period_text(one.start, one.end, dated)}, {one.reason}."


def _logged(state: RunState, microphone: str) -> Levels:
    found = logs.track(state, microphone)
    if found is None:
        return Levels((), Statistics(), 0.0, "i imports this microphone's log")
    log, series = found.log, found.series
    levels, durations = series.level[found.kept], series.duration[found.kept]
    stats, total = log_statistics(levels, durations), float(durations.sum())
    whole = found.kept.all()
    if len(levels) == 1 and whole:
        figures = [log.stated.get(key) for key in ("l10", "l50", "l90", "lmax", "lmin")]
        stats = Statistics(1, stats.leq, *figures)
    findings = [Finding("note", text) for text in log.warnings]
    if len(durations) and durations.min() >= 60 and total <= _STEADY_S:
        findings += _odd_intervals(levels.tolist())
    if not log.weighting_stated:
        findings.append(Finding("note", f"{log.source} states no weighting; it was taken as A."))
    if not found.inside.any():
        findings.append(Finding("repeat", "No row lies in the window. Check it, and the clocks."))
    if flagged := int((series.flags[found.inside & ~found.struck] > 0).sum()):
        fate = "left out" if state.framing.leave_out_flagged else "kept"
        findings.append(
            Finding("note", f"{plural(flagged, 'flagged row')} (overload or excluded): {fate}.")
        )
    if state.strikes and logs.is_timeless(state, microphone):
        findings.append(
            Finding("note", "A summary has no rows, so what was struck is still in it.")
        )
    working = [
        f"Log {log.source}: " + "; ".join(f"{key}: {text}" for key, text in log.how.items()) + ".",
        *_framing(state, microphone, log.dated),
        f"Leq = 10 log(sum of t 10^(L/10) / sum of t) over {plural(len(levels), 'row')} and "
        f"{clock(total)} = {fine(stats.leq)} dBA.",
    ]
    estimated = len(levels) > 1
    if estimated:
        working.append("L10, L50, L90 and the extremes are estimates from the logged rows.")
    if own := ", ".join(f"{key.capitalize()} {db(value)}" for key, value in log.stated.items()):
        working.append(f"The meter's own figures for its whole file: {own}.")
    progress = f"{clock(total)} of log" + "; L10 is an estimate" * estimated
    return Levels(
        tuple(levels.tolist()),
        stats,
        total,
        progress,
        tuple(working),
        tuple(findings),
        estimated=estimated,
    )


def _representative(state: RunState, microphone: str) -> Levels:
    maxima, wanted = kept(state, microphone), representative.READINGS
    found = representative.representative(maxima) if maxima else None
    to_go = max(0, wanted - len(maxima))
    progress = f"Highest in 10 s; {to_go} to go" if to_go else "60 maxima: done"
    short = Finding("repeat", f"The method needs {wanted} maxima, and has {len(maxima)}.")
    return Levels(
        tuple(maxima),
        Statistics(len(maxima), found.leq if found else None, lmax=max(maxima, default=None)),
        len(maxima) * representative.PACE_S,
        progress,
        (found.working,) if found else (),
        (short,) if to_go else (),
        target=wanted if to_go else None,
    )


def _passbys(state: RunState, microphone: str) -> Levels:
    setup = state.setup
    values = [one.value for one in state.readings_of(microphone) if not one.spoiled]
    classes = survey_classes(
        (
            (one.vehicle, one.speed_kmh, one.level)
            for one in values
            if one.vehicle and one.speed_kmh
        ),
        setup.speed_kmh,
        setup.units,
    )
    findings = [
        Finding("note", f"More pass-bys are needed for ±1 dB: {vehicle_name(one.vehicle)}.")
        for one in classes
        if not one.one_speed or one.one_speed.still_needed
    ]
    return Levels(
        tuple(value.level for value in values),
        Statistics(len(values), lmax=max((value.level for value in values), default=None)),
        0.0,
        "z makes them the site's emission levels",
        tuple(line for one in classes for line in one.working(setup.units)),
        tuple(findings),
        classes=classes,
    )


def _odd_intervals(levels: Sequence[float]) -> list[Finding]:
    """Advice only. Rows of under a minute are single vehicles, which are meant to stand out."""
    odd = ", ".join(plain(levels[index], 1) for index in beyond_two_deviations(levels)[:12])
    text = (
        f"Intervals over two deviations from the mean: {odd}. Look for a cause other than traffic."
    )
    return [Finding("note", text)] if odd else []


PROCEDURES: dict[Method, Procedure] = {
    "checkoff": Procedure("check-off, every 10 s", "Reading", lambda _: checkoff.PACE_S, _checkoff),
    "intervals": Procedure(
        "minute sheet: one Leq per interval",
        "Interval Leq",
        lambda setup: setup.interval_s,
        _integrated,
    ),
    "meter": Procedure("one Leq for the run", "Run's Leq", lambda _: None, _integrated),
    "log": Procedure("log file from a meter", "Log", lambda _: None, _logged),
    "representative": Procedure(
        "representative level: a maximum every 30 s",
        "Maximum",
        lambda _: representative.PACE_S,
        _representative,
    ),
    "passby": Procedure("vehicle pass-bys", "Maximum", lambda _: None, _passbys, gives_leq=False),
}
