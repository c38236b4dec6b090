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

_UNDER_THE_L99 = "Equation 17 is left out, since the far microphone's Leq is under the L99."
_NO_PREDICTION = "Equation 17 is left out. Give the model's level at the far microphone."
_NEVER_REACHED = "The model is under that background everywhere behind the wall."


@dataclass(frozen=True)
class FarLevel:
    """The Leq at the microphone furthest behind the wall, and where it came from."""

    leq: float
    run: int | None = None
    microphone: str | None = None


def far_level(text: str, context: Context) -> FarLevel:
    source = replace(context, warnings=[]).microphone(text)  # `level` gives its warnings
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
    receivers = tuple(r.model_copy(update={"traffic": "run"}) for r in view.site.receivers)
    heard = {"traffic": {"run": one.hour.traffic}, "receivers": receivers}
    site = view.site.model_copy(update=heard)
    raw = replace(view, site=site, period="run", calibration=None, fit=None)
    return section(raw, [far.microphone]), levels.leq


def _equation_17(
    context: Context,
    background: float,
    far: FarLevel | None,
    predicted: float | None,
    found: Section | None,
) -> tuple[Outcome, float | None]:
    """With how far behind the wall its effect ends, if there is a section to follow."""
    if far is None:
        if predicted is not None:
            raise InputError("Equation 17 needs the measured level beside the predicted one.")
        return Outcome([], []), None
    if far.leq < background:
        return Outcome([], [], [_UNDER_THE_L99]), None
    if predicted is None:
        return Outcome([], [], [_NO_PREDICTION]), None
    corrected = corrected_background(background, predicted, far.leq)
    figures = [Figure("corrected_background", "Corrected background", corrected)]
    working = [
        f"Equation 17: the model's error at the far microphone is {fine(predicted)} - "
        f"{fine(far.leq)} = {fine(predicted - far.leq)} dB, so the background of "
        f"{plain(background)} becomes {fine(corrected)}."
    ]
    if not found:
        return Outcome(figures, working), None
    ends = found.falls_to(corrected)
    figures.append(_length("effect_ends", "Wall's effect ends", ends, context))
    other = unit("length", context.units).text(found.falls_to(2 * background - corrected), 0)
    working.append(
        "The effect ends where the model's level behind the wall falls to that. The sign "
        f"is the thesis's; correcting the model's level instead would give {other}."
    )
    return Outcome(figures, working, [] if ends else [_NEVER_REACHED]), ends


def by_the_model(
    context: Context, background: float, far: FarLevel | None, predicted: float | None
) -> Outcome:
    found, refusal = None, []
    if context.job:
        try:
            found, own = _section(context, far)
            predicted = own if predicted is None else predicted
            found.falls_to(background)  # so that a site which the model refuses is told here
        except InputError as error:
            found, refusal = None, [f"The job's model gives no zone. {error}"]
    corrected, ends = _equation_17(context, background, far, predicted, found)
    if not found:
        return replace(corrected, working=[*refusal, *corrected.working])
    zone, view = found.zone(background), found.view
    warnings = list(corrected.warnings)
    working = [
        *corrected.working,
        f"Model ({view.basis}): the furthest point behind '{zone.wall.name}', at ear height in the "
        f"section through '{zone.receiver.name}', where the level falls 5 dB with a background of "
        f"{plain(background)} added both with the wall and without.",
        "The model knows only this road and this wall, so its zone is often much longer than the "
        "equations', which come from real streets.",
    ]
    if ends is not None and ends < zone.length:
        warnings.append("The thesis would stop the model's 5 dB zone where the effect ends.")
    if max(zone.length, ends or 0.0) >= REACH_M:
        reach = unit("length", context.units).text(REACH_M, 0)
        warnings.append(f"The model was followed to {reach}, and goes further.")
    length = _length("model", f"Model {view.model}", zone.length, context)
    return Outcome([length, *corrected.figures], working, warnings, zone)


def _length(key: str, label: str, metres: float, context: Context) -> Figure:
    lengths = unit("length", context.units)
    label += ", beyond" * (metres >= REACH_M)
    return Figure(key, label, lengths.from_metric(metres), lengths.symbol, 0)
