"""Builds a site's table of measurements from its runs, with the predictions for them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from gaptui.acoustics.decibels import energy_mean
from gaptui.errors import by_text
from gaptui.job.job import Job
from gaptui.job.site import JobSite
from gaptui.predict.models import MODELS
from gaptui.progress import Progress
from gaptui.site.model import Site
from gaptui.site.parts import is_reference_name
from gaptui.site.policy import Policy
from gaptui.site.vehicles import vehicle_name
from gaptui.study.compare.hours import Hour, periods, site_hours, usual_hour
from gaptui.study.compare.measurements import Measurement, Table
from gaptui.study.compare.office import attached, estimated, receiver_for
from gaptui.study.compare.predictions import Ask, predict_all, site_model
from gaptui.study.compare.references import with_references
from gaptui.study.results.microphones import MicrophoneResult
from gaptui.study.results.procedures import PROCEDURES
from gaptui.study.results.runs import RunResult, run_result

_WHOLE_DAY_S = 23 * 3600.0


def _run_rows(site: JobSite, run: RunResult, policy: Policy, hourly: bool) -> Iterator[Measurement]:
    built, counted = site.built, Hour.counted_in(run)
    walled = run.phase in ("after", None)
    for one in (one for one in run.microphones if not one.set_aside):
        receiver = built.receiver(one.name)
        hour, lacks = counted, run.count_fault
        if not hourly:
            # A count does not stand for a whole day, nor does a short run's level.
            whole = receiver and one.levels.duration_s >= _WHOLE_DAY_S
            days = list(periods(built, hourly).values())
            hour = usual_hour(built, receiver, days) if receiver and whole else None
            lacks = "the model gives Leq(24) for the site's usual day, not for this run's traffic"
        if not (built.lanes or built.tracks):
            hour, lacks = None, "the site has no lanes"
        elif receiver is None:
            hour, lacks = None, f"the site has no receiver named '{one.name}'"
        yield Measurement(
            one.name,
            run,
            run.phase,
            run.setup.design if walled and run.setup.design in site.designs else None,
            None if one.leq is None else one.leq - _drift(policy, one) - _facade(built, run, one),
            one.is_reference
            or (receiver.is_reference if receiver else is_reference_name(one.name)),
            site.settings.left_out.get(one.name),
            hour,
            lacks,
            office=attached(run, one),
        )


def _typed_rows(site: JobSite, hourly: bool) -> Iterator[Measurement]:
    built = site.built
    known = periods(built) if hourly else {}
    for one in built.receivers:
        if one.measured is not None:
            hour = known.get(one.traffic or built.usual_period or "")
            lacks = None if hour and one.traffic else "its traffic period is not named"
            lacks = lacks if hourly else "the model gives Leq(24), and a typed level is hourly"
            left_out = site.settings.left_out.get(one.name)
            yield Measurement(
                one.name,
                None,
                "after",
                None,
                one.measured - one.facade_db,
                one.is_reference,
                left_out,
                hour,
                lacks,
            )


def _drift(policy: Policy, one: MicrophoneResult) -> float:
    """How far the mean of the two checks is above the first, where the policy corrects for it."""
    before, after = one.check.before, one.check.after
    return (after - before) / 2 if policy.correct_drift and before and after else 0.0


def _facade(site: Site, run: RunResult, one: MicrophoneResult) -> float:
    """An unshielded microphone bears the name of a receiver, but stood somewhere else."""
    name = run.sheet.stood_at.get(one.key, "") if run.phase == "unshielded" else one.name
    return receiver.facade_db if (receiver := site.receiver(name)) else 0.0


def _has_rows(run: RunResult) -> bool:
    begun = any(one.levels.readings for one in run.microphones) or any(r.total for r in run.traffic)
    return begun and not run.set_aside and PROCEDURES[run.setup.method].gives_leq


def _background_rows(rows: Sequence[Measurement]) -> dict[str, list[Measurement]]:
    quiet = defaultdict(list)
    for one in rows:
        if one.phase == "background" and one.total is not None:
            quiet[one.name].append(one)
    return quiet


def _backgrounds(site: Site, quiet: dict[str, list[Measurement]]) -> dict[str, float]:
    typed = {one.name: one.background for one in site.receivers if one.background is not None}
    return typed | {name: energy_mean([o.level for o in rows]) for name, rows in quiet.items()}


def _hour_asks(site: JobSite, hours: Sequence[Hour], measured: set[str]) -> Iterator[Ask]:
    asked = site.settings.asked
    for one in site.built.receivers:
        if asked is not None and one.name not in measured and one.name not in asked:
            continue
        usual = usual_hour(site.built, one, hours)
        # The criteria look for each receiver's own loudest hour.
        judged = [hour for hour in hours if one.category and hour.passes(site.built, one)]
        for hour in filter(None, [usual, *judged]):
            yield from ((design, one.name, hour) for design in (None, *site.designs))


def _with_estimates(
    site: JobSite, rows: Sequence[Measurement], progress: Progress | None, warnings: list[str]
) -> list[Measurement]:
    """An estimate never takes the place of a result that is attached to the run."""
    if not (results := site.office):
        return list(rows)
    if not (theirs := periods(site.built).get(results.period or "")):
        warnings.append(f"The office's results are for '{results.period}', a period that is gone.")
        return list(rows)
    counted = {
        one: Hour(hour.name, hour.count.laid_over(theirs.traffic), hour.count)
        for one in rows
        if (hour := one.hour) and hour.count and not (one.office or one.design)
        if receiver_for(results, one.name)
    }
    asks = [(None, one.name, hour) for one, own in counted.items() for hour in (theirs, own)]
    found, estimates = predict_all(site, asks, progress, "tnm"), {}
    for one, own in counted.items():
        before, after = (found.at(None, one.name, hour) for hour in (theirs, own))
        if before and after:
            estimates[one] = estimated(results, one.name, one.phase, before, after)
    warnings += found.obstacles.values()
    return [replace(one, office=estimates.get(one, one.office)) for one in rows]


def _count_notes(runs: Iterable[RunResult]) -> list[str]:
    notes = by_text((str(run.number), run.count.notes) for run in runs if run.count)
    return [f"Run {', '.join(numbers)}: {note}." for note, numbers in notes.items()]


def tabulate(
    job: Job, site: JobSite, progress: Progress | None = None, only: RunResult | None = None
) -> Table:
    """With `only`, nothing is predicted but that run's microphones."""
    built, policy, (model, reason) = site.built, job.policy, site_model(site)
    hourly = MODELS[model].hourly
    # A run still being taken is not read again here, since this may be another thread.
    others = [
        r
        for r in site.runs
        if not only or (r.state.setup.phase == "background" and r.number != only.number)
    ]
    results = [*(run_result(job, run) for run in others), *filter(None, [only])]
    runs = [run for run in results if _has_rows(run)]
    rows = [one for run in runs for one in _run_rows(site, run, policy, hourly)]
    quiet = _background_rows(rows)
    backgrounds = _backgrounds(built, quiet)
    rows = [one for one in (*rows, *_typed_rows(site, hourly)) if one.phase != "background"]
    hours = site_hours(built, results, list(site.settings.left_out), hourly)
    if only is not None:
        rows, hours = [one for one in rows if one.run is only], []
    asks = [(one.design, one.name, one.hour) for one in rows if one.hour]
    predictions = predict_all(
        site, [*asks, *_hour_asks(site, hours, {one.name for one in rows})], progress
    )

    def completed(one: Measurement) -> Measurement:
        predicted = predictions.at(one.design, one.name, one.hour)
        lacks = "the model cannot take the site" if one.hour and not predicted else one.lacks
        if one.misplaced:
            lacks, predicted = one.misplaced, None
        background, iso = backgrounds.get(one.name), policy.follows_iso
        behind = tuple(its.run for its in quiet.get(one.name, ()) if its.run)
        return replace(
            one,
            predicted=predicted,
            lacks=lacks,
            background=background,
            background_runs=behind,
            iso=iso,
        )

    warnings = [*predictions.obstacles.values()]
    rows = _with_estimates(site, rows, progress, warnings)
    if policy.correct_drift:
        warnings.append("The policy takes half of each run's calibration drift off its Leq.")
    if facades := [one.name for one in built.receivers if one.on_facade]:
        warnings.append(f"6 dB is taken off what was measured on a facade: {', '.join(facades)}.")
    warnings += [
        f"Run {run.number} should be repeated, and has not been set aside. "
        f"{run.verdict.faults} Set it aside, or just one meter, to leave it out."
        for run in runs
        if run.verdict.outcome == "repeat"
    ]
    warnings += [
        *_count_notes(runs),
        *predictions.warnings,
        *_unbuilt(site, runs),
        *_rejected_surveys(built, results),
    ]
    return Table(
        site.name,
        built,
        {key: design.name for key, design in site.designs.items()},
        site.settings,
        policy,
        model,
        reason,
        tuple(results),
        tuple(with_references(list(map(completed, rows)))),
        backgrounds,
        tuple(hours),
        predictions,
        tuple(dict.fromkeys(warnings)),
        {key: design.walls for key, design in site.designs.items()},
    )


def _unbuilt(site: JobSite, runs: Sequence[RunResult]) -> Iterator[str]:
    """Format 1 does not say whether a design was ever built."""
    if site.proposal_edited and site.designs:
        yield (
            "A wall was edited after the what-if was saved, and that edit is taken as part of the "
            "design. Check the walls as built."
        )
    for run in runs if site.proposed_at and site.designs else ():
        later = site.proposed_at and run.started.date() > site.proposed_at.date()
        if later and run.phase in ("after", None) and not run.setup.design:
            yield (
                f"Run {run.number} came after the what-if design, and is held against the walls "
                "as they were before it. If the design stood by then, say so in the run's setup."
            )


def _rejected_surveys(site: Site, runs: Sequence[RunResult]) -> Iterator[str]:
    """Emission levels are copied into the site, so they outlive the verdict on their run."""
    for run in (run for run in runs if run.set_aside or run.verdict.outcome == "repeat"):
        for one in run.microphones[0].levels.classes:
            if one.emission and site.emission.get(one.vehicle) == one.emission:
                standing = "is set aside" if run.set_aside else "should be repeated"
                yield (
                    f"The site's emission level for each {vehicle_name(one.vehicle)} is from run "
                    f"{run.number}, which {standing}. Take it out under Site, Emission."
                )
