"""How a prediction was worked out, in words."""

from gaptui.numbers import db, fine
from gaptui.predict.models import MODELS
from gaptui.predict.parallel.levels import LIGHT_TRAFFIC
from gaptui.predict.result import ReceiverLevels
from gaptui.site.vehicles import vehicle_name

_PATHS = {
    "direct": "direct",
    "diffracted": "diffracted",
    "reflected": "reflected",
    "reflected_diffracted": "reflected then diffracted",
}
_SMALLEST_SHARE = 0.001


def prediction_working(model: str, levels: ReceiverLevels) -> list[str]:
    lines = [
        f"Model {model}: {MODELS[model].reference}.",
        f"With the walls {fine(levels.leq)}, with none {fine(levels.leq_no_barrier)}: "
        f"insertion loss {fine(levels.insertion_loss)} dB."
        if levels.insertion_loss
        else f"Predicted {fine(levels.leq)}.",
    ]
    if levels.leq != levels.leq_uncalibrated:
        moved = fine(levels.leq - levels.leq_uncalibrated)
        lines.append(
            f"{'Calibration' if levels.leq_low is None else 'Site fit and background'}: "
            f"{fine(levels.leq_uncalibrated)} + ({moved}) = {fine(levels.leq)}."
        )
    if levels.leq_single_wall is not None:
        case = f"Case {levels.case}. " if levels.case else ""
        lines.append(
            f"{case}With a single unbroken wall {fine(levels.leq_single_wall)}: "
            f"degradation {fine(levels.degradation)} dB."
        )
    if levels.l10 is not None:
        light = f" {LIGHT_TRAFFIC}" * (LIGHT_TRAFFIC in levels.warnings)
        lines.append(f"L10 {db(levels.l10)}, estimated from the traffic's spacing.{light}")
    if levels.ldn is not None:
        lines.append(
            f"From the day and night traffic: Ldn {db(levels.ldn)}, Lden {db(levels.lden)}."
        )
    lines += levels.working
    if levels.spectrum:
        bands = [f"{band}: {db(level)}" for band, level in levels.spectrum.octaves().items()]
        lines += ["By octave in Hz, A-weighted and uncalibrated:", "  " + ", ".join(bands)]
    if not (breakdown := levels.breakdown):
        return lines
    shares = [f"{_PATHS[kind]} {share:.0%}" for kind, share in breakdown.paths().items() if share]
    lines += [f"Energy by path: {', '.join(shares)}."] if shares else []
    if len(images := breakdown.images()) > 1:
        listed = [image for image in images if image[2] >= _SMALLEST_SHARE]
        parts = [f"{order}: {db(level)} ({share:.1%})" for order, level, share in listed]
        if rest := sum(share for _, _, share in images if share < _SMALLEST_SHARE):
            parts.append(f"all others {rest:.1%}")
        lines += ["By number of reflections, with each one's level and share:", "; ".join(parts)]
    lines.append("By lane and class, uncalibrated:")
    for lane, classes in breakdown.sources().items():
        parts = [f"{vehicle_name(vehicle)} {db(level)}" for vehicle, level in classes.items()]
        lines.append(f"  {lane}: {', '.join(parts) or 'no traffic'}")
    return lines
