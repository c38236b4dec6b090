"""Walls on both sides of the road: IMAGE-3 (Bowlby and Cohn, Transp. Res. Record 937, 1983)."""

from dataclasses import replace

from gaptui.errors import InputError
from gaptui.predict.fhwa108 import BASIC_EQUATIONS, SPEEDS
from gaptui.predict.parallel.levels import Setup, hard_ground_warnings
from gaptui.predict.parallel.scene import Mirror, Scene
from gaptui.site.layout import find_canyon, find_gaps
from gaptui.site.model import Site

EQUATIONS = (
    *BASIC_EQUATIONS,
    "Each image of a lane in the two walls adds the same terms at its unfolded distance, times "
    "1 - NRC per reflection, over the angles at which every reflection falls on its wall.",
)


def setup(site: Site) -> Setup:
    canyon = find_canyon(site)
    if canyon is None:
        raise InputError(
            "image3 needs two walls that face each other across all the lanes. "
            "Check the walls' x and y, or use fhwa108."
        )
    low, high = canyon
    mirrors = Mirror.at(site, low, high), Mirror.at(site, high, low)
    scene = replace(Scene.of(site), mirrors=mirrors)
    warnings = hard_ground_warnings(site, "image3")
    if find_gaps(site):
        warnings.append("image3 leaves out reflections inside the overlap gap; gap has them.")
    inside = (scene.y > low + 1e-6) & (scene.y < high - 1e-6)
    return Setup(
        scene,
        SPEEDS,
        # With no reflections, the wall across the road does nothing.
        single_wall=scene.with_walls(*site.walls),
        warnings=warnings,
        cautions=[(inside, "Between the walls. IMAGE-3 is meant for receivers behind one.")],
    )
