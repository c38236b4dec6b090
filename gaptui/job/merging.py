"""Bringing the runs of another laptop's job into this one."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from gaptui.job.entries import Correction, Moved, Record, Spoil, Undo
from gaptui.job.job import Job
from gaptui.job.run import Run

_FORK = "fork of "


@dataclass(frozen=True)
class Merged:
    new_runs: int
    continued_runs: int
    forked_runs: int  # carried on in both jobs, and so brought in as runs of their own


def _forked(run: Run, fork: str) -> list[Record]:
    """The whole run under new names, which are the same each time it is merged."""

    def renamed(uid: str) -> str:
        return f"{fork}/{uid}"

    records = []
    for record in run.records:
        entry = record.entry
        if isinstance(entry, Correction | Undo):
            entry = entry.changed(target=renamed(entry.target))
        elif isinstance(entry, Spoil):
            entry = entry.changed(targets=list(map(renamed, entry.targets)))
        records.append(replace(record, uid=renamed(record.uid), run=_FORK + fork, entry=entry))
    return records


def merge(job: Job, other: Job, places: Mapping[str, str]) -> Merged:
    """Takes the runs of each site in `places` to the site of `job` whose key it gives.

    Records are known by their identifiers, so merging twice adds nothing.
    """
    known, mine = {record.uid for record in job.records}, {run.uid: run for run in job.runs}
    added: list[Record] = []
    new = continued = forked = 0
    for run in other.runs:
        fresh = [record for record in run.records if record.uid not in known]
        place = places.get(other.site_of(run).key)
        if not fresh or not place or run.uid.removeprefix(_FORK) in known:
            continue
        theirs = {record.uid for record in run.records}
        held = mine[run.uid].records if run.uid in mine else []
        # Two meters' readings must never be mixed in one run.
        if any(one.uid not in theirs and not isinstance(one.entry, Moved) for one in held):
            fork = fresh[0].uid
            fresh = [record for record in _forked(run, fork) if record.uid not in known]
            forked += _FORK + fork not in mine
            continued += bool(fresh) and _FORK + fork in mine
        else:
            new, continued = new + (run.uid not in mine), continued + (run.uid in mine)
        added += [replace(record, site=place) for record in fresh]
    if added:
        job.add_records(added)
    return Merged(new, continued, forked)
