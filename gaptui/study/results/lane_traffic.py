"""A run's count, given to the lanes that pass its microphones."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from gaptui.errors import InputError, some_of
from gaptui.numbers import clock
from gaptui.site.carriageways import FAR_SIDE, abreast, counted_lanes, is_idle, road_at
from gaptui.site.model import Site
from gaptui.site.parts import Lane, Receiver
from gaptui.site.vehicles import VEHICLES, Flow, Traffic, Vehicle
from gaptui.study.results.counts import SHORTEST_COUNT_S, CountRow

NO_COUNT = "no traffic was counted"
_BUSIEST_LANE = 3000.0  # vehicles an hour


@dataclass(frozen=True)
class LaneCount:
    traffic: Traffic  # of every lane; those that were not counted are empty
    counted: frozenset[str]  # the lanes that the count is of
    notes: tuple[str, ...]  # what had to be assumed

    def laid_over(self, period: Traffic) -> Traffic:
        """That period, with the count on the lanes that were counted."""
        return period | {name: self.traffic[name] for name in self.traffic if name in self.counted}

    def passes(self, site: Site, receiver: Receiver) -> bool:
        """Whether this is a count of the road in front of the receiver."""
        if len(self.counted) == len(site.lanes):
            return True
        return any(one.name in self.counted for one in abreast(site.lanes, receiver.x, receiver.y))


def check_count(site: Site, rows: Sequence[CountRow]) -> None:
    """Refuses a count that is of no use at any site."""
    if not any(row.total for row in rows):
        raise InputError(NO_COUNT)
    for row in rows:
        if row.total and row.duration_s < SHORTEST_COUNT_S:
            raise InputError(f"its count lasted only {clock(row.duration_s)}, too short to scale")
    if not site.lanes and (empty := [row.name for row in rows if not row.total and not row.typed]):
        raise _missed(empty)
    if not site.traffic and not any(row.speeds_kmh for row in rows):
        raise InputError("its count has no speeds")


def _missed(names: Sequence[str]) -> InputError:
    return InputError(f"its count misses {', '.join(names)} (type 0 if nothing passed there)")


def _shares(
    site: Site, rows: Sequence[CountRow], at: Receiver
) -> dict[str, tuple[CountRow, float]]:
    """For each lane that is counted, its row and its share of that row."""
    found: dict[str, tuple[CountRow, float]] = {}
    spoken_for: set[str] = set()
    for row in rows:
        shares, named = counted_lanes(site, row.name, at)
        spoken_for |= {lane.name for lane in named}
        if not shares and row.total:
            one_lane = ", which has one lane here" * (row.name == FAR_SIDE)
            raise InputError(
                f"its count for '{row.name}' matches no lane or direction of the site{one_lane}"
            )
        if shares and not row.total and not row.typed:
            raise _missed([row.name])
        for name, share in shares.items():
            if name in found:
                raise InputError(f"two rows of its count both stand for lane '{name}'")
            found[name] = row, share
    road = road_at(site.lanes, at, found)
    if missed := [one for one in road if one.name not in spoken_for and not is_idle(site, one)]:
        raise _missed(list(dict.fromkeys(one.direction or one.name for one in missed)))
    return found


def lane_traffic(site: Site, rows: Sequence[CountRow], microphones: Sequence[str]) -> LaneCount:
    """Each row's count shared equally among its lanes. The error says what the count lacks."""
    check_count(site, rows)
    # The first microphone settles which side is near; a reference may stand among the lanes.
    places = [one for name in microphones if (one := site.receiver(name))]
    places.sort(key=lambda one: one.is_reference)
    shares: dict[str, tuple[CountRow, float]] = {}
    for at in places or site.receivers[:1] or [Receiver(name="any", y=0.0, z=0.0)]:
        if not shares or not any(lane.name in shares for lane in road_at(site.lanes, at, shares)):
            shares = _shares(site, rows, at) | shares
    traffic: Traffic = {lane.name: {} for lane in site.lanes}
    notes = []
    for lane in (lane for lane in site.lanes if lane.name in shares):
        row, share = shares[lane.name]
        if row.per_hour() * share > _BUSIEST_LANE:
            notes.append(f"'{row.name}' has over {_BUSIEST_LANE:g} vehicles an hour in a lane")
        for vehicle in (vehicle for vehicle in VEHICLES if row.vehicles[vehicle]):
            speed, note = _speed(site, rows, row, lane, vehicle)
            notes += [note] if note else []
            volume = min(row.per_hour(vehicle) * share, 100_000)
            traffic[lane.name][vehicle] = Flow(per_hour=volume, speed=speed)
    if rest := [a.name for a in site.lanes if a.name not in shares and not is_idle(site, a)]:
        names = some_of(rest, 6)
        notes.append(f"these lanes do not pass the microphones, so they are silent: {names}")
    return LaneCount(traffic, frozenset(shares), tuple(dict.fromkeys(notes)))


def _speed(
    site: Site, rows: Sequence[CountRow], row: CountRow, lane: Lane, vehicle: Vehicle
) -> tuple[float, str | None]:
    """The nearest thing to this class's speed in this row, with a note if it is borrowed."""
    if vehicle in row.speeds_kmh:
        return row.speeds_kmh[vehicle], None
    for speeds in (
        [other.speeds_kmh[vehicle] for other in rows if vehicle in other.speeds_kmh],
        list(row.speeds_kmh.values()),
        [speed for other in rows for speed in other.speeds_kmh.values()],
    ):
        if speeds:
            return fmean(speeds), "a class with no speed of its own takes the others' mean"
    periods = [flows.get(lane.name, {}) for flows in site.traffic.values()]
    for flows in (
        [period[vehicle] for period in periods if vehicle in period],
        [flow for period in periods for flow in period.values()],
    ):
        if speeds := [flow.speed for flow in flows if flow.speed]:
            return fmean(speeds), "no speed was taken, so the site's speeds are used"
    raise InputError("its count has no speeds")
