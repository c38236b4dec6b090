"""Joins two copies of one run, record by record, with the same outcome on either laptop."""

import hashlib
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from gaptui.job import entries
from gaptui.job.entries import Entry, Joined, Notice, Record, SetAside
from gaptui.job.run import Run, RunState
from gaptui.job.three_way import conflict_text, described, joined

Branch = Sequence[Record]
_Copy = TypeVar("_Copy")
SPLIT = "split from "  # begins the identity of a run that holds one copy's own measurements
_MEASURED = entries.Reading | entries.Tally | entries.Log | entries.Count | entries.SpotSpeed
_CARRIED_ON = "This run was carried on in two copies of the job, so each is kept as a run."


@dataclass(frozen=True)
class Joining:
    records: list[Record]  # to add after the other copy's own
    conflicts: list[str]
    split: list[Record]  # a run of its own, where both copies measured the same thing


def _when(record: Record) -> tuple[object, str]:
    # The file keeps milliseconds, and a record in memory has more.
    return record.at.replace(microsecond=record.at.microsecond // 1000 * 1000), record.uid


def in_order(changes: Sequence[Branch], copies: Sequence[_Copy]) -> list[_Copy]:
    """The two copies of something, ending with the one whose last change is the later."""
    ends = [[_when(record) for record in own[-1:]] for own in changes]
    return [copies[n] for n in sorted((0, 1), key=ends.__getitem__)]


def _replayed(records: Branch) -> Run:
    run = Run("", 0, records[0].at)
    for record in records:
        run.add(record)
    return run


def _standing(common: Branch, branch: Branch) -> list[Record]:
    undone = _replayed([*common, *branch]).undone
    return [record for record in branch if record.uid not in undone]


def _measurements(branch: Branch) -> dict[str | None, list[Entry]]:
    """By microphone, with the traffic count under None."""
    found: dict[str | None, list[Entry]] = {}
    for record in branch:
        if isinstance(record.entry, _MEASURED):
            found.setdefault(getattr(record.entry, "microphone", None), []).append(record.entry)
    return found


def _would_mix(sides: Sequence[Branch], states: Sequence[RunState]) -> bool:
    """Two meters' readings must never pass for one microphone's, nor two counts be added up."""
    one, other = map(_measurements, sides)
    imported = entries.Log | entries.Tally
    for key in one.keys() & other.keys():
        if not (one[key] == other[key] and all(isinstance(e, imported) for e in one[key])):
            return True
    if not (one and other):
        return False
    # A count that is still on would take the other copy's clock for its own.
    counting = any(
        state.counting and None in taken for state, taken in zip(states, (one, other), strict=True)
    )
    levels = one.keys() - {None} and other.keys() - {None}
    return counting or bool(levels and states[0].setup.method != states[1].setup.method)


def renamed(records: Branch, prefix: str, run: str) -> list[Record]:
    """The records as another run's, under names that are the same each time."""
    copies = []
    for record in records:
        entry = record.entry
        if isinstance(entry, entries.Correction | entries.Undo):
            entry = entry.changed(target=f"{prefix}/{entry.target}")
        elif isinstance(entry, entries.Spoil):
            entry = entry.changed(targets=[f"{prefix}/{uid}" for uid in entry.targets])
        copies.append(replace(record, uid=f"{prefix}/{record.uid}", run=run, entry=entry))
    return copies


def _claims(branch: Branch, state: RunState) -> Iterator[tuple[Hashable, str, str, Record]]:
    """What each record settles: a key, its name, the value, and the record."""
    names = state.setup.microphones
    for record in branch:
        match entry := record.entry:
            case entries.Correction() if entry.target in state.readings:
                what = f"the reading typed as {state.readings[entry.target].reading.value.level:g}"
                yield ("level", entry.target), what, described(entry.value), record
            case entries.Spoil():
                for uid in entry.targets:
                    yield ("spoiled", uid), "a spoiled reading", described(entry.cause), record
            case entries.Remark():
                yield (
                    ("event", entry.round),
                    f"the event in row {entry.round}",
                    described(entry.changed(batch=None)),
                    record,
                )
            case entries.Totals():
                yield ("count", entry.row), "a traffic count", described(entry), record
            case SetAside():
                yield "aside", "why the run is set aside", described(entry.reason), record
            case entries.MeterAside():
                what = f"why {names.get(entry.microphone)} is set aside"
                yield ("meter", entry.microphone), what, described(entry.reason), record
            case entries.OfficeLevel():
                what = f"the office's level at {names.get(entry.microphone)}"
                yield ("office", entry.microphone), what, described(entry.level), record
            case entries.OfficeResults():
                yield (
                    "office",
                    "the office's results",
                    f"{entry.source} {described(entry.levels)}",
                    record,
                )


def _settle(
    sides: Sequence[Branch], states: Sequence[RunState], conflicts: list[str]
) -> list[Record]:
    """Where both copies settled one thing differently, the later record, to be applied last."""
    one, other = (
        {claim[0]: claim[1:] for claim in _claims(*pair)}
        for pair in zip(sides, states, strict=True)
    )
    last = []
    for key in (key for key in one if key in other and one[key][1] != other[key][1]):
        earlier, later = sorted((one[key], other[key]), key=lambda claim: _when(claim[2]))
        conflicts.append(conflict_text(later[0], earlier[1], later[1]))
        last.append(later[2])
    return last


def _restated(
    base: RunState, sides: Sequence[Branch], states: Sequence[RunState], conflicts: list[str]
) -> Iterator[Entry]:
    """The setup, the data sheet and the window are stored whole, but changed field by field."""
    for key, kind, what in (
        ("setup", entries.Setup, "the run's setup"),
        ("sheet", entries.Sheet, "the data sheet"),
        ("framing", entries.Framing, "the logs' window"),
    ):
        edits = [[one for one in side if isinstance(one.entry, kind)] for side in sides]
        if all(edits):
            earlier, later = in_order(edits, [getattr(state, key) for state in states])
            yield joined(getattr(base, key), earlier, later, what, conflicts)


def _split_off(common: Branch, branch: Branch) -> list[Record]:
    first = next(one for one in branch if isinstance(one.entry, _MEASURED))
    shared = _measurements(_standing(common[:1], common[1:]))
    added: list[Entry] = [Notice(text=_CARRIED_ON)]
    if shared:
        added.append(SetAside(reason="a second copy, which begins with the same measurements"))
    marks = [replace(first, uid=f"split-{n}", entry=e, samples=None) for n, e in enumerate(added)]
    return renamed([*common, *branch, *marks], first.uid, SPLIT + first.uid)


def join(mine: Run, theirs: Run) -> Joining:
    copies = [[r for r in run.records if not isinstance(r.entry, Joined)] for run in (mine, theirs)]
    both = {one.uid for one in copies[0]} & {one.uid for one in copies[1]}
    common = min(
        ([r for r in copy if r.uid in both] for copy in copies), key=lambda rs: [r.uid for r in rs]
    )
    branches = [[record for record in copy if record.uid not in both] for copy in copies]

    def rank(branch: Branch) -> tuple[object, ...]:
        """A count comes first, so that its clock is the run's. Then whichever measured first."""
        measured = [one for one in branch if isinstance(one.entry, _MEASURED)]
        return (
            None not in _measurements(branch),
            not measured,
            [_when(one) for one in (measured or branch)[:1]],
        )

    branches.sort(key=rank)
    sides = [_standing(common, branch) for branch in branches]
    states = [_replayed([*common, *branch]).state for branch in branches]
    split: list[Record] = []
    conflicts: list[str] = []
    if _would_mix(sides, states):
        split = _split_off(common, branches[1])
        # What the other copy says of the readings that both have still applies here.
        marks = entries.Correction | entries.Spoil
        branches[1] = sides[1] = [one for one in sides[1] if isinstance(one.entry, marks)]
        conflicts.append(_CARRIED_ON)
    last = _settle(sides, states, conflicts)
    added = list(_restated(_replayed(common).state, sides, states, conflicts))
    added += [Notice(text=text) for text in conflicts]
    order = [one.uid for one in (*common, *branches[0], *branches[1]) if one not in last]
    order += dict.fromkeys(one.uid for one in last)
    name = hashlib.sha256(" ".join(sorted(mine.held | theirs.held)).encode()).hexdigest()[:30]
    latest = max((*mine.records, *theirs.records), key=_when)
    records = [
        replace(latest, uid=f"{name}{n:02}", entry=entry, samples=None)
        for n, entry in enumerate([Joined(order=tuple(order)), *added])
    ]
    return Joining(records, conflicts, split)
