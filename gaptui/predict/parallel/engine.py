"""The one computation behind `fhwa108`, `image3` and `gap`: energy from parallel lanes."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from gaptui.acoustics.decibels import Floats
from gaptui.predict.parallel.quadrature import integrate
from gaptui.predict.parallel.rays import governing_edges, rays_through, reflected_share
from gaptui.predict.parallel.scene import REFERENCE_DISTANCE_M, Flags, Indices, Scene
from gaptui.predict.parallel.terrain import terrain_effect
from gaptui.predict.parallel.unfolding import Route, Windows, windows
from gaptui.progress import Progress

MAX_REFLECTIONS = 200
_NEGLIGIBLE = 2e-3  # of the energy so far: under 0.01 dB
_QUIET_ORDERS = 4
_RAYS_AT_ONCE = 15_000  # receivers times lanes; bounds the memory
_DIRECT_STEP, _REFLECTED_STEP = 0.25, 0.75


@dataclass(frozen=True)
class Arrivals:
    """Energy at each receiver (the first axis)."""

    transfer: Floats  # by lane and source height, as a share of that source's energy at 15 m
    by_order: Floats  # by number of reflections
    by_kind: Floats  # direct, diffracted, reflected, reflected then diffracted
    unfinished: Flags  # later reflections than MAX_REFLECTIONS would still add to the level

    @property
    def total(self) -> Floats:
        return np.asarray(self.by_kind.sum(axis=1))


def propagate(scene: Scene, strength: Floats, progress: Progress | None = None) -> Arrivals:
    """`strength` is the energy of each endless lane at 15 m, by receiver, lane and height."""
    count = len(scene.x)
    size = max(
        1, _RAYS_AT_ONCE // len(scene.lanes) // (1 if scene.mirrors else 4 * _fineness(scene))
    )
    transfer, by_kind = np.empty_like(strength), np.empty((count, 4))
    by_order, deepest = np.zeros((count, MAX_REFLECTIONS + 1 if scene.mirrors else 1)), 0
    for start in range(0, count, size):
        rows = slice(start, start + size)
        batch = _Batch(scene.part(rows), strength[rows])
        for lanes in _lane_groups(scene):
            batch.add_lanes(lanes)
        transfer[rows], by_kind[rows] = batch.transfer.transpose(1, 2, 0), batch.by_kind.T
        for order, energy in batch.by_order.items():
            by_order[rows, order], deepest = energy, max(deepest, order)
        if progress:
            progress(min(1.0, (start + size) / count))
    last = by_order[:, MAX_REFLECTIONS - 1 :].sum(axis=1)
    unfinished = last * MAX_REFLECTIONS / 2 > 0.01 * by_kind.sum(axis=1)
    return Arrivals(transfer, by_order[:, : deepest + 1], by_kind, unfinished)


def _fineness(scene: Scene) -> int:
    """A strip that ends can fill a narrow angle, which the usual step would pass over."""
    return 8 if scene.cover and any(strip.x for strip in scene.cover.strips) else 1


def _lane_groups(scene: Scene) -> list[Indices]:
    """Lanes with no wall between them, whose paths are alike in plan."""
    groups = defaultdict(list)
    for index, lane in enumerate(scene.lanes):
        groups[tuple(np.sign(lane.y - wall.y) for wall in scene.walls)].append(index)
    return [np.array(group) for group in groups.values()]


class _Batch:
    """Sums the paths to some receivers."""

    def __init__(self, scene: Scene, strength: Floats) -> None:
        self.scene, self.count = scene, len(scene.x)
        self.strength = strength.reshape(-1, strength.shape[2]).T.copy()
        self.transfer = np.zeros((strength.shape[2], *strength.shape[:2]))
        self.by_kind = np.zeros((4, self.count))
        self.by_order: dict[int, Floats] = defaultdict(lambda: np.zeros(self.count))

    def add_lanes(self, lanes: Indices) -> None:
        scene = self.scene
        road_y = scene.lanes[lanes[0]].y
        self._add(Route(), windows(scene, Route(), np.arange(self.count), road_y), lanes)
        if not scene.mirrors:
            return
        reflects = max(float(mirror.patches[:, 4].max()) for mirror in scene.mirrors)
        soonest = self._soonest_stop(road_y)
        quiet = np.zeros(self.count, dtype=int)
        for order in range(1, MAX_REFLECTIONS + 1):
            summing = (quiet < _QUIET_ORDERS) | (order < soonest)
            if not summing.any():
                break
            most = np.zeros(self.count)
            for mirrors in (scene.mirrors, scene.mirrors[::-1]):
                route = Route(order, mirrors)
                in_front = (scene.y - mirrors[0].y) * mirrors[0].sign > 1e-6
                receivers = np.flatnonzero(summing & in_front)
                if (road_y - route.first.y) * route.first.sign > 0 and len(receivers):
                    found = windows(scene, route, receivers, road_y)
                    self._add(route, found, lanes)
                    angle = (np.arctan(found.high) - np.arctan(found.low)) / found.turn
                    most += np.bincount(found.receiver, angle, self.count)
            # What all later orders could add if nothing were diffracted or missed its wall.
            most *= REFERENCE_DISTANCE_M / np.pi * reflects**order / max(1 - reflects, 1 / order)
            so_far = self.transfer[0][:, lanes].min(axis=1)
            quiet = np.where(most <= _NEGLIGIBLE * so_far, quiet + 1, 0)

    def _soonest_stop(self, road_y: float) -> Floats:
        """The order before which a path into a gap may still open, as its angle steepens."""
        scene = self.scene
        soonest = np.zeros(self.count)
        for entrance, other in (scene.mirrors, scene.mirrors[::-1]):
            if (road_y - entrance.y) * entrance.sign < 0:
                for end in entrance.ends:
                    if (room := min(end - other.ends[0], other.ends[1] - end)) > 0:
                        soonest = np.maximum(soonest, np.abs(end - scene.x) / room + 1)
        return soonest

    def _add(self, route: Route, found: Windows, lanes: Indices) -> None:
        scene = self.scene
        if not len(found.receiver):
            return
        rays = rays_through(scene, found, lanes)
        edges = governing_edges(scene, found, rays)
        share, ground = np.ones(1), None
        if route.order:
            share = reflected_share(scene, route, found, rays, edges)
        elif scene.cover or scene.belts:
            share, ground = terrain_effect(scene, found, rays)
        if not len(rays.lane) or not share.any():
            return
        step = _REFLECTED_STEP if route.order else _DIRECT_STEP / _fineness(scene)
        arriving = integrate(rays, edges, ground, scene.air_db_per_m, step)
        arriving *= share * (REFERENCE_DISTANCE_M / np.pi / rays.across)

        source = rays.receiver * len(scene.lanes) + rays.lane
        for total, part in zip(self.transfer, arriving, strict=True):
            total += np.bincount(source, part, total.size).reshape(total.shape)
        energy = arriving * self.strength.take(source, axis=1)
        shadowed = edges.detour > 0
        for kind, part in enumerate((energy * ~shadowed, energy * shadowed)):
            summed = np.bincount(rays.receiver, part.sum(axis=0), self.count)
            self.by_kind[kind + (2 if route.order else 0)] += summed
            self.by_order[route.order] += summed
