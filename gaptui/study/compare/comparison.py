"""Measured against predicted, receiver by receiver."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from gaptui.errors import InputError
from gaptui.field.insertion_loss import RECEIVER_TOLERANCE_DB, REFERENCE_TOLERANCE_DB
from gaptui.job.entries import Phase
from gaptui.job.job import Job
from gaptui.numbers import db, shown, signed_db
from gaptui.predict.engine import Progress
from gaptui.predict.models import choose_model
from gaptui.predict.parallel import LIGHT_TRAFFIC
from gaptui.predict.result import ReceiverLevels
from gaptui.site.calibration import Calibration
from gaptui.study.compare import calibration as calibrating
from gaptui.study.compare.calibration import Errors, Fitted, Point
from gaptui.study.compare.losses import METHODS, FieldLoss, differences, field_loss
from gaptui.study.compare.measurements import Measured, Survey, survey
from gaptui.study.compare.reference_position import reference_position
from gaptui.study.results.runs import RunResult, limits_of, run_results

_SHOWN_FIRST: tuple[Phase, ...] = ("after", "before", "unshielded")
_WIDE_SPREAD_DB = 3.0
_PROPOSED = (
    "The site has a what-if design, so the predictions are not for the walls that were measured. "
    "u on the Site screen brings those back."
)


@dataclass(frozen=True)
class Row:
    name: str
    is_reference: bool
    measured: Measured | None  # after, where there is one
    raw: ReceiverLevels | None
    adjusted: ReceiverLevels | None  # with the calibration, if there is one
    loss: FieldLoss | None
    left_out: str | None
    warnings: tuple[str, ...]
    comparable: bool = True  # False where a daily prediction stands beside a short run
    design: ReceiverLevels | None = None  # for the site's own traffic, and calibrated if asked
    before: float | None = None
    anchor: bool = False  # a reference that sets the calibration, and so cannot disagree

    def _level(self, levels: ReceiverLevels | None) -> float | None:
        if levels is None:
            return None
        return self.measured.modelled(levels) if self.measured else levels.leq

    @property
    def level(self) -> float | None:
        return self.measured.level if self.measured else None

    @property
    def predicted(self) -> float | None:
        return self._level(self.raw)

    @property
    def calibrated(self) -> float | None:
        return self._level(self.adjusted)

    @property
    def best(self) -> ReceiverLevels | None:
        return self.adjusted or self.raw

    @property
    def difference(self) -> float | None:
        """Predicted, and calibrated if asked, less measured."""
        predicted = self._level(self.best) if self.comparable else None
        return None if predicted is None or self.level is None else predicted - self.level

    @property
    def measured_loss(self) -> float | None:
        return self.loss.value if self.loss else None

    @property
    def predicted_loss(self) -> float | None:
        return self.best.insertion_loss if self.best and not self.is_reference else None

    @property
    def tolerance(self) -> float:
        return REFERENCE_TOLERANCE_DB if self.is_reference else RECEIVER_TOLERANCE_DB

    @property
    def agrees(self) -> bool:
        return self.difference is not None and abs(shown(self.difference)) <= self.tolerance

    @property
    def verdict(self) -> str:
        if self.measured is None:
            return "not measured"
        if self.measured.masked:
            return "lost in background"
        if not self.comparable:
            return "not comparable"
        if self.difference is None:
            return "no prediction yet"
        if self.anchor:
            return "sets calibration"
        error = shown(self.difference)
        words = "agrees" if self.agrees else f"model {'high' if error > 0 else 'low'}"
        if self.left_out:
            return f"{words}, left out"
        if self.measured.phase != "after":
            return f"{words} ({self.measured.phase})"
        if self.measured_loss is None or self.predicted_loss is None:
            return words
        gain = shown(self.measured_loss - self.predicted_loss)
        if abs(gain) <= RECEIVER_TOLERANCE_DB:
            return f"{words}, IL too" if words == "agrees" else f"{words}, IL agrees"
        return f"{words}, IL {'better' if gain > 0 else 'short'}"

    @property
    def conclusion(self) -> str:
        """The verdict in full, with what to do next."""
        parts = []
        if self.loss and self.loss.method and self.loss.value is not None:
            least = "at least " if self.loss.at_least else ""
            parts.append(
                f"Insertion loss {least}{db(self.loss.value)} dB by {METHODS[self.loss.method]}."
            )
        parts += [self.loss.reason] if self.loss else []
        if self.difference is not None:
            side = "within" if self.agrees else "outside"
            parts.append(
                f"The {'calibrated ' if self.adjusted else ''}prediction is "
                f"{signed_db(self.difference)} dB from the measured level, {side} "
                f"{self.tolerance:g} dB."
            )
        if self.measured and self.measured.spread is not None:
            count = len(self.measured.observations)
            parts.append(
                f"Its {count} {self.measured.phase} runs span {db(self.measured.spread)} dB."
            )
        if self.left_out:
            parts.append(f"Left out of the calibration and the errors: {self.left_out}.")
        return " ".join(parts)


@dataclass(frozen=True)
class Comparison:
    model: str
    reason: str  # why this model
    rows: tuple[Row, ...]
    runs: tuple[RunResult, ...]
    calibration: Calibration | None
    fitted: Fitted | None
    errors: Errors | None
    calibrated_errors: Errors | None
    warnings: tuple[str, ...]

    @property
    def points(self) -> list[Point]:
        return points_of(self.rows)


def compare(job: Job, progress: Progress | None = None) -> Comparison:
    site, settings, results = job.site, job.settings, run_results(job)
    found = survey(job, results, progress)
    model, reason = _model(job)
    names = dict.fromkeys([*(receiver.name for receiver in site.receivers), *found.observations])
    rows = [_row(job, found, name) for name in names]
    warnings = [*filter(None, [found.obstacle]), *found.warnings]
    for row in rows:
        if row.loss and row.loss.against and row.measured:
            warnings += differences(
                row.loss.against.runs, row.measured.runs, limits_of(job), site.units
            )

    unbuilt = (proposed := job.proposed_at) and all(run.created <= proposed for run in job.runs)
    if unbuilt and any(row.measured for row in rows):
        warnings.insert(0, _PROPOSED)

    points = points_of(rows)
    calibration, fitted = settings.calibration, None
    try:
        if settings.fit:
            fitted = calibrating.fit(settings.fit, points, model)
            calibration = fitted.calibration
            warnings += fitted.warnings
        elif calibration:
            calibrating.check_model(calibration, model)
            warnings += filter(None, [calibration.note])
    except InputError as error:
        calibration = None
        warnings.insert(0, f"No calibration is applied. {error}")
    if calibration:
        rows = [_calibrate(row, calibration) for row in rows]
    if fitted and settings.fit == "reference":
        anchors = {point.name for point in points if point.is_reference}
        rows = [replace(row, anchor=row.name in anchors) for row in rows]

    counted = calibrating.scored(points, settings.fit if fitted else None)
    after = {row.name: row.difference for row in rows}
    return Comparison(
        model,
        reason,
        tuple(rows),
        tuple(results),
        calibration,
        fitted,
        Errors.of([point.error for point in counted]),
        Errors.of([after[point.name] or 0.0 for point in counted]) if calibration else None,
        tuple(dict.fromkeys(warnings)),
    )


def points_of(rows: Sequence[Row]) -> list[Point]:
    """The microphones that a calibration may rest on."""
    return [
        Point(
            row.name,
            row.measured.level,
            row.measured.modelled(row.raw),
            row.raw.case if row.measured.phase == "after" else None,
            row.is_reference,
        )
        for row in rows
        if row.measured
        and row.raw
        and row.comparable
        and not row.measured.masked
        and not row.left_out
    ]


def _model(job: Job) -> tuple[str, str]:
    model, reason = choose_model(job.site)
    recorded = job.settings.model
    if recorded and job.settings.model_named:
        return recorded, "you chose it"
    return (
        (model, reason) if recorded in (None, model) else (recorded or model, "the job records it")
    )


def _row(job: Job, found: Survey, name: str) -> Row:
    phases = list(filter(None, (found.measured(name, phase) for phase in _SHOWN_FIRST)))
    measured = phases[0] if phases else None
    raw = measured.predicted if measured else found.unmeasured.get(name)
    comparable = found.hourly or raw is not None
    if not comparable:
        raw = found.unmeasured.get(name)
    is_reference = name in found.references
    # Only Leq is compared, so a doubt about L10 stays with the working that shows L10.
    warnings = [text for text in (raw.warnings if raw else ()) if text != LIGHT_TRAFFIC]
    if name not in found.placed and job.site.receivers:
        warnings.append(f"The site has no receiver named '{name}', so it has no prediction.")
    if is_reference and (receiver := job.site.receiver(name)):
        warnings += reference_position(job.site, receiver).faults
    typed = receiver.measured if (receiver := job.site.receiver(name)) else None
    if typed is not None and measured and measured.phase == "after" and measured.runs:
        warnings.append(f"Its runs count, and the site's typed level of {db(typed)} does not.")
    for phase in phases:
        if phase.masked:
            warnings.append(f"The {phase.phase} level is within 3 dB of the background.")
        if shown(phase.spread or 0.0) > _WIDE_SPREAD_DB:
            warnings.append(f"The {phase.phase} runs span {db(phase.spread)} dB. Look for a cause.")
    loss = None
    if measured and not is_reference:
        loss = field_loss(found, name, job.settings.loss_method)
        if loss.method in ("model", "indirect") and not job.site.walls and loss.value is not None:
            loss = FieldLoss(None, "The site has no wall. Add it to get an insertion loss.")
    left_out = job.settings.left_out.get(name)
    before = next((phase.level for phase in phases if phase.phase == "before"), None)
    design = found.unmeasured.get(name)
    return Row(
        name,
        is_reference,
        measured,
        raw,
        None,
        loss,
        left_out,
        tuple(warnings),
        comparable,
        design,
        before,
    )


def _calibrate(row: Row, calibration: Calibration) -> Row:
    if row.design:
        row = replace(row, design=calibrating.calibrated(row.design, calibration))
    if row.raw is None:
        return row
    adjusted = calibrating.calibrated(row.raw, calibration)
    added = adjusted.warnings[len(row.raw.warnings) :]
    return replace(row, adjusted=adjusted, warnings=(*row.warnings, *added))
