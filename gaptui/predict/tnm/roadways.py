"""Lanes as straight pieces, each with the sound energy of its traffic (section C.2.2)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np

from gaptui.acoustics.bands import THIRDS_HZ
from gaptui.acoustics.decibels import Floats
from gaptui.predict.parallel.scene import Indices
from gaptui.predict.tnm import emission
from gaptui.predict.tnm.plan import distances, in_plan
from gaptui.predict.tnm.speeds import STEEP_PERCENT, Step, drive
from gaptui.site.lines import Point, between, nearest
from gaptui.site.model import Site
from gaptui.site.parts import Control, Lane
from gaptui.site.vehicles import VEHICLES, Flow, Vehicle

# Speed changes fastest just past a control or the foot of a hill, so pieces start short there.
_AFTER_CONTROL_M = (0, 3, 8, 15, 25, 40, 60, 90, 130, 180, 250, 350, 500, 700, 1000, 1500, 2500)
_UPHILL_M = (100, 200, 300, 450, 600, 800, 1000, 1300, 1700, 2500)

_Stream = tuple[float, list[tuple[float, bool]]]  # vehicles an hour, and how they drive each piece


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
    line = lane.driven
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


def _streams(pieces: list[Piece], vehicle: Vehicle, flow: Flow) -> Iterator[_Stream]:
    """Vehicles that any signal stops are stopped by all it shares."""
    shares = sorted({0.0, 100.0, *(piece.control.affected for piece in pieces if piece.control)})
    for fewer, more in pairwise(shares):
        steps = [
            Step(piece.step.length_m, piece.step.grade_percent, piece.control.speed)
            if piece.control and piece.control.affected >= more
            else piece.step
            for piece in pieces
        ]
        yield flow.per_hour * (more - fewer) / 100, drive(vehicle, flow.speed, steps)


@dataclass(frozen=True)
class Sound:
    """One period's traffic, on runs of pieces along which it does not change."""

    first: Indices  # piece of each run
    energy: Floats  # as measured at 15 m; by run, class, height and band

    def on(self, pieces: Indices) -> Floats:
        return self.energy[np.searchsorted(self.first, pieces, side="right") - 1]


@dataclass(frozen=True)
class Pieces:
    start: Floats  # x, y and z of each piece
    stop: Floats
    lane: Indices
    by_lane: list[list[Piece]]

    @staticmethod
    def cut(site: Site) -> "Pieces":
        by_lane = [pieces_of(site, lane) for lane in site.lanes]
        lanes = np.repeat(np.arange(len(by_lane)), [len(pieces) for pieces in by_lane])
        every = [piece for pieces in by_lane for piece in pieces]
        starts, stops = [piece.start for piece in every], [piece.stop for piece in every]
        return Pieces(np.array(starts), np.array(stops), lanes, by_lane)

    def away(self, place: complex) -> Floats:
        return distances(place, in_plan(self.start), in_plan(self.stop))

    def sound(self, site: Site, period: str) -> Sound:
        first: list[int] = []
        energy, passed = [], 0
        for lane, pieces in zip(site.lanes, self.by_lane, strict=True):
            streams = [
                (site.class_of(name), site.emission.get(name), *stream)
                for name, flow in site.traffic[period].get(lane.name, {}).items()
                if flow.per_hour
                for stream in _streams(pieces, site.class_of(name), flow)
            ]
            states = list(zip(*(stream[3] for stream in streams), strict=True))
            runs = [0, *(n for n in range(1, len(states)) if states[n] != states[n - 1])]
            found = np.zeros((len(runs), len(VEHICLES), len(emission.HEIGHTS_M), len(THIRDS_HZ)))
            for vehicle, own, per_hour, driven in streams:
                each = [
                    emission.stream(vehicle, speed, lane.pavement, pulling, own)
                    for speed, pulling in (driven[n] for n in runs)
                ]
                found[:, VEHICLES.index(vehicle)] += per_hour * np.array(each)
            first += [passed + n for n in runs]
            energy.append(found)
            passed += len(pieces)
        return Sound(np.array(first), np.concatenate(energy))


@dataclass(frozen=True)
class Roadways(Pieces):
    energy: dict[str, Floats]  # as measured at 15 m; by period, then piece, class, height and band

    @classmethod
    def of(cls, site: Site) -> "Roadways":
        road = cls.cut(site)
        every = np.arange(len(road.lane))
        energy = {period: road.sound(site, period).on(every) for period in site.traffic}
        return cls(road.start, road.stop, road.lane, road.by_lane, energy)
