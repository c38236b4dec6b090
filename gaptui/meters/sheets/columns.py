"""Which columns of a hand-typed sheet hold the levels, and which the counts."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, pairwise
from statistics import median

import numpy as np

from gaptui.errors import InputError
from gaptui.files.cells import number_of
from gaptui.files.tables import cell
from gaptui.meters import column_names
from gaptui.meters.logs.level_column import named_column
from gaptui.meters.running import is_running, running_error, runs_over
from gaptui.meters.series import AmbiguousError, Choices, Question
from gaptui.meters.sheets.rows import MARKS, Sheet
from gaptui.numbers import LEVEL_RANGE_DB

_GROUPED = re.compile(r"[1-9]\d{0,2}([,.' \xa0]\d{3})+")
_DASH = re.compile(r"[-\u2013\u2014]*")
_LADDER_ROWS = 8
_SURE, _LIKELY, _POSSIBLE = 3, 2, 1


@dataclass
class Roles:
    levels: list[int]
    counts: list[int] = field(default_factory=list)  # one for each column of levels, in a tally
    warnings: list[str] = field(default_factory=list)


def count_of(text: str) -> float | None:
    """A number, with thousands marked or not; a stroke for each reading; a dash for none."""
    if _DASH.fullmatch(text):
        return 0
    if _GROUPED.fullmatch(text) and not text.endswith(".000"):
        return float(re.sub(r"\D", "", text))
    return len(text.replace(" ", "")) if MARKS.fullmatch(text) else number_of(text)


def kind_error(text: str, tally: str, readings: str) -> AmbiguousError:
    question = Question("kind", text, {"tally": tally, "readings": readings})
    return AmbiguousError(question, "--as tally or --as readings")


def _column_error(sheet: Sheet, columns: list[int], text: str) -> AmbiguousError:
    answers: dict[str | bool, str] = {str(c + 1): sheet.name(c) for c in columns}
    text = f"{text}: {', '.join(answers.values())}."
    return AmbiguousError(Question("column", text, answers), "--column")


def _like_levels(values: Sequence[float]) -> bool:
    return bool(values) and LEVEL_RANGE_DB[0] <= median(values) <= LEVEL_RANGE_DB[1]


def _steps(values: Sequence[float]) -> list[float]:
    return [round(after - before, 3) for before, after in pairwise(values)]


def is_sorted(values: Sequence[float]) -> bool:
    """Each level once, in order, as down the side of a tally."""
    steps = _steps(values)
    return bool(steps) and (min(steps) > 0 or max(steps) < 0)


def is_ladder(values: Sequence[float]) -> bool:
    """Many rows, nearly all one step apart: no run of readings does that."""
    if len(values) < _LADDER_ROWS:
        return False
    step, times = Counter(_steps(values)).most_common(1)[0]
    return step != 0 and times >= 0.75 * (len(values) - 1)


def _is_numbering(values: Sequence[float]) -> bool:
    """1, 2, 3 or 0, 10, 20, perhaps with a row struck out."""
    steps = _steps(values)
    if not steps:
        return list(values) in ([0], [1])
    even = len(set(steps)) == 1 and (len(steps) > 1 or steps == [1])
    return min(steps) > 0 and (even or is_ladder(values)) and values[0] <= min(*steps, 15)


class _Columns:
    def __init__(self, sheet: Sheet, choices: Choices) -> None:
        self.sheet, self.choices = sheet, choices
        self.values = {c: found for c in range(sheet.width) if (found := sheet.values(c))}
        self.numbering = [c for c, values in self.values.items() if _is_numbering(values)]
        self.counted = {c: [count_of(text) for text in sheet.texts(c)] for c in range(sheet.width)}
        self.sums = [c for c in self.values if self._sums_another(c)]
        self.warnings: list[str] = []

    def heading(self, column: int) -> str:
        return cell(self.sheet.heading, column)

    def _sums_another(self, column: int) -> bool:
        own = self.counted[column]
        for other in self.values.keys() - {column}:
            counts = [count or 0 for count in self.counted[other]]
            if len(own) > 2 and any(list(accumulate(counts[::w]))[::w] == own for w in (1, -1)):
                return own != counts
        return False

    def _named_levels(self, like: list[int]) -> list[int]:
        named = {c: name for c in like if (name := column_names.level_name(self.heading(c)))}

        def is_something_else(column: int) -> bool:
            heading, values = self.heading(column), self.values[column]
            numbered = column_names.ROW_NUMBER.search(heading) and set(_steps(values)) == {1}
            return bool(
                numbered
                or column_names.COUNT.search(heading)
                or column_names.MAYBE_COUNT.search(heading)
            )

        kept = [c for c in named if not is_something_else(c)]
        if not kept and any(is_ladder(self.values[c]) for c in like if c not in named):
            return []
        arrays = {c: np.array(self.values[c]) for c in kept or named}
        running = [
            c
            for c, values in arrays.items()
            if any(runs_over(values, other) for other in arrays.values())
            or (named[c].rank > column_names.SPOT and is_running(values))
        ]
        if running and len(running) == len(arrays):
            raise running_error(self.heading(running[0]), running[0])
        usable = [c for c in arrays if c not in running]
        best = max((named[c].preference for c in usable), default=None)
        return [c for c in usable if named[c].preference == best]

    def levels(self) -> list[int]:
        like = [
            c
            for c, values in self.values.items()
            if _like_levels(values) and c not in (*self.numbering, *self.sums)
        ]
        # A stray number beside the readings is not a column of them, whatever stands over it.
        fullest = max((len(self.values[c]) for c in like), default=0)
        like = [c for c in like if len(self.values[c]) > min(1, fullest / 4)]
        if named := self._named_levels(like):
            return named
        others = [c for c in like if column_names.is_other_level(self.heading(c))]
        free = [
            c for c in like if c not in others and not column_names.COUNT.search(self.heading(c))
        ]
        free = [c for c in free if not column_names.NOT_A_COUNT.search(self.heading(c))] or (
            [] if others else free
        )
        if others and not free:
            text = "there are no readings or Leq values, only levels that are not to be averaged"
            raise _column_error(self.sheet, others, text)
        return free or [c for c in self.values if c not in self.numbering][:1] or [0]

    def _is_marks(self, column: int) -> bool:
        """A lone "x" may only flag a reading, so some row must have more."""
        texts = [text for text in self.sheet.texts(column) if not _DASH.fullmatch(text)]
        marks = [text for text in texts if MARKS.fullmatch(text)]
        return 2 * len(marks) > len(texts) and any(len(text) > 1 for text in marks)

    def _count_merit(self, column: int, level: int) -> int:
        heading, levels = self.heading(column), self.values.get(level, [])
        ordered = is_sorted(levels) or is_ladder(levels)
        numbered = column in self.numbering and len(levels) > 1
        if column_names.COUNT.search(heading):
            if numbered and not ordered and len(levels) > (5 if column < level else 10):
                return 0
            return _SURE
        if column not in self.values:
            return _POSSIBLE * (self._is_marks(column) and (ordered or not self.repeats(level)))
        if column in self.sums or (numbered and (column < level or not ordered)):
            return 0
        if column_names.SHARE.search(heading) or column_names.RUNNING.search(heading):
            return 0
        if column_names.MAYBE_COUNT.search(heading):
            return _LIKELY
        whole = all(count is not None and count % 1 == 0 for count in self.counted[column])
        if (
            column_names.NOT_A_COUNT.search(heading)
            or column_names.is_other_level(heading)
            or not whole
        ):
            return 0
        if column_names.level_name(heading) and _like_levels(self.values[column]):
            return 0
        return _POSSIBLE * bool(
            not heading or self.choices.kind == "tally" or (ordered and len(levels) > 3)
        )

    def repeats(self, level: int) -> bool:
        levels = self.values.get(level, [])
        return len(set(levels)) < len(levels)

    def counts(self, level: int, among: Sequence[int]) -> tuple[list[int], int]:
        """The columns likeliest to count the levels, and how likely."""
        merits = {c: self._count_merit(c, level) for c in among if c != level}
        best = max(merits.values(), default=0)
        found = [c for c, merit in merits.items() if best and merit == best]
        # Where strokes have been added up, the figure is the count.
        found = [c for c in found if c in self.values] or found
        if len(found) > 1 and all(self.counted[c] == self.counted[found[0]] for c in found):
            return found[:1], best
        return found, best

    def count(self, level: int, chosen: int | None) -> int | None:
        width = max(self.sheet.width, len(self.sheet.heading))
        self.counted |= {c: [] for c in range(self.sheet.width, width)}
        found, merit = ([chosen], _SURE) if chosen is not None else self.counts(level, range(width))
        if not found and self.choices.kind == "tally":
            found, merit = [c for c in self.values if c > level][:1] or [level + 1], _POSSIBLE
        if not found:
            if is_ladder(self.values.get(level, [])) and (
                shares := [c for c in self.values if column_names.SHARE.search(self.heading(c))]
            ):
                raise InputError(
                    f"'{self.heading(shares[0])}' gives each level's share, and not its count. "
                    "Give the number of times each was read."
                )
            return None
        if len(found) > 1:
            raise _column_error(self.sheet, found, "several columns could hold the counts")
        count, levels = found[0], self.values.get(level, [])
        name = self.sheet.name(count)
        if not self.choices.kind and chosen is None:
            jumbled = self.repeats(level) and not is_ladder(levels) and merit < _SURE
            if jumbled or (count in self.numbering and count < level and len(levels) > 1):
                text = f"{name} may or may not say how many times each level was read."
                raise kind_error(text, "it counts the readings", "each row is one reading")
        if merit < _SURE:
            self.warnings.append(
                f"No heading says so, but the rows were read as level and count ({name})."
            )
        return count

    def blocks(self, levels: list[int]) -> list[int]:
        """The counts of one tally set out in blocks side by side."""
        found = [self.counts(c, range(c + 1, min(c + 2, self.sheet.width))) for c in levels]
        every = [value for c in levels for value in self.values[c]]
        same = len({(self.heading(c), self.heading(c + 1)) for c in levels}) == 1
        if same and len(set(every)) == len(every) and all(counts for counts, _ in found):
            return [] if set(levels) & {c + 1 for c in levels} else [c + 1 for c in levels]
        return []

    def is_grid(self, levels: list[int]) -> bool:
        """Readings across the page as well as down: under no headings, or under the seconds."""
        headings = [self.heading(c) for c in levels]
        if not any(headings):
            return len(levels) > 2 or len(self.sheet.data) == 1
        marks = [mark for text in headings if (mark := number_of(text)) is not None]
        return len(marks) == len(levels) > 2 and _is_numbering(marks) and marks[1] - marks[0] >= 5


def _unsettled(columns: _Columns, levels: list[int]) -> AmbiguousError:
    first, last = (columns.values[c] for c in (levels[0], levels[-1]))
    whole = all(value % 1 == 0 for value in last)
    if len(levels) == 2 and whole and is_sorted(first) and not columns.choices.kind:
        text = "the rows can be a level and its count, or two columns of readings."
        return kind_error(text, "a level and its count", "readings")
    error = _column_error(columns.sheet, levels, "several columns could hold the levels")
    names = {str(column + 1): columns.sheet.name(column) for column in levels}
    return AmbiguousError(replace(error.question, monitors=names), "--column")


def find_roles(sheet: Sheet, choices: Choices) -> Roles:
    columns = _Columns(sheet, choices)
    chosen = named_column(sheet.heading, choices.column, sheet.width) if choices.column else None
    # --column names the counts where it cannot mean the levels.
    if chosen is not None and (
        _like_levels(sheet.values(chosen))
        and not column_names.COUNT.search(columns.heading(chosen))
    ):
        levels, chosen = [chosen], None
        if column_names.is_other_level(name := sheet.name(levels[0])):
            columns.warnings.append(
                f"'{name}' is not known as a sample level; it was used as asked."
            )
    else:
        levels = columns.levels()
        if chosen is not None and (chosen in levels or chosen not in columns.values):
            levels, chosen = [chosen], None
    roles = Roles(levels, warnings=columns.warnings)
    if len(levels) > 1 and choices.kind != "readings":
        roles.counts = columns.blocks(levels)
    if len(levels) > 1 and not roles.counts:
        if choices.kind == "tally" and (len(levels) == 2 or chosen is not None):
            roles.levels = levels[:1]
        elif columns.is_grid(levels):
            if not any(sheet.heading):
                # A column that is not like levels is then a slip, to be reported as one.
                roles.levels = [
                    c for c in columns.values if c >= levels[0] or c not in columns.numbering
                ]
            if len(sheet.data) > 1:
                roles.warnings.append(
                    f"{len(roles.levels)} columns were read as one list, row by row."
                )
        else:
            raise _unsettled(columns, levels)
    if len(roles.levels) == 1 and choices.kind != "readings":
        count = columns.count(roles.levels[0], chosen)
        roles.counts = [] if count is None else [count]
    if unused := [c for c in columns.values if c not in (*roles.levels, *roles.counts)]:
        listed = ", ".join(
            sheet.name(c) + " (numbers the rows)" * (c in columns.numbering) for c in unused
        )
        roles.warnings.append(f"Columns of numbers that were not used: {listed}.")
    return roles
