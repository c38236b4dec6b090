"""A run's result and its verdict."""

from dataclasses import dataclass
from datetime import datetime
from statistics import median

from gaptui.errors import InputError
from gaptui.field.quality import Finding, Limits, Verdict
from gaptui.job.entries import OfficeResults, Phase, Setup, Sheet
from gaptui.job.job import Job
from gaptui.job.run import Logged, Run, RunState
from gaptui.meters.series import to_moment
from gaptui.site.model import Site
from gaptui.study.results import logs
from gaptui.study.results.counts import CountRow, count_findings, count_rows
from gaptui.study.results.findings import condition_findings, meter_findings
from gaptui.study.results.lane_traffic import LaneCount, check_count, lane_traffic
from gaptui.study.results.microphones import MicrophoneResult, microphone_result
from gaptui.study.results.site_requirements import (
    Requirement,
    requirement_findings,
    site_requirements,
)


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
    traffic = count_rows(state)
    count, fault = _count(site.built, state, traffic)
    measured_s = max(one.levels.duration_s for one in microphones)
    findings: list[Finding | None] = [*count_findings(state, traffic, measured_s)]
    findings += [Finding("note", text) for text in state.notices]
    findings += meter_findings(state, microphones, limits, start)
    findings += requirement_findings(requirements := site_requirements(site.built, state))
    findings += condition_findings(site.built, state, microphones, limits, fault)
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
