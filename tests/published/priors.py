"""Writes presets/priors/ from the measured sites: python -m tests.published.priors

Each size is the one under which the sites' measurements are likeliest. A weak first guess, the same
for every model, holds those that the sites cannot show. At gaps, the sizes must add up to
the model's error at a site that was left out.
"""

import math
from functools import cache
from pathlib import Path

import numpy as np
import tomli_w
from scipy.optimize import minimize

from gaptui.predict.fit.places import Places, variance
from gaptui.predict.fit.process import MEAN_SQUARE_FACTOR, Process
from gaptui.site.priors import Priors
from tests.published.measured_sites import GAPS, WALLS, measured_site

FOLDER = Path(__file__).parents[2] / "presets" / "priors"
MODELS = {"gaps": ("gap", "refined", "tnm", "fhwa108"), "walls": ("tnm", "fhwa108", "cmhc")}
SITES = {"gaps": GAPS, "walls": WALLS}
SOURCES = {
    "gaps": "three Ohio gaps and one in California (Herman and Clum, FHWA/OH-98/007, 1998)",
    "walls": "ten Florida walls (Arner, University of Central Florida, 2006)",
}
GUESS = {
    "site": 1.0,
    "count": 0.4,
    "shielding": 0.1,
    "local": 1.5,
    "along_m": 50.0,
    "across_m": 25.0,
    "up_m": 10.0,
    "case": 0.5,
}
NOISE_DB = 0.5  # the drift that the measurement manual allows a meter; no site has repeats
GUESS_FACTOR = 2.0  # how far a size may well be from the guess
SIZES = ("site", "count", "shielding", "local", "case")


@cache
def _arrays(name, model):
    _, places = measured_site(name, model)
    return Places.of(places, 0.0), np.array([place.receiver.measured for place in places])


def _source_sizes(model):
    """Florida has no counts, so the source's error is that of the same vehicles at the gaps."""
    found = learn("gaps", "refined" if model == "tnm" else "gap")
    return {"bias": 0.0, "site": math.hypot(found.site, found.bias), "count": found.count}


def _change(model):
    """How far off, as a share, the model was for the one design that was measured: a lining."""
    bare, lined = (measured_site(name, model)[1] for name in ("california", "california-lined"))
    pairs = list(zip(bare, lined, strict=True))
    predicted = np.array([one.levels.leq - other.levels.leq for one, other in pairs])
    measured = np.array([one.receiver.measured - other.receiver.measured for one, other in pairs])
    return min(1.0, np.linalg.norm(measured - predicted) / max(np.linalg.norm(predicted), 1e-9))


def _known_error(sites):
    """The mean error, and the mean square about it at each site when that site is left out."""
    errors = [measured - places.level for places, measured in sites]
    others = [np.concatenate([e for e in errors if e is not one]).mean() for one in errors]
    missed = np.concatenate([one - mean for one, mean in zip(errors, others, strict=True)])
    return np.concatenate(errors).mean(), np.mean(missed**2)


@cache
def learn(kind, model, without=None):
    sites = [_arrays(name, model) for name in SITES[kind] if name != without]
    bias, square = _known_error(sites)
    fixed = _source_sizes(model) if kind == "walls" else {"bias": bias}
    free = [key for key in GUESS if key not in fixed]

    def priors(values):
        sizes = {key: GUESS[key] * math.exp(v) for key, v in zip(free, values, strict=True)}
        found = Priors.model_construct(**sizes, **fixed, noise=NOISE_DB, change=0.0)
        if kind == "walls":
            return found
        parts = np.concatenate([variance(found, places) for places, _ in sites]).mean()
        scale = math.sqrt((square / MEAN_SQUARE_FACTOR - NOISE_DB**2) / parts)
        return found.model_copy(update={key: sizes[key] * scale for key in SIZES})

    def cost(values):
        doubt = np.sum((values / math.log(GUESS_FACTOR)) ** 2)
        return doubt / 2 - sum(Process(priors(values), *site).log_evidence for site in sites)

    found = dict(priors(minimize(cost, np.zeros(len(free)), method="L-BFGS-B").x))
    found["change"] = max(_change(model) if kind == "gaps" else 0.0, found["shielding"])
    rounded = {key: float(f"{value:.3g}") for key, value in found.items()}
    return Priors(source=SOURCES[kind], **rounded)


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for kind, models in MODELS.items():
        tables = {model: learn(kind, model).model_dump() for model in models}
        head = "# The site fit's priors. python -m tests.published.priors writes this file.\n"
        (FOLDER / f"{kind}.toml").write_text(head + tomli_w.dumps({"format": 1, **tables}), "utf-8")
