"""The minute sheet on the screen, and its levels against time."""

from collections.abc import Mapping

from textual.content import Content

from gaptui.job.run import Run
from gaptui.numbers import db
from gaptui.site.layout import padded
from gaptui.site.units import Unit
from gaptui.study.recording.minute_sheet import MinuteSheet
from gaptui.study.results.microphones import MicrophoneResult
from gaptui.study.results.minutes import Minute, cell_text, cells_by_row, minutes, steadiness
from gaptui.ui.drawing.canvas import Canvas
from gaptui.ui.measure.panels import Panel, pacer

_CELL, _LEAD, _LEAST_EVENT = 8, 10, 14
_OTHER_LINES = 3  # the headings, Leq and the prediction
_MARKS = "■o+x*#"


class SheetPanel(Panel):
    def show(
        self,
        sheet: MinuteSheet,
        results: Mapping[str, MicrophoneResult],
        typed: str,
        predicted: tuple[Mapping[str, float | None], str],
    ) -> None:
        """`predicted` has the levels by microphone name, and a remark on them."""
        (width, height), whole = self.content_size, sheet.state.setup.interval_s % 60 == 0
        times, margin = ("%H:%M", _LEAD + 4) if whole else ("%H:%M:%S", _LEAD + 8)
        room, fits = max(1, height - _OTHER_LINES), max(1, (width - margin - _LEAST_EVENT) // _CELL)
        keys = sheet.keys[max(0, sheet.column + 1 - fits) :][:fits]
        last = max(
            [*cells_by_row(sheet.state), sheet.row, sheet.ended + sheet.recorder.watch.running]
        )
        first = max(1, min(last - room + 1, sheet.row))
        doubted = {one.uid for result in results.values() for one in result.doubted}

        def line(lead: str, cells: list[Content | str], rest: str) -> Content:
            parts = (Content.from_text(c, markup=False).truncate(_CELL, pad=True) for c in cells)
            return Content.assemble(f"{lead:<{margin}}", *parts, rest).truncate(
                width, ellipsis=True
            )

        def cell(minute: Minute, key: str) -> Content | str:
            one = minute.cells.get(key)
            text = cell_text(one) + "?" * bool(one and one.uid in doubted)
            text = text if text.startswith("(") else f" {text}"
            if (minute.number, key) == (sheet.row, sheet.key):
                text = f" {typed}_" if typed or not one else text
                return Content.styled(f"{text:<{_CELL - 1}}", "bold reverse")
            return text

        names = [results[key].name for key in keys]
        lines = [
            line(
                f"{sheet.noun:<{len(sheet.noun) + 1}}Ends",
                [f" {n[: _CELL - 2]}" for n in names],
                "Event",
            ).stylize("bold")
        ]
        for minute in minutes(sheet.recorder.run, first, first + room - 1):
            lead = (
                f"{minute.number:>4}{' ' * (len(sheet.noun) - 3)}{minute.ends:{times}}"
                if minute.number <= last
                else ""
            )
            lines.append(line(lead, [cell(minute, key) for key in keys], minute.event))
        leqs: list[Content | str] = [
            " aside" if results[k].set_aside else f" {db(results[k].leq)}" for k in keys
        ]
        lines.append(line("Leq", leqs, steadiness(sheet.state)).stylize("bold"))
        lines.append(
            line("Predicted", [f" {db(predicted[0].get(n))}" for n in names], predicted[1])
        )
        words = pacer(sheet.recorder, sheet.due)[0].plain
        self.put(words[0].upper() + words[1:], lines)


def paint_minutes(run: Run, width: int, height: int) -> list[Content]:
    rows, names = minutes(run), run.state.setup.microphones
    if not (levels := [one.value.level for row in rows for one in row.cells.values()]):
        return []
    canvas = Canvas(width, height - 1, (0, max(15, len(rows)) + 1), padded(levels, 10))
    marks = {key: _MARKS[index % len(_MARKS)] for index, key in enumerate(names)}
    for row in rows:
        for key, one in row.cells.items():
            mark = "·" if one.spoiled else marks.get(key, "?")
            canvas.point(row.number, one.value.level, mark, "bold")
    legend = "  ".join(f"{marks[key]} {name}" for key, name in names.items())
    return [*canvas.render(Unit("dBA upward"), "row"), Content(f"{legend}  · left out")]
