"""The engine against the plain loop, and properties that any such model must have."""

import random

import pytest
from pytest import approx

from gaptui.errors import InputError
from gaptui.predict.models import choose_model, predict
from gaptui.site.file import read_site, write_site
from gaptui.site.layout import find_gaps
from gaptui.site.model import Site
from gaptui.site.presets import load_site
from tests.builders import flows
from tests.predict.plain import plain_levels


def random_site(seed, model):
    dice = random.Random(seed)
    pick = dice.uniform
    lanes = [
        {
            "name": str(n),
            "y": 6 + 9 * n + pick(0, 2),
            "z": pick(-0.5, 0.5),
            "x": [-pick(200, 500), 400],
        }
        for n in range(2)
    ]

    def wall(name, y, x, face):
        bottom, top = pick(-1.5, 0.2), pick(3, 6.5)
        start = pick(-25, -5)
        panel = {"face": face, "x": [start, start + pick(26, 40)], "nrc": pick(0.3, 1)}
        panel |= {"z": [pick(0.3, 1), pick(2, 4)]} if dice.random() < 0.5 else {}
        made = {"name": name, "y": y, "x": x, "bottom": bottom, "top": top, "nrc": pick(0.1, 0.3)}
        return made | {"panels": [panel] if dice.random() < 0.6 else []}

    if model == "image3":
        walls = [wall("low", 0, [-300, 200], "+y"), wall("high", 24, [-150, 300], "-y")]
        places = [(pick(-350, 350), pick(-60, -3)), (pick(-50, 50), pick(27, 80)), (0, 2)]
    else:
        width, length = pick(2.5, 12), pick(3, 30)
        walls = [wall("far", 0, [-500, 0], "-y"), wall("near", -width, [-length, 500], "+y")]
        places = [(-length / 2, -width * pick(0.1, 0.9)), (-length - pick(1, 20), -width / 2)]
        places += [(pick(-70, 20), -width - pick(1, 25)) for _ in range(2)]
    if seed % 3 == 0:
        walls.append({"name": "median", "y": 11.5, "bottom": -0.5, "top": pick(0.8, 1.6)})
    return Site.build(
        {
            "lanes": lanes,
            "walls": walls,
            "receivers": [
                {"name": str(n), "x": x, "y": y, "z": pick(1, 5)} for n, (x, y) in enumerate(places)
            ],
            "traffic": {
                "t": {lane["name"]: flows(900, 40, 90, speed=pick(60, 125)) for lane in lanes}
            },
        }
    )


def moved(site, x=lambda v: v, y=lambda v: v, z=lambda v: v):
    def move(item):
        values = dict(item)
        for keys, change in ((["x"], x), (["y"], y), (["z", "bottom", "top"], z)):
            for key in (key for key in keys if values.get(key) is not None):
                old = values[key]
                values[key] = sorted(map(change, old)) if isinstance(old, tuple) else change(old)
        if "face" in values and y(1) < y(0):
            values["face"] = {"-y": "+y", "+y": "-y"}[values["face"]]
        return values | ({"panels": [move(p) for p in item.panels]} if "panels" in values else {})

    parts = ("lanes", "walls", "receivers")
    return site.changed(**{part: [move(item) for item in getattr(site, part)] for part in parts})


def levels(site, model):
    found = predict(site, model).receivers
    return [v for one in found for v in (one.leq, one.leq_no_barrier, one.leq_single_wall or 0)]


each_site = pytest.mark.parametrize(
    ("model", "seed"),
    [(model, seed) for model in ("gap", "image3", "fhwa108") for seed in range(6)],
)


@each_site
def test_agrees_with_the_plain_loop(model, seed):
    site = random_site(seed, model)
    expected = plain_levels(site, model, angles=12_000 if model == "gap" else 3000, reflections=36)
    assert [one.leq for one in predict(site, model).receivers] == approx(expected, abs=0.05)


@each_site
def test_mirroring_moving_and_units_change_nothing(model, seed, tmp_path):
    site = random_site(seed, model)
    write_site(tmp_path / "feet.toml", site.changed(units="us"))
    cases = [one.case for one in predict(site, model).receivers]
    for other in (
        moved(site, x=lambda v: -v),
        moved(site, y=lambda v: -v),
        moved(site, lambda v: v + 2000, lambda v: v - 731, lambda v: v + 250),
        read_site(tmp_path / "feet.toml"),
    ):
        assert levels(other, model) == approx(levels(site, model), abs=1e-5)
        assert [one.case for one in predict(other, model).receivers] == cases


@each_site
def test_more_absorption_never_raises_a_level(model, seed):
    site = random_site(seed, model)
    earlier = levels(site, model)
    for nrc in (0.35, 0.7, 1.0):
        now = levels(site.changed(walls=[wall.changed(nrc=nrc) for wall in site.walls]), model)
        assert all(new <= old + 1e-9 for new, old in zip(now, earlier, strict=True))
        earlier = now


@each_site
def test_doubled_traffic_adds_3_01_db(model, seed):
    site = random_site(seed, model)
    doubled = {
        lane: {v: flow.changed(per_hour=2 * flow.per_hour) for v, flow in classes.items()}
        for lane, classes in site.traffic["t"].items()
    }
    louder = predict(site.changed(traffic={"t": doubled}), model).receivers
    for one, other in zip(predict(site, model).receivers, louder, strict=True):
        assert other.leq - one.leq == approx(3.0103, abs=1e-4)


def test_shares_add_up_and_follow_table_1():
    for one in predict(load_site("dayton"), "gap").receivers:
        paths = one.breakdown.paths()
        assert sum(paths.values()) == approx(1)
        assert sum(share for *_, share in one.breakdown.images()) == approx(1)
        if one.case in (2, 3):
            assert paths["reflected_diffracted"] == 0 < paths["reflected"]
        else:
            assert all(order % 2 == 0 for order, *_ in one.breakdown.images())


def test_case_6_lies_on_the_line_through_both_wall_ends():
    gap = find_gaps(load_site("dayton"))[0]
    assert (gap.opens, gap.length, gap.width) == ("right", approx(21.3), approx(7.3))
    assert [gap.case(2000 - 2 * 21.3 + dx, 2000 - 2 * 7.3) for dx in (-1, 0, 1)] == [5, 6, 4]


def test_octave_panels_count_at_their_nrc():
    site = load_site("california-lined")
    bands = {"nrc": None, "alpha": [0.1, 0.2, 0.7, 0.8, 0.9, 1.0, 0.3, 0.3]}
    walls = [wall.changed(panels=[wall.panels[0].changed(**bands)]) for wall in site.walls]
    assert levels(site.changed(walls=walls), "gap") == approx(levels(site, "gap"))


def test_out_of_range_receivers_get_a_result_and_a_warning():
    site = load_site("california")
    high, far = (
        {"name": "high", "x": 1990, "y": 2000, "z": 207},
        {"name": "far", "x": 1900, "y": 1900, "z": 201},
    )
    found = predict(site.changed(receivers=[high, far]), "gap").receivers
    assert "Above the top" in found[0].warnings[0] and "Over 100 m" in found[1].warnings[0]
    assert 45 < found[1].leq < found[0].leq


def test_the_geometry_picks_the_model():
    picked = [choose_model(load_site(name))[0] for name in ("dayton", "i-440", "problem-7")]
    assert picked == ["gap", "image3", "fhwa108"]
    for model in ("gap", "image3"):
        with pytest.raises(InputError, match="use fhwa108"):
            predict(load_site("problem-7"), model)
