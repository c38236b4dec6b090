"""Asking where a file goes."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from textual.app import App

from gaptui.files.writing import unused
from gaptui.job.job import SUFFIX, Job
from gaptui.ui import fields
from gaptui.ui.dialogs import confirm
from gaptui.ui.form import Form, Values


def with_suffix(path: Path, suffix: str) -> Path:
    return path if path.suffix.lower() == suffix else path.parent / (path.name + suffix)


def save_elsewhere(job: Job, done: Callable[[Path], None]) -> Form:
    def save(values: Values) -> None:
        job.save_as(with_suffix(values["path"], SUFFIX))

    hint = "A new file, on another drive if this one is full. Work carries on in it."
    return Form(
        "Save the whole job elsewhere",
        [fields.path("path", "New job file", hint)],
        {"path": unused(Path.home() / job.path.name)},
        save,
        then=lambda: done(job.path),
    )


def unless_overwriting(app: App[None], write: Callable[[Path], object], path: Path) -> None:
    if path.exists():
        replace = partial(write, path)
        app.push_screen(confirm("Overwrite?", f"{path} exists already.", "replace it", replace))
    else:
        write(path)
