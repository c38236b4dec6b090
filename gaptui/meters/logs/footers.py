"""Finds the rows of a log that have a time and a level but are not samples."""

import re
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from gaptui.acoustics.decibels import Floats
from gaptui.errors import InputError
from gaptui.files.tables import Block, cell
from gaptui.meters import column_names, remarks
from gaptui.meters.logs.durations import DAY_S
from gaptui.meters.logs.layout import Layout
from gaptui.meters.series import LOUDEST_DB

Flags = NDArray[np.bool_]

_WHOLE_LEQ = re.compile(r"(?i)\b(overall|whole|total|l[acz]?eq)\b")
_MOST_TOTAL_ROWS = 2
_MOST_FOOTER_ROWS = 12
_MOST_INSPECTED = 200  # rows per block, each looked at on its own


@dataclass
class Strays:
    """Of one block."""

    layout: Layout
    column: int
    block: Block
    level: Floats
    clock: Floats  # each row's time of day, or count of seconds
    sample: Flags
    total: Flags = field(init=False)
    untimed: list[int] = field(default_factory=list)  # rows with a level and no readable time
    untimed_totals: list[int] = field(default_factory=list)
    headings: list[int] = field(default_factory=list)  # rows where the heading comes again

    def __post_init__(self) -> None:
        self.total = np.zeros_like(self.sample)

    def _carries_on(self, index: int) -> bool:
        """Whether the row's time follows that of the samples before it."""
        before = np.flatnonzero(self.sample[:index] & ~self.total[:index])[-2:]
        steps = np.diff(self.clock[[*before, index]])
        steps = (steps + DAY_S / 2) % DAY_S - DAY_S / 2
        return not len(steps) or bool(steps[-1] * (-1 if steps[0] < 0 < len(before) - 1 else 1) > 0)

    def read_words(self, wordy: Flags) -> None:
        """Rows without a time: headings, remarks, totals and the titles over totals."""
        heading = self.layout.heading(self.column)
        indices = np.flatnonzero(wordy)
        for index in indices[:_MOST_INSPECTED].tolist():
            row = self.block.row(index)
            text, line = " ".join(row), self.block.first + index
            if heading in row and cell(row, self.column) != heading:
                if remarks.is_statistic(row[0]) and not np.isnan(self.level[index]):
                    self.untimed_totals.append(line)
                    continue
                raise InputError(
                    f"row {line + 1} starts a table with other columns. "
                    "Save each table as a file of its own."
                )
            if not np.isnan(self.level[index]):
                if any(map(remarks.is_statistic, row)):
                    self.untimed_totals.append(line)
                else:
                    self.untimed.append(line)
            elif column_names.TOTAL.search(text):
                self._under_title(index, text)
            elif (name := cell(row, self.column)) and heading.startswith(name):
                self.headings.append(line)
        rest = indices[_MOST_INSPECTED:]
        self.untimed += (self.block.first + rest[self.level[rest] > 0]).tolist()

    def _under_title(self, index: int, text: str) -> None:
        following = index + 1 + np.flatnonzero(self.sample[index + 1 :][: 2 + 2 * _MOST_TOTAL_ROWS])
        if not 0 < len(following) <= _MOST_TOTAL_ROWS:
            return
        titled = remarks.is_total(text) or re.search(r"(?i)results|whole (log|run|period)", text)
        if titled or not self._carries_on(following[0]):
            self.total[following] = True

    def read_footer(self) -> None:
        """Labelled rows at the end. One that carries the log on is a sample with a remark."""
        footer: list[int] = []
        for index in np.flatnonzero(self.sample)[: -_MOST_FOOTER_ROWS - 1 : -1].tolist():
            if not any(map(remarks.is_statistic, self.block.row(index))):
                break
            footer.insert(0, index)
        else:
            return  # every row has such a word, so it is not a label
        for place, index in enumerate(footer):
            row = self.block.row(index)
            totalled = any(re.match(r"(?i)total|overall", text) for text in row)
            apart = not any(self.block.row(index - 1))
            if totalled or apart or not self._carries_on(index):
                self.total[footer[place:]] = True
                return

    def stated_leq(self, lines: NDArray[np.intp]) -> list[float]:
        """The level on each of these rows that is the whole log's. An average may be of numbers."""
        found = []
        for index in (lines - self.block.first)[:_MOST_FOOTER_ROWS].tolist():
            words = " ".join(self.block.row(index))
            if not any(map(remarks.is_statistic, self.block.row(index))):
                words = " ".join(self.block.row(index - 1))
            if _WHOLE_LEQ.search(words) and 0 < self.level[index] < LOUDEST_DB:
                found.append(float(self.level[index]))
        return found

    def calibrations(self) -> Flags:
        """Rows at a calibrator's level that say so."""
        found = np.zeros_like(self.sample)
        rows = np.flatnonzero(self.sample & remarks.like_calibrator(self.level))
        usual = self.layout.rows
        if not len(rows) or all(map(remarks.names_calibration, usual)):
            return found
        for end in (rows, rows[::-1]):
            misses = 0
            for index in end:
                found[index] = remarks.names_calibration(self.block.row(index))
                misses += not found[index]
                if misses > _MOST_INSPECTED // 4:
                    break
        return found

    def unreadable(self, rows: Flags) -> str | None:
        for index in np.flatnonzero(rows)[:_MOST_INSPECTED]:
            text = cell(self.block.row(index), self.column)
            if re.search(r"\d|^(ol|over)", text, re.IGNORECASE):
                return f"row {self.block.first + index + 1} has '{text[:20]}' for a level"
        return None
