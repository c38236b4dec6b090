"""The site fit, against a plain Gaussian process and against what any fit must do."""

import math
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from gaptui import api
from gaptui.predict.fit import process
from gaptui.predict.models import MODELS, predict
from gaptui.site.file import write_site
from gaptui.site.presets import load_site
from gaptui.site.priors import load_priors
from gaptui.study.compare.fitting import fit_prediction, site_places, typed_fit
from tests.builders import wall_site
from tests.published.priors import learn


def measured_at(site, levels):
    return site.changed(receivers=[r.changed(measured=levels.get(r.name)) for r in site.receivers])


def fitted(site, model=None):
    return fit_prediction(site, predict(site, model))


def widths(prediction):
    return np.array([one.leq_high - one.leq_low for one in prediction.receivers])


@pytest.fixture
def dayton():
    return load_site("dayton")


def test_one_component_is_the_textbook_process(dayton, monkeypatch):
    for name, value in (("_FACTORS", np.ones(1)), ("_FACTOR_CHANCES", np.ones(1))):
        monkeypatch.setattr(process, name, value)
    monkeypatch.setattr(process, "_REACHES", ((1.0, 1.0),))
    monkeypatch.setattr(process, "_SOURCE_FAULTS", ((0.0, 1.0),))
    p, places = load_priors("gaps", "gap"), site_places(dayton, predict(dayton, "gap"))

    def k(a, b):
        r, s = a.receiver, b.receiver
        apart = math.hypot((r.x - s.x) / p.along_m, (r.y - s.y) / p.across_m, (r.z - s.z) / p.up_m)
        shielded = max(a.levels.insertion_loss, 0) * max(b.levels.insertion_loss, 0)
        return (
            p.site**2
            + p.count**2 * (r.traffic == s.traffic)
            + p.shielding**2 * shielded
            + p.local**2 * math.exp(-apart)
            + p.case**2 * (a.levels.case == b.levels.case)
            + p.noise**2 * (a is b)
        )

    used, new = places[::4], places[13]
    matrix = [[k(a, b) for a in used] for b in used]
    weights = np.linalg.solve(matrix, [k(new, one) for one in used])
    errors = [one.receiver.measured - one.levels.leq - p.bias for one in used]
    level = new.levels.leq + p.bias + weights @ errors
    half = 1.6449 * math.sqrt(k(new, new) - weights @ [k(new, one) for one in used])
    found = typed_fit(dayton, used, p).ranges([new])[0]
    assert found == approx((level, level - half, level + half), abs=0.002)
    with_it = typed_fit(dayton, [*used, new], p)
    assert with_it.misses[new.receiver.name] == approx(new.receiver.measured - level)


def test_the_range_narrows_most_near_a_microphone(dayton):
    none, one = (fitted(measured_at(dayton, levels)) for levels in ({}, {"1": 75.0}))
    gain = widths(none) - widths(one)
    assert gain.argmax() == 0 and gain.min() > 0 and gain[1] > 2 * gain[-1]
    assert sorted(one.measure_next) == sorted(r.name for r in dayton.receivers[1:])


def test_the_advice_spreads_out_and_narrows_more_than_a_cluster(dayton):
    levels = {one.name: one.leq for one in fitted(measured_at(dayton, {})).receivers}
    advised = fitted(measured_at(dayton, {})).measure_next[:5]
    assert len({dayton.receiver(name).traffic for name in advised}) >= 4
    after = [
        widths(fitted(measured_at(dayton, {n: levels[n] for n in names})))
        for names in (advised, "12345")
    ]
    assert after[0].mean() < after[1].mean()


def test_only_the_stray_microphone_is_flagged(dayton):
    def flagged(site):
        return [one.name for one in fitted(site).receivers if "far outside" in str(one.warnings)]

    levels = {one.name: one.measured for one in dayton.receivers}
    assert flagged(dayton) == []
    assert flagged(measured_at(dayton, levels | {"12": levels["12"] + 7})) == ["12"]


@pytest.mark.parametrize("model", MODELS)
def test_every_model_takes_the_background_once(model):
    name = {"gap": "california", "refined": "california", "image3": "i-440"}.get(model, "problem-7")
    site = measured_at(load_site(name), {})
    quiet = fitted(site, model).receivers[0]
    noisy = site.changed(receivers=[site.receivers[0].changed(background=quiet.leq)])
    found = fitted(noisy, model).receivers[0]
    assert found.leq == approx(quiet.leq + 3.01, abs=0.01)
    assert found.leq_low < found.leq < found.leq_high
    assert found.leq_uncalibrated == predict(noisy, model).receivers[0].leq


def test_a_reference_moves_the_source_and_leaves_the_insertion_loss():
    """Even by 12 dB, as when the volumes are only nominal."""
    house = fitted(measured_at(wall_site(), {"ref": 71.91 + 12})).receivers[1]
    assert house.leq == approx(55.82 + 12, abs=1.5) and house.insertion_loss == approx(
        9.44, abs=0.02
    )


def test_a_level_lost_in_its_background_does_not_raise_the_traffic():
    site = wall_site()
    lost = site.receivers[1].changed(background=70.0, measured=70.2)
    beside = site.receivers[1].changed(name="beside", x=1.0)
    assert fitted(site.changed(receivers=[lost, beside])).receivers[1].leq == approx(55.8, abs=0.5)


def test_the_command_and_the_api(gaptui, dayton):
    write_site(Path("two.toml"), measured_at(dayton, {"1": 75.0, "20": 66.0}))
    shown = gaptui.json("predict", "two.toml", "--fit", "site")
    assert len(shown["measure_next"]) == 28 and shown["model"] == "gap"
    first = api.predict("two.toml", fit="site").receivers[0]
    assert shown["receivers"][0]["leq_low"] == approx(first.leq_low, abs=1e-3)
    assert gaptui.json("predict", "two.toml")["receivers"][0]["leq_low"] is None
    assert "one of the two" in gaptui.error(
        "predict", "dayton", "--fit", "site", "--calibration", "ohio-1998"
    )


@pytest.mark.parametrize(("kind", "model"), [("gaps", "gap"), ("walls", "tnm")])
def test_the_shipped_priors_are_current(kind, model):
    found, shipped = (
        p.model_dump(exclude={"source"}) for p in (learn(kind, model), load_priors(kind, model))
    )
    assert shipped == approx(found, rel=0.02), "python -m tests.published.priors"
