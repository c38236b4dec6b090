"""The app: wires the places together and owns the open job."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from textual import events
from textual.app import SystemCommand
from textual.binding import Binding
from textual.dom import DOMNode
from textual.screen import Screen

from gaptui.field.pacing import Clock
from gaptui.job.job import Job
from gaptui.job.store import DamagedError
from gaptui.numbers import plural
from gaptui.ui.chrome import PLACES, declared, key_name
from gaptui.ui.faults import fault_text, log_fault
from gaptui.ui.keys import KeyQueue
from gaptui.ui.place import Place
from gaptui.ui.themes import DAY, NIGHT
from gaptui.ui.workbench import Workbench

# Imported when first shown, so that launch waits for one place only.
_SCREENS = {
    "start": ("gaptui.ui.start", "Start"),
    "measure": ("gaptui.ui.measure.screen", "Measure"),
    "site": ("gaptui.ui.site.screen", "SiteScreen"),
    "sites": ("gaptui.ui.sites", "Sites"),
    "validation": ("gaptui.ui.compare.validation", "Validation"),
    "receivers": ("gaptui.ui.compare.receivers", "Receivers"),
    "criteria": ("gaptui.ui.compare.criteria", "Criteria"),
    "designs": ("gaptui.ui.compare.designs", "Designs"),
    "tools": ("gaptui.ui.tools.screen", "Tools"),
    "report": ("gaptui.ui.report", "Report"),
}


class GaptuiApp(Workbench):
    TITLE = "gaptui"
    CSS_PATH = "app.tcss"
    BINDINGS = [
        *(Binding(key, f"go('{name}')", f"go to {name}", False) for name, key in PLACES.items()),
        Binding("f4,ctrl+l", "go('sites')", "list the sites, to switch or add one", False),
        Binding("ctrl+n", "next_place", "go to the next place", False),
        Binding("ctrl+o", "go('start')", "open another job", False),
        Binding("ctrl+s", "save_as", "save the job elsewhere", False),
        Binding("ctrl+t", "night", "switch between day and night colours", False),
        Binding("ctrl+p", "command_palette", "search this screen's commands", False),
        Binding("ctrl+q", "quit", "quit", False, priority=True),
    ]

    def __init__(self, job: Job | None = None, place: str = "start", clock: Clock | None = None):
        super().__init__(job, clock)
        self._first_place = place
        self.keys = KeyQueue(self)
        self.animation_level = "none"
        for theme in (DAY, NIGHT):
            self.register_theme(theme)
        self.theme = (NIGHT if self.preferences.night else DAY).name

    @property
    def place(self) -> Place:
        return next(one for one in reversed(self.screen_stack) if isinstance(one, Place))

    def _screen(self, name: str) -> tuple[str, str]:
        if name == "compare":
            # With no wall, validation is the only question.
            plain = self.job and self.job.here.runs and not self.job.site.walls
            name = "validation" if plain else "receivers"
        return _SCREENS[name]

    def _build(self, name: str) -> Place:
        module, kind = self._screen(name)
        self.last_place = self.last_place if name in ("sites", "start") else name
        place: Place = getattr(import_module(module), kind)()
        return place

    def on_mount(self) -> None:
        self.push_screen(self._build(self._first_place))
        self.run_worker(self.keys.run(), group="keys")
        if self.complaint:
            self.call_after_refresh(self.place.say, self.complaint, "warning")
        if self.job:
            self.call_after_refresh(self._opened, self.job)

    def rescue(self) -> str:
        """For an end that the user did not ask for."""
        if not self.job:
            return ""
        if path := self.job.rescue():
            self.preferences.remember(path)
        if self.job.unsaved:
            return f"{plural(len(self.job.unsaved), 'record')} could not be saved anywhere."
        return f"Open {self.job.path} to carry on."

    def last_words(self, error: Exception) -> str:
        """An error outside any action stops the screen that it struck, so the app must end."""
        return f"{log_fault(error)} {self.rescue()}"

    def on_unmount(self) -> None:
        if self.job:
            self.job.close()

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Key | events.Paste) and not event.is_forwarded:
            # An Enter typed before the terminal was set up arrives as a line feed.
            if isinstance(event, events.Key) and event.key == "ctrl+j":
                event = events.Key("enter", "\r")
            if self.keys.holds_back(event):
                return
            # Caps Lock is easily left on, and hard to see in glare.
            typing = self.focused and self.focused.has_class("typed")
            if isinstance(event, events.Key) and len(event.key) == 1 and not typing:
                event = events.Key(event.key.lower(), event.key.lower())
        await super().on_event(event)

    async def run_action(
        self,
        action: Any,
        default_namespace: DOMNode | None = None,
        namespaces: Mapping[str, DOMNode] | None = None,
    ) -> bool:
        try:
            return await super().run_action(action, default_namespace, namespaces)
        except Exception as error:
            self.report(error)
            return True

    def report(self, error: Exception) -> None:
        """No error ends the app, since that would end the run."""
        if isinstance(error, DamagedError) and not self.job:
            from gaptui.ui.rescuing import offer_rescue

            offer_rescue(self, error)
            return
        text = fault_text(error)
        if self.screen is self.place:
            self.place.say(text, "error")
        else:
            from gaptui.ui.dialogs import Page

            self.push_screen(Page("That did not work", [text]))

    def get_system_commands(self, screen: Screen[Any]) -> Iterable[SystemCommand]:
        for node in (screen, self):
            for binding in declared(node):
                title = binding.tooltip or binding.description.capitalize()
                act = partial(self.run_action, binding.action, node)
                yield SystemCommand(title, key_name(binding, every=True), act)

    def adopt(self, job: Job, place: str, message: str = "") -> None:
        self.job = job
        self.work_at(job.here)
        self.action_go(place)
        self.place.say(message)
        self._opened(job)

    def _opened(self, job: Job) -> None:
        self.preferences.remember(job.path)
        if job.outdated:
            self.place.say("The first entry updates this older job, and keeps a copy beside it.")

    def show_place(self, place: Screen[None]) -> None:
        while self.screen is not self.place:
            self.pop_screen()
        self.place.leave()
        self.switch_screen(place)

    def action_go(self, name: str) -> None:
        if name == "start":
            self._unless_unsaved(self._close_job)
        elif self.job and type(self.place).__name__ != self._screen(name)[1]:
            self.show_place(self._build(name))

    def _close_job(self) -> None:
        if self.job:
            self.job.close()
        self.job = None
        self.switch_screen(self._build("start"))

    def action_next_place(self) -> None:
        names = list(PLACES)
        if self.place.PLACE:
            self.action_go(names[(names.index(self.place.PLACE) + 1) % len(names)])

    def action_help(self) -> None:
        from gaptui.ui.help import Help

        self.push_screen(Help(self.place))

    def action_night(self) -> None:
        self.preferences.night = not self.preferences.night
        self.preferences.save()
        self.theme = (NIGHT if self.preferences.night else DAY).name

    def action_save_as(self) -> None:
        from gaptui.ui.saving import save_elsewhere

        if job := self.job:
            self.push_screen(save_elsewhere(job, self._saved_elsewhere))

    def _saved_elsewhere(self, path: Path) -> None:
        self.preferences.remember(path)
        self.place.say(f"The job is now {path}.", "good")

    async def action_quit(self) -> None:
        self._unless_unsaved(self.exit)

    def _unless_unsaved(self, act: Callable[[], object]) -> None:
        self.place.leave()
        if self.job and self.job.unsaved:
            self.job.add()
        if not self.job or not self.job.unsaved:
            act()
            return
        from gaptui.ui.dialogs import Item, Menu

        lost = plural(len(self.job.unsaved), "record")
        items = [
            Item("s", "Save the job elsewhere", self.action_save_as),
            Item("l", f"Leave, and lose {lost}", act),
        ]
        self.push_screen(Menu("Not saved", items, f"The job cannot be saved: {self.job.failure}."))
