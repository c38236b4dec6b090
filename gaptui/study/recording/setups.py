"""Setting up runs, with what carries over from before."""

from collections.abc import Mapping, Sequence

from gaptui.errors import InputError
from gaptui.job.entries import Check, Correction, Meter, Setup, Sheet
from gaptui.job.job import Job
from gaptui.job.run import Run, RunState
from gaptui.site.carriageways import FAR_SIDE, NEAR_SIDE, directions, lanes_of
from gaptui.site.parts import is_reference_name
from gaptui.study.results.runs import started

_WEATHER = ("wind_kmh", "wind_angle", "temperature_c", "humidity", "cloud", "wet_road")


def _last_setup(runs: Sequence[Run]) -> Setup | None:
    setups = (run.state.setup for run in reversed(runs))
    return next((one for one in setups if one.method != "passby"), None)


def next_setup(job: Job) -> Setup:
    """The last run's at this site. A new site takes the day's method, and its own receivers."""
    site = job.site
    if last := _last_setup(job.here.runs):
        fits = not site.lanes or all(lanes_of(site, row) for row in last.rows)
        return last.changed(
            label="", units=site.units, rows=last.rows if fits else directions(site)
        )
    elsewhere = _last_setup(job.runs)
    references = [one.name for one in site.receivers if one.is_reference][:1]
    wanted = max(1, len(elsewhere.microphones) - len(references)) if elsewhere else 1
    names = references + [one.name for one in site.receivers if not one.is_reference][:wanted]
    names = names or (list(elsewhere.microphones.values()) if elsewhere else ["1"])
    return (elsewhere or Setup()).changed(
        microphones={name: name for name in names},
        reference=next(iter(references or filter(is_reference_name, names)), None),
        rows=elsewhere.rows if elsewhere and not site.lanes else directions(site),
        units=site.units,
        label="",
        design=None,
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


def rename_microphones(job: Job, run: Run, names: Mapping[str, str]) -> None:
    """By key. Each meter keeps its levels and checks, and the reference follows its name."""
    setup = run.state.setup
    if len(set(names.values())) < len(names):
        raise InputError("Two microphones have the same name. Rename one.")
    was = setup.microphones.get(setup.reference or "")
    marked = [one.name for one in job.site_of(run).built.receivers if one.is_reference]
    references = (key for key, name in names.items() if name == was or name in marked)
    reference = next(references, None if was in marked else setup.reference)
    job.add(setup.changed(microphones=names, reference=reference), run=run)


def used_microphones(job: Job) -> list[str]:
    setups = (run.state.setup for run in job.here.runs if run.state.setup.method != "passby")
    return list(dict.fromkeys(name for one in setups for name in one.microphones.values()))


def unplaced_microphones(job: Job) -> list[str]:
    return [name for name in used_microphones(job) if not job.site.receiver(name)]


def count_rows_in_use(job: Job) -> tuple[str, ...]:
    """The names that traffic was last counted under, at this site or else at another."""
    last = _last_setup(job.here.runs) or _last_setup(job.runs)
    return last.rows if last else ()


def unplaced_rows(job: Job) -> list[str]:
    rows = _last_setup(job.here.runs)
    named = (row for row in (rows.rows if rows else ()) if row not in (NEAR_SIDE, FAR_SIDE))
    return [row for row in named if not lanes_of(job.site, row)]


def last_duration(job: Job) -> float | None:
    """Of the last Leq that was typed for a whole run."""
    runs = (run.state for run in reversed(job.runs) if run.state.setup.method == "meter")
    return next((one.value.duration_s for run in runs for one in run.readings.values()), None)


def start_run(job: Job, setup: Setup) -> Run:
    return job.start_run(setup, carried_sheet(job, setup))


def restate_run(job: Job, run: Run, setup: Setup) -> None:
    state = run.state
    if setup.method != state.setup.method and any(map(state.has_levels, state.setup.microphones)):
        raise InputError("This run has levels already. Start a new run for another method.")
    counted = state.counts or state.totals or state.speeds
    if counted and len(setup.rows) < len(state.setup.rows):
        raise InputError("This run has a count already, so rows can only be renamed or added.")
    if setup != state.setup or list(setup.microphones) != list(state.setup.microphones):
        job.add(setup, *_retimed(state, setup), run=run)


def _retimed(state: RunState, setup: Setup) -> list[Correction]:
    """A sheet has one interval, so a new one corrects the rows that are filled already."""
    if setup.method != "intervals" or setup.interval_s == state.setup.interval_s:
        return []
    return [
        Correction(target=one.uid, value=one.value.changed(duration_s=setup.interval_s))
        for one in state.readings.values()
    ]


def _same_meters(old: Setup, new: Setup) -> dict[str, str]:
    """Each new microphone's key, with the old one's of the same name or else the same place."""
    by_name = old.keys_by_name
    pairs = {key: by_name[name] for key, name in new.microphones.items() if name in by_name}
    moved = [key for key in new.microphones if key not in pairs]
    free = [key for key in old.microphones if key not in pairs.values()]
    return pairs | dict(zip(moved, free, strict=False))


def _meter_of(job: Job, name: str) -> Meter | None:
    states = (run.state for run in reversed(job.here.runs))
    keys = ((s, key) for s in states for key, one in s.setup.microphones.items() if one == name)
    return next((state.sheet.meters[key] for state, key in keys if key in state.sheet.meters), None)


def carried_sheet(job: Job, setup: Setup) -> Sheet:
    """People and instruments always carry over; weather and the last check only within a day."""
    if not job.runs:
        return Sheet()
    last = job.runs[-1]
    sheet, was = last.state.sheet, _same_meters(last.state.setup, setup)
    meters = {key: sheet.meters[old] for key, old in was.items() if old in sheet.meters}
    # A name that sat out the last run takes its own meter back, rather than another's.
    for key, name in setup.microphones.items():
        if name not in last.state.setup.microphones.values() and (own := _meter_of(job, name)):
            meters[key] = own
            was.pop(key, None)
    if started(last).date() != job.now().date():
        kept = {key: getattr(sheet, key) for key in ("operator", "meter", "calibrator", "response")}
        return Sheet(**kept, meters=meters)
    checks = {key: Check(before=sheet.checks.get(old, Check()).after) for key, old in was.items()}
    sheet = sheet.changed(checks=checks, meters=meters, notes="", started=None)
    same = ("phase", "method", "microphones")
    if last in job.here.runs and all(
        getattr(last.state.setup, k) == getattr(setup, k) for k in same
    ):
        return sheet
    return sheet.changed(site_answers={}, stood_at={})


def without_another_days(job: Job, run: Run, sheet: Sheet) -> Sheet:
    """A run that is dated anew gives back the weather and checks from the run before it."""
    earlier = job.runs[run.number - 2] if run.number > 1 else None
    if not (earlier and sheet.started) or sheet.started.date() == started(run).date():
        return sheet
    first = next((one.entry for one in run.records if isinstance(one.entry, Sheet)), Sheet())
    if sheet.started.date() == started(earlier).date():
        return sheet
    stale = {key: None for key in _WEATHER if getattr(sheet, key) == getattr(first, key)}
    checks = {
        key: one.changed(before=None)
        if one.before == first.checks.get(key, Check()).before
        else one
        for key, one in sheet.checks.items()
    }
    return sheet.changed(checks=checks, **stale)


def instruments(job: Job) -> list[Meter]:
    """The project's meters, each as it was last described."""
    used = (run.state.sheet.meter_at(k) for run in job.runs for k in run.state.setup.microphones)
    return list({one.serial or one.model: one for one in used if one.title}.values())


def run_to_measure(job: Job) -> Run:
    """The last unfinished run, or else a new one-microphone check-off run."""
    for run in reversed(job.here.runs):
        if not run.state.finished and not run.state.set_aside:
            return run
    setup = next_setup(job)
    names = [name for key, name in setup.microphones.items() if key != setup.reference] or ["1"]
    return start_run(job, with_microphones(setup.changed(method="checkoff"), names[:1], None, None))


def first_place(job: Job) -> str:
    """Where work on a job stands when it is opened."""
    if any(not run.state.finished and not run.state.set_aside for run in job.here.runs):
        return "measure"
    return "compare" if job.site.receivers and (job.site.lanes or job.site.tracks) else "measure"
