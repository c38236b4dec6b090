"""What a form can ask for. Values are metric; the text is in the user's units."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from functools import partial
from typing import Any

from gaptui.errors import InputError
from gaptui.files.paths import typed_path
from gaptui.meters.series import to_moment, to_seconds
from gaptui.numbers import clock, parse_duration, parse_level, plain
from gaptui.site.units import Quantity, Unit, Units, unit

UNSET = {None: "not set"}
UNITS = {"metric": "metric (m, km/h)", "us": "US (ft, mph)"}


@dataclass(frozen=True)
class Field:
    key: str
    label: str
    hint: str = ""
    parse: Callable[[str], Any] = str
    show: Callable[[Any], str] = str
    unit: str = ""
    width: int | None = 10  # None fills the row
    required: bool = True
    blank: Any = None  # the value of an optional field that is left empty
    choices: Mapping[Any, str] | None = None
    multiline: bool = False
    is_path: bool = False
    needed: Callable[[Mapping[str, Any]], object] | None = None  # given what is typed so far

    def only_if(self, key: str, *values: object) -> "Field":
        """Hidden, with its first value, unless that field has one of these."""
        return replace(self, needed=lambda typed: typed[key] in values)

    def unless(self, key: str, *values: object) -> "Field":
        return replace(self, needed=lambda typed: typed[key] not in values)

    @property
    def optional(self) -> "Field":
        return replace(self, required=False)

    def read(self, typed: str) -> Any:
        if typed.strip():
            return self.parse(typed.strip())
        if self.required:
            raise InputError("This is needed. Fill it in.")
        return self.blank


def text(key: str, label: str, hint: str = "", width: int | None = None) -> Field:
    return Field(key, label, hint, width=width, blank="")


def names(key: str, label: str, hint: str = "") -> Field:
    def parse(typed: str) -> list[str]:
        if not (found := [name.strip() for name in typed.split(",") if name.strip()]):
            raise InputError("Type one name or more, with commas between.")
        return found

    return Field(key, label, hint, parse, ", ".join, width=None)


def path(key: str, label: str, hint: str = "") -> Field:
    hint = f"{hint} Tab completes it; F3 or ctrl+o browses.".strip()
    return Field(key, label, hint, typed_path, width=None, is_path=True)


def number(
    key: str,
    label: str,
    hint: str = "",
    low: float = -1e7,
    high: float = 1e7,
    of: Unit | str = "",
) -> Field:
    within = of if isinstance(of, Unit) else Unit(of)

    parse = partial(within.within, low=low, high=high)
    return Field(key, label, hint, parse, lambda value: within.number(value, 3), within.symbol)


def whole(key: str, label: str, hint: str = "", low: int = 0, high: int = 1_000_000) -> Field:
    inner = number(key, label, hint, low, high)

    def parse(typed: str) -> int:
        if not typed.isdecimal():
            raise InputError(f"'{typed}' is not a whole number. Type digits only.")
        return int(inner.parse(typed))

    return replace(inner, parse=parse)


def level(key: str, label: str, hint: str = "") -> Field:
    return Field(key, label, hint, parse_level, plain, "dB")


def duration(key: str, label: str, hint: str = "") -> Field:
    return Field(key, label, f"{hint} Minutes, or m:ss.".strip(), parse_duration, clock, "min")


def _time_of_day(typed: str) -> time:
    return time.fromisoformat(typed.zfill(8 if typed.count(":") > 1 else 5))


def day(key: str, label: str, hint: str = "") -> Field:
    def parse(typed: str) -> date:
        try:
            return date.fromisoformat(typed)
        except ValueError:
            raise InputError("Type the date year first, such as 2026-05-04.") from None

    return Field(key, label, f"{hint} Such as 2026-05-04.", parse, width=None)


def when(key: str, label: str, usual: datetime) -> Field:
    """A local time. Left out, the date is that of `usual`; empty gives None."""

    def parse(typed: str) -> datetime:
        *days, clock_time = typed.split()
        try:
            on = date.fromisoformat(" ".join(days)) if days else usual.date()
            at = _time_of_day(clock_time)
        except ValueError:
            raise InputError("Type a time such as 14:32, or 2026-05-04 14:32.") from None
        return datetime.combine(on, at, at.tzinfo or usual.tzinfo)

    hint = "When the meter started, such as 14:32. Empty takes the run's clock, or its log's."
    return Field(key, label, hint, parse, lambda at: f"{at:%Y-%m-%d %H:%M}", width=20).optional


def moment(key: str, label: str, within: tuple[float, float]) -> Field:
    """A time on a log's clock. The date may be left out where the log leaves no doubt."""
    first, last = map(to_moment, within)

    def parse(typed: str) -> float:
        *day, clock_time = typed.split()
        try:
            at = _time_of_day(clock_time)
            days = [date.fromisoformat(" ".join(day))] if day else None
        except ValueError:
            raise InputError("Type a time such as 14:32:10, or 2026-05-04 14:32:10.") from None
        days = days or [
            first.date() + timedelta(n) for n in range((last.date() - first.date()).days + 1)
        ]
        found = [to_seconds(datetime.combine(one, at)) for one in days]
        inside = [seconds for seconds in found if within[0] - 60 <= seconds <= within[1] + 60]
        if len(inside) != 1:
            span = f"{first:%Y-%m-%d %H:%M:%S} to {last:%Y-%m-%d %H:%M:%S}"
            fault = "Give the date too" if inside else "That time is outside the log"
            raise InputError(f"{fault}: it runs {span}.")
        return inside[0]

    form = "%H:%M:%S" if first.date() == last.date() else "%Y-%m-%d %H:%M:%S"
    return Field(
        key, label, "On the logs' clock.", parse, lambda s: f"{to_moment(s):{form}}", width=22
    )


def position(hint: str = "") -> list[Field]:
    hint = f"Decimal degrees; south and west are negative. {hint}".strip()
    both = (
        number("latitude", "GPS latitude", hint, -90, 90),
        number("longitude", "longitude", hint, -180, 180),
    )
    return [replace(one.optional, show=lambda value: plain(value, 7), width=13) for one in both]


def choice(key: str, label: str, choices: Mapping[Any, str], hint: str = "") -> Field:
    return Field(key, label, hint, choices=choices)


def yes_no(key: str, label: str, hint: str = "") -> Field:
    return choice(key, label, {False: "no", True: "yes"}, hint)


@dataclass(frozen=True)
class Measures:
    """Fields in one system of units."""

    units: Units

    def of(self, quantity: Quantity) -> Unit:
        return unit(quantity, self.units)

    def place(self, key: str, label: str, hint: str = "") -> Field:
        return number(key, label, hint, of=self.of("length"))

    def size(self, key: str, label: str, hint: str = "", low: float = 0.1) -> Field:
        return number(key, label, hint, low, 5000, self.of("length"))

    def points(self, columns: Sequence[str], hint: str) -> Field:
        length = self.of("length")

        def parse(typed: str) -> list[tuple[float, ...]]:
            points = []
            for number, line in enumerate(filter(str.strip, typed.splitlines()), 1):
                cells = re.split(r",?[\s;]+", line.strip())
                cells = cells[0].split(",") if len(cells) == 1 else cells
                if len(cells) != len(columns):
                    raise InputError(f"Line {number} needs {' '.join(columns)}, spaces between.")
                points.append(tuple(length.within(cell, -1e7, 1e7) for cell in cells))
            return points

        def show(points: Sequence[Sequence[float]]) -> str:
            return "\n".join(" ".join(length.number(v, 3) for v in point) for point in points)

        label = f"{' '.join(columns)}, {length.symbol}"
        hint = f"One point a line, typed or pasted. {hint} F2 saves."
        return Field("points", label, hint, parse, show, blank=(), multiline=True)

    def speed(self, key: str, label: str, hint: str = "", low: float = 1.0) -> Field:
        return number(key, label, hint, low, 250, self.of("speed"))
