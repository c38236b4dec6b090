"""Logging levels with the right hand and vehicles with the left."""

from dataclasses import asdict
from functools import partial

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical
from textual.events import Key, Paste
from textual.screen import Screen
from textual.timer import Timer
from textual.widgets import Digits, Label, Static

from gaptui.errors import InputError
from gaptui.field.checkoff import Statistics
from gaptui.job.entries import Setup, Value
from gaptui.job.run import Run
from gaptui.numbers import clock, db, parse_level, parse_number, plain
from gaptui.site.units import unit
from gaptui.site.vehicles import VEHICLES, vehicle_name
from gaptui.study.recording import setups, sites
from gaptui.study.results.passbys import with_emission
from gaptui.study.results.runs import MicrophoneResult, microphone_result
from gaptui.ui.dialogs import Item, Menu
from gaptui.ui.measure import forms
from gaptui.ui.measure.data_sheet import sheet_form
from gaptui.ui.measure.lists import Readings, ask_cause
from gaptui.ui.measure.panels import (
    VEHICLE_KEYS,
    EntryPanel,
    Passing,
    TallyPanel,
    TrafficPanel,
    standing,
)
from gaptui.ui.measure.runs import Runs
from gaptui.ui.measure.taking import RunPlace

_LONGEST_ENTRY = 7
_DIGITS = "0123456789.,"


class Measure(RunPlace):
    AUTO_FOCUS = ""
    BINDINGS = [
        Binding("enter", "log", "log", False, tooltip="Log the typed level"),
        Binding("backspace", "erase", ""),
        Binding("x", "spoil", "spoiled", tooltip="Mark the last reading spoiled"),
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
        Binding("right", "microphone(1)", "next", False, tooltip="Skip to the next microphone"),
        Binding("left", "microphone(-1)", "back", False, tooltip="Go back one microphone"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.typed = ""
        self._result: MicrophoneResult | None = None
        self._first_row = 0
        self._passing = Passing()
        self._timer: Timer | None = None
        self._slot = -1
        self._count_held = False

    def body(self) -> ComposeResult:
        with Horizontal(id="upper"):
            with Vertical(id="left"):
                yield EntryPanel()
                with Horizontal(id="figures"):
                    for name in ("Leq", "L10"):
                        yield Label(name)
                        yield Digits(id=name)
                yield Static(id="standing")
            yield TallyPanel()
        yield TrafficPanel()

    def on_mount(self) -> None:
        if run := self.app.chosen_run or next(reversed(self.job.here.runs), None):
            self.open_run(run)
            if run.state.started and not run.state.finished:
                self.say("This run is paused. A reading, a vehicle or p carries it on.")

    def open_run(self, run: Run) -> None:
        super().open_run(run)
        self._first_row, self._count_held, self._passing = 0, False, Passing()

    @property
    def _surveying(self) -> bool:
        return bool(self.recorder and self.recorder.state.setup.method == "passby")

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

    def show(self) -> None:
        recorder = self.recorder
        result = microphone_result(recorder.state, recorder.microphone) if recorder else None
        self._result, stats = result, result.levels.statistics if result else Statistics()
        self.query_one("#figures").display = not self._surveying
        self.query_one("#Leq", Digits).update(db(stats.leq))
        self.query_one("#L10", Digits).update(plain(stats.l10, 1))
        self.query_one("#standing", Static).update(standing(recorder, result), layout=False)
        self.query_one(TallyPanel).show(result)
        self._show_clock()
        super().show()

    def _show_clock(self) -> None:
        self.query_one(EntryPanel).show(self.recorder, self._result, self.typed, self._passing)
        if self._surveying and self._result:
            self.query_one(TrafficPanel).show_survey(
                self._result, self._passing, self.job.site.units
            )
        else:
            self.query_one(TrafficPanel).show(self.recorder, self._first_row)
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
        slot = int(recorder.watch.elapsed / (recorder.pace_s or 1))
        if slot != self._slot and recorder.due and self.app.preferences.bell:
            self.app.bell()
        self._slot = slot
        self._show_clock()

    async def on_key(self, event: Key) -> None:
        """Digits and vehicle keys, which leave each other alone."""
        character = "." if event.key in ("decimal", "separator") else event.character or ""
        if character and character in _DIGITS:
            self.typed = (self.typed + character)[:_LONGEST_ENTRY]
            self._show_clock()
        elif len(character) == 1 and character in "".join(VEHICLE_KEYS):
            await self.run_action(f"count('{character}')")

    def on_paste(self, event: Paste) -> None:
        if event.text.strip():
            self.app.attempt(lambda: self._after(f"Logged {self.taking.paste(event.text)}."))

    def _after(self, message: str = "") -> None:
        self.say(message)
        self.show()

    def _ask(self, dialog: Screen[None]) -> None:
        self.say("")
        self.app.push_screen(dialog)

    def escape(self) -> None:
        self.typed, self._passing.speed_kmh = "", None
        self._after()

    def action_erase(self) -> None:
        self.typed = self.typed[:-1]
        self._show_clock()

    def action_log(self) -> None:
        if not self.typed:
            return
        # A refused entry is cleared, or the next reading's digits would be added to it.
        typed, self.typed = self.typed, ""
        self._show_clock()
        try:
            if self._surveying and self._passing.speed_kmh is None:
                self._passing.speed_kmh = unit("speed", self.job.site.units).within(typed, 1, 250)
                self._after()
                return
            level = parse_level(typed)
            if self.taking.state.setup.method == "meter":
                self._ask(forms.value_form(self.taking, self.taking.standing_value, level))
                return
            key = self.taking.microphone
            self.taking.log(Value(level=level, **asdict(self._passing) if self._surveying else {}))
            self._passing.speed_kmh = None
        except InputError as error:
            self.app.bell()
            raise InputError(f"Not logged: {error}") from None
        self._after(f"Logged {plain(level)}.")
        result = self._result
        if result is None or result.key != key:
            result = microphone_result(self.taking.state, key)
        if level in result.flagged:
            self.say(f"Kept {plain(level)}, but it is far from the rest. u undoes it.", "warning")
        elif result.levels.test and result.levels.test.tested == len(result.levels.readings):
            self.say(f"Logged {plain(level)}. {result.levels.progress}.")

    def action_count(self, key: str) -> None:
        line = next(index for index, keys in enumerate(VEHICLE_KEYS) if key in keys)
        if self._surveying:
            self._passing.vehicle = VEHICLES[VEHICLE_KEYS[line].index(key)]
            self.show()
            return
        if self._first_row + line >= len(self.taking.state.setup.rows):
            raise InputError(f"No row is on the keys {VEHICLE_KEYS[line]}. m adds one.")
        self.taking.count(self._first_row + line, VEHICLES[VEHICLE_KEYS[line].index(key)])
        self.show()

    def action_speed(self) -> None:
        typed, self.typed = self.typed, ""
        self._show_clock()
        if not typed:
            raise InputError("Count the vehicle, type its speed, then v. Or type speeds with o.")
        speeds = unit("speed", self.job.site.units)
        speed = speeds.to_metric(parse_number(typed))
        self._after(f"Speed {speeds.text(speed)}: {self.taking.spot_speed(speed)}.")

    def action_undo(self) -> None:
        self._after(f"Undid {self.taking.undo()}.")

    def action_pause(self) -> None:
        self.taking.toggle_pause()
        self._after()

    def action_counting(self) -> None:
        self.taking.toggle_counting()
        self._after()

    def action_rows(self) -> None:
        following = self._first_row + len(VEHICLE_KEYS)
        self._first_row = following if following < len(self.taking.state.setup.rows) else 0
        self.show()

    def action_microphone(self, step: int) -> None:
        self.taking.choose_microphone(step)
        self.show()

    def action_bell(self) -> None:
        self.app.preferences.bell = not self.app.preferences.bell
        self.app.preferences.save()
        self.say(f"The bell is {'on' if self.app.preferences.bell else 'off'}.")

    def action_emission(self) -> None:
        site, vehicles = with_emission(
            self.job.site, self._result.levels.classes if self._result else ()
        )
        sites.save_site(self.job, site)
        self._after(
            f"The site now has its own levels for: {', '.join(map(vehicle_name, vehicles))}."
        )

    def action_spoil(self) -> None:
        ask_cause(self.app, self.taking, self.taking.last, _DIGITS + "".join(VEHICLE_KEYS))

    def action_readings(self) -> None:
        self._ask(Readings(self.taking))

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
        self._ask(sheet_form(self.taking))

    def action_setup(self) -> None:
        run = self.taking.run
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
        self.taking.finish()
        self._ask(sheet_form(self.taking, closing=True, then=self.action_verdict))

    def action_verdict(self) -> None:
        from gaptui.ui.measure.verdict import Verdict

        self._ask(Verdict(self.job, self.taking.run, self._repeat))

    def _repeat(self) -> None:
        self.taking.finish()
        self.open_run(setups.start_run(self.job, self.taking.state.setup.changed(label="")))
        self._after(f"Run {self.taking.run.number} is ready, with the same setup.")
