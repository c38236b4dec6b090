"""Importing a file of levels into a run."""

from collections import Counter
from functools import partial
from pathlib import Path

from gaptui.errors import InputError
from gaptui.job.entries import Tally
from gaptui.job.run import RunState
from gaptui.meters.series import Choices, Levels
from gaptui.numbers import db, plural
from gaptui.study.recording import setups
from gaptui.study.recording.recorder import Recorder
from gaptui.study.results.file_levels import summarise
from gaptui.study.results.logs import log_entry
from gaptui.ui import importing
from gaptui.ui.dialogs import Item, Menu
from gaptui.ui.measure.history import History
from gaptui.ui.measure.taking import RunPlace

_MOST_WARNINGS = 2


def import_levels(screen: RunPlace) -> None:
    importing.ask_for_levels(screen, "Import levels into this run", partial(_preview, screen))


def _preview(screen: RunPlace, path: Path, levels: Levels, choices: Choices) -> None:
    """Says how the file was read, before anything enters the job."""
    recorder, summary = screen.taking, summarise(levels)
    microphones = recorder.state.setup.microphones
    keys = sorted(microphones, key=recorder.state.has_levels)
    unit = (
        "dBA" if levels.weighting == "A" else f"dB ({levels.weighting or 'weighting not stated'})"
    )
    how = "; ".join(f"{key}: {text}" for key, text in levels.how.items())
    lines = [
        f"{plural(summary.statistics.samples, 'level')}, Leq {db(summary.statistics.leq)} {unit}."
    ]
    lines += [f"Read as a {levels.kind}; {how}.", *levels.warnings[:_MOST_WARNINGS]]
    lines += ["  " + " | ".join(row) for row in levels.preview[:3]]
    verb = "Import" if levels.weighting else "The meter was set to A: import"
    initials = ["c", *(name[0].lower() for name in microphones.values())]
    items = [
        Item(
            initial if initials.count(initial := microphones[key][0].lower()) == 1 else "",
            f"{verb} for microphone {microphones[key]}" + _effect(recorder, key, levels),
            partial(_import, screen, key, path, levels),
        )
        for key in keys
    ]
    if levels.columns:
        again = partial(_preview, screen)
        ask = partial(importing.ask, screen, path, choices, levels.columns, again)
        items.append(Item("c", "Use another column", ask))
    screen.app.push_screen(Menu(path.name, items, "\n".join(lines)))


def _needs_new_run(state: RunState, levels: Levels) -> bool:
    method = "log" if levels.series else "checkoff" if levels.kind == "tally" else None
    taken = any(map(state.has_levels, state.setup.microphones))
    return taken and method not in (None, state.setup.method)


def _effect(recorder: Recorder, key: str, levels: Levels) -> str:
    if _needs_new_run(recorder.state, levels):
        return " (in a new run)"
    return " (replaces its levels)" * (key in recorder.state.logs or key in recorder.state.tallies)


def _import(screen: RunPlace, key: str, path: Path, levels: Levels) -> None:
    if _needs_new_run(screen.taking.state, levels) and levels.weighting in ("A", None):
        screen.open_run(setups.start_run(screen.job, screen.taking.state.setup))
    recorder = screen.taking
    if levels.series:
        entry, samples = log_entry(key, path.name, levels)
        setups.restate_run(screen.job, recorder.run, recorder.state.setup.changed(method="log"))
        screen.job.add(entry, run=recorder.run, samples=samples)
        screen.app.show_place(History(recorder, key))
    elif levels.weighting not in ("A", None):
        raise InputError(f"{path.name} is {levels.weighting}-weighted, and a run holds dBA.")
    elif levels.kind == "tally":
        setups.restate_run(
            screen.job, recorder.run, recorder.state.setup.changed(method="checkoff")
        )
        counts = Counter(levels.readings.tolist())
        recorder.add(Tally.build({"microphone": key, "counts": list(counts.items())}))
    else:
        recorder.copy({key: levels.readings.tolist()})
