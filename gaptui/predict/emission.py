"""How loud each lane's traffic is at 15 m: FHWA-RD-77-108, equations 4-7, appendices H and I."""

import math
from dataclasses import dataclass

import numpy as np

from gaptui.acoustics.decibels import Floats
from gaptui.errors import InputError
from gaptui.predict.parallel.scene import REFERENCE_DISTANCE_M
from gaptui.predict.tnm.speeds import STEEP_PERCENT
from gaptui.site.model import Site
from gaptui.site.parts import Lane, Receiver
from gaptui.site.units import unit
from gaptui.site.vehicles import VEHICLES, vehicle_name

# Slope and intercept against log10 of the speed in km/h, for autos, medium and heavy trucks.
_NATIONAL = ((38.1, -2.4), (33.9, 16.4), (24.6, 38.5))
# Which of those three each class counts as. A motorcycle passes about as loudly as a medium truck.
COUNTS_AS = (0, 1, 2, 1, 1)
_ACCELERATING_TRUCK_DB, _STOP_AND_GO_KMH = 87.0, 50.0


@dataclass(frozen=True)
class SpeedRange:
    """Where a model's emission equations hold, in km/h."""

    low: float
    high: float
    capped: bool = False  # whether a higher speed is taken as `high`


_TNM_SPEEDS = SpeedRange(0.0, 130.0)


@dataclass(frozen=True)
class Sources:
    """The traffic that each receiver hears, by receiver, lane and class."""

    energy: Floats  # of an endless lane at 15 m
    per_km: Floats  # vehicles
    warnings: tuple[str, ...]

    @property
    def by_height(self) -> Floats:
        return self.energy @ np.eye(len(_NATIONAL))[list(COUNTS_AS)]


def emission_level(site: Site, name: str, speed_kmh: float, lane: Lane | None = None) -> float:
    """The reference energy mean emission level in dBA, with what the lane's grade adds."""
    vehicle, own = site.class_of(name), site.emission.get(name)
    grade = lane.grade if lane and vehicle == "heavy_truck" else 0.0
    if lane and lane.stop_and_go:
        # Appendix I. Accelerating trucks are at their loudest already, so a grade adds nothing.
        if vehicle == "heavy_truck":
            return _ACCELERATING_TRUCK_DB
        speed_kmh = _STOP_AND_GO_KMH
    if site.emission_levels == "tnm":
        from gaptui.predict.tnm.emission import a_level

        pavement = lane.pavement if lane else "average"
        return a_level(vehicle, speed_kmh, pavement, grade >= STEEP_PERCENT, own)
    slope, intercept = _NATIONAL[COUNTS_AS[VEHICLES.index(vehicle)]]
    if own is None and vehicle in ("bus", "motorcycle"):
        own = site.emission.get("medium_truck")
    level = own.at(speed_kmh, slope) if own else intercept + slope * math.log10(speed_kmh)
    return level + grade_adjustment(grade)


def flow_energy(
    site: Site, name: str, per_hour: float, speed_kmh: float, lane: Lane | None = None
) -> float:
    """Of one class on an endless lane, at 15 m."""
    passing = per_hour / speed_kmh / 1000 * math.pi * REFERENCE_DISTANCE_M
    return math.pow(10, emission_level(site, name, speed_kmh, lane) / 10) * passing


def grade_adjustment(grade_percent: float) -> float:
    """For heavy trucks going uphill (Table H-1), at the nearest whole percent."""
    steps = ((6.5, 5.0), (4.5, 3.0), (2.5, 2.0))
    return next((added for least, added in steps if grade_percent >= least), 0.0)


def period_of(site: Site, receiver: Receiver) -> str:
    if (period := receiver.traffic or site.usual_period) is None:
        raise InputError(
            f"Receiver '{receiver.name}' does not say which traffic it heard. "
            f"Set its traffic to one of: {', '.join(site.traffic)}."
        )
    return period


def heard_periods(site: Site) -> list[str]:
    """By receiver. Each has vehicles."""
    heard = [period_of(site, receiver) for receiver in site.receivers]
    for period in set(heard):
        lanes = site.traffic[period].values()
        if not any(flow.per_hour for flows in lanes for flow in flows.values()):
            raise InputError(f"The traffic period '{period}' has no vehicles. Enter its volumes.")
    return heard


def sources(site: Site, speeds: SpeedRange) -> Sources:
    heard = heard_periods(site)
    speeds = _TNM_SPEEDS if site.emission_levels == "tnm" else speeds
    periods = {period: index for index, period in enumerate(dict.fromkeys(heard))}
    energy = np.zeros((len(periods), len(site.lanes), len(VEHICLES)))
    per_km = np.zeros_like(energy)
    driven: list[tuple[str, float]] = []
    for period, index in periods.items():
        for column, lane in enumerate(site.lanes):
            for name, flow in site.traffic[period].get(lane.name, {}).items():
                if not flow.per_hour:
                    continue
                driven.append((name, _STOP_AND_GO_KMH if lane.stop_and_go else flow.speed))
                speed = min(flow.speed, speeds.high) if speeds.capped else flow.speed
                cell = index, column, VEHICLES.index(site.class_of(name))
                per_km[cell] += flow.per_hour / speed
                energy[cell] += flow_energy(site, name, flow.per_hour, speed, lane)
    rows = [periods[period] for period in heard]
    return Sources(energy[rows], per_km[rows], tuple(_warnings(site, speeds, driven)))


def _warnings(site: Site, speeds: SpeedRange, driven: list[tuple[str, float]]) -> list[str]:
    text = unit("speed", site.units).text
    slowest, fastest = min(speed for _, speed in driven), max(speed for _, speed in driven)
    found = []
    if site.ground_type:
        found.append("The ground counts as just hard or soft; only tnm uses its type.")
    if fastest > speeds.high + 1e-6:
        handling = f"are taken as {text(speeds.high)}" if speeds.capped else "are extrapolated"
        found.append(
            f"Speeds of up to {text(fastest)} are over the model's limit of {text(speeds.high)} "
            f"and {handling}."
        )
    if slowest < speeds.low - 1e-6:
        found.append(
            f"Speeds down to {text(slowest)} are under the model's limit of {text(speeds.low)}. "
            "Slow trucks are louder than it predicts. If the traffic is interrupted, set the "
            "lane to stop and go."
        )
    if stopping := [lane.name for lane in site.lanes if lane.stop_and_go]:
        found.append(
            f"Stop-and-go traffic in {', '.join(stopping)} follows FHWA-RD-77-108, appendix I, "
            "which was never checked in the field and is meant for mean speeds under 50 km/h."
        )
    fast = (f for p in site.traffic.values() for n in stopping for f in p.get(n, {}).values())
    if (top := max((f.speed for f in fast if f.per_hour), default=0.0)) > _STOP_AND_GO_KMH + 1e-6:
        found.append(f"A mean speed of {text(top)} is no stop-and-go traffic, and reads far low.")
    if site.emission_levels == "tnm":
        found.append("Vehicles have TNM's A-weighted levels, in place of the model's own of 1978.")
    for vehicle in ("bus", "motorcycle") if site.emission_levels == "1978" else ():
        if any(kind == vehicle for kind, _ in driven) and vehicle not in site.emission:
            found.append(f"Each {vehicle} is counted as a medium truck: the model has 3 classes.")
    if steep := [lane.name for lane in site.lanes if lane.grade > 7]:
        found.append(f"Lane '{steep[0]}' climbs over 7 %, where trucks cannot hold their speed.")
    if site.emission:
        own = ", ".join(vehicle_name(vehicle) for vehicle in site.emission)
        found.append(f"The site's own emission levels replace the national ones for: {own}.")
    return found
