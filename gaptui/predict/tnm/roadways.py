"""Lanes as straight pieces, each with the sound energy of its traffic (section C.2.2)."""

import math
from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np

from gaptui.acoustics.bands import THIRDS_HZ
from gaptui.acoustics.decibels import Floats
from gaptui.predict.parallel.scene import Indices
from gaptui.predict.tnm import emission
from gaptui.predict.tnm.speeds import STEEP_PERCENT, Step, drive
from gaptui.site.lines import Point, between, nearest
from gaptui.site.model import Site
from gaptui.site.parts import Control, Lane
from gaptui.site.vehicles import VEHICLES, Flow

# Speed changes fastest just past a control or the foot of a hill, so pieces start short there.
_AFTER_CONTROL_M = (0, 3, 8, 15, 25, 40, 60, 90, 130, 180, 250, 350, 500, 700, 1000, 1500, 2500)
_UPHILL_M = (100, 200, 300, 450, 600, 800, 1000, 1300, 1700, 2500)


@dataclass(frozen=True)
class Piece:
    start: Point
    stop: Point
    step: Step
    control: Control | None  # at its start


def _station(line: tuple[Point, ...], stations: list[float], x: float, y: float) -> float:
    found = [nearest(pair, x, y) for pair in pairwise(line)]
    index = found.index(min(found))
    return stations[index] + math.dist(line[index][:2], found[index][1][:2])


def pieces_of(site: Site, lane: Lane) -> list[Piece]:
    """In the order driven."""
    line = lane.line[::-1] if lane.toward == "-x" and not lane.points else lane.line
    stations = [0.0, *accumulate(math.dist(a[:2], b[:2]) for a, b in pairwise(line))]
    controls = {
        _station(line, stations, *site.place_of(one)[:2]): one
        for one in site.controls
        if one.lane == lane.name
    }
    pieces: list[Piece] = []
    for (start, stop), (first, last) in zip(pairwise(line), pairwise(stations), strict=True):
        if last == first:
            continue
        grade = 100 * (stop[2] - start[2]) / (last - first) if lane.points else lane.grade
        cuts = {at + past for at in controls for past in _AFTER_CONTROL_M}
        if (grade >= STEEP_PERCENT and lane.x) or any(
            piece.step.grade_percent >= STEEP_PERCENT for piece in pieces[-1:]
        ):
            cuts |= {first + past for past in _UPHILL_M}
        for near, far in pairwise(sorted({first, last, *(c for c in cuts if first < c < last)})):
            ends = [between(start, stop, (at - first) / (last - first)) for at in (near, far)]
            # An endless hill has no foot to slow down from, so its given speeds stand.
            length = 0.0 if not lane.x and near == first and near not in controls else far - near
            step = Step(length, max(-30.0, min(30.0, grade)))
            pieces.append(Piece(ends[0], ends[1], step, controls.get(near)))
    return pieces


def _stream(site: Site, lane: Lane, pieces: list[Piece], name: str, flow: Flow) -> Floats:
    """By piece, height and band. Vehicles that any signal stops are stopped by all it shares."""
    vehicle, own = site.class_of(name), site.emission.get(name)
    shares = sorted({0.0, 100.0, *(piece.control.affected for piece in pieces if piece.control)})
    energy = np.zeros((len(pieces), len(emission.HEIGHTS_M), len(THIRDS_HZ)))
    for fewer, more in pairwise(shares):
        steps = [
            Step(piece.step.length_m, piece.step.grade_percent, piece.control.speed)
            if piece.control and piece.control.affected >= more
            else piece.step
            for piece in pieces
        ]
        for index, (speed, pulling) in enumerate(drive(vehicle, flow.speed, steps)):
            one = emission.stream(vehicle, speed, lane.pavement, pulling, own)
            energy[index] += one * flow.per_hour * (more - fewer) / 100
    return energy


@dataclass(frozen=True)
class Roadways:
    start: Floats  # x, y and z of each piece
    stop: Floats
    lane: Indices
    energy: dict[str, Floats]  # as measured at 15 m; by period, then piece, class, height and band

    @classmethod
    def of(cls, site: Site) -> "Roadways":
        cut = [pieces_of(site, lane) for lane in site.lanes]
        lanes = np.repeat(np.arange(len(cut)), [len(pieces) for pieces in cut])
        shape = len(lanes), len(VEHICLES), len(emission.HEIGHTS_M), len(THIRDS_HZ)
        energy = {period: np.zeros(shape) for period in site.traffic}
        for period, flows in site.traffic.items():
            for index, (lane, pieces) in enumerate(zip(site.lanes, cut, strict=True)):
                for name, flow in flows.get(lane.name, {}).items():
                    if flow.per_hour:
                        cell = lanes == index, VEHICLES.index(site.class_of(name))
                        energy[period][cell] += _stream(site, lane, pieces, name, flow)
        every = [piece for pieces in cut for piece in pieces]
        starts, stops = [piece.start for piece in every], [piece.stop for piece in every]
        return cls(np.array(starts), np.array(stops), lanes, energy)
