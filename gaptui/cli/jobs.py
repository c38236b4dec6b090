"""The commands that take a job."""

import gc
import os
import signal
import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from gaptui.cli.output import FILE, emit, json_option, rounded, table
from gaptui.errors import InputError

if TYPE_CHECKING:
    from gaptui.study.compare.comparison import Comparison, Row
    from gaptui.study.results.runs import MicrophoneResult, RunResult

job_argument = click.argument("job", type=FILE)


def _collect_again() -> None:
    gc.freeze()
    gc.enable()


def launch(path: Path | None, measuring: bool = False) -> None:
    interactive = bool(sys.stdin and sys.stdin.isatty())
    if interactive:
        gc.disable()  # among the imports it would take a tenth of the launch, and find nothing
    from gaptui.job.job import Job
    from gaptui.study.recording import setups as planning

    # An existing file is judged first, so that a script learns what is wrong with it.
    job = Job.open(path) if path and path.exists() else None
    if not interactive:
        raise InputError("The app needs a terminal. For scripts, see gaptui --help.")
    from gaptui.ui.app import GaptuiApp

    job = job or (Job.open(path) if path else None)
    app = GaptuiApp(job, "measure" if measuring else planning.first_place(job) if job else "start")
    if job and measuring:
        app.chosen_run = planning.run_to_measure(job)

    def hang_up(number: int, _: object) -> None:
        app.rescue()
        # With the terminal gone, an orderly exit would wait on it for ever.
        os._exit(128 + number)

    if hasattr(signal, "SIGHUP"):
        signal.signal(signal.SIGHUP, hang_up)
    app.call_later(_collect_again)
    app.run()
    sys.exit(app.return_code or 0)


@click.command("open")
@job_argument
def open_job(job: Path) -> None:
    """Open a job in the app, or create it."""
    launch(job)


@click.command()
@job_argument
def measure(job: Path) -> None:
    """Go straight to a check-off run, resuming an unfinished one."""
    launch(job, measuring=True)


@click.command()
@job_argument
@json_option
def show(job: Path, as_json: bool) -> None:
    """Print a job's results."""
    from gaptui.job.job import Job
    from gaptui.study.compare import wording
    from gaptui.study.compare.comparison import compare
    from gaptui.study.compare.criteria import assess
    from gaptui.study.worksheets.catalogue import saved

    opened = Job(job)
    comparison = compare(opened)
    runs = [cells for run in comparison.runs for cells in wording.run_cells(run)]
    lines = [opened.name, ""]
    lines += table([wording.RUN_HEADINGS, *runs], (1, 2, 3, 7)) if runs else ["No runs yet."]
    for run in comparison.runs:
        lines += [f"Run {run.number}: {finding.text}" for finding in run.verdict.findings]
    if comparison.rows:
        cells = map(wording.comparison_cells, comparison.rows)
        lines += ["", f"Model {comparison.model}: {comparison.reason}."]
        lines += table([wording.comparison_headings(comparison), *cells], (0, 7))
        lines += [f"{row.name}: {row.conclusion}" for row in comparison.rows if row.measured_loss]
        lines += wording.calibration_lines(comparison)
    assessment, sheets = assess(opened, comparison), saved(opened)
    lines += assessment.conclusions if comparison.points or assessment.judged else ()
    lines += [f"{one.title}: {one.outcome.summary}" for one in sheets]
    judged = {
        "validated": assessment.validated,
        "meets_design_goal": assessment.meets_goal,
        "criteria": [
            {"name": one.receiver.name, "impacted": one.impacted, "benefited": one.benefited}
            for one in assessment.judged
        ],
        "worksheets": [
            {"worksheet": one.sheet.key, "label": one.entry.label}
            | {figure.key: rounded(figure.value) for figure in one.outcome.figures}
            for one in sheets
        ],
    }
    data = {"name": opened.name, "runs": list(map(_run, comparison.runs)), **_compared(comparison)}
    emit(as_json, data | judged, lines, [*wording.all_warnings(comparison), *assessment.warnings])


@click.command()
@job_argument
@click.option("-o", "--output", type=FILE, required=True, help="A .html, .xlsx or .csv file.")
@click.option("--table", "only", help="For CSV: just this table.")
@click.option("--force", is_flag=True, help="Overwrite without asking.")
@json_option
def report(job: Path, output: Path, only: str | None, force: bool, as_json: bool) -> None:
    """Write a job's report."""
    from gaptui.job.job import Job
    from gaptui.report.writing import check_target, write_report

    opened = Job(job)
    check_target(output, opened)
    if output.exists() and not force:
        asking = sys.stdin and sys.stdin.isatty()
        if not (asking and click.confirm(f"{output} exists. Overwrite it?", err=True)):
            raise InputError(
                f"{output} exists, and was left as it is. Add --force to overwrite it."
            )
    warnings = write_report(opened, output, only)
    emit(as_json, {"file": str(output)}, [f"Wrote {output}."], warnings)


@click.command()
@job_argument
@click.argument("other", type=FILE)
@json_option
def merge(job: Path, other: Path, as_json: bool) -> None:
    """Add the runs of OTHER to JOB. Merging twice adds nothing."""
    from gaptui.job.job import Job
    from gaptui.study.recording.setups import merge_jobs

    source, before = Job(other), len(Job(job).runs)
    with Job.open(job) as target:
        account = merge_jobs(target, source)
        if target.unsaved:
            raise InputError(f"{job} was not changed: {target.failure}. Copy it elsewhere first.")
    emit(as_json, {"runs_added": len(target.runs) - before, "account": account}, [account], [])


def _microphone(one: "MicrophoneResult") -> dict[str, object]:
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


def _run(run: "RunResult") -> dict[str, object]:
    microphones = [_microphone(one) for one in run.microphones]
    return {
        "number": run.number,
        "started": run.started.isoformat(timespec="seconds"),
        "phase": run.phase,
        "method": run.setup.method,
        "finished": run.finished,
        "set_aside": run.set_aside,
        **microphones[0],
        "microphones": [
            {"name": one.name, "reference": one.is_reference, **values}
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
        "verdict": run.verdict.outcome,
        "warnings": [finding.text for finding in run.verdict.findings],
    }


def _row(row: "Row") -> dict[str, object]:
    return {
        "name": row.name,
        "reference": row.is_reference,
        "phase": row.measured.phase if row.measured else None,
        "measured": rounded(row.level),
        "spread": rounded(row.measured.spread) if row.measured else None,
        "predicted": rounded(row.predicted),
        "calibrated": rounded(row.calibrated),
        "difference": rounded(row.difference),
        "insertion_loss": rounded(row.measured_loss),
        "insertion_loss_method": row.loss.method if row.loss else None,
        "predicted_insertion_loss": rounded(row.predicted_loss),
        "verdict": row.verdict,
        "warnings": list(row.warnings),
    }


def _compared(comparison: "Comparison") -> dict[str, object]:
    return {
        "model": comparison.model,
        "calibration": comparison.calibration.name if comparison.calibration else None,
        "receivers": list(map(_row, comparison.rows)),
    }
