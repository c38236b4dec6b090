"""A run as it stands, derived from its records."""

from collections import Counter, defaultdict
from collections.abc import Iterator, KeysView
from dataclasses import dataclass, field, replace
from datetime import datetime

from gaptui.job.entries import (
    Correction,
    Count,
    Event,
    Framing,
    Joined,
    Log,
    MeterAside,
    Notice,
    OfficeLevel,
    OfficeResults,
    Reading,
    Record,
    Remark,
    SetAside,
    Setup,
    Sheet,
    Spoil,
    SpotSpeed,
    Strike,
    Tally,
    Totals,
    Undo,
    Value,
)
from gaptui.site.vehicles import Vehicle

_NO_CHANGE = (Event, Undo, Notice, Joined)
UNDOABLE = (
    Remark,
    Reading,
    Tally,
    Correction,
    Spoil,
    Count,
    SpotSpeed,
    Totals,
    Log,
    Framing,
    Strike,
)


@dataclass(frozen=True)
class Logged:
    """A reading with what has happened to it since."""

    uid: str
    at: datetime
    reading: Reading  # as first typed
    value: Value
    spoiled: str | None = None


@dataclass
class RunState:
    """The outcome of applying a run's records in order."""

    setup: Setup = field(default_factory=Setup)
    sheet: Sheet = field(default_factory=Sheet)
    readings: dict[str, Logged] = field(default_factory=dict)
    events: dict[int, Remark] = field(default_factory=dict)  # by round
    starts: list[tuple[float, datetime]] = field(default_factory=list)  # of the clock, each time
    tallies: dict[str, Tally] = field(default_factory=dict)
    logs: dict[str, tuple[Log, bytes]] = field(default_factory=dict)
    framing: Framing = field(default_factory=Framing)
    strikes: dict[str, Strike] = field(default_factory=dict)
    counts: Counter[tuple[int, Vehicle]] = field(default_factory=Counter)
    last_count: Count | None = None
    speeds: dict[tuple[int, Vehicle], list[float]] = field(
        default_factory=lambda: defaultdict(list)
    )
    totals: dict[int, Totals] = field(default_factory=dict)
    keyed_over_totals: set[int] = field(default_factory=set)  # rows, since their totals were typed
    breaks: list[float] = field(default_factory=list)
    elapsed_s: float = 0.0
    counted_s: float = 0.0
    counting: bool = False
    idle_s: float = 0.0  # counted since the last vehicle
    longest_idle_s: float = 0.0
    started: datetime | None = None
    finished: bool = False
    set_aside: str | None = None
    meters_aside: dict[str, str | None] = field(default_factory=dict)  # microphone key: reason
    office: OfficeResults | None = None
    office_levels: dict[str, OfficeLevel] = field(default_factory=dict)  # by microphone key
    notices: list[str] = field(default_factory=list)
    _by_microphone: dict[str, list[Logged]] = field(default_factory=dict, compare=False)

    def apply(self, record: Record) -> None:
        entry = record.entry
        if isinstance(entry, Correction | Spoil | Remark):
            self._by_microphone.clear()
        if isinstance(entry, Reading | Count | Event):
            self._advance(entry.elapsed_s)
        match entry:
            case Setup():
                self.setup = entry
            case Sheet():
                self.sheet = entry
            case Reading():
                event = self.events.get(entry.round)
                cause = event.text if event and entry.microphone in event.left_out else None
                self.readings[record.uid] = Logged(record.uid, record.at, entry, entry.value, cause)
                if entry.microphone in self._by_microphone:
                    self._by_microphone[entry.microphone].append(self.readings[record.uid])
            case Tally():
                self.tallies[entry.microphone] = entry
            case Correction() if entry.target in self.readings:
                self.readings[entry.target] = replace(
                    self.readings[entry.target], value=entry.value
                )
            case Spoil():
                for uid in self.readings.keys() & entry.targets:
                    self.readings[uid] = replace(self.readings[uid], spoiled=entry.cause)
            case Remark():
                self._remark(entry)
            case Log():
                self._take_log(entry, record.samples or b"")
            case Framing():
                self._reframe(entry)
            case Strike():
                self.strikes[record.uid] = entry
            case Count():
                self.counts[entry.row, entry.vehicle] += 1
                self.last_count, self.counting, self.idle_s = entry, True, 0.0
                if (totals := self.totals.get(entry.row)) and totals.vehicles:
                    self.keyed_over_totals.add(entry.row)
            case SpotSpeed():
                self.speeds[entry.row, entry.vehicle].append(entry.speed_kmh)
            case Totals():
                self.totals[entry.row] = entry
                self.keyed_over_totals.discard(entry.row)
            case Event():
                self._happen(entry, record.at)
            case SetAside():
                self.set_aside = entry.reason
            case OfficeResults():
                self.office = entry if entry.levels else None
            case OfficeLevel():
                self.office_levels[entry.microphone] = entry
            case Notice() if entry.text not in self.notices:
                self.notices.append(entry.text)
            case MeterAside():
                self.meters_aside[entry.microphone] = entry.reason

    def _remark(self, event: Remark) -> None:
        self.events[event.round] = event
        for uid, one in self.readings.items():
            if one.reading.round == event.round:
                cause = event.text if one.reading.microphone in event.left_out else None
                self.readings[uid] = replace(one, spoiled=cause)

    def _take_log(self, log: Log, samples: bytes) -> None:
        old = self.logs.get(log.microphone)
        self.logs[log.microphone] = log, samples
        if old and old[0].digest != log.digest:
            offsets = {k: s for k, s in self.framing.offsets_s.items() if k != log.microphone}
            self.framing = self.framing.changed(offsets_s=offsets)

    def _reframe(self, framing: Framing) -> None:
        old, new = self.framing.offsets_s, framing.offsets_s
        for uid, strike in self.strikes.items():
            key = strike.seen_in or ""
            if moved := new.get(key, 0.0) - old.get(key, 0.0):
                self.strikes[uid] = strike.changed(
                    start=strike.start + moved, end=strike.end + moved
                )
        self.framing = framing

    def _advance(self, elapsed_s: float) -> None:
        # The run's clock stands still in a pause, so the time counted does too.
        step = max(0.0, elapsed_s - self.elapsed_s)
        self.elapsed_s += step
        if self.counting:
            self.counted_s += step
            self.idle_s += step
            self.longest_idle_s = max(self.longest_idle_s, self.idle_s)

    def _happen(self, entry: Event, at: datetime) -> None:
        match entry.event:
            case "start":
                self.started = self.started or at
                self.starts.append((entry.elapsed_s, at))
            case "break":
                self.breaks.append(entry.break_s or 0.0)
            case "count_on" | "count_off":
                self.counting = entry.event == "count_on"
            case "finish":
                self.finished, self.counting = True, False
            case "reopen":
                self.finished = False

    def readings_of(self, microphone: str) -> list[Logged]:
        if microphone not in self._by_microphone:
            found = [one for one in self.readings.values() if one.reading.microphone == microphone]
            self._by_microphone[microphone] = found
        return self._by_microphone[microphone].copy()

    def has_levels(self, microphone: str) -> bool:
        tally = self.tallies.get(microphone)
        return bool(
            self.readings_of(microphone) or (tally and tally.counts) or microphone in self.logs
        )


class Run:
    def __init__(self, uid: str, number: int, created: datetime) -> None:
        self.uid, self.number, self.created = uid, number, created
        self.records: list[Record] = []  # those that apply, in order
        self._held: dict[str, Record] = {}
        self.undone: set[str] = set()
        self.state = RunState()

    @property
    def held(self) -> KeysView[str]:
        """Every record's identity, those that a merge moved to another run too."""
        return self._held.keys()

    def add(self, record: Record) -> None:
        self._held[record.uid] = record
        self.records.append(record)
        if isinstance(record.entry, Joined):
            self.records = [self._held[uid] for uid in record.entry.order if uid in self._held]
            undos = (one.entry for one in self.records if isinstance(one.entry, Undo))
            self.undone = {uid for undo in undos for uid in self._taken_with(undo.target)}
            self.replay()
        elif isinstance(record.entry, Undo):
            self.undone |= self._taken_with(record.entry.target)
            self.replay()
        else:
            self.state.apply(record)

    def _taken_with(self, uid: str) -> set[str]:
        batches = {
            one.uid: one.entry.batch
            for one in self.records
            if isinstance(one.entry, Reading | Remark)
        }
        batch = batches.get(uid)
        return {uid, *(other for other in batches if batch and batches[other] == batch)}

    def replay(self) -> None:
        state = RunState()
        for record in self.records:
            if record.uid not in self.undone:
                state.apply(record)
        self.state = state

    def all_readings(self) -> Iterator[tuple[Logged, bool]]:
        """Every reading ever logged, and whether it was undone."""
        for record in self.records:
            if isinstance(entry := record.entry, Reading):
                standing = self.state.readings.get(record.uid)
                yield standing or Logged(record.uid, record.at, entry, entry.value), not standing

    def last_change(self) -> Record | None:
        """What the user did last, apart from working the clock, and from setting the run up."""
        for record in reversed(self.records):
            if record.uid not in self.undone and not isinstance(record.entry, _NO_CHANGE):
                begun = any(isinstance(one.entry, UNDOABLE) for one in self.records)
                return record if begun else None
        return None
