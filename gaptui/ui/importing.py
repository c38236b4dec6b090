"""Reading a file of levels in the app: in the background, asking where the file is unclear."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from gaptui.meters.reader import read_levels
from gaptui.meters.series import AmbiguousError, Choices, Levels, Question
from gaptui.progress import Progress
from gaptui.ui import fields
from gaptui.ui.dialogs import Item, Menu
from gaptui.ui.form import Form, Values
from gaptui.ui.place import Place

Done = Callable[[Path, Levels, Choices], object]


def ask_for_levels(place: Place, title: str, done: Done) -> None:
    asked: Values = {}
    hint = "A meter's export (CSV, text or Excel), a tally or a list of readings."
    place.app.push_screen(
        Form(
            title,
            [fields.path("path", "File", hint)],
            {"path": place.app.last_import},
            asked.update,
            then=lambda: read(place, asked["path"], Choices(), done),
        )
    )


def read(place: Place, path: Path, choices: Choices, done: Done) -> None:
    place.app.last_import = path

    def work(progress: Progress) -> Levels | Question:
        try:
            levels = read_levels(path, choices, progress)
        except AmbiguousError as error:
            return error.question
        return next((q for q in levels.questions if getattr(choices, q.choice) is None), levels)

    def finish(outcome: Levels | Question) -> None:
        if isinstance(outcome, Question):
            ask(place, path, choices, outcome, done)
        else:
            done(path, outcome, choices)

    place.compute(f"Reading {path.name}", work, finish)


def ask(place: Place, path: Path, choices: Choices, question: Question, done: Done) -> None:
    items = [
        Item(
            str(number) if number < 10 else "",
            label,
            partial(read, place, path, replace(choices, **{question.choice: answer}), done),  # type: ignore[arg-type]
        )
        for number, (answer, label) in enumerate(question.answers.items(), 1)
    ]
    place.app.push_screen(Menu(path.name, items, f"In this file, {question.text}"))
