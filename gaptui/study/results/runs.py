"""A run's result and its verdict."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import combinations
from statistics import median

from gaptui.errors import InputError
from gaptui.field import quality
from gaptui.field.quality import Finding, Limits, Verdict
from gaptui.field.screening import apart
from gaptui.job.entries import Meter, OfficeResults, Phase, Setup, Sheet
from gaptui.job.job import Job
from gaptui.job.run import Logged, Run, RunState
from gaptui.meters.series import to_moment
from gaptui.numbers import clock, db, plain, plural
from gaptui.site.model import Site
from gaptui.site.parts import is_reference_name
from gaptui.study.results import logs
from gaptui.study.results.counts import CountRow, count_findings, count_rows
from gaptui.study.results.lane_traffic import NO_COUNT, LaneCount, check_count, lane_traffic
from gaptui.study.results.microphones import MicrophoneResult, microphone_result
from gaptui.study.results.procedures import PROCEDURES
from gaptui.study.results.site_requirements import (
    Requirement,
    requirement_findings,
    site_requirements,
)

_LABORATORY_INTERVAL = timedelta(days=366)  # FHWA-PD-96-046, 3.1


@dataclass(frozen=True)
class RunResult:
    number: int
    site: str
    started: datetime  # when it was measured
    setup: Setup
    sheet: Sheet
    finished: bool
    set_aside: str | None
    microphones: tuple[MicrophoneResult, ...]
    traffic: tuple[CountRow, ...]
    count: LaneCount | None
    count_fault: str | None  # what makes its count of no use
    office: OfficeResults | None
    requirements: tuple[Requirement, ...]  # of the place, for a pass-by or an unshielded run
    verdict: Verdict

    @property
    def phase(self) -> Phase | None:
        return self.setup.phase

    @property
    def title(self) -> str:
        parts = f"Run {self.number}", self.phase, self.setup.label
        return ", ".join(filter(None, parts))

    @property
    def standing(self) -> str:
        if self.set_aside:
            return "set aside"
        return self.verdict.outcome if self.finished else "open"

    @property
    def doubted(self) -> list[Logged]:
        """The furthest from its own microphone's usual level comes first."""
        found = [
            (abs(one.value.level - median(microphone.levels.readings)), one)
            for microphone in self.microphones
            for one in microphone.doubted
        ]
        return [one for _, one in sorted(found, key=lambda pair: -pair[0])]

    @property
    def reference(self) -> MicrophoneResult | None:
        return next((one for one in self.microphones if one.is_reference), None)


def limits_of(job: Job) -> Limits:
    policy = job.policy
    return Limits(
        policy.drift_db, policy.wind_kmh, policy.shortest_run_s, policy.temperature_change_c
    )


def started(run: Run) -> datetime:
    """As it was typed; else by its logs' clock; else when the run was taken."""
    state = run.state
    if state.sheet.started:
        return state.sheet.started
    timed = [state.logs[key][0] for key in logs.timed_logs(state)]
    if timed and all(log.dated and log.clocked for log in timed):
        return to_moment(logs.window(state)[0]).replace(tzinfo=run.created.tzinfo)
    return state.started or run.created


def _count(
    site: Site, state: RunState, rows: tuple[CountRow, ...]
) -> tuple[LaneCount | None, str | None]:
    try:
        if site.lanes:
            return lane_traffic(site, rows, list(state.setup.microphones.values())), None
        check_count(site, rows)
    except InputError as error:
        return None, str(error)
    return None, None


def run_result(job: Job, run: Run) -> RunResult:
    state, limits, site, start = run.state, limits_of(job), job.site_of(run), started(run)
    microphones = tuple(microphone_result(state, key) for key in state.setup.microphones)
    kept = tuple(one for one in microphones if not one.set_aside)
    traffic = count_rows(state)
    count, fault = _count(site.built, state, traffic)
    measured_s = max(one.levels.duration_s for one in microphones)
    findings: list[Finding | None] = [*count_findings(state, traffic, measured_s)]
    findings += [Finding("note", text) for text in state.notices]
    failing: list[str] = []
    for one in microphones:
        whose = f"Microphone {one.name}: " if len(microphones) > 1 else ""
        if one.set_aside:
            findings.append(Finding("note", f"{whose}Set aside: {one.set_aside}."))
        else:
            findings += (own := list(_level_findings(one, limits, whose)))
            failing += [one.name] * any(fault and fault.weight == "repeat" for fault in own)
            findings.append(_laboratory_finding(one.meter, start, whose))
    if failing and (short := _cut_short_by(state)):
        text = f"The log of {short} is shorter than the others, and cuts them all."
        findings.append(
            Finding("note", f"{text} Set that meter aside (j, m), or set the window (i).")
        )
    if 0 < len(failing) < len(kept):
        rest = f"Or set just the meter at {', '.join(failing)} aside (j, m), and keep the rest."
        findings.append(Finding("note", rest))
    if not kept:
        findings.append(Finding("repeat", "Every microphone is set aside."))
    if state.setup.method == "passby" and state.sheet.response == "slow":
        findings.append(Finding("repeat", "A pass-by needs the fast response; slow reads low."))
    findings += requirement_findings(requirements := site_requirements(site.built, state))
    findings += _reference_findings(kept)
    findings += _timing_findings(state, microphones[0])
    findings += _weather_findings(state.sheet, limits, site.built.units == "us")
    findings += _use_findings(site.built, state.setup, kept, fault)
    if missing := list(_missing(site.built, state, kept, fault)):
        findings.append(Finding("missing", f"Missing: {', '.join(missing)}."))
    return RunResult(
        run.number,
        site.name,
        start,
        state.setup,
        state.sheet,
        state.finished,
        state.set_aside,
        microphones,
        traffic,
        count,
        fault,
        state.office,
        requirements,
        Verdict.of(findings),
    )


def run_results(job: Job) -> list[RunResult]:
    return [run_result(job, run) for run in job.runs]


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
