"""Conclusions in words and table cells, the same on the screen, the command line and the report."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from gaptui.errors import by_text, some_of
from gaptui.numbers import db, plural, signed_db
from gaptui.study.compare.comparison import Comparison
from gaptui.study.compare.criteria import Assessment
from gaptui.study.compare.decision import ANSWERS, Gain, Judged, homes
from gaptui.study.compare.designs import design_rows
from gaptui.study.compare.fit_wording import fit_sentence
from gaptui.study.compare.project import Findings
from gaptui.study.compare.receivers import Row
from gaptui.study.compare.validation import ValidationRow
from gaptui.study.compare.working import prediction_working

_MOST_NAMED = 12


RESULTS = {None: "not known", True: "pass", False: "FAIL"}
VALIDATION_HEADINGS = ("Site", "Run", "Mic", "Meas", "Pred", "Diff", "Result", "Note")
SITE_HEADINGS = ("Site", "Runs", "Model", "Validated", "Goal met", "Lacks")
CRITERIA_HEADINGS = (
    *("Receiver", "Cat", "Homes", "No wall", "Limit", "Rise", "Impacted"),
    *("IL", "Benefited"),
)
_LOSS_BASES = {"measured": "meas", "model and after": "model", "predicted": "pred"}


def validation_cells(row: ValidationRow) -> tuple[str, ...]:
    one = row.measurement
    return (
        row.site,
        str(one.run.number) if one.run else "typed",
        one.name,
        "<" * one.masked + db(row.measured),
        db(row.predicted),
        signed_db(row.difference),
        RESULTS[row.passes],
        validation_note(row),
    )


def validation_note(row: ValidationRow) -> str:
    return "; ".join(filter(None, [row.unknown, *row.marks]))


def validation_sentence(row: ValidationRow) -> str:
    one = row.measurement
    if row.passes is None:
        return f"{one.name}: not known, because {row.unknown}."
    whose = "TNM estimate" if row.estimate else "TNM" if one.office else "predicted"
    return (
        f"{one.name}: {'passes' if row.passes else 'FAILS'}. Measured {db(row.measured)}, "
        f"{whose} {db(row.predicted)}: {signed_db(row.difference)} dB, "
        f"{'within' if row.passes else 'outside'} {row.tolerance:g}."
    )


def validation_working(model: str, row: ValidationRow) -> list[str]:
    one = row.measurement
    lines = [validation_sentence(row), "", one.working]
    if one.office:
        lines.append(one.office.working)
    elif one.own_prediction and one.hour:
        walls = "with the walls" if one.walled else "with no wall"
        lines += [f"Predicted for {one.hour.title}, {walls}."]
        levels = one.own_prediction
        if not one.walled and levels.insertion_loss:
            # The parts are those of the level with the walls, which is not the one judged here.
            levels = replace(levels, breakdown=None, spectrum=None, working=(), l10=None)
        lines += prediction_working(model, levels)
    return lines


def project_finding(findings: Findings) -> str:
    answers = [site.validation.validated for site in findings.sites]
    counts = {
        "validated": answers.count(True),
        "not validated": answers.count(False),
        "not known": answers.count(None),
    }
    parts = ", ".join(f"{count} {what}" for what, count in counts.items() if count)
    return (
        f"Of {plural(len(answers), 'site')}, within {findings.policy.validation_db:g} dB: {parts}."
    )


def site_cells(site: Comparison) -> tuple[str, ...]:
    return (
        site.name,
        str(sum(not run.set_aside for run in site.table.runs)),
        site.model,
        ANSWERS[site.validation.validated],
        ANSWERS[site.assessment.meets_goal] if site.assessment.has_wall else "no wall",
        ", ".join(site.lacks) or "nothing",
    )


def lacks_sentence(site: Comparison) -> str:
    return f"Still lacking: {', '.join(site.lacks)}." if site.lacks else "Nothing is lacking."


def _gain_cell(gain: Gain) -> str:
    return ">" * gain.at_least + db(gain.value)


def criteria_cells(one: Judged) -> tuple[str, ...]:
    gain = one.gain
    return (
        one.receiver.name,
        one.receiver.category or "",
        f"{one.receiver.dwellings:g}",
        db(one.impact.level),
        db(one.impact.limit),
        db(one.impact.increase),
        ANSWERS[one.impacted],
        f"{_gain_cell(gain)} {_LOSS_BASES[gain.basis]}" if gain else "-",
        ANSWERS[one.benefited],
    )


def decision_cells(found: Assessment) -> tuple[str, ...]:
    """Dwellings impacted and benefited; then the design goal, feasible and reasonable."""

    def counted(answers: Iterable[bool | None]) -> str:
        pairs = list(zip(found.judged, answers, strict=True))
        sure, unsure = (homes(one for one, it in pairs if it is side) for side in (True, None))
        return f"{sure:g} of {homes(found.judged):g}" + f", and perhaps {unsure:g} more" * bool(
            unsure
        )

    impacted = counted(one.impacted for one in found.judged)
    if not found.has_wall:
        return impacted, "", "", "", ""
    answers = found.meets_goal, found.decision.feasible, found.decision.reasonable
    words = (ANSWERS[a] + ", provisional" * (found.provisional and a is not None) for a in answers)
    return impacted, counted(one.benefited for one in found.judged), *words


def impact_sentence(one: Judged) -> str:
    hour, existing = one.impact.hour, one.impact.existing
    if not one.receiver.is_sensitive:
        return f"{one.receiver.name} is in category {one.receiver.category}, with no criterion."
    if hour is None or existing is None:
        return f"{one.receiver.name} has no prediction."
    today = "" if existing.level is None else f"{db(existing.level)}, "
    return (
        f"{one.receiver.name} is judged for {hour.title}. Today's worst: {today}{existing.basis}."
    )


def _loss_cell(row: Row) -> str:
    if row.loss is None or row.loss.value is None:
        return "-"
    return ">" * row.loss.at_least + row.loss.figure + "*" * (not row.loss.measured)


def loss_footnote(rows: Iterable[Row]) -> list[str]:
    modelled = any(_loss_cell(row).endswith("*") for row in rows)
    return ["* rests on the model's level without the wall."] * modelled


def design_cells(comparison: Comparison) -> Iterator[tuple[str, ...]]:
    for one in design_rows(comparison):
        now, gain = one.adjusted, one.carried_over
        yield (
            one.design,
            one.row.name,
            db(one.raw.leq),
            ranged(now.leq, now.leq_low, now.leq_high),
            "" if one.change is None else signed_db(one.change),
            db(one.raw.insertion_loss),
            f"{_gain_cell(gain)}**" if gain else _loss_cell(one.row),
            ANSWERS[one.judged.benefited] if one.judged else "",
        )


def design_footnotes(comparison: Comparison) -> list[str]:
    rows = list(design_rows(comparison))
    notes = ["Change is in the site fit's level."] * bool(
        comparison.shown_fit and comparison.designs
    )
    notes += loss_footnote(one.row for one in rows)
    if any(one.carried_over for one in rows):
        notes.append(
            "** is the field loss as built, plus the change in IL pred. The criteria take it."
        )
    return notes


def design_headings(comparison: Comparison) -> tuple[str, ...]:
    adjusted = "Fit" if comparison.shown_fit else "Calib"
    return "Design", "Receiver", "Pred", adjusted, "Change", "IL pred", "IL field", "Benefited"


def ranged(level: float, low: float | None, high: float | None) -> str:
    return db(level) if low is None or high is None else f"{db(level)}±{db((high - low) / 2)}"


def gap_conclusions(comparison: Comparison) -> list[str]:
    """What the gap, or the wall opposite, costs: as built, and with each design."""
    lines: list[str] = []
    designs = [(f"With design {one.name}", one.rows) for one in comparison.designs]
    for title, rows in (("As built", comparison.rows), *designs):
        rises = {
            row.name: row.expected.degradation
            for row in rows
            if row.expected and row.expected.degradation is not None
        }
        if rises and (lines or max(rises.values()) >= 0.05):
            worst = max(rises, key=lambda name: rises[name])
            lines.append(
                f"{title}, the model puts the level up to {db(rises[worst])} dB above that behind "
                f"one unbroken wall, at receiver {worst}."
            )
    return lines


def design_conclusions(comparison: Comparison) -> list[str]:
    return [
        f"Design {one.name}: {line}"
        for one in comparison.designs
        for line in one.assessment.conclusions
    ]


def comparison_headings(comparison: Comparison) -> tuple[str, ...]:
    predicted = "Pred" if comparison.table.hourly else "Leq(24)"
    losses = [row.loss for row in comparison.rows if row.loss and row.loss.value is not None]
    field = "IL meas" if all(loss.measured for loss in losses) else "IL"
    adjusted = "Fit" if comparison.shown_fit else "Calib"
    return "Mic", "Meas", predicted, adjusted, "Diff", field, "IL pred", "Verdict"


def comparison_cells(comparison: Comparison, row: Row) -> tuple[str, ...]:
    return (
        row.name,
        db(row.level),
        db(row.predicted),
        ranged(*row.fit) if comparison.shown_fit and row.fit else db(row.calibrated),
        signed_db(row.difference),
        _loss_cell(row),
        db(row.predicted_loss),
        row.verdict,
    )


def grouped_warnings(named: Iterable[tuple[str, Iterable[str]]]) -> list[str]:
    """Each receiver's warnings, with those that several share said once."""
    return [f"{some_of(them, _MOST_NAMED)}: {text}" for text, them in by_text(named).items()]


def all_warnings(comparison: Comparison) -> list[str]:
    by_row = grouped_warnings((row.name, row.warnings) for row in comparison.rows)
    return [*comparison.warnings, *by_row, *comparison.assessment.warnings]


def project_warnings(findings: Findings) -> list[str]:
    lines = [line for site in findings.sites for line in findings.about(site, all_warnings(site))]
    return [*lines, *findings.policy.departures]


def row_working(comparison: Comparison, row: Row) -> list[str]:
    lines = [*filter(None, [row.conclusion]), *fit_sentence(comparison, row)]
    if row.loss and row.loss.working:
        by_model = row.loss.method in ("model", "indirect")
        iso = comparison.table.policy.follows_iso and not by_model
        source = "ISO 10847, second-hand" if iso else "FHWA-DP-45-1R, chapter 5"
        lines += ["", f"In the field ({source})", *row.loss.working]
    elif row.shown:
        lines += ["", "Measured", *(one.working for one in row.shown)]
    if row.best:
        lines += ["", "Predicted", *prediction_working(comparison.model, row.best)]
        if row.comparable and len(row.shown) > 1:
            lines.append(
                "Levels are the energy mean over its runs; the breakdown is the loudest's."
            )
    return lines + [f"Warning: {warning}" for warning in row.warnings]
