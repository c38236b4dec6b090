"""Importing a file of levels into a run."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

from gaptui.errors import InputError
from gaptui.meters.reader import read_levels
from gaptui.meters.series import Choices, Levels, Question
from gaptui.meters.sheets.summary import set_duration
from gaptui.numbers import db, plural
from gaptui.progress import Progress
from gaptui.study.recording import imports, setups
from gaptui.study.recording.recorder import Recorder
from gaptui.study.results.file_levels import KINDS, summarise
from gaptui.ui import fields, importing
from gaptui.ui.dialogs import Item, Menu
from gaptui.ui.form import Form, Values
from gaptui.ui.measure.history import History
from gaptui.ui.measure.taking import RunPlace

_MOST_WARNINGS, _MOST_MONITORS = 2, 12


def import_levels(screen: RunPlace) -> None:
    importing.ask_for_levels(
        screen, "Import levels into this run", partial(_preview, screen), partial(_assign, screen)
    )


def _preview(screen: RunPlace, path: Path, levels: Levels, choices: Choices) -> None:
    """Says how the file was read, before anything enters the job."""
    if levels.kind == "summary" and not levels.series:
        _ask_duration(screen, [levels], partial(_preview, screen, path, levels, choices))
        return
    recorder, summary = screen.taking, summarise(levels)
    microphones = recorder.state.setup.microphones
    keys = sorted(microphones, key=recorder.state.has_levels)
    unit = (
        "dBA" if levels.weighting == "A" else f"dB ({levels.weighting or 'weighting not stated'})"
    )
    how = "; ".join(f"{key}: {text}" for key, text in levels.how.items())
    count = f"{plural(summary.statistics.samples, 'level')}, " * (levels.kind != "summary")
    lines = [f"{count}Leq {db(summary.statistics.leq)} {unit}."]
    lines += [f"Read as {KINDS[levels.kind]}; {how}.", *levels.warnings[:_MOST_WARNINGS]]
    lines += ["  " + " | ".join(row) for row in levels.preview[:3]]
    verb = "Import" if levels.weighting else "The meter was set to A: import"
    initials = ["c", *(name[0].lower() for name in microphones.values())]
    items = [
        Item(
            initial if initials.count(initial := microphones[key][0].lower()) == 1 else "",
            f"{verb} for microphone {microphones[key]}" + _effect(recorder, key, levels),
            partial(_import, screen, path, {microphones[key]: levels}),
        )
        for key in keys
    ]
    if levels.columns:
        again = partial(_preview, screen)
        ask = partial(importing.ask, screen, path, choices, levels.columns, again)
        items.append(Item("c", "Use another column", ask))
    screen.app.push_screen(Menu(path.name, items, "\n".join(lines)))


def _ask_duration(screen: RunPlace, found: Sequence[Levels], then: Callable[[], object]) -> None:
    def keep(values: Values) -> None:
        for levels in found:
            set_duration(levels, values["duration_s"])

    rows = [fields.duration("duration_s", "Measured for")]
    intro = "The meter's summary does not say how long it measured."
    screen.app.push_screen(Form("Duration", rows, {}, keep, then=then, intro=intro))


def _assign(screen: RunPlace, path: Path, question: Question, choices: Choices) -> None:
    """Each monitor is offered to the microphone of its name, or else becomes one."""
    monitors = dict(list(question.monitors.items())[:_MOST_MONITORS])
    known = list(screen.taking.state.setup.microphones.values())
    hint = f"Its microphone; empty leaves it out. This run has: {', '.join(known)}."
    rows = [fields.text(key, name[:20], hint).optional for key, name in monitors.items()]
    alike = {name.casefold(): name for name in known}
    usual = {key: alike.get(name.casefold(), name) for key, name in monitors.items()}

    def keep(values: Values) -> dict[str, str]:
        given = {key: name for key, name in values.items() if name}
        if not given or len(set(given.values())) < len(given):
            raise InputError("Give each monitor that is wanted a microphone of its own.")
        return given

    def work(given: dict[str, str], progress: Progress) -> dict[str, Levels]:
        return {
            name: read_levels(path, importing.answered(choices, question, key), progress)
            for key, name in given.items()
        }

    def start(given: dict[str, str]) -> None:
        task = partial(work, given)
        screen.compute(f"Reading {path.name}", task, partial(_preview_all, screen, path))

    screen.app.push_screen(Form(f"Monitors in {path.name}", rows, usual, keep, use=start))


def _preview_all(screen: RunPlace, path: Path, found: Mapping[str, Levels]) -> None:
    if untimed := [one for one in found.values() if one.kind == "summary" and not one.series]:
        _ask_duration(screen, untimed, partial(_preview_all, screen, path, found))
        return
    recorder = screen.taking
    keys = recorder.state.setup.keys_by_name
    lines = [
        f"{name}: Leq {db(summarise(one).statistics.leq)}, from {KINDS[one.kind]}"
        + _effect(recorder, keys.get(name, ""), one)
        for name, one in found.items()
    ]
    warnings = dict.fromkeys(text for one in found.values() for text in one.warnings)
    stated = all(one.weighting for one in found.values())
    label = "Import them" if stated else "The meters were set to A: import them"
    items = [Item("i", label, partial(_import, screen, path, found))]
    intro = "\n".join([*lines, *list(warnings)[:_MOST_WARNINGS]])
    screen.app.push_screen(Menu(path.name, items, intro))


def _effect(recorder: Recorder, key: str, levels: Levels) -> str:
    if imports.needs_new_run(recorder.state, levels):
        return " (in a new run)"
    adds = levels.kind == "readings"
    return " (replaces its levels)" * (recorder.state.has_levels(key) and not adds)


def _import(screen: RunPlace, path: Path, found: Mapping[str, Levels]) -> None:
    for levels in found.values():
        imports.check_weighting(path.name, levels)
    if any(imports.needs_new_run(screen.taking.state, levels) for levels in found.values()):
        screen.open_run(setups.start_run(screen.job, screen.taking.state.setup))
    recorder = screen.taking
    imports.take(recorder, path.name, found)
    name, levels = next(iter(found.items()))
    if levels.kind == "log":
        keys = recorder.state.setup.keys_by_name
        screen.app.show_place(History(recorder, keys[name]))
