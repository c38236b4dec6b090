"""Putting a file's levels into a run."""

from collections import Counter
from collections.abc import Mapping

from gaptui.errors import InputError
from gaptui.job.entries import Method, Reading, Tally, Value
from gaptui.job.run import RunState
from gaptui.meters.series import Levels
from gaptui.study.recording import setups
from gaptui.study.recording.recorder import Recorder
from gaptui.study.results.logs import log_entry


def _has_levels(state: RunState) -> bool:
    return any(map(state.has_levels, state.setup.microphones))


def _method(state: RunState, levels: Levels) -> Method:
    """A summary joins Leq values that were typed for the other microphones."""
    if levels.kind == "summary" and state.setup.method == "meter" and _has_levels(state):
        return "meter"
    return "log" if levels.series else "checkoff" if levels.kind == "tally" else state.setup.method


def needs_new_run(state: RunState, levels: Levels) -> bool:
    return _has_levels(state) and _method(state, levels) != state.setup.method


def check_weighting(source: str, levels: Levels) -> None:
    if levels.weighting not in ("A", None):
        raise InputError(
            f"{source} is {levels.weighting}-weighted, and a run's levels are compared as dBA. "
            "Use a file with A-weighted levels. Tools (F8) gives this file's own statistics."
        )


def _take_as_typed(recorder: Recorder, key: str, levels: Levels) -> None:
    stated = {name: levels.stated.get(name) for name in ("l10", "lmax")}
    length = float(levels.series.duration[0]) if levels.series else None
    value = Value.build({"level": float(levels.readings[0]), "duration_s": length} | stated)
    if kept := [one for one in recorder.state.readings_of(key) if not one.spoiled]:
        recorder.correct(kept[-1], value)
    else:
        recorder.add(Reading(microphone=key, value=value, round=1))


def take(recorder: Recorder, source: str, found: Mapping[str, Levels]) -> None:
    """By microphone name. A name that the run lacks is added to it."""
    job, run, setup = recorder.job, recorder.run, recorder.state.setup
    for levels in found.values():
        check_weighting(source, levels)
    methods = {_method(recorder.state, levels) for levels in found.values()}
    if len(methods) > 1:
        raise InputError(f"The monitors in {source} are not all of one kind. Import each alone.")
    names = list(dict.fromkeys([*setup.microphones.values(), *found]))
    if len(names) > len(setup.microphones):
        if list(setup.microphones.values()) == ["1"] and not _has_levels(recorder.state):
            names = list(found)  # a new run's one microphone has no real name yet
        setup = setups.with_microphones(
            setup, names, setup.microphones.get(setup.reference or ""), run
        )
    setups.restate_run(job, run, setup.changed(method=methods.pop()))
    keys = setup.keys_by_name
    for name, levels in found.items():
        if recorder.state.setup.method == "meter" and levels.kind == "summary":
            _take_as_typed(recorder, keys[name], levels)
        elif levels.series:
            entry, samples = log_entry(keys[name], source, levels)
            job.add(entry, run=run, samples=samples)
        elif levels.kind == "tally":
            counts = Counter(levels.readings.tolist())
            recorder.add(Tally.build({"microphone": keys[name], "counts": list(counts.items())}))
        else:
            recorder.copy({keys[name]: levels.readings.tolist()})
