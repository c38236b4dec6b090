"""Whether a receiver is impacted: by its level in the design hour, or by its rise over today."""

from dataclasses import dataclass

from gaptui.acoustics.decibels import energy_sum
from gaptui.numbers import db, shown
from gaptui.site.parts import Receiver
from gaptui.site.policy import Policy
from gaptui.study.compare.hours import Hour
from gaptui.study.compare.measurements import Measurement, Table, origins


@dataclass(frozen=True)
class Existing:
    """Today's worst hour from all sources lies between these. None is no bound."""

    least: float | None
    most: float | None
    basis: str
    unchanged: bool = False  # the road is taken to stay as it is

    @property
    def level(self) -> float | None:
        known = self.least is not None and self.most is not None
        return self.least if known and shown(self.least or 0) == shown(self.most or 0) else None


@dataclass(frozen=True)
class Impact:
    """None stands for what is not known."""

    hour: Hour | None
    level: float | None  # with no wall; indoors in category D
    limit: float | None  # the criterion less the approach; F and G have none
    existing: Existing | None
    increase: float | None
    impacted: bool | None
    needs: str | None = None  # what would settle it


def _bare_levels(table: Table, receiver: Receiver) -> dict[Hour, float]:
    found = {hour: table.predictions.at(None, receiver.name, hour) for hour in table.hours}
    return {
        hour: levels.leq_no_barrier
        for hour, levels in found.items()
        if levels and hour.passes(table.site, receiver)
    }


def _scaled(one: Measurement, level: float) -> float:
    """What the meter would have had in an hour for which the model gives this level."""
    assert one.predicted and one.total is not None
    gain = level - one.predicted.leq_no_barrier
    if one.background is None or one.masked:
        return one.total + gain
    return max(one.total + min(gain, 0.0), energy_sum([one.level + gain, one.background]))


def _existing(table: Table, receiver: Receiver, bare: dict[Hour, float], judged: Hour) -> Existing:
    if receiver.existing is not None:
        return Existing(receiver.existing, receiver.existing, "as typed for the receiver")
    site, rows = table.site, [one for one in table.by_microphone[receiver.name] if one.usable]
    today = _without_wall(table, receiver)
    counted = [one for one in today if one.own_prediction]
    heard = [one.total for one in today if one.total is not None]
    heard += filter(None, [table.backgrounds.get(receiver.name)])

    def in_hour(hour: Hour) -> Existing:
        scaled = [_scaled(one, bare[hour]) for one in counted] or [bare[hour]]
        level, source = max(*scaled, *heard, 0.0), "predicted for"
        if counted:
            source = f"{origins(counted)}, scaled to"
        if level > max(scaled) + 0.05:
            loudest = origins(one for one in today if one.total == level) or "its background"
            return Existing(level, level, f"{loudest} as measured")
        return Existing(level, level, f"{source} {hour.title}")

    name = site.existing_hour
    name = name or next((one for one in site.traffic if one.lower().startswith("existing")), None)
    if named := [hour for hour in bare if hour.name == name and not hour.count]:
        return in_hour(named[0])
    if site.design_hour is None and (counted or not today):
        found = in_hour(judged)
        basis = f"{found.basis}, with the road taken as unchanged"
        return Existing(found.least, found.most, basis, unchanged=True)
    # The worst hour is no quieter than any hour that is known, and traffic is taken not to fall.
    if not today:
        heard += [one.own_prediction.leq_no_barrier for one in rows if one.own_prediction]
        others = [level for hour, level in bare.items() if hour is not judged]
        heard += [min(others)] if others else []
    least = max(heard, default=None)
    basis = f"at least {db(least)}, by {origins(today) or 'the other traffic'}"
    most = in_hour(judged).most if counted else None
    return Existing(least, most, basis if heard else "not known")


def _without_wall(table: Table, receiver: Receiver) -> list[Measurement]:
    rows = (one for one in table.by_microphone[receiver.name] if one.usable)
    return [one for one in rows if one.phase == "before" or (one.walled and not table.site.walls)]


def _louder_uncounted(table: Table, receiver: Receiver, limit: float) -> list[Measurement]:
    """Runs which show that the loudest hour known may not be the loudest."""
    rows = () if table.site.design_hour else _without_wall(table, receiver)
    return [
        one for one in rows if one.lacks and not one.masked and shown(one.level) >= shown(limit)
    ]


def impact(table: Table, receiver: Receiver) -> Impact:
    policy, site, category = table.policy, table.site, receiver.category
    if category is None or category == "F" or category == "G":
        return Impact(None, None, None, None, None, False)
    limit = policy.criteria.get(category, Policy().criteria[category]) - policy.approach_db
    if not (bare := _bare_levels(table, receiver)):
        wanted = (
            "the model's prediction" if table.hours else "the design hour's traffic, or a count"
        )
        if table.hours and not any(hour.passes(site, receiver) for hour in table.hours):
            wanted = "a count of its own road"
        elif table.settings.asked is not None and receiver.name not in table.settings.asked:
            wanted = "to be among the receivers that are predicted"
        return Impact(None, None, limit, None, None, None, wanted)
    named = (hour for hour in bare if hour.name == site.design_hour)
    hour = next(named, None) or max(bare, key=lambda hour: bare[hour])
    outdoors, existing = bare[hour], _existing(table, receiver, bare, hour)
    level: float | None = outdoors
    if category == "D":
        level = None if receiver.noise_reduction is None else outdoors - receiver.noise_reduction

    def substantial(over: float | None) -> bool | None:
        return None if over is None else shown(outdoors - over) >= policy.substantial_increase_db

    impacted, needs = None, None
    if substantial(existing.most) or (level is not None and shown(level) >= shown(limit)):
        impacted = True
    elif level is None:
        needs = "its building's noise reduction, since category D is indoors"
    elif louder := _louder_uncounted(table, receiver, limit + outdoors - level):
        needs = f"the design hour, since {origins(louder)} reached the limit with no count"
    elif substantial(existing.least) is False:
        impacted = False
    else:
        needs = "today's worst hour: its level at the receiver, or its period of traffic"
    increase = None if existing.level is None else outdoors - existing.level
    return Impact(hour, level, limit, existing, increase, impacted, needs)
