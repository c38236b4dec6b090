"""Keeps the recorded comparison with a run of the real TNM current, where that run is at hand."""

import csv
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from gaptui.predict.models import predict
from gaptui.predict.tnm import emission, model
from gaptui.predict.tnm.plan import in_plan
from gaptui.predict.tnm.setting import Setting, Spot
from gaptui.predict.tnm.triangles import legs_to
from gaptui.site.presets import load_site
from tests.published.tnm import I16_CLASSES, I16_PAST_THE_ENDS, I16_WALLS

FOLDER = Path(__file__).parents[3] / "shared" / "tnm" / "real"
ROUNDING_DB = 0.011

pytestmark = pytest.mark.skipif(not FOLDER.is_dir(), reason="The real TNM's run is not here.")


def table(name):
    return list(csv.DictReader((FOLDER / name).read_text("utf-8").splitlines()))


@cache
def site_with(feet):
    site = load_site(FOLDER / "i-16.toml")
    points = [(x, y, z, z + max(0.3048 * feet, 1e-4)) for x, y, z, _ in site.walls[0].points]
    return site.changed(walls=[site.walls[0].model_dump() | {"points": points}])


def heard(feet):
    return predict(site_with(feet), "tnm").receivers[0]


def past_the_ends():
    site = site_with(0)
    setting, receiver = Setting.of(site), site.receivers[0]
    road, engine, here = setting.road, setting.engine, complex(receiver.x, receiver.y)
    legs = legs_to(road, here, engine.land.corners)
    walls, _ = engine.land.walls.tally(in_plan(legs.source), np.full(len(legs.piece), here))
    legs = legs.take(walls == 0)
    places = np.tile(Spot.of(site, road, receiver).place, (len(legs.piece), 1))
    sound = road.sound(site, site.usual_period).on(legs.piece) * emission.free_field()
    along = engine.along(legs.source, places).energy[:, 0]
    return 10 * np.log10(np.einsum("lchf,lhf,l->", sound, along, legs.weight))


def test_the_recorded_levels_of_the_real_tnm_are_its_own():
    (row,), heights = table("i-16-receivers.csv"), table("i-16-by-height.csv")
    columns = "autos", "medium", "heavy", "not_behind_barrier"
    recorded = [real for real, _ in (*I16_CLASSES.values(), I16_PAST_THE_ENDS)]
    assert recorded == [float(row[f"tnm25_{column}"]) for column in columns]
    by_height = {int(one["wall_ft"]): float(one["tnm25_laeq1h"]) for one in heights}
    assert {feet: real for feet, (real, _) in I16_WALLS.items()} == by_height


def test_the_recorded_levels_of_tnm_are_current():
    classes = 10 * np.log10(heard(0).breakdown.by_source.sum(axis=0)[:3])
    found = [*classes, past_the_ends(), *(heard(feet).leq for feet in I16_WALLS)]
    pairs = *I16_CLASSES.values(), I16_PAST_THE_ENDS, *I16_WALLS.values()
    assert found == approx([ours for _, ours in pairs], abs=ROUNDING_DB)


def test_each_class_is_near_the_real_tnm():
    classes = 10 * np.log10(heard(0).breakdown.by_source.sum(axis=0)[:3])
    assert classes == approx([real for real, _ in I16_CLASSES.values()], abs=1.5)


def test_pruning_keeps_the_whole_sum():
    (whole,), _ = model.compute(site_with(16), lambda _: None, pruned=False)
    pruned = heard(16)
    assert [pruned.leq, pruned.leq_no_barrier] == approx([whole.leq, whole.leq_no_barrier], abs=0.1)
