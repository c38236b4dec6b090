"""Joining two jobs: which of this job's sites takes each of the other's."""

from gaptui.errors import InputError
from gaptui.job.entries import Picture, SiteCopy, SiteRemoved
from gaptui.job.job import FIRST_SITE, Job
from gaptui.job.merging import Merged, merge, merge_project, merge_site
from gaptui.job.site import JobSite
from gaptui.numbers import plural
from gaptui.site.editing import free_name
from gaptui.study.recording.sites import check_name


def _account(merged: Merged, *more: str) -> str:
    counts = {
        "added": merged.new_runs,
        "brought up to date": merged.continued_runs,
        "measured in both jobs, and so kept twice": merged.split_runs,
    }
    said = [f"{plural(count, 'run')} {what}." for what, count in counts.items() if count]
    return " ".join([*(said or ["No runs were new."]), *more, *merged.conflicts])


def _take_site(job: Job, theirs: JobSite, key: str, name: str) -> None:
    site = SiteCopy(site=theirs.built.changed(name=name))
    job.add(
        site,
        *filter(None, [theirs.office]),
        theirs.settings,
        *theirs.designs.values(),
        *theirs.calculations.values(),
        site=key,
    )


def _take_record(job: Job, theirs: JobSite, key: str) -> None:
    """Its pictures, and its details where this job has none."""
    mine = job.site_keyed(key)
    known = {one.entry.key for one in job.records if isinstance(one.entry, Picture)}
    for picture, image in theirs.pictures.values():
        if picture.key not in known:
            job.add(picture, site=key, samples=image)
    if theirs.record and not mine.record:
        job.add(theirs.record, site=key)


def _holders(job: Job, theirs: JobSite) -> list[JobSite]:
    """The sites that have some of its runs already."""
    uids = {run.uid for run in theirs.runs}
    return [one for one in job.sites if any(run.uid in uids for run in one.runs)]


def _are_copies(job: Job, other: Job) -> bool:
    """Of one job, as against two jobs that have only traded runs."""
    return bool(job.records) and _origin(job) == _origin(other)


def _key_here(other: Job, theirs: JobSite) -> str:
    """Every job's first site has the same key, so an unrelated job's takes one of its own."""
    return f"{_origin(other)}/{FIRST_SITE}" if theirs.key == FIRST_SITE else theirs.key


def _counterpart(job: Job, other: Job, theirs: JobSite) -> JobSite | None:
    """The site that is plainly the same one."""
    key = theirs.key if _are_copies(job, other) else _key_here(other, theirs)
    same, holders = [one for one in job.sites if one.key == key], _holders(job, theirs)
    named = [one for one in job.sites if one.name.casefold() == theirs.name.casefold()]
    # Among several sites a run may have been moved, so holding it says less.
    ranked = (*same, *named, *holders) if len(other.sites) > 1 else (*holders, *same, *named)
    return next(iter(ranked), None)


def lacks_its_site(job: Job, other: Job) -> bool:
    """Whether the other's one site is not plainly any of this job's, so that the user must say."""
    theirs, *more = other.sites
    if more or _counterpart(job, other, theirs):
        return False
    # Like lanes prove nothing, since sites along one highway share them.
    return len(job.sites) > 1 or job.sites[0].described or bool(job.runs)


def _only_site(job: Job) -> JobSite:
    if len(job.sites) > 1:
        names = ", ".join(one.name for one in job.sites)
        raise InputError(
            f"{job.path.name} has several sites. Say which takes the runs with --site ({names}), "
            "or add them as a new one with --as-site."
        )
    return job.sites[0]


def _origin(other: Job) -> str:
    return other.records[0].uid if other.records else ""


def _drop_blank(job: Job) -> None:
    """A job that was made only to gather others keeps no empty site of its own."""
    first = job.sites[0]
    if len(job.sites) > 1 and not (first.built.name or first.described or first.runs):
        job.add(SiteRemoved(), site=first.key)
        job.here = job.sites[0]


def merge_jobs(job: Job, other: Job, site: str | None = None) -> str:
    """Says what was added. Of an unrelated job, a site is taken only where this one has none."""
    if site is not None and len(other.sites) > 1:
        raise InputError(
            f"{other.path.name} has several sites, and each goes to its own. Leave out --site, "
            "or take one of them with --as-site."
        )
    places, said, added = {}, [], False
    assumed = site is None and lacks_its_site(job, other)
    pairs = [(one, _counterpart(job, other, one)) for one in other.sites]
    if len(pairs) == 1:
        found = job.site_named(site) if site else pairs[0][1] or _only_site(job)
        pairs = [(other.sites[0], found)]
    copies = _are_copies(job, other)
    said += merge_project(job, other) if copies else []
    for theirs, mine in pairs:
        if copies and (mine.key == theirs.key if mine else not job.has_site(theirs.key)):
            key, before = theirs.key, mine and mine.revision
            conflicts = merge_site(job, other, key)
            if mine is None:
                said.append(f"The site {theirs.name} was added.")
            elif mine.revision != before:
                said += [f"Its changes to {mine.name} were taken.", *conflicts]
        elif mine is None:
            key = _key_here(other, theirs)
            if not job.has_site(key):
                name = free_name({one.name for one in job.sites}, theirs.name)
                _take_site(job, theirs, key, name)
                said.append(f"The site {name} was added.")
                added = True
        else:
            key = mine.key
            if theirs.described and not mine.described:
                alone = len(job.sites) == 1
                _take_site(job, theirs, key, theirs.built.name if alone else mine.name)
                said.append("Its site was taken too.")
            elif theirs.described and theirs.built.changed(name=mine.built.name) != mine.built:
                whose = f" for {mine.name}" * (len(job.sites) > 1)
                said.append(f"The two sites differ{whose}; this job's is kept.")
        places[theirs.key] = key
        if job.has_site(key):
            _take_record(job, theirs, key)
    merged = merge(job, other, places)
    if added:
        _drop_blank(job)
    if assumed and merged.new_runs:
        said.append(
            f"Its site, {other.sites[0].name}, was taken to be {job.sites[0].name}. If it is "
            "another place, add that site and move the runs there."
        )
    return _account(merged, *said)


def merge_as_site(job: Job, other: Job, name: str, site: str | None = None) -> str:
    """Adds the other job, or its site of this name, as a site of its own."""
    theirs, name = other.site_named(site), name.strip()
    key, holders = f"{_origin(other)}/{theirs.key}/{name.casefold()}", _holders(job, theirs)
    known = {run.uid for run in job.runs}
    mine = next((one for one in holders if one.name.casefold() == name.casefold()), None)
    if mine is None and job.has_site(key):
        mine = job.site_keyed(key)
    if mine is None and holders and all(run.uid in known for run in theirs.runs):
        mine = holders[0]
    if mine:
        _take_record(job, theirs, mine.key)
        merged = merge(job, other, {theirs.key: mine.key})
        return _account(merged, f"The job has this site already, as {mine.name}.")
    _take_site(job, theirs, key, check_name(job, name))
    _take_record(job, theirs, key)
    merged = merge(job, other, {theirs.key: key})
    _drop_blank(job)
    said = [f"The site {name} was added."]
    said += [f"Runs that {one.name} had already stay there." for one in holders]
    if other.policy != job.policy:
        said.append("The two policies differ; this job's is kept.")
    return _account(merged, *said)
