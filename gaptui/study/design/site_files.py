"""Predicting for a site file or a preset, with no job."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from gaptui.errors import InputError, suggest
from gaptui.predict.models import predict, still_suits
from gaptui.predict.result import Prediction
from gaptui.site import presets
from gaptui.site.file import naming
from gaptui.site.model import Site
from gaptui.study.compare.calibration import apply_calibration
from gaptui.study.compare.fitting import fit_prediction


def only_receivers(site: Site, names: Collection[str]) -> Site:
    """With no names, all of them."""
    known = [one.name for one in site.receivers]
    for name in names:
        if name not in known:
            raise InputError(f"There is no receiver '{name}'. {suggest(name, known)}")
    chosen = tuple(one for one in site.receivers if one.name in names)
    return site.model_copy(update={"receivers": chosen}) if names else site


def predict_named(
    name: str | Path,
    model: str | None,
    calibration: str | None,
    fit: str | None = None,
    only: Collection[str] = (),
) -> tuple[Site, Prediction]:
    """With a stored calibration, or else the site fit."""
    if fit is not None and fit.lower() != "site":
        raise InputError(f"There is no fit '{fit}'. The only one is 'site'.")
    if fit and calibration:
        raise InputError("The site fit takes the place of a calibration. Ask for one of the two.")
    site = presets.load_site(name)
    offsets = presets.load_calibration(calibration) if calibration else None
    if offsets and not model and still_suits(offsets.model, site):
        model = offsets.model
    with naming(name):
        # The fit needs the measured receivers, whether or not they are asked for.
        measured = [one.name for one in site.receivers if fit and only and one.measured is not None]
        site = only_receivers(site, [*only, *measured])
        prediction = predict(site, model)
        if fit:
            prediction = fit_prediction(site, prediction)
            asked = tuple(one for one in prediction.receivers if not only or one.name in only)
            prediction = replace(prediction, receivers=asked)
    return site, apply_calibration(prediction, offsets) if offsets else prediction
