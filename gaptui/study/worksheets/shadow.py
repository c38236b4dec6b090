"""How far behind a wall people get 5 dB: the published equations, beside the job's model."""

from contextlib import suppress

from gaptui.errors import InputError
from gaptui.field import shadow_zone
from gaptui.job.job import Job
from gaptui.numbers import plain
from gaptui.site.units import unit
from gaptui.study.design.shadow_zone import shielded_receiver
from gaptui.study.results.counts import usable_count
from gaptui.study.worksheets import base
from gaptui.study.worksheets.base import Context, Figure, Input, Outcome, Worksheet
from gaptui.study.worksheets.shadow_model import FarLevel, by_the_model, far_level

_FOOT = unit("length", "us")
_NAMES = ("background", "height", "distance", "share of heavy trucks")


def _shadow(
    context: Context,
    background: float,
    height: float,
    distance: float,
    heavy: float,
    l90: float | None,
    measured: FarLevel | None,
    predicted: float | None,
) -> Outcome:
    lengths = unit("length", context.units)

    def shown(feet: float) -> float:
        return lengths.from_metric(_FOOT.to_metric(feet))

    def text(feet: float) -> str:
        return f"{shown(feet):.0f} {lengths.symbol}"

    def figure(key: str, label: str, feet: float) -> Figure:
        return Figure(key, label, shown(max(0.0, feet)), lengths.symbol, 0)

    inputs = background, _FOOT.from_metric(height), _FOOT.from_metric(distance), heavy
    linear, polynomial = (shadow_zone.estimate(inputs, curved) for curved in (False, True))
    found = {
        "linear": linear.length,
        "polynomial": polynomial.length,
        "macdonald": shadow_zone.macdonald((l90 or background, *inputs[1:])),
    }
    working = [
        "Equation 20, in feet: 626.52 - 13.096 L99 + 7.4785 height + 2.0154 distance. At a site "
        f"left out of its fit it errs by {text(linear.left_out_error)} (root mean square).",
        "Equation 21 is the second-order polynomial in all four inputs, fitted again to Table 7.",
        "Equation 14, in feet: 616.5 + 2.2 height - 9.6 L90 + 1.3 distance - 530.5 heavy share"
        + ("." if l90 else ", with L99 for L90.")
        + f" At the thesis's sites it errs by {text(shadow_zone.macdonald_error())}.",
    ]
    warnings = [
        f"The polynomial has 15 terms for 17 sites. At a site left out of its fit it errs by "
        f"{text(polynomial.left_out_error)}, so rely on the linear equation."
    ]
    for index, (name, (low, high)) in enumerate(zip(_NAMES, shadow_zone.RANGES, strict=True)):
        if not low - 1e-6 <= inputs[index] <= high + 1e-6:
            span = " to ".join(text(end) if index in (1, 2) else f"{end:g}" for end in (low, high))
            warnings.append(f"The {name} is outside the range of the 17 sites ({span}).")
    if negative := [key for key, feet in found.items() if feet < 0]:
        warnings.append(f"A length below zero is shown as 0: {', '.join(negative)}.")

    model = by_the_model(context, background, measured, predicted)
    figures = [
        figure("linear", "Linear equation", found["linear"]),
        figure("linear_interval", "give or take (95 %)", linear.interval),
        *model.figures,
        figure("polynomial", "Polynomial (unreliable)", found["polynomial"]),
        figure("macdonald", "MacDonald's equation", found["macdonald"]),
    ]
    return Outcome(figures, [*working, *model.working], [*warnings, *model.warnings], model.zone)


def _from_job(job: Job) -> dict[str, str]:
    site, found, kept = job.site, {}, base.kept_levels(job)
    behind = [(run, one) for run, one in kept if not one.is_reference]
    walled = {one.name for run, one in behind if run.phase in ("after", None)}
    number, name = unit("length", site.units).number, None
    with suppress(InputError):
        receiver, wall = shielded_receiver(site, walled or None)
        across, name = [lane.y for lane in site.lanes], receiver.name
        found["height"] = number(wall.top - site.ground_under(receiver))
        found["distance"] = number(abs((min(across) + max(across)) / 2 - wall.y))
    flows = [
        (vehicle, flow.per_hour)
        for lanes in site.traffic.values()
        for classes in lanes.values()
        for vehicle, flow in classes.items()
    ]
    for run in (run for run, _ in kept if usable_count(run.traffic)):
        flows = [(v, row.per_hour(v)) for row in run.traffic for v in row.vehicles]
    if total := sum(volume for _, volume in flows):
        found["heavy"] = plain(sum(n for v, n in flows if v == "heavy_truck") / total, 4)
    # The last after run at that receiver is the best source; failing that, any run.
    behind.sort(key=lambda pair: (pair[1].name == name, pair[0].phase in ("after", None)))
    for run, one in behind:
        if (stats := one.levels.statistics).l99 is not None:
            found |= {"background": plain(stats.l99, 1), "l90": plain(stats.l90, 1)}
        if one.name == name and run.phase in ("after", None) and run.count:
            found["measured"] = f"run {run.number} {name}"
    return found


SHADOW = Worksheet(
    "shadow",
    "Shadow zone: how far behind the wall the benefit is 5 dB",
    "Arner, University of Central Florida thesis (2006), equations 14, 17, 20 and 21",
    (
        base.level(
            "background", "Background, L99", "Behind the wall: the level exceeded 99 % of the time."
        ),
        base.number("height", "Wall's height", "Above the ground behind it.", 0.1, 100, "length"),
        base.number(
            "distance",
            "Distance to road",
            "From the wall to the road's centre.",
            0.5,
            1000,
            "length",
        ),
        base.number("heavy", "Heavy-truck share", "A fraction: 0.05 for 5 %.", 0, 1),
        base.level("l90", "L90", "For MacDonald's equation. Empty takes the background.").unless(),
        Input(
            "measured",
            "Leq, far microphone",
            "For equation 17: at the one furthest behind the wall. A level, or a run's as 'run 2'.",
            far_level,
            symbol="dB",
        ).unless(),
        base.level(
            "predicted", "The model there", "In a job, empty takes its model for that run's count."
        ).unless(),
    ),
    _shadow,
    _from_job,
)
