"""The commands that take a job."""

import gc
import sys
from pathlib import Path

import click

from gaptui.cli.output import FILE, check_overwrite, emit, json_option
from gaptui.errors import InputError

site_option = click.option("--site", help="The site to work at, of a job that has several.")
job_argument = click.argument("job", type=FILE)


def _collect_again() -> None:
    gc.freeze()
    gc.enable()


def launch(path: Path | None, measuring: bool = False, site: str | None = None) -> None:
    interactive = bool(sys.stdin and sys.stdin.isatty())
    if interactive:
        gc.disable()  # among the imports it would take a tenth of the launch, and find nothing
    from gaptui.job.job import Job
    from gaptui.job.store import DamagedError
    from gaptui.study.recording import setups, sites

    # An existing file is judged first, so that a script learns what is wrong with it.
    job, damaged = None, None
    try:
        job = Job.open(path) if path and path.exists() else None
    except DamagedError as error:
        if not interactive:
            raise
        path, measuring, damaged = None, False, error
    # Readings must not go to a site that the script did not mean.
    if job and (site or measuring):
        try:
            job.here = job.site_named(site)
        except InputError:
            job.close()
            raise
    if not interactive:
        raise InputError("The app needs a terminal. For scripts, see gaptui --help.")
    from gaptui.cli.ending import guard
    from gaptui.ui.app import GaptuiApp

    job = job or (Job.open(path) if path else None)
    app = GaptuiApp(job, "measure" if measuring else setups.first_place(job) if job else "start")
    if job and not job.records:
        sites.begin_in(job, app.preferences.units)
        if site:
            sites.rename_site(job, job.here, site)
    if job and measuring:
        app.chosen_run = setups.run_to_measure(job)

    app.call_later(guard, app)
    if damaged:
        app.call_later(app.report, damaged)
    app.call_later(_collect_again)
    app.run()
    sys.exit(app.return_code or 0)


@click.command("open")
@job_argument
@site_option
def open_job(job: Path, site: str | None) -> None:
    """Open a job in the app, or create it."""
    launch(job, site=site)


@click.command()
@job_argument
@site_option
def measure(job: Path, site: str | None) -> None:
    """Go straight to a check-off run, resuming an unfinished one."""
    launch(job, measuring=True, site=site)


@click.command()
@job_argument
@click.option("--site", help="Only this site, of a job that has several.")
@json_option
def show(job: Path, site: str | None, as_json: bool) -> None:
    """Print a job's results."""
    from gaptui.cli.showing import show_job
    from gaptui.job.job import Job

    show_job(Job(job), site, as_json)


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
    check_overwrite(output, force)
    warnings = write_report(opened, output, only)
    emit(as_json, {"file": str(output)}, [f"Wrote {output}."], warnings)


@click.command()
@job_argument
@click.argument("other", type=FILE)
@click.option("--as-site", "name", help="Add OTHER as a site of its own, with this name.")
@click.option("--site", help="The site that takes the runs; with --as-site, the one of OTHER's.")
@json_option
def merge(job: Path, other: Path, name: str | None, site: str | None, as_json: bool) -> None:
    """Add the runs and changes of OTHER to JOB. Merging twice adds nothing."""
    from gaptui.job.job import Job
    from gaptui.study.recording.merging import merge_as_site, merge_jobs

    source, before = Job(other), len(Job(job).runs)
    with Job.open(job) as target:
        if name is None:
            account = merge_jobs(target, source, site)
        else:
            account = merge_as_site(target, source, name, site)
        target.check_saved()
    emit(as_json, {"runs_added": len(target.runs) - before, "account": account}, [account], [])


@click.command()
@job_argument
@click.option("-o", "--output", type=FILE, required=True, help="The new job. It must not exist.")
@json_option
def rescue(job: Path, output: Path, as_json: bool) -> None:
    """Write all that can be read of a damaged job to a new one."""
    from gaptui.job import rescuing

    found = rescuing.rescue(job, output)
    data = {"file": str(output), "records": found.records, "runs": found.runs, "lost": found.lost}
    emit(as_json, data, [rescuing.account(found, output)], found.lost)
