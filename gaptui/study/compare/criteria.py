"""A site against its agency's policy: impact, benefit and the design goal."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from gaptui.errors import some_of
from gaptui.field.iso_10847 import SECOND_HAND
from gaptui.numbers import db, shown
from gaptui.site.parts import Receiver
from gaptui.site.policy import Policy
from gaptui.site.units import Units
from gaptui.study.compare.decision import (
    Decision,
    Judged,
    cost_rules,
    decide,
    enough,
    homes,
    needed,
    reaches,
)
from gaptui.study.compare.impact import impact
from gaptui.study.compare.measurements import Table
from gaptui.study.compare.receivers import Row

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


def _judge(
    table: Table, receiver: Receiver, row: Row | None, design: str | None, built: Row | None
) -> Judged:
    found, heard = impact(table, receiver), row.loss if row else None
    predicted = table.predictions.at(design, receiver.name, found.hour)
    loss, basis, at_least = None, "predicted", False
    if heard and heard.value is not None:
        loss, at_least = heard.judged, heard.at_least
        basis = "measured" if heard.measured else "model and after"
    elif predicted and (design or table.site.walls) and not (heard and heard.attempted):
        loss = predicted.insertion_loss
        # A design must not seem to cure a wall merely by going back to the model's figure for it.
        was = table.predictions.at(None, receiver.name, found.hour)
        if design and was and built and built.loss and built.loss.attempted:
            field = built.loss.judged
            loss = None if field is None else field + loss - was.insertion_loss
            basis, at_least = "field and predicted change", built.loss.at_least
    benefited = receiver.is_sensitive and reaches(loss, at_least, table.policy.benefited_db)
    return Judged(receiver, found, loss, basis, at_least, benefited)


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
    unsure = [one for one in judged if one.gains(goal) is None]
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
        bases = sorted({one.loss_basis for one in judged if one.loss is not None})
        lines.append(
            f"The wall {'meets' if meets else 'misses'} the design goal: {tally}, where it needs "
            f"{needs} ({'; '.join(bases)})."
        )
    if bounded := [one for one in unsure if one.at_least]:
        lines.append(
            f"At {_names(bounded)} the insertion loss is only a lower bound. It needs an after "
            "run with more traffic or less background."
        )
    if lacking := [one for one in unsure if not one.at_least]:
        lines.append(f"There is no insertion loss at {_names(lacking)}.")
    return meets, lines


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
    lines = [*(impacts if design is None else ()), *lines, *decision.lines]
    warnings = (*_quiet_periods(table, judged), *_louder_counts(table, judged))[:_MOST_NAMED]
    bare = [one.name for one in places if not one.category]
    if sensitive and bare:
        warnings += (f"The criteria leave out what has no activity category: {some_of(bare)}.",)
    return Assessment(tuple(judged), has_wall, meets, tuple(lines), warnings, decision=decision)
