"""Knows a spectrum: one level for each frequency band, down the page or across it."""

import re
from dataclasses import dataclass
from itertools import pairwise, zip_longest

import numpy as np

from gaptui.acoustics.bands import a_weighting_db
from gaptui.acoustics.decibels import energy_sum
from gaptui.errors import InputError
from gaptui.files.cells import number_of
from gaptui.files.tables import Row
from gaptui.meters import column_names
from gaptui.numbers import LEVEL_RANGE_DB, db

_FEWEST_BANDS = 4
_MOST_ROWS, _LABEL_COLUMNS = 120, 4


@dataclass(frozen=True)
class Spectrum:
    bands_hz: list[float]
    levels: list[float]  # none where several spectra stand side by side
    words: str  # whatever is written around it

    def error(self) -> InputError:
        total, bands = "", self.bands_hz
        if self.levels and not re.search(r"(?i)max|min|peak", self.words):
            weighted = column_names.weighting_of(self.words)
            if weighted != "C":
                weights = 0 if weighted == "A" else a_weighting_db(np.array(bands))
                level = energy_sum(np.array(self.levels) + weights)
                assumed = "If they are unweighted, the" if weighted is None else "The"
                total = f" {assumed} bands add up to {db(level)} dBA."
        return InputError(
            f"this is a spectrum of {len(bands)} bands from {min(bands):g} to {max(bands):g} Hz, "
            f"and not a series of readings.{total} Use the broadband result or time history of "
            "the same measurement."
        )


def band_places(texts: list[str]) -> list[int]:
    """Where the first run of bands stands. Levels too can be 40, 50, 63, 80."""
    places: list[int] = []
    bands: list[float] = []
    for place, text in enumerate(texts):
        hz = column_names.band_hz(text) if text else None
        if hz and (not bands or 1.2 < max(hz / bands[-1], bands[-1] / hz) < 2.1):
            places, bands = [*places, place], [*bands, hz]
        elif len(places) >= _FEWEST_BANDS:
            break
        elif text:
            places, bands = ([place], [hz]) if hz else ([], [])
    if len(set(bands)) < max(_FEWEST_BANDS, len(bands)):
        return []
    return places if max(bands) > LEVEL_RANGE_DB[1] or "hz" in texts[places[0]].lower() else []


def _in_lines(lines: list[list[str]], most: int, words: str) -> Spectrum | None:
    for index, line in enumerate(lines[:most]):
        if places := band_places(line):
            beside = [
                [number_of(other[place]) if place < len(other) else None for place in places]
                for other in lines[index + 1 :]
            ]
            full = [[v for v in values if v is not None] for values in beside if None not in values]
            bands = [column_names.band_hz(line[place]) or 0.0 for place in places]
            return Spectrum(bands, full[0] if len(full) == 1 else [], words)
    return None


def _words(rows: list[Row]) -> str:
    return " ".join(text for row in rows[:6] for text in row[:_LABEL_COLUMNS])


def spectrum_down(rows: list[Row]) -> Spectrum | None:
    rows = [row for row in rows[:_MOST_ROWS] if any(row)]
    columns = zip_longest(*(row[: 2 * _LABEL_COLUMNS] for row in rows), fillvalue="")
    return _in_lines([list(column) for column in columns], _LABEL_COLUMNS, _words(rows))


def spectrum_across(rows: list[Row]) -> Spectrum | None:
    """Not where a broadband level has a column of its own beside the bands."""
    rows = [row for row in rows[:_MOST_ROWS] if any(row)]
    for row, below in pairwise(rows):
        pairs = zip(row, below, strict=False)
        if band_places(row) and any(column_names.level_name(n) and number_of(v) for n, v in pairs):
            return None
    return _in_lines(rows, _MOST_ROWS, _words(rows))
