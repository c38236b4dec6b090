"""Logging levels with the right hand and vehicles with the left."""

from dataclasses import asdict
from functools import partial

from textual.events import Key, Paste
from textual.screen import Screen

from gaptui.errors import InputError
from gaptui.job.entries import Value
from gaptui.job.run import Run
from gaptui.numbers import clock, parse_level, parse_number, plain
from gaptui.site.units import unit
from gaptui.site.vehicles import VEHICLES
from gaptui.study.recording.recorder import Recorder
from gaptui.study.results.microphones import microphone_result
from gaptui.ui.measure import forms
from gaptui.ui.measure.layout import MeasureLayout
from gaptui.ui.measure.lists import ask_cause
from gaptui.ui.measure.panels import VEHICLE_KEYS

_LONGEST_ENTRY = 7
_DIGITS = "0123456789.,"


class MeasureEntry(MeasureLayout):
    def __init__(self) -> None:
        super().__init__()
        self._count_held = False

    def open_run(self, run: Run) -> None:
        super().open_run(run)
        self._count_held = False

    @property
    def _open(self) -> Recorder:
        """For a key that only looks or corrects, and so must start no run."""
        if self.recorder is None:
            raise InputError("This site has no run yet. n starts one.")
        return self.recorder

    def on_screen_suspend(self) -> None:
        # No vehicle can be keyed while a dialog is open, so that time was not counted.
        if self.recorder and self.recorder.watch.running and self.recorder.state.counting:
            self._count_held = True
            self.recorder.set_counting(False)

    def on_screen_resume(self) -> None:
        if self.recorder and self.job.site_of(self.recorder.run) is not self.job.here:
            self.open_run(self.recorder.run)  # it has been moved
        if self.is_active and self.recorder and self._count_held:
            self._count_held = False
            self.recorder.set_counting(not self.recorder.state.finished)

    async def on_key(self, event: Key) -> None:
        """Digits and vehicle keys, which leave each other alone."""
        character = "." if event.key in ("decimal", "separator") else event.character or ""
        if character and character in _DIGITS:
            self.typed = (self.typed + character)[:_LONGEST_ENTRY]
            self.show_clock()
        elif len(character) == 1 and character in "".join(VEHICLE_KEYS):
            await self.run_action(f"count('{character}')")

    def on_paste(self, event: Paste) -> None:
        if event.text.strip():
            self.app.attempt(partial(self._paste, event.text))

    def _paste(self, text: str) -> None:
        self._after(self.sheet.paste(text) if self.sheet else f"Logged {self.taking.paste(text)}.")

    def _after(self, message: str = "") -> None:
        self.say(message)
        self.show()

    def _ask(self, dialog: Screen[None]) -> None:
        self.say("")
        self.app.push_screen(dialog)

    def escape(self) -> None:
        if self.sheet and not self.typed:
            self.sheet.home()
        self.typed, self.passing.speed_kmh = "", None
        self._after()

    def action_erase(self) -> None:
        self.typed = self.typed[:-1]
        self.show_clock()

    def _take_typed(self) -> str:
        """Even a refused entry is cleared, or the next reading's digits would be added to it."""
        typed, self.typed = self.typed, ""
        self.show_clock()
        return typed

    def action_log(self) -> None:
        if not (typed := self._take_typed()):
            return
        try:
            if self.surveying and self.passing.speed_kmh is None:
                self.passing.speed_kmh = unit("speed", self.job.site.units).within(typed, 1, 250)
                self._after()
                return
            level = parse_level(typed)
            if self.sheet:
                self._after(self.sheet.log(level))
            elif self.taking.state.setup.method == "meter":
                self._log_whole_run(level)
            else:
                self._log_reading(level)
        except InputError as error:
            self.app.bell()
            raise InputError(f"Not logged: {error}") from None

    def _log_reading(self, level: float) -> None:
        key = self.taking.microphone
        self.taking.log(Value(level=level, **asdict(self.passing) if self.surveying else {}))
        self.passing.speed_kmh = None
        self._after(f"Logged {plain(level)}.")
        result = self.result
        if result is None or result.key != key:
            result = microphone_result(self.taking.state, key)
        if level in result.flagged:
            self.say(f"Kept {plain(level)}, but it is far from the rest. u undoes it.", "warning")
        elif result.levels.test and result.levels.test.tested == len(result.levels.readings):
            self.say(f"Logged {plain(level)}. {result.levels.progress}.")

    def _log_whole_run(self, level: float) -> None:
        """The first meter's duration serves the run's others."""
        recorder = self.taking
        if recorder.standing_value or not (recorder.last and recorder.last.value.duration_s):
            self._ask(forms.value_form(recorder, recorder.standing_value, level))
            return
        duration = recorder.last.value.duration_s
        recorder.log(Value(level=level, duration_s=duration))
        self._after(f"Logged {plain(level)} over {clock(duration)}. l corrects it, or adds L10.")

    def action_count(self, key: str) -> None:
        line = next(index for index, keys in enumerate(VEHICLE_KEYS) if key in keys)
        vehicle = VEHICLES[VEHICLE_KEYS[line].index(key)]
        if self.surveying:
            self.passing.vehicle = vehicle
            self.show()
            return
        row, state = self.first_row + line, self.taking.state
        if row >= len(state.setup.rows):
            raise InputError(f"No row is on the keys {VEHICLE_KEYS[line]}. m adds one.")
        self.taking.count(row, vehicle)
        if row in state.keyed_over_totals:
            typed = f"{state.setup.rows[row]} has typed totals, which stand in place of its keys."
            self.say(f"{typed} Empty them (o) to go by the keys.", "warning")
        self.show()

    def action_speed(self) -> None:
        if not (typed := self._take_typed()):
            raise InputError("Count the vehicle, type its speed, then v. Or type speeds with o.")
        speeds = unit("speed", self.job.site.units)
        speed = speeds.to_metric(parse_number(typed))
        self._after(f"Speed {speeds.text(speed)}: {self.taking.spot_speed(speed)}.")

    def action_spoil(self) -> None:
        if self.sheet:
            self._ask(forms.event_form(self.sheet))
            return
        ask_cause(self.app, self._open, self._open.last, _DIGITS + "".join(VEHICLE_KEYS))

    def _nothing_pending(self) -> None:
        if self.typed:
            raise InputError(f"{self.typed} is typed but not logged. Enter logs it; Esc clears it.")
