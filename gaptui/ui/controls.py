"""The widgets that a form's fields are typed into."""

from collections.abc import Mapping
from typing import Any

from textual.binding import Binding
from textual.content import Content
from textual.events import Key
from textual.message import Message
from textual.widget import Widget
from textual.widgets import Input, TextArea

_WIDEST = 50  # characters, which is what a form has room for beside its label


class Choice(Widget, can_focus=True):
    """One of a few, on one line."""

    BINDINGS = [Binding("right,space", "step(1)", ""), Binding("left", "step(-1)", "")]

    class Changed(Message):
        pass

    def __init__(self, choices: Mapping[Any, str], value: Any) -> None:
        super().__init__()
        self._values, self._labels = list(choices), [one[:_WIDEST] for one in choices.values()]
        self._index = self._values.index(value) if value in self._values else 0
        self._letter = ""  # typed last

    @property
    def value(self) -> Any:
        return self._values[self._index]

    def render(self) -> Content:
        return Content(f"< {self._labels[self._index]:<{max(map(len, self._labels))}} >")

    def action_step(self, step: int) -> None:
        self._index = (self._index + step) % len(self._values)
        self.refresh()
        self.post_message(self.Changed())

    def on_click(self) -> None:
        self.action_step(1)

    def on_key(self, event: Key) -> None:
        letter = (event.character or "").strip().lower()
        starting = [n for n, label in enumerate(self._labels) if label.lower().startswith(letter)]
        starting.sort(key=lambda n: self._values[n] is None)  # n is "no" before "not set"
        if letter and starting:
            # A letter always gives the same choice, whatever was there; again gives the next.
            again = letter == self._letter and self._index in starting
            chosen = starting[(starting.index(self._index) + 1) % len(starting) if again else 0]
            self.action_step(chosen - self._index)
        self._letter = letter


class Line(Input):
    # A keypad's point can arrive as a named key with no character.
    BINDINGS = [Binding("decimal,separator", "point", "")]

    def action_point(self) -> None:
        self.replace(".", *sorted(self.selection))


Control = Line | TextArea | Choice
