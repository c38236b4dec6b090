"""Which of a receiver's legs are worked out, and which others each of them stands for.

Only the geometry decides, so that the choice holds for any traffic.
"""

import math

import numpy as np

from gaptui.acoustics.decibels import Floats
from gaptui.predict.parallel.scene import Indices
from gaptui.predict.tnm.landscape import Landscape
from gaptui.predict.tnm.plan import in_plan
from gaptui.predict.tnm.triangles import Legs

_FEW = 1000  # legs, which are all kept
_PARTS, _PARTS_A_LANE = 2000, 40  # the road is cut into the greater number of parts
_KINDS = 3, 2, 4
_SAME_M = 0.01


def _screens(land: Landscape, legs: Legs, here: complex) -> tuple[Indices, Floats]:
    """Each leg's kind, by what it crosses, and a sum that jumps where any line ends or steps.

    Legs of different kinds differ too much to stand for each other.
    """
    ends = in_plan(legs.source), np.full(len(legs.piece), here)
    crossed = [edges.tally(*ends) for edges in (land.walls, land.houses, land.terrain)]
    (walls, _), (houses, _), (terrain, _) = crossed
    kind = np.ravel_multi_index((walls.clip(max=2), houses.clip(max=1), terrain % 4), _KINDS)
    return np.asarray(kind), np.asarray(sum(count + values for count, values in crossed))


def _middles(weight: Floats, group: Indices) -> Floats:
    """The share of its group's weight that comes before the middle of each. Groups are sorted."""
    total = np.bincount(group, weight)
    before = np.cumsum(weight) - weight / 2 - (np.cumsum(total) - total)[group]
    return np.asarray(np.clip(before / total[group], 0, 1 - 1e-12))


def stand_ins(land: Landscape, legs: Legs, lane: Indices, here: complex) -> Indices:
    """For each leg, the one whose attenuation it takes: a neighbour in its own `lane`."""
    if len(lane) <= _FEW:
        return np.arange(len(lane))
    kind, screens = _screens(land, legs, here)
    group = math.prod(_KINDS) * lane + kind
    order = np.argsort(group, kind="stable")
    group, source = group[order], legs.source[order]
    # Two triangles that meet have one leg between them, where no screen ends there.
    change = np.abs(np.diff(in_plan(source))) + np.abs(np.diff(screens[order]))
    own = np.r_[True, (np.diff(group) != 0) | (change > _SAME_M)]
    single = np.cumsum(own) - 1
    weight, group = np.bincount(single, legs.weight[order]).astype(np.float64), group[own]

    # A faint lane gets more than its share of legs, since it may have most of the traffic.
    need = np.sqrt(np.bincount(group, weight))
    parts = np.ceil(max(_PARTS, _PARTS_A_LANE * len(np.unique(lane))) * need / need.sum())
    part = np.floor(_middles(weight, group) * parts[group])
    bundle = np.cumsum(np.r_[True, (np.diff(group) != 0) | (np.diff(part) != 0)]) - 1
    middle = np.lexsort((np.abs(_middles(weight, bundle) - 0.5).round(6), bundle))
    chosen = middle[np.searchsorted(bundle, np.arange(bundle[-1] + 1))]
    found = np.empty_like(order)
    found[order] = order[own][chosen][bundle][single]
    return found
