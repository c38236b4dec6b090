"""An insertion loss as it was found, with the runs behind it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from gaptui.acoustics.decibels import energy_mean
from gaptui.job.entries import LossMethod
from gaptui.numbers import db, plain
from gaptui.study.compare.measurements import Measurement, Together, origins, run_numbers

METHODS: dict[LossMethod, str] = {
    "before_after": "before and after (5.4)",
    "unshielded": "unshielded site (5.6)",
    "model": "calibrated model and after (5.5)",
    "indirect": "the indirect method (Arner)",
}

LeftOut = list[tuple[Measurement, str]]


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
    weaknesses: tuple[str, ...] = ()  # of its method; each can follow "it rests on"
    perhaps: float | None = None  # what it may as well be, where the method fails its own check
    attempted: bool = False  # whether it was measured with the wall
    unrounded: float | None = None  # where `value` is reported to a whole decibel
    standard: str | None = None  # in place of the measurement manual

    @property
    def judged(self) -> float | None:
        """What the criteria take."""
        return self.value if self.unrounded is None else self.unrounded

    @property
    def figure(self) -> str:
        return db(self.value) if self.unrounded is None else plain(self.value)

    @property
    def doubts(self) -> list[str]:
        """What it rests on that makes it provisional."""
        used = [run for one in (*self.before, *self.after) for run in one.runs]
        faults = {"repeat": "should be repeated", "open": "must still be finished"}
        return [*self.weaknesses] + [
            f"{run_numbers(them)}, which {fault}"
            for standing, fault in faults.items()
            if (them := [run for run in used if run.standing == standing])
        ]

    @property
    def method_title(self) -> str:
        title = METHODS[self.method] if self.method else ""
        return f"{title.split(' (')[0]} ({self.standard})" if self.standard else title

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


def mean_loss(losses: Iterable[float]) -> float:
    """The loss at the energy mean of the after levels."""
    return -energy_mean([-loss for loss in losses])


def spread_of(values: Sequence[float]) -> float | None:
    return max(values) - min(values) if len(values) > 1 else None


def unmasked(after: Sequence[Measurement], left_out: LeftOut) -> list[Measurement]:
    """A level that is only a bound serves where there is no better one."""
    clear = [one for one in after if not one.masked]
    left_out += [(one, one.masking) for one in after if one.masked and clear]
    return clear or list(after)


def timing_doubts(pairs: Iterable[Together]) -> tuple[str, ...]:
    return tuple(sorted({pair.doubt for pair in pairs if pair.doubt}))


def shared_time_note(pairs: Iterable[Together]) -> str:
    """A sentence that starts with a space, or nothing."""
    narrowed = origins(pair.microphone for pair in pairs if pair.microphone.during)
    return f" In {narrowed}, only the time that it shares with the reference counts." * bool(
        narrowed
    )
