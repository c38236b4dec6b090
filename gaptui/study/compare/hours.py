"""The hours of traffic that a site can be predicted for: its periods, or else its counts."""

from collections.abc import Sequence
from dataclasses import dataclass

from gaptui.predict.emission import flow_energy
from gaptui.site.model import Site
from gaptui.site.parts import Receiver
from gaptui.site.vehicles import Traffic
from gaptui.study.results.lane_traffic import LaneCount
from gaptui.study.results.runs import RunResult

TRAINS_ONLY = "trains only"


@dataclass(frozen=True, eq=False)
class Hour:
    name: str
    traffic: Traffic
    count: LaneCount | None = None

    @classmethod
    def counted_in(cls, run: RunResult) -> "Hour | None":
        count = run.count
        return cls(f"count of run {run.number}", count.traffic, count) if count else None

    @property
    def title(self) -> str:
        return f"the {self.name}" if self.count else f"the period '{self.name}'"

    def passes(self, site: Site, receiver: Receiver) -> bool:
        return self.count is None or self.count.passes(site, receiver)


def periods(site: Site, hourly: bool = True) -> dict[str, Hour]:
    """Those in which something moves."""
    found = {
        name: Hour(name, traffic)
        for name, traffic in site.traffic.items()
        if any(flow.per_hour for lane in traffic.values() for flow in lane.values())
    }
    if site.tracks and not hourly and not found:
        return {TRAINS_ONLY: Hour(TRAINS_ONLY, {})}
    return found


def _strength(site: Site, hour: Hour) -> float:
    return sum(
        flow_energy(site, name, flow.per_hour, flow.speed)
        for flows in hour.traffic.values()
        for name, flow in flows.items()
        if flow.per_hour
    )


def site_hours(
    site: Site, runs: Sequence[RunResult], left_out: Sequence[str], hourly: bool
) -> list[Hour]:
    """The design hour, or else the usual one, comes first; then the loudest at the roadside."""
    hours = list(periods(site, hourly).values())
    if not hours and hourly:
        hours = list(filter(None, (Hour.counted_in(r) for r in runs if _supplies(r, left_out))))
    if len(hours) > 1:
        hours.sort(key=lambda hour: -_strength(site, hour))
        hours.sort(key=lambda hour: hour.name != (site.design_hour or site.usual_period))
    return hours


def _supplies(run: RunResult, left_out: Sequence[str]) -> bool:
    heard = any(not one.set_aside and one.name not in left_out for one in run.microphones)
    return heard and not run.set_aside and run.phase != "background"


def usual_hour(site: Site, receiver: Receiver, hours: Sequence[Hour]) -> Hour | None:
    """The period that the receiver names, or else the first hour of its own road."""
    named = (hour for hour in hours if hour.name == receiver.traffic)
    return next(named, None) or next((one for one in hours if one.passes(site, receiver)), None)
