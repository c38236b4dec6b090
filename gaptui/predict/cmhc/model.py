"""The site's lanes and tracks as the note's line sources."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from statistics import fmean

from gaptui.acoustics.decibels import energy_sum
from gaptui.errors import InputError
from gaptui.numbers import fine
from gaptui.predict.cmhc import sources
from gaptui.predict.cmhc.lines import Line, Path
from gaptui.predict.cmhc.propagation import ENDLESS, Angles
from gaptui.predict.cmhc.views import View, piece_views, straight_view, subtended
from gaptui.predict.emission import period_of
from gaptui.predict.result import Computed, ReceiverLevels
from gaptui.progress import Progress
from gaptui.site.model import Site
from gaptui.site.parts import Lane, Receiver, Track
from gaptui.site.vehicles import Traffic

EQUATIONS = (
    "Each receiver's working gives every term with the number of its equation or section in the "
    "note. Hourly volumes are taken as the mean over 24 hours.",
    "A curved lane is cut into straight pieces. Each gives the level of an endless road along its "
    "line, times the angle that it fills over 180° (equation 7.1).",
)
_HEAVY = ("medium_truck", "heavy_truck", "bus")
_RAIL_CAR_M = 17.0
_WORTH_SAYING_DB = 0.3
_END_ON, _A_QUARTER_DB = math.radians(70), 6.0
_SEEN_END_ON = (
    "Much of the level comes from road that is seen nearly end-on. The note takes its ground and "
    "walls as if it were square-on (section 7), so check the level with tnm."
)
_LOST_GROUND = (
    "A wall costs this receiver some of its soft ground (the note's section 4), so a lower or "
    "shorter wall, or none, can read quieter. Check the design with tnm."
)
_DIVIDED = (
    "A wall between the lanes makes them separate roads, where the note would put all their "
    "traffic on one centre line (section 3), so the site can read quieter without it."
)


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


def _road_lines(site: Site, receiver: Receiver, traffic: Traffic, lanes: list[Lane]) -> list[Line]:
    """One for a straight road, and one for each piece of a curved lane."""
    flows = [
        (site.class_of(name), flow) for lane in lanes for name, flow in traffic[lane.name].items()
    ]
    volumes = [flow.per_hour for _, flow in flows]
    speed = fmean([flow.speed for _, flow in flows], volumes)
    heavy = fmean([vehicle in _HEAVY for vehicle, _ in flows], volumes)
    level = sources.road_level(24 * sum(volumes), speed, heavy)
    height = sources.effective_height(speed, heavy)
    added = lanes[0].gradient_db + receiver.signal_db
    name = f"Lane {', '.join(lane.name for lane in lanes)}"
    working = (
        f"{name}: {24 * sum(volumes):.0f} a day at {speed:.0f} km/h, {heavy:.1%} heavy: "
        f"{fine(level)} at 30 m (1.2), from {height:.2f} m high (3.2)"
    ) + f"; {added:+g} entered for gradient and signals" * bool(added)
    if lanes[0].points:
        views = list(piece_views(lanes[0], receiver, site.walls))
        return [
            Line(view, height, level + added, f"{working}; piece {number} of {len(views)}")
            for number, view in enumerate(views, 1)
        ]
    centre = (lanes[0].y - lanes[0].width / 2 + lanes[-1].y + lanes[-1].width / 2) / 2
    view = straight_view(centre, fmean(one.z for one in lanes), lanes[0].ends, receiver, site.walls)
    return [Line(view, height, level + added, working)]


def _roads(site: Site, receiver: Receiver, traffic: Traffic) -> Iterator[list[Lane]]:
    busy = [
        lane
        for lane in sorted(site.lanes, key=lambda lane: lane.y)
        if any(flow.per_hour for flow in traffic.get(lane.name, {}).values())
    ]
    yield from ([lane] for lane in busy if lane.points)
    straight = [lane for lane in busy if not lane.points]
    # Heights count from the lowest lane, so that the site's datum does not matter.
    lowest, alike = min((lane.z for lane in straight), default=0.0), defaultdict(list)
    for lane in straight:
        alike[lane.x, math.floor(lane.z - lowest + 0.5 + 1e-6), lane.gradient_db].append(lane)
    for group in alike.values():
        yield from _nominal_roads(group, receiver.y)


def _divided(
    site: Site, receiver: Receiver, lanes: list[Lane]
) -> Iterator[tuple[list[Lane], Angles]]:
    """A wall between the lanes divides a road, but only over the angles that it covers."""
    walls = [
        (wall.y, subtended(wall.ends, receiver, abs(wall.y - receiver.y)))
        for wall in (wall.straight_at(receiver.x) for wall in site.walls)
        if lanes[0].y <= wall.y < lanes[-1].y
    ]
    for sector in pairwise(sorted({*ENDLESS, *(end for _, ends in walls for end in ends)})):
        dividing = [y for y, (start, stop) in walls if start < sum(sector) / 2 < stop]
        sides = defaultdict(list)
        for lane in lanes:
            sides[sum(lane.y > y for y in dividing)].append(lane)
        for side in sides.values():
            yield from ((road, sector) for road in _nominal_roads(side, receiver.y))


def _rail_lines(track: Track, view: View) -> Iterator[Line]:
    def line(what: str, height: float, level: float, count: float, equation: str) -> Line:
        name = f"Track {track.name}, {what}"
        working = (
            f"{name}: {count:g} a day at {track.speed:.0f} km/h: {fine(level)} at 30 m ({equation})"
        )
        return Line(view, height, level, working)

    if engines := track.trains * track.locomotives:
        level = sources.locomotive_level(engines, track.speed, track.cars / track.locomotives)
        yield line("locomotives", sources.LOCOMOTIVE_HEIGHT_M, level, engines, "9.3")
    if cars := track.trains * track.cars:
        yield line(
            "cars", sources.WHEEL_HEIGHT_M, sources.wheel_level(cars, track.speed), cars, "9.8"
        )


def _at(site: Site, receiver: Receiver) -> ReceiverLevels:
    traffic = site.traffic[period_of(site, receiver)] if site.traffic else {}
    roads = list(_roads(site, receiver, traffic))
    rails = [
        line
        for t in site.tracks
        for line in _rail_lines(t, straight_view(t.y, t.z, t.ends, receiver, site.walls))
    ]
    whole = [line for road in roads for line in _road_lines(site, receiver, traffic, road)] + rails
    lines = [
        replace(line, sector=sector)
        for road in roads
        for lanes, sector in _divided(site, receiver, road)
        for line in _road_lines(site, receiver, traffic, lanes)
    ] + rails
    if not lines:
        raise InputError(f"Receiver '{receiver.name}' hears no traffic and no trains. Enter some.")
    shielded, quietest, bare, working, warnings, end_on = [], [], [], [], [], []
    for line in lines:
        path = Path(site, line, receiver)
        heard = path.heard(with_walls=True)
        shielded += heard.levels
        if max(line.view.angles[0], -line.view.angles[1]) > _END_ON and (
            path.soft or line.view.screens
        ):
            end_on += heard.levels
        quietest += heard.quietest
        working += heard.working
        bare += path.heard(with_walls=False).levels
    if len(lines) > len(whole):
        undivided = [Path(site, one, receiver).heard(with_walls=False).levels[0] for one in whole]
        if energy_sum(bare) > energy_sum(undivided) + _WORTH_SAYING_DB:
            warnings.append(_DIVIDED)
    if energy_sum(shielded) > energy_sum(quietest) + _WORTH_SAYING_DB:
        warnings.append(_LOST_GROUND)
    if end_on and energy_sum(end_on) > energy_sum(shielded) - _A_QUARTER_DB:
        warnings.append(_SEEN_END_ON)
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
    if site.terrain or site.zones or site.controls:
        warnings.append("cmhc leaves out terrain lines, ground zones and traffic controls.")
    if site.woods or site.houses:
        warnings.append("cmhc leaves out woods and rows of houses. Enter a row as walls with gaps.")
    return tuple(receivers), tuple(warnings)
