"""Applying a calibration to predictions, and fitting one to measurements."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from gaptui.errors import InputError
from gaptui.job.entries import Fit
from gaptui.numbers import plural, signed_db
from gaptui.predict.result import Prediction, ReceiverLevels
from gaptui.site.calibration import Calibration

FITS: dict[Fit, str] = {
    "reference": "from the reference microphone",
    "overall": "one offset from all microphones",
    "case": "one offset per receiver case",
}
FEWEST = 3  # microphones behind an offset; fewer mostly fit their own errors


def check_model(calibration: Calibration, model: str) -> None:
    if calibration.model != model:
        raise InputError(
            f"The calibration '{calibration.name}' belongs to the model {calibration.model}, not "
            f"{model}. Use that model, or another set."
        )


def calibrated(levels: ReceiverLevels, calibration: Calibration) -> ReceiverLevels:
    if (offset := calibration.offset) is not None:
        keys = "leq", "leq_no_barrier", "leq_single_wall", "l10", "ldn", "lden"
        known = {key: level for key in keys if (level := getattr(levels, key)) is not None}
        return replace(levels, **{key: level + offset for key, level in known.items()})
    for case, offset in calibration.cases.items():
        if int(case) == levels.case:
            return replace(levels, leq=levels.leq + offset)
    note = f"'{calibration.name}' has no factor for this receiver's case, so it is uncalibrated."
    return replace(levels, warnings=(*levels.warnings, note))


def effect(calibration: Calibration) -> str:
    if calibration.offset is not None:
        return (
            f"{signed_db(calibration.offset)} dB is added with and without the wall, so it cancels "
            "in the predicted insertion loss."
        )
    return (
        "Only the level with the gap moves, so the predicted insertion loss and degradation "
        "change by the same amount."
    )


def apply_calibration(prediction: Prediction, calibration: Calibration) -> Prediction:
    check_model(calibration, prediction.model)
    notes = filter(None, (calibration.note, effect(calibration)))
    return replace(
        prediction,
        receivers=tuple(calibrated(levels, calibration) for levels in prediction.receivers),
        warnings=(*prediction.warnings, *notes),
        calibration=calibration.name,
    )


@dataclass(frozen=True)
class Point:
    """A microphone in one run, with both a measured and a predicted level."""

    name: str
    measured: float
    predicted: float
    case: int | None
    is_reference: bool

    @property
    def error(self) -> float:
        return self.predicted - self.measured

    def error_after(self, calibration: Calibration | None) -> float:
        if calibration is None:
            return self.error
        by_case = {int(case): offset for case, offset in calibration.cases.items()}
        return self.error + (calibration.offset or by_case.get(self.case or 0, 0.0))


@dataclass(frozen=True)
class Errors:
    """Of predicted less measured."""

    count: int
    mean: float
    rms: float

    @classmethod
    def of(cls, errors: Sequence[float]) -> "Errors | None":
        if not errors:
            return None
        return cls(len(errors), fmean(errors), math.sqrt(fmean(error**2 for error in errors)))


@dataclass(frozen=True)
class Fitted:
    calibration: Calibration
    counts: dict[str, int]  # microphones behind each offset
    left_out: Errors | None  # with each microphone left out of its own fit
    warnings: tuple[str, ...]


def _mean_error(points: Sequence[Point]) -> float:
    """Each microphone weighs the same, however often it was measured."""
    by_name = defaultdict(list)
    for point in points:
        by_name[point.name].append(point.error)
    return fmean(map(fmean, by_name.values())) if points else 0.0


def fit(kind: Fit, points: Sequence[Point], model: str) -> Fitted:
    """Each offset is the mean of measured less predicted over its microphones."""
    groups: dict[str, list[Point]] = defaultdict(list)
    for point in points:
        if kind == "case" and point.case:
            groups[str(point.case)].append(point)
        elif kind == "overall" or (kind == "reference" and point.is_reference):
            groups[kind].append(point)
    if not groups:
        needs = {
            "reference": "a reference microphone with both a measured and a predicted level",
            "overall": "a microphone with both a measured and a predicted level",
            "case": "after measurements at an overlap gap, and a model that gives cases",
        }
        raise InputError(f"This calibration needs {needs[kind]}.")
    counts = {key: len({one.name for one in group}) for key, group in sorted(groups.items())}
    thin = [case for case in "123456" if kind == "case" and counts.get(case, 0) < FEWEST]
    groups |= {case: list(points) for case in thin}
    offsets = {key: -_mean_error(group) for key, group in sorted(groups.items())}
    values = {"cases": offsets} if kind == "case" else {"offset": offsets[kind]}
    name = {"reference": "reference", "overall": "fitted overall", "case": "fitted by case"}[kind]
    calibration = Calibration.build({"name": name, "model": model, **values})

    unseen = []
    for point in scored(points, kind):
        group = groups.get(str(point.case) if kind == "case" else kind, [])
        unseen.append(point.error - _mean_error([one for one in group if one.name != point.name]))
    warnings = []
    if thin:
        cases = ", ".join(f"{case} ({counts.get(case, 0)})" for case in thin)
        warnings.append(
            f"Too few microphones in case {cases}: it takes {FEWEST} or more, so the overall "
            f"offset of {signed_db(offsets[thin[0]])} dB is used there."
        )
    if (count := len({point.name for point in points})) < FEWEST and kind != "reference":
        warnings.append(
            f"Too few: the offset rests on {plural(count, 'microphone')}; it takes {FEWEST} or "
            "more to trust it."
        )
    return Fitted(calibration, counts, Errors.of(unseen), tuple(warnings))


def scored(points: Sequence[Point], kind: Fit | None) -> list[Point]:
    """A reference that sets the offset is right by construction, so it is not scored."""
    return [point for point in points if not (kind == "reference" and point.is_reference)]
