"""The site's lanes and tracks as the note's line sources."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from statistics import fmean

from gaptui.acoustics.decibels import energy_sum
from gaptui.errors import InputError
from gaptui.numbers import fine
from gaptui.predict.cmhc import sources
from gaptui.predict.cmhc.lines import Line, Path
from gaptui.predict.emission import period_of
from gaptui.predict.result import Computed, ReceiverLevels
from gaptui.progress import Progress
from gaptui.site.model import Site
from gaptui.site.parts import Lane, Receiver, Track
from gaptui.site.vehicles import Traffic

EQUATIONS = (
    "Each receiver's working gives every term with the number of its equation or section in the "
    "note. Hourly volumes are taken as the mean over 24 hours.",
)
_HEAVY = ("medium_truck", "heavy_truck", "bus")
_RAIL_CAR_M = 17.0


def _nominal_roads(lanes: list[Lane], y: float) -> Iterator[list[Lane]]:
    """Section 3: a road is split until its near edge is half as far away as its centre."""
    low, high = lanes[0].y - lanes[0].width / 2, lanes[-1].y + lanes[-1].width / 2
    if len(lanes) == 1 or max(low - y, y - high) >= abs((low + high) / 2 - y) / 2:
        yield lanes
        return
    spaces = [round(other.y - one.y, 1) for one, other in pairwise(lanes)]
    cut = max(range(1, len(lanes)), key=lambda i: (spaces[i - 1], -abs(i - len(lanes) / 2)))
    yield from _nominal_roads(lanes[:cut], y)
    yield from _nominal_roads(lanes[cut:], y)


def _road_lines(site: Site, receiver: Receiver, traffic: Traffic) -> Iterator[Line]:
    alike = defaultdict(list)
    for lane in sorted(site.lanes, key=lambda lane: lane.y):
        if any(flow.per_hour for flow in traffic.get(lane.name, {}).values()):
            sides = tuple(lane.y > wall.y for wall in site.walls)
            alike[lane.x, round(lane.z), lane.gradient_db, sides].append(lane)
    for lanes in (road for group in alike.values() for road in _nominal_roads(group, receiver.y)):
        flows = [
            (site.class_of(name), flow)
            for lane in lanes
            for name, flow in traffic[lane.name].items()
        ]
        volumes = [flow.per_hour for _, flow in flows]
        speed = fmean([flow.speed for _, flow in flows], volumes)
        heavy = fmean([vehicle in _HEAVY for vehicle, _ in flows], volumes)
        level = sources.road_level(24 * sum(volumes), speed, heavy)
        height, added = (
            sources.effective_height(speed, heavy),
            lanes[0].gradient_db + receiver.signal_db,
        )
        name = f"Lane {', '.join(lane.name for lane in lanes)}"
        working = (
            f"{name}: {24 * sum(volumes):.0f} a day at {speed:.0f} km/h, {heavy:.1%} heavy: "
            f"{fine(level)} at 30 m (1.2), from {height:.2f} m high (3.2)"
        ) + f"; {added:+g} entered for gradient and signals" * bool(added)
        centre = (lanes[0].y - lanes[0].width / 2 + lanes[-1].y + lanes[-1].width / 2) / 2
        z = fmean(lane.z for lane in lanes)
        yield Line(name, centre, z, lanes[0].ends, height, level + added, working)


def _rail_lines(track: Track) -> Iterator[Line]:
    def line(what: str, height: float, level: float, count: float, equation: str) -> Line:
        name = f"Track {track.name}, {what}"
        working = (
            f"{name}: {count:g} a day at {track.speed:.0f} km/h: {fine(level)} at 30 m ({equation})"
        )
        return Line(name, track.y, track.z, track.ends, height, level, working)

    if engines := track.trains * track.locomotives:
        level = sources.locomotive_level(engines, track.speed, track.cars / track.locomotives)
        yield line("locomotives", sources.LOCOMOTIVE_HEIGHT_M, level, engines, "9.3")
    if cars := track.trains * track.cars:
        yield line(
            "cars", sources.WHEEL_HEIGHT_M, sources.wheel_level(cars, track.speed), cars, "9.8"
        )


def _at(site: Site, receiver: Receiver) -> ReceiverLevels:
    traffic = site.traffic[period_of(site, receiver)] if site.traffic else {}
    lines = [
        *_road_lines(site, receiver, traffic),
        *(one for t in site.tracks for one in _rail_lines(t)),
    ]
    if not lines:
        raise InputError(f"Receiver '{receiver.name}' hears no traffic and no trains. Enter some.")
    shielded, bare, working, warnings = [], [], [], []
    for line in lines:
        path = Path(site, line, receiver)
        level, steps = path.level(with_walls=True)
        shielded.append(level)
        bare.append(path.level(with_walls=False)[0])
        working += steps
    for track in site.tracks:
        across = max(abs(track.y - receiver.y), 1e-1)
        if across < _RAIL_CAR_M:
            warnings.append("Nearer a track than a car's length, 17 m, where equation 9.7 fails.")
        if track.crossing is not None and track.trains:
            level = sources.whistle_level(
                track.trains, track.speed, across, receiver.x - track.crossing
            )
            shielded.append(level)
            bare.append(level)
            working.append(
                f"Track {track.name}, whistles: {fine(level)} (9.10, with no barrier term)"
            )
    leq = energy_sum(shielded)
    return ReceiverLevels(
        receiver.name,
        leq,
        leq,
        energy_sum(bare),
        measured=receiver.measured,
        warnings=tuple(dict.fromkeys(warnings)),
        working=(*working, f"Energy sum: Leq(24) = {fine(leq)}."),
    )


def compute(site: Site, progress: Progress) -> Computed:
    receivers = []
    for index, receiver in enumerate(site.receivers):
        if index % 100 == 0:
            progress(index / len(site.receivers))
        receivers.append(_at(site, receiver))
    warnings = ["Levels are Leq(24), the mean over a whole day, and not an hourly level."]
    flows = [
        f for period in site.traffic.values() for lane in period.values() for f in lane.values()
    ]
    if site.lanes and not flows:
        warnings.append("The road is left out: the site has no traffic, and a count is not a day.")
    if flows:
        warnings.append("Each hourly volume is taken as the day's mean: 24 times it pass in a day.")
    if any(flow.per_hour and not 40 <= flow.speed <= 110 for flow in flows):
        warnings.append("A road speed is outside the note's 40 to 110 km/h.")
    if any(lane.grade and not lane.gradient_db for lane in site.lanes):
        warnings.append(
            "Figure 2.1, the correction for a gradient, is not in the available text. Read it from "
            "the note, and enter it as the lane's gradient_db."
        )
    if site.woods or site.houses:
        warnings.append("cmhc leaves out woods and rows of houses. Enter a row as walls with gaps.")
    return tuple(receivers), tuple(warnings)
