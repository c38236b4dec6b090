"""A receiver's insertion loss in the field, by whichever method its runs allow."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from gaptui.acoustics.decibels import energy_mean, to_energy, to_level
from gaptui.field.insertion_loss import (
    RECEIVER_TOLERANCE_DB,
    InsertionLoss,
    before_and_after,
    indirect,
    model_and_after,
)
from gaptui.job.entries import LossMethod
from gaptui.numbers import db, fine, shown
from gaptui.predict.emission import emission_level
from gaptui.predict.parallel.scene import REFERENCE_DISTANCE_M
from gaptui.study.compare.measurements import NO_LEVEL, Measurement, Table, origins

METHODS: dict[LossMethod, str] = {
    "before_after": "before and after (5.4)",
    "unshielded": "unshielded site (5.6)",
    "model": "calibrated model and after (5.5)",
    "indirect": "the indirect method (Arner)",
}
_MASKED = "its level is within 3 dB of the background"

LeftOut = list[tuple[Measurement, str]]
Gauge = Callable[[Measurement, Measurement], tuple[float, float] | None]


@dataclass(frozen=True)
class FieldLoss:
    """`reason` says why this method, or what to do next where there is no value."""

    value: float | None
    reason: str
    method: LossMethod | None = None
    rule: str | None = None
    at_least: bool = False  # the after level is lost in the background
    spread: float | None = None  # from the least that its runs give to the most
    before: tuple[Measurement, ...] = ()  # those used; or the unshielded ones
    after: tuple[Measurement, ...] = ()
    left_out: tuple[tuple[Measurement, str], ...] = ()
    working: tuple[str, ...] = ()
    unchecked: bool = False  # a plain difference, with nothing to show a change in the traffic
    attempted: bool = False  # whether it was measured with the wall

    @property
    def measured(self) -> bool:
        """Otherwise the level without the wall is the model's."""
        return self.value is not None and bool(self.before)

    @property
    def exclusions(self) -> list[str]:
        by_cause = defaultdict(list)
        for one, cause in self.left_out:
            by_cause[cause].append(one)
        return [
            f"Left out of the insertion loss, {origins(them)}: {cause}."
            for cause, them in by_cause.items()
        ]


def _mean(losses: Iterable[float]) -> float:
    """The loss at the energy mean of the after levels."""
    return -energy_mean([-loss for loss in losses])


def _spread(values: Sequence[float]) -> float | None:
    return max(values) - min(values) if len(values) > 1 else None


def _reference_pair(before: Measurement, after: Measurement) -> tuple[Measurement, Measurement]:
    pairs = ((b, a) for a in after.references for b in before.references if a.name == b.name)
    return next(pairs, (before.references[0], after.references[0]))


def _roadside_level(table: Table, one: Measurement) -> float | None:
    """The count's own level at 15 m, for a microphone that the model cannot place."""
    if one.run is None or one.run.count_fault:
        return None
    if not (speeds := [speed for row in one.run.traffic for speed in row.speeds_kmh.values()]):
        return None
    energy = sum(
        float(to_energy(emission_level(table.site, vehicle, speed))) * row.per_hour(vehicle) / speed
        for row in one.run.traffic
        for vehicle in row.vehicles
        for speed in [row.speeds_kmh.get(vehicle, fmean(speeds))]
    )
    return float(to_level(energy * math.pi * REFERENCE_DISTANCE_M / 1000))


@dataclass(frozen=True)
class _Basis:
    """What shows a change in the traffic between two runs."""

    has: Callable[[Measurement], bool]
    gauge: Gauge
    lacking: str
    reason: str = ""


def _bases(table: Table, runs: Sequence[Measurement]) -> list[_Basis]:
    def by_reference(before: Measurement, after: Measurement) -> tuple[float, float]:
        one, other = _reference_pair(before, after)
        return one.level, other.level

    placed = any(one.own_prediction for one in runs)

    def count_level(one: Measurement) -> float | None:
        if not placed:
            return _roadside_level(table, one)
        return one.own_prediction.leq_no_barrier if one.own_prediction else None

    return [
        _Basis(
            lambda one: bool(one.references), by_reference, "it has no reference that can serve"
        ),
        _Basis(
            lambda one: count_level(one) is not None,
            lambda before, after: (count_level(before) or 0.0, count_level(after) or 0.0),
            "it has no count that can be used",
            "No reference serves both before and after, so the counts give its levels (5.6.3).",
        ),
        _Basis(lambda _: True, lambda *_: None, ""),
    ]


def _unmasked(after: Sequence[Measurement], left_out: LeftOut) -> list[Measurement]:
    """A level that is only a bound serves where there is no better one."""
    clear = [one for one in after if not one.masked]
    left_out += [(one, _MASKED) for one in after if one.masked and clear]
    return clear or list(after)


def _from_pairs(
    table: Table, method: LossMethod, before: Sequence[Measurement], after: Sequence[Measurement]
) -> FieldLoss:
    """Each before run is held against each after run by the manual's rules, and then averaged."""
    left_out: LeftOut = [(one, _MASKED) for one in before if one.masked]
    if not (clear := [one for one in before if not one.masked]):
        reason = f"The {before[0].phase} level is within 3 dB of the background."
        return FieldLoss(None, reason, method, left_out=tuple(left_out))
    bases = _bases(table, [*clear, *after])
    basis = next(b for b in bases if any(map(b.has, clear)) and any(map(b.has, after)))
    left_out += [(one, basis.lacking) for one in (*clear, *after) if not basis.has(one)]
    before, after = [*filter(basis.has, clear)], [*filter(basis.has, after)]
    tried = {
        (b, a): before_and_after(b.level, a.level, *(basis.gauge(b, a) or (None, None)))
        for a in after
        for b in before
    }
    pairs = {pair: loss.value for pair, loss in tried.items() if loss.value is not None}
    names = {r.name for pair in tried if basis is bases[0] for r in _reference_pair(*pair)}
    working = [one.working for one in (*before, *after)]
    working += [r.working for one in (*before, *after) for r in one.references if r.name in names]
    for (b, a), loss in tried.items():
        working += [f"{b.origin.capitalize()} against {a.origin}:"] * (len(tried) > 1)
        working += loss.working
    if not pairs:
        reason = f"{basis.reason} {min(loss.reason for loss in tried.values())}".strip()
        return FieldLoss(None, reason, method, left_out=tuple(left_out), working=tuple(working))

    def paired(runs: Sequence[Measurement]) -> list[Measurement]:
        return [one for one in runs if any(one in pair for pair in pairs)]

    moved = "its reference level is over 3 dB from that of every run on the other side"
    left_out += [(one, moved) for one in (*before, *after) if not paired([one])]
    after = _unmasked(paired(after), left_out)
    pairs = {(b, a): loss for (b, a), loss in pairs.items() if a in after}
    value = _mean(
        energy_mean([loss for (_, a), loss in pairs.items() if a is one]) for one in after
    )
    rule, reason = _ruling([tried[pair] for pair in pairs])
    if len(pairs) > 1:
        working.append(f"Energy mean of {', '.join(map(fine, pairs.values()))} = {fine(value)} dB.")
    if len(names) > 1:
        reason += f" Check that {' and '.join(sorted(names))} stood in the same place."
    return FieldLoss(
        value,
        f"{basis.reason} {reason}".strip(),
        method,
        rule,
        after[0].masked,
        _spread(list(pairs.values())),
        tuple(paired(before)),
        tuple(after),
        tuple(left_out),
        tuple(working),
        unchecked=basis is bases[-1],
    )


def _ruling(losses: Sequence[InsertionLoss]) -> tuple[str, str]:
    """One rule and reason for several pairs of runs."""
    if len({loss.reason for loss in losses}) == 1:
        return losses[0].rule, losses[0].reason
    if all(loss.rule == "direct" for loss in losses):
        return "direct", "The reference level moved 1 dB or less: the levels are compared directly."
    return "adjusted", "Where the reference level moved 1 to 3 dB, the before level is adjusted."


def _from_model(method: LossMethod, after: Sequence[Measurement]) -> FieldLoss:
    def check(one: Measurement) -> tuple[float, float] | None:
        known = ((r.level, r.own_prediction.leq) for r in one.references if r.own_prediction)
        return next(known, None)

    left_out: LeftOut = [(one, one.lacks) for one in after if one.lacks]
    if not (counted := [one for one in after if one.own_prediction]):
        causes = "; ".join(f"{one.origin}: {cause}" for one, cause in left_out)
        return FieldLoss(None, f"It cannot finish without a prediction ({causes}).", method)
    if checked := [one for one in counted if check(one)]:
        left_out += [
            (one, "it has no reference that can serve") for one in counted if not check(one)
        ]
    elif method == "indirect":
        return FieldLoss(None, "This method needs a reference microphone in the after run.", method)
    used, losses, working = _unmasked(checked or counted, left_out), [], []
    for one in used:
        assert one.predicted
        levels, reference = (one.level, one.predicted.leq, one.predicted.leq_no_barrier), check(one)
        losses.append(
            indirect(*levels, reference)
            if method == "indirect" and reference
            else model_and_after(*levels, reference)
        )
        working += [one.working, *(r.working for r in one.references[:1]), *losses[-1].working]
    values = [loss.value or 0.0 for loss in losses]
    reasons = {loss.reason: one for one, loss in zip(used, losses, strict=True)}
    reason = " ".join(
        f"{one.origin.capitalize()}: {text}" if len(reasons) > 1 else text
        for text, one in reasons.items()
    )
    if len(values) > 1:
        working.append(f"Energy mean of {', '.join(map(db, values))} = {fine(_mean(values))} dB.")
    return FieldLoss(
        _mean(values),
        reason,
        method,
        max(loss.rule for loss in losses),
        used[0].masked,
        _spread(values),
        after=tuple(used),
        left_out=tuple(left_out),
        working=tuple(working),
    )


def field_loss(table: Table, name: str, design: str | None = None) -> FieldLoss | None:
    """None where the microphone has no level, or no wall is in question."""
    rows = [one for one in table.by_microphone[name] if not one.walled or one.design == design]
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
    loss = FieldLoss(None, "An after run at this microphone would give its insertion loss.")
    if after:
        loss = _best(table, after, phases["before"], phases["unshielded"], walled)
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
    for method, without in sides.items():
        if without and only in (None, method) and all(one.value is None for one in tried):
            tried.append(_from_pairs(table, method, without, after))
    if all(one.value is None for one in tried):
        if only in sides:
            reason = "Choose another method." if tried else f"No run allows {METHODS[only]}."
            tried.append(FieldLoss(None, reason, only))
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
