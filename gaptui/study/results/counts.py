"""A run's traffic count, scaled to the hour and spread over the site's lanes."""

from dataclasses import dataclass
from statistics import fmean

from gaptui.errors import InputError
from gaptui.field.quality import Finding
from gaptui.job.run import RunState
from gaptui.numbers import clock
from gaptui.site.layout import lanes_of
from gaptui.site.model import Site
from gaptui.site.parts import Lane
from gaptui.site.vehicles import VEHICLES, Flow, Traffic, Vehicle

SHORTEST_COUNT_S = 60.0
_IDLE_S, _IDLE_GAPS = 60.0, 10  # no key for this long, and this many mean gaps, is a lapse
_BUSIEST_LANE = 3000.0  # vehicles an hour


@dataclass(frozen=True)
class CountRow:
    """One direction or lane."""

    name: str
    vehicles: dict[Vehicle, int]
    duration_s: float
    speeds_kmh: dict[Vehicle, float]  # the mean of the spot speeds, or as typed
    typed: bool

    @property
    def total(self) -> int:
        return sum(self.vehicles.values())

    def per_hour(self, vehicle: Vehicle | None = None) -> float:
        count = self.vehicles[vehicle] if vehicle else self.total
        return count * 3600 / self.duration_s if self.duration_s else 0.0


def count_rows(state: RunState, counted_s: float | None = None) -> tuple[CountRow, ...]:
    rows = []
    for index, name in enumerate(state.setup.rows):
        vehicles = {vehicle: state.counts[index, vehicle] for vehicle in VEHICLES}
        speeds = {v: fmean(spots) for v in VEHICLES if (spots := state.speeds.get((index, v)))}
        duration, typed = state.counted_s if counted_s is None else counted_s, False
        if totals := state.totals.get(index):
            speeds |= totals.speeds_kmh
            if totals.duration_s and totals.vehicles:
                vehicles = {vehicle: totals.vehicles.get(vehicle, 0) for vehicle in VEHICLES}
                duration, typed = totals.duration_s, True
        rows.append(CountRow(name, vehicles, duration, speeds, typed))
    return tuple(rows)


def usable_count(rows: tuple[CountRow, ...]) -> bool:
    counted = [row for row in rows if row.total]
    return bool(counted) and all(row.duration_s >= SHORTEST_COUNT_S for row in counted)


def count_findings(state: RunState, rows: tuple[CountRow, ...]) -> list[Finding]:
    if not any(row.total for row in rows):
        return []
    found = []
    if short := [row for row in rows if row.total and row.duration_s < SHORTEST_COUNT_S]:
        text = f"Traffic was counted for only {clock(short[0].duration_s)}, too short to scale."
        found.append(Finding("note", f"{text} Type its totals and the time really counted."))
    if empty := [row.name for row in rows if not row.total and not row.typed]:
        found.append(Finding("note", f"Nothing was counted on {', '.join(empty)}."))
    if state.last_count and not all(row.typed for row in rows):
        mean_gap = state.counted_s / state.counts.total()
        if state.longest_idle_s > max(_IDLE_S, _IDLE_GAPS * mean_gap):
            text = f"The count ran for {clock(state.longest_idle_s)} with no vehicle keyed."
            found.append(Finding("note", f"{text} If nobody was counting, correct its time."))
    return found


def lane_traffic(site: Site, rows: tuple[CountRow, ...]) -> tuple[Traffic, list[str]]:
    """Each row's count shared equally among its lanes, and what had to be assumed."""
    if not any(row.total for row in rows):
        raise InputError("no traffic was counted")
    traffic: Traffic = {}
    notes = []
    for row in (row for row in rows if row.total):
        if row.duration_s < SHORTEST_COUNT_S:
            raise InputError(f"its count lasted only {clock(row.duration_s)}")
        if not (lanes := lanes_of(site, row.name)):
            raise InputError(f"its count for '{row.name}' matches no lane or direction of the site")
        if row.per_hour() / len(lanes) > _BUSIEST_LANE:
            notes.append(f"'{row.name}' has over {_BUSIEST_LANE:g} vehicles an hour in a lane")
        for lane in lanes:
            if lane.name in traffic:
                raise InputError(f"two rows of its count both stand for lane '{lane.name}'")
            traffic[lane.name] = {}
            for vehicle in (vehicle for vehicle in VEHICLES if row.vehicles[vehicle]):
                speed, note = _speed(site, rows, row, lane, vehicle)
                notes += [note] if note else []
                volume = min(row.per_hour(vehicle) / len(lanes), 100_000)
                traffic[lane.name][vehicle] = Flow(per_hour=volume, speed=speed)
    if idle := [lane.name for lane in site.lanes if lane.name not in traffic]:
        notes.append(f"nothing was counted on these lanes, so they are silent: {', '.join(idle)}")
        traffic |= {name: {} for name in idle}
    return traffic, list(dict.fromkeys(notes))


def _speed(
    site: Site, rows: tuple[CountRow, ...], row: CountRow, lane: Lane, vehicle: Vehicle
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
    raise InputError("it has no speeds")
