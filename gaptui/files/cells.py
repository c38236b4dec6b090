"""Numbers, dates and times from whole columns of text.

A column has few shapes, such as "0000-00-00 00:00:00" or "00.0". A pattern is matched once per
shape, and the digits of all its cells are then read together, as arrays.
"""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np
from numpy.typing import NDArray

from gaptui.files.months import month_of
from gaptui.files.tables import Cells

Floats = NDArray[np.float64]
Rows = NDArray[np.intp] | slice

_ZERO = ord("0")
_TO_ZEROS = bytes.maketrans(b"123456789", b"0" * 9)
_COMMON_SHAPES = 6
_PAD = r"""(?:[\s"'=\xa0\xc2]|\xe2\x80[\x8b\xaf])*"""
_OVER = r"[(\[]?(?:ol|ov|ovl|ovld|overload)[)\]]?"
_NUMBER = re.compile(
    rf"{_PAD}(?:<|(?P<before>[>*^!]|{_OVER}))?\s*"
    rf"(?P<minus>-|\xe2\x88\x92)?\+?(?P<whole>0{{1,15}})(?:[.,](?P<part>0*))?"
    rf"(?P<power>e[+-]?0{{1,2}})?{_PAD}(?:db\s*[(\[-]?(?P<weighting>[acz])?[)\]]?|s)?"
    rf"\s*(?P<after>[*^!]|{_OVER})?{_PAD}",
    re.IGNORECASE,
)
_MONTH = r"(?P<name>[a-z\x80-\xff]{3,20})\.?"  # shapes hold UTF-8, byte by byte
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+)?"
_DATES = (
    r"(?P<year>0000)[-/.]\s?(?P<month>00?)[-/.]\s?(?P<day>00?)\.?",
    r"(?P<one>00?)(?P<mark>[-/.])(?P<two>00?)(?P=mark)(?P<year>0000|00)",
    rf"(?P<day>00?)\.?[-/ .](?:de )?{_MONTH}[-/ ,.]+(?:de )?(?P<year>0000|00)",
    rf"(?P<year>0000)\.?[-/ ]{_MONTH}[-/ ](?P<day>00?)\.?",
    r"(?P<year>0000)\xe5\xb9\xb4(?P<month>00?)\xe6\x9c\x88(?P<day>00?)\xe6\x97\xa5",  # 年月日
    rf"{_MONTH}\s+(?P<day>00?),?\s+(?P<year>0000)",
)
_TIME = (
    r"(?:(?P<days>0{1,3})d\s*)?(?P<hour>0{1,3}):(?P<minute>00?)"
    r"(?::(?P<second>00?)(?:[.,:](?P<part>0+))?)?\s*(?P<half>[ap])?(?(half)\.?\s?m\.?)"
    # After a time with seconds, "-05:00" is an offset from UTC. Otherwise it ends a range.
    r"(?:(?(second)(?!-00:00(?![:0])))\s*(?:-|\xe2\x80[\x93\x94]|to)\s*"
    r"(?P<hour2>00?):(?P<minute2>00)(?::(?P<second2>00))?\s*(?P<half2>[ap])?(?(half2)\.?\s?m\.?)"
    r"|\s*(?:z|utc|gmt)?(?:(?P<sign>[+-])(?P<zone>00):?(?P<zone_minute>00)?)?)"
)
# Excel shows, and so saves, a time that has a fraction of a second without its date and hour.
_CUT_TIME = r"(?P<minute>00):(?P<second>00)[.,](?P<part>0{1,3})"
_SPAN_PART = r"(\d+(?:[.,]\d+)?)[ -]?(h(?:ours?|rs?)?|m(?:in(?:ute)?s?)?|s(?:ec(?:ond)?s?)?)"
_SPAN = re.compile(rf"(?i){_PAD}(?:pt)?(?:{_SPAN_PART}[.:]?\s*){{1,3}}{_PAD}")
_SPAN_UNITS_S = {"h": 3600.0, "m": 60.0, "s": 1.0}
_STAMPS = [
    rf"(?i){_PAD}[(\[]?{_WEEKDAY}{form}[)\]]?{_PAD}"
    for form in (
        *(rf"{day}(?:(?:[\s,;_t-]|\xc2\xa0)+{_TIME})?" for day in _DATES),
        _TIME,
        *(rf"{_TIME}[\s,]+{day}" for day in _DATES),
        _CUT_TIME,
        r"(?P<year>0000)(?P<month>00)(?P<day>00)[ _t-]"
        r"(?P<hour>00):?(?P<minute>00):?(?P<second>00)z?",
        *(rf"{day}\s+(?P<hour>00?)[.-](?P<minute>00)[.-](?P<second>00)" for day in _DATES[:2]),
    )
]
_LIKE_A_STAMP = re.compile(r"0:0|0[-/. ,]+[^-/,]+[-/. ,]+0|\S 0+,? 0|0{8}.0{6}|0\xe5\xb9")
SERIAL_DAYS = (30_000, 70_000)  # Excel's numbers for the days of 1982 to 2091
EXCEL_DAYS_TO_1970 = 25569


def _plain_bytes(text: str) -> bytes:
    return unicodedata.normalize("NFKC", text).encode(errors="replace")


def shape_of(text: str) -> str:
    return _plain_bytes(text).translate(_TO_ZEROS).decode("latin-1")


@lru_cache(maxsize=4096)
def _stamp_match(shape: str) -> re.Match[str] | None:
    if _NUMBER.fullmatch(shape) or not _LIKE_A_STAMP.search(shape):
        return None
    shape = shape.replace("\xe2\x80\xaf", "   ")
    # Compiling a pattern takes longer than reading many rows, so those that cannot fit are skipped.
    words = re.findall(r"[^\W\d]{3,}", shape.encode("latin-1").decode(errors="replace"))
    if (
        words
        and "0:0" not in shape
        and not any(month_of(word) or word.lower()[:3] in _WEEKDAY for word in words)
    ):
        return None
    dated = words or re.search(r"0000|[-/.] ?00?[-/.]", shape)
    patterns = _STAMPS if dated else (one for one in _STAMPS if "<year>" not in one)
    found = filter(None, (re.fullmatch(pattern, shape) for pattern in patterns))
    return next((one for one in found if "name" not in one.groupdict() or _month(one)), None)


def _month(found: re.Match[str]) -> int | None:
    return month_of(found["name"].encode("latin-1").decode(errors="replace"))


@lru_cache(maxsize=16384)
def stamp_parts(text: str) -> tuple[bool, bool]:
    """Whether the text holds a date, and whether a time of day."""
    found = _stamp_match(shape_of(text)) if len(text) < 60 else None
    parts = found.groupdict() if found else {}
    return bool(parts.get("year")), bool(parts.get("minute"))


def is_cut_time(text: str) -> bool:
    """Minutes and seconds that have lost their hour, such as "59:30.0"."""
    return bool(re.fullmatch(f"{_PAD}{_CUT_TIME}{_PAD}", shape_of(text)))


@lru_cache(maxsize=16384)
def number_of(text: str) -> float | None:
    found = _NUMBER.fullmatch(shape_of(text)) if len(text) < 60 else None
    if not found:
        return None
    digits = _plain_bytes(text)[
        found.start("whole") : max(map(found.end, ("whole", "part", "power")))
    ]
    return float(digits.replace(b",", b".")) * (-1 if found["minus"] else 1)


def is_overloaded(text: str) -> bool:
    """A number with a mark such as "OL" or "*"."""
    found = _NUMBER.fullmatch(shape_of(text))
    return bool(found and (found["before"] or found["after"]))


def span_of(text: str) -> float | None:
    """The seconds in "15 min" or "1 h 30 min"."""
    if not _SPAN.fullmatch(text):
        return None
    parts = re.findall(_SPAN_PART, text.lower())
    return sum(float(size.replace(",", ".")) * _SPAN_UNITS_S[unit[0]] for size, unit in parts)


def _by_shape(cells: Cells) -> Iterator[tuple[str, Rows, NDArray[np.uint8]]]:
    """Each shape, which cells have it, and their digits."""
    letters = np.ascontiguousarray(cells).view(np.uint8).reshape(len(cells), cells.itemsize)
    digits = letters - np.uint8(_ZERO)
    shapes = (letters - digits * (digits < 10)).view(cells.dtype)[:, 0]
    left = np.arange(len(cells))
    for _ in range(_COMMON_SHAPES):
        if not len(left):
            return
        # The middle cell is the likeliest to have the commonest shape.
        shape = shapes[len(shapes) // 2]
        same = shapes == shape
        if len(left) == len(cells) and same.all():
            yield shape.decode("latin-1"), slice(None), digits
            return
        yield shape.decode("latin-1"), left[same], digits[left[same]]
        left, shapes = left[~same], shapes[~same]
    order = np.argsort(shapes, kind="stable")
    kinds, firsts = np.unique(shapes[order], return_index=True)
    for shape, rows in zip(kinds, np.split(left[order], firsts[1:]), strict=False):
        yield shape.decode("latin-1"), rows, digits[rows]


def _value(digits: NDArray[np.uint8], found: re.Match[str], group: str) -> Floats:
    """The group's digits as a number, or as a fraction for "part"; 0 where it is absent."""
    start, stop = found.span(group) if group in found.re.groupindex else (0, 0)
    stop = min(stop, start + 15)
    total = digits[:, start].astype(float) if stop > start else np.zeros(len(digits))
    for place in range(start + 1, stop):
        total *= 10
        total += digits[:, place]
    return total / 10.0 ** (stop - start) if group == "part" else total


@dataclass(frozen=True)
class Numbers:
    values: Floats  # nan for anything but a number
    overloaded: NDArray[np.bool_]
    weightings: list[tuple[str, Rows]]  # the letter of a unit such as "dBC", and where


def marked_numbers(cells: Cells) -> Numbers:
    """With a decimal point or comma, and a unit or an overload mark or not."""
    read = Numbers(np.full(len(cells), np.nan), np.zeros(len(cells), dtype=bool), [])
    for shape, rows, digits in _by_shape(cells):
        if not (found := _NUMBER.fullmatch(shape)):
            continue
        if found["power"]:
            read.values[rows] = [number_of(cell.decode(errors="replace")) for cell in cells[rows]]
        else:
            size = _value(digits, found, "whole") + _value(digits, found, "part")
            read.values[rows] = -size if found["minus"] else size
        if found["before"] or found["after"]:
            read.overloaded[rows] = True
        if found["weighting"]:
            read.weightings.append((found["weighting"].upper(), rows))
    return read


def numbers(cells: Cells) -> Floats:
    return marked_numbers(cells).values


def spans(cells: Cells) -> Floats:
    """Seconds from lengths of time written with their unit; nan for anything else."""
    values = np.full(len(cells), np.nan)
    for shape, rows, _ in _by_shape(cells):
        if _SPAN.fullmatch(shape):
            kinds, which = np.unique(cells[rows], return_inverse=True)
            values[rows] = np.array([span_of(kind.decode("latin-1")) for kind in kinds])[which]
    return values


@dataclass(frozen=True)
class Stamps:
    """Parts of dates and times; nan where a cell lacks them."""

    year: Floats
    month: Floats  # as read month first, where `unsure`
    day: Floats
    seconds: Floats  # since midnight
    zone_s: Floats | None  # None if no cell has one
    until: Floats | None  # where cells such as "10:00-10:15" give an end too
    unsure: NDArray[np.bool_]  # day and month may be the other way round
    dotted: bool  # as in 31.12.2024, which is day first wherever it is used

    def days(self, day_first: bool) -> Floats:
        """Since 1970; nan for a date that does not exist."""
        month, day = self.month, self.day
        if day_first:
            month, day = np.where(self.unsure, day, month), np.where(self.unsure, month, day)
        # A log has long runs of one date, so only the first of each is worked out.
        code = np.fmax((self.year * 100 + month) * 100 + day, 0)
        firsts = np.flatnonzero(np.append(True, code[1:] != code[:-1]))
        year, month, day = (np.nan_to_num(part[firsts]) for part in (self.year, month, day))
        months = ((year - 1970) * 12 + month - 1).astype(np.int64).astype("datetime64[M]")
        start, end = (
            (months + np.timedelta64(n, "M")).astype("datetime64[D]").astype(float) for n in (0, 1)
        )
        real = (year > 1904) & (year < 2200) & (month >= 1) & (month <= 12)
        days = np.where(real & (day >= 1) & (day <= end - start), start + day - 1, np.nan)
        return np.repeat(days, np.diff(firsts, append=len(code)))


def _clock(digits: NDArray[np.uint8], found: re.Match[str], suffix: str = "") -> Floats:
    """Whole seconds since midnight. The groups for the end of a range have the suffix "2"."""
    hour, minute, second = (_value(digits, found, g + suffix) for g in ("hour", "minute", "second"))
    if half := found.groupdict().get("half" + suffix):
        hour = hour % 12 + (12 if half.lower() == "p" else 0)
    return 3600 * hour + 60 * minute + second


def stamps(cells: Cells) -> Stamps:
    year, month, day, seconds = np.full((4, len(cells)), np.nan)
    unsure, dotted = np.zeros(len(cells), dtype=bool), False
    zone, until = None, None

    def put(column: Floats | None, rows: Rows, values: Floats) -> Floats:
        column = np.full(len(cells), np.nan) if column is None else column
        column[rows] = values
        return column

    for shape, rows, digits in _by_shape(cells):
        if not (found := _stamp_match(shape)):
            continue
        has, part = found.groupdict().get, partial(_value, digits, found)
        if has("year"):
            year[rows] = part("year") + (2000 if len(found["year"]) == 2 else 0)
            if has("one"):
                month[rows], day[rows], unsure[rows] = part("one"), part("two"), True
                dotted |= found["mark"] == "."
            else:
                named = _month(found) if has("name") else None
                month[rows], day[rows] = named or part("month"), part("day")
        if has("minute"):
            total = _clock(digits, found)
            for group, size in (("part", 1), ("days", 86400)):
                if has(group):
                    total += size * part(group)
            if has("hour2"):
                end = _clock(digits, found, "2")
                if has("half2") and not has("half"):
                    total = (end - (end - total) % 43200) % 86400
                if "0t0" in shape.lower() and not has("second"):
                    zone = put(zone, rows, -end)
                else:
                    until = put(until, rows, end)
            seconds[rows] = total
            if has("zone"):
                east = -1 if found["sign"] == "-" else 1
                zone = put(zone, rows, east * (3600 * part("zone") + 60 * part("zone_minute")))
    return Stamps(year, month, day, seconds, zone, until, unsure, dotted)


def serial_stamps(cells: Cells) -> Stamps:
    """From Excel's own numbers: a day such as 45825, or a time of day such as 0.375."""
    values = numbers(cells)
    dated = (values > SERIAL_DAYS[0]) & (values < SERIAL_DAYS[1])
    days = (np.where(dated, values, 0).astype(np.int64) - EXCEL_DAYS_TO_1970).astype("M8[D]")
    months = days.astype("M8[M]")
    count = months.astype(np.int64)
    parts = (1970 + count // 12, count % 12 + 1, (days - months).astype(np.int64) + 1)
    year, month, day = (np.where(dated, part, np.nan) for part in parts)
    seconds = np.round(np.where(dated | (values < 1), values % 1, np.nan) * 86400, 2)
    return Stamps(year, month, day, seconds, None, None, np.zeros_like(dated), False)
