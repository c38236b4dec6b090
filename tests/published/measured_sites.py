"""The measured sites that the site fit learns from, and is scored on."""

from functools import cache

from gaptui.predict.models import predict
from gaptui.site.model import Site
from gaptui.site.presets import load_site
from gaptui.study.compare.fitting import site_places, traffic_alone
from tests.published.reflections import printed

OHIO = ("cincinnati-1", "cincinnati-2", "dayton")
GAPS = (*OHIO, "california")
_ROWS = printed("florida.csv")
WALLS = tuple(dict.fromkeys(row["site"] for row in _ROWS))


def _florida(letter, scale=1.0):
    rows = [
        {key: float(value) for key, value in row.items() if key != "site"}
        for row in _ROWS
        if row["site"] == letter
    ]
    first = rows[0]
    volumes = {"medium_truck": first["medium"], "heavy_truck": first["heavy"]}
    volumes["auto"] = 1000 - sum(volumes.values())
    flows = {v: {"per_hour": n * scale, "speed": first["speed"]} for v, n in volumes.items()}
    reference = {"name": "ref", "y": 0, "z": first["wall"] + 5, "measured": first["reference"]}
    receivers = [
        {"name": n, "y": -row["behind"], "z": row["height"], "background": row["l99"]}
        | {"measured": first["reference"] - row["measured"]}
        for n, row in enumerate(rows, 1)
    ]
    site = {
        "ground": "soft",
        "lanes": [{"name": name, "y": first[name]} for name in ("near", "far")],
        "walls": [{"name": "wall", "y": 0, "top": first["wall"]}],
        "receivers": [reference, *receivers],
        "traffic": {"mix": {"near": flows, "far": flows}},
    }
    return Site.build(site, "us")


@cache
def measured_site(name, model):
    """With its places. Florida's volumes are not known, so they are scaled to the reference."""
    if name in WALLS:
        reference = predict(_florida(name), model).receivers[0]
        site = _florida(name, 10 ** ((reference.measured - reference.leq) / 10))
    else:
        site = load_site(name)
    return site, site_places(site, predict(traffic_alone(site), model))
