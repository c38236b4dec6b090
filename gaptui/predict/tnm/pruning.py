"""Which of a receiver's legs are worked out, and which others each of them stands for.

Only the plan decides, so that the choice holds for any traffic and any height of wall.
"""

import numpy as np

from gaptui.acoustics.decibels import Floats
from gaptui.predict.parallel.scene import Indices
from gaptui.predict.tnm.landscape import Landscape
from gaptui.predict.tnm.plan import in_plan
from gaptui.predict.tnm.triangles import Legs

_LEGS, _LEGS_A_LANE = 1500, 30  # about as many are kept as the greater of the two gives
_SAME_M = 0.01


def _screens(land: Landscape, legs: Legs, here: complex) -> Indices:
    """From 0 to 5. Legs that differ in this differ too much to stand for each other."""
    ends = in_plan(legs.source), np.full(len(legs.piece), here)
    return np.asarray(
        np.minimum(land.walls.count(*ends), 2) + 3 * (land.houses.count(*ends) > 0), np.intp
    )


def _middles(weight: Floats, group: Indices) -> Floats:
    """The share of its group's weight that comes before the middle of each. Groups are sorted."""
    total = np.bincount(group, weight)
    before = np.cumsum(weight) - weight / 2 - (np.cumsum(total) - total)[group]
    return np.asarray(np.clip(before / total[group], 0, 1 - 1e-12))


def stand_ins(land: Landscape, legs: Legs, lane: Indices, here: complex) -> Indices:
    """For each leg, the one whose attenuation it takes: a neighbour in its own `lane`."""
    if len(lane) <= (most := max(_LEGS, _LEGS_A_LANE * len(np.unique(lane)))):
        return np.arange(len(lane))
    group = 6 * lane + _screens(land, legs, here)
    order = np.argsort(group, kind="stable")
    group, source = group[order], legs.source[order]
    # Two triangles that meet have one leg between them, where no screen ends there.
    own = np.r_[True, (np.diff(group) != 0) | (np.abs(np.diff(in_plan(source))) > _SAME_M)]
    single = np.cumsum(own) - 1
    weight, group = np.bincount(single, legs.weight[order]).astype(np.float64), group[own]

    # A faint lane gets more than its share of legs, since it may have most of the traffic.
    need = np.sqrt(np.bincount(group, weight))
    parts = np.ceil(most * need / need.sum())
    part = np.floor(_middles(weight, group) * parts[group])
    bundle = np.cumsum(np.r_[True, (np.diff(group) != 0) | (np.diff(part) != 0)]) - 1
    middle = np.lexsort((np.abs(_middles(weight, bundle) - 0.5).round(6), bundle))
    chosen = middle[np.searchsorted(bundle, np.arange(bundle[-1] + 1))]
    found = np.empty_like(order)
    found[order] = order[own][chosen][bundle][single]
    return found
