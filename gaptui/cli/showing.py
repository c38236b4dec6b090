"""A job's results, as `gaptui show` prints them."""

from collections.abc import Iterator

from gaptui.cli.output import emit, rounded, table
from gaptui.job.job import Job
from gaptui.study.compare import fit_wording, wording
from gaptui.study.compare.comparison import Comparison, DesignResult, compare
from gaptui.study.compare.criteria import Assessment
from gaptui.study.compare.decision import Judged
from gaptui.study.compare.project import Findings, conclude
from gaptui.study.compare.receivers import Row
from gaptui.study.compare.validation import ValidationRow
from gaptui.study.results.microphones import MicrophoneResult
from gaptui.study.results.runs import RunResult
from gaptui.study.results.wording import run_table, text_columns
from gaptui.study.worksheets.catalogue import Worked, saved


def show_job(job: Job, only: str | None, as_json: bool) -> None:
    sites = [job.site_named(only)] if only else job.sites
    findings = Findings(job.policy, (compare(job, site=sites[0]),)) if only else conclude(job)
    sheets = [(site.name, one) for site in sites for one in saved(job, site)]
    data = _data(job, findings, sheets) if as_json else {}
    warnings = wording.project_warnings(findings)
    for site in findings.sites if as_json else ():
        warnings += findings.about(site, site.validation.conclusions[1:])
    emit(as_json, data, _lines(job, findings, sheets), warnings)


def _lines(job: Job, findings: Findings, sheets: list[tuple[str, Worked]]) -> Iterator[str]:
    several = len(findings.sites) > 1
    yield from [job.name, ""]
    runs = run_table(findings.runs, several)
    yield from table(runs, text_columns(runs[0])) if findings.runs else ["No runs yet."]
    for run in findings.runs:
        yield from (f"Run {run.number}: {finding.text}" for finding in run.verdict.findings)
    if rows := findings.validation:
        yield from ["", f"Validation. {wording.project_finding(findings)}"]
        yield from table(
            [wording.VALIDATION_HEADINGS, *map(wording.validation_cells, rows)], (0, 2, 6, 7)
        )
    for site in (site for site in findings.sites if site.rows or several):
        yield from ["", *findings.about(site, [f"Model {site.model}: {site.table.reason}."])]
        cells = (wording.comparison_cells(site, row) for row in site.rows)
        yield from table([wording.comparison_headings(site), *cells], (0, 7)) if site.rows else ()
        yield from wording.loss_footnote(site.rows)
        yield from (f"{r.name}: {r.conclusion}" for r in site.rows if r.field_loss is not None)
        yield from [*fit_wording.calibration_lines(site), *fit_wording.advice(site, 5)]
        yield from [*site.validation.conclusions, *site.assessment.conclusions]
        if site.designs:
            yield from table(
                [wording.design_headings(site), *wording.design_cells(site)], (0, 1, 7)
            )
            yield from [*wording.design_footnotes(site), *wording.design_conclusions(site)]
        yield wording.lacks_sentence(site)
    yield from (f"{one.title}: {one.outcome.summary}" for _, one in sheets)


def _data(job: Job, findings: Findings, sheets: list[tuple[str, Worked]]) -> dict[str, object]:
    sites = findings.sites
    return {
        "name": job.name,
        "model": sites[0].model,
        "calibration": _site(sites[0])["calibration"],
        "validated": findings.validated,
        "meets_design_goal": findings.meets_goal,
        "sites": list(map(_site, sites)),
        "runs": list(map(_run, findings.runs)),
        "validation": list(map(_validation, findings.validation)),
        "receivers": [{"site": s.name, **_row(s, row)} for s in sites for row in s.rows],
        "criteria": [{"site": s.name, **_judged(o)} for s in sites for o in s.assessment.judged],
        "designs": [{"site": s.name, **_design(s, one)} for s in sites for one in s.designs],
        "worksheets": [
            {"site": site, "worksheet": one.sheet.key, "label": one.entry.label}
            | {figure.key: rounded(figure.value) for figure in one.outcome.figures}
            for site, one in sheets
        ],
    }


def _site(site: Comparison) -> dict[str, object]:
    return {
        "name": site.name,
        "model": site.model,
        "calibration": site.calibration.name if site.calibration else None,
        "validated": site.validation.validated,
        "meets_design_goal": site.assessment.meets_goal,
        **_decision(site.assessment),
        "findings": [*site.validation.conclusions, *site.assessment.conclusions],
        "lacks": site.lacks,
        "measure_next": site.site_fit.measure_next if site.site_fit else [],
    }


def _validation(row: ValidationRow) -> dict[str, object]:
    one = row.measurement
    return {
        "site": row.site,
        "run": one.run.number if one.run else None,
        "microphone": one.name,
        "phase": one.phase,
        "reference": one.is_reference,
        "design": row.design,
        "measured": rounded(row.measured),
        "predicted": rounded(row.predicted),
        "difference": rounded(row.difference),
        "passes": row.passes,
        "source": row.source,
        "estimate": row.estimate,
        "note": wording.validation_note(row),
    }


def _judged(one: Judged) -> dict[str, object]:
    impact = one.impact
    return {
        "name": one.receiver.name,
        "impacted": one.impacted,
        "benefited": one.benefited,
        "insertion_loss": rounded(one.loss),
        "hour": impact.hour.name if impact.hour else None,
        "level": rounded(impact.level),
        "existing": rounded(impact.existing.level) if impact.existing else None,
        "increase": rounded(impact.increase),
    }


def _decision(found: Assessment) -> dict[str, object]:
    answers = ("feasible", "reasonable", "cost_reasonable", "residents_agree")
    return {key: getattr(found.decision, key) for key in answers} | {
        "wall_area_m2": rounded(found.decision.area_m2),
        "provisional": found.provisional,
    }


def _design(site: Comparison, design: DesignResult) -> dict[str, object]:
    return {
        "name": design.name,
        "meets_design_goal": design.assessment.meets_goal,
        **_decision(design.assessment),
        "receivers": [_row(site, row, design.key) for row in design.rows],
        "criteria": list(map(_judged, design.assessment.judged)),
    }


def _microphone(one: MicrophoneResult) -> dict[str, object]:
    stats, test = one.levels.statistics, one.levels.test
    return {
        "readings": list(one.levels.readings),
        **{
            key: rounded(getattr(stats, key))
            for key in ("leq", "l10", "l50", "l90", "lmax", "lmin")
        },
        "l10_test": test.outcome if test else None,
        "duration_s": one.levels.duration_s,
        "spoiled": [{"level": r.value.level, "cause": r.spoiled} for r in one.logged if r.spoiled],
    }


def _run(run: RunResult) -> dict[str, object]:
    microphones = [_microphone(one) for one in run.microphones]
    return {
        "number": run.number,
        "site": run.site,
        "started": run.started.isoformat(timespec="seconds"),
        "phase": run.phase,
        "method": run.setup.method,
        "finished": run.finished,
        "set_aside": run.set_aside,
        **microphones[0],
        "microphones": [
            {"name": one.name, "reference": one.is_reference, **values}
            | {"set_aside": one.set_aside, "meter": one.meter.model_dump(mode="json")}
            | {"checks": one.check.model_dump()}
            for one, values in zip(run.microphones, microphones, strict=True)
        ],
        "traffic": [
            {
                "name": row.name,
                "vehicles": row.vehicles,
                "duration_s": rounded(row.duration_s),
                "per_hour": rounded(row.per_hour()),
                "speeds_kmh": {key: rounded(speed) for key, speed in row.speeds_kmh.items()},
            }
            for row in run.traffic
        ],
        "site_requirements": [
            {"requirement": one.text, "section": one.section, "met": one.met, "basis": one.basis}
            for one in run.requirements
        ],
        "verdict": run.verdict.outcome,
        "warnings": [finding.text for finding in run.verdict.findings],
    }


def _row(site: Comparison, row: Row, design: str | None = None) -> dict[str, object]:
    usual = site.site_fit.rows.get((design, row.name)) if site.site_fit else None
    fit = row.fit or ((usual.leq, usual.leq_low, usual.leq_high) if usual else (None,) * 3)
    loss = usual.insertion_loss if usual and row.predicted_loss is not None else None
    return {
        "name": row.name,
        "reference": row.is_reference,
        "phase": row.phase,
        "measured": rounded(row.level),
        "spread": rounded(row.spread),
        "predicted": rounded(row.predicted),
        "calibrated": rounded(row.calibrated),
        **dict(zip(("fitted", "fitted_low", "fitted_high"), map(rounded, fit), strict=True)),
        "fitted_insertion_loss": rounded(loss),
        "difference": rounded(row.difference),
        "insertion_loss": rounded(row.field_loss),
        "insertion_loss_method": row.loss.method if row.loss else None,
        "insertion_loss_measured": row.loss.measured if row.loss else False,
        "insertion_loss_at_least": row.loss.at_least if row.loss else False,
        "insertion_loss_spread": rounded(row.loss.spread) if row.loss else None,
        "predicted_insertion_loss": rounded(row.predicted_loss),
        "verdict": row.verdict,
        "conclusion": row.conclusion,
        "warnings": list(row.warnings),
    }
