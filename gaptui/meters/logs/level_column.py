"""Which of a log's columns holds its samples."""

import numpy as np

from gaptui.acoustics.decibels import Floats, to_energy, to_level
from gaptui.errors import InputError, suggest
from gaptui.files.cells import number_of
from gaptui.meters import column_names
from gaptui.meters.logs.layout import Layout, cell
from gaptui.meters.series import AmbiguousError, Question

_RUNNING_MATCH_DB = 0.3
_FEWEST_TO_TELL = 12
_FIRST_ROWS = 400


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


def runs_over(running: Floats, samples: Floats) -> bool:
    """Whether the first is the Leq so far of the second, in either order of rows."""
    if len(running) != len(samples) or len(samples) < 3:
        return False
    if np.abs(running - samples).max() <= 2 * _RUNNING_MATCH_DB:
        return False
    counts = np.arange(1, len(samples) + 1)
    return any(
        np.abs(to_level(np.cumsum(to_energy(samples[::way])) / counts) - running[::way]).max()
        <= _RUNNING_MATCH_DB
        for way in (1, -1)
    )


def may_be_running(values: Floats) -> bool:
    """A level that moves, and whose energy times its number of rows never falls."""
    values = values[:_FIRST_ROWS]
    if len(values) < 6 or np.ptp(values) < 0.5 or np.count_nonzero(np.diff(values)) < 5:
        return False
    return bool(np.diff(values + to_level(np.arange(1, len(values) + 1))).min() > -0.11)


def looks_running(values: Floats) -> bool:
    """One that may be, and has settled or has gone on too long for chance."""
    if len(values) < _FEWEST_TO_TELL or not may_be_running(values):
        return False
    moves = np.diff(values[:_FIRST_ROWS])
    early, late = np.split(np.abs(moves), [2 * len(moves) // 3])
    long = len(values) >= 3 * _FEWEST_TO_TELL and np.count_nonzero(moves < 0) >= 5
    return bool(long or late.mean() < early.mean() / 2)


def is_running(values: Floats) -> bool:
    """In either order of rows."""
    return looks_running(values) or looks_running(values[::-1])


def running_error(heading: str, column: int) -> AmbiguousError:
    text = (
        f"'{heading}' looks like a running Leq, whose last value is the result "
        "and whose rows are not samples. Export each interval's level, or insist on it."
    )
    return AmbiguousError(Question("column", text, {str(column + 1): heading}), "--column")


def level_column(layout: Layout, wanted: str | None) -> tuple[int, list[int]]:
    """The column, and any that are as likely and so must turn out to hold the same values."""
    if wanted:
        return named_column(layout.headings, wanted, max(map(len, layout.rows))), []
    samples = {column: _sample(layout, column) for column in list(layout.levels)[:12]}

    def running(column: int) -> bool:
        rank, values = layout.levels[column].rank, samples[column]
        if any(runs_over(values, other) for other in samples.values()):
            return True
        if rank == column_names.LEQ and layout.make.running_percentiles and len(values) > 1:
            return True
        return rank not in (column_names.OWN_LEQ, column_names.SPOT) and is_running(values)

    usable = [column for column in samples if not running(column)]
    if not usable:
        column = next(iter(samples))
        raise running_error(layout.heading(column), column)
    if column_names.BACKGROUND.search(layout.heading(usable[0])):
        return usable[0], [*usable[1:], *(c for c in layout.unnamed if c not in samples)]
    best = layout.levels[usable[0]].preference
    return usable[0], [column for column in usable[1:] if layout.levels[column].preference == best]


def rivals_error(layout: Layout, columns: list[int]) -> AmbiguousError:
    listed = ", ".join(f"'{layout.heading(column)}' (no. {column + 1})" for column in columns)
    text = f"several columns could hold the levels: {listed}."
    return AmbiguousError(column_question(layout, columns, text), "--column")
