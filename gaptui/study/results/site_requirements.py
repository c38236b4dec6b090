"""What FHWA-DP-45-1R asks of the place of a pass-by survey (4.4) or an unshielded run (5.6.1).

The geometry settles what it can. It shows that a wall is near, but never that no van is parked
there, so most requirements can only fail by it, and are otherwise asked on the data sheet.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from gaptui.field.quality import Finding
from gaptui.job.run import RunState
from gaptui.numbers import plain, shown
from gaptui.site.model import Site
from gaptui.site.parts import Receiver, is_reference_name
from gaptui.site.surroundings import (
    grade_at,
    known_height,
    near_lane,
    nearest_reflector,
    view_of_road,
)
from gaptui.site.units import unit

_PASS_BY_M, _OPEN_M, _PASS_BY_VIEW, _STEEPEST, _OVER_BACKGROUND_DB = 15.0, 30.0, 150.0, 2.0, 10.0
_PLACED_WITHIN_M, _HEIGHT_M, _HEIGHT_WITHIN_M, _UNSHIELDED_VIEW = 0.5, 1.5, 0.16, 160.0

Shown = tuple[bool, str] | None  # what the geometry shows: whether it is met, and the fact


@dataclass(frozen=True)
class Requirement:
    key: str
    label: str  # for the form
    text: str
    section: str
    binding: bool = True  # the manual says "must" or "shall", rather than "should"
    met: bool | None = None
    fact: str | None = None  # from the geometry; None where it is asked

    @property
    def name(self) -> str:
        """The label, for the middle of a sentence."""
        return self.label[0].lower() + self.label[1:]

    @property
    def answer(self) -> str:
        return {True: "met", False: "not met", None: "not known"}[self.met]

    @property
    def basis(self) -> str:
        return self.fact or ("" if self.met is None else "as answered")


def _settled(requirement: Requirement, *found: Shown) -> Requirement:
    """One failure settles it. Passing needs every microphone to be shown."""
    if faults := [one[1] for one in found if one and not one[0]]:
        return replace(requirement, met=False, fact="; ".join(dict.fromkeys(faults)))
    if found and all(found):
        return replace(requirement, met=True, fact="; ".join(one[1] for one in found if one))
    return requirement


def _fails(condition: object, fact: str) -> Shown:
    return (False, fact) if condition else None


def _near(value: float, wanted: float, within: float) -> bool:
    return round(abs(value - wanted), 2) <= within


def _height(site: Site, microphone: Receiver, wanted: float | None) -> Shown:
    if (height := known_height(site, microphone)) is None or wanted is None:
        return None
    text = unit("length", site.units).text(height, 2)
    return _near(height, wanted, _HEIGHT_WITHIN_M), f"{microphone.name} is {text} high"


def _view(site: Site, microphone: Receiver, least: float) -> Shown:
    """Terrain may hide more than walls, houses and woods do."""
    view = round(view_of_road(site, microphone))
    if view >= least and site.terrain:
        return None
    return view >= least, f"{microphone.name} sees {view}° of the road"


def _pass_by_geometry(site: Site, state: RunState) -> dict[str, Shown]:
    snow = (site.ground_type or "").endswith("snow")
    found = {"snow": _fails(snow, "the site's ground is snow")}
    if not site.lanes:
        return found
    text = unit("length", site.units).text
    microphone = site.receiver(next(iter(state.setup.microphones.values())))
    if microphone is None:
        steep = all(abs(lane.grade) >= _STEEPEST for lane in site.lanes)
        stopping = all(lane.stop_and_go for lane in site.lanes)
        return found | {
            "pavement": _fails(steep, "every lane has a grade of 2 % or more"),
            "cruising": _fails(stopping, "every lane is stop and go"),
        }
    lane, distance, place = near_lane(site, microphone)
    name, away = nearest_reflector(site, microphone, _PASS_BY_VIEW) or ("", _OPEN_M)
    grade, background = grade_at(lane, place), microphone.background
    levels = [one.value.level for one in state.readings.values() if not one.spoiled]
    lost = [x for x in levels if background and shown(x - background) < _OVER_BACKGROUND_DB]
    return found | {
        "open": _fails(shown(away) < _OPEN_M, f"{name} is {text(away)} from it or the lane"),
        "distance": (
            _near(distance, _PASS_BY_M, _PLACED_WITHIN_M),
            f"{microphone.name} is {text(distance)} from lane {lane.name}",
        ),
        "height": _height(site, microphone, _HEIGHT_M),
        "view": _view(site, microphone, _PASS_BY_VIEW),
        "pavement": _fails(shown(grade) >= _STEEPEST, f"the grade is {plain(grade, 1)} %"),
        "quiet": _fails(
            lost, f"the background of {plain(background)} is too near {len(lost)} of the maxima"
        ),
        "cruising": _fails(lane.stop_and_go, f"lane {lane.name} is stop and go"),
    }


def _pass_by(site: Site, state: RunState) -> Iterator[Requirement]:
    us = site.units == "us"
    far, near, high = ("100 ft", "50 ft", "5 ft") if us else ("30 m", "15 m", "1.5 m")
    found = _pass_by_geometry(site, state)
    for key, label, text, section in (
        (
            "open",
            "Open space",
            f"Level ground, with nothing large that reflects within {far}",
            "4.4",
        ),
        ("distance", f"{near} from the lane", f"{near} from the near lane's centre line", "4.4"),
        ("height", f"{high} high", f"The microphone {high} above the ground", "4.6"),
        ("view", "Sees 150° of road", "A clear view of the road over 150°", "4.4"),
        ("snow", "Free of snow", "Ground free of snow", "4.4"),
        ("pavement", "Level and smooth", "Smooth, clean pavement with a grade under 2 %", "4.4"),
        ("quiet", "Others 10 dB down", "All other sound 10 dB or more under each vehicle", "4.4"),
        ("cruising", "Steady speeds", "Vehicles neither speeding up nor slowing down", "4.5"),
    ):
        yield _settled(Requirement(key, label, text, section), found.get(key))


def stand_ins(site: Site, state: RunState) -> dict[str, Receiver | None]:
    """By key, an unshielded run's microphones, each with the receiver that it stands in for."""
    return {
        key: receiver
        for key, name in state.setup.microphones.items()
        for receiver in [site.receiver(name)]
        if key != state.setup.reference
        if not (receiver.is_reference if receiver else is_reference_name(name))
    }


def _lanes_beside(site: Site, microphone: Receiver) -> int:
    return sum(lane.covers(microphone.x) for lane in site.lanes)


def _unshielded_geometry(site: Site, behind: Receiver, stood: Receiver) -> dict[str, Shown]:
    text = unit("length", site.units).text
    wanted, distance = (near_lane(site, one)[1] for one in (behind, stood))
    grounds = [one.ground or site.ground for one in (stood, behind)]
    lanes = [_lanes_beside(site, one) for one in (stood, behind)]
    return {
        "distance": (
            _near(distance, wanted, _PLACED_WITHIN_M),
            f"{stood.name} is {text(distance)} from the near lane, {behind.name} {text(wanted)}",
        ),
        "ground": _fails(
            len(set(grounds)) > 1 and not site.zones,
            "the ground is {}, against {}".format(*grounds),
        ),
        "road": _fails(
            len(set(lanes)) > 1 and not any(lane.points for lane in site.lanes),
            "there are {} lanes, against {}".format(*lanes),
        ),
        "view": _view(site, stood, _UNSHIELDED_VIEW),
        "height": _height(site, stood, known_height(site, behind)),
    }


def _unshielded(site: Site, state: RunState) -> Iterator[Requirement]:
    found, distances, length = [], [], unit("length", site.units)
    for key, behind in stand_ins(site, state).items():
        stood = site.receiver(state.sheet.stood_at.get(key, ""))
        placed = behind and stood and site.lanes
        found.append(
            _unshielded_geometry(site, behind, stood) if placed and behind and stood else {}
        )
        if behind and site.lanes:
            distances.append(f"{behind.name} {length.text(near_lane(site, behind)[1])}")
    same = f"As far from the near lane as behind the wall, within {length.text(_PLACED_WITHIN_M)}"
    same += f" ({', '.join(distances)})" * bool(distances)
    for key, label, text, binding in (
        ("distance", "Same distance", same, True),
        ("ground", "Like ground", "Ground cover like that behind the wall", True),
        ("terrain", "Like terrain", "Terrain like that behind the wall", False),
        ("road", "Same road", "The same lanes, median and guard barriers", False),
        ("traffic", "Like traffic", "Equivalent traffic and speeds", False),
        ("view", "Sees 160° of road", "A view of the road over 160° or more", False),
        ("height", "Same height", "As high above the ground as behind the wall", False),
    ):
        requirement = Requirement(key, label, text, "5.6.1", binding)
        yield _settled(requirement, *(one.get(key) for one in found))


def site_requirements(site: Site, state: RunState) -> tuple[Requirement, ...]:
    """Empty for any other kind of run."""
    setup, answers = state.setup, state.sheet.site_answers
    if setup.method == "passby":
        listed = _pass_by(site, state)
    elif setup.phase == "unshielded":
        listed = _unshielded(site, state)
    else:
        return ()
    return tuple(one if one.fact else replace(one, met=answers.get(one.key)) for one in listed)


def requirement_findings(requirements: Sequence[Requirement]) -> Iterator[Finding]:
    for one in requirements:
        if one.met is False:
            asks = "requires" if one.binding else "advises"
            text = f"The manual ({one.section}) {asks}: {one.text[0].lower()}{one.text[1:]}."
            text += f" But {one.fact}." if one.fact else " This was not so."
            yield Finding(
                "repeat" if one.binding else "note",
                text + " Move, and measure again." * one.binding,
            )
    if unknown := [one.name for one in requirements if one.met is None]:
        yield Finding("missing", f"Site requirements not answered: {', '.join(unknown)}.")
