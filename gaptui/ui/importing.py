"""Reading a file of levels in the app: in the background, asking where the file is unclear."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from gaptui.meters.reader import read_levels
from gaptui.meters.series import AmbiguousError, Choices, Levels, Question
from gaptui.progress import Progress
from gaptui.ui import fields
from gaptui.ui.dialogs import Item, Menu, numbered
from gaptui.ui.form import Form
from gaptui.ui.place import Place

Done = Callable[[Path, Levels, Choices], object]
Several = Callable[[Path, Question, Choices], object]  # takes all of a file's monitors at once
_PREVIEW_ROWS, _PREVIEW_WIDTH = 4, 66


def answered(choices: Choices, question: Question, answer: str | bool) -> Choices:
    return replace(choices, **{question.choice: answer})  # type: ignore[arg-type]


def ask_for_levels(place: Place, title: str, done: Done, several: Several | None = None) -> None:
    hint = "A meter's log or summary (CSV, text, Excel or zip), a tally or a list of readings."
    place.app.push_screen(
        Form(
            title,
            [fields.path("path", "File", hint)],
            {"path": place.app.last_import},
            lambda values: values["path"],
            use=lambda path: read(place, path, Choices(), done, several),
        )
    )


def read(
    place: Place, path: Path, choices: Choices, done: Done, several: Several | None = None
) -> None:
    place.app.last_import = path

    def work(progress: Progress) -> Levels | Question:
        try:
            levels = read_levels(path, choices, progress)
        except AmbiguousError as error:
            return error.question
        return next((q for q in levels.questions if getattr(choices, q.choice) is None), levels)

    def finish(outcome: Levels | Question) -> None:
        if isinstance(outcome, Question):
            ask(place, path, choices, outcome, done, several)
        else:
            done(path, outcome, choices)

    place.compute(f"Reading {path.name}", work, finish)


def ask(
    place: Place,
    path: Path,
    choices: Choices,
    question: Question,
    done: Done,
    several: Several | None = None,
) -> None:
    items = numbered(
        (label, partial(read, place, path, answered(choices, question, answer), done, several))
        for answer, label in question.answers.items()
    )
    if several and len(question.monitors) > 1:
        each = partial(several, path, question, choices)
        items.insert(0, Item("e", "Each to a microphone of its own", each))
    seen = ["  " + " | ".join(row)[:_PREVIEW_WIDTH] for row in question.preview[:_PREVIEW_ROWS]]
    intro = "\n".join([f"In this file, {question.text}", *seen])
    place.app.push_screen(Menu(path.name, items, intro))
