"""Soft ground, woods and rows of houses, by the rules of FHWA-RD-77-108 (Table 2 and 2.f.1)."""

from collections.abc import Iterator

import numpy as np

from gaptui.acoustics.decibels import Floats, to_energy
from gaptui.predict.parallel import strips
from gaptui.predict.parallel.quadrature import GroundShare
from gaptui.predict.parallel.rays import Rays
from gaptui.predict.parallel.scene import REFERENCE_DISTANCE_M, Cover, Flags, Indices, Scene
from gaptui.predict.parallel.unfolding import Windows
from gaptui.site.parts import Houses, Wall, Woods

_CLEAR_OF_GROUND_M = 3.0 - 1e-6
_WOODS_STEP_M, _WOODS_STEP_DB, _WOODS_OVER_SIGHT_M = 30.0, 5.0, 5.0
_FURTHER_ROW_DB = 1.5
_MOST_SHIELDING_DB = 10.0


def terrain_effect(scene: Scene, found: Windows, rays: Rays) -> tuple[Floats, GroundShare | None]:
    """The share of energy that woods and houses leave, and what the ground leaves at each angle."""
    shielding_db, to_belt = _belts(scene, rays)
    if not (cover := scene.cover):
        return to_energy(-shielding_db), None
    low = _near_the_ground(scene, cover, found, rays)
    # The ground's excess ends at the first belt, and a belt by the road must not turn it to gain.
    over_ground = np.minimum(rays.across, np.maximum(to_belt, REFERENCE_DISTANCE_M))

    def share(ray: Indices, along: Floats, secant: Floats, height: int) -> Floats:
        reach, receiver = over_ground[height, ray] * secant, rays.receiver[ray]
        if not cover.strips:
            soft = low[height, ray] & cover.soft[receiver]
            return np.where(soft, np.sqrt(REFERENCE_DISTANCE_M / reach), 1.0)
        lane_y = np.array([lane.y for lane in scene.lanes])[rays.lane[ray]]
        toward = np.where(scene.y[receiver] < lane_y, -1.0, 1.0)
        source = scene.x[receiver] + np.sinh(along) * rays.across[ray], lane_y
        heading = -np.tanh(along), toward / secant
        left = strips.share(cover.strips, cover.soft[receiver], source, heading, reach)
        return np.where(low[height, ray], left, 1.0)

    return to_energy(-shielding_db), share


def keeping_soft_ground(scene: Scene) -> Iterator[Scene]:
    """With the walls that make soft ground hard cut down until they do not: all, then each line."""
    lines = {wall.y for wall in scene.walls if wall.height >= _CLEAR_OF_GROUND_M}
    if scene.cover is None or scene.cover.behind_walls or not lines:
        return
    for cut in {frozenset(lines), *(frozenset([y]) for y in lines)}:
        yield scene.with_walls(*(_lowered(wall) if wall.y in cut else wall for wall in scene.walls))


def _lowered(wall: Wall) -> Wall:
    return wall.model_copy(update={"top": min(wall.top, wall.bottom + _CLEAR_OF_GROUND_M - 1e-3)})


def _near_the_ground(scene: Scene, cover: Cover, found: Windows, rays: Rays) -> Flags:
    ground_z = cover.z[rays.receiver]
    receiver = scene.z[rays.receiver] - ground_z
    # A road above the receiver's ground counts as on fill; one below it stands on its own ground.
    fill = np.maximum(rays.source_z[0] - ground_z, 0.0)
    source = rays.source_z - rays.source_z[0] + fill
    tall = [wall.height >= _CLEAR_OF_GROUND_M and not cover.behind_walls for wall in found.walls]
    over_tall_wall = found.crossed[rays.window][:, np.array(tall, dtype=bool)].any(axis=1)
    highest = np.maximum(np.maximum(receiver, fill), (receiver + source) / 2)
    return np.asarray((highest < _CLEAR_OF_GROUND_M) & ~over_tall_wall)


def _belts(scene: Scene, rays: Rays) -> tuple[Floats, Floats]:
    """The attenuation by woods and houses, and how far from the lane the first of them begins."""
    rows, first_row_db = np.zeros((2, *rays.source_z.shape))
    to_woods, to_houses = np.full((2, *rows.shape), np.inf)
    spans = []
    for woods in scene.woods:
        near, far, met = _meeting(scene, rays, woods, _WOODS_OVER_SIGHT_M)
        spans.append([np.where(met, near, 0.0), np.where(met, far, 0.0)])
        to_woods = np.where(met, np.minimum(to_woods, rays.across - far), to_woods)
    for houses in scene.houses:
        if houses.coverage >= 40:
            _, far, met = _meeting(scene, rays, houses, 0.0)
            first = met & (rays.across - far < to_houses)
            first_row_db[first] = 5.0 if houses.coverage >= 65 else 3.0
            to_houses = np.where(first, rays.across - far, to_houses)
            rows += met
    depth = _covered(np.array(spans)) if spans else np.zeros_like(rows)
    woods_db = _WOODS_STEP_DB * np.floor(depth / _WOODS_STEP_M + 1e-9)
    houses_db = first_row_db + _FURTHER_ROW_DB * np.maximum(rows - 1, 0)
    to_belt = np.minimum(np.where(woods_db > 0, to_woods, np.inf), to_houses)
    return np.minimum(woods_db + houses_db, _MOST_SHIELDING_DB), to_belt


def _covered(spans: Floats) -> Floats:
    """The length that lies within any span. They are by span, then its two ends."""
    near, far = np.sort(spans, axis=0).swapaxes(0, 1)
    near[1:] = np.maximum(near[1:], far[:-1])
    return np.asarray((far - near).sum(axis=0))


def _meeting(
    scene: Scene, rays: Rays, belt: Woods | Houses, over_sight_m: float
) -> tuple[Floats, Floats, Flags]:
    """Across from the receiver to where each ray enters and leaves a belt, and if it does."""
    x, y, z = scene.x[rays.receiver], scene.y[rays.receiver], scene.z[rays.receiver]
    toward = np.sign(np.array([lane.y for lane in scene.lanes])[rays.lane] - y)
    near, far = np.sort([(edge - y) * toward for edge in np.broadcast_to(belt.y, 2)], axis=0)
    along = x + (rays.low + rays.high) / 2 * np.abs(np.mean(belt.y) - y)
    met = (far > 0) & (near < rays.across) & (belt.ends[0] < along) & (along < belt.ends[1])
    near, far = np.maximum(near, 0.0), np.minimum(far, rays.across)
    sight_z = z + (rays.source_z - z) * (near + far) / 2 / rays.across
    top = np.inf if belt.top is None else belt.top
    return near, far, met & (top >= sight_z + over_sight_m)
