"""Everything that a job can record. Entries are only ever added: none is changed or removed."""

from dataclasses import dataclass
from datetime import date, datetime
from functools import cache
from typing import Annotated, Literal, Self, get_args

from pydantic import AwareDatetime, Field, model_validator

from gaptui.errors import InputError
from gaptui.site.calibration import Calibration
from gaptui.site.carriageways import FAR_SIDE, NEAR_SIDE
from gaptui.site.model import Site
from gaptui.site.parts import Wall
from gaptui.site.policy import Policy
from gaptui.site.schema import Latitude, Level, Longitude, Model, Name, Speed
from gaptui.site.units import Units
from gaptui.site.vehicles import Vehicle

Phase = Literal["before", "after", "unshielded", "background"]
Method = Literal["checkoff", "intervals", "meter", "log", "representative", "passby"]
Fit = Literal["reference", "overall", "case"]
LossMethod = Literal["before_after", "unshielded", "model", "indirect"]
Column = Literal["no_barrier", "with_barrier"]
Seconds = Annotated[float, Field(ge=0)]
Duration = Annotated[float, Field(gt=0)]


class Project(Model):
    """What all the sites of a job share."""

    name: str = ""
    number: str = ""
    policy: Policy = Field(default_factory=Policy)


class SiteCopy(Model):
    """The site as built."""

    site: Site
    proposal: bool = False  # how format 1 kept a design: in the place of the site


class Design(Model):
    """Other walls for a site. A later one with the same key replaces it."""

    key: str
    name: Name
    walls: tuple[Wall, ...]
    removed: bool = False


class SiteRecord(Model):
    """What an agency asks to know of a site, beyond its geometry."""

    address: str = ""
    latitude: Latitude | None = None
    longitude: Longitude | None = None
    land_use: str = ""
    pavement: str = ""
    permission: str = ""  # the owner's
    notes: str = ""


class Picture(Model):
    """Its JPEG is the record's samples. A later one with the same key and none restates it."""

    key: str
    kind: Literal["photograph", "sketch"] = "photograph"
    caption: str = ""
    removed: bool = False


class SiteRemoved(Model):
    """Takes a site that has no runs off the list."""


class Settings(Model):
    """One site's choices, each recorded so that the job gives the same answer anywhere."""

    model: str | None = None
    model_named: bool = False  # by the user, rather than by the geometry
    loss_method: LossMethod | None = None  # None lets the runs decide
    fit: Fit | None = None  # a calibration derived from this job's measurements
    calibration: Calibration | None = None  # or a copy of a stored one
    site_fit: bool = True  # which is shown wherever there is no other calibration
    asked: tuple[str, ...] | None = None  # receivers to predict besides those measured; None is all
    left_out: dict[str, str] = Field(default_factory=dict)  # microphone: reason
    residents: dict[str, bool] = Field(default_factory=dict)  # for a design's key, or "" as built
    policy: Policy | None = None  # where format 1 kept the project's policy


class Calculation(Model):
    """A worksheet's inputs as they were typed. A later one with the same key replaces it."""

    key: str
    worksheet: str
    typed: dict[str, str]
    units: Units
    label: str = ""
    removed: bool = False


class Setup(Model):
    """Starts a run, or restates it."""

    phase: Phase | None = None
    method: Method = "checkoff"
    # Readings point to the key, so that a microphone can be renamed without touching them.
    microphones: Annotated[dict[str, Name], Field(min_length=1)] = Field(
        default_factory=lambda: {"1": "1"}
    )
    reference: str | None = None  # a key of `microphones`
    interval_s: Annotated[float, Field(ge=1)] = 60.0
    confidence: Literal[95, 99] = 95
    rows: Annotated[tuple[Name, ...], Field(min_length=1)] = (NEAR_SIDE, FAR_SIDE)
    label: str = ""
    speed_kmh: Annotated[Speed, Field(ge=1)] | None = None  # that pass-bys are grouped around
    units: Units = "metric"  # which decides whether they are within 5 km/h or 3 mph of it
    design: str | None = None  # the key of the design that stood, if not the site as built

    @property
    def keys_by_name(self) -> dict[str, str]:
        return {name: key for key, name in self.microphones.items()}


class Check(Model):
    """One meter's reading of the calibrator."""

    before: Level | None = None
    after: Level | None = None


class Meter(Model):
    model: str = ""
    serial: str = ""
    calibrated: date | None = None  # by a laboratory

    @property
    def title(self) -> str:
        return ", ".join(filter(None, [self.model, self.serial and f"no. {self.serial}"]))


class Sheet(Model):
    started: AwareDatetime | None = None  # where it is not when the levels were typed or logged
    operator: str = ""
    meter: str = ""  # for each microphone that `meters` lacks
    meters: dict[str, Meter] = Field(default_factory=dict)  # by microphone key
    calibrator: str = ""
    response: Literal["slow", "fast"] | None = None
    checks: dict[str, Check] = Field(default_factory=dict)  # by microphone key
    wind_kmh: Speed | None = None
    wind_angle: Annotated[float, Field(ge=0, le=180)] | None = None  # 0 is road to receiver
    temperature_c: Annotated[float, Field(ge=-60, le=65)] | None = None
    humidity: Annotated[float, Field(ge=0, le=100)] | None = None
    cloud: Literal["clear", "partly cloudy", "overcast", "clear night"] | None = None
    wet_road: bool | None = None
    site_answers: dict[str, bool] = Field(default_factory=dict)  # by a site requirement's key
    stood_at: dict[str, str] = Field(default_factory=dict)  # unshielded: a microphone's receiver
    notes: str = ""

    def meter_at(self, microphone: str) -> Meter:
        return self.meters.get(microphone) or Meter(model=self.meter)


class Value(Model):
    """A level, with what an integrating meter shows beside it, or the vehicle that made it."""

    level: Level
    duration_s: Duration | None = None
    l10: Level | None = None
    lmax: Level | None = None
    vehicle: Vehicle | None = None
    speed_kmh: Annotated[Speed, Field(ge=1)] | None = None

    @model_validator(mode="after")
    def _under_the_maximum(self) -> Self:
        if self.lmax is not None and max(self.level, self.l10 or 0) > self.lmax:
            raise InputError("Leq and L10 cannot be above Lmax. Check the three values.")
        return self


class Reading(Model):
    microphone: str
    value: Value
    round: int = 0  # readings of one round were taken together
    slot: int | None = None  # None when untimed
    batch: str | None = None  # shared by readings that were pasted or imported together
    elapsed_s: Seconds = 0.0


class Tally(Model):
    """A paper tally. A later one for the same microphone replaces it."""

    microphone: str
    counts: tuple[tuple[Level, Annotated[int, Field(ge=0, le=100_000)]], ...]


class Correction(Model):
    target: str
    value: Value


class Spoil(Model):
    targets: tuple[str, ...]
    cause: Name | None  # None puts them back


class Remark(Model):
    """An event in one row of the minute sheet. A later one for that row replaces it."""

    round: int
    text: str
    left_out: tuple[str, ...] = ()  # microphones' keys
    batch: str | None = None  # that of the readings which it was pasted with


class Log(Model):
    """A meter's log, whose rows are the record's samples. A later one replaces it."""

    microphone: str
    source: str  # the file's name
    digest: str
    weighting_stated: bool  # by the file; otherwise the user vouched for A
    spot: bool
    dated: bool
    clocked: bool
    how: dict[str, str]
    stated: dict[str, float]
    warnings: tuple[str, ...]


class Framing(Model):
    """Which part of a run's logs counts. Times are seconds since 1970 on their common clock."""

    window: tuple[float, float] | None = None
    offsets_s: dict[str, float] = Field(default_factory=dict)  # added to each meter's clock
    leave_out_flagged: bool = False

    @model_validator(mode="after")
    def _forward(self) -> Self:
        if self.window and self.window[0] >= self.window[1]:
            raise InputError("the window must end after it starts.")
        return self


class Strike(Model):
    """A spoiled stretch, left out of every log of the run."""

    start: float
    end: float
    reason: Name
    seen_in: str | None = None  # the microphone whose log showed it, and whose clock it follows

    @model_validator(mode="after")
    def _forward(self) -> Self:
        if self.start >= self.end:
            raise InputError("the stretch must end after it starts.")
        return self


class Count(Model):
    row: int
    vehicle: Vehicle
    elapsed_s: Seconds


class SpotSpeed(Model):
    row: int
    vehicle: Vehicle
    speed_kmh: Annotated[Speed, Field(ge=1)]


class Totals(Model):
    """One row's traffic typed afterwards. What it gives replaces what was keyed."""

    row: int
    duration_s: Duration | None = None
    vehicles: dict[Vehicle, Annotated[int, Field(ge=0)]] = Field(default_factory=dict)
    speeds_kmh: dict[Vehicle, Annotated[Speed, Field(ge=1)]] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _timed(self) -> Self:
        if self.vehicles and self.duration_s is None:
            raise InputError("give the time counted as well, so that it can be scaled to an hour.")
        return self


class Event(Model):
    """A change in the run's clock."""

    event: Literal["start", "pause", "break", "count_on", "count_off", "finish", "reopen"]
    elapsed_s: Seconds
    break_s: float | None = None  # how long the laptop slept, or how far its clock jumped


class OfficeResults(Model):
    """A table of the office's own model. A later one replaces it, and an empty one removes it.

    In a run, it is for that run's count. At a site, it is for one period of the site's traffic.
    """

    program: str = ""
    source: str = ""  # the file's name
    sheet: str | None = None
    title: str = ""
    levels: dict[str, tuple[Level | None, Level | None]] = Field(default_factory=dict)
    pairs: dict[str, str] = Field(default_factory=dict)  # a microphone's name, and its receiver's
    column: Column | None = None  # for a run with no phase
    period: str | None = None


class OfficeLevel(Model):
    """The office model's level for one microphone of a run, as it was typed."""

    microphone: str
    level: Level | None  # None removes it
    program: Name = "TNM"


class SetAside(Model):
    reason: Name | None  # None brings the run back


class MeterAside(Model):
    """Sets one microphone of a run aside."""

    microphone: str
    reason: Name | None  # None brings it back


class Moved(Model):
    """Gives a run to the site that this record names."""


class Joined(Model):
    """Two copies of a run were merged. Of its records so far these apply, and in this order."""

    order: tuple[str, ...]


class Notice(Model):
    """What a merge or a rescue did to a run, for its verdict to repeat."""

    text: str


class Undo(Model):
    target: str


Entry = (
    Project
    | SiteCopy
    | Design
    | SiteRecord
    | Picture
    | SiteRemoved
    | Settings
    | Calculation
    | Setup
    | Sheet
    | Reading
    | Tally
    | Correction
    | Spoil
    | Remark
    | Log
    | Framing
    | Strike
    | Count
    | SpotSpeed
    | Totals
    | Event
    | OfficeResults
    | OfficeLevel
    | SetAside
    | MeterAside
    | Moved
    | Joined
    | Notice
    | Undo
)


@cache
def entry_kinds() -> dict[str, type[Entry]]:
    """By the name under which each is stored, so these classes cannot be renamed."""
    return {kind.__name__: kind for kind in get_args(Entry)}


@dataclass(frozen=True)
class Record:
    uid: str
    at: datetime
    run: str | None
    entry: Entry
    samples: bytes | None = None
    site: str | None = None  # its key; None for the project's records, and all of format 1
