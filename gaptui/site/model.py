"""A site: its parts and its traffic, checked against each other."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from gaptui.errors import InputError, suggest
from gaptui.site.lines import FAR_M, Point, nearest, overlaps
from gaptui.site.parts import (
    Control,
    Ground,
    GroundType,
    GroundZone,
    Houses,
    Lane,
    Receiver,
    Terrain,
    Track,
    Wall,
    Woods,
    YesNo,
)
from gaptui.site.schema import AnyCase, Length, Model, Name, Number, Temperature
from gaptui.site.units import Units
from gaptui.site.vehicles import VEHICLES, Emission, Traffic, Vehicle, VehicleKey

HOURS = ("design_hour", "existing_hour")

_WALL_HALF_THICKNESS_M = 0.01
_REACH_M = 20_000.0
_VEHICLE_HALF_WIDTH_M = 0.9


class Site(Model):
    name: str = ""
    credit: str = ""
    units: Annotated[Units, AnyCase] = "metric"  # for display and files only
    crs: Name | None = None  # the coordinate system of x and y, such as EPSG:2240
    ground: Ground = "hard"
    ground_type: Annotated[GroundType, AnyCase] | None = None  # refines `ground`, for tnm
    soft_behind_walls: YesNo = False  # for fhwa108: appendix J's way, in place of table 2's
    shoulder: Annotated[Length, Field(ge=0, le=100)] = 3.0  # paved beside each lane, for tnm
    temperature: Temperature | None = None
    humidity: Annotated[Number, Field(ge=0, le=100)] | None = None
    emission_levels: Annotated[Literal["1978", "tnm"], AnyCase] = "1978"  # for the older models
    lanes: tuple[Lane, ...] = ()
    tracks: tuple[Track, ...] = ()
    walls: tuple[Wall, ...] = ()
    woods: tuple[Woods, ...] = ()
    houses: tuple[Houses, ...] = ()
    terrain: tuple[Terrain, ...] = ()
    zones: tuple[GroundZone, ...] = ()
    controls: tuple[Control, ...] = ()
    receivers: tuple[Receiver, ...] = ()
    traffic: dict[str, Traffic] = Field(default_factory=dict)  # by period
    design_hour: Name | None = None  # the period that impact is judged for
    existing_hour: Name | None = None  # the period that is today's worst hour
    emission: dict[VehicleKey, Emission] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _names_agree(self) -> Self:
        for kind in ("lanes", "tracks", "walls", "receivers"):
            names = Counter(item.name for item in getattr(self, kind))
            if twice := [name for name, count in names.items() if count > 1]:
                raise InputError(f"two {kind} are named '{twice[0]}'. Rename one.")
        lanes = [lane.name for lane in self.lanes]
        for period, flows in self.traffic.items():
            for name in flows:
                if name not in lanes:
                    raise InputError(
                        f"traffic, {period}: there is no lane '{name}'. {suggest(name, lanes)}"
                    )
        for control in self.controls:
            if control.lane not in lanes:
                raise InputError(
                    f"control '{control.name}': there is no lane '{control.lane}'. "
                    f"{suggest(control.lane, lanes)}"
                )
        for receiver in self.receivers:
            if receiver.traffic is not None and receiver.traffic not in self.traffic:
                raise InputError(
                    f"receiver '{receiver.name}': there is no traffic period "
                    f"'{receiver.traffic}'. {suggest(receiver.traffic, self.traffic)}"
                )
        for key in HOURS:
            if (period := getattr(self, key)) is not None and period not in self.traffic:
                raise InputError(
                    f"{key}: there is no traffic period '{period}'. {suggest(period, self.traffic)}"
                )
        return self

    @model_validator(mode="after")
    def _vehicles_are_known(self) -> Self:
        for name, own in self.emission.items():
            if name not in VEHICLES and own.like is None:
                raise InputError(
                    f"emission: unknown key '{name}'. {suggest(name, VEHICLES)} A new vehicle "
                    "needs like, the class that it is most like."
                )
            if name in VEHICLES and own.like not in (None, name):
                raise InputError(f"emission, {name}: only a new vehicle takes like. Remove it.")
        for period, lanes in self.traffic.items():
            for lane, flows in lanes.items():
                for name in flows.keys() - set(self.vehicles):
                    raise InputError(
                        f"traffic, {period}, {lane}: unknown key '{name}'. "
                        f"{suggest(name, self.vehicles)}"
                    )
        return self

    @model_validator(mode="after")
    def _nothing_collides(self) -> Self:
        for wall in (wall for wall in self.walls if not wall.points):
            for lane in (lane for lane in self.lanes if not lane.points):
                if abs(wall.y - lane.y) < _VEHICLE_HALF_WIDTH_M and overlaps(wall.ends, lane.ends):
                    raise InputError(f"wall '{wall.name}' stands in lane '{lane.name}'. Check y.")
        for receiver in self.receivers:
            if obstacle := self.obstacle_at(receiver.x, receiver.y, receiver.z):
                raise InputError(f"receiver '{receiver.name}' stands in {obstacle}. Move it clear.")
        return self

    def out_of_reach(self, receiver: Receiver) -> str | None:
        """As when a map coordinate was typed among local ones."""
        sources, place = [*self.lanes, *self.tracks], (receiver.x, receiver.y, receiver.z)
        if not sources or any(
            math.dist(one.line[0], place) < _REACH_M
            or math.dist(nearest(one.line, receiver.x, receiver.y)[1], place) < _REACH_M
            for one in sources
        ):
            return None
        return (
            f"Receiver '{receiver.name}' is over {_REACH_M / 1000:g} km from every lane and track, "
            "so it cannot be predicted. Check that it is in the same coordinates as the road."
        )

    @property
    def within_reach(self) -> Self:
        near = tuple(one for one in self.receivers if not self.out_of_reach(one))
        return (
            self
            if len(near) == len(self.receivers)
            else self.model_copy(update={"receivers": near})
        )

    def obstacle_at(self, x: float, y: float, z: float) -> str | None:
        for lane in self.lanes:
            if lane.within(x, y, lane.width / 2 - 1e-6):
                return f"lane '{lane.name}'"
        for track in self.tracks:
            if abs(y - track.y) < 2 * _VEHICLE_HALF_WIDTH_M and track.covers(x):
                return f"track '{track.name}'"
        for wall in (wall for wall in self.walls if wall.within(x, y, _WALL_HALF_THICKNESS_M)):
            if z < (nearest(wall.points, x, y)[1][-1] if wall.points else wall.top):
                return f"wall '{wall.name}'"
        return None

    @property
    def on_wall_tops(self) -> tuple[Receiver, ...]:
        """The references over a wall, which would be moved up with it."""
        references = (one for one in self.receivers if one.is_reference)
        return tuple(r for r in references if any(w.within(r.x, r.y, 0.3) for w in self.walls))

    @property
    def for_designs(self) -> Self:
        """Without those, so that they do not stop a wall from being raised."""
        gone = self.on_wall_tops
        rest = tuple(one for one in self.receivers if one not in gone)
        return self.model_copy(update={"receivers": rest}) if gone else self

    def receiver(self, name: str) -> Receiver | None:
        return next((receiver for receiver in self.receivers if receiver.name == name), None)

    def ground_under(self, receiver: Receiver) -> float:
        """Its `ground_z`; else that at the nearest wall or terrain line; else the nearest lane."""
        if receiver.ground_z is not None:
            return receiver.ground_z
        lines = [*(wall.line for wall in self.walls), *(line.points for line in self.terrain)]
        lanes = [lane for lane in self.lanes if not lane.bridge]
        lines = lines or [way.line for way in (*lanes, *self.tracks)]
        found = (nearest(line, receiver.x, receiver.y) for line in lines)
        return min(found, key=lambda one: one[0])[1][2] if lines else 0.0

    def with_ends(self, line: Sequence[Point], reach: float) -> list[Point]:
        """An endless line is cut this far beyond the receivers."""
        xs = [one.x for one in self.receivers] or [0.0]
        ends = min(xs) - reach, max(xs) + reach
        return [(ends[x > 0] if abs(x) == FAR_M else x, *rest) for x, *rest in line]

    def place_of(self, control: Control) -> Point:
        lane = next(lane for lane in self.lanes if lane.name == control.lane)
        y = lane.straight_at(control.x).y if control.y is None else control.y
        return nearest(lane.line, control.x, y)[1]

    def class_of(self, vehicle: str) -> Vehicle:
        like = self.emission[vehicle].like if vehicle in self.emission else None
        return next(one for one in VEHICLES if one == (like or vehicle))

    @property
    def usual_period(self) -> str | None:
        """What a receiver hears unless it names a period: the only one, or day beside night."""
        names = {name.lower(): name for name in self.traffic}
        if len(self.traffic) == 1:
            return next(iter(self.traffic))
        return names.get("day") if "night" in names else None

    @property
    def vehicles(self) -> tuple[str, ...]:
        """The five classes, then the site's own."""
        return tuple(dict.fromkeys([*VEHICLES, *self.emission]))

    @property
    def irregular(self) -> list[str]:
        """What it has that a model of straight, parallel lines cannot take."""
        parts = {
            "lanes through points": any(lane.points for lane in self.lanes),
            "walls through points": any(wall.points for wall in self.walls),
            "woods or houses through points": any(p.course for p in (*self.woods, *self.houses)),
            "terrain lines": self.terrain,
            "ground zones through points": any(zone.points for zone in self.zones),
            "traffic controls": self.controls,
        }
        return [name for name, part in parts.items() if part]

    def straight_at(self, x: float) -> Self:
        """The site of straight lines that has this one's cross-section at x."""
        if not self.irregular:
            return self
        kinds = "lanes", "walls", "woods", "houses"
        return self.model_copy(
            update={kind: tuple(p.straight_at(x) for p in getattr(self, kind)) for kind in kinds}
        )
