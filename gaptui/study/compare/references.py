"""Each microphone beside the references of its run. The manual has both measure at once (5.4.3)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from gaptui.numbers import clock, shown
from gaptui.study.compare.measurements import Measurement, Together

_LIKE_LENGTH = 0.9  # the shorter over the longer, for meters that were started and stopped by hand


def _narrowed(one: Measurement, shift: float, shared_s: float, other: str) -> Measurement:
    """By a shift, which keeps what was taken off for drift or a facade."""
    assert one.total is not None
    during = f", in the {clock(shared_s)} shared with {other}"
    return replace(one, total=one.total + shift, during=during)


def _together(one: Measurement, reference: Measurement) -> Together:
    if not (run := one.run) or one.total is None or one is reference:
        return Together(one, reference)
    results = {result.name: result for result in run.microphones if not result.set_aside}
    own, its = results[one.name], results[reference.name]
    if own.timeline and its.timeline and own.leq is not None and its.leq is not None:
        shared_s, level = own.timeline.beside(its.timeline)
        _, beside = its.timeline.beside(own.timeline)
        if level is None or beside is None:
            return Together(
                one, reference, 0.0, f"{one.origin}, where it shares no time with {its.name}"
            )
        if shown(level - own.leq) or shown(beside - its.leq):
            one = _narrowed(one, level - own.leq, shared_s, its.name)
            reference = _narrowed(reference, beside - its.leq, shared_s, own.name)
        share = shared_s / own.levels.duration_s
        return Together(one, reference, 1.0 if share >= _LIKE_LENGTH else share)
    shorter, longer = sorted(result.levels.duration_s for result in (own, its))
    if shorter >= _LIKE_LENGTH * longer:
        return Together(one, reference)
    lengths = f"{clock(own.levels.duration_s)} and {its.name} for {clock(its.levels.duration_s)}"
    return Together(
        one, reference, shorter / longer, f"{one.origin}, where it measured for {lengths}"
    )


def with_references(rows: Sequence[Measurement]) -> Iterator[Measurement]:
    """The one that measured longest beside it comes first, and among equals the run's own.

    Typed levels of one period were taken together.
    """

    def occasion(one: Measurement) -> object:
        return one.run.number if one.run else one.hour and one.hour.name

    def rank(one: Measurement) -> tuple[bool, str]:
        return not (one.run and one.run.reference and one.run.reference.name == one.name), one.name

    serving = defaultdict(list)
    for one in sorted(rows, key=rank):
        if one.is_reference and one.usable and not one.masked:
            serving[occasion(one)].append(one)
    for one in rows:
        pairs = (_together(one, reference) for reference in serving[occasion(one)])
        clear = (pair for pair in pairs if not pair.reference.masked)
        yield replace(one, references=tuple(sorted(clear, key=lambda pair: -pair.share)))


def as_heard_with_reference(one: Measurement) -> Measurement:
    """The time shared with its reference may be lost in the background, when the whole is not."""
    if one.references and one.references[0].microphone.masked:
        return replace(one.references[0].microphone, references=one.references)
    clear = [pair for pair in one.references if one.masked or not pair.microphone.masked]
    return one if len(clear) == len(one.references) else replace(one, references=tuple(clear))
