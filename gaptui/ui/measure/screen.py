"""Logging levels with the right hand and vehicles with the left."""

from dataclasses import asdict
from functools import partial

from textual.binding import Binding
from textual.events import Key, Paste
from textual.screen import Screen

from gaptui.errors import InputError
from gaptui.job.entries import Setup, Value
from gaptui.job.run import Run
from gaptui.numbers import clock, parse_level, parse_number, plain
from gaptui.site.units import unit
from gaptui.site.vehicles import VEHICLES, vehicle_name
from gaptui.study.recording import setups, sites
from gaptui.study.recording.recorder import Recorder
from gaptui.study.results.microphones import microphone_result
from gaptui.study.results.passbys import with_emission
from gaptui.study.results.runs import run_result
from gaptui.ui.dialogs import Item, Menu
from gaptui.ui.measure import forms
from gaptui.ui.measure.data_sheet import sheet_form
from gaptui.ui.measure.layout import MeasureLayout
from gaptui.ui.measure.lists import Readings, ask_cause
from gaptui.ui.measure.panels import (
    VEHICLE_KEYS,
)
from gaptui.ui.measure.runs import Runs

_LONGEST_ENTRY = 7
_DIGITS = "0123456789.,"


class Measure(MeasureLayout):
    AUTO_FOCUS = ""
    BINDINGS = [
        Binding("enter", "log", "log", False, tooltip="Log the typed level"),
        Binding("backspace", "erase", ""),
        Binding("x", "spoil", "event", tooltip="Note an event, or mark the last reading spoiled"),
        Binding("u", "undo", "undo", tooltip="Undo the last reading, vehicle or change"),
        Binding("p,space", "pause", "pause", tooltip="Start, pause, resume or reopen the run"),
        Binding("l", "readings", "readings", tooltip="List the readings, to correct or spoil one"),
        Binding("y", "tally", "tally", tooltip="Enter a paper tally"),
        Binding("v", "speed", "speed", tooltip="Take the typed number as the last vehicle's speed"),
        Binding("o", "totals", "totals", tooltip="Type traffic totals and speeds"),
        Binding("i", "import", "import", tooltip="Import a meter's log, or see the run's logs"),
        Binding("h", "sheet", "data sheet", tooltip="Data sheet: calibration, weather, meter"),
        Binding("m", "setup", "run setup", tooltip="Change this run's phase or microphones"),
        Binding("n", "new_run", "new run", tooltip="Start a new run"),
        Binding("j", "runs", "runs", tooltip="List the runs, to open one or set it aside"),
        Binding("f2,ctrl+f", "finish", "finish", tooltip="Finish the run and read its verdict"),
        Binding("ctrl+r", "verdict", "verdict", False, tooltip="The run's verdict and working"),
        Binding("k", "counting", "count", False, tooltip="Start or stop the traffic count's clock"),
        Binding(
            "z", "emission", "emission", False, tooltip="Use these pass-bys as the site's emission"
        ),
        Binding("b", "bell", "bell", False, tooltip="Turn the pacer's bell on or off"),
        Binding("tab", "rows", "rows", False, tooltip="Put the vehicle keys on the next two rows"),
        Binding("right", "move(0, 1)", "next", False, tooltip="Skip to the next microphone"),
        Binding("left", "move(0, -1)", "back", False, tooltip="Go back one microphone"),
        Binding("up", "move(-1, 0)", "up", False, tooltip="Go up a row of the minute sheet"),
        Binding("down", "move(1, 0)", "down", False, tooltip="Go down a row of the minute sheet"),
        Binding("delete", "clear", "clear", False, tooltip="Leave out a cell typed in error"),
        Binding(
            "c", "names", "microphones", False, tooltip="Change or swap this run's microphones"
        ),
    ]

    def __init__(self) -> None:
        super().__init__()
        self._count_held = False

    def on_mount(self) -> None:
        if run := self.app.chosen_run or next(reversed(self.job.here.runs), None):
            self.open_run(run)
            if run.state.started and not run.state.finished:
                self.say("This run is paused. A reading, a vehicle or p carries it on.")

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

    def action_log(self) -> None:
        if not self.typed:
            return
        # A refused entry is cleared, or the next reading's digits would be added to it.
        typed, self.typed = self.typed, ""
        self.show_clock()
        try:
            if self.surveying and self.passing.speed_kmh is None:
                self.passing.speed_kmh = unit("speed", self.job.site.units).within(typed, 1, 250)
                self._after()
                return
            level = parse_level(typed)
            if self.sheet:
                self._after(self.sheet.log(level))
                return
            if self.taking.state.setup.method == "meter":
                self._log_whole_run(level)
                return
            key = self.taking.microphone
            self.taking.log(Value(level=level, **asdict(self.passing) if self.surveying else {}))
            self.passing.speed_kmh = None
        except InputError as error:
            self.app.bell()
            raise InputError(f"Not logged: {error}") from None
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
        if self.surveying:
            self.passing.vehicle = VEHICLES[VEHICLE_KEYS[line].index(key)]
            self.show()
            return
        if self.first_row + line >= len(self.taking.state.setup.rows):
            raise InputError(f"No row is on the keys {VEHICLE_KEYS[line]}. m adds one.")
        row, state = self.first_row + line, self.taking.state
        self.taking.count(row, VEHICLES[VEHICLE_KEYS[line].index(key)])
        if row in state.keyed_over_totals:
            typed = f"{state.setup.rows[row]} has typed totals, which stand in place of its keys."
            self.say(f"{typed} Empty them (o) to go by the keys.", "warning")
        self.show()

    def action_speed(self) -> None:
        typed, self.typed = self.typed, ""
        self.show_clock()
        if not typed:
            raise InputError("Count the vehicle, type its speed, then v. Or type speeds with o.")
        speeds = unit("speed", self.job.site.units)
        speed = speeds.to_metric(parse_number(typed))
        self._after(f"Speed {speeds.text(speed)}: {self.taking.spot_speed(speed)}.")

    def action_undo(self) -> None:
        undone = self._open.undo()
        if self.sheet and undone.startswith(("reading", "the readings")):
            self.sheet.home()
        self._after(f"Undid {undone}.")

    def action_pause(self) -> None:
        self.taking.toggle_pause()
        self._after()

    def action_counting(self) -> None:
        self.taking.toggle_counting()
        self._after()

    def action_rows(self) -> None:
        following = self.first_row + len(VEHICLE_KEYS)
        self.first_row = following if following < len(self._open.state.setup.rows) else 0
        self.show()

    def action_move(self, down: int, right: int) -> None:
        if self.sheet:
            self._nothing_pending()
            self.sheet.move(down, right)
        elif right:
            self._open.choose_microphone(right)
        self.show()

    def action_clear(self) -> None:
        if self.sheet:
            self.sheet.clear()
            self._after("It is left out. A level typed there takes its place.")

    def action_names(self) -> None:
        self._ask(forms.names_form(self.job, self._open.run))

    def action_bell(self) -> None:
        self.app.preferences.bell = not self.app.preferences.bell
        self.app.preferences.save()
        self.say(f"The bell is {'on' if self.app.preferences.bell else 'off'}.")

    def action_emission(self) -> None:
        site, vehicles = with_emission(
            self.job.site, self.result.levels.classes if self.result else ()
        )
        sites.save_site(self.job, site)
        verdict = run_result(self.job, self._open.run).verdict
        doubt = " But its verdict is to repeat it." * (verdict.outcome == "repeat")
        self._after(
            f"The site has its own levels: {', '.join(map(vehicle_name, vehicles))}.{doubt}"
        )

    def action_spoil(self) -> None:
        if self.sheet:
            self._ask(forms.event_form(self.sheet))
            return
        ask_cause(self.app, self._open, self._open.last, _DIGITS + "".join(VEHICLE_KEYS))

    def action_readings(self) -> None:
        self._ask(Readings(self._open))

    def action_runs(self) -> None:
        self._ask(Runs(self.job, self.open_run))

    def action_import(self) -> None:
        from gaptui.ui.measure.history import History
        from gaptui.ui.measure.logs import import_levels

        recorder = self.taking
        if not recorder.state.logs:
            import_levels(self)
            return
        plot = History(recorder, next(iter(recorder.state.logs)))
        items = [
            Item(
                "h", "Time history: window, spoiled stretches", partial(self.app.show_place, plot)
            ),
            Item("i", "Import another log", partial(import_levels, self)),
        ]
        self._ask(Menu("Logs", items))

    def action_tally(self) -> None:
        self._ask(forms.tally_form(self.taking))

    def action_totals(self, row: int = 0) -> None:
        if row < len(self.taking.state.setup.rows):
            self._ask(forms.totals_form(self.taking, row, partial(self.action_totals, row + 1)))

    def action_sheet(self) -> None:
        self._ask(sheet_form(self._open))

    def action_setup(self) -> None:
        if self.recorder is None:
            self.action_new_run()
            return
        run = self.recorder.run
        self._ask(forms.setup_form(self.job, run, partial(setups.restate_run, self.job, run), None))

    def action_new_run(self) -> None:
        def start(setup: Setup) -> None:
            # An untouched run, such as the one that launch made, is used rather than left empty.
            if self.recorder and self.recorder.untouched:
                setups.restate_run(self.job, self.recorder.run, setup)
                return
            if self.recorder:
                self.recorder.finish()
            self.open_run(setups.start_run(self.job, setup))

        self._nothing_pending()
        self._ask(forms.setup_form(self.job, None, start, self.action_sheet))

    def _nothing_pending(self) -> None:
        if self.typed:
            raise InputError(f"{self.typed} is typed but not logged. Enter logs it; Esc clears it.")

    def action_finish(self) -> None:
        self._nothing_pending()
        self._open.finish()
        self._ask(sheet_form(self.taking, closing=True, then=self.action_verdict))

    def action_verdict(self) -> None:
        from gaptui.ui.measure.verdict import Verdict

        self._ask(Verdict(self.job, self._open.run, self._repeat, self._go_to))

    def _go_to(self, uid: str) -> None:
        if self.sheet:
            self.sheet.go_to(uid)
            self._after("Type over it to correct it, or note an event with x.")
        else:
            self._ask(Readings(self._open, uid))

    def _repeat(self) -> None:
        self.taking.finish()
        self.open_run(setups.start_run(self.job, self.taking.state.setup.changed(label="")))
        self._after(f"Run {self.taking.run.number} is ready, with the same setup.")
