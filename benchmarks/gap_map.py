"""A map of a six-lane gap, beside the plain loop at 720 angles and 20 reflections."""

import numpy as np

from benchmarks.timing import GAPTUI, peak_megabytes, run, seconds
from gaptui.predict.models import predict
from gaptui.site.file import write_site
from gaptui.site.presets import load_site
from tests.predict.plain import plain_levels


def grid(columns, rows):
    site = load_site("cincinnati-1")
    receivers = [
        {"name": f"{i}-{j}", "x": x, "y": y, "z": 252.7}
        for i, x in enumerate(np.linspace(1920, 2020, columns).round(3).tolist())
        for j, y in enumerate(np.linspace(1945.1, 1999.1, rows).round(3).tolist())
        if abs(y - site.walls[1].y) > 0.02
    ]
    return site.changed(receivers=receivers, traffic={"one": site.traffic["mics 1-5"]})


def measure(folder):
    site = grid(100, 50)
    write_site(folder / "map.toml", site)
    engine = seconds(lambda: predict(site, "gap"))
    whole = seconds(lambda: run(GAPTUI, "predict", folder / "map.toml", "--model", "gap", "--json"))
    # The loop takes each point alone, so every 21st stands for them all.
    plain, some = [], site.changed(receivers=site.receivers[::21])
    baseline = seconds(lambda: plain.extend(plain_levels(some, "gap", 720, 20)), repeats=1)
    baseline *= len(site.receivers) / len(plain)
    apart = np.abs(np.array([one.leq for one in predict(some, "gap").receivers]) - plain)
    yield f"plain loop, scaled from {len(plain)} points to {len(site.receivers)}: {baseline:.0f} s"
    yield f"gaptui predict, whole process: {whole:.2f} s, {baseline / whole:.0f} times faster"
    yield f"predict() alone: {engine:.2f} s, {baseline / engine:.0f} times faster"
    yield f"the two differ by {np.median(apart):.3f} dB at the median, {apart.max():.2f} at most"
    write_site(folder / "large.toml", large := grid(250, 200))
    peak = peak_megabytes(GAPTUI, "predict", folder / "large.toml", "--model", "gap", "--json")
    yield f"peak memory at {len(large.receivers)} points: {peak:.0f} MB"
