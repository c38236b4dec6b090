"""Which of a log's columns hold its times, durations and levels, judged by its first rows."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from re import Pattern
from statistics import median

from gaptui.files.cells import SERIAL_DAYS, is_cut_time, number_of, span_of, stamp_parts
from gaptui.files.tables import Row, Table, cell
from gaptui.meters import column_names
from gaptui.meters.makes.make import Export, make_of
from gaptui.numbers import LEVEL_RANGE_DB

_FEW_ROWS = 8  # so few durations can be in rising order by chance
STAMP_COLUMNS = 16  # a stamp further right than this is the time of some maximum


@dataclass(frozen=True)
class When:
    """The columns of one moment. A count of seconds or days has `time` and no `day`."""

    day: int | None
    time: int
    counted: bool = False


@dataclass(frozen=True)
class Layout:
    table: Table
    first_row: int
    headings: list[str]  # the rows of a heading, joined
    rows: list[Row]  # the first few of the data
    brief: bool = False  # only a row or two, and then a table with other columns
    under_totals: bool = False  # such a table stands above this one

    @cached_property
    def make(self) -> Export:
        return make_of(self.table, self.first_row)

    def heading(self, column: int) -> str:
        return cell(self.headings, column) or f"column {column + 1}"

    def named(self, pattern: Pattern[str]) -> list[int]:
        return [index for index, name in enumerate(self.headings) if pattern.search(name)]

    def _mostly(self, column: int, test: Callable[[str], object]) -> bool:
        return 2 * sum(bool(test(cell(row, column))) for row in self.rows) > len(self.rows)

    def is_cut(self, column: int) -> bool:
        return self._mostly(column, is_cut_time)

    def numbers(self, column: int) -> list[float]:
        found = (number_of(cell(row, column)) for row in self.rows)
        return [number for number in found if number is not None]

    def _all_within(self, column: int, low: float, high: float) -> bool:
        values = self.numbers(column)
        return 2 * len(values) > len(self.rows) and low <= min(values) <= max(values) < high

    @cached_property
    def serials(self) -> tuple[list[int], list[int]]:
        """The columns of Excel's numbers for whole days, and for times of day beside a date."""
        headed = self.named(column_names.ELAPSED)
        days = [
            c
            for c in headed
            if self._all_within(c, *SERIAL_DAYS) and not any(v % 1 for v in self.numbers(c))
        ]
        dated = days or any(stamp_parts(text) == (True, False) for text in self.rows[0])
        times = [
            c
            for c in headed
            if dated
            and self._all_within(c, 0, 1)
            and not column_names.TIME_SPAN.search(self.headings[c])
        ]
        clocked = times or any(stamp_parts(text) == (False, True) for text in self.rows[0])
        return days if clocked else [], times

    @cached_property
    def moments(self) -> list[When]:
        """Each date with its time, from the left."""
        width = min(STAMP_COLUMNS, max(map(len, self.rows)))
        usable = [
            c for c in range(width) if not column_names.NOT_THE_STAMP.search(cell(self.headings, c))
        ]
        days = [c for c in usable if self._mostly(c, lambda text: stamp_parts(text)[0])]
        clocks = [c for c in usable if self._mostly(c, _has_clock)]
        days, clocks = days or self.serials[0], clocks or self.serials[1]
        times = [c for c in clocks if not self.is_cut(c)]
        if clocks and not times:
            # Half an hour or more apart, such stamps show neither the step nor its direction.
            moving = len({cell(row, clocks[0]) for row in self.rows}) > 2
            return [When(None, clocks[0])] if moving else []
        alone = [c for c in times if c not in days]
        if alone and not days:
            days = [c for c in usable if self._dated_once(c)][:1]
        ends = self.named(column_names.END)
        found = []
        for day in days:
            if day in times:
                found.append(When(day, day))
            elif alone:
                alone.remove(
                    time := min(
                        alone,
                        key=lambda c: (
                            (c in ends) != (day in ends) and len(days) == 1,
                            abs(c - day - 0.5),
                        ),
                    )
                )
                found.append(When(day, time))
            elif any(stamp_parts(cell(row, day))[1] for row in self.rows):
                found.append(When(day, day))
        if found or alone:
            return found + [When(None, time) for time in alone if not found or time in ends]
        counted = [
            c
            for c in self.named(column_names.ELAPSED)
            if _steady(self.numbers(c), len(self.rows)) and not self._holds_lengths(c)
        ]
        return [When(None, column, counted=True) for column in counted[:1]]

    def _dated_once(self, column: int) -> bool:
        """A date on each day's first row only."""
        texts = [cell(row, column) for row in self.rows]
        dates = sum(stamp_parts(text)[0] for text in texts)
        return stamp_parts(texts[0])[0] and 2 * (dates + texts.count("")) > len(texts)

    def _holds_lengths(self, column: int) -> bool:
        """Whether "Minutes" or "Time (s)" is each row's length, and not the time so far."""
        values = self.numbers(column)
        if not column_names.TIME_SPAN.search(self.headings[column]) or not any(values):
            return False
        steps = [round(after - before, 3) for before, after in pairwise(values)]
        if not any(steps) or "period" in self.headings[column].lower():
            return True
        if min(steps) < 0 < max(steps):
            step, times = Counter(steps).most_common(1)[0]
            return not step or times < max(3, 0.6 * len(steps))
        after_level = any(map(column_names.level_name, self.headings[:column]))
        uneven = (len(set(steps)) > 1 or steps[0] < 0) and self.headings[column].isalpha()
        return (after_level or uneven) and len(values) <= _FEW_ROWS and min(values) > 0

    @cached_property
    def durations(self) -> list[int]:
        """The columns that may give each row's own length, the likeliest first."""
        taken = {column for when in self.moments for column in (when.day, when.time)}
        found, clocked = [], any(not when.counted for when in self.moments)
        for column, name in enumerate(self.headings[:STAMP_COLUMNS]):
            if (
                column in taken
                or column_names.is_about_events(name)
                or column_names.level_name(name)
            ):
                continue
            values = self.numbers(column)
            numbering = len(values) > 2 and values == list(range(1, len(values) + 1))
            if (
                (
                    column_names.DURATION.search(name)
                    and not (numbering and name.lower() == "interval")
                )
                or self._holds_lengths(column)
                or (clocked and column_names.TIME_SPAN.search(name) and min(values, default=0) > 0)
                or (name.lower() in ("time", "period") and self._mostly(column, span_of))
            ):
                found.append(column)
        # A meter's "Run Time" leaves out its pauses, where its "Run Duration" does not.
        return sorted(found, key=lambda column: "run time" not in self.headings[column].lower())

    @property
    def names_levels(self) -> bool:
        return any(level.rank and self.numbers(column) for column, level in self.levels.items())

    @cached_property
    def levels(self) -> dict[int, column_names.LevelName]:
        """The columns that may hold the samples, the likeliest first."""
        named = {
            c: level
            for c, name in enumerate(self.headings)
            if (level := column_names.level_name(name))
        }
        ranked = sorted(named, key=lambda column: named[column].preference, reverse=True)
        filled = [column for column in ranked if self.numbers(column)]
        if filled or any(level.rank > column_names.VAGUE for level in named.values()):
            return {column: named[column] for column in filled or ranked}
        return {
            column: column_names.LevelName(0, column_names.weighting_in(cell(self.rows[0], column)))
            for column in self.unnamed
        }

    @property
    def unnamed(self) -> list[int]:
        """The columns whose values could be levels, whatever their headings."""
        taken = {column for when in self.moments for column in (when.day, when.time)}
        width = max(map(len, self.rows))
        return [c for c in range(width) if c not in taken and self._may_be_levels(c)]

    def _may_be_levels(self, column: int) -> bool:
        """For a heading that says nothing, or none."""
        values, name = self.numbers(column), cell(self.headings, column)
        if 2 * len(values) <= len(self.rows) or column_names.is_known_other(name):
            return False
        counts_up = len(values) > 3 and values == [values[0] + n for n in range(len(values))]
        return LEVEL_RANGE_DB[0] <= median(values) <= LEVEL_RANGE_DB[1] and not counts_up

    @property
    def quality(self) -> tuple[bool, bool, tuple[bool, int, int]]:
        """For choosing among tables: a named level, then one with values, then its kind."""
        if not self.levels:
            return False, False, (False, 0, 0)
        column, best = next(iter(self.levels.items()))
        return best.rank > column_names.VAGUE, bool(self.numbers(column)), best.preference


def _has_clock(text: str) -> bool:
    """A date at midnight, as a workbook gives it, has none."""
    has_date, has_time = stamp_parts(text)
    return has_time and not (has_date and text.endswith(("00:00:00", "00:00:00.000")))


def _steady(values: list[float], rows: int) -> bool:
    steps = {after > before for before, after in pairwise(values)}
    return 2 * len(values) > rows and len(steps) == 1 and len(set(values)) > 1
