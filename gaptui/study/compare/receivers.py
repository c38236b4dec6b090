"""Measured against predicted, receiver by receiver."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from gaptui.acoustics.decibels import energy_mean
from gaptui.job.entries import Phase
from gaptui.numbers import db, shown, signed_db
from gaptui.predict.result import ReceiverLevels
from gaptui.site.calibration import Calibration
from gaptui.study.compare.calibration import Point, calibrated
from gaptui.study.compare.losses.found import FieldLoss
from gaptui.study.compare.measurements import Measurement, origins

SHOWN_FIRST: tuple[Phase | None, ...] = ("after", None, "before", "unshielded")


@dataclass(frozen=True)
class Row:
    name: str
    is_reference: bool
    measurements: tuple[Measurement, ...]  # all that have a level
    shown: tuple[Measurement, ...]  # those behind `level`, which are of one phase
    raw: ReceiverLevels | None  # for the same runs; or else, where there are none, `expected`
    expected: ReceiverLevels | None  # in its usual hour
    loss: FieldLoss | None
    has_wall: bool
    tolerance: float
    left_out: str | None
    warnings: tuple[str, ...]
    unmeasured: str  # why it has no level, if it has none
    calibration: Calibration | None = None
    fit: tuple[float, float, float] | None = None  # the site fit's level on a meter, and its range
    anchor: bool = False  # a reference that sets the calibration, and so cannot disagree

    @property
    def phase(self) -> Phase | None:
        return self.shown[0].phase if self.shown else None

    @property
    def level(self) -> float | None:
        return energy_mean([one.level for one in self.shown]) if self.shown else None

    @property
    def spread(self) -> float | None:
        """From the quietest run to the loudest."""
        levels = [one.level for one in self.shown]
        return max(levels) - min(levels) if len(levels) > 1 else None

    def adjust(self, levels: ReceiverLevels) -> ReceiverLevels:
        return calibrated(levels, self.calibration) if self.calibration else levels

    @property
    def best(self) -> ReceiverLevels | None:
        return self.adjust(self.raw) if self.raw else None

    def _level(self, levels: ReceiverLevels | None) -> float | None:
        if levels is None:
            return None
        return self.shown[0].modelled(levels) if self.shown else levels.leq

    @property
    def predicted(self) -> float | None:
        return self._level(self.raw)

    @property
    def calibrated(self) -> float | None:
        return self._level(self.best) if self.calibration else None

    @property
    def comparable(self) -> bool:
        return bool(self.shown and self.shown[0].predicted)

    @property
    def difference(self) -> float | None:
        """Predicted, and calibrated if asked, less measured."""
        predicted = self._level(self.best) if self.comparable else None
        return None if predicted is None or self.level is None else predicted - self.level

    @property
    def errors(self) -> dict[Measurement, float]:
        """The same, for each run that can be judged."""
        errors = {
            one: one.modelled(self.adjust(one.own_prediction)) - one.level
            for one in self.measurements
            if one.own_prediction and not one.left_out
        }
        return {one: e for one, e in errors.items() if not one.masked or shown(e) > self.tolerance}

    @property
    def misses(self) -> dict[Measurement, float]:
        return {one: e for one, e in self.errors.items() if shown(abs(e)) > self.tolerance}

    @property
    def field_loss(self) -> float | None:
        return self.loss.value if self.loss else None

    @property
    def predicted_loss(self) -> float | None:
        levels = self.raw or self.expected
        if levels is None or self.is_reference or not self.has_wall:
            return None
        return self.adjust(levels).insertion_loss

    @property
    def points(self) -> list[Point]:
        """What a calibration may rest on."""
        able = [one for one in self.measurements if one.predicted and not one.masked]
        return [
            Point(
                self.name,
                one.level,
                one.modelled(one.predicted),
                one.predicted.case if one.walled else None,
                self.is_reference,
            )
            for one in best_phase(able)
            if one.predicted and not one.left_out
        ]

    @property
    def verdict(self) -> str:
        if not self.shown:
            return "not measured"
        if self.left_out:
            return "left out"
        if self.shown[0].masked and not self.misses:
            return "lost in background"
        if not self.errors:
            typed = self.comparable and not self.shown[0].run
            return (
                "no period named"
                if typed
                else "not comparable"
                if self.raw
                else "no prediction yet"
            )
        if self.anchor:
            return "sets calibration"
        sides = {error > 0 for error in self.misses.values()}
        words = "agrees" if not sides else f"model {'high' if True in sides else 'low'}"
        words = "model high and low" if len(sides) > 1 else words
        phases = {one.phase for one in self.misses or self.shown}
        if not phases & {"after", None}:
            return f"{words} ({min(phase or '' for phase in phases)})"
        # A loss that rests on the model cannot agree with it.
        if not (self.loss and self.loss.measured) or self.predicted_loss is None:
            return words
        gain = shown((self.loss.value or 0.0) - self.predicted_loss)
        if self.loss.at_least and gain <= self.tolerance:
            return words
        if abs(gain) <= self.tolerance:
            return f"{words}, IL too" if words == "agrees" else f"{words}, IL agrees"
        return f"{words}, IL {'better' if gain > 0 else 'short'}"

    @property
    def conclusion(self) -> str:
        """The verdict in full, with the runs that it rests on and what is missing."""
        if not self.shown:
            return self.unmeasured
        return " ".join([*self._loss_sentences(), *self._level_sentences()])

    def _loss_sentences(self) -> Iterator[str]:
        if not (loss := self.loss):
            return
        if loss.method and loss.value is not None:
            spread = "" if loss.spread is None else f", which span {db(loss.spread)} dB"
            yield (
                f"Insertion loss {'at least ' * loss.at_least}{loss.figure} dB by "
                f"{loss.method_title}, from {origins([*loss.before, *loss.after])}{spread}."
            )
        yield loss.reason
        if loss.perhaps is not None:
            yield f"If the model's error lies in the source, the loss is {db(loss.perhaps)} dB."
        yield from loss.exclusions

    def _level_sentences(self) -> Iterator[str]:
        prediction = f"The {'calibrated ' * bool(self.calibration)}prediction is"
        if misses := self.misses:
            each = ", ".join(f"{signed_db(e)} dB in {one.origin}" for one, e in misses.items())
            yield f"{prediction} outside {self.tolerance:g} dB: {each}."
        elif errors := self.errors:
            yield f"{prediction} within {self.tolerance:g} dB in {origins(errors)}."
        for cause in dict.fromkeys(one.lacks for one in self.measurements if one.lacks):
            them = origins(one for one in self.measurements if one.lacks == cause)
            yield f"Not judged in {them}: {cause}."
        if self.spread is not None:
            yield f"The level is the mean of {origins(self.shown)}, {db(self.spread)} dB apart."
        if self.left_out and not self.loss:
            yield f"The microphone is left out: {self.left_out}."


def best_phase(measurements: Sequence[Measurement]) -> list[Measurement]:
    """Of one phase, and only its best: runs before a typed level, then clear and counted ones."""
    phase = next((p for p in SHOWN_FIRST if any(one.phase == p for one in measurements)), None)
    found = [one for one in measurements if one.phase == phase]
    found = [one for one in found if one.run] or found
    found = [one for one in found if not one.masked] or found
    return [one for one in found if one.predicted] or found
