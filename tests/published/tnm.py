import math
from functools import cache

import numpy as np

from gaptui.acoustics.air import air_absorption
from gaptui.acoustics.surfaces import absorption, resistivity_for
from gaptui.predict.models import predict
from gaptui.predict.tnm.emission import a_level
from gaptui.predict.tnm.speeds import exit_speed
from gaptui.site.model import Site
from tests.builders import road
from tests.published.case import Case, Section
from tests.published.reflections import printed

MANUAL = "Menge and others, FHWA Traffic Noise Model Technical Manual, FHWA-PD-96-010 (1998)"
LEVELS = {"auto": 73.81, "medium_truck": 79.91, "heavy_truck": 83.96}
TABLE_10 = {0.05: 4250, 0.1: 1570, 0.3: 282, 0.5: 102, 0.7: 39, 0.85: 16, 0.95: 5.5}
TABLE_11 = {
    (0.05, 4000): 0.15,
    (0.3, 500): 0.22,
    (0.5, 125): 0.17,
    (0.7, 1000): 0.79,
    (0.9, 63): 0.46,
}
TABLE_14 = {50: 0.078081, 250: 1.3097, 1000: 4.6647, 4000: 29.666, 10000: 158.84}
FLORIDA = printed("florida.csv")


def over_grass(vehicle):
    site = road(15, {vehicle: {"per_hour": 1000, "speed": 88.5}}, ground="soft")
    return predict(site, "tnm").receivers[0].leq


@cache
def drop_errors(letter, model):
    rows = [
        {k: float(v) for k, v in row.items() if k != "site"}
        for row in FLORIDA
        if row["site"] == letter
    ]
    if model == "published":
        return [row["tnm"] - row["measured"] for row in rows]
    first = rows[0]
    volumes = 1000 - first["medium"] - first["heavy"], first["medium"], first["heavy"]
    flows = {
        v: {"per_hour": n, "speed": first["speed"]} for v, n in zip(LEVELS, volumes, strict=True)
    }
    places = [(0.0, first["wall"] + 5), *((-row["behind"], row["height"]) for row in rows)]
    site = {
        "ground": "soft",
        "lanes": [{"name": name, "y": first[name]} for name in ("near", "far")],
        "walls": [{"name": "wall", "y": 0, "top": first["wall"]}],
        "receivers": [{"name": n, "y": y, "z": z} for n, (y, z) in enumerate(places)],
        "traffic": {"mix": {"near": flows, "far": flows}},
    }
    reference, *rest = predict(Site.build(site, "us"), model).receivers
    return [reference.leq - one.leq - row["measured"] for one, row in zip(rest, rows, strict=True)]


def mean_and_rms(errors):
    return f"{np.mean(errors):+.1f} / {math.sqrt(np.mean(np.square(errors))):.2f}"


def florida_table():
    walls = {row["site"]: row["wall"] for row in FLORIDA}
    lines = [
        "",
        "| Site | Wall, ft | Microphones | tnm | The real TNM | fhwa108 |",
        "|---|" + "--:|" * 5,
    ]
    for name, letters in [*zip(walls, walls, strict=True), ("All", walls)]:
        found = [
            [error for letter in letters for error in drop_errors(letter, model)]
            for model in ("tnm", "published", "fhwa108")
        ]
        cells = [name, walls.get(name, ""), str(len(found[0])), *map(mean_and_rms, found)]
        lines.append(f"| {' | '.join(cells)} |")
    return lines


SECTIONS = [
    Section(
        "tnm: each stage",
        MANUAL,
        "A lane at 15 m over grass should give back its emission level plus the flow term. It "
        "falls a little short, since the ends of a lane lie further over the grass than the "
        "passing vehicle did. The truck's 43 km/h is not what the manual's own equation 10 gives. "
        "Table 10 is checked through the NRC that its resistivity gives.",
        [
            *(
                Case(f"{v} at 88.5 km/h", level, 0.01, lambda v=v: a_level(v, 88.5))
                for v, level in LEVELS.items()
            ),
            *(
                Case(
                    f"1000 of {v} an hour, over grass",
                    round(level + 10 * math.log10(47.6 / 88.5), 2),
                    2,
                    lambda v=v: over_grass(v),
                )
                for v, level in LEVELS.items()
            ),
            *(
                Case(
                    f"Heavy truck on 4 % after {metres} m, km/h",
                    speed,
                    None if metres == 305 else 1,
                    lambda m=metres: exit_speed("heavy_truck", 0, 4, m),
                )
                for metres, speed in ((305, 43), (610, 53), (100_000, 66))
            ),
            *(
                Case(
                    f"Table 10, NRC of {rayls} rayls",
                    nrc,
                    0.005,
                    lambda r=rayls: absorption([250, 500, 1000, 2000], r).mean(),
                )
                for nrc, rayls in TABLE_10.items()
            ),
            *(
                Case(
                    f"Table 11, NRC {nrc} at {hz} Hz",
                    alpha,
                    0.01,
                    lambda n=nrc, f=hz: absorption(f, resistivity_for(n)),
                )
                for (nrc, hz), alpha in TABLE_11.items()
            ),
            *(
                Case(
                    f"Table 14, dB/km at {hz} Hz",
                    loss,
                    0.01,
                    lambda f=hz: 1000 * air_absorption(np.array(float(f))),
                )
                for hz, loss in TABLE_14.items()
            ),
        ],
    ),
    Section(
        "tnm: ten Florida walls",
        "Arner, Shadow Zone Length of Roadway Noise Barriers, University of Central Florida (2006)",
        "Predicted less measured drop below the reference microphone, as mean / root mean square. "
        "The aim of 2.5 dB is missed: tnm makes tall walls too good. The real TNM had surveyed "
        "geometry; here each wall is endless, on flat ground and with no background, and all three "
        "deepen a shadow. Nothing is fitted, but ISO 9613-2's limit on diffraction was adopted "
        "after a first run without it gave 4.7 dB. It bounds the summed paths; bounding "
        "each path gives 3.7 dB here, but lets a wall add sound.",
        [],
        florida_table,
    ),
]
