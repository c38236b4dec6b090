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
# TNM 2.5's level, then tnm's as recorded. tests/predict/test_tnm_real.py keeps them current.
I16_CLASSES = {
    "auto": (64.28, 62.79),
    "medium_truck": (58.73, 58.73),
    "heavy_truck": (64.98, 65.56),
}
I16_WALLS = {
    0: (68.18, 67.95),
    2: (66.43, 66.61),
    4: (65.76, 65.18),
    6: (64.9, 63.84),
    8: (64.12, 62.73),
    10: (63.49, 61.81),
    12: (62.98, 61.09),
    14: (62.56, 60.52),
    16: (62.22, 60.07),
    18: (61.91, 59.72),
    20: (61.63, 59.44),
    22: (61.35, 59.23),
    24: (61.11, 59.07),
    26: (60.89, 58.9),
    28: (60.68, 58.73),
    30: (60.5, 58.61),
}
I16_PAST_THE_ENDS = 57.89, 52.43
FLAT = {  # km/h, and TNM 2.5's level
    "auto": (80, 50.7),
    "medium_truck": (70, 57.6),
    "heavy_truck": (65, 61.5),
    "bus": (70, 57.5),
    "motorcycle": (80, 62.2),
}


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


def behind_a_flat_wall(vehicle):
    flow, walls = {"per_hour": 1000, "speed": FLAT[vehicle][0]}, [{"name": "w", "y": 20, "top": 4}]
    ground = {"ground": "soft", "ground_type": "field_grass", "shoulder": 0}
    return predict(road(30, {vehicle: flow}, walls=walls, **ground), "tnm").receivers[0].leq


def i16_table():
    rows = {
        **{f"No wall, {vehicle}": pair for vehicle, pair in I16_CLASSES.items()},
        "Past the wall's ends": I16_PAST_THE_ENDS,
        **{f"Wall of {feet} ft": pair for feet, pair in I16_WALLS.items()},
    }
    walls = np.array(list(I16_WALLS.values()))
    over = 10 * np.log10(10 ** (walls / 10) - 10 ** (np.array(I16_PAST_THE_ENDS) / 10))
    return [
        "",
        "| dBA | TNM 2.5 | tnm | Difference |",
        "|---|--:|--:|--:|",
        *(f"| {what} | {a:.2f} | {b:.2f} | {b - a:+.2f} |" for what, (a, b) in rows.items()),
        f"| All heights, mean / root mean square | | | {mean_and_rms(np.diff(walls))} |",
        f"| The same, for the sound that crosses the wall | | | {mean_and_rms(np.diff(over))} |",
    ]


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
        "tnm: a run of the real TNM 2.5",
        "A run at I-16 and Dean Forest Road, from Brandon Batt's pytnm (github.com/fstraw/pytnm)",
        "One receiver below a freeway on a bank, with 49 roadways and a wall 330 m long. The run's "
        "lawn and pavement are assumed, and nothing is fitted. These figures are recorded, since "
        "the run is not part of gaptui. The aim of 1.5 dB for each class is met, narrowly for "
        "autos. The aim of 1.0 dB over wall heights is missed, because of the sound that passes "
        "the wall's ends: it skims some 200 m of lawn, and TNM 2.5 takes 5 dB less from it. On "
        "eight such paths, a boundary-element solution of the wave equation at 250 and 500 Hz "
        "was within 1 dB of tnm on average, so the difference is left.",
        [],
        i16_table,
    ),
    Section(
        "tnm: a flat case of the real TNM 2.5",
        "FHWA, the guide to the TNM 2.5 Look-Up Tables",
        "An endless road, a wall 10 m from it, and a receiver 30 m from it and 1.5 m high. Field "
        "grass and a wall of 4 m are inferred, so these are for information. Motorcycles read 3 dB "
        "low. They share their heights, and so every path, with three classes that agree, which "
        "points to their emission. Table 1's height split in place of Table 6's adds only 0.2 dB.",
        [
            Case(
                f"1000 of {v} an hour at {kmh} km/h", level, None, lambda v=v: behind_a_flat_wall(v)
            )
            for v, (kmh, level) in FLAT.items()
        ],
    ),
    Section(
        "tnm: ten Florida walls",
        "Arner, Shadow Zone Length of Roadway Noise Barriers, University of Central Florida (2006)",
        "Predicted less measured drop below the reference microphone, as mean / root mean square. "
        "The aim of 2.5 dB is missed: tnm makes tall walls too good. The real TNM had surveyed "
        "geometry; here each wall is endless, on flat ground and with no background, and all three "
        "deepen a shadow. Nothing is fitted, but ISO 9613-2's limit on diffraction was adopted "
        "after a first run here without it. It bounds the sum of each leg's paths, at 20 dB in a "
        "band.",
        [],
        florida_table,
    ),
]
