"""The FHWA Highway Traffic Noise Prediction Model (Barry and Reagan, FHWA-RD-77-108, 1978)."""

from dataclasses import replace

import numpy as np

from gaptui.predict.emission import SpeedRange
from gaptui.predict.parallel.levels import Setup
from gaptui.predict.parallel.scene import Cover, Scene
from gaptui.site.layout import find_canyon, find_gaps
from gaptui.site.model import Site

SPEEDS = SpeedRange(50.0, 100.0)
BASIC_EQUATIONS = (
    "Each lane and class adds Leq = L0 + 10 log(15 pi N / (1000 S)) + 10 log(15 / D) + "
    "10 log(A / pi), with N vehicles an hour at S km/h, D m away across the road.",
    "L0 is 38.1 log S - 2.4 for autos, 33.9 log S + 16.4 for medium trucks, buses and motorcycles, "
    "and 24.6 log S + 38.5 for heavy trucks (+2, +3 or +5 dB up grades of 3, 5 or 7 %).",
    "In a stop-and-go lane, L0 is 87 for heavy trucks and that at 50 km/h for the rest, and S is "
    "the mean speed with the stops in it (appendix I).",
    "A is the angle of road in radians, each part weighted by 10^(-B/10). Behind a wall, "
    "B = 5 + 20 log(r / tanh r), up to 20 dB, where r = sqrt(2 pi 3.21 d cos(phi)) and d is the "
    "greatest path difference in m, from sources 0, 0.7 and 2.44 m high. Where the line of sight "
    "clears the top, tan takes the place of tanh, down to 0 dB. A berm gives 3 dB more; "
    "behind both a wall and a berm, the greater B counts.",
)
EQUATIONS = (
    *BASIC_EQUATIONS,
    "Over soft ground each part is also weighted by sqrt(15 cos(phi) / D), unless the receiver, "
    "the road, the line of sight or a wall that it crosses is 3 m high or more. Dense woods give "
    "5 dB per full 30 m, and rows of houses 3 or 5 dB and then 1.5 each; 10 dB at most together.",
    "Where there are strips of ground, each soft length of a ray, from r1 to r2 m from the "
    "vehicle, weights it by sqrt(r1 / r2), counting from 15 m (appendix J).",
)


def setup(site: Site) -> Setup:
    ground_z = np.array([site.ground_under(one) for one in site.receivers])
    soft = np.array([(one.ground or site.ground) == "soft" for one in site.receivers])
    felt = soft | any(zone.is_soft for zone in site.zones)
    cover = Cover(ground_z, soft, site.zones, site.soft_behind_walls) if felt.any() else None
    scene = replace(Scene.of(site), cover=cover, woods=site.woods, houses=site.houses)
    warnings = []
    if better := "gap" if find_gaps(site) else "image3" if find_canyon(site) else None:
        warnings.append(f"fhwa108 leaves out reflections between these walls; {better} has them.")
    if solid := [row.name for row in site.houses if row.coverage > 90]:
        warnings.append(f"Houses fill over 90 % of row '{solid[0]}'. Enter such a row as a wall.")
    below = "Below its ground, which defaults to the nearest wall's foot. Set its ground_z."
    cautions = [(felt & (scene.z < ground_z), below)]
    return Setup(scene, SPEEDS, gives_l10=True, warnings=warnings, cautions=cautions)
