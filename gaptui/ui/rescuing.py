"""Offering to rescue a job that will not open."""

from functools import partial
from pathlib import Path

from gaptui.files.writing import unused
from gaptui.job import rescuing
from gaptui.job.job import Job
from gaptui.job.store import DamagedError
from gaptui.study.recording import setups
from gaptui.ui import fields
from gaptui.ui.dialogs import Page
from gaptui.ui.form import Form, Values
from gaptui.ui.saving import with_suffix
from gaptui.ui.workbench import Workbench


def offer_rescue(app: Workbench, error: DamagedError) -> None:
    def rescue(values: Values) -> tuple[Path, rescuing.Rescued]:
        output = with_suffix(values["path"], error.path.suffix.lower() or ".gap")
        return output, rescuing.rescue(error.path, output)

    intro = (
        f"{error.path.name} is damaged. gaptui can save all that can still be read as a new job, "
        "and list what was lost. The damaged file is left as it is."
    )
    usual = {"path": unused(error.path.with_stem(f"{error.path.stem}-rescued"))}
    rows = [fields.path("path", "New job file")]
    use = partial(_open, app)
    app.push_screen(Form("Rescue this job?", rows, usual, rescue, use=use, intro=intro))


def _open(app: Workbench, made: tuple[Path, rescuing.Rescued]) -> None:
    output, found = made
    job = Job.open(output, app.clock.now)
    app.adopt(job, setups.first_place(job))
    app.push_screen(Page("Rescued", [rescuing.account(found, output), "", *found.lost]))
