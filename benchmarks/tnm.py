"""Six lanes beside the plain loop, and an office's model beside its unpruned sum on one thread."""

from unittest.mock import patch

import numpy as np

from benchmarks.timing import GAPTUI, peak_megabytes, run, seconds
from gaptui.predict.models import predict
from gaptui.predict.tnm import transfers
from gaptui.site.file import write_site
from gaptui.site.model import Site
from tests.builders import flows
from tests.predict.plain_tnm import plain_tnm
from tests.predict.test_tnm_large import count, interchange, levels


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


def afresh(site):
    transfers.forget()
    predict(site, "tnm")


def six_lanes():
    site, plain = site_with(30), []
    ours = seconds(lambda: afresh(site))
    baseline = seconds(lambda: plain.extend(plain_tnm(site)), repeats=1)
    apart = np.abs([one.leq for one in predict(site, "tnm").receivers] - np.array(plain)[:, 0])
    yield f"30 on pavement: {ours:.2f} s, {baseline / ours:.0f} times faster than {baseline:.1f} s"
    yield f"the two differ by {apart.max():.2f} dB at most"
    yield f"30 on grass: {seconds(lambda: afresh(site.changed(ground='soft'))):.2f} s"
    many = seconds(lambda: afresh(site_with(300)), repeats=1)
    yield f"300 on pavement: {many:.1f} s, {many / ours:.1f} times 30"


def command(folder, site):
    write_site(path := folder / f"{len(site.lanes)}.toml", site)
    return GAPTUI, "predict", path, "--model", "tnm", "--json"


def memory(folder):
    """Taken first, since a child's peak starts from its parent's."""
    sites = site_with(1), interchange(), interchange(200, 5)
    least, *peaks = (peak_megabytes(*command(folder, site)) for site in sites)
    for site, peak in zip(sites[1:], peaks, strict=True):
        yield (
            f"peak memory, {len(site.lanes)} roadways: {peak:.0f} MB, "
            f"{peak / least:.1f} times one receiver's on six lanes"
        )


def office(folder, site):
    words, whole, size = command(folder, site), [], len(site.lanes)
    yield f"{size} roadways, {len(site.receivers)} receivers:"
    process = seconds(lambda: run(*words), repeats=2)
    transfers.forget()
    with patch.object(transfers, "_THREADS", 1):
        baseline = seconds(lambda: whole.extend(levels(site, pruned=False)), repeats=1)
    first = seconds(lambda: afresh(site), repeats=2)
    later = [site.changed(traffic={"later": count(size, seed)}) for seed in range(1, 6)]
    again = seconds(lambda: predict(later.pop(), "tnm"))
    yield f"  unpruned, on one thread: {baseline:.1f} s"
    yield f"  gaptui predict, whole process: {process:.1f} s, {baseline / process:.1f} times faster"
    yield f"  predict() alone: {first:.1f} s, {baseline / first:.1f} times faster"
    yield f"  pruning moves a level by {np.abs(levels(site) - whole).max():.3f} dB at most"
    yield f"  a new count: {1000 * again:.0f} ms, {first / again:.0f} times faster than the first"


def measure(folder):
    yield from memory(folder)
    yield from six_lanes()
    yield from office(folder, interchange())
    large = interchange(200, 500)
    yield from office(folder, large.changed(receivers=large.receivers[:5]))
