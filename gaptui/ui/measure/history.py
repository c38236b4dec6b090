"""A run's logs against time: choosing the window, striking out stretches, aligning clocks."""

import numpy as np
from textual.app import ComposeResult
from textual.binding import Binding
from textual.content import Content

from gaptui.errors import InputError
from gaptui.job.entries import Strike, Undo
from gaptui.job.run import RunState
from gaptui.meters.series import to_moment
from gaptui.numbers import clock, db, plain
from gaptui.site.units import Unit
from gaptui.study.recording.recorder import Recorder
from gaptui.study.results import logs
from gaptui.study.results.file_levels import period_text
from gaptui.study.results.microphones import microphone_result
from gaptui.ui import fields
from gaptui.ui.dialogs import Item, Menu
from gaptui.ui.drawing.canvas import Canvas, Drawing
from gaptui.ui.form import Form, Values
from gaptui.ui.place import Place

_FOOT_LINES = 3
_NARROWEST_S = 20.0


class History(Place):
    PLACE, GUIDE = "measure", "logs"
    BINDINGS = [
        Binding("right", "move(1)", "cursor", key_display="←→", tooltip="Move the cursor"),
        Binding("left", "move(-1)", ""),
        Binding("up", "move(8)", "", tooltip="Move the cursor faster"),
        Binding("down", "move(-8)", ""),
        Binding(
            "space", "mark", "mark", tooltip="Mark one end of a stretch; the cursor is the other"
        ),
        Binding("w", "window", "window", tooltip="Choose the run's window"),
        Binding("x", "strike", "strike out", tooltip="Strike a spoiled stretch from every log"),
        Binding("l", "strikes", "list", tooltip="List the struck stretches, to put one back"),
        Binding(
            "o", "flagged", "flagged rows", tooltip="Leave out overloaded and excluded rows, or not"
        ),
        Binding("tab", "next_log", "next log"),
        Binding("c", "offset", "clock offset", tooltip="Type this meter's clock offset"),
        Binding(
            "a", "align", "align", tooltip="Find the offset at which this log matches the first"
        ),
        Binding("plus,equals_sign", "zoom(0.25)", "zoom", key_display="+-", tooltip="Zoom in"),
        Binding("minus", "zoom(4)", ""),
        Binding("u", "undo", "undo"),
        Binding("escape", "back", "back"),
    ]

    def __init__(self, recorder: Recorder, microphone: str) -> None:
        super().__init__()
        self._recorder, self._key = recorder, microphone
        self._view = self._whole()
        self._cursor = self._view[0]
        self._mark: float | None = None

    @property
    def _state(self) -> RunState:
        return self._recorder.state

    def _whole(self) -> tuple[float, float]:
        series = logs.shifted(self._state, self._key)
        return float(series.start.min()), float(series.end.max())

    def subheading(self) -> str:
        return f"Run {self._recorder.run.number}"

    def body(self) -> ComposeResult:
        yield Drawing()

    def show(self) -> None:
        name, log = self._state.setup.microphones[self._key], self._state.logs[self._key][0]
        offset = self._state.framing.offsets_s.get(self._key)
        moved = f", clock {offset:+g} s" if offset else ""
        self.query_one(Drawing).draw(self._paint, f"Microphone {name}, dBA: {log.source}{moved}")
        super().show()

    def _paint(self, width: int, height: int) -> list[Content]:
        track, (start, end) = logs.track(self._state, self._key), self._view
        assert track
        series = track.series
        seen = (series.end > start) & (series.start < end)
        levels = series.level[seen] if seen.any() else series.level
        span = float(np.floor(levels.min())) - 1, float(np.ceil(levels.max())) + 1
        canvas = Canvas(width, height - _FOOT_LINES, self._view, span)
        edges = np.linspace(start, end, canvas.width + 1)
        chosen = sorted((self._cursor, self._cursor if self._mark is None else self._mark))
        order = np.argsort(series.start, kind="stable")
        firsts = np.searchsorted(np.maximum.accumulate(series.end[order]), edges[:-1], "right")
        lasts = np.searchsorted(series.start[order], edges[1:])
        for column, (first, last) in enumerate(zip(firsts, lasts, strict=True)):
            picked = edges[column] <= chosen[1] and (
                chosen[0] < edges[column + 1] or column == canvas.width - 1
            )
            for row in range(canvas.height) if picked else ():
                canvas.put(column, row, "│", "$primary")
            if len(rows := order[first:last]):
                mark = "x" if track.struck[rows].any() else "█" if track.inside[rows].any() else "░"
                top, bottom = (canvas.row(pick(series.level[rows])) for pick in (np.max, np.min))
                for row in range(top, bottom + 1):
                    canvas.put(column, row, mark, "bold $primary" if picked else "")
                if series.flags[rows].any():
                    canvas.put(column, 0, "!", "bold $warning")
        under = series.level[(series.start <= self._cursor) & (self._cursor < series.end)]
        result = microphone_result(self._state, self._key).levels
        ends = [f"{to_moment(moment):%H:%M:%S}" for moment in self._view]
        cursor = f"cursor {to_moment(self._cursor):%H:%M:%S}" + (
            f", {db(under[0])}" if len(under) else ""
        )
        window = logs.window(self._state)
        flagged = "left out" if self._state.framing.leave_out_flagged else "kept"
        return [
            *canvas.render(Unit(""), "")[:-1],
            Content(f"{ends[0]:>15}{cursor:^{max(0, width - 23)}}{ends[1]}"),
            Content(f"█ counts  ░ outside the window  x struck out  ! flagged ({flagged})"),
            Content(f"Window {period_text(*window, track.log.dated)}")
            if window[0] < window[1]
            else Content.styled("The logs share no time. c sets this one's clock.", "$warning"),
            Content.styled(
                f"Leq {db(result.statistics.leq)}  L10 {plain(result.statistics.l10, 1)} "
                f"{'(estimate) ' * result.estimated} over {clock(result.duration_s)}",
                "bold",
            ),
        ]

    def _look(self, span: float) -> None:
        start, end = self._whole()
        span = min(max(span, _NARROWEST_S), end - start)
        left = min(max(self._cursor - span / 2, start), end - span)
        self._view = left, left + span

    def action_move(self, columns: int) -> None:
        (start, end), span = self._whole(), self._view[1] - self._view[0]
        step = max(1.0, round(span / (self.size.width - 9)))
        self._cursor = min(max(self._cursor + columns * step, start), end)
        if not self._view[0] <= self._cursor <= self._view[1]:
            self._look(span)
        self.show()

    def action_zoom(self, scale: float) -> None:
        self._look((self._view[1] - self._view[0]) * scale)
        self.show()

    def action_mark(self) -> None:
        self._mark = self._cursor if self._mark is None else None
        self.say("" if self._mark is None else "Move to the other end, then w or x.")
        self.show()

    def _stretch(self, default: tuple[float, float]) -> tuple[list[fields.Field], Values]:
        start, end = default if self._mark is None else sorted((self._mark, self._cursor))
        rows = [
            fields.moment(key, label, self._whole())
            for key, label in (("start", "From"), ("end", "To"))
        ]
        return rows, {"start": start, "end": end}

    def _frame(self, **changes: object) -> None:
        self._recorder.add(self._state.framing.changed(**changes))
        self._mark = None
        self.say("")
        self.show()

    def action_window(self) -> None:
        def save(values: Values) -> None:
            ends = values["start"], values["end"]
            if ends.count(None) == 1:
                raise InputError("Give both ends, or leave both empty.")
            self._frame(window=None if None in ends else ends)

        rows, values = self._stretch(logs.window(self._state))
        intro = "Both empty takes all the time that the logs share."
        optional = [row.optional for row in rows]
        self.app.push_screen(Form("The run's window", optional, values, save, intro=intro))

    def action_strike(self) -> None:
        def save(values: Values) -> None:
            self._recorder.add(Strike.build({**values, "seen_in": self._key}))
            self._mark = None
            self.say("")

        rows, values = self._stretch((self._cursor, self._cursor + 10))
        rows.append(fields.text("reason", "Reason", "Such as aircraft, dog or local car."))
        first = "start" if self._mark is None else "reason"
        self.app.push_screen(Form("Strike from every log", rows, values, save, first=first))

    def action_strikes(self) -> None:
        def item(uid: str, strike: Strike) -> Item:
            label = f"{period_text(strike.start, strike.end, False)}  {strike.reason}"
            return Item("", label, lambda: self._recorder.add(Undo(target=uid)))

        if not self._state.strikes:
            raise InputError("Nothing is struck out.")
        items = [item(uid, strike) for uid, strike in self._state.strikes.items()]
        self.app.push_screen(Menu("Struck out", items, "Enter puts a stretch back."))

    def action_flagged(self) -> None:
        self._frame(leave_out_flagged=not self._state.framing.leave_out_flagged)

    def action_next_log(self) -> None:
        keys = list(self._state.logs)
        self._key = keys[(keys.index(self._key) + 1) % len(keys)]
        self._look(self._view[1] - self._view[0])
        self.show()

    def _set_offset(self, seconds: float) -> None:
        self._frame(offsets_s=self._state.framing.offsets_s | {self._key: seconds})
        self._view = self._whole()

    def action_offset(self) -> None:
        hint = "Added to this meter's clock: positive if it was behind."
        field = fields.number("offset", "Clock offset", hint, -4e9, 4e9, "s")
        values = {"offset": self._state.framing.offsets_s.get(self._key, 0.0)}
        self.app.push_screen(
            Form("Clock offset", [field], values, lambda v: self._set_offset(v["offset"]))
        )

    def action_align(self) -> None:
        def use(found: tuple[float, float]) -> None:
            self._set_offset(found[0])
            self.say(f"Clock offset {found[0]:+g} s (correlation {found[1]:.2f}). u undoes it.")

        self.compute("Aligning", lambda _: logs.matching_offset(self._state, self._key), use)

    def action_undo(self) -> None:
        self.say(f"Undid {self._recorder.undo()}.")
        if self._key in self._state.logs:
            self.show()
        else:
            self.escape()

    def escape(self) -> None:
        self.app.action_go("measure")
