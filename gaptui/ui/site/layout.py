"""What the Site screen shows: one of its lists, over the drawings."""

from textual.app import ComposeResult
from textual.content import Content
from textual.widgets import Static

from gaptui.site.model import Site
from gaptui.ui import fields
from gaptui.ui.chrome import tab
from gaptui.ui.design.choosing import design_title
from gaptui.ui.form import Form, Values
from gaptui.ui.place import Place
from gaptui.ui.site import landscape, lists, parts
from gaptui.ui.site.advice import TO_PREDICT, advice
from gaptui.ui.site.drawings import Drawings
from gaptui.ui.site.panels import Panels
from gaptui.ui.site.traffic import EmissionPart, TrafficPart
from gaptui.ui.table import Table

PARTS = (
    lists.LANES,
    lists.WALLS,
    lists.RECEIVERS,
    TrafficPart(),
    Panels(),
    lists.WOODS,
    lists.HOUSES,
    EmissionPart(),
    lists.TRACKS,
    landscape.TERRAIN,
    landscape.ZONES,
    landscape.CONTROLS,
)


def _tabs(chosen: int, width: int) -> Content:
    """As many as fit around the chosen one, with an arrow where there are more."""
    tabs = [
        tab(part.title, n == chosen, f"screen.turn({n - chosen})") for n, part in enumerate(PARTS)
    ]
    first, last = 0, len(tabs)
    while sum(one.cell_length for one in tabs[first:last]) > width - 2 and last - first > 1:
        first, last = (first, last - 1) if last > chosen + 2 else (first + 1, last)
    return Content().join(["<" * (first > 0), *tabs[first:last], ">" * (last < len(tabs))])


class SiteLayout(Place):
    def __init__(self) -> None:
        super().__init__()
        self.part: parts.Part = PARTS[self.app.site_list]
        self._drawings = Drawings(self.job, self.site, self.app.report)
        self._sought = ""
        self._listed: list[int] = []  # the index in the part of each row shown
        self._cursor: int | None = None

    @property
    def site(self) -> Site:
        return self.job.here.standing(self.app.design)

    def subheading(self) -> str:
        return design_title(self)

    def body(self) -> ComposeResult:
        yield Static(id="tabs")
        yield Table()
        yield self._drawings

    def on_mount(self) -> None:
        self._advise()

    def leave(self) -> None:
        self.app.site_list = PARTS.index(self.part)

    def on_resize(self) -> None:
        self._drawings.fit_width()

    def show(self) -> None:
        site = self.site
        self.query_one("#tabs", Static).update(_tabs(PARTS.index(self.part), self.app.size.width))
        rows, headings = self.part.rows(site), self.part.headings(site)
        if self.part is lists.RECEIVERS and (asked := self.job.settings.asked) is not None:
            rows = [(*row, "yes" * (row[0] in asked)) for row in rows]
            headings = (*headings, "Predict")
        sought, name = self._sought.casefold(), self.part.name_column
        self._listed = [n for n, row in enumerate(rows) if sought in row[name].casefold()]
        cursor = self._listed.index(self._cursor) if self._cursor in self._listed else None
        shown = (rows[index] for index in self._listed)
        self.query_one(Table).fill(headings, shown, cursor, self.part.left, 20)
        self._cursor = None
        self._drawings.draw(site)
        self._drawings.fit_width()
        if self.message.startswith(TO_PREDICT):
            self._advise()
        super().show()

    @property
    def _index(self) -> int | None:
        chosen = self.query_one(Table).chosen
        return None if chosen is None or chosen >= len(self._listed) else self._listed[chosen]

    def on_data_table_row_highlighted(self) -> None:
        index = self._index
        if self.part is lists.RECEIVERS and index is not None and index != self._drawings.receiver:
            self._drawings.receiver = index
            self._drawings.draw(self.site)

    def _advise(self) -> None:
        self.say(*advice(self.job, self.site))

    def action_turn(self, step: int) -> None:
        self.part = PARTS[(PARTS.index(self.part) + step) % len(PARTS)]
        if self.part in (landscape.TERRAIN, landscape.ZONES, landscape.CONTROLS):
            self._drawings.view(plan=True)
        self._sought = ""
        self._cursor = self._drawings.receiver if self.part is lists.RECEIVERS else 0
        self.show()

    def action_view(self) -> None:
        self._drawings.view(plan=not self._drawings.shows_plan)

    def action_zoom(self) -> None:
        self.query_one(Table).toggle_class("folded")

    def action_scale(self, factor: float) -> None:
        self._drawings.zoom(factor)

    def action_search(self) -> None:
        def seek(values: Values) -> None:
            self._sought = values["text"]
            self.say(f"Names with '{self._sought}'. Esc shows all." * bool(self._sought))

        field = fields.text("text", "Name has").optional
        self.app.push_screen(Form(f"Find in {self.part.title}", [field], {}, seek))

    def escape(self) -> None:
        self._cursor, self._sought = self._index, ""
        super().escape()
        self.show()
