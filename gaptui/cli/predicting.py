"""The command that predicts for a site."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import click

from gaptui.cli.output import emit, json_option, rounded, table
from gaptui.files.paths import argument_path
from gaptui.numbers import db

if TYPE_CHECKING:
    from gaptui.predict.result import Prediction, ReceiverLevels

_LEVELS = {
    "leq": "Leq",
    "leq_low": "From",
    "leq_high": "To",
    "leq_uncalibrated": "Raw",
    "leq_no_barrier": "No wall",
    "insertion_loss": "IL",
    "leq_single_wall": "One wall",
    "degradation": "Degr.",
    "l10": "L10",
    "ldn": "Ldn",
    "lden": "Lden",
    "measured": "Measured",
}


@click.command()
@click.argument("site")
@click.option("--model", help="Left out, the calibration or the geometry chooses.")
@click.option("--calibration", help="A preset's name, or a file.")
@click.option("--fit", help="'site' fits to the measured receivers, and gives each level a range.")
@click.option("--receiver", "only", multiple=True, help="Just this receiver; may be repeated.")
@click.option("--working", is_flag=True, help="Add the levels by lane, class and reflection.")
@json_option
def predict(
    site: str,
    model: str | None,
    calibration: str | None,
    fit: str | None,
    only: tuple[str, ...],
    working: bool,
    as_json: bool,
) -> None:
    """Print the predicted levels for a site file, or a preset's name."""
    from gaptui.study.design.site_files import predict_named

    loaded, prediction = predict_named(argument_path(site), model, calibration, fit, only)
    data = {
        "model": prediction.model,
        "reason": prediction.reason,
        "descriptor": prediction.descriptor,
        "calibration": prediction.calibration,
        "fit": prediction.fit,
        "measure_next": prediction.measure_next if prediction.fit else None,
        "receivers": [_receiver(one, working) for one in prediction.receivers if as_json],
    }
    emit(as_json, data, _lines(loaded.name or site, prediction, working), prediction.warnings)


def _receiver(one: "ReceiverLevels", working: bool) -> dict[str, object]:
    data: dict[str, object] = {key: rounded(getattr(one, key)) for key in _LEVELS}
    parts = one.breakdown
    paths = {kind: rounded(share) for kind, share in parts.paths().items()} if parts else None
    data = {
        "name": one.name,
        **data,
        "case": one.case,
        "paths": paths or None,
        "warnings": one.warnings,
    }
    for key in ("octaves", "thirds"):
        bands = getattr(one.spectrum, key)() if one.spectrum else None
        data[key] = bands and {str(band): rounded(level) for band, level in bands.items()}
    if working:
        data["working"] = one.working
    if working and parts:
        data["sources"] = {
            lane: {vehicle: rounded(level) for vehicle, level in classes.items()}
            for lane, classes in parts.sources().items()
        }
        data["images"] = [
            {"reflections": order, "leq": rounded(level), "share": round(share, 6)}
            for order, level, share in parts.images()
        ]
    return data


def _lines(name: str, prediction: "Prediction", working: bool) -> Iterator[str]:
    from gaptui.study.compare import wording
    from gaptui.study.compare.working import prediction_working

    receivers = prediction.receivers
    columns = [
        [heading, *(db(getattr(one, key)) for one in receivers)]
        for key, heading in _LEVELS.items()
        if any(getattr(one, key) is not None for one in receivers)
        and (heading != "Raw" or prediction.calibration or prediction.fit)
    ]
    if any(one.case for one in receivers):
        columns.append(["Case", *(str(one.case or "-") for one in receivers)])
    yield (
        f"{name}: model {prediction.model}, because {prediction.reason}. "
        f"{prediction.descriptor} in dBA."
        + f" Levels are by the {prediction.fit}, with a 90 % range."
        * bool(prediction.fit)
    )
    yield from table(zip(["Receiver", *(one.name for one in receivers)], *columns, strict=True))
    if prediction.measure_next:
        yield f"Measure next: {', '.join(prediction.measure_next[:5])}."
    for one in receivers if working else ():
        yield from ["", f"Receiver {one.name}", *prediction_working(prediction.model, one)]
    for warning in wording.grouped_warnings((one.name, one.warnings) for one in receivers):
        yield f"Warning for {warning}"
