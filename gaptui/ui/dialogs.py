"""Small screens over a place: a menu, a page of text, and their common frame."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Vertical, VerticalScroll
from textual.content import Content
from textual.events import Key
from textual.screen import ModalScreen
from textual.widgets import OptionList, Static

from gaptui.ui.chrome import KeyHints, declared


class Dialog(ModalScreen[None]):
    BINDINGS = [Binding("escape", "close", "close")]

    def __init__(self, title: str, classes: str | None = None) -> None:
        super().__init__(classes=classes)
        self.heading = title

    def compose(self) -> ComposeResult:
        with Vertical() as frame:
            frame.border_title = Content(self.heading)
            yield from self.content()
            yield from self.foot()

    def content(self) -> ComposeResult:
        raise NotImplementedError

    def foot(self) -> ComposeResult:
        yield KeyHints(declared(self))

    def action_close(self) -> None:
        if self.is_active:
            self.app.pop_screen()


@dataclass(frozen=True)
class Item:
    key: str  # one character, or none
    label: str
    act: Callable[[], object]


def numbered(choices: Iterable[tuple[str, Callable[[], object]]]) -> list[Item]:
    """Each label and its act. The first nine have a digit as their key."""
    return [Item(str(n) if n < 10 else "", *choice) for n, choice in enumerate(choices, 1)]


class ItemList(OptionList):
    """Each item is run by its own key, or by the arrows and Enter."""

    def __init__(self, items: Sequence[Item], before: Callable[[], None] = lambda: None) -> None:
        self.items, self._before = items, before
        super().__init__(
            *(Content.assemble((f"{item.key or ' '}  ", "bold"), item.label) for item in items)
        )

    async def on_key(self, event: Key) -> None:
        for index, item in enumerate(self.items):
            if item.key and (event.character or "").lower() == item.key:
                event.stop()
                self.highlighted = index
                await self.run_action("select")
                return

    async def on_click(self) -> None:
        self.focus()

    def action_select(self) -> None:
        if self.highlighted is not None:
            self._before()
            self.items[self.highlighted].act()


class Menu(Dialog):
    def __init__(self, title: str, items: Sequence[Item], intro: str = "") -> None:
        super().__init__(title)
        self.items, self.intro = items, intro

    def content(self) -> ComposeResult:
        if self.intro:
            yield Static(self.intro + "\n", markup=False, classes="intro")
        yield ItemList(self.items, self.action_close)


def confirm(title: str, intro: str, label: str, act: Callable[[], object]) -> Menu:
    """Enter alone picks the safe answer."""
    return Menu(title, [Item("n", "No", lambda: None), Item("y", f"Yes, {label}", act)], intro)


class Page(Dialog):
    """Text to read and scroll."""

    BINDINGS = [Binding("enter", "close", "")]

    def __init__(self, title: str, lines: Iterable[str]) -> None:
        super().__init__(title)
        self.text = "\n".join(lines).strip("\n")

    def content(self) -> ComposeResult:
        with VerticalScroll():
            yield Static(self.text, markup=False)
