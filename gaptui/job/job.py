"""An open job: its records in memory, and the promise that they reach the disk."""

import tempfile
import uuid
from bisect import insort
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Self

from gaptui.errors import InputError, suggest
from gaptui.files.writing import unused
from gaptui.job import store
from gaptui.job.entries import Entry, Joined, Moved, Project, Record, Settings, Setup
from gaptui.job.lock import Lock
from gaptui.job.run import Run
from gaptui.job.site import JobSite
from gaptui.site.model import Site
from gaptui.site.policy import Policy

SUFFIX = ".gap"
FIRST_SITE = "first"  # its key in every job


def _local_now() -> datetime:
    return datetime.now().astimezone()


def project_after(records: Sequence[Record], project: Project | None = None) -> Project:
    project = project or Project.model_construct(policy=Policy.model_construct())
    for record in records:
        if isinstance(record.entry, Project):
            project = record.entry
        elif isinstance(record.entry, Settings) and record.entry.policy:
            project = project.changed(policy=record.entry.policy)
    return project


class Job:
    """What cannot be saved is held in `unsaved`, and tried again with each later entry."""

    def __init__(self, path: Path, now: Callable[[], datetime] = _local_now) -> None:
        """Reads the job. To write to it, use `open`."""
        self.now = now
        self.records: list[Record] = []
        self.runs: list[Run] = []
        self.project = project_after([])
        self.unsaved: list[Record] = []
        self.failure: str | None = None
        self.saved_at: datetime | None = None
        self._sites = {FIRST_SITE: JobSite(FIRST_SITE, path.stem)}
        self._site_keys: dict[str, str] = {}  # by run
        self._runs: dict[str, Run] = {}
        self._lock: Lock | None = None
        self._store = store.Store(path.absolute())
        self._take(self._store.read())
        last = next((r.site for r in reversed(self.records) if r.site), FIRST_SITE)
        # The site being worked at, which takes what is added unless another is named.
        self.here = next((one for one in self.sites if one.key == last), self.sites[0])

    @classmethod
    def open(cls, path: Path, now: Callable[[], datetime] = _local_now) -> Self:
        """Opens the job for writing, and creates it if there is none."""
        if not path.exists():
            store.create(path)
        job = cls(path, now)
        job._lock = Lock(path)
        if job._store.read_only:
            job.failure = "the file is read-only"
        return job

    def close(self) -> None:
        if self._lock:
            self._lock.close()
            self._lock = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def path(self) -> Path:
        return self._store.path

    @property
    def outdated(self) -> bool:
        """Whether the file is of an older format, which the next entry brings up to date."""
        return self._store.format < store.FORMAT

    @property
    def name(self) -> str:
        alone = self.sites[0].built.name if len(self.sites) == 1 else ""
        return self.project.name or alone or self.path.stem

    @property
    def policy(self) -> Policy:
        return self.project.policy

    @property
    def sites(self) -> list[JobSite]:
        listed = [one for one in self._sites.values() if not one.removed]
        return listed or [self._sites[FIRST_SITE]]

    @property
    def site(self) -> Site:
        """The site being worked at, as built."""
        return self.here.built

    @property
    def settings(self) -> Settings:
        return self.here.settings

    def site_of(self, run: Run) -> JobSite:
        return self._sites[self._site_keys[run.uid]]

    def has_site(self, key: str) -> bool:
        return key in self._sites

    def site_keyed(self, key: str) -> JobSite:
        return self._sites[key]

    def site_named(self, name: str | None) -> JobSite:
        """With no name, the only one."""
        sites = {one.name: one for one in self.sites}
        if name is None and len(self.sites) > 1:
            raise InputError(
                f"{self.path.name} has several sites. Name one with --site: {', '.join(sites)}."
            )
        for one in self.sites:
            if name is None or one.name.casefold() == name.strip().casefold():
                return one
        raise InputError(f"{self.path.name} has no site '{name}'. {suggest(name or '', sites)}")

    def add(
        self,
        *entries: Entry,
        run: Run | None = None,
        site: str | None = None,
        samples: bytes | None = None,
    ) -> None:
        """Records the entries together. They are on disk on return, unless `failure` is set."""
        key = site or (self.site_of(run) if run else self.here).key
        self.add_records(self.stamped(entries, key, run.uid if run else None, samples))

    def stamped(
        self,
        entries: Sequence[Entry],
        site: str,
        run: str | None = None,
        samples: bytes | None = None,
    ) -> list[Record]:
        at = self.now()
        return [
            Record(uuid.uuid4().hex, at, run, e, samples, None if isinstance(e, Project) else site)
            for e in entries
        ]

    def add_records(self, records: Sequence[Record]) -> None:
        self.unsaved += records
        try:
            others = self._store.append(self.unsaved)
        except store.SaveError as error:
            self.failure = str(error)
        else:
            mine = {record.uid for record in self.unsaved}
            self._take([record for record in others if record.uid not in mine])
            self.unsaved, self.failure, self.saved_at = [], None, self.now()
        self._take(records)

    def check_saved(self) -> None:
        if self.unsaved:
            raise InputError(
                f"{self.path} was not changed: {self.failure}. Copy it elsewhere first."
            )

    def start_run(self, setup: Setup, *entries: Entry) -> Run:
        owner = uuid.uuid4().hex
        self.add_records(self.stamped((setup, *entries), self.here.key, owner))
        return self._runs[owner]

    def save_as(self, path: Path) -> None:
        """Writes everything, the unsaved too, to a new file, and carries on there."""
        store.create(path, [*self.records, *self.unsaved])
        moved = store.Store(path.absolute())
        moved.read()
        held = Lock(path)
        self.close()
        self._store, self._lock = moved, held
        self.unsaved, self.failure, self.saved_at = [], None, self.now()

    def rescue(self) -> Path | None:
        """Where the program must end with records unsaved, writes the job anywhere that it can."""
        for folder in (Path.home(), Path(tempfile.gettempdir())) if self.unsaved else ():
            with suppress(InputError, OSError):
                self.save_as(unused(folder / f"{self.path.stem}-rescued{SUFFIX}"))
                return self.path
        return None

    def _take(self, records: Sequence[Record]) -> None:
        self.records += records
        for record in records:
            entry, key = record.entry, record.site or FIRST_SITE
            if key not in self._sites:
                self._sites[key] = JobSite(key, f"Site {len(self._sites) + 1}")
            if record.run is not None:
                if record.run not in self._runs:
                    self._runs[record.run] = Run(record.run, len(self.runs) + 1, record.at)
                    self.runs.append(self._runs[record.run])
                self._runs[record.run].add(record)
                if record.run not in self._site_keys or isinstance(entry, Moved):
                    self._place(self._runs[record.run], self._sites[key])
                elif isinstance(entry, Joined):
                    self._place_as_last_moved(self._runs[record.run])
                key = self._site_keys[record.run]
            else:
                self._sites[key].take(record)
                self.project = project_after([record], self.project)
            self._sites[key].revision += 1

    def _place_as_last_moved(self, run: Run) -> None:
        if moves := [record for record in run.records if isinstance(record.entry, Moved)]:
            self._place(run, self._sites[moves[-1].site or FIRST_SITE])

    def _place(self, run: Run, site: JobSite) -> None:
        if run.uid in self._site_keys:
            self.site_of(run).runs.remove(run)
            self.site_of(run).revision += 1
        self._site_keys[run.uid] = site.key
        insort(site.runs, run, key=lambda one: one.number)
