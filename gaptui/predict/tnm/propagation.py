"""What is left of the sound along each leg, with the walls and without."""

import math
from dataclasses import dataclass

import numpy as np

from gaptui.acoustics.air import air_absorption
from gaptui.acoustics.bands import THIRDS_HZ
from gaptui.acoustics.decibels import Floats
from gaptui.acoustics.surfaces import Complexes, Singles
from gaptui.predict.parallel.scene import Flags, Indices
from gaptui.predict.tnm import belts
from gaptui.predict.tnm.emission import HEIGHTS_M
from gaptui.predict.tnm.landscape import Landscape
from gaptui.predict.tnm.limits import deepest_shadow, no_louder, two_walls
from gaptui.predict.tnm.paths import open_ground, screened
from gaptui.predict.tnm.plan import in_plan
from gaptui.predict.tnm.profile import Ground, Rows, Tops, cut, wall_tops
from gaptui.predict.tnm.selection import standing
from gaptui.predict.tnm.waves import column
from gaptui.site.model import Site

_MOST_LOSS_DB = 150.0


def _by_height(legs: Indices) -> Indices:
    return np.repeat(legs, len(HEIGHTS_M))


@dataclass(frozen=True)
class _Rays(Rows):
    """One for each leg and source height."""

    source: Complexes  # in plan
    receiver: Complexes
    start: Complexes  # in the leg's plane
    stop: Complexes

    @classmethod
    def of(cls, sources: Floats, places: Floats) -> "_Rays":
        rows = _by_height(np.arange(len(sources)))
        source, receiver = in_plan(sources)[rows], in_plan(places)[rows]
        start = 1j * (sources[:, 2:] + HEIGHTS_M).ravel()
        return cls(source, receiver, start, np.abs(receiver - source) + 1j * places[rows, 2])


@dataclass(frozen=True)
class Along:
    """By leg."""

    energy: Singles  # with the walls or without, then by source height and band
    hidden: Flags  # whether it crosses a wall, although the ground alone hides the pavement


class Propagation:
    """A receiver's place is its x, y and z, the ground's z there, and the ground's resistivity."""

    def __init__(self, site: Site) -> None:
        self.land = Landscape.of(site)
        self._air = air_absorption(THIRDS_HZ, site.temperature, site.humidity).astype(np.float32)
        self._has_berms = any(wall.kind == "berm" for wall in site.walls)

    def along(self, sources: Floats, places: Floats) -> Along:
        """Energy is against the free field at the distance in plan (equation 61)."""
        rays = _Rays.of(sources, places)
        ground, crests = self._cut(sources, places, built=False)
        unscreened = open_ground(ground, rays.start, rays.stop)
        over = screened(ground, crests, rays.start, rays.stop, unscreened)
        # The limit is on what screening takes, so it gives back nothing that was lost without it.
        bare = np.maximum(over.energy, np.minimum(unscreened, deepest_shadow(over.doubled)))
        without = bare * self._kept(rays, over.path)
        found = np.stack([without, without], axis=1)
        hidden = (over.path[:, 1] != rays.start)[:: len(HEIGHTS_M)]

        walls = wall_tops(self.land, sources, places)
        if (legs := (walls.height > 0).any(axis=1)).any():
            rows = np.repeat(legs, len(HEIGHTS_M))
            rays, walls = rays.take(rows), walls.take(_by_height(np.flatnonzero(legs)))
            ground, tops = self._cut(sources[legs], places[legs], built=True)
            ends = rays.start, rays.stop
            unscreened = open_ground(ground, *ends) if self._has_berms else unscreened[rows]
            over = screened(ground, tops, *ends, unscreened)
            # A wall and a brow earn one edge's limit: a taller wall lifts the path off the brow.
            least = np.minimum(bare[rows], deepest_shadow(two_walls(walls, *ends)))
            built = np.maximum(over.energy, least) * self._kept(rays, over.path)
            # On a slope or a brow, even the lowest wall would otherwise count as a whole edge.
            share = standing(walls.height.max(axis=1))
            found[rows, 0] = no_louder(share * built + (1 - share) * without[rows], without[rows])
        by_leg = found.reshape(len(sources), len(HEIGHTS_M), 2, -1).swapaxes(1, 2)
        return Along(by_leg, hidden & legs)

    def _cut(self, sources: Floats, places: Floats, built: bool) -> tuple[Ground, Tops]:
        ground, tops = cut(self.land, sources, places[:, [0, 1, 3]], places[:, 4], built)
        rows = _by_height(np.arange(len(sources)))
        return ground.take(rows), tops.take(rows)

    def _kept(self, rays: _Rays, path: Complexes) -> Singles:
        """What air, houses, woods and the slant leave of the free field at the distance in plan."""
        plan, slant = (rays.source, rays.receiver), np.maximum(np.abs(rays.stop - rays.start), 1e-3)
        loss = self._air * column(slant)
        if len(self.land.houses.start):
            loss += belts.rows_loss(self.land.houses, *plan, path)
        if self.land.woods:
            loss += belts.foliage_loss(belts.depth_in(self.land.woods, *plan, path))
        # Smaller numbers are slow in single precision, and then become nothing.
        left = np.exp(-math.log(10) / 10 * np.minimum(loss, _MOST_LOSS_DB))
        return np.asarray(column((rays.stop.real / slant) ** 2) * left)
