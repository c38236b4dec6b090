"""The job's runs as a list."""

from collections.abc import Callable
from functools import partial

from textual.app import ComposeResult
from textual.binding import Binding

from gaptui.errors import InputError
from gaptui.job.job import Job
from gaptui.job.run import Run
from gaptui.study.recording.sites import move_run
from gaptui.study.results import wording
from gaptui.study.results.runs import run_results
from gaptui.ui.asking import toggle_aside
from gaptui.ui.dialogs import Dialog, Menu, numbered
from gaptui.ui.table import Table


class Runs(Dialog):
    BINDINGS = [
        Binding("enter", "open", "open"),
        Binding("x", "aside", "run aside or back"),
        Binding("m", "aside(True)", "meter aside or back"),
        Binding("s", "move", "to another site"),
    ]

    def __init__(self, job: Job, choose: Callable[[Run], None]) -> None:
        super().__init__("Runs", classes="wide")
        self._job, self._choose = job, choose
        self._rows: list[tuple[Run, str]] = []  # with the microphone's key

    def content(self) -> ComposeResult:
        yield Table()

    def on_screen_resume(self) -> None:
        job = self._job
        here = [index for index, (run, _) in enumerate(self._listed()) if run in job.here.runs]
        cursor = None if self._rows else max(here, default=0)
        self._rows = self._listed()
        headings, *cells = wording.run_table(run_results(job), with_site=True)
        self.query_one(Table).fill(headings, cells, cursor, wording.text_columns(headings), 16)

    def _listed(self) -> list[tuple[Run, str]]:
        return [(run, key) for run in self._job.runs for key in run.state.setup.microphones]

    @property
    def _chosen(self) -> tuple[Run, str]:
        if (index := self.query_one(Table).chosen) is None:
            raise InputError("There are no runs yet.")
        return self._rows[index]

    def action_open(self) -> None:
        run, _ = self._chosen
        self.action_close()
        self._choose(run)

    def action_aside(self, one_meter: bool = False) -> None:
        run, key = self._chosen
        toggle_aside(self.app, self._job, run, key if one_meter else None)
        self.on_screen_resume()

    def action_move(self) -> None:
        job, (run, _) = self._job, self._chosen
        if not (others := [one for one in job.sites if one is not job.site_of(run)]):
            raise InputError("The job has no other site. Add one first (F4).")
        items = numbered((one.name, partial(move_run, job, run, one)) for one in others)
        self.app.push_screen(Menu(f"Run {run.number} was measured at", items))
