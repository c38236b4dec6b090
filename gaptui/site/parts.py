"""What stands on a site, in metres: x runs along the road, y across it, z up."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from gaptui.errors import InputError
from gaptui.site.lines import (
    ENDLESS,
    FAR_M,
    Line,
    Plan,
    Point,
    Stretch,
    WallLine,
    check_points,
    outline_at,
    overlaps,
)
from gaptui.site.policy import Category
from gaptui.site.schema import (
    AnyCase,
    Latitude,
    Length,
    Level,
    Longitude,
    Model,
    Name,
    Number,
    Share,
    Span,
    Speed,
)

Ground = Annotated[Literal["hard", "soft"], AnyCase]
GroundType = Literal[
    "pavement",
    "water",
    "hard_soil",
    "loose_soil",
    "lawn",
    "field_grass",
    "granular_snow",
    "powder_snow",
]
USUAL_GROUND = {"hard": "pavement", "soft": "lawn"}
Pavement = Literal["average", "dgac", "ogac", "pcc"]
Adjustment = Annotated[Number, Field(ge=-10, le=10)]
YesNo = Annotated[bool, Field(strict=True)]
Face = Literal["-y", "+y"]
ControlKind = Literal["signal", "stop", "toll", "ramp"]


def is_reference_name(name: str) -> bool:
    """Such as "ref", "Reference" or "ref 2"."""
    return bool(re.fullmatch(r"(?i)ref(erence)?([ -]?\d+|[ -][a-z])?", name))


class Lane(Stretch):
    ACROSS = ("y", "z")

    y: Length
    z: Length = 0.0
    width: Annotated[Length, Field(gt=0)] = 3.66
    grade: Annotated[Number, Field(ge=-30, le=30)] = 0.0  # percent, uphill as its traffic drives
    direction: Name | None = None  # lanes that share a direction are counted together
    gradient_db: Adjustment = 0.0  # for cmhc, whose own figure is lost
    pavement: Annotated[Pavement, AnyCase] = "average"
    toward: Annotated[Literal["+x", "-x"], AnyCase] = "+x"  # where a straight lane's traffic goes
    bridge: YesNo = False  # sound passes under it
    stop_and_go: YesNo = False  # its speeds are means, stops included
    points: Line = ()  # in the order driven

    @property
    def driven(self) -> tuple[Point, ...]:
        """Its line, in the order that its traffic takes."""
        return self.line[::-1] if self.toward == "-x" and not self.points else self.line


class Track(Stretch):
    ACROSS = ("y", "z")

    y: Length
    z: Length = 0.0
    trains: Annotated[Number, Field(ge=0, le=5000)]  # a day, both ways together
    locomotives: Annotated[Number, Field(ge=0, le=20)] = 1.0  # per train
    cars: Annotated[Number, Field(ge=0, le=500)]  # per train
    speed: Annotated[Speed, Field(ge=1)]
    crossing: Length | None = None  # the x of a level crossing that trains whistle for


class Panel(Model):
    face: Annotated[Face, AnyCase]
    x: Span | None = None
    z: Span | None = None
    nrc: Share | None = None
    alpha: Annotated[tuple[Share, ...], Field(min_length=8, max_length=8)] | None = None

    @model_validator(mode="after")
    def _one_rating(self) -> Self:
        if (self.nrc is None) == (self.alpha is None):
            raise InputError("give either nrc, or alpha with eight octave values.")
        return self

    @property
    def absorption(self) -> float:
        """The NRC: from octave bands, the mean of 250 Hz to 2 kHz."""
        return sum(self.alpha[2:6]) / 4 if self.alpha else self.nrc or 0.0


class Wall(Stretch):
    ACROSS = ("y", "bottom", "top")

    y: Length
    bottom: Length = 0.0
    top: Length
    kind: Annotated[Literal["wall", "berm"], AnyCase] = "wall"
    nrc: Share = 0.05
    panels: tuple[Panel, ...] = ()
    slope: Annotated[Number, Field(ge=0.1, le=20)] = 2.0  # a berm's run per unit of rise
    points: WallLine = ()  # two in one place make a step

    def _summary(self, columns: list[Point]) -> dict[str, Any]:
        return super()._summary(columns) | {"bottom": min(columns[1]), "top": max(columns[2])}

    @model_validator(mode="after")
    def _stands(self) -> Self:
        if self.top <= self.bottom or any(top < bottom for *_, bottom, top in self.points):
            raise InputError("top must be above bottom. Both are elevations, not heights.")
        for number, panel in enumerate(self.panels, 1):
            if not self.carries(panel):
                raise InputError(f"panel {number} is off the wall. Check x, and z (an elevation).")
        return self

    def carries(self, panel: Panel) -> bool:
        along = overlaps(panel.x or ENDLESS, self.ends)
        return along and overlaps(panel.z or ENDLESS, (self.bottom, self.top))

    @property
    def height(self) -> float:
        return self.top - self.bottom


class Patch(Stretch):
    """An area: a strip between two values of y, or what its points go round."""

    ACROSS = ("y",)

    y: Span
    points: Plan = ()

    @classmethod
    def _placeholders(cls) -> dict[str, Any]:
        return {"y": (0.0, 1.0)}

    def _summary(self, columns: list[Point]) -> dict[str, Any]:
        check_points(self.points, 3)
        return {"y": (min(columns[0]), max(*columns[0], min(columns[0]) + 1e-3))}

    @property
    def line(self) -> tuple[Point, ...]:
        (left, right), (low, high) = self.x or (-FAR_M, FAR_M), self.y
        return self.points or ((left, low), (right, low), (right, high), (left, high))

    def straight_at(self, x: float) -> Self:
        ys = outline_at(self.points, x)
        return self.model_copy(update={"y": (ys[0], ys[-1]) if ys else self.y, "points": ()})


class Woods(Patch):
    """Trees too dense to see through."""

    top: Length | None = None


class Houses(Stretch):
    """One row, of which buildings fill `coverage` percent."""

    ACROSS = ("y",)

    y: Length
    coverage: Annotated[Number, Field(ge=0, le=100)]
    top: Length | None = None
    points: Plan = ()


class Receiver(Model):
    name: Name
    x: Length = 0.0
    y: Length
    z: Length
    ground_z: Length | None = None
    latitude: Latitude | None = None
    longitude: Longitude | None = None
    ground: Ground | None = None
    reference: YesNo = False
    traffic: Name | None = None
    measured: Level | None = None
    background: Level | None = None
    existing: Level | None = None  # the worst hour today, from all sources
    category: Annotated[Category, BeforeValidator(lambda value: str(value).upper())] | None = None
    dwellings: Annotated[Number, Field(ge=0, le=100_000)] = 1.0
    front_row: YesNo = False
    on_facade: YesNo = False  # the microphone is flush with a building
    noise_reduction: Annotated[Number, Field(ge=0, le=60)] | None = None  # for category D
    signal_db: Adjustment = 0.0  # for cmhc, whose own figure is lost

    @model_validator(mode="after")
    def _above_ground(self) -> Self:
        if self.ground_z is not None and self.z < self.ground_z:
            raise InputError("z is below ground_z. Both are elevations, not heights.")
        if (self.latitude is None) != (self.longitude is None):
            raise InputError("give both latitude and longitude, or neither.")
        return self

    @property
    def facade_db(self) -> float:
        """What the building adds to a level measured here (ISO 10847). The models have none."""
        return 6.0 * self.on_facade

    @property
    def is_sensitive(self) -> bool:
        return self.category not in (None, "F", "G")

    @property
    def is_reference(self) -> bool:
        return self.reference or is_reference_name(self.name)


class Terrain(Model):
    """A line along which the ground's elevation is known."""

    name: Name
    points: Line

    @model_validator(mode="after")
    def _is_a_line(self) -> Self:
        check_points(self.points, 2)
        return self


def _ground_type(value: object) -> object:
    return USUAL_GROUND.get(value.lower(), value) if isinstance(value, str) else value


class GroundZone(Patch):
    """An area with ground of its own. A later zone covers an earlier one."""

    ground: Annotated[GroundType, AnyCase, BeforeValidator(_ground_type)]
    resistivity: Annotated[Number, Field(ge=1, le=1e6)] | None = None  # cgs rayls, for the type's

    @property
    def is_soft(self) -> bool:
        if self.resistivity:
            return self.resistivity < 5000  # that of hard soil
        return self.ground not in ("pavement", "water", "hard_soil")


class Control(Model):
    """Slows a lane's traffic to `speed` at the lane's point nearest to x and y."""

    name: Name
    lane: Name
    kind: Annotated[ControlKind, AnyCase] = "stop"
    x: Length
    y: Length | None = None
    speed: Speed = 0.0
    affected: Annotated[Number, Field(ge=0, le=100)] = 100.0  # percent of the vehicles
