"""Results in words and table cells, the same on the screen, the command line and the report."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from gaptui.field.checkoff import Statistics
from gaptui.job.run import RunState
from gaptui.numbers import clock, db, fine, plain, plural, signed_db
from gaptui.predict.models import MODELS
from gaptui.predict.parallel import LIGHT_TRAFFIC
from gaptui.predict.result import ReceiverLevels
from gaptui.site.units import Units, unit
from gaptui.site.vehicles import vehicle_name
from gaptui.study.compare.calibration import Errors, effect
from gaptui.study.compare.comparison import Comparison, Row
from gaptui.study.results.runs import RunResult

RUN_HEADINGS = ("Run", "Started", "Phase", "Mic", "Count", "Leq", "L10", "Verdict")
READING_HEADINGS = ("No.", "Time", "Mic", "Level", "Slot", "Note")
WIND_ANGLES = {
    0.0: "from the road",
    45.0: "slanting from the road",
    90.0: "along the road",
    135.0: "slanting to the road",
    180.0: "to the road",
}
_PATHS = {
    "direct": "direct",
    "diffracted": "diffracted",
    "reflected": "reflected",
    "reflected_diffracted": "reflected then diffracted",
}
_SMALLEST_SHARE = 0.001
_MOST_NAMED = 12


def comparison_headings(comparison: Comparison) -> tuple[str, ...]:
    predicted = "Pred" if MODELS[comparison.model].hourly else "Leq(24)"
    return "Mic", "Meas", predicted, "Calib", "Diff", "IL meas", "IL pred", "Verdict"


def comparison_cells(row: Row) -> tuple[str, ...]:
    least = ">" if row.loss and row.loss.at_least else ""
    return (
        row.name,
        db(row.level),
        db(row.predicted),
        db(row.calibrated),
        signed_db(row.difference),
        least + db(row.measured_loss),
        db(row.predicted_loss),
        row.verdict,
    )


def run_cells(run: RunResult) -> Iterator[tuple[str, ...]]:
    """A row per microphone."""
    lead = str(run.number), f"{run.started:%Y-%m-%d %H:%M}", run.phase or "-"
    for index, one in enumerate(run.microphones):
        stats = one.levels.statistics
        yield (
            *(("", "", "") if index else lead),
            one.name,
            str(stats.samples),
            db(stats.leq),
            plain(stats.l10, 1),
            "" if index else run.standing,
        )


def reading_cells(state: RunState, units: Units) -> Iterator[tuple[str, ...]]:
    for number, one in enumerate(state.readings.values(), 1):
        value, first, slot = one.value, one.reading.value, one.reading.slot
        notes = [f"spoiled: {one.spoiled}"] if one.spoiled else []
        notes += [f"first typed {plain(first.level)}"] if first.level != value.level else []
        if value.vehicle and value.speed_kmh:
            notes.insert(
                0, f"{vehicle_name(value.vehicle)}, {unit('speed', units).text(value.speed_kmh)}"
            )
        notes += [f"over {clock(value.duration_s)}"] if value.duration_s else []
        yield (
            str(number),
            f"{one.at:%H:%M:%S}",
            state.setup.microphones[one.reading.microphone],
            plain(value.level),
            "untimed" if slot is None else str(slot + 1),
            "; ".join(notes),
        )


def statistics_line(stats: Statistics) -> str:
    named = {
        "L10": stats.l10,
        "L50": stats.l50,
        "L90": stats.l90,
        "max": stats.lmax,
        "min": stats.lmin,
    }
    parts = [f"{name} {plain(value, 1)}" for name, value in named.items() if value is not None]
    return "  ".join([f"Leq {db(stats.leq)}", *parts])


def errors_text(errors: Errors | None) -> str:
    return f"mean {signed_db(errors.mean)}, RMS {db(errors.rms)} dB" if errors else "no microphones"


def calibration_title(comparison: Comparison) -> str:
    calibration = comparison.calibration
    if calibration is None:
        return "No calibration"
    offset = "" if calibration.offset is None else f" {signed_db(calibration.offset)} dB"
    return f"Calibration: {calibration.name}{offset}"


def calibration_summary(comparison: Comparison) -> str:
    raw, adjusted = comparison.errors, comparison.calibrated_errors
    if raw and adjusted:
        rest = " elsewhere" * any(row.anchor for row in comparison.rows)
        error = f"Error{rest} {errors_text(adjusted)} (raw {db(raw.rms)})"
        return f"{calibration_title(comparison)}. {error}."
    return f"{calibration_title(comparison)}." + (f" Error {errors_text(raw)}." if raw else "")


def grouped_warnings(named: Iterable[tuple[str, Iterable[str]]]) -> list[str]:
    """Each receiver's warnings, with those that several share said once."""
    names = defaultdict(list)
    for name, warnings in named:
        for warning in warnings:
            names[warning].append(name)
    return [
        f"{', '.join(them[:_MOST_NAMED])}"
        + (f" and {len(them) - _MOST_NAMED} more" if len(them) > _MOST_NAMED else "")
        + f": {warning}"
        for warning, them in names.items()
    ]


def all_warnings(comparison: Comparison) -> list[str]:
    by_row = grouped_warnings((row.name, row.warnings) for row in comparison.rows)
    return [*comparison.warnings, *by_row]


def calibration_lines(comparison: Comparison) -> list[str]:
    """The offsets, what stands behind them, and the errors that they leave."""
    calibration, fitted, errors = comparison.calibration, comparison.fitted, comparison.errors
    lines = []
    if calibration:
        counts = fitted.counts if fitted else {}
        offsets = [
            f"case {case} {signed_db(offset)}" + (f" ({counts[case]})" if counts else "")
            for case, offset in calibration.cases.items()
        ]
        if offsets:
            behind = " (microphones in brackets)" if counts else ""
            lines.append(f"Offsets in dB{behind}: {', '.join(offsets)}.")
        elif counts:
            behind = plural(sum(counts.values()), "microphone")
            lines.append(f"Offset {signed_db(calibration.offset)} dB from {behind}.")
        lines.append(effect(calibration))
    if errors:
        count = plural(errors.count, "microphone")
        lines.append(f"Error at {count}, uncalibrated: {errors_text(errors)}.")
        if calibration:
            lines.append(f"Calibrated: {errors_text(comparison.calibrated_errors)}.")
        if fitted:
            lines.append(f"Each left out of its own fit: {errors_text(fitted.left_out)}.")
    return lines


def prediction_working(model: str, levels: ReceiverLevels) -> list[str]:
    lines = [
        f"Model {model}: {MODELS[model].reference}.",
        f"With the walls {fine(levels.leq)}, with none {fine(levels.leq_no_barrier)}: "
        f"insertion loss {fine(levels.insertion_loss)} dB.",
    ]
    if levels.leq != levels.leq_uncalibrated:
        moved = fine(levels.leq - levels.leq_uncalibrated)
        lines.append(
            f"Calibration: {fine(levels.leq_uncalibrated)} + ({moved}) = {fine(levels.leq)}."
        )
    if levels.leq_single_wall is not None:
        case = f"Case {levels.case}. " if levels.case else ""
        lines.append(
            f"{case}With a single unbroken wall {fine(levels.leq_single_wall)}: "
            f"degradation {fine(levels.degradation)} dB."
        )
    if levels.l10 is not None:
        light = f" {LIGHT_TRAFFIC}" * (LIGHT_TRAFFIC in levels.warnings)
        lines.append(f"L10 {db(levels.l10)}, estimated from the traffic's spacing.{light}")
    if levels.ldn is not None:
        lines.append(
            f"From the day and night traffic: Ldn {db(levels.ldn)}, Lden {db(levels.lden)}."
        )
    lines += levels.working
    if levels.spectrum:
        bands = [f"{band}: {db(level)}" for band, level in levels.spectrum.octaves().items()]
        lines += ["By octave in Hz, A-weighted and uncalibrated:", "  " + ", ".join(bands)]
    if not (breakdown := levels.breakdown):
        return lines
    shares = [f"{_PATHS[kind]} {share:.0%}" for kind, share in breakdown.paths().items() if share]
    lines += [f"Energy by path: {', '.join(shares)}."] if shares else []
    if len(images := breakdown.images()) > 1:
        listed = [image for image in images if image[2] >= _SMALLEST_SHARE]
        parts = [f"{order}: {db(level)} ({share:.1%})" for order, level, share in listed]
        if rest := sum(share for _, _, share in images if share < _SMALLEST_SHARE):
            parts.append(f"all others {rest:.1%}")
        lines += ["By number of reflections, with each one's level and share:", "; ".join(parts)]
    lines.append("By lane and class, uncalibrated:")
    for lane, classes in breakdown.sources().items():
        parts = [f"{vehicle_name(vehicle)} {db(level)}" for vehicle, level in classes.items()]
        lines.append(f"  {lane}: {', '.join(parts) or 'no traffic'}")
    return lines


def row_working(comparison: Comparison, row: Row) -> list[str]:
    lines = [row.conclusion] if row.conclusion else []
    if row.loss and row.loss.working:
        lines += ["", "Measured (FHWA-DP-45-1R, chapter 5)", *row.loss.working]
    elif row.measured:
        lines += ["", "Measured", *row.measured.working]
    if row.best:
        lines += ["", "Predicted", *prediction_working(comparison.model, row.best)]
        if row.measured and row.comparable and len(row.measured.observations) > 1:
            lines.append(
                "Levels are the energy mean over its runs; the breakdown is the last run's."
            )
    return lines + [f"Warning: {warning}" for warning in row.warnings]


def verdict_lines(run: RunResult) -> list[str]:
    lines = [f"Set aside: {run.set_aside}."] if run.set_aside else []
    return [*lines, run.verdict.headline, *(f"- {one.text}" for one in run.verdict.findings)]


def run_working(run: RunResult) -> list[str]:
    lines = []
    for one in run.microphones:
        heading = f"Microphone {one.name}: {statistics_line(one.levels.statistics)}"
        lines += ["", heading, *one.levels.working]
    return lines
