"""What the words in a row say that it is. A remark beside a sample never makes it less of one."""

import re
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from gaptui.acoustics.decibels import Floats, energy_mean
from gaptui.errors import InputError, some_of
from gaptui.files.cells import span_of

_CALIBRATORS_DB = (94.0, 104.0, 114.0, 124.0)
_CALIBRATOR_DRIFT_DB = 2.0
_STANDS_OUT_DB = 10.0
_CALIBRATION = re.compile(r"(?i)(?<![a-z])(pre|post)?(cal|[ck]alib(?!rated)[a-z]*|pistonphone)\b")
_TOTAL = r"(sub)?totals?|totale|overall|summary|averages?|avg|mean|sum|summe|gesamt|moyenne"
_EXTREME = r"(l[acz]?[sf]?)?(max|min)|maximum|minimum|highest|lowest|loudest|quietest"
_STATISTIC = (
    rf"{_TOTAL}|{_EXTREME}|l[acz]?[sf]?(eq|0?[15]|10|50|9[059])|median|count|std|stdev|samples"
)
_FILLER = (
    r"db[acz]?|[acz]|levels?|values?|readings?|of|all|the|grand|energy|log|arithmetic|dev"
    r"|deviation|hourly|daily|noise|sound|number|no|run|period|\d+"
)


def _made_of(text: str, key: str) -> bool:
    words = re.findall(r"[^\W_]+", text.lower())
    if span_of(text) is not None or not any(re.fullmatch(key, word) for word in words):
        return False
    return all(re.fullmatch(rf"{_STATISTIC}|{_FILLER}", word) for word in words)


def is_statistic(text: str) -> bool:
    """The whole text is a label such as "Max" or "Average level", and not a sentence."""
    return _made_of(text, _STATISTIC)


def is_total(text: str) -> bool:
    return _made_of(text, _TOTAL)


def is_extreme(text: str) -> bool:
    return _made_of(text, _EXTREME)


def is_calibrator(level: float) -> bool:
    return any(abs(level - tone) <= _CALIBRATOR_DRIFT_DB for tone in _CALIBRATORS_DB)


def like_calibrator(levels: Floats) -> NDArray[np.bool_]:
    near = levels >= _CALIBRATORS_DB[0] - _CALIBRATOR_DRIFT_DB
    near[near] = np.abs(levels[near, None] - _CALIBRATORS_DB).min(axis=1) <= _CALIBRATOR_DRIFT_DB
    return near


def names_calibration(row: Iterable[str]) -> bool:
    return any(map(_CALIBRATION.search, row))


def calibrator_warnings(levels: Floats) -> list[str]:
    """A tone logged at either end with no word to say so would swamp the Leq."""
    if len(levels) < 5:
        return []
    ends = levels[[0, -1]]
    odd = ends[like_calibrator(ends)]
    if not len(odd) or odd.max() < levels[1:-1].max() + _STANDS_OUT_DB:
        return []
    return [f"The first or last level, {odd.max():g} dB, is like a calibrator's tone. It was kept."]


def cut_times(heading: str) -> str:
    return (
        f"'{heading}' has minutes and seconds but no hours, as Excel saves such times. "
        "The meter's own export has them."
    )


def worked_out_warnings(levels: Floats) -> list[str]:
    """A last figure, finer than the readings, that is their mean or their Leq."""
    rest, last = levels[:-1], levels[-1]
    places = next((n for n in range(3) if np.allclose(rest, rest.round(n), rtol=0)), 3)
    if len(rest) < 3 or last == round(last, places):
        return []
    for name, value in (("Leq", energy_mean(rest)), ("mean", rest.mean())):
        if abs(last - value) <= 0.051:
            return [
                f"The last figure, {last:g}, is the {name} of the rest. It was counted; if it is "
                "no reading, label it or remove it."
            ]
    return []


def left_out(what: str, rows: Sequence[int]) -> str:
    return f"Left out as {what}: row{'s' * (len(rows) > 1)} {some_of(rows, 5)}."


def no_leq_error(others: str) -> InputError:
    return InputError(
        f"the log has no Leq or sound level per row, only {others}. Export it again with Leq."
    )


def negative_error(levels: Sequence[float]) -> InputError:
    return InputError(
        f"the levels are negative ({min(levels):g} to {max(levels):g} dB), as from a phone or "
        "recorder that was not calibrated. Calibrate it against a meter, and measure again."
    )
