"""A site against its agency's policy: impact, benefit and the design goal."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from gaptui.errors import by_text, some_of
from gaptui.field.iso_10847 import SECOND_HAND
from gaptui.numbers import db, shown
from gaptui.site.parts import Receiver
from gaptui.site.policy import Policy
from gaptui.site.units import Units
from gaptui.study.compare.decision import (
    ANSWERS,
    FEASIBLE_DB,
    Decision,
    Gain,
    Judged,
    cost_rules,
    decide,
    enough,
    homes,
    needed,
)
from gaptui.study.compare.impact import impact
from gaptui.study.compare.losses.found import FieldLoss
from gaptui.study.compare.measurements import Table
from gaptui.study.compare.receivers import Row

CARRIED_OVER = "field and predicted change"
_LOUDER_DB = 1.0
_MOST_NAMED = 6


@dataclass(frozen=True)
class Assessment:
    judged: tuple[Judged, ...]
    has_wall: bool
    meets_goal: bool | None
    conclusions: tuple[str, ...]
    warnings: tuple[str, ...]
    doubts: tuple[str, ...] = ()  # those of the conclusions that come from the site fit
    decision: Decision = field(default_factory=Decision)

    @property
    def provisional(self) -> bool:
        """Whether a finding on the wall rests on a field loss that is in doubt."""
        return any(one.gain and one.gain.doubts for one in self.judged if one.receiver.is_sensitive)

    @property
    def brief(self) -> str:
        if not (found := self.decision).lines:
            return ""
        answers = f"Feasible: {ANSWERS[found.feasible]}. Reasonable: {ANSWERS[found.reasonable]}."
        return "PROVISIONAL. " * self.provisional + answers


def policy_basis(policy: Policy, units: Units) -> list[str]:
    return [
        f"Policy '{policy.name}'. Under 23 CFR 772 the state sets: approach "
        f"{policy.approach_db:g} dB, substantial increase {policy.substantial_increase_db:g} "
        f"dB, benefited {policy.benefited_db:g} dB, design goal {policy.design_goal_db:g} dB. "
        "The regulation asks 5 dB of a feasible wall, and that the model be validated."
        + cost_rules(policy, units)
        + f" {SECOND_HAND}" * policy.follows_iso,
        f"Not confirmed at the source: validation within {policy.validation_db:g} dB, and the "
        "criteria of categories D and E.",
        "'No wall' is the uncalibrated level in the design hour, or else in the loudest one. "
        "'Rise' is over today's worst hour from all sources.",
    ]


def _from_field(loss: FieldLoss, change: float | None = None) -> Gain | None:
    """`change` is what a design adds to it, by the model."""
    if loss.judged is None:
        return None
    basis = "measured" if loss.measured else "model and after"
    return Gain(
        loss.judged + (change or 0.0),
        basis if change is None else CARRIED_OVER,
        loss.at_least,
        None if loss.perhaps is None else loss.perhaps + (change or 0.0),
        tuple(loss.doubts),
    )


def _judge(
    table: Table, receiver: Receiver, row: Row | None, design: str | None, built: Row | None
) -> Judged:
    found, gain = impact(table, receiver), None
    predicted, was = (
        table.predictions.at(key, receiver.name, found.hour) for key in (design, None)
    )
    if row and row.loss and row.loss.attempted:
        gain = _from_field(row.loss)
    elif predicted and design and was and built and built.loss and built.loss.attempted:
        # A design must not seem to cure a wall merely by going back to the model's figure for it.
        gain = _from_field(built.loss, predicted.insertion_loss - was.insertion_loss)
    elif predicted and (design or table.site.walls):
        gain = Gain(predicted.insertion_loss, "predicted")
    return Judged(receiver, found, gain, table.policy.benefited_db)


def provisional_lines(doubts: Mapping[str, Iterable[str]]) -> list[str]:
    """From each microphone's doubts, by its name."""
    return [
        f"Provisional: the insertion loss at {some_of(them, _MOST_NAMED)} rests on {doubt}."
        for doubt, them in by_text(doubts.items()).items()
    ]


def _names(judged: Sequence[Judged]) -> str:
    return some_of([one.receiver.name for one in judged], _MOST_NAMED)


def _impact_lines(table: Table, judged: Sequence[Judged]) -> Iterator[str]:
    hours = list(dict.fromkeys(one.impact.hour.title for one in judged if one.impact.hour))
    why = "the design hour" if table.site.design_hour else "the loudest"
    why = why if table.site.design_hour or len(table.hours) > 1 else "the only traffic"
    when = f", for {' or '.join(hours[:_MOST_NAMED])} ({why})" if hours else ""
    impacted = homes(one for one in judged if one.impacted)
    if any(one.impacted is not None for one in judged):
        yield f"Impacted: {impacted:g} of {homes(judged):g} dwellings{when}."
    by_need = defaultdict(list)
    for one in judged:
        if one.impacted is None:
            by_need[one.impact.needs].append(one)
    for need, them in by_need.items():
        yield f"Impact is not known at {_names(them)}. It needs {need}."


def _design_goal(judged: Sequence[Judged], policy: Policy) -> tuple[bool | None, list[str]]:
    """Known only where it comes out the same however the unknown receivers turn out."""
    goal = policy.design_goal_db

    rule, front = (
        (policy.design_goal_receptors, policy.design_goal_percent),
        policy.design_goal_of == "front_row",
    )
    counted = [
        one.receiver.front_row and one.receiver.is_sensitive if front else one.benefited
        for one in judged
    ]
    if front and not any(counted):
        return None, [
            "The design goal is for the front row. Mark its receivers on the Site screen."
        ]
    meets = enough(judged, counted, goal, *rule)
    among = [one for one, counts in zip(judged, counted, strict=True) if counts]
    sure, needs = homes(one for one in among if one.gains(goal)), needed(*rule)
    which = "front-row" if front else "benefited"
    tally = f"{goal:g} dB at {sure:g} of {homes(among):g} {which} dwellings"
    lines = []
    if any(one.benefited is not None for one in judged):
        open_ = homes(one for one in judged if one.benefited is None)
        perhaps = f", and perhaps {open_:g} more" * bool(open_)
        lines.append(f"Benefited: {homes(one for one in judged if one.benefited):g}{perhaps}.")
    if meets is None:
        lines.append(f"Whether the wall meets the design goal of {goal:g} dB is not known.")
    else:
        bases = sorted({one.gain.basis for one in judged if one.gain})
        lines.append(
            f"The wall {'meets' if meets else 'misses'} the design goal: {tally}, where it needs "
            f"{needs} ({'; '.join(bases)})."
        )
    return meets, [*lines, *_unsettled(judged, policy)]


def _unsettled(judged: Sequence[Judged], policy: Policy) -> Iterator[str]:
    limits = FEASIBLE_DB, policy.benefited_db, policy.design_goal_db
    unsure = [one for one in judged if None in map(one.gains, limits)]
    if bounded := [one for one in unsure if one.gain and one.gain.at_least]:
        yield (
            f"At {_names(bounded)} the insertion loss is only a lower bound. It needs an after "
            "run with more traffic or less background."
        )
    if refuted := [one for one in unsure if one.gain and one.gain.perhaps is not None]:
        yield (
            f"At {_names(refuted)} the model is over 2.5 dB off the after level, so the loss is "
            "not known. It needs an after run with a reference microphone."
        )
    if lacking := [one for one in unsure if not one.gain]:
        yield f"There is no insertion loss at {_names(lacking)}."


def _louder_counts(table: Table, judged: Sequence[Judged]) -> Iterator[str]:
    for one in judged:
        name, hour = one.receiver.name, one.impact.hour
        if not (levels := table.predictions.at(None, name, hour)) or not hour:
            continue
        heard = [(r.own_prediction, r) for r in table.by_microphone[name] if r.usable and r.run]
        rises = {r.origin: p.leq_no_barrier - levels.leq_no_barrier for p, r in heard if p}
        if rises and shown(rise := max(rises.values())) > _LOUDER_DB:
            yield (
                f"At {name}, the count of {max(rises, key=lambda key: rises[key])} is {db(rise)} "
                f"dB louder than {hour.title}, for which impact is judged."
            )


def _quiet_periods(table: Table, judged: Sequence[Judged]) -> Iterator[str]:
    for one in judged if not (table.site.design_hour or table.site.existing_hour) else ():
        found = (
            table.predictions.at(None, one.receiver.name, h) for h in table.hours if not h.count
        )
        levels = [levels.leq_no_barrier for levels in found if levels] or [0.0]
        if (
            one.impacted is False
            and max(levels) - min(levels) >= table.policy.substantial_increase_db
        ):
            yield (
                "The periods differ by a substantial increase. If the quieter is today's worst "
                "hour, impact is understated until it is named as that."
            )
            return


def _rises_by_error(table: Table, judged: Sequence[Judged]) -> Iterator[str]:
    """The regulation holds a predicted level against a measured one, so an error is a rise."""
    rising = [
        one
        for one in judged
        if one.impact.existing and one.impact.existing.unchanged
        if shown(one.impact.increase or 0.0) >= table.policy.substantial_increase_db
    ]
    if rising:
        yield (
            f"At {_names(rising)} the substantial increase is only the model's excess over what "
            "was measured, since the road is taken as unchanged. Check the model there."
        )


def assess(
    table: Table, rows: Sequence[Row], design: str | None = None, built: Sequence[Row] = ()
) -> Assessment:
    """On the raw model, for the site as built or for one design."""
    by_name = {row.name: row for row in rows}
    has_wall = bool(design or table.site.walls) or any(row.field_loss is not None for row in rows)
    as_built = {row.name: row for row in built if table.site.walls}
    places = [r for r in table.site.receivers if not (r.is_reference or r.name in table.markers)]
    chosen = [one for one in places if one.category]
    if chosen and not table.hourly:
        warning = f"The criteria are hourly, so {table.model}'s Leq(24) is not judged."
        return Assessment((), has_wall, None, (), (warning,))
    judged = [
        _judge(table, one, by_name.get(one.name), design, as_built.get(one.name)) for one in chosen
    ]
    sensitive = [one for one in judged if one.receiver.is_sensitive]
    impacts = [*_impact_lines(table, sensitive), *_rises_by_error(table, sensitive)]
    meets, lines, decision = None, list[str](), Decision()
    if sensitive and has_wall:
        meets, lines = _design_goal(sensitive, table.policy)
        walls = table.design_walls[design] if design else table.site.walls
        views = table.settings.residents.get(design or "")
        decision = decide(sensitive, walls, meets, views, table.policy, table.site.units)
    doubted = provisional_lines(
        {one.receiver.name: one.gain.doubts for one in sensitive if one.gain}
    )
    lines = [*(impacts if design is None else ()), *doubted, *lines, *decision.lines]
    warnings = (*_quiet_periods(table, judged), *_louder_counts(table, judged))[:_MOST_NAMED]
    bare = [one.name for one in places if not one.category]
    if sensitive and bare:
        warnings += (f"The criteria leave out what has no activity category: {some_of(bare)}.",)
    return Assessment(tuple(judged), has_wall, meets, tuple(lines), warnings, decision=decision)
