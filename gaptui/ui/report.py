"""The job's conclusions, and writing them out."""

from functools import partial
from pathlib import Path

from textual.app import ComposeResult
from textual.containers import VerticalScroll
from textual.content import Content
from textual.widgets import Static

from gaptui.report.contents import Contents
from gaptui.report.writing import KINDS, check_target, write_report
from gaptui.ui import fields
from gaptui.ui.dialogs import Item, ItemList
from gaptui.ui.form import Form, Values
from gaptui.ui.place import Place, in_background
from gaptui.ui.saving import unless_overwriting, with_suffix


class Report(Place):
    PLACE = GUIDE = "report"

    def body(self) -> ComposeResult:
        yield ItemList(
            [
                Item(suffix[1], f"Write {suffix}: {what}", partial(self._ask, suffix))
                for suffix, what in KINDS.items()
            ]
        )
        with VerticalScroll(classes="box") as box:
            box.border_title = "What it will say (Tab, then the arrows scroll)"
            yield Static("Working it out...", id="preview")

    def on_mount(self) -> None:
        preview = self.query_one("#preview")
        in_background(preview, partial(Contents.of, self.job), self._present, self.app.report)

    def _present(self, contents: Contents) -> None:
        lines = [Content(f"- {line}") for line in contents.conclusions]
        lines += [Content.styled(f"! {line}", "$warning") for line in contents.warnings]
        self.query_one("#preview", Static).update(Content("\n").join(lines))

    def _ask(self, suffix: str) -> None:
        def choose(values: Values) -> Path:
            path = with_suffix(values["path"], suffix)
            check_target(path, self.job)
            return path

        def write(path: Path) -> None:
            task = partial(write_report, self.job, path, None)
            self.compute("Writing", task, lambda _: self.say(f"Wrote {path.absolute()}.", "good"))

        self.app.push_screen(
            Form(
                "Write the report",
                [fields.path("path", "File")],
                {"path": self.job.path.with_suffix(suffix)},
                choose,
                use=partial(unless_overwriting, self.app, write),
            )
        )
