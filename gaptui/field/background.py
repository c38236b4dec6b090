"""Taking the background out of a level: FHWA-DP-45-1R, section 6.5.1 and Table 6."""

from dataclasses import dataclass

from gaptui.acoustics.decibels import subtract
from gaptui.numbers import db, shown

MASKED_DB, _CLEAR_DB = 3.0, 10.0


@dataclass(frozen=True)
class Corrected:
    level: float | None  # None where it cannot be determined
    working: str


def correct_for_background(level: float, background: float) -> Corrected:
    margin = shown(level - background)
    facts = f"{db(level)} is {db(margin)} dB over the background of {db(background)}"
    if margin < MASKED_DB:
        return Corrected(None, f"{facts}: under 3 dB, so the source cannot be determined.")
    if margin >= _CLEAR_DB:
        return Corrected(level, f"{facts}: 10 dB or more, so no correction.")
    source = subtract(level, background)
    return Corrected(source, f"{facts}: without it, {db(source)}.")
