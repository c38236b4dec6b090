"""The figures that a file states by name, and the check of ours against them."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from gaptui.acoustics.decibels import energy_mean
from gaptui.files import cells
from gaptui.files.cells import number_of, span_of, stamp_parts
from gaptui.files.tables import Row
from gaptui.meters import column_names
from gaptui.meters.logs.durations import unit_s
from gaptui.meters.series import LOUDEST_DB, Levels, Weighting
from gaptui.numbers import LEVEL_RANGE_DB, clock, db, shown

AGREES_DB = 0.2
_WILDCARD = re.compile(r"(?i)^L[?ωw](?=[sfi]?(eq|max|min))")  # whose values run A, C, Z
_IN_ONE_CELL = re.compile(r"([^\W\d][^:=]*?)\s*[:=](?!ss|sec|mm)\s*(\S.*)")
_NO_DURATION = re.compile(r"(?i)interval|length|step|sampl|log(ging|ger)")
_FILLER = re.compile(r"(?i)[:=]?|[(\[]?db\s?\(?[acz]?\)?[)\]]?:?")


@dataclass
class Figures:
    # By weighting and quantity: each value that is given for it.
    levels: dict[tuple[Weighting | None, str], list[float]] = field(default_factory=dict)
    duration_s: float | None = None
    start: str = ""  # as written
    end: str = ""

    @property
    def weightings(self) -> list[Weighting | None]:
        """Those that have an Leq, the most useful first."""
        order: tuple[Weighting | None, ...] = ("A", None, "C", "Z")
        return [one for one in order if (one, "leq") in self.levels]

    def of(self, weighting: Weighting | None) -> dict[str, float]:
        """An Leq that is given differently twice belongs to two measurements, and is left out."""
        return {
            quantity: values[0]
            for wanted in (None, weighting)
            for (letter, quantity), values in self.levels.items()
            if letter == wanted and (quantity != "leq" or np.ptp(values) <= AGREES_DB)
        }


def pairs_in(row: Row) -> Iterator[tuple[str, list[str]]]:
    """Each label with the values after it: "LAeq, 70.1", "LAeq: 70.1", or several on a line."""
    texts: list[str] = []
    for text in row:
        split = _IN_ONE_CELL.fullmatch(text)
        texts += split.groups() if split and not any(stamp_parts(text)) else [text]
    label, values = "", list[str]()
    for text in texts:
        if _FILLER.fullmatch(text):
            label += f" {text}" * bool(label and text.strip(":="))
        elif number_of(text) is not None or span_of(text) or any(stamp_parts(text)):
            values.append(text)
        elif values and span_of(f"{values[-1]} {text}"):
            values[-1] += f" {text}"
        elif values:
            yield label, values
            label, values = text.strip(" :="), []
        else:
            label = f"{label} {text.strip(' :=')}".strip()
    if values:
        yield label, values


def seconds_in(text: str, label: str = "") -> float | None:
    """None for "15:00", which may be minutes or hours, and for a number with no unit."""
    if text.count(":") == 1 and column_names.MINUTES_AND_SECONDS.search(label):
        text = f"0:{text}"
    if text.count(":") == 2 and stamp_parts(text) == (False, True):
        return float(cells.stamps(np.array([text.encode()])).seconds[0])
    number, has_unit = number_of(text), re.search(r"(?i)\b(s|sec|seconds|min|minutes|h)\b", label)
    return span_of(text) or (number * unit_s(label) if number and has_unit else None)


def _take(found: Figures, label: str, values: list[str]) -> None:
    wild = _WILDCARD.match(label)
    names = [_WILDCARD.sub(f"L{letter}", label) for letter in "ACZ"] if wild else [label]
    if quantity := column_names.quantity_of(names[0]):
        if len(values) > 1 and not wild and all(map(column_names.band_hz, values[:2])):
            return  # a heading, with bands after it
        for name, text in zip(names, values, strict=False):
            if (
                not span_of(text)
                and LEVEL_RANGE_DB[0] <= (value := number_of(text) or 0) < LOUDEST_DB
            ):
                weighting = column_names.weighting_of(name) or column_names.weighting_in(text)
                found.levels.setdefault((weighting, quantity), []).append(value)
    elif column_names.DURATION.search(label):
        own = not (column_names.is_about_events(label) or _NO_DURATION.search(label))
        # A meter's "Run Time" leaves out its pauses, where its "Duration" does not.
        if own and (found.duration_s is None or label.lower() == "run time"):
            found.duration_s = seconds_in(values[0], label) or found.duration_s
    elif any(stamp_parts(stamp := " ".join(values))):
        if column_names.END.search(label):
            found.end = _with(found.end, stamp)
        elif column_names.START.search(label) or re.fullmatch(r"(?i)(date|time|[ /&])+", label):
            found.start = _with(found.start, stamp)


def _with(earlier: str, stamp: str) -> str:
    """A date and its time may stand on two lines."""
    joined = f"{earlier} {stamp}".strip()
    return joined if not earlier or all(stamp_parts(joined)) else earlier


def figures_in(rows: Iterable[Row]) -> Figures:
    found = Figures()
    for row in rows:
        if any(text[:1].isalpha() for text in row[:2]) or (row and row[0][:1] in ("#", "/")):
            for label, values in pairs_in(row):
                _take(found, label.strip("#/ "), values)
    return found


def check_against_meter(found: Levels, rows: Iterable[Row]) -> None:
    """Agreement settles the doubts about how a file was read. Disagreement gives both figures."""
    figures = figures_in([] if "monitor" in found.how else rows)  # they may be another monitor's
    only = figures.weightings[0] if len(figures.weightings) == 1 else None
    found.stated = figures.of(found.weighting or only) | found.stated
    if found.weighting in ("C", "Z") and (weighted := figures.levels.get(("A", "leq"))):
        found.warnings.append(f"The file also gives an A-weighted Leq: {db(weighted[0])}.")
    series, stated = found.series, found.stated.get("leq")
    if found.kind == "summary":
        stated = figures.of(found.weighting).get("leq")
    ours = energy_mean(found.readings, series.duration if series else None) if stated else 0.0
    if stated and shown(abs(stated - ours)) <= AGREES_DB:
        found.how["check"] = f"agrees with the file's own Leq, {db(stated)}"
        found.settle()
        if only and not found.weighting:
            found.weighting = only
    elif found.refusal:
        raise found.refusal
    elif stated:
        found.warnings.append(
            f"The file states an Leq of {db(stated)}, but its rows give {db(ours)}. "
            "They may not cover the whole measurement."
        )
    found.stated_s = found.stated_s or figures.duration_s
    if series and found.stated_s:
        total, row = float(series.duration.sum()), float(np.median(series.duration))
        # Some meters call a row's length the duration.
        if abs(total - found.stated_s) > max(row, 2, 0.01 * total) and found.stated_s != row:
            found.warnings.append(
                f"The file states a duration of {clock(found.stated_s)}, "
                f"but its rows cover {clock(total)}."
            )
