"""Each microphone's level in each run, beside the model's level for that run's own traffic."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from gaptui.acoustics.decibels import energy_mean
from gaptui.errors import InputError
from gaptui.field.background import correct_for_background
from gaptui.job.entries import Phase
from gaptui.job.job import Job
from gaptui.numbers import fine
from gaptui.predict.engine import Progress
from gaptui.predict.models import MODELS, choose_model, predict
from gaptui.predict.result import ReceiverLevels
from gaptui.site.model import Site
from gaptui.site.parts import Receiver, is_reference_name
from gaptui.site.vehicles import Traffic
from gaptui.study.results.counts import lane_traffic
from gaptui.study.results.runs import MicrophoneResult, RunResult

_WHOLE_DAY_S = 23 * 3600.0

Key = tuple[int | None, str]  # a run's number (None for the site's own traffic), and a receiver


@dataclass(frozen=True)
class Observation:
    run: RunResult | None  # None for a level that came with the site
    name: str
    level: float
    predicted: ReceiverLevels | None
    reference: "Observation | None" = None


@dataclass(frozen=True)
class Measured:
    """One microphone in one phase: the energy mean of its runs, less any background."""

    phase: Phase
    observations: tuple[Observation, ...]
    level: float
    masked: bool  # too near the background to correct, so `level` is an upper bound
    working: tuple[str, ...]

    @classmethod
    def of(
        cls, phase: Phase, observations: Sequence[Observation], background: float | None = None
    ) -> "Measured":
        level, masked = energy_mean([one.level for one in observations]), False
        parts = [
            f"{fine(one.level)} ({f'run {one.run.number}' if one.run else 'from the site'})"
            for one in observations
        ]
        whose = f"{phase.capitalize()}, {observations[0].name}"
        working = [f"{whose}: {parts[0]}."]
        if len(parts) > 1:
            working = [f"{whose}: energy mean of {', '.join(parts)} = {fine(level)}."]
        if background is not None:
            corrected = correct_for_background(level, background)
            level, masked = corrected.level or level, corrected.level is None
            working.append(corrected.working)
        return cls(phase, tuple(observations), level, masked, tuple(working))

    @property
    def spread(self) -> float | None:
        """From the quietest run to the loudest."""
        levels = [one.level for one in self.observations]
        return max(levels) - min(levels) if len(levels) > 1 else None

    @property
    def runs(self) -> list[RunResult]:
        return [one.run for one in self.observations if one.run]

    @property
    def predicted(self) -> ReceiverLevels | None:
        """The energy mean over the same runs, if each has a prediction."""
        found = [one.predicted for one in self.observations if one.predicted]
        if len(found) < len(self.observations):
            return None
        singles = [one.leq_single_wall for one in found if one.leq_single_wall is not None]
        leq = energy_mean([one.leq for one in found])
        return replace(
            found[-1],
            leq=leq,
            leq_uncalibrated=leq,
            leq_no_barrier=energy_mean([one.leq_no_barrier for one in found]),
            leq_single_wall=energy_mean(singles) if singles else None,
        )

    def modelled(self, levels: ReceiverLevels) -> float:
        """The prediction that answers to this phase."""
        return levels.leq if self.phase == "after" else levels.leq_no_barrier


@dataclass
class Survey:
    """All that a job has measured and predicted, by microphone."""

    observations: dict[str, dict[Phase, list[Observation]]] = field(
        default_factory=lambda: defaultdict(lambda: defaultdict(list))
    )
    backgrounds: dict[str, float] = field(default_factory=dict)
    references: set[str] = field(default_factory=set)
    placed: set[str] = field(default_factory=set)  # microphones that the site has a receiver for
    counted: set[int] = field(default_factory=set)  # runs predicted with their own traffic
    unmeasured: dict[str, ReceiverLevels] = field(default_factory=dict)  # for the site's traffic
    hourly: bool = True  # whether the model gives hourly levels
    obstacle: str | None = None  # why nothing is predicted
    warnings: list[str] = field(default_factory=list)

    def measured(self, name: str, phase: Phase) -> Measured | None:
        found = self.observations.get(name, {}).get(phase)
        return Measured.of(phase, found, self.backgrounds.get(name)) if found else None

    def reference_of(self, measured: Measured) -> Measured | None:
        """The reference microphone over the very same runs."""
        found = [one.reference for one in measured.observations if one.reference]
        if len(found) < len(measured.observations):
            return None
        return Measured.of(measured.phase, found, self.backgrounds.get(found[0].name))


def survey(job: Job, results: Sequence[RunResult], progress: Progress | None = None) -> Survey:
    site = job.site
    found = Survey(placed={receiver.name for receiver in site.receivers})
    found.hourly = MODELS[job.settings.model or choose_model(site)[0]].hourly
    runs = [run for run in results if _usable(run, found.warnings)]
    if job.settings.policy.correct_drift:
        found.warnings.append("The policy takes half of each run's calibration drift off its Leq.")
    predicted = _predictions(job, runs, found, progress)
    for run in runs:
        levels = {
            one.name: Observation(
                run, one.name, one.leq - _drift(job, one), predicted.get((run.number, one.name))
            )
            for one in run.microphones
            if one.leq is not None
        }
        reference = levels.get(run.reference.name) if run.reference else None
        found.references |= {n for n in levels if levels[n] is reference or is_reference_name(n)}
        for name, one in levels.items():
            found.observations[name][run.phase or "after"].append(replace(one, reference=reference))

    stated = {
        one.name: Observation(
            None, one.name, one.measured, predicted.get((None, one.name)) if found.hourly else None
        )
        for one in site.receivers
        if one.measured is not None and "after" not in found.observations.get(one.name, {})
    }
    references = {one.traffic: one.name for one in site.receivers if one.is_reference}
    for receiver in site.receivers:
        name = receiver.name
        if name in stated:
            reference = stated.get(references.get(receiver.traffic, ""))
            found.observations[name]["after"].append(replace(stated[name], reference=reference))
        if receiver.is_reference:
            found.references.add(name)
        if receiver.background is not None:
            found.backgrounds[name] = receiver.background
        if (None, name) in predicted:
            found.unmeasured[name] = predicted[None, name]
    for name, phases in found.observations.items():
        if quiet := phases.get("background"):
            found.backgrounds[name] = energy_mean([one.level for one in quiet])
    return found


def _drift(job: Job, one: MicrophoneResult) -> float:
    """How far the mean of the two checks is above the first, where the policy corrects for it."""
    before, after = one.check.before, one.check.after
    return (after - before) / 2 if job.settings.policy.correct_drift and before and after else 0.0


def _usable(run: RunResult, warnings: list[str]) -> bool:
    if run.set_aside or all(one.leq is None for one in run.microphones):
        return False
    if run.phase is None:
        warnings.append(
            f"Run {run.number} is left out until its phase is set (before, after, ...)."
        )
    elif run.verdict.outcome == "repeat":
        warnings.append(
            f"Run {run.number} is used although it should be repeated. "
            f"{run.verdict.findings[0].text} Set it aside to leave it out."
        )
    return run.phase is not None


def site_traffic(site: Site, receiver: Receiver) -> Traffic | None:
    if (period := receiver.traffic or site.usual_period) is None:
        return None
    traffic = site.traffic[period]
    moving = any(flow.per_hour for lane in traffic.values() for flow in lane.values())
    return traffic if moving else None


def run_traffic(site: Site, runs: Sequence[RunResult], warnings: list[str]) -> dict[int, Traffic]:
    """Each run's count by lane, where it has one that the model can use."""
    counted, notes = {}, defaultdict(list)
    for run in runs:
        try:
            counted[run.number], assumed = lane_traffic(site, run.traffic)
        except InputError as error:
            instead = "the site's traffic stands in" if site.traffic else "it has no prediction"
            assumed = [f"{error}, so {instead}"]
        for note in assumed:
            notes[note].append(str(run.number))
    warnings += [f"Run {', '.join(numbers)}: {note}." for note, numbers in notes.items()]
    return counted


def _predictions(
    job: Job, runs: Sequence[RunResult], found: Survey, progress: Progress | None
) -> dict[Key, ReceiverLevels]:
    """One pass of the model, over a copy of each receiver for each run that it was in."""
    site = job.site
    if not (site.lanes or site.tracks) or not site.receivers:
        found.obstacle = "Describe the site's lanes and receivers to predict."
        return {}
    runs = [run for run in runs if run.phase != "background"]
    if not found.hourly:
        # Neither a short run's level nor its count stands for a whole day.
        runs = [r for r in runs if min(m.levels.duration_s for m in r.microphones) >= _WHOLE_DAY_S]
    counted = run_traffic(site, runs, found.warnings) if found.hourly else {}
    found.counted = set(counted)
    latest = next(reversed(counted.values()), None)
    receivers = {receiver.name: receiver for receiver in site.receivers}
    wanted: dict[Key, Traffic | None] = {
        (None, name): site_traffic(site, one) or (latest if one.measured is None else None)
        for name, one in receivers.items()
    }
    for run in runs:
        for name in (one.name for one in run.microphones if one.name in receivers):
            wanted[run.number, name] = counted.get(run.number) or site_traffic(
                site, receivers[name]
            )
    heard = {key: traffic for key, traffic in wanted.items() if traffic}
    if site.tracks and not found.hourly:
        heard = {key: traffic or {} for key, traffic in wanted.items()}
    if not heard:
        found.obstacle = (
            "Count traffic with speeds in a run, or enter the site's traffic, to predict."
            if found.hourly
            else "A count does not stand for 24 hours. Enter the site's traffic to predict."
        )
        return {}
    periods = {f"count of run {number}": one for number, one in counted.items()} | site.traffic
    names = {id(traffic): period for period, traffic in periods.items()}
    # Measured levels have their background taken out, so the model leaves it out too.
    copies = [
        receivers[name].model_copy(
            update={"traffic": names.get(id(traffic), "trains only"), "background": None}
        )
        for (_, name), traffic in heard.items()
    ]
    periods |= {"trains only": {}} if not all(heard.values()) else {}
    try:
        prediction = predict(
            site.model_copy(update={"receivers": tuple(copies), "traffic": periods}),
            job.settings.model,
            progress,
        )
    except InputError as error:
        found.obstacle = str(error)
        return {}
    found.warnings += prediction.warnings
    return dict(zip(heard, prediction.receivers, strict=True))
