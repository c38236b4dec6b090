"""One form for every purpose: checks a field as it is left, and keeps what was typed."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.content import Content
from textual.events import DescendantBlur, DescendantFocus, Key
from textual.message import Message
from textual.widget import Widget
from textual.widgets import Input, Label, Static, TextArea

from gaptui.errors import InputError
from gaptui.ui.chrome import KeyHints, declared
from gaptui.ui.dialogs import Dialog
from gaptui.ui.fields import Field

Values = dict[str, Any]
Rows = Sequence[Field | Sequence[Field]]


class Choice(Widget, can_focus=True):
    """One of a few, on one line."""

    BINDINGS = [Binding("right,space", "step(1)", ""), Binding("left", "step(-1)", "")]

    class Changed(Message):
        pass

    def __init__(self, choices: Mapping[Any, str], value: Any) -> None:
        super().__init__()
        self._values, self._labels = list(choices), list(choices.values())
        self._index = self._values.index(value) if value in self._values else 0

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
        for step in range(1, len(self._labels) + 1) if letter else ():
            if self._labels[(self._index + step) % len(self._labels)].lower().startswith(letter):
                self.action_step(step)
                return


class Line(Input):
    # A keypad's point can arrive as a named key with no character.
    BINDINGS = [Binding("decimal,separator", "point", "")]

    def action_point(self) -> None:
        self.replace(".", *sorted(self.selection))


Control = Line | TextArea | Choice


class Form(Dialog):
    """`save` may raise InputError, which keeps the form open. `then` runs once it has closed."""

    BINDINGS = [
        Binding("enter", "enter", "next field", priority=True),
        Binding("f2,ctrl+s", "save", "save", key_display="F2/ctrl+s", priority=True),
        Binding("down", "move(1)", ""),
        Binding("up", "move(-1)", ""),
    ]

    def __init__(
        self,
        title: str,
        rows: Rows,
        values: Mapping[str, Any],
        save: Callable[[Values], object],
        *,
        then: Callable[[], object] | None = None,
        preview: Callable[[Values], str | None] | None = None,
        first: str | None = None,
        intro: str = "",
    ) -> None:
        super().__init__(title)
        self._rows = [[row] if isinstance(row, Field) else list(row) for row in rows]
        self._initial, self._save, self._then = values, save, then
        self._preview, self._first, self._intro = preview, first, intro
        self._fields: dict[Control, Field] = {}
        self._fault: str | None = None
        self._outlook = ""
        self._discarding = False

    def content(self) -> ComposeResult:
        if self._intro:
            yield Static(self._intro, markup=False, classes="intro")
        with VerticalScroll(can_focus=False):
            for row in self._rows:
                with Horizontal(classes="row three" if len(row) > 2 else "row"):
                    for index, field in enumerate(row):
                        yield Label(field.label, markup=False, classes="" if index else "first")
                        yield self._control(field)
                        if field.width and not field.multiline:
                            yield Label(field.unit, markup=False, classes="unit")

    def foot(self) -> ComposeResult:
        with Vertical(id="foot"):
            yield Static(id="hint")
            yield KeyHints(declared(self))

    def _control(self, field: Field) -> Control:
        control: Control
        if field.choices:
            control = Choice(field.choices, self._initial.get(field.key))
        elif field.multiline:
            control = TextArea(self._first_text(field), compact=True, highlight_cursor_line=False)
        else:
            control = Line(self._first_text(field), compact=True)
            control.styles.width = field.width or "1fr"
        if not isinstance(control, Choice):
            control.cursor_blink = False
            control.add_class("typed")
        self._fields[control] = field
        return control

    def _first_text(self, field: Field) -> str:
        value = self._initial.get(field.key)
        return "" if value is None else field.show(value)

    def on_mount(self) -> None:
        wanted = [control for control, field in self._fields.items() if field.key == self._first]
        self.set_focus(next(iter(wanted or self._fields)))

    def _untouched(self, control: Control) -> bool:
        field = self._fields[control]
        if isinstance(control, Choice):
            return bool(
                control.value == self._initial.get(field.key, next(iter(field.choices or ())))
            )
        return _typed(control) == self._first_text(field)

    def _read(self, control: Control) -> Any:
        if isinstance(control, Choice):
            return control.value
        field = self._fields[control]
        # The text is rounded, so an untouched field keeps its value to the last digit.
        if _typed(control) and self._untouched(control):
            return self._initial[field.key]
        return field.read(_typed(control))

    def values(self) -> Values:
        return {field.key: self._read(control) for control, field in self._fields.items()}

    def _check(self, control: Control) -> bool:
        try:
            self._read(control)
        except InputError as error:
            control.add_class("wrong")
            if isinstance(control, Line):
                control.select_all()
            self._say(f"{self._fields[control].label.strip()}: {error}")
            return False
        control.remove_class("wrong")
        return True

    def _say(self, fault: str | None) -> None:
        self._fault = fault
        field = next((f for control, f in self._fields.items() if control is self.focused), None)
        hint = field.hint if field else ""
        if field and field.choices:
            hint = f"{hint} Space, the arrows or a first letter changes it.".strip()
        lines = [Content.styled(fault, "bold $error") if fault else Content(hint)]
        lines += [Content.styled(self._outlook, "bold")] if self._outlook else []
        self.query_one("#hint", Static).update(Content("\n").join(lines))

    @on(DescendantBlur)
    def _left(self, event: DescendantBlur) -> None:
        if isinstance(event.widget, Line | TextArea) and _typed(event.widget).strip():
            self._check(event.widget)

    @on(DescendantFocus)
    def _entered(self) -> None:
        # As in a one-line field, what is typed or pasted replaces what was there.
        if isinstance(self.focused, TextArea):
            self.focused.select_all()
        self._say(self._fault if self.query(".wrong") else None)

    @on(Input.Changed)
    @on(TextArea.Changed)
    @on(Choice.Changed)
    def _changed(self) -> None:
        self._discarding, self._outlook = False, ""
        if self.focused:
            self.focused.remove_class("wrong")
        if self._preview:
            try:
                self._outlook = self._preview(self.values()) or ""
            except InputError as error:
                self.unanswered(error)
        self._say(self._fault if self.query(".wrong") else None)

    def unanswered(self, error: Exception) -> None:
        """Called when what is typed so far gives no preview."""

    def action_move(self, step: int) -> None:
        self.focus_next() if step > 0 else self.focus_previous()

    def action_enter(self) -> None:
        control = self.focused
        if isinstance(control, TextArea):
            control.insert("\n")
        elif control is list(self._fields)[-1]:
            self.action_save()
        elif not isinstance(control, Line) or self._check(control):
            self.focus_next()

    def action_save(self) -> None:
        for control in self._fields:
            if not self._check(control):
                self.set_focus(control)
                return
        try:
            self._save(self.values())
        except InputError as error:
            self._say(str(error))
            return
        super().action_close()
        if self._then:
            self._then()

    def action_close(self) -> None:
        if self._discarding or all(map(self._untouched, self._fields)):
            super().action_close()
        else:
            self._discarding = True
            self._say("Not saved. F2 saves; Esc again throws away what you typed.")


def _typed(control: Line | TextArea) -> str:
    return control.text if isinstance(control, TextArea) else control.value
