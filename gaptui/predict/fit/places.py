"""Places as the fit sees them, and how alike the model's errors are at two of them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields
from statistics import fmean

import numpy as np
from numpy.typing import NDArray

from gaptui.acoustics.decibels import Floats
from gaptui.predict.result import ReceiverLevels
from gaptui.site.lines import nearest_piece
from gaptui.site.model import Site
from gaptui.site.parts import Receiver
from gaptui.site.priors import Priors


@dataclass(frozen=True)
class Place:
    """A receiver in one hour of traffic, with the walls or without them."""

    receiver: Receiver
    levels: ReceiverLevels  # of the traffic alone
    walled: bool = True
    occasion: str | None = None  # the run or period; places that share one share its count's error
    change: float = 0.0  # what an unmeasured design is predicted to do to the level


def road_heading(site: Site) -> float:
    """In radians, of the piece of road that is nearest to the receivers."""
    if not site.receivers or not any(lane.points for lane in site.lanes):
        return 0.0
    x, y = fmean(one.x for one in site.receivers), fmean(one.y for one in site.receivers)
    start, stop = nearest_piece((lane.line for lane in site.lanes), x, y)
    return math.atan2(stop[1] - start[1], stop[0] - start[0])


@dataclass(frozen=True)
class Places:
    """The same, as arrays."""

    position: Floats  # along the road, across it and up
    level: Floats
    background: Floats  # -inf where there is none
    shielding: Floats
    change: Floats
    group: NDArray[np.int_]  # 0 is a reference; 1 has no wall, and 2 has
    case: NDArray[np.int_]  # 0 is none
    occasion: NDArray[np.str_]

    @classmethod
    def of(cls, places: Sequence[Place], heading: float) -> "Places":
        cos, sin = math.cos(heading), math.sin(heading)
        turn = np.array([[cos, -sin, 0.0], [sin, cos, 0.0], [0.0, 0.0, 1.0]])
        receivers = [place.receiver for place in places]
        group = np.array([0 if p.receiver.is_reference else 1 + p.walled for p in places], int)
        return cls(
            np.array([(one.x, one.y, one.z) for one in receivers]).reshape(-1, 3) @ turn,
            np.array([p.levels.leq if p.walled else p.levels.leq_no_barrier for p in places]),
            np.array([-np.inf if one.background is None else one.background for one in receivers]),
            np.array([max(0.0, place.levels.insertion_loss) for place in places]) * (group == 2),
            np.array([place.change for place in places]),
            group,
            np.array([place.levels.case or 0 for place in places], int) * (group == 2),
            np.array([place.occasion or "" for place in places], str),
        )

    def __len__(self) -> int:
        return len(self.level)

    def __getitem__(self, index: object) -> "Places":
        return Places(*(getattr(self, field.name)[index] for field in fields(self)))


def shared_error(priors: Priors, one: Places, other: Places) -> Floats:
    """The covariance of the model's error, place by place. Their arrays broadcast."""
    reach = priors.along_m, priors.across_m, priors.up_m
    squares = (
        ((one.position[..., axis] - other.position[..., axis]) / metres) ** 2
        for axis, metres in enumerate(reach)
    )
    apart = np.sqrt(sum(squares))
    # A reference shows the source alone, and a place without the wall says nothing of the wall.
    alike = (one.group == other.group) & (one.group > 0)
    return np.asarray(
        priors.site**2
        + priors.count**2 * ((one.occasion == other.occasion) & (one.occasion != ""))
        + priors.shielding**2 * one.shielding * other.shielding
        + priors.local**2 * alike * np.exp(-apart)
        + priors.case**2 * ((one.case == other.case) & (one.case > 0))
    )


def covariance(priors: Priors, rows: Places, columns: Places) -> Floats:
    return shared_error(priors, rows[:, None], columns[None, :])


def variance(priors: Priors, places: Places) -> Floats:
    """With what no measurement can show: a count to come, and a design's own error."""
    unseen = priors.count**2 * (places.occasion == "") + (priors.change * places.change) ** 2
    return np.asarray(shared_error(priors, places, places) + unseen)
