"""A site against its agency's policy: impact, benefit and the design goal."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from gaptui.numbers import db, shown
from gaptui.site.parts import Receiver
from gaptui.site.policy import Policy
from gaptui.study.compare.impact import Impact, impact
from gaptui.study.compare.measurements import Table
from gaptui.study.compare.receivers import Row

_FEASIBLE_DB = 5.0
_LOUDER_DB = 1.0
_MOST_NAMED = 6


@dataclass(frozen=True)
class Judged:
    """None stands for what is not known."""

    receiver: Receiver
    impact: Impact
    loss: float | None
    loss_basis: str  # "measured", "model and after" or "predicted"
    at_least: bool
    benefited: bool | None

    @property
    def impacted(self) -> bool | None:
        return self.impact.impacted

    def gains(self, least: float) -> bool | None:
        return _reaches(self.loss, self.at_least, least)


@dataclass(frozen=True)
class Assessment:
    judged: tuple[Judged, ...]
    has_wall: bool
    meets_goal: bool | None
    conclusions: tuple[str, ...]
    warnings: tuple[str, ...]
    doubts: tuple[str, ...] = ()  # those of the conclusions that come from the site fit


def policy_basis(policy: Policy) -> list[str]:
    return [
        f"Policy '{policy.name}'. Under 23 CFR 772 the state sets: approach "
        f"{policy.approach_db:g} dB, substantial increase {policy.substantial_increase_db:g} "
        f"dB, benefited {policy.benefited_db:g} dB, design goal {policy.design_goal_db:g} dB. "
        "The regulation asks 5 dB of a feasible wall, and that the model be validated.",
        f"Not confirmed at the source: validation within {policy.validation_db:g} dB, and the "
        "criteria of categories D and E.",
        "'No wall' is the uncalibrated level in the design hour, or else in the loudest one. "
        "'Rise' is over today's worst hour from all sources.",
    ]


def _reaches(loss: float | None, at_least: bool, least: float) -> bool | None:
    if loss is None:
        return None
    return shown(loss) >= least or (None if at_least else False)


def _judge(table: Table, receiver: Receiver, row: Row | None, design: str | None) -> Judged:
    found, field = impact(table, receiver), row.loss if row else None
    predicted = table.predictions.at(design, receiver.name, found.hour)
    loss, basis, at_least = None, "predicted", False
    if field and field.value is not None:
        loss, at_least = field.value, field.at_least
        basis = "measured" if field.measured else "model and after"
    elif predicted and (design or table.site.walls) and not (field and field.attempted):
        loss = predicted.insertion_loss
    benefited = _reaches(loss, at_least, table.policy.benefited_db)
    return Judged(receiver, found, loss, basis, at_least, benefited)


def _homes(judged: Iterable[Judged]) -> float:
    return sum(one.receiver.dwellings for one in judged)


def _names(judged: Sequence[Judged]) -> str:
    names = ", ".join(one.receiver.name for one in judged[:_MOST_NAMED])
    return names + f" and {len(judged) - _MOST_NAMED} more" * (len(judged) > _MOST_NAMED)


def _impact_lines(table: Table, judged: Sequence[Judged]) -> Iterator[str]:
    hours = list(dict.fromkeys(one.impact.hour.title for one in judged if one.impact.hour))
    why = "the design hour" if table.site.design_hour else "the loudest"
    why = why if table.site.design_hour or len(table.hours) > 1 else "the only traffic"
    when = f", for {' or '.join(hours[:_MOST_NAMED])} ({why})" if hours else ""
    impacted = _homes(one for one in judged if one.impacted)
    if any(one.impacted is not None for one in judged):
        yield f"Impacted: {impacted:g} of {_homes(judged):g} dwellings{when}."
    by_need = defaultdict(list)
    for one in judged:
        if one.impacted is None:
            by_need[one.impact.needs].append(one)
    for need, them in by_need.items():
        yield f"Impact is not known at {_names(them)}. It needs {need}."


def _design_goal(judged: Sequence[Judged], policy: Policy) -> tuple[bool | None, list[str]]:
    """Known only where it comes out the same however the unknown receivers turn out."""
    goal = policy.design_goal_db

    def met(reaching: Iterable[Judged], benefited: Iterable[Judged]) -> bool:
        homes = _homes(reaching)
        return homes > 0 and 100 * homes >= policy.design_goal_percent * _homes(benefited)

    sure = [one for one in judged if one.gains(goal)]
    unsure = [one for one in judged if one.gains(goal) is None]
    benefited = [one for one in judged if one.benefited]
    at_worst = met(sure, (one for one in judged if one.benefited is not False))
    at_best = met(sure + unsure, (o for o in judged if o.benefited or o.gains(goal) is None))
    meets = at_worst or (None if at_best else False)
    needs = f"{policy.design_goal_percent:g} %" if policy.design_goal_percent else "one"
    tally = f"{goal:g} dB at {_homes(sure):g} of {_homes(benefited):g} benefited dwellings"
    lines = []
    if any(one.benefited is not None for one in judged):
        feasible = _homes(one for one in judged if one.impacted and one.gains(_FEASIBLE_DB))
        lines.append(
            f"Benefited: {_homes(benefited):g}. Impacted and given 5 dB or more: {feasible:g}."
        )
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


def assess(table: Table, rows: Sequence[Row], design: str | None = None) -> Assessment:
    """On the raw model, for the site as built or for one design."""
    by_name = {row.name: row for row in rows}
    has_wall = bool(design or table.site.walls) or any(row.field_loss is not None for row in rows)
    chosen = [one for one in table.site.receivers if one.category and not one.is_reference]
    if chosen and not table.hourly:
        warning = f"The criteria are hourly, so {table.model}'s Leq(24) is not judged."
        return Assessment((), has_wall, None, (), (warning,))
    judged = [_judge(table, one, by_name.get(one.name), design) for one in chosen]
    meets, lines = _design_goal(judged, table.policy) if judged and has_wall else (None, [])
    lines[:0] = _impact_lines(table, judged) if design is None else ()
    warnings = (*_quiet_periods(table, judged), *_louder_counts(table, judged))[:_MOST_NAMED]
    return Assessment(tuple(judged), has_wall, meets, tuple(lines), warnings)
