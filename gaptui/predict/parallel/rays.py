"""Paths in section: the edge that each ray bends over, and what its reflections leave of it."""

from dataclasses import dataclass

import numpy as np

from gaptui.acoustics.decibels import Floats
from gaptui.acoustics.diffraction import path_difference
from gaptui.predict.parallel.scene import SOURCE_HEIGHTS_M, Flags, Indices, Mirror, Scene
from gaptui.predict.parallel.unfolding import Route, Windows

NEAREST_M = 1e-3  # keeps a receiver on a lane's extended centre line finite


@dataclass(frozen=True)
class Rays:
    """One column per stretch of one lane; two-dimensional arrays have a row per source height."""

    window: Indices
    receiver: Indices
    lane: Indices
    low: Floats
    high: Floats
    across: Floats  # unfolded, from the receiver to the lane
    source_z: Floats


@dataclass(frozen=True)
class Edges:
    """For each ray, the crossed wall with the greatest path difference."""

    detour: Floats  # minus infinity where no wall is crossed
    across: Floats
    top: Floats
    berm_detour: Floats | None  # of the best berm, which may beat a wall with a greater one


def rays_through(scene: Scene, found: Windows, lanes: Indices) -> Rays:
    y, z, start, stop = np.array(
        [(scene.lanes[i].y, scene.lanes[i].z, *scene.lanes[i].ends) for i in lanes]
    ).T[:, :, None]
    across = np.maximum(found.turn + np.abs(y - found.turn_y), NEAREST_M)
    x = scene.x[found.receiver]
    low = np.maximum(found.low, (start - x) / across)
    high = np.minimum(found.high, (stop - x) / across)
    seen = low < high
    lane, window = np.nonzero(seen)
    source_z = SOURCE_HEIGHTS_M[:, None] + z[lane, 0]
    return Rays(
        window, found.receiver[window], lanes[lane], low[seen], high[seen], across[seen], source_z
    )


def governing_edges(scene: Scene, found: Windows, rays: Rays) -> Edges:
    z = scene.z[rays.receiver]
    detour = np.full(rays.source_z.shape, -np.inf)
    across, top = np.zeros(1), np.zeros(1)
    berm: Floats | None = None
    for column, wall in enumerate(found.walls):
        to_wall = np.where(found.crossed[:, column], found.to_wall[:, column], np.nan)[rays.window]
        here = path_difference(rays.across, to_wall, rays.source_z, wall.top, z)
        if column == 0:
            across, top = to_wall, np.full(1, wall.top)
        else:
            greater = here > detour
            across, top = np.where(greater, to_wall, across), np.where(greater, wall.top, top)
        if wall.kind == "berm":
            berm = np.fmax(-np.inf if berm is None else berm, here)
        detour = np.fmax(detour, here)
    return Edges(detour, across, top, berm)


def reflected_share(scene: Scene, route: Route, found: Windows, rays: Rays, edges: Edges) -> Floats:
    """The product of 1 - NRC over the reflections; nothing where one misses its wall (4.7.6)."""
    z = scene.z[rays.receiver]
    # A shadowed ray runs straight to the edge and on from there; any other, straight through.
    shadowed = edges.detour > 0
    bend, bend_z = np.where(shadowed, edges.across, 0.0), np.where(shadowed, edges.top, z)
    outer = (rays.source_z - bend_z) / (rays.across - bend)
    last_hit = found.last_hit[rays.window]
    bends_first = bool((bend <= last_hit).all())
    inner = None if bends_first else (bend_z - z) / np.maximum(bend, NEAREST_M)
    slope = (found.low + found.high) / 2

    share = np.ones_like(outer)
    for side, mirror in enumerate(route.mirrors[: route.order]):
        hits = route.hits(side)
        plain = len(mirror.patches) == 1
        if plain:
            share *= mirror.patches[0, 4] ** len(hits)
        # Height too changes steadily, so on a plain wall the first and last hits decide.
        for beyond in np.unique(hits[[0, -1]]) if plain and bends_first else hits:
            past = last_hit + beyond - bend
            height = bend_z + past * (outer if inner is None else np.where(past > 0, outer, inner))
            if plain:
                share *= _within(height, *mirror.patches[0, 2:4])
            else:
                x = scene.x[found.receiver] + slope * (found.last_hit + beyond)
                share *= _surface(mirror, x[rays.window], height)
    return share


def _within(values: Floats, low: float, high: float) -> Flags:
    return (values >= low - 1e-9) & (values <= high + 1e-9)


def _surface(mirror: Mirror, x: Floats, z: Floats) -> Floats:
    share = np.zeros_like(z)
    for x0, x1, z0, z1, reflects in mirror.patches:
        if (along := _within(x, x0, x1)).any():
            np.putmask(share, along & _within(z, z0, z1), reflects)
    return share
