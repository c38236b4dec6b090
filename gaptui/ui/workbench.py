"""What every screen may ask of the app, so that none has to import it."""

from collections.abc import Callable
from pathlib import Path

from textual.screen import Screen

from gaptui.field.pacing import Clock
from gaptui.job.job import Job
from gaptui.job.run import Run
from gaptui.job.site import JobSite
from gaptui.ui.internals import AppWithLastWords
from gaptui.ui.preferences import Preferences


class Workbench(AppWithLastWords):
    def __init__(self, job: Job | None, clock: Clock | None) -> None:
        super().__init__()
        self.job, self.clock = job, clock or Clock()
        self.preferences, self.complaint = Preferences.load()
        self.chosen_run: Run | None = None
        self.design: str | None = None  # the key of the one that Site and the maps show
        self.last_import: Path | None = None
        self.last_picture: Path | None = None  # its folder
        self.last_place = "measure"
        self.site_list = 0

    def work_at(self, site: JobSite, run: Run | None = None) -> None:
        assert self.job
        self.job.here, self.chosen_run, self.design = site, run, None

    def attempt(self, act: Callable[[], object]) -> None:
        try:
            act()
        except Exception as error:
            self.report(error)

    def report(self, error: Exception) -> None:
        raise NotImplementedError

    def adopt(self, job: Job, place: str, message: str = "") -> None:
        raise NotImplementedError

    def show_place(self, place: Screen[None]) -> None:
        raise NotImplementedError

    def action_go(self, name: str) -> None:
        raise NotImplementedError
