"""Refitting 30 microphones and 600 points. Aim: under 50 ms. The baseline is predicting them."""

from benchmarks.timing import side_by_side
from gaptui.predict.fit.site_fit import priors_for
from gaptui.predict.models import predict
from gaptui.site.presets import load_site
from gaptui.study.compare.fitting import site_places, typed_fit


def measure(_):
    site = load_site("dayton")
    first = site.receivers[0].changed(measured=None)
    grid = [
        first.changed(name=f"p{n}", x=first.x - 2 * (n % 30), y=first.y - 20 - 2 * (n // 30))
        for n in range(600)
    ]
    site = site.changed(receivers=[*site.receivers, *grid])
    places, priors = site_places(site, predict(site, "gap")), priors_for(site, "gap")
    steps = {
        "levels and ranges": lambda fit: fit.apply(places),
        "with strays and where to measure next": lambda fit: (
            fit.apply(places),
            fit.strays,
            fit.measure_next(places[30:]),
        ),
    }
    for name, step in steps.items():
        refit, model = side_by_side(
            lambda step=step: step(typed_fit(site, places, priors)), lambda: predict(site, "gap")
        )
        yield f"{name}: {1000 * refit:.0f} ms, {refit / model:.2f} times the model's time"
