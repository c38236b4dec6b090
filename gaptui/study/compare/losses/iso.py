"""Insertion loss under the policy iso-10847: always by a reference, and from three runs a side."""

from collections.abc import Sequence
from statistics import fmean

from gaptui.field import iso_10847
from gaptui.field.iso_10847 import FEWEST_RUNS
from gaptui.job.entries import LossMethod
from gaptui.numbers import db, plain, plural
from gaptui.study.compare.losses.found import (
    FieldLoss,
    LeftOut,
    shared_time_note,
    spread_of,
    timing_doubts,
)
from gaptui.study.compare.measurements import Measurement

_NO_REFERENCE = "it has no reference that serves on both sides, which ISO 10847 needs"


def by_iso_10847(
    method: LossMethod, before: Sequence[Measurement], after: Sequence[Measurement]
) -> FieldLoss:
    """The reference is the one that most runs have, and among those for the longest."""
    left_out: LeftOut = [(one, one.masking) for one in (*before, *after) if one.masked]
    clear = [one for one in (*before, *after) if not one.masked]
    heard = {one: {pair.reference.name: pair for pair in one.references} for one in clear}

    def serving(name: str) -> tuple[int, float]:
        fewest = min(sum(name in heard.get(one, ()) for one in side) for side in (before, after))
        return fewest, min(its[name].share for its in heard.values() if name in its)

    name = max(sorted({name for one in clear for name in heard[one]}), key=serving, default="")
    left_out += [(one, _NO_REFERENCE) for one in clear if name not in heard[one]]
    pairs = {one: heard[one][name] for one in clear if name in heard[one]}
    drops = {one: pair.drop for one, pair in pairs.items()}
    working = [line for pair in pairs.values() for line in pair.working]
    without, walled = ([one for one in side if one in drops] for side in (before, after))
    loss, exact = None, None
    if without and walled:
        first, second = (fmean(drops[one] for one in side) for side in (without, walled))
        loss, exact = iso_10847.insertion_loss(first, second), second - first
        working += loss.working
    short = [
        plural(FEWEST_RUNS - len(used), f"more {side[0].phase} run")
        for used, side in ((without, before), (walled, after))
        if len(used) < FEWEST_RUNS
    ]
    if short or not loss:
        reason = f"ISO 10847 asks for three runs a side, with a reference: {' and '.join(short)}."
        reason += f" So far it comes to {plain(loss.value)} dB." if loss else ""
        return FieldLoss(None, reason, method, left_out=tuple(left_out), working=tuple(working))
    return FieldLoss(
        loss.value,
        f"{loss.reason} It is reported to 1 dB, and the criteria take {db(exact)}."
        + shared_time_note(pairs.values()),
        method,
        loss.rule,
        spread=spread_of([drops[a] - drops[b] for a in walled for b in without]),
        before=tuple(without),
        after=tuple(walled),
        left_out=tuple(left_out),
        working=tuple(working),
        weaknesses=timing_doubts(pairs.values()),
        unrounded=exact,
        standard="ISO 10847, second-hand",
    )
