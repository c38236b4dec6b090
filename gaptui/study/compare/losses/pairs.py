"""Insertion loss from runs with the wall and without (FHWA-DP-45-1R, 5.4 and 5.6)."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean

from gaptui.acoustics.decibels import energy_mean, to_level
from gaptui.field.insertion_loss import (
    InsertionLoss,
    before_and_after,
)
from gaptui.job.entries import LossMethod
from gaptui.numbers import fine
from gaptui.predict.emission import flow_energy
from gaptui.study.compare.losses.found import (
    FieldLoss,
    LeftOut,
    mean_loss,
    shared_time_note,
    spread_of,
    timing_doubts,
    unmasked,
)
from gaptui.study.compare.measurements import Measurement, Table, Together

_NEAR_M = 1.0  # two meters on one mast
_PLAIN = "a plain difference, with no reference and no counts"


def _by_one_reference(before: Measurement, after: Measurement) -> tuple[Together, Together]:
    """One of the same name, if the two runs have one."""
    pairs = ((b, a) for a in after.references for b in before.references)
    alike = ((b, a) for b, a in pairs if b.reference.name == a.reference.name)
    first = before.references[0], after.references[0]
    return max(alike, key=lambda both: min(one.share for one in both), default=first)


def _stood_apart(table: Table, pairs: Iterable[tuple[Together, Together]]) -> tuple[str, ...]:
    found = set()
    for both in pairs:
        one, other = (table.site.receiver(pair.reference.name) for pair in both)
        if (
            one
            and other
            and math.dist((one.x, one.y, one.z), (other.x, other.y, other.z)) > _NEAR_M
        ):
            found.add(f"the references {one.name} and {other.name}, which stood apart")
    return tuple(sorted(found))


def _roadside_level(table: Table, one: Measurement) -> float | None:
    """The count's own level at 15 m, for a microphone that the model cannot place."""
    if one.run is None or one.run.count_fault:
        return None
    if not (speeds := [speed for row in one.run.traffic for speed in row.speeds_kmh.values()]):
        return None
    energy = sum(
        flow_energy(table.site, vehicle, row.per_hour(vehicle), speed)
        for row in one.run.traffic
        for vehicle in row.vehicles
        for speed in [row.speeds_kmh.get(vehicle, fmean(speeds))]
    )
    return float(to_level(energy))


@dataclass(frozen=True)
class _Basis:
    """What shows a change in the traffic between two runs."""

    has: Callable[[Measurement], bool]
    loss: Callable[[Measurement, Measurement], InsertionLoss]  # from before and after
    lacking: str
    reason: str = ""


def _bases(table: Table, runs: Sequence[Measurement]) -> list[_Basis]:
    def by_reference(before: Measurement, after: Measurement) -> InsertionLoss:
        b, a = _by_one_reference(before, after)
        return before_and_after(
            b.microphone.level, a.microphone.level, b.reference.level, a.reference.level
        )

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
            lambda b, a: before_and_after(b.level, a.level, count_level(b), count_level(a)),
            "it has no count that can be used",
            "No reference serves both before and after, so the counts give its levels (5.6.3).",
        ),
        _Basis(lambda _: True, lambda b, a: before_and_after(b.level, a.level, None, None), ""),
    ]


def from_pairs(
    table: Table, method: LossMethod, before: Sequence[Measurement], after: Sequence[Measurement]
) -> FieldLoss:
    """Each before run is held against each after run by the manual's rules, and then averaged."""
    left_out: LeftOut = [(one, one.masking) for one in before if one.masked]
    if not (clear := [one for one in before if not one.masked]):
        reason = f"The {before[0].phase} level is within 3 dB of the background."
        return FieldLoss(None, reason, method, left_out=tuple(left_out))
    bases = _bases(table, [*clear, *after])
    basis = next(b for b in bases if any(map(b.has, clear)) and any(map(b.has, after)))
    left_out += [(one, basis.lacking) for one in (*clear, *after) if not basis.has(one)]
    before, after = [*filter(basis.has, clear)], [*filter(basis.has, after)]
    tried = {(b, a): basis.loss(b, a) for a in after for b in before}
    pairs = {pair: loss.value for pair, loss in tried.items() if loss.value is not None}
    heard = {pair: _by_one_reference(*pair) for pair in tried if basis is bases[0]}
    beside = (
        one for both in heard.values() for pair in both for one in (pair.microphone, pair.reference)
    )
    working = list(dict.fromkeys(one.working for one in dict.fromkeys((*before, *after, *beside))))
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
    after = unmasked(paired(after), left_out)
    pairs = {(b, a): loss for (b, a), loss in pairs.items() if a in after}
    value = mean_loss(
        energy_mean([loss for (_, a), loss in pairs.items() if a is one]) for one in after
    )
    rule, reason = _ruling([tried[pair] for pair in pairs])
    if len(pairs) > 1:
        working.append(f"Energy mean of {', '.join(map(fine, pairs.values()))} = {fine(value)} dB.")
    served = [heard[pair] for pair in pairs if pair in heard]
    used = [one for both in served for one in both]
    reason += shared_time_note(used)
    apart = _stood_apart(table, served)
    if len(names := {one.reference.name for one in used}) > 1 and not apart:
        reason += f" Check that {' and '.join(sorted(names))} stood in the same place."
    return FieldLoss(
        value,
        f"{basis.reason} {reason}".strip(),
        method,
        rule,
        after[0].masked,
        spread_of(list(pairs.values())),
        tuple(paired(before)),
        tuple(after),
        tuple(left_out),
        tuple(working),
        (_PLAIN,) if basis is bases[-1] else timing_doubts(used) + apart,
    )


def _ruling(losses: Sequence[InsertionLoss]) -> tuple[str, str]:
    """One rule and reason for several pairs of runs."""
    if len({loss.reason for loss in losses}) == 1:
        return losses[0].rule, losses[0].reason
    if all(loss.rule == "direct" for loss in losses):
        return "direct", "The reference level moved 1 dB or less: the levels are compared directly."
    return "adjusted", "Where the reference level moved 1 to 3 dB, the before level is adjusted."
