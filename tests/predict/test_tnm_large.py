"""`tnm` on models of an office's size: pruning, threads, and what is kept between calls."""

import math
import threading
from functools import cache
from random import Random

import numpy as np
import pytest
from pytest import approx

from gaptui.predict.models import predict
from gaptui.predict.tnm import model, transfers
from gaptui.predict.tnm.plan import Edges
from gaptui.predict.tnm.propagation import Propagation
from gaptui.predict.tnm.store import Store
from gaptui.site.model import Site
from tests.builders import flows, road

EAST_M, NORTH_M = 291_000.0, 2_298_000.0  # millions of feet


def count(lanes, seed):
    """Every fifth roadway is a shoulder."""
    between = Random(seed).uniform
    return {
        str(n): flows(between(100, 2000), between(0, 100), between(0, 200), speed=between(60, 110))
        for n in range(lanes)
        if n % 5 != 4
    } | {str(n): {} for n in range(4, lanes, 5)}


def interchange(lanes=50, receivers=20, height=5.0):
    """A bent freeway on a bank, a road that climbs over it, terrain lines and a wall."""
    between = Random(1).uniform

    def freeway(x, y, *zs):
        return [EAST_M + x, NORTH_M + y + 30 * math.sin(x / 400), *zs]

    def roadway(n):
        """Each ten are a stretch of freeway or, in turn, of a crossing road."""
        block, across = n // 10, 3.7 * (n % 10) + 15 * (n % 10 > 4)
        ts = np.linspace(-450, 450, 15).tolist()
        far = 900 * ((block + 2) // 4) * (-1) ** (block // 2)
        if block % 2:
            rises = [5 + 7 * math.exp(-((t / 200) ** 2)) for t in ts]
            return [
                freeway(far - 330 - across + t / 4, 60 + t, z)
                for t, z in zip(ts, rises, strict=True)
            ]
        return [freeway(far + t, 40 + across, 5 + between(0, 0.3)) for t in ts]

    return Site.build(
        {
            "ground": "soft",
            "shoulder": 0,
            "lanes": [{"name": n, "points": roadway(n)} for n in range(lanes)],
            "walls": [
                {
                    "name": "wall",
                    "points": [freeway(x, 33, 5, 5 + height) for x in range(-170, 171, 17)],
                }
            ],
            "terrain": [
                {
                    "name": y,
                    "points": [freeway(x, y, z + between(0, 1)) for x in range(-200, 900, 25)],
                }
                for y, z in ((20, 2), (66, 4), (110, 3))
            ],
            "receivers": [
                dict(zip("xy", freeway(between(-150, 250), between(-120, 10)), strict=True))
                | {"name": n, "z": 3.5, "ground_z": 2}
                for n in range(receivers)
            ],
            "traffic": {"hour": count(lanes, 0)},
        }
    )


def levels(site, pruned=True):
    found, _ = model.compute(site, lambda _: None, pruned)
    return np.array([(one.leq, one.leq_no_barrier) for one in found])


@cache
def office():
    return interchange(receivers=2)


@pytest.fixture
def legs(monkeypatch):
    """How many were worked out in each go, with nothing kept from before."""
    transfers.forget()
    counts, along = [], Propagation.along

    def counted(self, sources, places):
        counts.append(len(sources))
        return along(self, sources, places)

    monkeypatch.setattr(Propagation, "along", counted)
    return counts


def test_pruning_keeps_the_whole_sum_for_any_count(legs):
    sites = [office().changed(traffic={"hour": count(50, seed)}) for seed in range(5)]
    sites.append(office().changed(traffic={"hour": {"0": flows(1000)}}))
    pruned = np.array([levels(site) for site in sites])
    few = sum(legs)
    assert pruned == approx(np.array([levels(site, pruned=False) for site in sites]), abs=0.1)
    assert few < 0.6 * (sum(legs) - few)


def test_the_rules_of_physics_hold_when_pruned():
    rows = np.array([levels(interchange(receivers=1, height=h))[0] for h in (0.001, 1, 3, 7)])
    assert np.diff(rows[:, 0]).max() < 0 and rows[:, 1] == approx(rows[0, 0], abs=0.01)
    data = office().model_dump()
    for part in (*data["lanes"], *data["walls"], *data["terrain"]):
        part["points"] = [(NORTH_M - y, x - EAST_M, *zs) for x, y, *zs in part["points"]]
    for one in data["receivers"]:
        one["x"], one["y"] = NORTH_M - one["y"], one["x"] - EAST_M
    assert levels(Site.build(data)) == approx(levels(office()), abs=0.1)


def test_a_new_count_on_a_new_site_object_propagates_nothing(legs):
    levels(office())
    legs.clear()
    again = interchange(receivers=2).changed(traffic={"later": count(50, 1)})
    kept = levels(again)
    assert not legs
    transfers.forget()
    assert (levels(again) == kept).all()


def test_one_place_is_worked_out_once_for_all_its_periods(legs):
    site = road(30, flows(1000))
    alone = levels(site)
    once = sum(legs)
    transfers.forget()
    both = site.changed(
        traffic={"a": {"1": flows(1000)}, "b": {"1": flows(100)}},
        receivers=[site.receivers[0].model_dump() | {"name": n, "traffic": n} for n in "ab"],
    )
    assert levels(both) == approx(alone - [[0], [10]]) and sum(legs) == 2 * once


def test_what_was_asked_before_or_beside_changes_nothing(legs):
    together = levels(office())
    transfers.forget()
    alone = office().changed(receivers=office().receivers[1:])
    levels(alone.changed(traffic={"hour": {"3": flows(10), "4": flows(10)}}))
    assert levels(alone)[0] == approx(together[1], abs=1e-6)


@pytest.mark.parametrize(
    "change",
    [
        {"walls": [{"name": "w", "y": 20, "top": 4.1}]},
        {"walls": [{"name": "w", "y": 20, "top": 4, "nrc": 0.9}]},
        {"ground_type": "powder_snow"},
        {"shoulder": 9},
        {"humidity": 5},
        {"lanes": [{"name": "1", "y": 40, "grade": 5}]},
        {"woods": [{"name": "w", "y": [1, 19]}]},
    ],
    ids=str,
)
def test_any_change_of_the_site_is_heard(change):
    site = road(40, flows(1000, 0, 100), ground="soft", walls=[{"name": "w", "y": 20, "top": 4}])
    assert levels(site)[0, 0] != levels(site.changed(**change))[0, 0]


def test_progress_comes_from_the_caller_and_cancelling_stops_the_threads(legs):
    site, told, before = interchange(receivers=8), [], threading.active_count()

    def progress(share):
        told.append((share, threading.current_thread()))
        if share > 0.1:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        predict(site, "tnm", progress)
    shares, threads = zip(*told, strict=True)
    assert list(shares) == sorted(shares) and set(threads) == {threading.current_thread()}
    assert threading.active_count() == before and sum(legs) < 4 * 1500
    assert levels(site.changed(receivers=site.receivers[:2])) == approx(levels(office()))


def test_the_store_forgets_what_was_used_longest_ago():
    store = Store(10)
    for key in "abac":
        store.put(key, key, 4)
    assert [store.get(key) for key in "abc"] == ["a", None, "c"] and store.bytes == 8


def test_crossings_found_by_angle_are_those_of_each_leg_alone():
    random = np.random.default_rng(0)
    edges = Edges.of(random.uniform(-99, 99, (20, 6, 2)).tolist())
    sources = random.uniform(-99, 99, (200, 2)) @ [1, 1j]
    receivers = np.resize([0, 30 - 9j], 200)
    for source, receiver, at in zip(
        sources, receivers, edges.cross(sources, receivers)[0], strict=True
    ):
        alone = edges.cross(source[None], receiver[None])[0][0]
        assert at[np.isfinite(at)] == approx(alone)
