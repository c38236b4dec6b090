"""Measured beside predicted, and the calibration between them."""

from functools import partial

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import VerticalScroll
from textual.content import Content
from textual.widgets import Static

from gaptui.errors import InputError
from gaptui.numbers import plural
from gaptui.predict.models import MODELS, model_label
from gaptui.study.compare import wording
from gaptui.study.compare.comparison import Comparison, Row, compare
from gaptui.study.compare.losses import METHODS
from gaptui.study.recording import setups as planning
from gaptui.ui.compare import calibrating
from gaptui.ui.compare.criteria import Criteria
from gaptui.ui.compare.plot import AgreementPlot
from gaptui.ui.dialogs import Item, Menu, Page
from gaptui.ui.measure.lists import ask_reason
from gaptui.ui.place import TONES, Place
from gaptui.ui.table import Table

_NOTHING_YET = "Nothing to compare yet. Measure a run (F5) and describe the site (F6)."


class Compare(Place):
    PLACE = GUIDE = "compare"
    BINDINGS = [
        Binding("enter", "open", "working", tooltip="Show how this row was worked out"),
        Binding("c", "calibrate", "calibrate", tooltip="Apply or remove the reference calibration"),
        Binding(
            "k", "calibrations", "other calibrations", tooltip="Choose, fit or save a calibration"
        ),
        Binding(
            "x",
            "leave_out",
            "leave out",
            tooltip="Leave this microphone out of the fit, or back in",
        ),
        Binding("p", "plot", "plot", tooltip="Plot predicted against measured"),
        Binding(
            "a", "criteria", "agency criteria", tooltip="Validation, impact and the design goal"
        ),
        Binding("w", "warnings", "warnings", tooltip="List all warnings"),
        Binding("m", "model", "model", tooltip="Choose the prediction model"),
        Binding("i", "method", "IL method", tooltip="Choose the insertion-loss method"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.comparison: Comparison | None = None
        self._records = -1

    def body(self) -> ComposeResult:
        yield Static(id="basis")
        yield Table()
        with VerticalScroll(id="detail", classes="box", can_focus=False):
            yield Static(id="conclusion")

    def show(self) -> None:
        if self._records != len(self.job.records):
            self._records = len(self.job.records)
            self.compute("Comparing", partial(compare, self.job), self._present)
        super().show()

    def _present(self, comparison: Comparison) -> None:
        self.comparison = comparison
        lines = [Content(f"Model {model_label(comparison.model)}, because {comparison.reason}.")]
        lines.append(Content.styled(wording.calibration_summary(comparison), "bold"))
        self.query_one("#basis", Static).update(Content("\n").join(lines))
        cells = map(wording.comparison_cells, comparison.rows)
        self.query_one(Table).fill(
            wording.comparison_headings(comparison), cells, left=(0, 7), widest=8
        )
        self._describe()

    @property
    def current(self) -> Comparison:
        """Worked out at once if the worker is behind, so that no key acts on an old result."""
        if self.comparison is None or self.busy:
            self.cancel()
            self._present(compare(self.job))
        assert self.comparison
        return self.comparison

    def _row(self, comparison: Comparison) -> Row | None:
        index = self.query_one(Table).chosen
        return None if index is None else comparison.rows[index]

    def on_data_table_row_highlighted(self) -> None:
        self._describe()

    def _describe(self) -> None:
        if not (comparison := self.comparison):
            return
        row = self._row(comparison)
        warnings = [*(row.warnings if row else ()), *comparison.warnings]
        lines = [Content(row.conclusion or "Not measured yet.") if row else Content(_NOTHING_YET)]
        lines += [
            Content.styled(f"! {warning}", TONES["warning"].removeprefix("bold "))
            for warning in warnings
        ]
        self.query_one("#conclusion", Static).update(Content("\n").join(lines))
        box = self.query_one("#detail")
        box.border_title = Content(
            f"{'Reference' if row.is_reference else 'Microphone'} {row.name}" if row else ""
        )
        box.border_subtitle = f"{plural(len(warnings), 'warning')}: w" if warnings else ""

    def change(self, **settings: object) -> None:
        self.job.add(self.job.settings.changed(**settings))
        self.say("")
        self.show()

    def action_open(self) -> None:
        if row := self._row(self.current):
            self.app.push_screen(
                Page(f"Working for {row.name}", wording.row_working(self.current, row))
            )

    def action_warnings(self) -> None:
        lines = [f"- {line}" for line in wording.all_warnings(self.current)]
        self.app.push_screen(Page("Warnings", lines or ["There are none."]))

    def action_calibrate(self) -> None:
        if self.job.settings.fit or self.job.settings.calibration:
            self.change(fit=None, calibration=None)
        else:
            calibrating.use_fit(self, "reference")

    def action_calibrations(self) -> None:
        self.app.push_screen(calibrating.menu(self))

    def action_leave_out(self) -> None:
        row, left_out = self._row(self.current), dict(self.job.settings.left_out)
        if row is None or row.measured is None:
            raise InputError("Choose a microphone that has a measured level.")
        if left_out.pop(row.name, None):
            self.change(left_out=left_out)
        else:
            title = f"Leave {row.name} out of the calibration"
            ask_reason(
                self.app, title, lambda why: self.change(left_out=left_out | {row.name: why})
            )

    def action_criteria(self) -> None:
        self.app.show_place(Criteria())

    def action_plot(self) -> None:
        self.app.push_screen(AgreementPlot(self.current))

    def action_model(self) -> None:
        choose = partial(planning.name_model, self.job)
        items = [Item("a", "Let the geometry choose", partial(choose, None))]
        items += [
            Item(str(number), f"{name:<9}{model.summary}", partial(choose, name))
            for number, (name, model) in enumerate(MODELS.items(), 1)
        ]
        self.app.push_screen(Menu("Prediction model", items))

    def action_method(self) -> None:
        items = [Item("a", "The best that the runs allow", partial(self.change, loss_method=None))]
        items += [
            Item(
                str(number), title[0].upper() + title[1:], partial(self.change, loss_method=method)
            )
            for number, (method, title) in enumerate(METHODS.items(), 1)
        ]
        self.app.push_screen(Menu("Insertion-loss method", items))
