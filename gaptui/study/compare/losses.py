"""A receiver's measured insertion loss, by whichever method its runs allow."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from gaptui.field.insertion_loss import InsertionLoss, before_and_after, indirect, model_and_after
from gaptui.field.quality import Limits, wind_class
from gaptui.job.entries import LossMethod
from gaptui.numbers import shown
from gaptui.site.units import Units, unit
from gaptui.study.compare.measurements import Measured, Survey
from gaptui.study.results.counts import usable_count
from gaptui.study.results.runs import RunResult

METHODS: dict[LossMethod, str] = {
    "before_after": "before and after (5.4)",
    "unshielded": "unshielded site (5.6)",
    "model": "calibrated model and after (5.5)",
    "indirect": "the indirect method (Arner)",
}
_VOLUME_RATIO, _HEAVY_POINTS, _SPEED_KMH = 1.25, 5.0, 10.0  # each is worth about 1 dB


@dataclass(frozen=True)
class FieldLoss:
    """`reason` says why this method, or what to do next where there is no value."""

    value: float | None
    reason: str
    method: LossMethod | None = None
    rule: str | None = None
    at_least: bool = False  # the after level is lost in the background
    working: tuple[str, ...] = ()
    against: Measured | None = None  # the before or unshielded levels that were used


def field_loss(found: Survey, name: str, only: LossMethod | None) -> FieldLoss:
    after = found.measured(name, "after")
    if after is None:
        return FieldLoss(None, "Measure an after run at this microphone to get its insertion loss.")
    reasons, working = [], list(after.working)
    pairs: dict[LossMethod, Measured | None] = {
        "before_after": found.measured(name, "before"),
        "unshielded": found.measured(name, "unshielded"),
    }
    for method, before in pairs.items():
        if before is None or only not in (None, method):
            continue
        if before.masked:
            reasons.append(f"The {before.phase} level is within 3 dB of the background.")
            continue
        loss = _from_pair(found, before, after)
        working += [*before.working, *loss.working]
        if loss.value is not None:
            reason = " ".join([*reasons, loss.reason])
            return FieldLoss(
                loss.value, reason, method, loss.rule, after.masked, tuple(working), before
            )
        reasons.append(loss.reason)
    if only not in (None, "model", "indirect"):
        reason = " ".join(reasons) or "No run of that kind was made at this microphone."
        return FieldLoss(None, f"{reason} Choose another method.", only, working=tuple(working))
    if not reasons and only is None:
        reasons.append(
            "With no before or unshielded run, the model gives the level without a wall."
        )

    predicted, method = after.predicted, only or "model"
    if predicted is None:
        obstacle = found.obstacle or (
            "The model gives Leq(24), which only a run of a whole day can check."
            if not found.hourly
            else "Count traffic for the after run to finish."
            if name in found.placed
            else f"Add a receiver named '{name}' to the site to finish."
        )
        return FieldLoss(None, " ".join([*reasons, obstacle]), method, working=tuple(working))
    reference = found.reference_of(after)
    check = (
        (reference.level, reference.predicted.leq) if reference and reference.predicted else None
    )
    levels = after.level, predicted.leq, predicted.leq_no_barrier
    if method == "model":
        loss = model_and_after(*levels, check)
    elif check:
        loss = indirect(*levels, check)
    else:
        return FieldLoss(None, "This method needs a reference microphone in the after run.", method)
    working += [*(reference.working if reference else ()), *loss.working]
    reason = " ".join([*reasons, loss.reason])
    return FieldLoss(loss.value, reason, method, loss.rule, after.masked, tuple(working))


def _from_pair(found: Survey, before: Measured, after: Measured) -> InsertionLoss:
    before_ref, after_ref = found.reference_of(before), found.reference_of(after)
    if before_ref and after_ref:
        loss = before_and_after(before.level, after.level, before_ref.level, after_ref.level)
        names = {one.name for ref in (before_ref, after_ref) for one in ref.observations}
        reason = loss.reason
        if len(names) > 1:
            reason += f" Check that {' and '.join(sorted(names))} stood in the same place."
        working = (*before_ref.working, *after_ref.working, *loss.working)
        return replace(loss, reason=reason, working=working)
    counted = all(run.number in found.counted for run in (*before.runs, *after.runs))
    if counted and before.predicted and after.predicted:
        # As 5.6.3 directs, the model stands in for the missing reference microphone.
        levels = before.predicted.leq_no_barrier, after.predicted.leq_no_barrier
        loss = before_and_after(before.level, after.level, *levels)
        reason = f"No reference microphone, so the counts give its levels (5.6.3). {loss.reason}"
        return replace(loss, reason=reason)
    return before_and_after(before.level, after.level, None, None)


def differences(
    before: Sequence[RunResult], after: Sequence[RunResult], limits: Limits, units: Units
) -> Iterator[str]:
    """How the two sets of runs were not alike."""
    if not before or not after:
        return
    first = (before[0].phase or "before").capitalize()

    def differ(what: str, one: str, other: str) -> str:
        return f"{first} and after differ in {what}: {one} against {other}."

    sheets = [[run.sheet for run in runs] for runs in (before, after)]
    winds = [{wind_class(s.wind_kmh, s.wind_angle) or "" for s in side} - {""} for side in sheets]
    clouds = [{s.cloud or "" for s in side} - {""} for side in sheets]
    for what, (one, other) in (("wind class", winds), ("cloud", clouds)):
        if one and other and one != other:
            yield differ(what, "/".join(sorted(one)), "/".join(sorted(other)))
    air = [[s.temperature_c for s in side if s.temperature_c is not None] for side in sheets]
    if all(air) and shown(abs(fmean(air[0]) - fmean(air[1]))) > limits.temperature_change_c:
        yield differ("temperature", *(unit("temperature", units).text(fmean(t), 0) for t in air))

    counts = [
        [run.traffic for run in runs if usable_count(run.traffic)] for runs in (before, after)
    ]
    if not all(counts):
        return
    volume = [fmean(sum(row.per_hour() for row in rows) for rows in side) for side in counts]
    heavy = [
        100 * fmean(sum(row.per_hour("heavy_truck") for row in rows) for rows in side) / total
        for side, total in zip(counts, volume, strict=True)
    ]
    speeds = [
        [v for rows in side for row in rows for v in row.speeds_kmh.values()] for side in counts
    ]
    if max(volume) > _VOLUME_RATIO * min(volume):
        yield differ("traffic", f"{volume[0]:.0f}", f"{volume[1]:.0f} vehicles an hour")
    if abs(heavy[0] - heavy[1]) > _HEAVY_POINTS:
        yield differ("traffic", f"{heavy[0]:.0f} %", f"{heavy[1]:.0f} % heavy trucks")
    if all(speeds) and abs(fmean(speeds[0]) - fmean(speeds[1])) > _SPEED_KMH:
        yield differ("traffic speed", *(unit("speed", units).text(fmean(v), 0) for v in speeds))
