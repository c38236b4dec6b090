"""Choosing a file with the arrows."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

from textual.app import ComposeResult
from textual.binding import Binding
from textual.events import Key

from gaptui.files.paths import listing
from gaptui.ui.dialogs import Dialog, Item, ItemList

_MOST = 1000


class Picker(Dialog):
    """One folder. `name` is kept if only a folder is chosen, as for a file yet to be written."""

    BINDINGS = [Binding("enter", "", "choose"), Binding("backspace", "up", "up a folder")]

    def __init__(self, folder: Path, name: str, choose: Callable[[Path], None]) -> None:
        super().__init__(str(folder)[-70:], classes="wide")
        self._folder, self._kept, self._choose = folder, name, choose
        self._names = [one for one in listing(folder) if not one.startswith(".")][:_MOST]

    def content(self) -> ComposeResult:
        here = partial(self._choose, self._folder / self._kept)
        items = [
            Item("", "(this folder)", here),
            Item("", f"..{os.sep}", partial(self._enter, "..")),
        ]
        for name in self._names:
            path = self._folder / name
            act = (
                partial(self._enter, name) if name.endswith(os.sep) else partial(self._choose, path)
            )
            items.append(Item("", name, act))
        yield ItemList(items, self.action_close)

    def _enter(self, name: str) -> None:
        folder = self._folder.parent if name == ".." else self._folder / name
        self.app.push_screen(Picker(folder, self._kept, self._choose))

    def action_up(self) -> None:
        self.action_close()
        self._enter("..")

    def on_key(self, event: Key) -> None:
        """A letter goes to the next name that starts with it."""
        choices, letter = self.query_one(ItemList), (event.character or "").casefold()
        found = [n for n, name in enumerate(self._names, 2) if name[0].casefold() == letter]
        if found:
            choices.highlighted = next(
                (n for n in found if n > (choices.highlighted or 0)), found[0]
            )
