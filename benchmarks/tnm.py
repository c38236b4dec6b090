"""Receivers behind a wall on six lanes, beside the plain loop. Aim: 2 s for 30, and 20 times."""

import numpy as np

from benchmarks.timing import seconds
from gaptui.predict.models import predict
from gaptui.site.model import Site
from tests.builders import flows
from tests.predict.plain_tnm import plain_tnm


def site_with(count):
    lanes = [{"name": n, "y": 10 + 3.66 * n + 8 * (n > 2)} for n in range(6)]
    return Site.build(
        {
            "lanes": lanes,
            "walls": [{"name": "wall", "y": 0, "top": 5}],
            "receivers": [{"name": n, "y": -10 - 90 * n / count, "z": 1.5} for n in range(count)],
            "traffic": {"hour": {str(n): flows(1000, 50, 100, speed=100) for n in range(6)}},
        }
    )


def measure(_):
    site, plain = site_with(30), []
    ours = seconds(lambda: predict(site, "tnm"))
    baseline = seconds(lambda: plain.extend(plain_tnm(site)), repeats=1)
    apart = np.abs([one.leq for one in predict(site, "tnm").receivers] - np.array(plain)[:, 0])
    yield f"30 on pavement: {ours:.2f} s, {baseline / ours:.0f} times faster than {baseline:.1f} s"
    yield f"the two differ by {apart.max():.2f} dB at most"
    yield f"30 on grass: {seconds(lambda: predict(site.changed(ground='soft'), 'tnm')):.2f} s"
    many = seconds(lambda: predict(site_with(300), "tnm"), repeats=1)
    yield f"300 on pavement: {many:.1f} s, {many / ours:.1f} times 30"
