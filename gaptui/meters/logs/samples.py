"""Reads a log's columns in one pass, and sets aside the rows that are not samples."""

import re
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from gaptui.acoustics.decibels import Floats
from gaptui.files import cells
from gaptui.files.tables import Block, Cells, cell
from gaptui.meters import column_names
from gaptui.meters.logs.footers import Flags, Strays
from gaptui.meters.logs.layout import Layout, When
from gaptui.meters.series import EXCLUDED, LOUDEST_DB, OVERLOAD
from gaptui.progress import Progress

Lines = NDArray[np.intp]

# Besides samples, rows are kept for what they tell of the time.
SAMPLE, NO_LEVEL, STOP, DATE_ONLY = range(4)
# Why a row was left out.
EVENTS, EMPTY, MARKERS, TOTALS = "events", "empty", "no-value markers", "totals"
CALIBRATIONS, UNTIMED = "calibrations", "levels without a readable time"
EVENT_LEVELS = "events with a level"

_THREADS = 2
_BLANK = re.compile(rb'[\s"]*')
_UNSET = re.compile(rb"(?i)\W*(no?|non|nein|false|off|none|ok|[0:.,]*)\W*")
_RECORD_WORDS = re.compile(rb"(?i).*(calib|stop|pause|pausa|ferma|resume|\brun\b|total|overall).*")
_EVENT_WORDS = re.compile(rb"(?i)\W*(calibration( \w+)?|total|overall)\W*")
_STOP_WORDS = re.compile(rb"(?i)\W*(manual )?(stop(ped)?|paused?|pausa|ferma\w*|arr\S+t\w*)\W*")


@dataclass
class Columns:
    """One element per row that has a role."""

    numbers: dict[int, Floats]
    clocks: dict[int, Floats]  # seconds since midnight, or a duration
    days: dict[tuple[int, bool], Floats]  # by column, and whether read day first
    zone_s: Floats | None  # the offset from UTC
    until: Floats | None  # the end in a range of times
    flags: NDArray[np.uint8]
    lines: Lines
    roles: NDArray[np.uint8]
    undated: Flags  # the date is that of the row above
    unsure_dates: bool = False
    dotted_dates: bool = False
    units: set[str] = field(default_factory=set)
    left_out: dict[str, Lines] = field(default_factory=dict)
    headings: list[int] = field(default_factory=list)  # lines where the heading comes again
    marker: float | None = None  # the first number that can be no level
    unreadable: str | None = None  # the first such row
    negative: list[float] = field(default_factory=list)  # some of the levels under 0
    totals: list[float] = field(default_factory=list)  # the Leq on rows that total the log

    def where(self, keep: Flags) -> "Columns":
        if keep.all():
            return self
        return replace(
            self,
            numbers={key: values[keep] for key, values in self.numbers.items()},
            clocks={key: values[keep] for key, values in self.clocks.items()},
            days={key: values[keep] for key, values in self.days.items()},
            zone_s=None if self.zone_s is None else self.zone_s[keep],
            until=None if self.until is None else self.until[keep],
            flags=self.flags[keep],
            lines=self.lines[keep],
            roles=self.roles[keep],
            undated=self.undated[keep],
        )


def _where(values: Cells, test: Callable[[bytes], object]) -> Flags:
    """Tests each distinct value once."""
    if (values == values[:1]).all():
        return np.full(len(values), len(values) and bool(test(values[0])), dtype=bool)
    kinds, which = np.unique(values, return_inverse=True)
    return np.array([bool(test(kind)) for kind in kinds])[which]


def _texts(block: Block, columns: list[int], rows: Flags) -> set[str]:
    found = set()
    for column in columns:
        values = block.cells(column)[rows]
        kinds = values[:1] if (values == values[:1]).all() else np.unique(values)
        found |= {kind.decode(errors="replace").strip(' "\r') for kind in kinds}
    return found - {""}


class _Reader:
    def __init__(self, layout: Layout, level: int, others: Iterable[int], moments: list[When]):
        self.layout, self.level, self.when = layout, level, next(iter(moments), None)
        self.numeric = {*others, *(when.time for when in moments if when.counted)} - {level}
        self.durations = set(layout.durations) & self.numeric
        self.stamped = self.durations | {
            c for w in moments if not w.counted for c in (w.day, w.time) if c is not None
        }
        self.serials = {column for columns in layout.serials for column in columns}
        beside = column_names.BARE_UNIT.match(cell(layout.rows[0], level + 1))
        self.units = layout.named(column_names.UNIT) or [level + 1] * bool(beside)

    def _timed(
        self, block: Block, numbers: dict[int, Floats], stamps: dict[int, cells.Stamps]
    ) -> tuple[Flags, Flags, Flags]:
        """The rows with a time; those of them with a blank date; the rows with only a date."""
        when, none = self.when, np.zeros(len(numbers[self.level]), dtype=bool)
        if when is None:
            return ~none, none, none
        if when.counted:
            return ~np.isnan(numbers[when.time]), none, none
        if when.day == when.time:
            return ~np.isnan(stamps[when.time].year), none, none
        clocked = ~np.isnan(stamps[when.time].seconds)
        if when.day is None:
            return clocked, none, none
        dated = ~np.isnan(stamps[when.day].year)
        if (undated := clocked & ~dated).any():
            undated[undated] = _where(block.cells(when.day)[undated], _BLANK.fullmatch)
        return clocked & (dated | undated), undated, dated & ~clocked

    def _events(self, block: Block, valued: Flags) -> tuple[Flags, Flags]:
        """The meter's events, and those that stop it. A person's "Event" column holds remarks."""
        event, stop = np.zeros((2, len(valued)), dtype=bool)
        for column in self.layout.named(column_names.EVENT):
            texts = block.cells(column)
            own = column_names.RECORD_TYPE.search(self.layout.headings[column])
            event |= _where(texts, (_RECORD_WORDS if own else _EVENT_WORDS).fullmatch)
            rows = event | ~valued
            stop[rows] |= _where(texts[rows], _STOP_WORDS.fullmatch)
            if own:
                event[rows] |= ~_where(texts[rows], _BLANK.fullmatch)
        return event | stop, stop

    def read(self, block: Block) -> Columns:
        marked = cells.marked_numbers(block.cells(self.level))
        level = marked.values
        numbers = {c: cells.numbers(block.cells(c)) for c in self.numeric} | {self.level: level}
        stamps = {
            c: (cells.serial_stamps if c in self.serials else cells.stamps)(block.cells(c))
            for c in self.stamped
        }
        clocks = {column: one.seconds for column, one in stamps.items()}
        for column in self.durations:
            clocks[column] = np.fmax(clocks[column], cells.spans(block.cells(column)))
        lines = block.first + np.arange(len(level))
        below, empty = lines >= self.layout.first_row, np.isnan(level)
        timed, undated, date_only = (rows & below for rows in self._timed(block, numbers, stamps))
        valued = (level > 0) & (level < LOUDEST_DB)
        if self.when is None:
            for column in self.durations:
                timed &= ~np.isnan(clocks[column]) | ~np.isnan(numbers[column]) | valued
        event, stop = self._events(block, valued)

        clock = (numbers | clocks)[self.when.time] if self.when else np.zeros(len(level))
        strays = Strays(self.layout, self.level, block, level, clock, timed & valued & ~event)
        strays.read_words(below & ~timed)
        if block.share == 1:
            strays.read_footer()
        calibration = strays.calibrations() & ~strays.total
        keep = strays.sample & ~strays.total & ~calibration
        missing = timed & ~event & ~valued
        roles = np.zeros(len(level), dtype=np.uint8)
        roles[missing], roles[timed & stop], roles[date_only] = NO_LEVEL, STOP, DATE_ONLY
        reasons = {
            EVENTS: timed & event,
            EVENT_LEVELS: timed & event & valued,
            EMPTY: missing & empty,
            MARKERS: missing & ~empty,
            TOTALS: strays.total,
            CALIBRATIONS: calibration,
        }
        left_out = {why: lines[rows] for why, rows in reasons.items()}
        left_out[TOTALS] = np.union1d(left_out[TOTALS], strays.untimed_totals).astype(np.intp)
        left_out[UNTIMED] = np.array(strays.untimed, dtype=np.intp)
        first = stamps.get(self.when.time) if self.when else None
        return Columns(
            numbers,
            clocks,
            {
                (c, day_first): one.days(day_first)
                for c, one in stamps.items()
                for day_first in {False, bool(one.unsure.any())}
            },
            first.zone_s if first else None,
            first.until if first else None,
            self._flags(block, marked.overloaded),
            lines,
            roles,
            undated,
            any(one.unsure[keep | date_only].any() for one in stamps.values()),
            any(one.dotted for one in stamps.values()),
            _texts(block, self.units, keep)
            | {w for w, rows in marked.weightings if keep[rows].any()},
            left_out,
            strays.headings,
            next(iter(level[reasons[MARKERS]]), None),
            strays.unreadable(reasons[EMPTY]),
            level[reasons[MARKERS] & (level < 0)][:1000].tolist(),
            strays.stated_leq(left_out[TOTALS]),
        ).where(keep | (roles != SAMPLE))

    def _flags(self, block: Block, overloaded: Flags) -> NDArray[np.uint8]:
        flags = overloaded * np.uint8(OVERLOAD)
        for pattern, bit in ((column_names.OVERLOAD, OVERLOAD), (column_names.EXCLUDED, EXCLUDED)):
            for column in self.layout.named(pattern):
                flags[~_where(block.cells(column), _UNSET.fullmatch)] |= bit
        return flags


def read_columns(
    layout: Layout, level: int, others: Iterable[int], moments: list[When], progress: Progress
) -> Columns:
    reader = _Reader(layout, level, others, moments)
    with ThreadPoolExecutor(_THREADS) as pool:
        reading = []
        for block in layout.table.blocks():
            reading.append(pool.submit(reader.read, block))
            # Waiting for an earlier block keeps only a few in memory.
            reading[max(0, len(reading) - 1 - _THREADS)].result()
            progress(block.share)
        return _joined([part.result() for part in reading])


def _filled(parts: list[Columns], pieces: list[Floats | None]) -> Floats | None:
    """Joins what only some blocks may have."""
    if all(piece is None for piece in pieces):
        return None
    pairs = zip(parts, pieces, strict=True)
    return np.concatenate([np.full(len(p.lines), np.nan) if v is None else v for p, v in pairs])


def _joined(parts: list[Columns]) -> Columns:
    unsure = any(part.unsure_dates for part in parts)
    return Columns(
        {key: np.concatenate([part.numbers[key] for part in parts]) for key in parts[0].numbers},
        {key: np.concatenate([part.clocks[key] for part in parts]) for key in parts[0].clocks},
        {
            (key, first): np.concatenate(
                [p.days.get((key, first), p.days[key, False]) for p in parts]
            )
            for key in parts[0].clocks
            for first in {False, unsure}
        },
        _filled(parts, [part.zone_s for part in parts]),
        _filled(parts, [part.until for part in parts]),
        np.concatenate([part.flags for part in parts]),
        np.concatenate([part.lines for part in parts]),
        np.concatenate([part.roles for part in parts]),
        np.concatenate([part.undated for part in parts]),
        unsure,
        any(part.dotted_dates for part in parts),
        set().union(*(part.units for part in parts)),
        {why: np.concatenate([part.left_out[why] for part in parts]) for why in parts[0].left_out},
        [line for part in parts for line in part.headings],
        next((part.marker for part in parts if part.marker is not None), None),
        next((part.unreadable for part in parts if part.unreadable), None),
        [level for part in parts for level in part.negative],
        [level for part in parts for level in part.totals],
    )
