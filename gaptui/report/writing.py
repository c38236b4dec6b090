"""Writes a report, of the kind that its name ends in, whole or not at all."""

from pathlib import Path

from gaptui.errors import InputError, suggest
from gaptui.files.writing import replacing
from gaptui.job.job import Job
from gaptui.progress import Progress
from gaptui.report.contents import Contents
from gaptui.report.spreadsheets import write_csv, write_workbook

KINDS = {
    ".html": "a page to read or print",
    ".xlsx": "a workbook, with every reading",
    ".csv": "the same tables as text",
}


def check_target(path: Path, job: Job) -> None:
    if path.suffix.lower() not in KINDS:
        raise InputError(f"{path}: a report's name must end in {', '.join(KINDS)}.")
    if not path.parent.is_dir():
        raise InputError(f"{path}: there is no folder {path.parent}. Make it, or choose another.")
    if path.exists() and job.path.exists() and path.samefile(job.path):
        raise InputError(f"{path} is the job itself. Choose another name.")


def write_report(
    job: Job, path: Path, only: str | None = None, progress: Progress = lambda _: None
) -> list[str]:
    """Returns the warnings that the report carries. `only` names one table, for CSV."""
    check_target(path, job)
    kind = path.suffix.lower()
    if only and kind != ".csv":
        raise InputError("--table goes with a .csv file. Leave it out, or write CSV.")
    contents = Contents.of(job, lambda share: progress(share / 4))
    with replacing(path) as draft:
        if kind == ".html":
            from gaptui.report.page import render_page

            page = render_page(contents, lambda share: progress(0.25 + 0.75 * share))
            draft.write_text(page, "utf-8", errors="replace")
        elif kind == ".xlsx":
            write_workbook(draft, contents.tables())
        else:
            tables = {table.name.lower(): table for table in contents.tables()}
            if only and only.lower() not in tables:
                raise InputError(f"This job has no table '{only}'. {suggest(only.lower(), tables)}")
            write_csv(draft, [tables[only.lower()]] if only else list(tables.values()))
        progress(1.0)  # the last chance to cancel, before the file takes its place
    return contents.warnings
