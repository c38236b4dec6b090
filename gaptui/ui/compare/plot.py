"""Predicted against measured."""

from textual.app import ComposeResult
from textual.content import Content

from gaptui.errors import InputError
from gaptui.site.layout import padded
from gaptui.site.units import Unit
from gaptui.study.compare import fit_wording
from gaptui.study.compare.comparison import Comparison
from gaptui.ui.dialogs import Dialog
from gaptui.ui.drawing.canvas import Canvas, Drawing


class AgreementPlot(Dialog):
    """Drawn on the site's canvas, so that each point can be a digit that reads without colour."""

    def __init__(self, comparison: Comparison) -> None:
        title = (
            fit_wording.calibration_title(comparison) if comparison.calibration else "The raw model"
        )
        super().__init__(title, classes="wide")
        self._comparison = comparison
        self._points = [
            (
                point.measured,
                point.measured + point.error_after(comparison.calibration),
                str(point.case or "o"),
            )
            for point in comparison.points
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
        tolerance = self._comparison.validation.tolerance
        for offset, mark in ((-tolerance, "·"), (tolerance, "·"), (0, "-")):
            canvas.line((low, low + offset), (high, high + offset), mark)
        for measured, predicted, mark in self._points:
            canvas.point(measured, predicted, mark, "bold reverse")
        errors = self._comparison.calibrated_errors or self._comparison.errors
        band = f"±{tolerance:g} dB"
        shown = {row.phase or "no phase" for row in self._comparison.rows if row.points}
        phases = ", ".join(sorted(shown))
        return [
            *canvas.render(Unit("dBA"), "measured"),
            Content(f"- equal  · {band}  1-6 receiver case  o microphone; runs: {phases}"),
            Content.styled(f"Predicted less measured: {fit_wording.errors_text(errors)}", "bold"),
        ]
