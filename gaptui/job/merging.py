"""Bringing another laptop's job into this one. Records are known by their identifiers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from gaptui.job.entries import Entry, Project, Record, SiteCopy
from gaptui.job.job import FIRST_SITE, Job, project_after
from gaptui.job.joining import in_order, join, renamed
from gaptui.job.site import JobSite
from gaptui.job.three_way import joined

_FORK = "fork of "  # how format 1 took in a run that both jobs had changed


@dataclass
class Merged:
    new_runs: int = 0
    continued_runs: int = 0
    split_runs: int = 0  # measured in both jobs, and so kept twice
    conflicts: list[str] = field(default_factory=list)


def merge(job: Job, other: Job, places: Mapping[str, str]) -> Merged:
    """Takes the runs of each site in `places` to the site of `job` whose key it gives."""
    known, mine = {record.uid for record in job.records}, {run.uid: run for run in job.runs}
    fresh: dict[str | None, list[Record]] = {}
    for record in other.records:
        if record.uid not in known:
            fresh.setdefault(record.run, []).append(record)
    added: dict[str, Record] = {}
    merged = Merged()
    for run in other.runs:
        records, place = fresh.get(run.uid), places.get(other.site_of(run).key)
        if not records or not place or run.uid.removeprefix(_FORK) in known:
            continue
        held = mine.get(run.uid)
        if (fork := _FORK + records[0].uid) in mine:
            records = renamed(run.records, records[0].uid, fork)
        elif held and not held.held <= run.held:
            joining = join(held, run)
            records = [*records, *joining.records, *joining.split]
            merged.split_runs += bool(joining.split) and joining.split[0].run not in mine
            merged.conflicts += [f"Run {held.number}: {text}" for text in joining.conflicts]
        if records := [one for one in records if one.uid not in known and one.uid not in added]:
            merged.new_runs += held is None
            merged.continued_runs += held is not None
            added |= {one.uid: replace(one, site=place) for one in records}
    if added:
        job.add_records(list(added.values()))
    return merged


def _own_records(job: Job, key: str) -> list[Record]:
    """The site's, apart from its runs'."""
    return [
        one
        for one in job.records
        if one.run is None
        and not isinstance(one.entry, Project)
        and (one.site or FIRST_SITE) == key
    ]


def _site_after(records: Sequence[Record]) -> JobSite:
    site = JobSite("", "")
    for record in records:
        site.take(record)
    return site


def merge_site(job: Job, other: Job, key: str) -> list[str]:
    """Of two copies of one job, each one's changes to a site apply. Returns the conflicts."""
    mine, theirs = _own_records(job, key), _own_records(other, key)
    known, shared = {one.uid for one in job.records}, {one.uid for one in theirs}
    if not (fresh := [one for one in theirs if one.uid not in known]):
        return []
    base = _site_after([one for one in theirs if one.uid in known])
    own = [one for one in mine if one.uid not in shared]
    earlier, later = in_order((own, fresh), (_site_after(mine), _site_after(theirs)))
    plain, conflicts = _site_after([*mine, *fresh]), list[str]()
    restated: list[Entry] = []
    for part, what in (
        ("built", "the site"),
        ("settings", "the site's settings"),
        ("record", "the site's record"),
        ("office", "the office's results"),
        ("designs", "the designs"),
        ("calculations", "the worksheets"),
    ):
        was, one, two, now = (getattr(site, part) for site in (base, earlier, later, plain))
        if (wanted := joined(was, one, two, what, conflicts)) == now:
            continue
        if isinstance(wanted, dict):
            restated += [entry for name, entry in wanted.items() if now.get(name) != entry]
            restated += [now[name].changed(removed=True) for name in now if name not in wanted]
        elif wanted is not None:
            restated.append(SiteCopy(site=wanted) if part == "built" else wanted)
    project = job.project
    job.add_records([*fresh, *job.stamped(restated, key)])
    if job.project != project:
        job.add(project)  # format 1 kept the policy among a site's settings
    return conflicts


def merge_project(job: Job, other: Job) -> list[str]:
    """The name, number and policy. Called before the sites are merged."""
    known, theirs = {one.uid for one in job.records}, {one.uid for one in other.records}

    def changes(records: Sequence[Record], without: set[str]) -> list[Record]:
        own = (one for one in records if one.uid not in without and one.run is None)
        return [one for one in own if getattr(one.entry, "policy", None)]

    if not (fresh := changes(other.records, known)):
        return []
    base = project_after([one for one in other.records if one.uid in known])
    earlier, later = in_order((changes(job.records, theirs), fresh), (job.project, other.project))
    conflicts: list[str] = []
    wanted = joined(base, earlier, later, "the project", conflicts)
    fresh = [one for one in fresh if isinstance(one.entry, Project)]
    restated = [wanted] * (wanted != (fresh[-1].entry if fresh else job.project))
    job.add_records([*fresh, *job.stamped(restated, FIRST_SITE)])
    return conflicts
