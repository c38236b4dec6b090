"""The calibration or the site fit in words, the same wherever it is shown."""

from gaptui.numbers import db, plural, signed_db
from gaptui.predict.fit.site_fit import EFFECT
from gaptui.study.compare.calibration import Errors, effect
from gaptui.study.compare.comparison import Comparison
from gaptui.study.compare.fitting import JobFit
from gaptui.study.compare.measurements import origins
from gaptui.study.compare.receivers import Row


def errors_text(errors: Errors | None) -> str:
    return f"mean {signed_db(errors.mean)}, RMS {db(errors.rms)} dB" if errors else "no microphones"


def calibration_title(comparison: Comparison) -> str:
    calibration = comparison.calibration
    if calibration is None:
        return (
            comparison.shown_fit.fit.title.capitalize()
            if comparison.shown_fit
            else "No calibration"
        )
    offset = "" if calibration.offset is None else f" {signed_db(calibration.offset)} dB"
    return f"Calibration: {calibration.name}{offset}"


def calibration_summary(comparison: Comparison) -> str:
    raw, adjusted = comparison.errors, comparison.calibrated_errors
    if comparison.shown_fit:
        return " ".join(
            [f"{calibration_title(comparison)}, with 90 % ranges.", *advice(comparison, 3)]
        )
    if raw and adjusted:
        rest = " elsewhere" * any(row.anchor for row in comparison.rows)
        error = f"Error{rest} {errors_text(adjusted)} (raw {db(raw.rms)})"
        return f"{calibration_title(comparison)}. {error}."
    return f"{calibration_title(comparison)}." + (f" Error {errors_text(raw)}." if raw else "")


def calibration_lines(comparison: Comparison) -> list[str]:
    """The offsets, what stands behind them, and the errors that they leave."""
    calibration, fitted, errors = comparison.calibration, comparison.fitted, comparison.errors
    lines = []
    if calibration:
        counts = fitted.counts if fitted else {}
        offsets = [
            f"case {case} {signed_db(offset)}" + (f" ({counts.get(case, 0)})" if counts else "")
            for case, offset in calibration.cases.items()
        ]
        if offsets:
            behind = " (microphones in brackets)" if counts else ""
            lines.append(f"Offsets in dB{behind}: {', '.join(offsets)}.")
        elif counts:
            behind = plural(sum(counts.values()), "microphone")
            lines.append(f"Offset {signed_db(calibration.offset)} dB from {behind}.")
        lines.append(effect(calibration))
    if fit := comparison.shown_fit:
        lines += fit_lines(fit)
    if errors:
        count = plural(errors.count, "measurement")
        lines.append(f"Error at {count}, uncalibrated: {errors_text(errors)}.")
        if calibration:
            lines.append(f"Calibrated: {errors_text(comparison.calibrated_errors)}.")
        if fitted:
            lines.append(f"Each left out of its own fit: {errors_text(fitted.left_out)}.")
    return lines


def fit_method(fit: JobFit) -> list[str]:
    method = (
        "The site fit gives the level to expect on a meter, background included, from the site's "
        f"own microphones. Its priors are from {fit.fit.priors.source}. Validation and the "
        "criteria do not use it."
    )
    return [method, *[EFFECT] * bool(fit.table.site.walls or fit.table.designs)]


def fit_lines(fit: JobFit) -> list[str]:
    used = f"rests on {origins(fit.used)}" if fit.used else "has only the model's known error"
    lines = [*fit_method(fit), f"Here it {used}."]
    if len(misses := fit.fit.misses) > 1:
        errors = Errors.of([-miss for miss in misses.values()])
        lines.append(f"Site fit, with each microphone left out of it: {errors_text(errors)}.")
    return lines


def advice(comparison: Comparison, most: int) -> list[str]:
    names = comparison.shown_fit.measure_next[:most] if comparison.shown_fit else []
    return [f"Measure next: {', '.join(names)}."] * bool(names)


def fit_sentence(comparison: Comparison, row: Row) -> list[str]:
    if not (comparison.shown_fit and row.fit):
        return []
    level, low, high = map(db, row.fit)
    text = f"Site fit: {level} on a meter, 90 % from {low} to {high}"
    if row.predicted_loss is not None and (usual := comparison.expected(row)):
        text += f"; insertion loss {db(usual.insertion_loss)}"
    return [f"{text}."]
