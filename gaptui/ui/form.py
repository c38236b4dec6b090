"""One form for every purpose: checks a field as it is left, and keeps what was typed."""

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical
from textual.content import Content
from textual.events import DescendantBlur, DescendantFocus
from textual.widget import Widget
from textual.widgets import Input, Label, Static, TextArea

from gaptui.errors import InputError
from gaptui.files.paths import completions, typed_path
from gaptui.ui.chrome import KeyHints, declared
from gaptui.ui.controls import Choice, Control, Line
from gaptui.ui.dialogs import Dialog
from gaptui.ui.fields import Field

Values = dict[str, Any]
Rows = Sequence[Field | Sequence[Field]]

_Saved = TypeVar("_Saved")
_MOST_HINTED = 150  # characters of file names


class Form(Dialog):
    """`save` may raise InputError, which keeps the form open.

    Once it has closed, `use` is given what `save` returned, and `then` is run.
    """

    BINDINGS = [
        Binding("enter", "enter", "next field", priority=True),
        Binding("f2,ctrl+s", "save", "save", key_display="F2/ctrl+s", priority=True),
        Binding("tab", "tab", ""),
        Binding("f3,ctrl+o", "browse", ""),
        Binding("down", "move(1)", ""),
        Binding("up,shift+tab", "move(-1)", ""),
    ]

    def __init__(
        self,
        title: str,
        rows: Rows,
        values: Mapping[str, Any],
        save: Callable[[Values], _Saved],
        *,
        use: Callable[[_Saved], object] | None = None,
        then: Callable[[], object] | None = None,
        preview: Callable[[Values], str | None] | None = None,
        first: str | None = None,
        intro: str = "",
    ) -> None:
        super().__init__(title)
        self._rows = [[row] if isinstance(row, Field) else list(row) for row in rows]
        self._initial, self._save, self._use, self._then = values, save, use, then
        self._preview, self._first, self._intro = preview, first, intro
        self._fields: dict[Control, Field] = {}
        self._parts: dict[Control, list[Widget]] = {}
        self._fault: str | None = None
        self._outlook = self._matches = ""
        self._discarding = False

    def content(self) -> ComposeResult:
        # A VerticalScroll would take the arrows for itself as soon as the rows overflow.
        with Vertical(id="rows"):
            # Outside, its height would push the last rows of a tall form under the hint.
            if self._intro:
                yield Static(self._intro, markup=False, classes="intro")
            for row in self._rows:
                with Horizontal(classes="row three" if len(row) > 2 else "row"):
                    for index, field in enumerate(row):
                        label = Label(field.label, markup=False, classes="" if index else "first")
                        parts: list[Widget] = [label, control := self._control(field)]
                        if field.width and not field.multiline:
                            parts.append(Label(field.unit, markup=False, classes="unit"))
                        self._parts[control] = parts
                        yield from parts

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

    def _hide_idle(self) -> None:
        typed = {
            field.key: control.value if isinstance(control, Choice) else _typed(control).strip()
            for control, field in self._fields.items()
        }
        for control, field in self._fields.items():
            for part in self._parts[control] if field.needed else ():
                part.display = bool(field.needed and field.needed(typed))
        for row in self.query(".row"):
            row.display = any(part.display for part in row.children)

    @property
    def _in_use(self) -> list[Control]:
        return [control for control in self._fields if control.display]

    def on_mount(self) -> None:
        self._hide_idle()
        wanted = [control for control, field in self._fields.items() if field.key == self._first]
        self.set_focus(next(iter(wanted or self._in_use)))

    def _untouched(self, control: Control) -> bool:
        field = self._fields[control]
        if isinstance(control, Choice):
            return bool(
                control.value == self._initial.get(field.key, next(iter(field.choices or ())))
            )
        return _typed(control) == self._first_text(field)

    def _read(self, control: Control) -> Any:
        if not control.display and not isinstance(control, Choice):
            return self._initial.get(self._fields[control].key, self._fields[control].blank)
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
        self._discarding, self._outlook = False, self._matches
        self._matches = ""
        self._hide_idle()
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
        """Textual orders fields by their place, which one that has just appeared does not have."""
        controls = self._in_use
        at = next((n for n, control in enumerate(controls) if control is self.focused), -step)
        self.set_focus(controls[(at + step) % len(controls)])

    @property
    def _path_line(self) -> Line | None:
        line = self.focused
        return line if isinstance(line, Line) and self._fields[line].is_path else None

    def action_tab(self) -> None:
        """In a path, it completes the name; with nothing to complete, it goes on."""
        line = self._path_line
        text, names = completions(line.value) if line and line.value else ("", [])
        if not line or not names or (text == line.value and len(names) == 1):
            self.action_move(1)
            return
        self._outlook = self._matches = "  ".join(names)[:_MOST_HINTED] * (len(names) > 1)
        line.value, line.cursor_position = text, len(text)
        self._say(None)

    def action_browse(self) -> None:
        from gaptui.ui.picker import Picker

        if not (line := self._path_line):
            return

        def choose(path: Path) -> None:
            line.value = str(path)

        path = typed_path(line.value or ".").absolute()
        folder = next(one for one in (path, *path.parents) if os.path.isdir(one))  # noqa: PTH112
        self.app.push_screen(Picker(folder, "" if folder == path else path.name, choose))

    def action_enter(self) -> None:
        control = self.focused
        if isinstance(control, TextArea):
            control.insert("\n")
        elif control is self._in_use[-1]:
            self.action_save()
        elif not isinstance(control, Line) or self._check(control):
            self.action_move(1)

    def action_save(self) -> None:
        for control in self._fields:
            if not self._check(control):
                self.set_focus(control)
                return
        try:
            saved = self._save(self.values())
        except InputError as error:
            self._say(str(error))
            return
        super().action_close()
        if self._use:
            self._use(saved)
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
