"""The `gaptui` command. Each subcommand imports what it needs, so that all start fast."""

import os
import sys

import click

from gaptui import __version__
from gaptui.cli import calc, jobs, levels, office, predicting
from gaptui.cli.output import say
from gaptui.errors import InputError
from gaptui.files.paths import check_working_folder


@click.group(
    commands=[
        jobs.open_job,
        jobs.measure,
        jobs.show,
        jobs.report,
        jobs.merge,
        jobs.rescue,
        office.convert,
        office.attach,
        levels.levels,
        levels.il,
        predicting.predict,
        calc.calc,
    ],
    invoke_without_command=True,
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, message="gaptui %(version)s")
@click.pass_context
def app(context: click.Context) -> None:
    """Highway-noise field work. With no command, opens the app."""
    if context.invoked_subcommand is None:
        jobs.launch(None)


def main() -> None:
    # The arrays here are small, and starting a pool of threads slows every launch.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        # On Windows click would expand *, ~ and %VAR% in every argument, notes included.
        app(prog_name="gaptui", windows_expand_args=False)
    except (FileNotFoundError, InputError) as error:
        faults = [error] if isinstance(error, InputError) else []
        try:
            check_working_folder()
        except InputError as gone:
            faults.append(gone)  # which may or may not be the cause
        if not faults:
            raise
        for fault in faults:
            say(f"gaptui: {fault}", error=True)
        sys.exit(2)
