"""Which of a log's columns holds its samples."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from gaptui.acoustics.decibels import Floats
from gaptui.errors import InputError, suggest
from gaptui.files.cells import number_of
from gaptui.files.tables import cell
from gaptui.meters import column_names
from gaptui.meters.logs.layout import Layout
from gaptui.meters.running import looks_running, runs_over
from gaptui.meters.series import AmbiguousError, Question


def named_column(headings: list[str], wanted: str, width: int) -> int:
    """By its heading, the start of one, or its number from 1."""
    word = " ".join(wanted.lower().split())
    folded = [" ".join(heading.lower().split()) for heading in headings]
    for found in (
        [index for index, heading in enumerate(folded) if heading == word][:1],
        [int(word) - 1] if word.isdecimal() and 0 < int(word) <= width else [],
        [index for index, heading in enumerate(folded) if heading.split()[:1] == [word]][:1],
        [index for index, heading in enumerate(folded) if word in heading],
    ):
        if len(found) == 1:
            return found[0]
    raise InputError(f"no one column is '{wanted}'. {suggest(wanted, filter(None, headings[:40]))}")


def column_question(layout: Layout, columns: list[int], text: str) -> Question:
    answers = {
        str(column + 1): f"{layout.heading(column)}: "
        + ", ".join(f"{value:g}" for value in layout.numbers(column)[:4])
        for column in columns
    }
    return Question("column", text, dict(answers.items()))


def _sample(layout: Layout, column: int) -> Floats:
    rows = layout.table.head[layout.first_row :]
    values = np.array([number_of(cell(row, column)) or np.nan for row in rows])
    return np.asarray(values[(values > 0) & (values < 200)])


@dataclass(frozen=True)
class LevelColumn:
    column: int
    rivals: list[int] = field(default_factory=list)  # as likely, so they must hold the same values
    running: list[int] = field(default_factory=list)


def _is_elsewhere(layout: Layout, column: int, chosen: int) -> bool:
    """The same kind of level at another place, though only one heading says that it is dBA."""
    name, places = (
        layout.levels[column],
        {column_names.whose(layout.heading(c)) for c in (column, chosen)},
    )
    alike = name.rank == layout.levels[chosen].rank and name.weighting is None and not name.aside
    return alike and len(places - {""}) == 2


def level_column(layout: Layout, wanted: str | None) -> LevelColumn:
    if wanted:
        return LevelColumn(named_column(layout.headings, wanted, max(map(len, layout.rows))))
    samples = {column: _sample(layout, column) for column in list(layout.levels)[:12]}

    def is_cumulative(column: int) -> bool:
        rank, values = layout.levels[column].rank, samples[column]
        if any(runs_over(values, other) for other in samples.values()):
            return True
        if rank == column_names.LEQ and layout.make.running_percentiles and len(values) > 1:
            return True
        return rank not in (column_names.OWN_LEQ, column_names.SPOT) and looks_running(values)

    running = list(filter(is_cumulative, samples))
    usable = [column for column in samples if column not in running]
    if not usable:
        return LevelColumn(running[0], [], running)
    if column_names.BACKGROUND.search(layout.heading(usable[0])):
        rivals = [*usable[1:], *(c for c in layout.unnamed if c not in samples)]
    else:
        best = layout.levels[usable[0]].preference
        rivals = [
            column
            for column in usable[1:]
            if layout.levels[column].preference == best or _is_elsewhere(layout, column, usable[0])
        ]
    return LevelColumn(usable[0], rivals, running)


def monitor_column(layout: Layout, name: str | None) -> str | None:
    """The number of the likeliest level column with a monitor's name in its heading."""
    word = re.compile(rf"(?i)(?<![^\W_]){re.escape(name or '')}(?![^\W_])")
    found = [column for column in layout.levels if word.search(layout.heading(column))]
    return str(found[0] + 1) if name and 0 < len(found) < len(layout.levels) else None


def rivals_error(layout: Layout, columns: list[int]) -> AmbiguousError:
    listed = ", ".join(f"'{layout.heading(column)}' (no. {column + 1})" for column in columns)
    question = column_question(layout, columns, f"several columns could hold the levels: {listed}.")
    names = {str(column + 1): layout.heading(column) for column in columns}
    return AmbiguousError(replace(question, monitors=names), "--column")
