"""A job against its agency's policy: validation, impact, benefit and the design goal."""

from collections.abc import Iterator
from dataclasses import dataclass

from gaptui.job.job import Job
from gaptui.numbers import db, plural, shown
from gaptui.predict.models import MODELS
from gaptui.site.parts import Receiver
from gaptui.site.policy import Policy
from gaptui.study.compare.comparison import Comparison, Row

_FEASIBLE_DB = 5.0
HEADINGS = ("Receiver", "Cat.", "Homes", "No wall", "Limit", "Rise", "Impacted", "IL", "Benefited")


@dataclass(frozen=True)
class Judged:
    """None stands for what cannot be judged yet."""

    receiver: Receiver
    level: float | None  # with no wall, for the site's traffic; indoors in category D
    limit: float  # the criterion less the approach
    increase: float | None  # over the measured before level
    impacted: bool | None
    loss: float | None
    loss_measured: bool
    benefited: bool | None

    @property
    def cells(self) -> tuple[str, ...]:
        answers = {None: "unknown", True: "yes", False: "no"}
        return (
            self.receiver.name,
            self.receiver.category or "",
            f"{self.receiver.dwellings:g}",
            db(self.level),
            db(self.limit),
            db(self.increase),
            answers[self.impacted],
            db(self.loss)
            + ("" if self.loss is None else " meas" if self.loss_measured else " pred"),
            answers[self.benefited],
        )


@dataclass(frozen=True)
class Assessment:
    policy: Policy
    validated: bool | None
    judged: tuple[Judged, ...]
    meets_goal: bool | None
    conclusions: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def basis(self) -> list[str]:
        policy = self.policy
        return [
            f"Policy '{policy.name}'. Under 23 CFR 772 the state sets: approach "
            f"{policy.approach_db:g} dB, substantial increase {policy.substantial_increase_db:g} "
            f"dB, benefited {policy.benefited_db:g} dB, design goal {policy.design_goal_db:g} dB. "
            "The regulation asks 5 dB of a feasible wall, and that the model be validated.",
            f"Customary, not regulation: validation within {policy.validation_db:g} dB, and the "
            "criteria of categories D and E.",
            "'No wall' is predicted for the site's traffic (enter the design hour's), or else the "
            "last count. 'Rise' is over the measured before level.",
        ]


def _judge(receiver: Receiver, row: Row, policy: Policy, has_wall: bool) -> Judged:
    assert receiver.category
    level = row.design.leq_no_barrier if row.design else None
    increase = None if level is None or row.before is None else level - row.before
    if receiver.category == "D" and level is not None:
        level = None if receiver.noise_reduction is None else level - receiver.noise_reduction
    limit = (
        policy.criteria.get(receiver.category, Policy().criteria[receiver.category])
        - policy.approach_db
    )
    impacted = None if level is None else shown(level) >= shown(limit)
    if increase is not None and shown(increase) >= policy.substantial_increase_db:
        impacted = True
    measured = row.measured_loss is not None
    loss = (
        row.measured_loss
        if measured
        else row.design.insertion_loss
        if row.design and has_wall
        else None
    )
    benefited = None if loss is None else shown(loss) >= policy.benefited_db
    if row.loss and row.loss.at_least and not benefited:
        benefited = None
    return Judged(receiver, level, limit, increase, impacted, loss, measured, benefited)


def _validation(comparison: Comparison, policy: Policy) -> tuple[bool | None, str]:
    """On the raw model: a calibration would validate anything."""
    if not (points := comparison.points):
        return None, "The model is not validated yet: no microphone has both levels."
    within = f"within the policy's {policy.validation_db:g} dB"
    off = [point.name for point in points if shown(abs(point.error)) > policy.validation_db]
    if not off:
        return True, f"The model is validated: {within} at {plural(len(points), 'microphone')}."
    where = ", ".join(off) if len(off) <= 6 else f"{len(off)} of {len(points)} microphones"
    return False, f"The model is not validated: uncalibrated, it is not {within} at {where}."


def _wall_conclusions(judged: list[Judged], policy: Policy) -> tuple[bool | None, list[str]]:
    def homes(chosen: Iterator[Judged]) -> float:
        return sum(one.receiver.dwellings for one in chosen)

    def gaining(least: float) -> Iterator[Judged]:
        return (one for one in judged if one.loss is not None and shown(one.loss) >= least)

    total, impacted = homes(iter(judged)), homes(one for one in judged if one.impacted)
    lines = [f"Impacted: {impacted:g} of {total:g} dwellings."]
    if unknown := [one.receiver.name for one in judged if one.impacted is None]:
        lines[0] += f" Not known for {', '.join(unknown[:6])}."
    if all(one.loss is None for one in judged):
        return None, lines
    benefited, reaching = homes(gaining(policy.benefited_db)), homes(gaining(policy.design_goal_db))
    meets = reaching > 0 and 100 * reaching >= policy.design_goal_percent * benefited
    feasible = homes(one for one in gaining(_FEASIBLE_DB) if one.impacted)
    lines.append(f"Benefited: {benefited:g}. Impacted and given 5 dB or more: {feasible:g}.")
    lines.append(
        f"The wall {'meets' if meets else 'misses'} the design goal: "
        f"{policy.design_goal_db:g} dB at "
        f"{reaching:g} of {benefited:g} benefited dwellings, where it needs "
        + (f"{policy.design_goal_percent:g} %." if policy.design_goal_percent else "one.")
    )
    return meets, lines


def assess(job: Job, comparison: Comparison) -> Assessment:
    policy, rows = job.settings.policy, {row.name: row for row in comparison.rows}
    validated, said = _validation(comparison, policy)
    chosen = [one for one in job.site.receivers if one.category and not one.is_reference]
    warnings = policy.departures
    if chosen and not MODELS[comparison.model].hourly:
        chosen = []
        warnings.append(f"The criteria are hourly, so {comparison.model}'s Leq(24) is not judged.")
    if any(one.category == "D" and one.noise_reduction is None for one in chosen):
        warnings.append(
            "Category D is indoors. Give such a receiver its building's noise reduction."
        )
    judged = [_judge(one, rows[one.name], policy, bool(job.site.walls)) for one in chosen]
    meets, lines = _wall_conclusions(judged, policy) if judged else (None, [])
    return Assessment(policy, validated, tuple(judged), meets, (said, *lines), tuple(warnings))
