"""Overlap gaps: version 1.0 of Herman and Clum's model (FHWA/OH-98/007, 1998)."""

from dataclasses import replace

import numpy as np

from gaptui.errors import InputError
from gaptui.predict import image3
from gaptui.predict.emission import SpeedRange
from gaptui.predict.parallel.levels import Caution, Setup, hard_ground_warnings
from gaptui.predict.parallel.scene import Mirror, Scene
from gaptui.site.layout import Gap, find_gaps
from gaptui.site.model import Site
from gaptui.site.units import unit

SPEEDS = SpeedRange(45.0, 110.0, capped=True)
AIR_DB_PER_M = 0.001772  # equation 49
_RANGE_M = 100.0  # section 5.1.5
EQUATIONS = (
    *image3.EQUATIONS,
    "A reflected path must enter past the far wall's end. Air takes 0.001772 dB per metre of "
    "every path, and speeds over 110 km/h are taken as 110.",
)


def require_gap(site: Site) -> Gap:
    if gaps := find_gaps(site):
        return gaps[0]
    raise InputError(
        "The site has no overlap gap: two walls on one side of the road, one set back from the "
        "other, that run off in opposite directions, with every lane in front of them. Check the "
        "walls' and lanes' x and y, or use fhwa108."
    )


def setup(site: Site) -> Setup:
    gap = require_gap(site)
    far, near = Mirror.at(site, gap.far.y, gap.near.y), Mirror.at(site, gap.near.y, gap.far.y)
    scene = replace(Scene.of(site), mirrors=(far, near), air_db_per_m=AIR_DB_PER_M)

    ends = min(far.ends[0], near.ends[0]), max(far.ends[1], near.ends[1])
    # Where the far wall is built in sections, the one at the gap carries on in place of the near.
    span = (gap.far.ends[0], ends[1]) if gap.mouth > 0 else (ends[0], gap.far.ends[1])
    unbroken = gap.far.model_copy(update={"x": span})
    others = [wall for wall in site.walls if wall != gap.far and wall not in near.walls]

    warnings = hard_ground_warnings(site, "gap")
    if gap.length <= 0:
        warnings.append("The walls do not overlap, which is outside the published model.")
    if rest := [f"'{wall.name}'" for wall in others if wall not in far.walls]:
        warnings.append(
            f"Reflections are followed between '{gap.far.name}' and '{gap.near.name}' only. "
            f"These walls just diffract: {', '.join(rest)}."
        )
    cases = [gap.case(receiver.x, receiver.y) for receiver in site.receivers]
    return Setup(
        scene,
        SPEEDS,
        single_wall=scene.with_walls(unbroken, *others),
        cases=cases,
        warnings=warnings,
        cautions=range_cautions(site, gap),
    )


def range_cautions(site: Site, gap: Gap, above_tops: bool = True) -> list[Caution]:
    x, y, z = np.array([(one.x, one.y, one.z) for one in site.receivers]).T
    distance = np.array([gap.distance(receiver.x, receiver.y) for receiver in site.receivers])
    depth = (gap.far.y - y) * gap.road
    in_the_open = (depth < gap.width) & ((x - gap.far_end) * gap.mouth > 0)
    return [
        (
            (z >= min(gap.far.top, gap.near.top)) & above_tops,
            "Above the top of a wall. The gap model is meant for receivers below both tops.",
        ),
        (
            distance > _RANGE_M,
            f"Over {unit('length', site.units).text(_RANGE_M, 0)} from the gap, where the model "
            "loses accuracy.",
        ),
        (
            ((depth <= 0) | in_the_open) & [not one.is_reference for one in site.receivers],
            "Not behind either wall, so outside the six receiver zones of the gap model.",
        ),
    ]
