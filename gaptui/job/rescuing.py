"""Writes all that can still be read of a damaged job to a new one, and lists what was lost."""

import hashlib
import sqlite3
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import pairwise
from pathlib import Path
from uuid import uuid4

from gaptui.errors import InputError
from gaptui.files.text import open_within
from gaptui.job import carving, store
from gaptui.job.entries import Log, Method, Notice, Reading, Record, Setup, entry_kinds
from gaptui.job.job import Job
from gaptui.numbers import plural

_MOST_BYTES = 1_000_000_000


@dataclass(frozen=True)
class Loss:
    """Records that lay between two that were saved."""

    count: int | None  # None where the end of the file is gone
    before: Record | None
    after: Record | None

    @property
    def runs(self) -> list[str]:
        return list(dict.fromkeys(r.run for r in (self.before, self.after) if r and r.run))

    @property
    def what(self) -> str:
        ends = [f"{one.at:%Y-%m-%d %H:%M:%S}" if one else "" for one in (self.before, self.after)]
        when = f"after {ends[0]}" if not ends[1] else f"before {ends[1]}"
        if all(ends):
            when = f"between {ends[0]} and {ends[1].removeprefix(ends[0][:11])}"
        return f"{plural(self.count, 'record') if self.count else 'whatever was recorded'} {when}"


@dataclass(frozen=True)
class Rescued:
    records: int
    runs: int
    lost: list[str]


def _record(values: Sequence[carving.Value]) -> Record | None:
    try:
        uid, at, run, kind, entry, samples, site = (*values, None)[:7]
        if not (uid and at and kind and entry):
            return None
        parsed = entry_kinds()[kind.decode()].model_validate_json(entry)
        if (
            isinstance(parsed, Log)
            and hashlib.sha256(samples or b"").hexdigest()[:16] != parsed.digest
        ):
            return None
        when = datetime.fromisoformat(at.decode())
        names = [name.decode() if name else None for name in (run, site)]
        return Record(uid.decode(), when, names[0], parsed, samples, names[1])
    except (KeyError, ValueError):
        return None


def _last_id(data: bytes) -> int | None:
    """As SQLite gives it, if the way to the table's end is whole."""
    try:
        with closing(sqlite3.connect(":memory:")) as connection:
            connection.deserialize(data)
            return int(connection.execute("SELECT max(id) FROM records NOT INDEXED").fetchone()[0])
    except (sqlite3.Error, TypeError, ValueError):
        return None


def _losses(found: dict[int, Record], last: int | None) -> Iterator[Loss]:
    ids = [0, *sorted(found)]
    for one, following in pairwise(ids):
        if following > one + 1:
            yield Loss(following - one - 1, found.get(one), found[following])
    if last != ids[-1]:
        yield Loss(last - ids[-1] if last and last > ids[-1] else None, found[ids[-1]], None)


def _with_owners_mended(records: list[Record]) -> list[Record]:
    """A bad byte in the name of a record's run or site would make it one of its own."""
    for key in ("run", "site"):
        counts = Counter(name for record in records if (name := getattr(record, key)))
        for name in (name for name, count in counts.items() if count == 1):
            near = (
                one
                for one in counts
                if len(one) == len(name) and sum(map(str.__ne__, one, name)) == 1
            )
            if right := next((one for one in near if counts[one] > 1), None):
                records = [
                    replace(r, **{key: right}) if getattr(r, key) == name else r for r in records
                ]
    return records


def _lost_setups(records: Sequence[Record]) -> Iterator[Record]:
    """Without its setup, a run would not show its readings."""
    runs: dict[str, list[Record]] = {}
    for record in records:
        if record.run:
            runs.setdefault(record.run, []).append(record)
    known = Setup()
    for own in runs.values():
        if setups := [one.entry for one in own if isinstance(one.entry, Setup)]:
            known = setups[-1]
            continue
        keys = [key for one in own if (key := getattr(one.entry, "microphone", None))] or ["1"]
        values = [one.entry.value for one in own if isinstance(one.entry, Reading)]
        method: Method = "representative" if known.method == "representative" else "checkoff"
        if any(isinstance(one.entry, Log) for one in own):
            method = "log"
        elif any(value.vehicle for value in values):
            method = "passby"
        elif any(value.duration_s for value in values):
            method = "intervals" if len(values) > len(set(keys)) else "meter"
        rows = max((getattr(one.entry, "row", 0) + 1 for one in own), default=0)
        setup = known.changed(
            method=method,
            phase=None,
            label="",
            microphones={key: known.microphones.get(key, key) for key in keys},
            reference=known.reference if known.reference in keys else None,
            rows=(*known.rows, *(f"row {n + 1}" for n in range(len(known.rows), rows))),
        )
        text = "Its setup was lost, and has been guessed. Check its phase, method and microphones."
        for entry in (setup, Notice(text=text)):
            yield replace(own[0], uid=uuid4().hex, entry=entry, samples=None)


def rescue(path: Path, output: Path) -> Rescued:
    """The damaged file is only read."""
    with open_within(path, _MOST_BYTES) as file:
        data = file.read()
    found = {number: one for number, values in carving.rows_in(data) if (one := _record(values))}
    # A page that was split may still hold old copies of its rows.
    firsts = {one.uid: number for number, one in sorted(found.items(), reverse=True)}
    if not (found := {number: found[number] for number in sorted(firsts.values())}):
        raise InputError(f"{path} holds no record that can be read. Look for a copy of the job.")
    records = _with_owners_mended(list(found.values()))
    found = dict(zip(found, records, strict=True))
    losses, guessed = list(_losses(found, _last_id(data))), list(_lost_setups(records))
    latest = {record.run: record for record in records}
    notices = [
        replace(
            latest[run],
            uid=uuid4().hex,
            entry=Notice(text=f"Rescued from a damaged job, without {loss.what}."),
            samples=None,
        )
        for loss in losses
        for run in loss.runs
    ]
    store.create(output, [*records, *guessed, *notices])
    numbers = {run.uid: run.number for run in Job(output).runs}
    lost = [
        f"Lost: {loss.what}, "
        + (
            f"in or near run {' or '.join(str(numbers[run]) for run in loss.runs)}."
            if loss.runs
            else "which may have held whole runs."
        )
        for loss in losses
    ]
    lost += [
        f"Run {numbers[r.run or '']}: {r.entry.text}"
        for r in guessed
        if isinstance(r.entry, Notice)
    ]
    return Rescued(len(records), len(numbers), lost)


def account(rescued: Rescued, output: Path) -> str:
    held = f"{plural(rescued.records, 'record')} of {plural(rescued.runs, 'run')}"
    return f"Wrote {held} to {output}." + " None was found missing." * (not rescued.lost)
