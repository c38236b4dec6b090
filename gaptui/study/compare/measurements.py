"""The table behind every conclusion: one row for each microphone in each run."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from gaptui.field import iso_10847
from gaptui.field.background import MASKED_DB, Corrected, correct_for_background
from gaptui.job.entries import Phase, Settings
from gaptui.numbers import fine, shown
from gaptui.predict.models import MODELS
from gaptui.predict.result import ReceiverLevels
from gaptui.site.model import Site
from gaptui.site.parts import Wall
from gaptui.site.policy import Policy
from gaptui.study.compare.hours import Hour, usual_hour
from gaptui.study.compare.office import OfficePrediction
from gaptui.study.compare.predictions import Predictions
from gaptui.study.results.runs import RunResult

NO_LEVEL = "it has no level"


@dataclass(frozen=True, eq=False)
class Measurement:
    """One microphone in one run, or a level that was typed into the site."""

    name: str
    run: RunResult | None
    phase: Phase | None
    design: str | None  # the key of the design that stood
    total: float | None  # from all sources, as the meter had it
    is_reference: bool
    left_out: str | None
    hour: Hour | None = None
    lacks: str | None = None  # what keeps it from a prediction for its own traffic
    predicted: ReceiverLevels | None = None
    background: float | None = None
    background_runs: tuple[RunResult, ...] = ()  # none where it was typed
    office: OfficePrediction | None = None  # which validation takes in place of `predicted`
    references: tuple["Together", ...] = ()  # of its run, those that can serve
    iso: bool = False  # whether ISO 10847's rule takes the background out
    during: str = ""  # where `total` is of only a part of the run

    @cached_property
    def _corrected(self) -> Corrected | None:
        if self.total is None or self.background is None:
            return None
        correct = iso_10847.correct_for_background if self.iso else correct_for_background
        return correct(self.total, self.background)

    @property
    def _source(self) -> float | None:
        return self._corrected.level if self._corrected else self.total

    @property
    def masked_db(self) -> float:
        """The least that a level must be over its background."""
        return iso_10847.MASKED_DB if self.iso else MASKED_DB

    @property
    def masking(self) -> str:
        return f"its level is within {self.masked_db:g} dB of the background"

    @property
    def runs(self) -> list[RunResult]:
        """Those on which `level` rests."""
        matters = self.masked or self._source != self.total
        return [*filter(None, [self.run]), *(self.background_runs if matters else ())]

    @property
    def under_background(self) -> bool:
        """Which cannot be, if the background was the same then."""
        return self.masked and shown(self.level - (self.background or 0.0)) < 0

    @property
    def masked(self) -> bool:
        """Too near the background to correct, so that `level` is an upper bound."""
        return self.total is not None and self._source is None

    @property
    def level(self) -> float:
        """Of the road alone."""
        assert self.total is not None
        return self.total if self._source is None else self._source

    @property
    def usable(self) -> bool:
        return self.total is not None and not self.left_out

    @property
    def walled(self) -> bool:
        """Whether the walls stood. With no phase, the site is taken as it stands."""
        return self.phase in ("after", None)

    def modelled(self, levels: ReceiverLevels) -> float:
        return levels.leq if self.walled else levels.leq_no_barrier

    @property
    def misplaced(self) -> str | None:
        """Why an unshielded microphone cannot stand for the receiver whose name it bears."""
        if self.is_reference or not self.run:
            return None
        unmet = [one.name for one in self.run.requirements if one.binding and one.met is False]
        return f"its place fails the manual's 5.6.1 ({', '.join(unmet)})" if unmet else None

    @property
    def own_prediction(self) -> ReceiverLevels | None:
        """Only where it is for the very traffic that was heard."""
        return None if self.lacks else self.predicted

    @property
    def origin(self) -> str:
        return f"run {self.run.number}" if self.run else "the typed level"

    @property
    def working(self) -> str:
        text = (
            f"{(self.phase or 'no phase').capitalize()}, {self.name}, {self.origin}{self.during}: "
        )
        return text + (self._corrected.working if self._corrected else f"{fine(self.total)}.")


@dataclass(frozen=True)
class Together:
    """A microphone and a reference of its run, over the time that both measured."""

    microphone: Measurement
    reference: Measurement
    share: float = 1.0  # of the microphone's time, where that is not nearly all
    doubt: str | None = None  # where their times differ, and what they share cannot be picked out

    @property
    def drop(self) -> float:
        return self.reference.level - self.microphone.level

    @property
    def working(self) -> list[str]:
        return [self.microphone.working, self.reference.working]


def run_numbers(runs: Iterable[RunResult]) -> str:
    numbers = sorted({run.number for run in runs})
    return f"run{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers))}" * bool(numbers)


def origins(measurements: Iterable[Measurement]) -> str:
    """Such as "run 1" or "runs 1, 2"."""
    listed = list(measurements)
    runs = run_numbers(one.run for one in listed if one.run)
    count = sum(one.run is None for one in listed)
    typed = f"the typed level{'s' * (count > 1)}" * bool(count)
    return " and ".join(filter(None, [runs, typed]))


@dataclass(frozen=True)
class Table:
    """One site's measurements, with the predictions for them and for its hours of traffic."""

    name: str
    site: Site  # as built
    designs: dict[str, str]  # their names, by key
    settings: Settings
    policy: Policy
    model: str
    reason: str  # why this model
    runs: tuple[RunResult, ...]  # those set aside too
    measurements: tuple[Measurement, ...]
    backgrounds: dict[str, float]  # by microphone
    hours: tuple[Hour, ...]
    predictions: Predictions
    warnings: tuple[str, ...]
    design_walls: dict[str, tuple[Wall, ...]]

    @property
    def hourly(self) -> bool:
        return MODELS[self.model].hourly

    @cached_property
    def by_microphone(self) -> dict[str, list[Measurement]]:
        """The site's receivers first, measured or not."""
        found: dict[str, list[Measurement]] = {one.name: [] for one in self.site.receivers}
        for one in self.measurements:
            found.setdefault(one.name, []).append(one)
        return found

    @cached_property
    def markers(self) -> set[str]:
        """Receivers that only mark where an unshielded microphone stood."""
        return {name for run in self.runs for name in run.sheet.stood_at.values()}

    def expected(self, name: str, design: str | None = None) -> ReceiverLevels | None:
        """At a receiver, in its usual hour."""
        receiver = self.site.receiver(name)
        hour = usual_hour(self.site, receiver, self.hours) if receiver else None
        return self.predictions.at(design, name, hour)
