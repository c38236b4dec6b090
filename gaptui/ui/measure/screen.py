"""The keys of Measure, and its commands on a run."""

from functools import partial

from textual.binding import Binding

from gaptui.job.entries import Setup
from gaptui.site.vehicles import vehicle_name
from gaptui.study.recording import setups, sites
from gaptui.study.results.passbys import with_emission
from gaptui.study.results.runs import run_result
from gaptui.ui.dialogs import Item, Menu, confirm
from gaptui.ui.measure import forms
from gaptui.ui.measure.data_sheet import sheet_form
from gaptui.ui.measure.entry import MeasureEntry
from gaptui.ui.measure.lists import Readings
from gaptui.ui.measure.panels import (
    VEHICLE_KEYS,
)
from gaptui.ui.measure.runs import Runs


class Measure(MeasureEntry):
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

    def on_mount(self) -> None:
        if run := self.app.chosen_run or next(reversed(self.job.here.runs), None):
            self.open_run(run)
            if run.state.started and not run.state.finished:
                self.say("This run is paused. A reading, a vehicle or p carries it on.")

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

        def take() -> None:
            sites.save_site(self.job, site)
            classes = ", ".join(map(vehicle_name, vehicles))
            self._after(f"The site has its own levels: {classes}. u on Site undoes it.")

        result = run_result(self.job, self._open.run)
        if result.set_aside or result.verdict.outcome == "repeat":
            doubt = "It is set aside." if result.set_aside else result.verdict.findings[0].text
            self._ask(confirm("Predict by this survey?", doubt, "use it all the same", take))
        else:
            take()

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
