"""The first screen: measure at once, resume, or start a job."""

import os
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from platformdirs import user_documents_path
from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import Static

from gaptui import __version__
from gaptui.errors import InputError
from gaptui.files.writing import unused
from gaptui.job.job import SUFFIX, Job
from gaptui.site import presets
from gaptui.site.model import Site
from gaptui.study.recording import setups, sites
from gaptui.ui import fields
from gaptui.ui.dialogs import Item, ItemList, Menu, numbered
from gaptui.ui.form import Form, Values
from gaptui.ui.place import Place
from gaptui.ui.saving import with_suffix

_IN_HAND_S = 12 * 3600
_WELCOME = "Highway-noise field work: Leq and L10, traffic counts, and what a wall really gives."


def _job_folder() -> Path:
    """The current folder, unless it cannot be written to or has gone."""
    folders = [user_documents_path(), Path.home()]
    with suppress(OSError):
        folders.insert(0, Path.cwd())
    return next((folder for folder in folders if os.access(folder, os.W_OK)), folders[0])


def _in_hand(path: Path) -> bool:
    return time.time() - path.stat().st_mtime < _IN_HAND_S


class Start(Place):
    SITES = []
    BINDINGS = [
        Binding("enter", "", "choose"),
        Binding("ctrl+q", "app.quit", "quit"),
    ]

    def heading(self) -> str:
        return f"gaptui {__version__}"

    def body(self) -> ComposeResult:
        named = list(self.app.preferences.recent)
        try:
            named += map(str, sorted(Path.cwd().glob(f"*{SUFFIX}")))
        except OSError:
            gone = f"The working folder has gone, so new jobs go to {_job_folder()}."
            self.call_after_refresh(self.say, gone, "warning")
        recent = [Path(name) for name in dict.fromkeys(named) if os.path.isfile(name)][:9]  # noqa: PTH113
        items = [
            Item("m", "Measure now: Leq and L10, in a new job named by the date", self._measure),
            Item("n", "New job", self._new),
            Item("o", "Open a job", self._open_other),
            Item("p", "Start from a preset: published sites, and your own", self._presets),
            Item("s", "Start from a site file", self._site_file),
            Item("t", "Start from the office's TNM model", self._office_model),
            Item("d", "Demo: a finished validation day, a wall and an overlap gap", self._demo),
            *numbered(
                (f"Resume {path.name}  ({path.parent})", partial(self._open, path))
                for path in recent
            ),
        ]
        yield Static(_WELCOME, id="welcome")
        yield (choices := ItemList(items))
        # After a crash or a flat battery, Enter must not start an empty job.
        if self.app.preferences.recent and recent and _in_hand(recent[0]):
            choices.highlighted = len(items) - len(recent)

    def _create(self, stem: str, fill: Callable[[Job], object], place: str, note: str = "") -> None:
        job = Job.open(unused(_job_folder() / f"{stem}{SUFFIX}"), self.app.clock.now)
        fill(job)
        self.app.adopt(job, place, f"{note}The job is {job.path}.")

    def _measure(self) -> None:
        def start(job: Job) -> None:
            sites.begin_in(job, self.app.preferences.units)
            setups.run_to_measure(job)

        self._create(f"{self.app.clock.now():%Y-%m-%d}", start, "measure")

    def _demo(self) -> None:
        from gaptui.study.recording.demo import fill_demo

        self._create(
            "demo", fill_demo, "validation", "Its levels are made up. F4 lists its sites. "
        )

    def _office_model(self) -> None:
        self._create("project", lambda _: None, "site")
        self.app.call_later(self.app.run_action, "screen.import")

    def _open(self, path: Path) -> None:
        self._adopt(Job.open(path, self.app.clock.now))

    def _adopt(self, job: Job) -> None:
        self.app.adopt(job, setups.first_place(job))

    def _ask(self, title: str, rows: list[fields.Field], make: Callable[[Values], Job]) -> None:
        values = {"units": self.app.preferences.units}
        self.app.push_screen(Form(title, rows, values, make, use=self._adopt))

    def _new(self) -> None:
        def make(values: Values) -> Job:
            path = _job_folder() / with_suffix(values["path"], SUFFIX)
            if path.exists():
                raise InputError(f"{path} exists already. Open it, or choose another name.")
            job = Job.open(path, self.app.clock.now)
            sites.save_site(job, Site(units=values["units"]))
            self.app.preferences.use_units(values["units"])
            return job

        rows = [
            fields.path("path", "Name", f"The job is one file, in {_job_folder()}."),
            fields.choice("units", "Units", fields.UNITS),
        ]
        self._ask("New job", rows, make)

    def _open_other(self) -> None:
        def choose(values: Values) -> Path:
            path: Path = values["path"]
            if not (path := path if path.exists() else with_suffix(path, SUFFIX)).exists():
                raise InputError(f"{path}: there is no such job. Check the name and folder.")
            return path

        rows = [fields.path("path", "Job file", "A .gap file.")]
        self.app.push_screen(Form("Open a job", rows, {}, choose, use=self._open))

    def _site_file(self) -> None:
        def make(values: Values) -> Job:
            site = presets.load_site(values["path"])
            path = unused(_job_folder() / f"{values['path'].stem}{SUFFIX}")
            job = Job.open(path, self.app.clock.now)
            sites.take_site(job, site)
            return job

        self._ask(
            "Start from a site file", [fields.path("path", "Site file", "A .toml file.")], make
        )

    def _presets(self) -> None:
        def start(name: str) -> None:
            site = presets.load_site(name)
            self._create(name, lambda job: sites.take_site(job, site), "compare")

        items = numbered(
            (f"{name:<18}{title}", partial(start, name))
            for name, title in presets.site_titles().items()
        )
        self.app.push_screen(Menu("Start from a preset", items))
