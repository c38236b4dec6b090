"""Each microphone beside the references of its run. The manual has both measure at once (5.4.3)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from gaptui.acoustics.decibels import energy_mean
from gaptui.numbers import clock
from gaptui.study.compare.measurements import Measurement, Together
from gaptui.study.results.microphones import MicrophoneResult

_LIKE_LENGTH = 0.8  # the shorter over the longer, for meters that were started and stopped by hand


def _narrowed(one: Measurement, own: MicrophoneResult, other: MicrophoneResult) -> Measurement:
    """By a shift, which keeps what was taken off for drift or a facade."""
    assert one.run and one.total is not None and own.leq is not None
    levels = own.levels_beside(other)
    during = f", in the {clock(len(levels) * one.run.setup.interval_s)} shared with {other.name}"
    return replace(one, total=one.total + energy_mean(levels) - own.leq, during=during)


def _together(one: Measurement, reference: Measurement) -> Together:
    if not (run := one.run) or one.total is None:
        return Together(one, reference)
    results = {result.name: result for result in run.microphones if not result.set_aside}
    own, its = results[one.name], results[reference.name]
    if run.setup.method == "intervals" and own.rows != its.rows:
        if not own.rows & its.rows:
            doubt = f"{one.origin}, where it shares no row of the sheet with {its.name}"
            return Together(one, reference, doubt)
        return Together(_narrowed(one, own, its), _narrowed(reference, its, own))
    shorter, longer = sorted(result.levels.duration_s for result in (own, its))
    if shorter >= _LIKE_LENGTH * longer:
        return Together(one, reference)
    lengths = f"{clock(own.levels.duration_s)} and {its.name} for {clock(its.levels.duration_s)}"
    return Together(one, reference, f"{one.origin}, where it measured for {lengths}")


def with_references(rows: Sequence[Measurement]) -> Iterator[Measurement]:
    """A run's own reference comes first. Typed levels of one period were taken together."""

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
        # The rows that they share may be the ones that are lost in the background.
        clear = (
            pair
            for pair in pairs
            if not pair.reference.masked and (one.masked or not pair.microphone.masked)
        )
        yield replace(one, references=tuple(clear))
