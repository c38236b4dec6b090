"""Whether a wall is feasible and reasonable, as 23 CFR 772.13(d) has a state decide.

A finding is known only where it comes out the same however the unknown receptors turn out.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from gaptui.numbers import plain, shown
from gaptui.site.parts import Receiver, Wall
from gaptui.site.policy import Policy
from gaptui.site.units import Units, unit
from gaptui.study.compare.impact import Impact
from gaptui.study.compare.validation import all_of

FEASIBLE_DB = 5.0
ANSWERS = {True: "yes", False: "no", None: "not known"}


@dataclass(frozen=True)
class Gain:
    """The insertion loss that the criteria take."""

    value: float
    basis: str  # such as "measured", "model and after" or "predicted"
    at_least: bool = False
    perhaps: float | None = None  # what it may as well be
    doubts: tuple[str, ...] = ()  # what makes it provisional

    def reaches(self, least: float) -> bool | None:
        answers = {shown(one) >= least for one in (self.value, self.perhaps) if one is not None}
        return True if answers == {True} else None if self.at_least or True in answers else False


@dataclass(frozen=True)
class Judged:
    """One receptor. None stands for what is not known."""

    receiver: Receiver
    impact: Impact
    gain: Gain | None
    benefit_db: float  # the least that the policy calls a benefit

    @property
    def loss(self) -> float | None:
        return self.gain.value if self.gain else None

    @property
    def benefited(self) -> bool | None:
        return self.gains(self.benefit_db)

    @property
    def impacted(self) -> bool | None:
        return self.impact.impacted

    def gains(self, least: float) -> bool | None:
        return self.receiver.is_sensitive and (self.gain.reaches(least) if self.gain else None)


@dataclass(frozen=True)
class Decision:
    feasible: bool | None = None
    cost_reasonable: bool | None = None
    residents_agree: bool | None = None
    reasonable: bool | None = None
    area_m2: float | None = None
    lines: tuple[str, ...] = ()


def homes(judged: Iterable[Judged]) -> float:
    return sum(one.receiver.dwellings for one in judged)


def enough(
    judged: Sequence[Judged],
    counted: Sequence[bool | None],
    gain: float,
    least: float,
    percent: float,
) -> bool | None:
    """Whether that many, and that share, of the receptors that are counted get the gain."""

    def holds(hopeful: bool) -> bool:
        reaching = missing = 0.0
        for one, counts in zip(judged, counted, strict=True):
            gains = hopeful if (known := one.gains(gain)) is None else known
            if counts or (counts is None and gains == hopeful):
                reaching += one.receiver.dwellings * gains
                missing += one.receiver.dwellings * (not gains)
        # Shares of a dwelling do not sum exactly.
        wanted = max(least, percent / 100 * (reaching + missing))
        return reaching > 0 and reaching >= wanted * (1 - 1e-9)

    return holds(False) or (None if holds(True) else False)


def needed(least: float, percent: float) -> str:
    parts = [f"{least:g}"] * (least > 0) + [f"{percent:g} %"] * (percent > 0)
    return " and ".join(parts) or "one"


def face_area(walls: Sequence[Wall]) -> float | None:
    """Of one side, in square metres. A berm or an endless wall has none that can be priced."""
    if not walls or any(wall.kind == "berm" or not (wall.x or wall.points) for wall in walls):
        return None
    return sum(
        math.dist(a[:2], b[:2]) * (a[3] - a[2] + b[3] - b[2]) / 2
        for wall in walls
        for a, b in pairwise(wall.line)
    )


def _feasible(judged: Sequence[Judged], policy: Policy) -> tuple[bool | None, str]:
    impacted = [one.impacted for one in judged]
    if all(one is False for one in impacted):
        return None, "No receptor is impacted, so feasibility does not arise."
    if not homes(one for one in judged if one.impacted is not False):
        return None, "Feasible: not known, since the impacted receivers stand for no dwellings."
    rule = policy.feasible_receptors, policy.feasible_percent
    feasible = enough(judged, impacted, FEASIBLE_DB, *rule)
    sure = homes(one for one in judged if one.impacted and one.gains(FEASIBLE_DB))
    tally = f"{sure:g} of {homes(one for one in judged if one.impacted):g} impacted"
    if open_ := [one for one in judged if one.impacted is None]:
        maybe = f"{homes(one for one in open_ if one.gains(FEASIBLE_DB)):g} of {homes(open_):g}"
        tally = f"{tally}, and at " * any(impacted) + f"{maybe} that may be impacted"
    return (
        feasible,
        f"Feasible: {ANSWERS[feasible]}, with 5 dB at {tally}; it needs {needed(*rule)}.",
    )


def _cost(
    judged: Sequence[Judged], area: float | None, policy: Policy, units: Units
) -> tuple[bool | None, str]:
    """The finding, and its figures or else what it needs."""
    limits = [policy.area_per_benefited_m2] if policy.area_per_benefited_m2 else []
    if policy.cost_per_benefited and not policy.cost_per_m2:
        return None, "the policy's cost of a wall's area"
    if policy.cost_per_benefited and policy.cost_per_m2:
        limits.append(policy.cost_per_benefited / policy.cost_per_m2)
    if not limits:
        return None, "the policy's limit of cost or area"
    if area is None:
        return None, "a wall with both its ends, and no berm"
    sure = homes(one for one in judged if one.benefited)
    possible = homes(one for one in judged if one.benefited is not False)
    allowed = min(limits) * (1 + 1e-9)
    within = area <= allowed * sure or (None if area <= allowed * possible else False)
    if within is None:
        return None, "each receptor's insertion loss"
    if not sure:
        return False, "no receptor is known to benefit"
    length = unit("length", units)
    each = [f"{area / sure / length.scale**2:,.0f} {length.symbol}²"]
    each += [f"a cost of {area / sure * policy.cost_per_m2:,.0f}"] if policy.cost_per_m2 else []
    whole = f"{area / length.scale**2:,.0f} {length.symbol}² in all"
    return within, f"{' and '.join(each)} for each benefited receptor; {whole}"


def cost_rules(policy: Policy, units: Units) -> str:
    """Those that are set, as sentences that each start with a space."""
    length, said = unit("length", units), ""
    if cost := policy.cost_per_m2:
        said += f" A wall costs {plain(cost * length.scale**2)} for each {length.symbol}²."
    if cost := policy.cost_per_benefited:
        said += f" It may cost {cost:,.0f} for each benefited receptor."
    if area := policy.area_per_benefited_m2:
        said += f" It may have {area / length.scale**2:,.0f} {length.symbol}² for each of them."
    return said


def decide(
    judged: Sequence[Judged],
    walls: Sequence[Wall],
    meets_goal: bool | None,
    residents: bool | None,
    policy: Policy,
    units: Units,
) -> Decision:
    area = face_area(walls)
    (feasible, line), (cost, why) = _feasible(judged, policy), _cost(judged, area, policy, units)
    reasonable = all_of([meets_goal, cost, residents])
    wanted = {"the design goal": meets_goal, why: cost, "the residents' views": residents}
    if reasonable is None:
        basis = f"it needs {'; '.join(name for name, known in wanted.items() if known is None)}"
    else:
        figures = f" ({why})" * (cost is not None)
        basis = (
            f"design goal {ANSWERS[meets_goal]}, cost {ANSWERS[cost]}{figures}, "
            f"residents {ANSWERS[residents]}"
        )
    both = " A wall qualifies only if it is feasible too." * bool(reasonable and not feasible)
    lines = line, f"Reasonable: {ANSWERS[reasonable]}; {basis}.{both}"
    return Decision(feasible, cost, residents, reasonable, area, lines)
