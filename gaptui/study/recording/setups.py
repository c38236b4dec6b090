"""Setting up a job's site and runs, with what carries over from before."""

from collections.abc import Sequence

from gaptui.errors import InputError
from gaptui.job.entries import Check, Entry, Setup, Sheet, SiteCopy
from gaptui.job.job import Job
from gaptui.job.merging import merge
from gaptui.job.run import Run
from gaptui.numbers import plural
from gaptui.predict.models import choose_model, still_suits
from gaptui.site.calibration import Calibration
from gaptui.site.layout import directions, lanes_of
from gaptui.site.model import Site


def save_site(job: Job, site: Site) -> None:
    job.add(SiteCopy(site=site), *_model_update(job, site))


def save_design(job: Job, site: Site, calibration: Calibration | None) -> None:
    """A fitted calibration is frozen, or it would be fitted anew and cancel the design's effect."""
    if job.settings.fit and calibration:
        job.add(job.settings.changed(fit=None, calibration=calibration))
    job.add(SiteCopy(site=site, proposal=True), *_model_update(job, site))


def undo_site(job: Job) -> None:
    job.undo_site()
    if update := _model_update(job, job.site):
        job.add(*update)


def _model_update(job: Job, site: Site) -> list[Entry]:
    """The geometry's choice is recorded, so that a later gaptui does not choose anew."""
    if job.settings.model_named or still_suits(job.settings.model, site):
        return []
    return [job.settings.changed(model=choose_model(site)[0])]


def name_model(job: Job, model: str | None) -> None:
    """None hands the choice back to the geometry."""
    chosen = model or choose_model(job.site)[0]
    job.add(job.settings.changed(model=chosen, model_named=model is not None))


def next_setup(job: Job) -> Setup:
    """The last run's, or else the site's reference and first receiver."""
    site = job.site
    setups = (run.state.setup for run in reversed(job.runs))
    if last := next((one for one in setups if one.method != "passby"), None):
        fits = not site.lanes or all(lanes_of(site, row) for row in last.rows)
        return last.changed(
            label="", units=site.units, rows=last.rows if fits else directions(site)
        )
    references = [one.name for one in site.receivers if one.is_reference][:1]
    names = references + [one.name for one in site.receivers if not one.is_reference][:1]
    return Setup(
        microphones={name: name for name in names or ["1"]},
        reference=next(iter(references), None),
        rows=directions(site),
        units=site.units,
    )


def with_microphones(
    setup: Setup, names: Sequence[str], reference: str | None, run: Run | None
) -> Setup:
    """Readings stay with their name. A new name in an old one's place renames that microphone."""
    if setup.method == "passby":
        # A survey has one microphone of its own, at 15 m, and belongs to no phase.
        names, reference = names if len(names) == 1 else ["pass-by"], None
        setup = setup.changed(phase=None)
    if len(set(names)) < len(names):
        raise InputError("Two microphones have the same name. Rename one.")
    if reference and reference not in names:
        raise InputError(f"The reference '{reference}' is not among the microphones. Add it there.")
    old = setup.microphones if run else {}
    keys = {name: key for key, name in old.items() if name in names}
    if len(names) == len(old):
        for (key, was), name in zip(old.items(), names, strict=True):
            if was not in names and name not in keys:
                keys[name] = key
    for key, was in old.items():
        if run and key not in keys.values() and run.state.has_levels(key):
            raise InputError(f"Microphone '{was}' has levels in this run. Keep it in the list.")
    for name in names:
        key = name
        while name not in keys and (key in old or key in keys.values()):
            key += "+"
        keys.setdefault(name, key)
    microphones = {keys[name]: name for name in names}
    return setup.changed(microphones=microphones, reference=keys.get(reference or ""))


def start_run(job: Job, setup: Setup) -> Run:
    return job.start_run(setup, carried_sheet(job, setup))


def restate_run(job: Job, run: Run, setup: Setup) -> None:
    state = run.state
    if setup.method != state.setup.method and any(map(state.has_levels, state.setup.microphones)):
        raise InputError("This run has levels already. Start a new run for another method.")
    counted = state.counts or state.totals or state.speeds
    if counted and len(setup.rows) != len(state.setup.rows):
        raise InputError("This run has a count already, so its rows can only be renamed.")
    if setup != state.setup or list(setup.microphones) != list(state.setup.microphones):
        job.add(setup, run=run)


def carried_sheet(job: Job, setup: Setup) -> Sheet:
    """People and instruments always carry over; weather and the last check only within a day."""
    if not job.runs:
        return Sheet()
    last = job.runs[-1]
    sheet = last.state.sheet
    if last.created.date() != job.now().date():
        return Sheet(
            operator=sheet.operator,
            meter=sheet.meter,
            calibrator=sheet.calibrator,
            response=sheet.response,
        )
    after = {
        name: sheet.checks[key].after
        for key, name in last.state.setup.microphones.items()
        if key in sheet.checks
    }
    checks = {key: Check(before=after.get(name)) for key, name in setup.microphones.items()}
    return sheet.changed(checks=checks, notes="")


def run_to_measure(job: Job) -> Run:
    """The last unfinished run, or else a new one-microphone check-off run."""
    for run in reversed(job.runs):
        if not run.state.finished and not run.state.set_aside:
            return run
    setup = next_setup(job)
    names = [name for key, name in setup.microphones.items() if key != setup.reference] or ["1"]
    return start_run(job, with_microphones(setup.changed(method="checkoff"), names[:1], None, None))


def first_place(job: Job) -> str:
    """Where work on a job stands when it is opened."""
    if any(not run.state.finished and not run.state.set_aside for run in job.runs):
        return "measure"
    return "compare" if job.site.receivers and (job.site.lanes or job.site.tracks) else "measure"


def merge_jobs(job: Job, other: Job) -> str:
    """Says what was added. The other job's site is taken only by a job that has none."""
    merged = merge(job, other)
    counts = {
        "added": merged.new_runs,
        "brought up to date": merged.continued_runs,
        "carried on in both jobs, and so added separately": merged.forked_runs,
    }
    said = [f"{plural(count, 'run')} {what}." for what, count in counts.items() if count]
    if merged.site_differs and not (job.site.lanes or job.site.walls or job.site.receivers):
        save_site(job, other.site)
        said.append("Its site was taken too.")
    elif merged.site_differs:
        said.append("The two sites differ; this job's is kept.")
    return " ".join(said if any(counts.values()) else ["No runs were new.", *said])
