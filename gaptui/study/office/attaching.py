"""Attaching the office's results to a run, or to a site."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass

from gaptui.errors import InputError, suggest
from gaptui.exchange.tnm.results import SoundLevels
from gaptui.job.entries import Column, OfficeResults
from gaptui.job.job import Job
from gaptui.job.run import Run
from gaptui.job.site import JobSite
from gaptui.numbers import db
from gaptui.study.compare.office import column_for, looked_up, receiver_for


@dataclass(frozen=True)
class Target:
    """One run; or else a whole site, whose runs then get estimates."""

    site: JobSite
    run: Run | None = None

    @property
    def runs(self) -> list[Run]:
        return [self.run] if self.run else self.site.runs

    @property
    def microphones(self) -> list[str]:
        names = (name for run in self.runs for name in run.state.setup.microphones.values())
        return list(dict.fromkeys(names))

    @property
    def attached(self) -> OfficeResults | None:
        return self.run.state.office if self.run else self.site.office

    @property
    def title(self) -> str:
        return f"run {self.run.number}" if self.run else self.site.name


def run_target(job: Job, number: int) -> Target:
    if not 0 < number <= len(job.runs):
        has = f"runs 1 to {len(job.runs)}" if job.runs else "no runs"
        raise InputError(f"{job.path.name} has no run {number}: it has {has}.")
    run = job.runs[number - 1]
    if run.state.setup.phase == "background" or run.state.setup.method == "passby":
        raise InputError(f"Run {number} is not a measurement of the road, so nothing predicts it.")
    return Target(job.site_of(run), run)


def drafts(target: Target, tables: Sequence[SoundLevels]) -> list[OfficeResults]:
    """The tables that name any of the microphones; if none does, all of them."""
    found = [OfficeResults.build(asdict(table)) for table in tables if table.levels]
    if not found:
        raise InputError(
            f"{tables[0].source}: the Sound Levels table is empty. Calculate it in TNM."
        )
    naming = [one for one in found if any(receiver_for(one, name) for name in target.microphones)]
    return naming or found


def unpaired(target: Target, results: OfficeResults) -> list[str]:
    return [name for name in target.microphones if receiver_for(results, name) is None]


def with_pairs(target: Target, results: OfficeResults, pairs: Mapping[str, str]) -> OfficeResults:
    known = target.microphones + [one.name for one in target.site.built.receivers if not target.run]
    for microphone, receiver in pairs.items():
        if microphone not in known:
            raise InputError(
                f"There is no microphone '{microphone}' in {target.title}. "
                f"{suggest(microphone, known)}"
            )
        if receiver not in results.levels:
            raise InputError(
                f"{results.source} has no receiver '{receiver}'. "
                f"{suggest(receiver, results.levels)}"
            )
    return results.changed(pairs=results.pairs | dict(pairs))


def needs_column(target: Target, results: OfficeResults) -> bool:
    """Whether a run with no phase could take either of two levels."""
    if target.run and target.run.state.setup.phase:
        return False
    named = (
        [receiver_for(results, name) for name in target.microphones]
        if target.run
        else results.levels
    )
    return any(column_for(results, None, name) is None for name in named if name)


def attach(
    job: Job,
    target: Target,
    results: OfficeResults,
    column: Column | None = None,
    period: str | None = None,
) -> tuple[list[str], list[str]]:
    """Returns an account of it, and warnings."""
    site, run = target.site, target.run
    said, warnings = list[str](), list[str]()
    results = results.changed(column=column or results.column)
    if run is None:
        period = period or results.period or site.built.usual_period
        if period not in site.built.traffic:
            raise InputError(
                "Name the period of the site's traffic that these results are for. "
                f"{suggest(period or '', site.built.traffic)}"
            )
        job.add(results.changed(period=period), site=site.key)
        said = [f"Each counted run at {site.name} gets an estimate, scaled from '{period}'."]
    else:
        setup = run.state.setup
        each = {
            key: looked_up(results, name, setup.phase) for key, name in setup.microphones.items()
        }
        # The later result stands, so a level typed earlier gives way.
        typed = (
            one for key, one in run.state.office_levels.items() if key in each and each[key].level
        )
        job.add(results, *(one.changed(level=None) for one in typed), run=run)
        for key, one in each.items():
            name = setup.microphones[key]
            if one.level:
                said.append(f"{name}: {db(one.level)} ({one.source}).")
            elif receiver_for(results, name):
                warnings.append(f"{name} has no level: {one.source}.")
        if column and setup.phase:
            warnings.append(f"Run {run.number} has a phase, and that chooses the column.")
    missing = unpaired(target, results)
    return said, warnings + [f"No receiver is paired with: {', '.join(missing)}."] * bool(missing)
