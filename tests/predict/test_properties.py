"""Rules of physics that need no measurement, on seeded random sites.

Each rule gives pairs of levels, of which the second may not be the higher. Only a receiver that
is warned of a flaw in the published method is let off.
"""

import math
from collections import defaultdict
from copy import deepcopy
from random import Random

import pytest

from gaptui.predict.models import predict
from gaptui.site.model import Site
from tests.builders import flows

TOLERANCE_DB = 0.6
MODELS = ("fhwa108", "image3", "gap", "refined", "cmhc")
REFLECTING = ("image3", "gap", "refined")
EXCUSES = {"fhwa108": "can read quieter", "cmhc": "can read quieter"}
SEEDS = {"fhwa108": 50, "image3": 4, "gap": 8, "refined": 4, "cmhc": 25}


def spread(random, low, high):
    return math.exp(random.uniform(math.log(low), math.log(high)))


def some_wall(random, name, y, x):
    bottom = random.choice((0, 0, random.uniform(-2, 2)))
    return {"name": name, "y": y, "x": x, "bottom": bottom, "top": bottom + spread(random, 0.5, 8)}


def some_span(random):
    middle, half = random.uniform(-60, 60), spread(random, 1, 3000)
    return [middle - half, middle + half]


def some_site(random, model):
    """The road lies toward +y of a wall at y = 0: at grade, in a cut or on fill."""
    first, z = spread(random, 3, 60), random.choice((0, 0, random.uniform(-6, 4)))
    length = {"x": some_span(random)} if random.random() < 0.25 else {}
    ys = [first + across for across in (0, 3.7, 15, 18.7)[: random.randint(1, 4)]]
    lanes = [{"name": str(n), "y": y, "z": z, **length} for n, y in enumerate(ys)]
    traffic = {
        lane["name"]: flows(*(spread(random, 1, n) for n in (3000, 200, 400)), speed=speed)
        for lane in lanes
        for speed in [random.uniform(50, 100)]
    }
    walls = [some_wall(random, "a", 0, some_span(random))]
    if model == "image3":
        walls[0]["x"] = [-spread(random, 20, 2000), spread(random, 20, 2000)]
        span = [-spread(random, 20, 2000), spread(random, 20, 2000)]
        walls.append(some_wall(random, "b", ys[-1] + spread(random, 3, 30), span))
    elif model in REFLECTING:
        width, overlap = spread(random, 2, 12), spread(random, 2, 40)
        walls[0]["x"] = [-overlap - spread(random, 20, 2000), 0]
        walls.append(some_wall(random, "b", -width, [-overlap, spread(random, 20, 2000)]))
    else:
        walls[0]["kind"] = random.choice(("wall", "wall", "berm"))
    receivers = [
        {
            "name": str(n),
            "x": random.uniform(-80, 40),
            "y": -spread(random, 1, 300),
            "z": ground + random.choice((1.5, spread(random, 0.5, 30))),
            "ground_z": ground,
        }
        for n in range(6)
        for ground in [random.choice((0, 0, random.uniform(-3, 3)))]
    ]
    ground = random.choice(("hard", "soft"))
    if random.random() < 0.3:
        # Low walls far across level grass have the most ground to lose.
        ground = "soft"
        for wall in walls:
            wall.update(bottom=0, top=spread(random, 0.3, 6))
        for one in receivers:
            one.update(y=-spread(random, 20, 600), z=spread(random, 0.3, 8), ground_z=0)
    parts = {"lanes": lanes, "walls": walls, "receivers": receivers}
    return {**parts, "ground": ground, "traffic": {"day": traffic}}


def heard(site, model):
    return predict(Site.build(site), model).receivers


def with_wall(site, index, **changes):
    site = deepcopy(site)
    site["walls"][index].update(changes)
    return site


def pairs(before, after, key="leq", step=0.0):
    return [
        (getattr(one, key) + step, getattr(other, key), other.warnings)
        for one, other in zip(before, after, strict=True)
    ]


def same(before, after, step=0.0):
    return [(*sorted(levels), ()) for *levels, _ in pairs(before, after, step=step)]


def lone(model):
    """A second wall may rightly add its reflections, so these models answer for one wall."""
    return "leq_single_wall" if model in REFLECTING else "leq"


def a_lone_wall_never_adds(random, site, model):
    found = heard(site, model)
    rows = [(one.leq_no_barrier, getattr(one, lone(model)), one.warnings) for one in found]
    return rows if model in REFLECTING else rows + pairs(heard(site | {"walls": []}, model), found)


def a_median_wall_never_adds(random, site, model):
    median = some_wall(random, "m", site["lanes"][0]["y"] + 1.8, some_span(random))
    if len(site["lanes"]) == 1:
        if model == "image3":
            return []  # with no lane behind it, it would be one of the two that reflect
        median["y"] -= 3.6
    if model in ("gap", "refined"):
        median["x"] = [-5000, 5000]  # a short one would form a gap of its own, and reflect
    others = site["walls"] if model in REFLECTING else []
    return pairs(*(heard(site | {"walls": others + more}, model) for more in ([], [median])))


def a_taller_wall_is_no_worse(random, site, model):
    taller = with_wall(site, 0, top=site["walls"][0]["top"] + spread(random, 0.1, 5))
    return pairs(heard(site, model), heard(taller, model), lone(model))


def a_longer_wall_is_no_worse(random, site, model):
    left, right = site["walls"][0]["x"]
    right += 0 if model in ("gap", "refined") else spread(random, 0.1, 3000)
    longer = with_wall(site, 0, x=[left - spread(random, 0.1, 3000), right])
    return pairs(heard(site, model), heard(longer, model), lone(model))


def a_taller_wall_beside_a_berm_is_no_worse(random, site, model):
    berm = some_wall(random, "berm", random.uniform(0.3, 1), some_span(random)) | {"kind": "berm"}
    return a_taller_wall_is_no_worse(random, site | {"walls": [*site["walls"], berm]}, model)


def more_of_two_absorbing_walls_is_no_worse(random, site, model):
    """Taller, or with a longer overlap."""
    alpha = [{"face": face, "alpha": [1] * 8} for face in ("+y", "-y")]
    for index in (0, 1):
        site = with_wall(site, index, nrc=1, panels=alpha)
    wall = site["walls"][index := random.randint(0, 1)]
    taller = {"top": wall["top"] + spread(random, 0.1, 5)}
    longer = {"x": [wall["x"][0] - random.uniform(0, 15), wall["x"][1] + random.uniform(0, 15)]}
    more = with_wall(site, index, **random.choice((taller, longer)))
    return pairs(heard(site, model), heard(more, model))


def lining_never_adds(random, site, model):
    index, nrc = random.randrange(len(site["walls"])), random.uniform(0.05, 1)
    wall = site["walls"][index]
    panel = {"face": random.choice(("+y", "-y")), "nrc": nrc}
    part = {"z": [random.uniform(wall["bottom"], wall["top"]), wall["top"]]}
    lining = random.choice(({"nrc": nrc}, {"panels": [panel]}, {"panels": [panel | part]}))
    lined = heard(with_wall(site, index, **lining), model)
    return [(*levels, ()) for *levels, _ in pairs(heard(site, model), lined)]


def twice_the_traffic_adds_3_db(random, site, model):
    busier = deepcopy(site)
    for lane in busier["traffic"]["day"].values():
        for flow in lane.values():
            flow["per_hour"] *= 2
    return same(heard(site, model), heard(busier, model), step=3.01)


def turning_and_shifting_change_nothing(random, site, model):
    moved = deepcopy(site)
    flip_x, flip_y = random.choice(((-1, -1), (-1, 1), (1, -1)))
    dx, dy, dz = (random.uniform(-reach, reach) for reach in (5000, 5000, 500))
    for part in (*moved["lanes"], *moved["walls"], *moved["receivers"]):
        part["y"] = part["y"] * flip_y + dy
        if isinstance(part.get("x"), list):
            part["x"] = sorted(x * flip_x + dx for x in part["x"])
        elif "x" in part:
            part["x"] = part["x"] * flip_x + dx
        for key in {"z", "ground_z", "bottom", "top"} & set(part):
            part[key] += dz
    return same(heard(site, model), heard(moved, model))


RULES = {
    a_lone_wall_never_adds: MODELS,
    a_median_wall_never_adds: MODELS,
    a_taller_wall_is_no_worse: MODELS,
    a_longer_wall_is_no_worse: MODELS,
    a_taller_wall_beside_a_berm_is_no_worse: ("fhwa108", "cmhc"),
    more_of_two_absorbing_walls_is_no_worse: REFLECTING,
    lining_never_adds: MODELS,
    twice_the_traffic_adds_3_db: MODELS,
    turning_and_shifting_change_nothing: MODELS,
}


def worst(rule, model, seeds):
    """The greatest excess in dB with its seed, by whether the receiver was warned."""
    found = defaultdict(lambda: (0.0, -1))
    for seed in seeds:
        random = Random(seed)
        for low, high, warnings in rule(random, some_site(random, model), model):
            assert math.isfinite(high - low), seed
            warned = model in EXCUSES and any(EXCUSES[model] in text for text in warnings)
            found[warned] = max(found[warned], (high - low, seed))
    return found


@pytest.mark.parametrize(
    ("rule", "model"), [(rule, model) for rule, models in RULES.items() for model in models]
)
def test_the_rule_holds(rule, model):
    excess, seed = worst(rule, model, range(SEEDS[model]))[False]
    assert excess <= TOLERANCE_DB, f"seed {seed}"
