"""What the Measure screen shows of the run in hand, at whatever size it has."""

from functools import partial

from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.timer import Timer
from textual.widgets import Static

from gaptui.field.checkoff import Statistics
from gaptui.job.run import Run
from gaptui.numbers import clock, db, plain
from gaptui.progress import Progress
from gaptui.study.recording.minute_sheet import MinuteSheet
from gaptui.study.results.microphones import MicrophoneResult, microphone_result
from gaptui.study.results.runs import run_result
from gaptui.ui.digits import Figures
from gaptui.ui.drawing.canvas import Drawing
from gaptui.ui.drawing.plan import paint_plan
from gaptui.ui.measure.panels import EntryPanel, Passing, TallyPanel, TrafficPanel, standing
from gaptui.ui.measure.sheet import SheetPanel, paint_minutes
from gaptui.ui.measure.taking import RunPlace
from gaptui.ui.place import in_background

_WIDE = (140, 36)
_QUIET_S = 0.6  # after a key, before the model may take the processor

Predicted = tuple[dict[str, float | None], str]


class MeasureLayout(RunPlace):
    def __init__(self) -> None:
        super().__init__()
        self.typed = ""
        self.result: MicrophoneResult | None = None
        self.first_row = 0
        self.passing = Passing()
        self._sheet: MinuteSheet | None = None
        self._results: dict[str, MicrophoneResult] = {}
        self._predicted: Predicted = {}, ""
        self._predicting: Timer | None = None
        self._timer: Timer | None = None
        self._slot = -1

    def body(self) -> ComposeResult:
        with Horizontal(id="upper"):
            with Vertical(id="left"):
                yield EntryPanel()
                yield Figures()
                yield Static(id="standing")
                yield SheetPanel()
            yield TallyPanel()
            yield Drawing("Levels by row", id="plot")
        with Horizontal(id="lower"):
            yield TrafficPanel()
            yield Drawing("Plan", id="plan")

    def open_run(self, run: Run) -> None:
        super().open_run(run)
        self.first_row, self.passing, self._sheet, self._predicted = 0, Passing(), None, ({}, "")

    @property
    def sheet(self) -> MinuteSheet | None:
        if not self.recorder or self.recorder.state.setup.method != "intervals":
            return None
        self._sheet = self._sheet or MinuteSheet(self.recorder)
        return self._sheet

    @property
    def surveying(self) -> bool:
        return bool(self.recorder and self.recorder.state.setup.method == "passby")

    def on_resize(self) -> None:
        self.call_after_refresh(self.app.attempt, self.show)

    def show(self) -> None:
        if not self.app.job or not self.query(TallyPanel):
            return
        recorder, sheet, (width, height) = self.recorder, self.sheet, self.app.size
        wide = width >= _WIDE[0] and height >= _WIDE[1]
        looks = {"wide": wide, "by-minutes": bool(sheet), "surveying": self.surveying}
        if any(self.has_class(name) != there for name, there in looks.items()):
            self.set_classes([name for name, there in looks.items() if there])
            self.call_after_refresh(self.app.attempt, self.show)
        if sheet:
            self._results = {key: microphone_result(sheet.state, key) for key in sheet.keys}
            self.result = self._results[sheet.key]
            figures = [(f"Leq, {one.name}", db(one.leq)) for one in self._results.values()]
            self.query_one("#plot", Drawing).draw(partial(paint_minutes, sheet.recorder.run))
            self._predict_soon()
        else:
            self.result = (
                microphone_result(recorder.state, recorder.microphone) if recorder else None
            )
            stats = self.result.levels.statistics if self.result else Statistics()
            figures = [("Leq", db(stats.leq)), ("L10", plain(stats.l10, 1))]
            self.query_one("#standing", Static).update(
                standing(recorder, self.result), layout=False
            )
            self.query_one(TallyPanel).show(self.result)
        self.query_one(Figures).show(figures)
        if wide:
            chosen = self.job.site.receiver(self.result.name) if self.result else None
            self.query_one("#plan", Drawing).draw(
                partial(paint_plan, self.job.site, chosen, (), 1.0)
            )
        self.show_clock()
        super().show()

    def show_clock(self) -> None:
        if (sheet := self.sheet) and self._results.keys() == set(sheet.keys):
            self.query_one(SheetPanel).show(sheet, self._results, self.typed, self._predicted)
        else:
            self.query_one(EntryPanel).show(self.recorder, self.result, self.typed, self.passing)
        if self.surveying and self.result:
            self.query_one(TrafficPanel).show_survey(self.result, self.passing, self.job.site.units)
        else:
            self.query_one(TrafficPanel).show(self.recorder, self.first_row)
        if self._timer is None and self.recorder and self.recorder.watch.running:
            self._timer = self.set_timer(
                1.01 - self.recorder.watch.elapsed % 1, partial(self.app.attempt, self.tick)
            )

    def tick(self) -> None:
        self._timer = None
        if not (recorder := self.recorder) or not self.app.job:
            return
        if (length := recorder.tick()) is not None:
            self.say(
                f"Paused: the laptop slept or its clock moved ({clock(abs(length))}).", "warning"
            )
            self.show()
        sheet = self.sheet
        if sheet and not self.typed and sheet.follow():
            self.show()
        slot = int(recorder.watch.elapsed / (recorder.pace_s or 1))
        if slot != self._slot and (sheet or recorder).due and self.app.preferences.bell:
            self.app.bell()
        self._slot = slot
        self.show_clock()

    def _predict_soon(self) -> None:
        if self._predicting is None:
            self._predicting = self.set_timer(_QUIET_S, partial(self.app.attempt, self.predict))

    def predict(self) -> None:
        """For the count so far, and at most one at a time."""
        if not (sheet := self.sheet) or not self.app.job:
            self._predicting = None
            return
        job, run = self.job, sheet.recorder.run
        site, result = job.site_of(run), run_result(job, run)

        def work(progress: Progress) -> Predicted:
            from gaptui.study.compare.so_far import predicted_so_far  # not needed to launch

            return predicted_so_far(job, site, result, progress)

        def done(found: Predicted | Exception) -> None:
            self._predicting = None
            if self.recorder and self.recorder.run is run:
                self._predicted = ({}, str(found)) if isinstance(found, Exception) else found
                self.show_clock()
            if self.recorder and len(self.recorder.run.records) != records:
                self._predict_soon()

        records = len(run.records)
        in_background(self.query_one(SheetPanel), work, done, done)
