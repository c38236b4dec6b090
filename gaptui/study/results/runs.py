"""A run's result and its verdict."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import combinations

from gaptui.field import quality
from gaptui.field.checkoff import far_from_rest
from gaptui.field.quality import Finding, Limits, Verdict
from gaptui.field.screening import apart
from gaptui.job.entries import Check, Phase, Setup, Sheet
from gaptui.job.job import Job
from gaptui.job.run import Logged, Run, RunState
from gaptui.numbers import clock, db, plain, plural
from gaptui.site.parts import is_reference_name
from gaptui.study.results.counts import CountRow, count_findings, count_rows
from gaptui.study.results.procedures import PROCEDURES, Levels


@dataclass(frozen=True)
class MicrophoneResult:
    key: str
    name: str
    is_reference: bool
    levels: Levels
    logged: tuple[Logged, ...]  # the spoiled ones too
    flagged: frozenset[float]
    check: Check

    @property
    def leq(self) -> float | None:
        return self.levels.statistics.leq


@dataclass(frozen=True)
class RunResult:
    number: int
    started: datetime
    setup: Setup
    sheet: Sheet
    finished: bool
    set_aside: str | None
    microphones: tuple[MicrophoneResult, ...]
    traffic: tuple[CountRow, ...]
    verdict: Verdict

    @property
    def phase(self) -> Phase | None:
        return self.setup.phase

    @property
    def title(self) -> str:
        parts = f"Run {self.number}", self.phase or "phase not set", self.setup.label
        return ", ".join(filter(None, parts))

    @property
    def standing(self) -> str:
        if self.set_aside:
            return "set aside"
        return self.verdict.outcome if self.finished else "open"

    @property
    def reference(self) -> MicrophoneResult | None:
        return next((one for one in self.microphones if one.is_reference), None)


def microphone_result(state: RunState, key: str) -> MicrophoneResult:
    levels = PROCEDURES[state.setup.method].levels(state, key)
    return MicrophoneResult(
        key,
        state.setup.microphones[key],
        key == state.setup.reference,
        levels,
        tuple(state.readings_of(key)),
        frozenset(() if key in state.logs or levels.classes else far_from_rest(levels.readings)),
        state.sheet.checks.get(key, Check()),
    )


def limits_of(job: Job) -> Limits:
    policy = job.settings.policy
    return Limits(
        policy.drift_db, policy.wind_kmh, policy.shortest_run_s, policy.temperature_change_c
    )


def run_result(job: Job, run: Run) -> RunResult:
    state, limits = run.state, limits_of(job)
    microphones = tuple(microphone_result(state, key) for key in state.setup.microphones)
    traffic = count_rows(state)
    findings: list[Finding | None] = [*count_findings(state, traffic)]
    for one in microphones:
        whose = f"Microphone {one.name}: " if len(microphones) > 1 else ""
        findings += _level_findings(one, limits, whose)
    findings += _reference_findings(microphones)
    findings += _timing_findings(state, microphones[0])
    findings += _weather_findings(state.sheet, limits, job.site.units == "us")
    if missing := list(_missing(job, state, microphones, traffic)):
        findings.append(Finding("missing", f"Missing: {', '.join(missing)}."))
    return RunResult(
        run.number,
        state.started or run.created,
        state.setup,
        state.sheet,
        state.finished,
        state.set_aside,
        microphones,
        traffic,
        Verdict.of(findings),
    )


def run_results(job: Job) -> list[RunResult]:
    return [run_result(job, run) for run in job.runs]


def _level_findings(one: MicrophoneResult, limits: Limits, whose: str) -> Iterator[Finding | None]:
    if not one.levels.readings:
        yield Finding("repeat", f"{whose}There are no levels yet.")
    elif one.leq is not None:
        yield quality.check_length(one.levels.duration_s, limits, whose)
    for finding in one.levels.findings:
        yield Finding(finding.weight, whose + finding.text)
    if one.check.before is not None and one.check.after is not None:
        yield quality.check_drift(one.check.before, one.check.after, limits, whose)
    if one.flagged:
        levels = ", ".join(plain(level) for level in sorted(one.flagged))
        yield Finding("note", f"{whose}Far from the rest, but kept: {levels}. Check for a slip.")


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


def _missing(
    job: Job,
    state: RunState,
    microphones: tuple[MicrophoneResult, ...],
    traffic: tuple[CountRow, ...],
) -> Iterator[str]:
    sheet, phase = state.sheet, state.setup.phase
    gives_leq = PROCEDURES[state.setup.method].gives_leq
    counted = any(row.total for row in traffic)
    wanted = {
        "calibration before": all(one.check.before is not None for one in microphones),
        "calibration after": all(one.check.after is not None for one in microphones),
        "wind speed": sheet.wind_kmh is not None,
        "wind direction": not sheet.wind_kmh
        or quality.wind_class(sheet.wind_kmh, sheet.wind_angle),
        "temperature": sheet.temperature_c is not None,
        "wet or dry road": sheet.wet_road is not None,
        "operator": sheet.operator,
        "meter": sheet.meter,
        "phase": phase or not job.site.walls or not gives_leq,
        "traffic count": counted or phase in (None, "background") or not gives_leq,
        "speeds": not counted or job.site.traffic or any(row.speeds_kmh for row in traffic),
    }
    return (name for name, given in wanted.items() if not given)
