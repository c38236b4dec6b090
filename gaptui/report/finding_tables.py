"""A site's conclusions as tables."""

from collections.abc import Sequence

from gaptui.acoustics.bands import OCTAVES_HZ
from gaptui.numbers import db
from gaptui.report.statements import stated
from gaptui.report.tables import Cell, Table, listed
from gaptui.study.compare import wording
from gaptui.study.compare.comparison import Comparison
from gaptui.study.compare.criteria import Assessment
from gaptui.study.compare.decision import ANSWERS, Gain
from gaptui.study.compare.designs import design_rows
from gaptui.study.compare.measurements import origins
from gaptui.study.compare.receivers import Row
from gaptui.study.compare.validation import ValidationRow
from gaptui.study.worksheets.catalogue import Worked


def validation_table(rows: Sequence[ValidationRow]) -> Table:
    headings = (
        *("Site", "Run", "Started", "Microphone", "Phase", "Measured, dBA", "Predicted, dBA"),
        *("Difference, dB", "Result", "Note", "Predicted by"),
    )
    cells = (
        (
            row.site,
            *((one.run.number, one.run.started) if one.run else (None, None)),
            *(one.name, one.phase, row.measured, row.predicted, row.difference),
            wording.RESULTS[row.passes].lower(),
            stated(wording.validation_note(row)),
            row.source,
        )
        for row in rows
        for one in [row.measurement]
    )
    return listed("Validation", headings, cells)


def designs_table(comparison: Comparison) -> Table:
    headings = (
        *("Design", "Receiver", "Predicted, dBA", "Predicted IL, dB", "Degradation, dB"),
        *("Field IL, dB", "IL method", "Site fit" if comparison.shown_fit else "Calibrated"),
        *("Site fit from", "Site fit to", "Change, dB", "IL judged, dB", "Benefited"),
    )
    rows = (
        (
            *(one.design, one.row.name, one.raw.leq, one.raw.insertion_loss, one.raw.degradation),
            *(_reported(one.row), _method(one.row)),
            None if one.adjusted is one.raw else one.adjusted.leq,
            *(one.adjusted.leq_low, one.adjusted.leq_high, one.change),
            *((one.judged.loss, ANSWERS[one.judged.benefited]) if one.judged else (None, None)),
        )
        for one in (design_rows(comparison) if comparison.designs else ())
    )
    return listed("Designs", headings, rows)


def losses_table(comparison: Comparison) -> Table:
    headings = (
        *("Microphone", "Measured, dB", "By model and after, dB", "Spread, dB", "Predicted, dB"),
        *("Method", "From", "Left out"),
    )
    rows = (
        (
            row.name,
            *((_reported(row), None) if loss.measured else (None, loss.value)),
            *(loss.spread, row.predicted_loss, _method(row), origins([*loss.before, *loss.after])),
            origins(one for one, _ in loss.left_out),
        )
        for row in comparison.rows
        if (loss := row.loss) and loss.value is not None
    )
    return listed("Insertion loss", headings, rows)


def _reported(row: Row) -> float | None:
    """A whole number where the standard rounds it, so that no tenth is printed."""
    loss = row.loss
    return (
        round(loss.value)
        if loss and loss.value is not None and loss.unrounded is not None
        else row.field_loss
    )


def _method(row: Row) -> str | None:
    if not (row.loss and row.loss.method and row.loss.value is not None):
        return None
    return row.loss.method_title + ", lower bound" * row.loss.at_least


def comparison_table(comparison: Comparison) -> Table:
    headings = (
        *("Microphone", "Phase", "Measured, dBA", "Spread, dB", "Predicted, dBA"),
        *("Calibrated, dBA", "Difference, dB", "Measured IL, dB", "Predicted IL, dB"),
        *("IL method", "Case", "Degradation, dB", "Verdict", "Left out"),
        *("IL by model and after, dB", "IL spread, dB"),
        *("Site fit, dBA", "Site fit from", "Site fit to"),
    )
    rows = (
        (
            row.name,
            row.phase,
            row.level,
            row.spread,
            row.predicted,
            row.calibrated,
            row.difference,
            _reported(row) if row.loss and row.loss.measured else None,
            row.predicted_loss,
            _method(row),
            row.best.case if row.best else None,
            row.best.degradation if row.best else None,
            row.verdict,
            row.left_out,
            row.field_loss if row.loss and not row.loss.measured else None,
            row.loss.spread if row.loss else None,
            *(row.fit or (None,) * 3),
        )
        for row in comparison.rows
    )
    return listed("Comparison", headings, rows)


def spectra_table(comparison: Comparison) -> Table:
    """A-weighted and uncalibrated."""
    rows = (
        (row.name, *row.best.spectrum.octaves().values(), row.best.ldn, row.best.lden)
        for row in comparison.rows
        if row.best and row.best.spectrum
    )
    bands = [f"{band:.0f} Hz" for band in OCTAVES_HZ]
    return listed("Predicted octaves", ("Microphone", *bands, "Ldn", "Lden"), rows)


def _basis(gain: Gain) -> str:
    other = "" if gain.perhaps is None else f", or {db(gain.perhaps)}"
    return (
        gain.basis + ", lower bound" * gain.at_least + other + ", provisional" * bool(gain.doubts)
    )


def criteria_table(assessment: Assessment) -> Table:
    headings = (
        *("Receiver", "Category", "Dwellings", "With no wall, dBA", "Impact from, dBA"),
        *("Increase, dB", "Impacted", "Insertion loss, dB", "IL is", "Benefited", "Hour"),
    )
    answers = ANSWERS
    rows = (
        (
            *(one.receiver.name, one.receiver.category, one.receiver.dwellings),
            *(
                one.impact.level,
                one.impact.limit,
                one.impact.increase,
                answers[one.impacted],
                one.loss,
            ),
            _basis(one.gain) if one.gain else None,
            answers[one.benefited] if assessment.has_wall else None,
            one.impact.hour.name if one.impact.hour else None,
        )
        for one in assessment.judged
    )
    return listed("Criteria", headings, rows)


def worksheets_table(sheets: Sequence[Worked]) -> Table:
    rows: list[Sequence[Cell]] = []
    for one in sheets:
        rows += [(one.title, "input", label, None, text) for label, text in one.inputs]
        rows += [(one.title, "result", f.label, f.value, f.symbol) for f in one.outcome.figures]
        rows += [(one.title, "working", None, None, line) for line in one.outcome.working]
    return listed("Worksheets", ("Worksheet", "Part", "Item", "Value", "Text"), rows)
