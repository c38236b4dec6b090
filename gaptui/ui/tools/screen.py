"""What lies beside the main path."""

from functools import partial
from pathlib import Path

from textual.app import ComposeResult

from gaptui.errors import InputError
from gaptui.job.job import Job
from gaptui.meters.series import Choices, Levels
from gaptui.study.recording import merging
from gaptui.study.results.file_levels import summarise, summary_rows
from gaptui.study.worksheets.catalogue import WORKSHEETS
from gaptui.study.worksheets.decibels import CALCULATOR
from gaptui.ui import fields
from gaptui.ui.design.map import MapScreen
from gaptui.ui.design.what_if import open_search, open_what_if
from gaptui.ui.dialogs import Item, ItemList, Menu, Page
from gaptui.ui.form import Form, Values
from gaptui.ui.importing import ask_for_levels
from gaptui.ui.place import Place
from gaptui.ui.tools.worksheets import open_saved, open_worksheet


class Tools(Place):
    PLACE = GUIDE = "tools"

    def body(self) -> ComposeResult:
        yield ItemList(self._items())

    def _items(self) -> list[Item]:
        def sheet(key: str, name: str) -> Item:
            return Item(
                key, WORKSHEETS[name].title, partial(open_worksheet, self, WORKSHEETS[name])
            )

        numbered = [sheet(str(n), one.key) for n, one in enumerate(CALCULATOR, 1)]
        return [
            Item("m", "Map of level, insertion loss or degradation", self._map),
            Item(
                "w",
                "Overlap gap: what if it were longer, wider or lined",
                partial(open_what_if, self),
            ),
            Item("s", "Overlap gap: search for the least remedy", partial(open_search, self)),
            sheet("z", "shadow"),
            sheet("n", "near-road"),
            sheet("l", "ldn"),
            sheet("p", "stationary"),
            sheet("t", "mobile"),
            sheet("e", "construction"),
            sheet("b", "building"),
            sheet("d", "dose"),
            Item(
                "c",
                "Decibel calculator",
                lambda: self.app.push_screen(Menu("Calculator", numbered)),
            ),
            Item("r", "Results saved in this job", self._saved),
            Item("f", "Statistics of a meter log, tally or list", self._file),
            Item("j", "Merge the runs of another laptop's job", self._merge),
        ]

    def _saved(self) -> None:
        items = [
            Item(
                "",
                f"{WORKSHEETS[one.worksheet].title}  {one.label}",
                partial(open_saved, self, one),
            )
            for one in self.job.here.calculations.values()
        ]
        if not items:
            raise InputError("No worksheet has been filled in yet.")
        self.app.push_screen(Menu("Saved results", items))

    def _map(self) -> None:
        self.app.show_place(MapScreen("tools"))

    def _file(self) -> None:
        def present(path: Path, levels: Levels, _: Choices) -> None:
            summary = summarise(levels)
            lines = [f"{name:<22}{text}" for name, text in summary_rows(summary)]
            self.app.push_screen(Page(path.name, [*lines, *summary.warnings]))

        ask_for_levels(self, "Statistics of a file", present)

    def _merge(self) -> None:
        def merge(values: Values) -> None:
            job, other = self.job, Job(values["path"])
            if len(other.sites) > 1 and (values["name"] or values["site"]):
                raise InputError("It has several sites, and each goes to its own. Name none here.")
            if values["name"]:
                account = merging.merge_as_site(job, other, values["name"])
            elif not values["site"] and merging.lacks_its_site(job, other):
                theirs = other.sites[0].name
                raise InputError(f"This job has no site '{theirs}'. Name a new one, or choose one.")
            else:
                account = merging.merge_jobs(job, other, values["site"])
            self.say(account, "good")

        known = {None: "the same site"} | {one.name: one.name for one in self.job.sites}
        rows = [
            fields.path("path", "Other job", "It is only read. Merging twice adds nothing."),
            fields.text("name", "As a new site named", "Empty adds no site.").optional,
            fields.choice("site", "Or its runs go to", known).only_if("name", ""),
        ]
        self.app.push_screen(Form("Merge another job into this one", rows, {}, merge))
