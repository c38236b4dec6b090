"""What a run's verdict says of its meters, its timing, its weather and what it lacks."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from itertools import combinations

from gaptui.field import quality
from gaptui.field.quality import Finding, Limits
from gaptui.field.screening import apart
from gaptui.job.entries import Meter, Setup, Sheet
from gaptui.job.run import RunState
from gaptui.numbers import clock, db, plain, plural
from gaptui.site.model import Site
from gaptui.site.parts import is_reference_name
from gaptui.study.results import logs
from gaptui.study.results.lane_traffic import NO_COUNT
from gaptui.study.results.microphones import MicrophoneResult
from gaptui.study.results.procedures import PROCEDURES

_LABORATORY_INTERVAL = timedelta(days=366)  # FHWA-PD-96-046, 3.1


def meter_findings(
    state: RunState, microphones: Sequence[MicrophoneResult], limits: Limits, start: datetime
) -> Iterator[Finding | None]:
    kept, failing = [one for one in microphones if not one.set_aside], []
    for one in microphones:
        whose = f"Microphone {one.name}: " if len(microphones) > 1 else ""
        if one.set_aside:
            yield Finding("note", f"{whose}Set aside: {one.set_aside}.")
            continue
        yield from (own := list(_level_findings(one, limits, whose)))
        yield _laboratory_finding(one.meter, start, whose)
        if any(fault and fault.weight == "repeat" for fault in own):
            failing.append(one.name)
    if failing and (short := _cut_short_by(state)):
        text = f"The log of {short} is shorter than the others, and cuts them all."
        yield Finding("note", f"{text} Set that meter aside (j, m), or set the window (i).")
    elif 0 < len(failing) < len(kept):
        names = ", ".join(failing)
        yield Finding("note", f"Or set just the meter at {names} aside (j, m), and keep the rest.")
    if not kept:
        yield Finding("repeat", "Every microphone is set aside.")
    if state.setup.method == "passby" and state.sheet.response == "slow":
        yield Finding("repeat", "A pass-by needs the fast response; slow reads low.")


def condition_findings(
    site: Site,
    state: RunState,
    microphones: Sequence[MicrophoneResult],
    limits: Limits,
    count_fault: str | None,
) -> Iterator[Finding | None]:
    kept = tuple(one for one in microphones if not one.set_aside)
    yield from _reference_findings(kept)
    yield from _sharing_findings(kept, limits)
    yield from _timing_findings(state, microphones[0])
    yield from _weather_findings(state.sheet, limits, site.units == "us")
    yield from _use_findings(site, state.setup, kept, count_fault)
    if missing := list(_missing(site, state, kept, count_fault)):
        yield Finding("missing", f"Missing: {', '.join(missing)}.")


def _level_findings(one: MicrophoneResult, limits: Limits, whose: str) -> Iterator[Finding | None]:
    if not one.levels.readings:
        yield Finding("repeat", f"{whose}There are no levels.")
    elif one.leq is not None:
        yield quality.check_length(one.levels.duration_s, limits, whose)
    for finding in one.levels.findings:
        yield Finding(finding.weight, whose + finding.text)
    if one.check.before is not None and one.check.after is not None:
        yield quality.check_drift(one.check.before, one.check.after, limits, whose)
    if one.flagged:
        levels = ", ".join(plain(level) for level in sorted(one.flagged))
        yield Finding("note", f"{whose}Far from the rest, but kept: {levels}. Check for a slip.")


def _cut_short_by(state: RunState) -> str | None:
    """The microphone whose log, under half as long as another's, sets the common window."""
    lengths = {key: logs.shifted(state, key).duration.sum() for key in logs.timed_logs(state)}
    if state.framing.window or not lengths or 2 * min(lengths.values()) > max(lengths.values()):
        return None
    return state.setup.microphones[min(lengths, key=lambda key: lengths[key])]


def _laboratory_finding(meter: Meter, start: datetime, whose: str) -> Finding | None:
    if meter.calibrated is None or start.date() - meter.calibrated <= _LABORATORY_INTERVAL:
        return None
    text = f"The meter's laboratory calibration of {meter.calibrated} was over a year old."
    return Finding("note", whose + text)


def _of_the_road(setup: Setup) -> bool:
    return PROCEDURES[setup.method].gives_leq and setup.phase != "background"


def _use_findings(
    site: Site, setup: Setup, microphones: tuple[MicrophoneResult, ...], fault: str | None
) -> Iterator[Finding]:
    """What keeps the run from being held against a prediction."""
    if _of_the_road(setup) and fault not in (None, NO_COUNT):
        yield Finding("missing", f"The run cannot be predicted: {fault}.")
    if PROCEDURES[setup.method].gives_leq and site.receivers:
        for one in microphones:
            if not site.receiver(one.name):
                yield Finding("missing", f"The site has no receiver named '{one.name}'.")


def _reference_findings(microphones: tuple[MicrophoneResult, ...]) -> Iterator[Finding]:
    references = [one for one in microphones if one.is_reference or is_reference_name(one.name)]
    for one, other in combinations(references, 2):
        pair = f"The references {one.name} and {other.name}"
        second = {r.reading.round: r.value.level for r in other.logged if not r.spoiled}
        rounds = sum(
            apart(r.value.level, second[r.reading.round])
            for r in one.logged
            if not r.spoiled and r.value.duration_s and r.reading.round in second
        )
        if one.leq is not None and other.leq is not None and apart(one.leq, other.leq):
            yield Finding(
                "note", f"{pair} are {db(abs(one.leq - other.leq))} dB apart. Check both."
            )
        elif rounds:
            yield Finding("note", f"{pair} are over 2 dB apart in {plural(rounds, 'interval')}.")


def _sharing_findings(
    microphones: tuple[MicrophoneResult, ...], limits: Limits
) -> Iterator[Finding]:
    """Two meters may each have measured long enough, and too little of it at the same time."""
    long = [one for one in microphones if not quality.check_length(one.levels.duration_s, limits)]
    for one, other in combinations(long, 2):
        if one.is_reference != other.is_reference and one.timeline and other.timeline:
            shared_s, _ = one.timeline.beside(other.timeline)
            if quality.check_length(shared_s, limits):
                yield Finding(
                    "repeat",
                    f"Microphones {one.name} and {other.name} share only {clock(shared_s)}, under "
                    f"the {clock(limits.shortest_s)} minimum. Check their rows or clocks.",
                )


def _timing_findings(state: RunState, first: MicrophoneResult) -> Iterator[Finding]:
    for length in state.breaks:
        text = f"The laptop slept or its clock moved ({clock(abs(length))}); the run was paused."
        yield Finding("note", text)
    if not PROCEDURES[state.setup.method].pace(state.setup):
        return
    if state.setup.method == "intervals":
        rows = {one.reading.round for one in state.readings.values()}
        if rows and (missed := max(rows) - min(rows) + 1 - len(rows)):
            yield Finding("note", f"{plural(missed, 'row')} of the sheet passed with no reading.")
        return
    slots = [one.reading.slot for one in first.logged if one.reading.slot is not None]
    if untimed := len(first.logged) - len(slots):
        yield Finding("note", f"{plural(untimed, 'reading')} untimed (typed faster than the pace).")
    elif slots and (missed := slots[-1] - slots[0] + 1 - len(slots)):
        yield Finding("note", f"{plural(missed, 'slot')} passed with no reading.")


def _weather_findings(sheet: Sheet, limits: Limits, in_mph: bool) -> Iterator[Finding | None]:
    if sheet.wind_kmh is not None:
        yield quality.check_wind(sheet.wind_kmh, limits, in_mph)
    if sheet.wet_road:
        yield Finding("repeat", "The road was wet, which changes tyre noise. Wait until it is dry.")
    yield quality.check_air(sheet.temperature_c, sheet.humidity)


def _unchecked(microphones: tuple[MicrophoneResult, ...], when: str) -> dict[str, bool]:
    names = [one.name for one in microphones if getattr(one.check, when) is None]
    whose = f" at {' and '.join(names)}" * (len(names) < len(microphones))
    return {f"calibration {when}{whose}": not names}


def _missing(
    site: Site, state: RunState, microphones: tuple[MicrophoneResult, ...], fault: str | None
) -> Iterator[str]:
    sheet, phase = state.sheet, state.setup.phase
    compared = _of_the_road(state.setup) and bool(phase or site.lanes)
    wanted = {
        **_unchecked(microphones, "before"),
        **_unchecked(microphones, "after"),
        "wind speed": sheet.wind_kmh is not None,
        "wind direction": not sheet.wind_kmh
        or quality.wind_class(sheet.wind_kmh, sheet.wind_angle),
        "temperature": sheet.temperature_c is not None,
        "wet or dry road": sheet.wet_road is not None,
        "meter response": sheet.response or state.setup.method != "passby",
        "operator": sheet.operator,
        "meter": all(one.meter.title for one in microphones),
        "phase": phase or not site.walls or not _of_the_road(state.setup),
        "traffic count": fault != NO_COUNT or not compared,
    }
    return (name for name, given in wanted.items() if not given)
