"""The title bar and the key hints, both clickable."""

from collections.abc import Iterable

from textual.binding import Binding
from textual.content import Content
from textual.dom import DOMNode
from textual.style import Style
from textual.widget import Widget

PLACES = {"measure": "f5", "site": "f6", "compare": "f7", "tools": "f8", "report": "f9"}
_LEAST_NAME = 16
_KEY_NAMES = {"escape": "Esc", "question_mark": "?", "delete": "Del"}


def key_name(binding: Binding, every: bool = False) -> str:
    if binding.key_display:
        return binding.key_display
    keys = binding.key.split(",")
    names = [_KEY_NAMES.get(k, k if len(k) == 1 or "+" in k else k.capitalize()) for k in keys]
    return " or ".join(names) if every else names[0]


def declared(node: DOMNode) -> list[Binding]:
    """The one table behind the footer, the help and the command palette."""
    return [
        binding
        for kind in type(node).__mro__
        if kind.__module__.startswith("gaptui")
        for binding in vars(kind).get("BINDINGS", ())
        if binding.description
    ]


def clickable(text: str | Content, action: str) -> Content:
    return Content.from_text(text, markup=False).stylize(Style.from_meta({"@click": action}))


def tab(title: str, chosen: bool, action: str) -> Content:
    if chosen:
        return Content.styled(f"[{title}]", "bold reverse")
    return clickable(f" {title} ", action)


class TitleBar(Widget):
    def __init__(self, place: str | None) -> None:
        super().__init__()
        self.place, self.text, self.more = place, "", ""

    def show(self, text: str, more: str) -> None:
        if (text, more) != (self.text, self.more):
            self.text, self.more = text, more
            self.refresh()

    def render(self) -> Content:
        tabs = []
        for place, key in PLACES.items() if self.place else ():
            label = f"{key.upper()} {place.capitalize()}"
            here = Content.styled(f"[{place.capitalize()}]", "bold $foreground on $background")
            tabs.append(here if place == self.place else clickable(label, f"app.go('{place}')"))
        right = Content(" ").join(tabs)
        room = max(0, self.size.width - right.cell_length - 1)
        more = f" · {self.more}" * bool(self.more)
        name = Content(self.text).truncate(max(_LEAST_NAME, room - len(more)), ellipsis=True)
        left = Content.assemble(clickable(name, "app.go('sites')") if self.place else name, more)
        left = left.stylize("bold").truncate(room, ellipsis=True, pad=True)
        return Content.assemble(left, " ", right)


class KeyHints(Widget):
    """Wraps onto more lines, where Textual's Footer would drop keys off the edge."""

    def __init__(self, bindings: Iterable[Binding]) -> None:
        super().__init__()
        self._hints = [
            Content.assemble(
                (key_name(binding), "bold"),
                clickable(f" {binding.description}".replace(" ", "\xa0"), _aimed(binding.action)),
            )
            for binding in bindings
            if binding.show
        ]

    def render(self) -> Content:
        lines = [Content()]
        for hint in self._hints:
            if lines[-1].cell_length + 2 + hint.cell_length > (self.size.width or 80):
                lines.append(hint)
            else:
                lines[-1] = Content.assemble(lines[-1], "  " if lines[-1] else "", hint)
        return Content("\n").join(lines)

    def on_resize(self) -> None:
        self.refresh(layout=True)


def _aimed(action: str) -> str:
    return action if action.startswith("app.") else f"screen.{action}"
