"""What the views of Compare share: their tabs, a table, and a box that explains its row."""

from collections.abc import Iterable
from functools import partial

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import VerticalScroll
from textual.content import Content
from textual.widgets import Static

from gaptui.errors import InputError
from gaptui.numbers import plural
from gaptui.predict.models import MODELS
from gaptui.progress import Progress
from gaptui.study.compare import wording
from gaptui.study.compare.comparison import Comparison, compare
from gaptui.study.recording import sites
from gaptui.ui.chrome import tab
from gaptui.ui.dialogs import Item, Menu, Page, numbered
from gaptui.ui.place import Place
from gaptui.ui.table import Table

VIEWS = ("validation", "receivers", "criteria", "designs")


class CompareView(Place):
    """A subclass fills the table in `present`, and explains the chosen row in `describe`."""

    PLACE = GUIDE = "compare"
    VIEW: str
    BINDINGS = [
        Binding("right,tab", "turn(1)", "view", key_display="←→", tooltip="Show the next view"),
        Binding("left,shift+tab", "turn(-1)", ""),
        Binding("v", "app.go('validation')", "validation", False, tooltip="Show the validation"),
        Binding("a", "app.go('criteria')", "criteria", False, tooltip="Show the agency's criteria"),
        Binding("w", "warnings", "warnings", tooltip="List all findings and warnings"),
        Binding("m", "model", "model", tooltip="Choose the prediction model"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.comparison: Comparison | None = None
        self._records = -1

    def body(self) -> ComposeResult:
        tabs = [tab(view.capitalize(), view == self.VIEW, f"app.go('{view}')") for view in VIEWS]
        yield Static(Content().join(tabs), id="tabs")
        yield Static(id="basis")
        yield Table(clipped=self.VIEW == "validation")
        with VerticalScroll(id="detail", classes="box", can_focus=False):
            yield Static(id="conclusion")

    def work(self, progress: Progress | None) -> Comparison:
        return compare(self.job, progress)

    def present(self, comparison: Comparison) -> None:
        raise NotImplementedError

    def describe(self, comparison: Comparison, index: int | None) -> None:
        raise NotImplementedError

    def show(self) -> None:
        if self._records != len(self.job.records):
            self._records = len(self.job.records)
            self.compute("Comparing", self.work, self._take)
        super().show()

    def _take(self, comparison: Comparison) -> None:
        self.comparison = comparison
        self.present(comparison)
        self.on_data_table_row_highlighted()

    def on_data_table_row_highlighted(self) -> None:
        if self.comparison:
            self.describe(self.comparison, self.chosen)

    @property
    def chosen(self) -> int | None:
        return self.query_one(Table).chosen

    @property
    def current(self) -> Comparison:
        """Worked out at once if the worker is behind, so that no key acts on an old result."""
        if self.busy and any(one.built.irregular for one in self.job.sites):
            raise InputError("The model is still at work. Try again when it has finished.")
        if self.comparison is None or self.busy:
            self.cancel()
            self._take(self.work(None))
        assert self.comparison
        return self.comparison

    def set_basis(self, *lines: Content | str) -> None:
        self.query_one("#basis", Static).update(Content("\n").join(lines))

    def explain(self, title: str, lines: Iterable[str], warnings: Iterable[str] = ()) -> None:
        doubts = [Content.styled(f"! {warning}", "$warning") for warning in warnings]
        self.query_one("#conclusion", Static).update(Content("\n").join([*lines, *doubts]))
        box = self.query_one("#detail")
        box.border_title = Content(title)
        box.border_subtitle = (
            f"{plural(len(doubts), 'warning')}: w" if doubts else "all findings: w"
        )

    def change(self, **settings: object) -> None:
        self.job.add(self.job.settings.changed(**settings))
        self.say("")
        self.show()

    def action_turn(self, step: int) -> None:
        self.app.action_go(VIEWS[(VIEWS.index(self.VIEW) + step) % len(VIEWS)])

    def action_warnings(self) -> None:
        site = self.current
        findings = [*site.validation.conclusions, *site.assessment.conclusions]
        findings += wording.design_conclusions(site)
        warnings = [*wording.all_warnings(site), *self.job.policy.departures]
        lines = [*findings, "", *(f"! {line}" for line in warnings)]
        self.app.push_screen(Page(f"Findings and warnings, {site.name}", lines))

    def action_model(self) -> None:
        choose = partial(sites.name_model, self.job)
        items = [Item("a", "Let the geometry choose", partial(choose, None))]
        items += numbered(
            (f"{name:<9}{model.summary}", partial(choose, name)) for name, model in MODELS.items()
        )
        self.app.push_screen(Menu(f"Prediction model for {self.job.here.name}", items))
