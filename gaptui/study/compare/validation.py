"""Whether the model holds at a site: each microphone of each run is judged by itself."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

from gaptui.errors import some_of
from gaptui.numbers import db, plural, shown
from gaptui.study.compare.measurements import NO_LEVEL, Measurement, Table, origins
from gaptui.study.results.lane_traffic import NO_COUNT

_MOST_NAMED = 6
_SWAP_GAIN_DB = 4.0  # which takes 2 dB each way


@dataclass(frozen=True)
class ValidationRow:
    """On the raw model: a calibration would validate anything."""

    site: str
    measurement: Measurement
    tolerance: float
    design: str | None  # the name of the design that stood
    model: str

    @property
    def source(self) -> str | None:
        """What gave the prediction."""
        office = self.measurement.office
        return (
            None
            if self.predicted is None
            else office.source
            if office
            else f"gaptui's {self.model}"
        )

    @property
    def estimate(self) -> bool:
        return bool(self.measurement.office and self.measurement.office.estimate)

    @property
    def measured(self) -> float | None:
        return None if self.measurement.total is None else self.measurement.level

    @property
    def predicted(self) -> float | None:
        if self.measurement.office:
            return self.measurement.office.level
        levels = self.measurement.own_prediction
        return self.measurement.modelled(levels) if levels else None

    @property
    def difference(self) -> float | None:
        """Predicted less measured."""
        if self.predicted is None or self.measured is None:
            return None
        return self.predicted - self.measured

    @property
    def unknown(self) -> str | None:
        """Why it cannot be judged."""
        one = self.measurement
        if one.left_out:
            return f"left out: {one.left_out}"
        if self.difference is None:
            return NO_LEVEL if one.total is None else one.office.source if one.office else one.lacks
        # The road is no louder than the meter's level, so a model far above that fails anyway.
        if one.masked and shown(self.difference) <= self.tolerance:
            return f"it is within {one.masked_db:g} dB of its background"
        return None

    @property
    def passes(self) -> bool | None:
        if self.unknown or self.difference is None:
            return None
        return shown(abs(self.difference)) <= self.tolerance

    @property
    def marks(self) -> list[str]:
        one, run = self.measurement, self.measurement.run
        by_office = one.office and one.office.level is not None
        marks = {
            "TNM estimate" if self.estimate else "by TNM": by_office,
            "the job has no count for it": by_office and run and run.count_fault == NO_COUNT,
            "to be repeated": run and run.standing == "repeat",
            "unfinished": run and not run.finished,
            "reference": one.is_reference,
            f"design {self.design}": self.design,
        }
        return [mark for mark, applies in marks.items() if applies]


def places(rows: Sequence[ValidationRow]) -> str:
    """Such as "1A in runs 1, 2; 1B in run 2"."""
    by_name = defaultdict(list)
    for row in rows:
        by_name[row.measurement.name].append(row.measurement)
    named = [
        f"{name} in {origins(them)}" if them[0].run else name for name, them in by_name.items()
    ]
    noun = "microphone" + "s" * (len(named) > 1)
    return f"{noun} " * next(iter(by_name), "").isdecimal() + some_of(named, _MOST_NAMED, "; ")


def all_of(answers: Iterable[bool | None]) -> bool | None:
    """No if any is; else not known if any is, or if there are none; else yes."""
    found = set(answers)
    return False if False in found else None if None in found or not found else True


@dataclass(frozen=True)
class Validation:
    rows: tuple[ValidationRow, ...]
    tolerance: float
    set_aside: tuple[str, ...]  # each run or meter, with its reason

    def _rows(self, passes: bool | None) -> list[ValidationRow]:
        return [row for row in self.rows if row.passes is passes]

    @property
    def validated(self) -> bool | None:
        if self._rows(False):
            return False
        return any(not row.measurement.is_reference for row in self._rows(True)) or None

    @property
    def finding(self) -> str:
        within = f"within the policy's {self.tolerance:g} dB"
        if failing := self._rows(False):
            return f"The model is not validated: it is not {within} at {places(failing)}."
        if self.validated:
            count = plural(len(self._rows(True)), "measurement")
            so_far = ", by an estimate" * any(row.estimate for row in self._rows(True))
            away = [row.measurement for row in self._rows(True) if not row.measurement.is_reference]
            thin = all(one.run and one.run.standing == "repeat" for one in away)
            doubt = f" That rests on {origins(away)} alone, which should be repeated." * thin
            return f"The model is validated{so_far}: it is {within} at {count}.{doubt}"
        reason = (
            "only a reference microphone passes, and that checks the source alone"
            if self._rows(True)
            else "no measurement can be judged"
            if self.rows
            else "there is no measurement of the road"
        )
        return f"Whether the model is validated is not known: {reason}."

    @property
    def unknowns(self) -> list[str]:
        by_cause = defaultdict(list)
        for row in self._rows(None):
            by_cause[row.unknown].append(row)
        return [f"Not known at {places(rows)}: {cause}." for cause, rows in by_cause.items()]

    @property
    def sources(self) -> list[str]:
        """Where the office's model gave any row, what gave each."""
        by_source = defaultdict(list)
        for row in self.rows if any(row.measurement.office for row in self.rows) else ():
            by_source[row.source].append(row)
        return [f"Predicted by {what}: {places(rows)}." for what, rows in by_source.items() if what]

    @property
    def swaps(self) -> list[str]:
        """Pairs of one run that fit their predictions far better with their levels exchanged."""
        by_run = defaultdict(list)
        for row in self.rows:
            if row.measurement.run and row.predicted is not None and row.measured is not None:
                by_run[row.measurement.origin].append(
                    (row.measurement.name, row.measured, row.predicted)
                )
        found = []
        for origin, rows in by_run.items():
            for (one, a, p), (other, b, q) in combinations(rows, 2):
                # A common error of the source drops out of the differences.
                if abs(a - b - (p - q)) - abs(b - a - (p - q)) >= _SWAP_GAIN_DB:
                    louder, quieter = (one, other) if a > b else (other, one)
                    found.append(
                        f"{one} and {other} look swapped in {origin}: {louder} is "
                        f"{db(abs(a - b))} dB louder than {quieter}, but is predicted "
                        f"{db(abs(p - q))} dB quieter."
                    )
        return found

    @property
    def conclusions(self) -> list[str]:
        return [self.finding, *self.swaps, *self.sources, *self.unknowns, *self.set_aside]


def _set_aside(table: Table) -> Iterator[str]:
    for run in table.runs:
        if run.set_aside:
            yield f"Run {run.number} is set aside: {run.set_aside}."
        for one in () if run.set_aside else run.microphones:
            if one.set_aside:
                yield f"{one.name} is set aside in run {run.number}: {one.set_aside}."


def validate(table: Table) -> Validation:
    tolerance = table.policy.validation_db
    rows = tuple(
        ValidationRow(table.name, one, tolerance, table.designs.get(one.design or ""), table.model)
        for one in table.measurements
    )
    return Validation(rows, tolerance, tuple(_set_aside(table)))
