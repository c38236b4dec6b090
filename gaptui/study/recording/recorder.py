"""Taking a run: what each key on the Measure screen does to the job."""

import re
from collections.abc import Mapping, Sequence
from itertools import islice
from uuid import uuid4

from gaptui.errors import InputError
from gaptui.field.pacing import Clock, Stopwatch, slot_for
from gaptui.job import entries
from gaptui.job.entries import Entry, Event, Reading, Value
from gaptui.job.job import Job
from gaptui.job.run import UNDOABLE, Logged, Run, RunState
from gaptui.numbers import parse_level, plain, plural
from gaptui.site.vehicles import Vehicle, vehicle_name
from gaptui.study.results.procedures import PROCEDURES, Procedure

_FASTEST_KMH = 250.0
_MOST_COPIED = 10_000
_WAYS_BACK: dict[type, str] = {
    entries.Setup: "m or c changes the run's setup",
    entries.Sheet: "h changes the data sheet",
    entries.Moved: "j, s moves the run back",
    entries.SetAside: "j, x sets the run aside or back",
    entries.MeterAside: "j, m sets a meter aside or back",
}


class Recorder:
    """A run that is opened again, after a crash too, stands paused where its records end."""

    def __init__(self, job: Job, run: Run, clock: Clock) -> None:
        self.job, self.run = job, run
        self.watch = Stopwatch(clock, run.state.elapsed_s)
        self._chosen: str | None = None
        self._spoiling: tuple[int, str | None] = 0, None  # a round, and its cause

    @property
    def state(self) -> RunState:
        return self.run.state

    @property
    def procedure(self) -> Procedure:
        return PROCEDURES[self.state.setup.method]

    @property
    def pace_s(self) -> float | None:
        return self.procedure.pace(self.state.setup)

    @property
    def counted_s(self) -> float:
        return self.state.counted_s + self.state.counting * (
            self.watch.elapsed - self.state.elapsed_s
        )

    @property
    def last(self) -> Logged | None:
        return next(reversed(self.state.readings.values()), None)

    @property
    def microphone(self) -> str:
        """The key of the one whose reading comes next."""
        keys = list(self.state.setup.microphones)
        if self._chosen in keys:
            return self._chosen or ""
        if self.last is None:
            return keys[0]
        return keys[(keys.index(self.last.reading.microphone) + 1) % len(keys)]

    @property
    def due(self) -> bool:
        """Whether the current slot still waits for its reading."""
        if not self.pace_s or not self.watch.running:
            return False
        slot = int(self.watch.elapsed / self.pace_s)
        last = self.last
        return (
            last is None
            or max(last.reading.slot or 0, int(last.reading.elapsed_s / self.pace_s)) < slot
        )

    @property
    def standing_value(self) -> Logged | None:
        """The whole-run Leq that another, typed for the same microphone, corrects."""
        kept = [one for one in self.state.readings_of(self.microphone) if not one.spoiled]
        return kept[-1] if kept else None

    @property
    def untouched(self) -> bool:
        kinds = entries.Setup | entries.Sheet
        return all(isinstance(record.entry, kinds) for record in self.run.records)

    def choose_microphone(self, step: int) -> None:
        keys = list(self.state.setup.microphones)
        self._chosen = keys[(keys.index(self.microphone) + step) % len(keys)]

    def add(self, *new: Entry) -> None:
        self.job.add(*new, run=self.run)

    def tick(self) -> float | None:
        """Keeps the clock up. Returns the length of a break in time, which pauses the run."""
        length = self.watch.advance()
        if length is not None:
            self.add(Event(event="break", elapsed_s=self.watch.elapsed, break_s=length))
        return length

    def _event(self, name: str) -> Event:
        return Event.build({"event": name, "elapsed_s": self.watch.elapsed})

    def _running(self) -> list[Entry]:
        """Any reading or vehicle starts the clock, so that none is refused for a pause."""
        if self.state.finished:
            raise InputError(f"Run {self.run.number} is finished. n starts another; p reopens it.")
        self.tick()
        if self.watch.running:
            return []
        self.watch.start()
        return [self._event("start")]

    def pause(self) -> None:
        self.tick()
        if self.watch.running:
            self.watch.stop()
            self.add(self._event("pause"))

    def toggle_pause(self) -> None:
        if self.state.finished:
            self.add(self._event("reopen"))
        elif self.watch.running:
            self.pause()
        else:
            self.add(*self._running())

    def finish(self) -> None:
        self.tick()
        self.watch.stop()
        if not self.state.finished:
            self.add(self._event("finish"))

    def log(self, value: Value) -> None:
        microphone, pace = self.microphone, self.pace_s
        if self.state.setup.method == "log":
            raise InputError("This run takes its levels from a log. n starts a run for typed ones.")
        # A whole run's Leq is read off once the meter has stopped, so it starts no clock.
        start = [] if self.state.setup.method == "meter" else self._running()
        if self.state.setup.method == "intervals" and value.duration_s is None:
            value = value.changed(duration_s=pace)
        number, slot = self._round_and_slot(microphone, pace)
        reading = Reading(
            microphone=microphone,
            value=value,
            round=number,
            slot=slot,
            elapsed_s=self.watch.elapsed,
        )
        self._chosen = None
        self.add(*start, reading)
        if self.last and self._spoiling[0] == number and self._spoiling[1]:
            self.spoil([self.last], self._spoiling[1])

    def copy(self, columns: Mapping[str, Sequence[float | None]]) -> int:
        """Untimed readings by microphone, row by row. Returns how many there were."""
        if not self.pace_s:
            raise InputError(
                "This kind of run takes no list of levels. Type them, or start another (n)."
            )
        if self.state.finished:
            raise InputError(
                "This run is finished, so it takes no list of levels. n starts another."
            )
        if max(map(len, columns.values())) > _MOST_COPIED:
            raise InputError(f"A run takes up to {_MOST_COPIED} readings without their times.")
        taken = [one.reading for one in self.state.readings.values()]
        done = max((one.round for one in taken if one.microphone in columns), default=0)
        setup, batch = self.state.setup, uuid4().hex[:8]
        duration = setup.interval_s if setup.method == "intervals" else None
        readings = [
            Reading(
                microphone=key,
                value=Value(level=level, duration_s=duration),
                round=number,
                batch=batch,
            )
            for number, row in enumerate(zip(*columns.values(), strict=True), done + 1)
            for key, level in zip(columns, row, strict=True)
            if level is not None
        ]
        self._chosen = None
        self.add(*readings)
        return len(readings)

    def paste(self, text: str) -> str:
        """One column goes to the current microphone; several need one for each microphone."""
        lines = [line for line in text.splitlines() if line.strip()]
        rows = [
            re.split("[\t;]", line) if re.search("[\t;]", line) else line.split() for line in lines
        ]
        levels = [[parse_level(cell) if cell.strip() else None for cell in row] for row in rows]
        names = self.state.setup.microphones
        if len(names) == 1 or all(len(row) == 1 for row in levels):
            key = self.microphone
            count = self.copy({key: [one for row in levels for one in row if one is not None]})
            return f"{plural(count, 'pasted reading')} for microphone {names[key]}"
        if any(len(row) != len(names) for row in levels):
            raise InputError(
                "Nothing was pasted. Each line needs a cell for each of: "
                f"{', '.join(names.values())}."
            )
        count = self.copy(dict(zip(names, zip(*levels, strict=True), strict=True)))
        return f"{plural(count, 'pasted reading')} for {', '.join(names.values())}"

    def _round_and_slot(self, microphone: str, pace: float | None) -> tuple[int, int | None]:
        keys, last = list(self.state.setup.microphones), self.last
        if last and keys.index(microphone) > keys.index(last.reading.microphone):
            return last.reading.round, last.reading.slot
        number = last.reading.round + 1 if last else 1
        if pace is None:
            return number, None
        taken = self.state.readings.values()
        slots = (one.reading.slot for one in reversed(taken))
        last_slot = next((slot for slot in slots if slot is not None), None)
        latest = (one.reading for one in islice(reversed(taken), len(keys)))
        last_round = [one.elapsed_s for one in latest if one.round == number - 1]
        return number, slot_for(self.watch.elapsed, pace, last_slot, min(last_round, default=None))

    def correct(self, reading: Logged, value: Value) -> None:
        if value != reading.value:
            self.add(entries.Correction(target=reading.uid, value=value))

    def spoil_round(self, reading: Logged, cause: str | None) -> None:
        """At every microphone, those whose reading for that slot is yet to be typed too."""
        taken, number = self.state.readings.values(), reading.reading.round
        self.spoil([one for one in taken if one.reading.round == number], cause)
        self._spoiling = number, cause

    def spoil(self, readings: Sequence[Logged], cause: str | None) -> None:
        self.add(entries.Spoil.build({"targets": [one.uid for one in readings], "cause": cause}))

    def spot_speed(self, speed_kmh: float) -> str:
        """Gives the speed to the vehicle counted last, and says which that was."""
        if not (last := self.state.last_count):
            raise InputError("Count the vehicle first, then type its speed and v.")
        if not 1 <= speed_kmh <= _FASTEST_KMH:
            raise InputError("No vehicle drives at that speed, so it was not taken.")
        self.add(entries.SpotSpeed(row=last.row, vehicle=last.vehicle, speed_kmh=speed_kmh))
        return self._vehicle(last)

    def _vehicle(self, count: entries.Count) -> str:
        return f"{vehicle_name(count.vehicle)}, {self.state.setup.rows[count.row]}"

    def count(self, row: int, vehicle: Vehicle) -> None:
        start = self._running()
        self.add(*start, entries.Count(row=row, vehicle=vehicle, elapsed_s=self.watch.elapsed))

    def set_counting(self, on: bool) -> None:
        self.tick()
        if on != self.state.counting:
            self.add(self._event("count_on" if on else "count_off"))

    def toggle_counting(self) -> None:
        if not self.state.counting and (start := self._running()):
            self.add(*start)
        self.set_counting(not self.state.counting)

    def undo(self) -> str:
        """Takes back the last entry, and says what it was."""
        record = self.run.last_change()
        if record is None:
            raise InputError("There is nothing to undo in this run.")
        if not isinstance(record.entry, UNDOABLE):
            # Reaching past it would take away a reading that nobody meant to lose.
            way_back = _WAYS_BACK.get(type(record.entry), "F7, t changes the office's results")
            raise InputError(f"There is nothing to undo here: {way_back}, and l a reading.")
        self._chosen, self._spoiling = None, (0, None)
        self.add(entries.Undo(target=record.uid))
        match entry := record.entry:
            case Reading() if entry.batch:
                return "the readings that were pasted or imported together"
            case Reading():
                self._chosen = entry.microphone
                return f"reading {plain(entry.value.level)}"
            case entries.Count():
                return self._vehicle(entry)
            case entries.SpotSpeed():
                return "spot speed"
            case entries.Framing():
                return "the change to the window or clocks"
            case entries.Spoil():
                return "spoiled mark"
            case entries.Remark():
                return "the event"
        return type(entry).__name__.lower()
