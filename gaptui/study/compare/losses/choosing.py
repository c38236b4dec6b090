"""A receiver's insertion loss in the field, by whichever method its runs allow."""

from collections.abc import Sequence
from dataclasses import replace

from gaptui.field.insertion_loss import (
    RECEIVER_TOLERANCE_DB,
    InsertionLoss,
    indirect,
    model_and_after,
)
from gaptui.job.entries import LossMethod
from gaptui.numbers import db, fine, shown
from gaptui.study.compare.losses.found import (
    METHODS,
    FieldLoss,
    LeftOut,
    mean_loss,
    shared_time_note,
    spread_of,
    timing_doubts,
    unmasked,
)
from gaptui.study.compare.losses.iso import by_iso_10847
from gaptui.study.compare.losses.pairs import from_pairs
from gaptui.study.compare.measurements import NO_LEVEL, Measurement, Table, Together
from gaptui.study.compare.references import as_heard_with_reference


def _modelled(method: LossMethod, one: Measurement, pair: Together | None) -> InsertionLoss:
    assert one.predicted
    predicted = one.predicted.leq, one.predicted.leq_no_barrier
    if not (pair and pair.reference.predicted):
        return model_and_after(one.level, *predicted, None)
    reference = pair.reference.level, pair.reference.predicted.leq
    work_out = indirect if method == "indirect" else model_and_after
    return work_out(pair.microphone.level, *predicted, reference)


def _from_model(method: LossMethod, after: Sequence[Measurement]) -> FieldLoss:
    checks = {
        one: next((pair for pair in one.references if pair.reference.own_prediction), None)
        for one in after
    }
    left_out: LeftOut = [(one, one.lacks) for one in after if one.lacks]
    if not (counted := [one for one in after if one.own_prediction]):
        causes = "; ".join(f"{one.origin}: {cause}" for one, cause in left_out)
        return FieldLoss(None, f"It cannot finish without a prediction ({causes}).", method)
    if checked := [one for one in counted if checks[one]]:
        left_out += [
            (one, "it has no reference that can serve") for one in counted if not checks[one]
        ]
    elif method == "indirect":
        return FieldLoss(None, "This method needs a reference microphone in the after run.", method)
    used, losses, working = unmasked(checked or counted, left_out), [], []
    for one in used:
        losses.append(_modelled(method, one, pair := checks[one]))
        working += [*(pair.working if pair else [one.working]), *losses[-1].working]
    pairs = [pair for one in used if (pair := checks[one])]
    # With no reference, the model's error may lie in the source, and then its own loss is right.
    theirs = [one.predicted.insertion_loss for one in used if one.predicted]
    unconfirmed = any(loss.refuted for loss in losses)
    values = [loss.value or 0.0 for loss in losses]
    reasons = {loss.reason: one for one, loss in zip(used, losses, strict=True)}
    reason = " ".join(
        f"{one.origin.capitalize()}: {text}" if len(reasons) > 1 else text
        for text, one in reasons.items()
    )
    if len(values) > 1:
        working.append(
            f"Energy mean of {', '.join(map(db, values))} = {fine(mean_loss(values))} dB."
        )
    return FieldLoss(
        mean_loss(values),
        reason + shared_time_note(pairs),
        method,
        max(loss.rule for loss in losses),
        used[0].masked,
        spread_of(values),
        after=tuple(used),
        left_out=tuple(left_out),
        working=tuple(working),
        weaknesses=timing_doubts(pairs),
        perhaps=mean_loss(theirs) if unconfirmed else None,
    )


def field_loss(table: Table, name: str, design: str | None = None) -> FieldLoss | None:
    """None where the microphone has no level, or no wall is in question."""
    every = map(as_heard_with_reference, table.by_microphone[name])
    rows = [one for one in every if not one.walled or one.design == design]
    phases = {
        phase: [one for one in rows if one.phase == phase and one.total is not None]
        for phase in ("before", "unshielded", "after", None)
    }
    after = [one for one in phases["after"] if one.run] or phases["after"]
    without = phases["before"] + phases["unshielded"]
    walled = bool(design or table.site.walls)
    if not any(phases.values()) or not (walled or (without and after)):
        return None
    if cause := rows[0].left_out:
        return FieldLoss(None, f"The microphone is left out: {cause}.")
    unused = [(one, "it has no phase") for one in phases[None]]
    unused += [(one, NO_LEVEL) for one in rows if one.total is None]
    unused += [(one, one.misplaced) for one in phases["unshielded"] if one.misplaced]
    unshielded = [one for one in phases["unshielded"] if not one.misplaced]
    loss = FieldLoss(None, "An after run at this microphone would give its insertion loss.")
    if after:
        loss = _best(table, after, phases["before"], unshielded, walled)
    return replace(loss, left_out=(*loss.left_out, *unused), attempted=bool(after))


def _refutes(without: Sequence[Measurement], after: Sequence[Measurement]) -> bool:
    """Whether a run that is lost in its background shows the model too loud without the wall."""
    return any(
        shown(levels.leq_no_barrier - one.level) > RECEIVER_TOLERANCE_DB
        for one in without
        for levels in ([one.own_prediction] if one.own_prediction else [a.predicted for a in after])
        if one.masked and levels
    )


def _best(
    table: Table,
    after: Sequence[Measurement],
    before: Sequence[Measurement],
    unshielded: Sequence[Measurement],
    walled: bool,
) -> FieldLoss:
    """The first of the manual's methods that gives a value, with why the earlier ones did not."""
    only, tried = table.settings.loss_method, list[FieldLoss]()
    sides: dict[LossMethod, Sequence[Measurement]] = {
        "before_after": before,
        "unshielded": unshielded,
    }
    iso = table.policy.follows_iso
    for method, without in sides.items():
        if without and only in (None, method) and all(one.value is None for one in tried):
            tried.append(
                by_iso_10847(method, without, after)
                if iso
                else from_pairs(table, method, without, after)
            )
    if all(one.value is None for one in tried):
        if only in sides:
            reason = "Choose another method." if tried else f"No run allows {METHODS[only]}."
            tried.append(FieldLoss(None, reason, only))
        elif only is None and iso:
            lacking = "" if tried else "It needs before or unshielded runs. "
            tried.append(FieldLoss(None, f"{lacking}Under ISO 10847 the model does not stand in."))
        elif only is None and _refutes([*before, *unshielded], after):
            reason = "The model is far above that level, so it cannot stand in for it."
            tried.append(FieldLoss(None, reason, tried[0].method))
        elif not walled:
            tried.append(FieldLoss(None, "The site has no wall for the model to take away."))
        else:
            if not tried and only is None:
                alone = (
                    "With no before or unshielded run, the model gives the level without a wall."
                )
                tried.append(FieldLoss(None, alone))
            tried.append(_from_model(only or "model", after))
    used = {*tried[-1].before, *tried[-1].after}
    left_out = {one: cause for loss in tried for one, cause in loss.left_out if one not in used}
    return replace(
        tried[-1],
        reason=" ".join(loss.reason for loss in tried),
        left_out=tuple(left_out.items()),
        working=tuple(dict.fromkeys(line for loss in tried for line in loss.working))
        if len(tried) > 1
        else tried[-1].working,
    )
