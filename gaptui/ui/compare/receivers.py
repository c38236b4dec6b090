"""Measured beside predicted, and the calibration between them."""

from functools import partial

from textual.binding import Binding
from textual.content import Content

from gaptui.errors import InputError
from gaptui.predict.models import model_label
from gaptui.study.compare import fit_wording, wording
from gaptui.study.compare.comparison import Comparison
from gaptui.study.compare.losses.found import METHODS
from gaptui.study.compare.receivers import Row
from gaptui.ui.asking import ask_reason
from gaptui.ui.compare import calibrating
from gaptui.ui.compare.plot import AgreementPlot
from gaptui.ui.compare.view import CompareView
from gaptui.ui.dialogs import Item, Menu, Page, numbered
from gaptui.ui.table import Table


class Receivers(CompareView):
    VIEW = "receivers"
    BINDINGS = [
        Binding("enter", "open", "working", tooltip="Show how this row was worked out"),
        Binding("c", "calibrate", "calibrate", tooltip="Apply or remove the reference calibration"),
        Binding(
            "k",
            "calibrations",
            "site fit and others",
            tooltip="Explain the site fit, or choose another calibration",
        ),
        Binding(
            "x",
            "leave_out",
            "leave out",
            tooltip="Leave this microphone out of every run, or back in",
        ),
        Binding("p", "plot", "plot", tooltip="Plot predicted against measured"),
        Binding("i", "method", "IL method", tooltip="Choose the insertion-loss method"),
    ]

    def present(self, comparison: Comparison) -> None:
        self.set_basis(
            f"Model {model_label(comparison.model)}, because {comparison.table.reason}.",
            Content.styled(fit_wording.calibration_summary(comparison), "bold"),
        )
        cells = (wording.comparison_cells(comparison, row) for row in comparison.rows)
        self.query_one(Table).fill(
            wording.comparison_headings(comparison), cells, left=(0, 7), widest=9
        )

    def describe(self, comparison: Comparison, index: int | None) -> None:
        if index is None:
            self.explain("", [wording.lacks_sentence(comparison)], comparison.warnings)
            return
        row = comparison.rows[index]
        self.explain(
            f"{'Reference' if row.is_reference else 'Microphone'} {row.name}",
            [
                row.conclusion,
                *fit_wording.fit_sentence(comparison, row),
                *wording.loss_footnote([row]),
            ],
            [*(text for text in row.warnings if text not in row.conclusion), *comparison.warnings],
        )

    @property
    def _row(self) -> Row | None:
        rows = self.current.rows
        return None if self.chosen is None else rows[self.chosen]

    def action_open(self) -> None:
        if row := self._row:
            self.app.push_screen(
                Page(f"Working for {row.name}", wording.row_working(self.current, row))
            )

    def action_calibrate(self) -> None:
        if self.job.settings.fit or self.job.settings.calibration:
            self.change(fit=None, calibration=None)
        else:
            calibrating.use_fit(self, "reference")

    def action_calibrations(self) -> None:
        self.app.push_screen(calibrating.menu(self))

    def action_leave_out(self) -> None:
        row, left_out = self._row, dict(self.job.settings.left_out)
        if row is None or not row.shown:
            raise InputError("Choose a microphone that has a measured level.")
        if left_out.pop(row.name, None):
            self.change(left_out=left_out)
        else:
            title = f"Leave {row.name} out of every conclusion"
            ask_reason(
                self.app, title, lambda why: self.change(left_out=left_out | {row.name: why})
            )

    def action_plot(self) -> None:
        self.app.push_screen(AgreementPlot(self.current))

    def action_method(self) -> None:
        items = [Item("a", "The best that the runs allow", partial(self.change, loss_method=None))]
        items += numbered(
            (title[0].upper() + title[1:], partial(self.change, loss_method=method))
            for method, title in METHODS.items()
        )
        self.app.push_screen(Menu("Insertion-loss method", items))
