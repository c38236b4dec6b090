"""The shadow zone by the job's own model, and where the wall's effect ends (equation 17)."""

from dataclasses import dataclass, replace

from gaptui.errors import InputError
from gaptui.field.shadow_zone import corrected_background
from gaptui.numbers import fine, plain
from gaptui.site.units import unit
from gaptui.study.compare.comparison import compare
from gaptui.study.design.predictor import predictor
from gaptui.study.design.shadow_zone import REACH_M, Section, section
from gaptui.study.worksheets.base import Context, Figure, Outcome


@dataclass(frozen=True)
class FarLevel:
    """The Leq at the microphone furthest behind the wall, and where it came from."""

    leq: float
    run: int | None = None
    microphone: str | None = None


def far_level(text: str, context: Context) -> FarLevel:
    source = replace(context, warnings=[]).microphone(text)
    if not source:
        return FarLevel(context.level(text))
    run, key = source
    return FarLevel(context.level(text), run.number, run.state.setup.microphones[key])


def _section(context: Context, far: FarLevel | None) -> tuple[Section, float | None]:
    """With the model's level at the far microphone. A run brings its own traffic and walls."""
    assert context.job
    comparison = compare(context.job, site=context.site)
    view = predictor(context.job, comparison, context.site).unfitted  # it adds no background
    if not (far and far.microphone):
        return section(view), None
    rows = comparison.table.by_microphone.get(far.microphone, ())
    one = next((one for one in rows if one.run and one.run.number == far.run), None)
    if not (one and one.walled and one.hour and (levels := one.own_prediction)):
        cause = one.lacks or "the wall did not stand" if one else "it is not among this site's runs"
        context.warnings.append(f"Run {far.run} cannot be held against the model: {cause}.")
        return section(view), None
    view = predictor(context.job, comparison, context.site, one.design)
    site = view.site.model_copy(
        update={
            "traffic": {"run": one.hour.traffic},
            "receivers": tuple(
                r.model_copy(update={"traffic": "run"}) for r in view.site.receivers
            ),
        }
    )
    raw = replace(view, site=site, period="run", calibration=None, fit=None)
    return section(raw, [far.microphone]), levels.leq


def by_the_model(
    context: Context, background: float, far: FarLevel | None, predicted: float | None
) -> Outcome:
    lengths, found = unit("length", context.units), None
    figures: list[Figure] = []
    working: list[str] = []
    if context.job:
        try:
            found, own = _section(context, far)
            predicted = own if predicted is None else predicted
            found.falls_to(background)  # so that a site which the model refuses is told here
        except InputError as error:
            found = None
            working.append(f"The job's model gives no zone. {error}")
    if predicted is not None and far is None:
        raise InputError("Equation 17 needs the measured level beside the predicted one.")
    warnings, ends = [], None
    if far and far.leq < background:
        warnings.append("Equation 17 is left out, since the far microphone's Leq is under the L99.")
    elif far and predicted is None:
        warnings.append("Equation 17 is left out. Give the model's level at the far microphone.")
    elif far and predicted is not None:
        corrected = corrected_background(background, predicted, far.leq)
        figures.append(Figure("corrected_background", "Corrected background", corrected))
        working.append(
            f"Equation 17: the model's error at the far microphone is {fine(predicted)} - "
            f"{fine(far.leq)} = {fine(predicted - far.leq)} dB, so the background of "
            f"{plain(background)} becomes {fine(corrected)}."
        )
        if found:
            ends = found.falls_to(corrected)
            figures.append(_length("effect_ends", "Wall's effect ends", ends, context))
            other = lengths.text(found.falls_to(2 * background - corrected), 0)
            working.append(
                "The effect ends where the model's level behind the wall falls to that. The sign "
                f"is the thesis's; correcting the model's level instead would give {other}."
            )
            if not ends:
                warnings.append("The model is under that background everywhere behind the wall.")
    if not found:
        return Outcome(figures, working, warnings)
    zone, view = found.zone(background), found.view
    working += [
        f"Model ({view.basis}): the furthest point behind '{zone.wall.name}', at ear height in the "
        f"section through '{zone.receiver.name}', where the level falls 5 dB with a background of "
        f"{plain(background)} added both with the wall and without.",
        "The model knows only this road and this wall, so its zone is often much longer than the "
        "equations', which come from real streets.",
    ]
    if ends is not None and ends < zone.length:
        warnings.append("The thesis would stop the model's 5 dB zone where the effect ends.")
    if max(zone.length, ends or 0.0) >= REACH_M:
        warnings.append(f"The model was followed to {lengths.text(REACH_M, 0)}, and goes further.")
    figures.insert(0, _length("model", f"Model {view.model}", zone.length, context))
    return Outcome(figures, working, warnings, zone)


def _length(key: str, label: str, metres: float, context: Context) -> Figure:
    lengths = unit("length", context.units)
    label += ", beyond" * (metres >= REACH_M)
    return Figure(key, label, lengths.from_metric(metres), lengths.symbol, 0)
