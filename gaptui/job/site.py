"""One of a job's sites as it stands, derived from its records."""

from datetime import datetime

from gaptui.job.entries import (
    Calculation,
    Design,
    OfficeResults,
    Picture,
    Record,
    Settings,
    SiteCopy,
    SiteRecord,
    SiteRemoved,
    Undo,
)
from gaptui.job.run import Run
from gaptui.site.model import Site

_NO_SITE = Site.model_construct()  # unvalidated, since building the validator would slow the launch
_WHAT_IF = "what-if"


class JobSite:
    def __init__(self, key: str, unnamed: str) -> None:
        self.key, self._unnamed = key, unnamed
        self.built: Site = _NO_SITE
        self.designs: dict[str, Design] = {}
        self.settings = Settings()
        self.calculations: dict[str, Calculation] = {}
        self.office: OfficeResults | None = None
        self.record: SiteRecord | None = None
        self.pictures: dict[str, tuple[Picture, bytes]] = {}
        self.runs: list[Run] = []
        self.changes: list[Record] = []  # to the site and its designs, less those undone
        self.proposed_at: datetime | None = None  # when format 1 took a design for the site
        self.proposal_edited = False  # its walls were edited afterwards, in format 1
        self.revision = 0  # grows with each record that bears on it
        self._removed = False

    @property
    def name(self) -> str:
        return self.built.name or self._unnamed

    @property
    def described(self) -> bool:
        site = self.built
        return bool(site.lanes or site.tracks or site.walls or site.receivers)

    @property
    def removed(self) -> bool:
        """A run that a merge brings to a removed site brings the site back."""
        return self._removed and not self.runs

    def standing(self, design: str | None) -> Site:
        """With the walls of the design that has this key; with none, as built."""
        if design not in self.designs:
            return self.built
        return self.built.for_designs.changed(walls=self.designs[design].walls)

    def take(self, record: Record) -> None:
        match entry := record.entry:
            case SiteCopy() | Design():
                self.changes.append(record)
                self._change(record)
            case Undo():
                self.changes = [one for one in self.changes if one.uid != entry.target]
                self.built, self.designs, self.proposed_at = _NO_SITE, {}, None
                self.proposal_edited = False
                for change in self.changes:
                    self._change(change)
            case Settings():
                self.settings = entry.model_copy(update={"policy": None})
            case Calculation() if entry.removed:
                self.calculations.pop(entry.key, None)
            case Calculation():
                self.calculations[entry.key] = entry
            case OfficeResults():
                self.office = entry if entry.levels else None
            case SiteRecord():
                self.record = entry
            case Picture() if entry.removed:
                self.pictures.pop(entry.key, None)
            case Picture() if record.samples or entry.key in self.pictures:
                self.pictures[entry.key] = entry, record.samples or self.pictures[entry.key][1]
            case SiteRemoved():
                self._removed = True

    def _change(self, record: Record) -> None:
        match entry := record.entry:
            case Design() if entry.removed:
                self.designs.pop(entry.key, None)
            case Design():
                self.designs[entry.key] = entry
            case SiteCopy() if entry.proposal or self._carries_proposal(record, entry.site):
                if not entry.proposal and entry.site.walls != self.designs[_WHAT_IF].walls:
                    self.proposal_edited = True
                self.designs[_WHAT_IF] = Design(key=_WHAT_IF, name=_WHAT_IF, walls=entry.site.walls)
                self.built = entry.site.model_copy(update={"walls": self.built.walls})
                self.proposed_at = self.proposed_at or record.at
            case SiteCopy():
                self.proposal_edited &= entry.site.walls == self.built.walls
                self.built = entry.site

    def _carries_proposal(self, record: Record, site: Site) -> bool:
        """In format 1, each later edit kept the design's walls, unless it put others there."""
        proposal = self.designs.get(_WHAT_IF)
        if record.site is not None or proposal is None:
            return False
        if site.walls == self.built.walls:
            return False
        return site.walls == proposal.walls or site.lanes == self.built.lanes
