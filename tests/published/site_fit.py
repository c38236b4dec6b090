"""The site fit, scored at microphones that it did not use, with priors from the other sites."""

import random
from dataclasses import replace
from functools import cache
from itertools import combinations

import numpy as np

from gaptui.study.compare.fitting import typed_fit
from tests.published.case import Section
from tests.published.measured_sites import OHIO, WALLS, measured_site
from tests.published.priors import learn

DRAWS = 40


def _choices(site, places, priors, how):
    """Each is the microphones to use."""
    if how == "none":
        return [[]]
    if how == "five, random":
        dice = random.Random(1)
        return [dice.sample(places, 5) for _ in range(DRAWS)]
    if how == "five, advised":
        blank = [replace(p, receiver=p.receiver.changed(measured=None)) for p in places]
        advised = typed_fit(site, [], priors).measure_next(blank)[:5]
        return [[place for place in places if place.receiver.name in advised]]
    count = 2 if how.endswith("two more") else 0
    return [[places[0], *more] for more in combinations(places[1:], count)]


@cache
def score(kind, model, how, names):
    """Root mean square error, the share within the range, and its mean half-width."""
    rows = []
    for name in names:
        site, places = measured_site(name, model)
        priors = learn(kind, model, without=name)
        choices = _choices(site, places, priors, how)
        for used in choices:
            rest = [place for place in places if not any(place is one for one in used)]
            ranges = typed_fit(site, used, priors).ranges(rest)
            for place, (level, low, high) in zip(rest, ranges, strict=True):
                measured = place.receiver.measured
                found = (level - measured) ** 2, low <= measured <= high, (high - low) / 2
                rows.append((*found, 1 / len(choices)))
    values = np.array(rows)
    square, held, width = np.average(values[:, :3], axis=0, weights=values[:, 3])
    return float(np.sqrt(square)), float(held), float(width)


TRIALS = [
    *(
        ("Ohio gaps", "gaps", model, how, OHIO)
        for model in ("gap", "refined")
        for how in ("none", "five, random", "five, advised")
    ),
    ("California gap", "gaps", "gap", "none", ("california",)),
    *(
        ("Florida walls", "walls", model, how, WALLS)
        for model in ("tnm", "fhwa108")
        for how in ("the reference", "the reference and two more")
    ),
]


def table():
    lines = ["", "| Sites | Model | Microphones used | Error | Range holds | Half-width |"]
    lines.append("|---|---|---|--:|--:|--:|")
    for title, *trial in TRIALS:
        error, held, width = score(*trial)
        cells = title, *trial[1:3], f"{error:.2f}", f"{100 * held:.0f} %", f"{width:.1f}"
        lines.append(f"| {' | '.join(cells)} |")
    return lines


SECTIONS = [
    Section(
        "The site fit",
        "Herman and Clum, FHWA/OH-98/007 (1998), and Arner, University of Central Florida (2006)",
        "Each site is scored with priors that were learnt without it, at the microphones that its "
        "fit did not use. The error is a root mean square, and the range is meant to hold 90 %. "
        f"Random choices are the mean of {DRAWS} draws. At Florida, every pair is tried, L99 "
        "stands for the background, and the volumes are scaled to the reference. The aims at an "
        "unseen gap are 2.2 dB with no microphone and 1.8 with five, within a half-width of 3.2; "
        "at Florida, 1.8 with two more; and everywhere, a range that holds 82 % or more. The "
        "form of the fit was chosen with these sites in view, so expect a little worse elsewhere.",
        [],
        table,
    )
]
