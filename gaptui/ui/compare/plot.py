"""Predicted against measured."""

from textual.app import ComposeResult
from textual.content import Content

from gaptui.errors import InputError
from gaptui.field.insertion_loss import RECEIVER_TOLERANCE_DB
from gaptui.site.layout import padded
from gaptui.site.units import Unit
from gaptui.study.compare import wording
from gaptui.study.compare.comparison import Comparison
from gaptui.ui.dialogs import Dialog
from gaptui.ui.drawing.canvas import Canvas, Drawing


class AgreementPlot(Dialog):
    """Drawn on the site's canvas, so that each point can be a digit that reads without colour."""

    def __init__(self, comparison: Comparison) -> None:
        super().__init__(wording.calibration_title(comparison), classes="wide")
        self._comparison = comparison
        self._points = [
            (
                row.level,
                row.level + row.difference,
                "x" if row.left_out else str(row.raw.case or "o"),
            )
            for row in comparison.rows
            if row.raw and row.level is not None and row.difference is not None
        ]
        if not self._points:
            raise InputError("No microphone has both a measured and a predicted level yet.")

    def content(self) -> ComposeResult:
        drawing = Drawing()
        drawing.draw(self._paint, "Predicted (up) against measured, dBA")
        yield drawing

    def _paint(self, width: int, height: int) -> list[Content]:
        low, high = span = padded((level for point in self._points for level in point[:2]), 10)
        canvas = Canvas(width, height - 2, span, span)
        for offset, mark in ((-RECEIVER_TOLERANCE_DB, "·"), (RECEIVER_TOLERANCE_DB, "·"), (0, "-")):
            canvas.line((low, low + offset), (high, high + offset), mark)
        for measured, predicted, mark in self._points:
            canvas.point(measured, predicted, mark, "bold reverse")
        errors = self._comparison.calibrated_errors or self._comparison.errors
        band = f"±{RECEIVER_TOLERANCE_DB:g} dB"
        return [
            *canvas.render(Unit("dBA"), "measured"),
            Content(f"- equal  · {band}  1-6 receiver case  o microphone  x left out"),
            Content.styled(f"Predicted less measured: {wording.errors_text(errors)}", "bold"),
        ]
