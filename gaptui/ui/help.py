"""The keys of the current screen, and its guide."""

import re

from textual.app import ComposeResult
from textual.containers import VerticalScroll
from textual.content import Content
from textual.widgets import Markdown, Static

from gaptui.files.folders import shipped
from gaptui.ui.chrome import declared, key_name
from gaptui.ui.dialogs import Dialog
from gaptui.ui.place import Place


class Help(Dialog):
    def __init__(self, place: Place) -> None:
        super().__init__("Help: keys, then the guide (arrows scroll)", classes="wide")
        self._place = place

    def content(self) -> ComposeResult:
        keys = [
            Content.assemble(
                (f"{key_name(binding, every=True):<14}", "bold"),
                binding.tooltip or binding.description.capitalize(),
            )
            for node in (self._place, self.app)
            for binding in declared(node)
        ]
        guide = (shipped("docs") / "guides" / f"{self._place.GUIDE}.md").read_text("utf-8")
        with VerticalScroll():
            yield Static(Content("\n").join([*keys, Content()]))
            yield Markdown(_without_links(guide), open_links=False)


def _without_links(page: str) -> str:
    return re.sub(r"\[([^]]+)\]\([^)]+\)", r"\1", re.sub(r"(?m)^!\[.*$", "", page))
