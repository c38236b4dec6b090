"""What every file of levels becomes."""

import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from gaptui.acoustics.decibels import Floats
from gaptui.errors import InputError

Weighting = Literal["A", "C", "Z"]
OVERLOAD, EXCLUDED = 1, 2
LOUDEST_DB = 194.0  # no sound is louder, so a greater number stands for "no value"

_EPOCH = datetime(1970, 1, 1)  # noqa: DTZ001 - a meter's clock has no time zone
_STORED = np.dtype([("start", "<f8"), ("duration", "<f8"), ("level", "<f8"), ("flags", "u1")])


def to_moment(seconds: float) -> datetime:
    return _EPOCH + timedelta(seconds=round(seconds, 3))


def to_seconds(moment: datetime) -> float:
    return (moment.replace(tzinfo=None) - _EPOCH).total_seconds()


@dataclass(frozen=True)
class Series:
    """A log's rows. Times are seconds since 1970 by the meter's own clock."""

    start: Floats
    duration: Floats
    level: Floats
    flags: NDArray[np.uint8]

    @property
    def end(self) -> Floats:
        return self.start + self.duration

    def where(self, rows: NDArray[np.bool_]) -> "Series":
        return Series(self.start[rows], self.duration[rows], self.level[rows], self.flags[rows])

    def pack(self) -> bytes:
        """Column after column, which compresses well."""
        columns = (getattr(self, name).astype(_STORED[name]) for name in _STORED.names or ())
        return zlib.compress(b"".join(column.tobytes() for column in columns), 1)

    @classmethod
    def unpack(cls, packed: bytes) -> "Series":
        try:
            data = zlib.decompress(packed)
        except zlib.error:
            raise InputError(
                "A log in the job is damaged. Import it again, or use gaptui rescue."
            ) from None
        count = len(data) // _STORED.itemsize
        start, duration, level = np.frombuffer(data, "<f8", 3 * count).reshape(3, count)
        return cls(start, duration, level, np.frombuffer(data, np.uint8, count, 24 * count))


@dataclass(frozen=True)
class Choices:
    """Settles what a file leaves open."""

    column: str | None = None  # its name, or its number from 1
    sheet: str | None = None
    day_first: bool | None = None
    kind: Literal["tally", "readings"] | None = None
    monitor: str | None = None  # its name, or "all" to read several as one


@dataclass(frozen=True)
class Question:
    """One of the `Choices` that the file leaves open, and the label of each answer."""

    choice: str
    text: str
    answers: Mapping[str | bool, str]
    monitors: Mapping[str, str] = field(default_factory=dict)  # answers that may be microphones
    preview: list[list[str]] = field(default_factory=list)  # the first rows that it is about


class AmbiguousError(InputError):
    def __init__(self, question: Question, flag: str) -> None:
        super().__init__(f"{question.text} Choose with {flag}.")
        self.question = question


@dataclass
class Levels:
    """A file's levels, with an account of how it was read."""

    kind: Literal["tally", "readings", "log", "summary"]
    readings: Floats
    series: Series | None = None
    weighting: Weighting | None = None
    spot: bool = True  # instants, rather than Leq over intervals
    dated: bool = False
    clocked: bool = False  # whether its times are times of day, and not just time since the start
    how: dict[str, str] = field(default_factory=dict)  # what was used, and what was skipped
    stated: dict[str, float] = field(default_factory=dict)  # the meter's own leq, l10, lmax...
    stated_s: float | None = None  # and its own duration
    start_s: float = 0.0  # of a summary, which has no series until its duration is known
    warnings: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)  # open, but without effect on the Leq
    columns: Question | None = None  # the others that could be read instead
    preview: list[list[str]] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)  # warnings that the meter's own Leq can settle
    refusal: InputError | None = None  # stands unless the meter's own Leq agrees

    def doubt(self, *warnings: str) -> None:
        self.warnings += warnings
        self.doubts += warnings

    def settle(self) -> None:
        self.warnings = [text for text in self.warnings if text not in self.doubts]
        self.doubts, self.refusal = [], None
