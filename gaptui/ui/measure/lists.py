"""A run's readings as a list, and the causes that spoil one."""

from collections.abc import Callable
from functools import partial

from textual.app import App, ComposeResult
from textual.binding import Binding
from textual.events import Key

from gaptui.errors import InputError
from gaptui.job.run import Logged
from gaptui.numbers import plain
from gaptui.study.recording.recorder import Recorder
from gaptui.study.results import wording
from gaptui.ui import fields
from gaptui.ui.dialogs import Dialog, Item, Menu
from gaptui.ui.form import Form
from gaptui.ui.measure.forms import value_form
from gaptui.ui.table import Table

# None of these is a vehicle's key, which must go on counting.
_CAUSES = {
    "p": ("Plane or helicopter", "aircraft"),
    "b": ("Barking", "dog"),
    "c": ("Car nearby", "local car"),
}


class _Causes(Menu):
    """Someone who carries on logging, with no time for the cause, loses no key by it."""

    def __init__(self, title: str, items: list[Item], keys: str, mark: Callable[[], None]) -> None:
        super().__init__(
            title, items, "It stays on record, and out of the result. Esc keeps it in."
        )
        self._keys, self._mark = keys, mark

    def on_key(self, event: Key) -> None:
        if event.character and event.character in self._keys:
            self._mark()
            self.action_close()
            self.app.screen.post_message(Key(event.key, event.character).stop())


def ask_cause(app: App[None], recorder: Recorder, reading: Logged | None, keys: str = "") -> None:
    """Any of `keys` marks the whole slot without a cause, and goes on to the screen beneath."""
    if reading is None:
        raise InputError("There is no reading to mark yet.")
    title = f"Reading {plain(reading.value.level)} was spoiled by"

    def mark(cause: str | None) -> None:
        whole = partial(recorder.spoil_round, reading, cause)
        if len(recorder.state.setup.microphones) == 1:
            whole()
            return
        items = [
            Item("y", "Yes, at all microphones", whole),
            Item("o", "Only this one", lambda: recorder.spoil([reading], cause)),
        ]
        app.push_screen(_Causes("The whole slot?", items, keys, whole))

    def other() -> None:
        field = fields.text("why", "Cause")
        app.push_screen(Form(title, [field], {}, lambda v: v["why"], use=mark))

    items = [Item(key, label, partial(mark, cause)) for key, (label, cause) in _CAUSES.items()]
    items.append(Item("o", "Something else", other))
    if reading.spoiled:
        items.append(Item("n", "Nothing: put it back in the result", partial(mark, None)))
    hurried = partial(recorder.spoil_round, reading, "not stated")
    app.push_screen(_Causes(title, items, keys, hurried))


class Readings(Dialog):
    BINDINGS = [Binding("enter", "open", "correct"), Binding("x", "spoil", "spoiled")]

    def __init__(self, recorder: Recorder, first: str | None = None) -> None:
        super().__init__(f"Readings, run {recorder.run.number}", classes="wide")
        self._recorder, self._opened = recorder, False
        uids = list(recorder.state.readings)
        self._first = uids.index(first) if first in uids else len(uids)

    def content(self) -> ComposeResult:
        yield Table()

    def on_screen_resume(self) -> None:
        rows = list(wording.reading_cells(self._recorder.state, self._recorder.job.site.units))
        cursor, self._opened = None if self._opened else self._first, True
        self.query_one(Table).fill(wording.READING_HEADINGS, rows, cursor, left=(1, 2, 5))

    @property
    def _chosen(self) -> Logged | None:
        index = self.query_one(Table).chosen
        return None if index is None else list(self._recorder.state.readings.values())[index]

    def action_open(self) -> None:
        if self._chosen:
            self.app.push_screen(value_form(self._recorder, self._chosen))

    def action_spoil(self) -> None:
        ask_cause(self.app, self._recorder, self._chosen)
