"""A site's fit in the technician's terms: levels with ranges, strays, and where to go next."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from gaptui.acoustics.decibels import Floats
from gaptui.numbers import db, plural
from gaptui.predict.fit.places import Place, Places, road_heading
from gaptui.predict.fit.process import Process, on_a_meter
from gaptui.predict.result import ReceiverLevels
from gaptui.site.layout import find_gaps
from gaptui.site.model import Site
from gaptui.site.priors import Priors, load_priors

EFFECT = (
    "Without the wall, the fit moves a level only by what the whole site shares, and by before "
    "runs. The rest goes to the wall, and so changes the predicted insertion loss. Degradation "
    "stays the model's. A design that was not measured takes the same correction, with a wider "
    "range."
)
_STRAY_CHANCE, _STRAY_DB, _MOST_STRAYS = 0.002, 3.0, 5
_NEAREST_MODEL = "fhwa108"  # whose priors serve a model that has none for this kind of site


def priors_for(site: Site, model: str) -> Priors:
    return load_priors("gaps" if find_gaps(site) else "walls", model, _NEAREST_MODEL)


class SiteFit:
    def __init__(
        self,
        site: Site,
        priors: Priors,
        microphones: Sequence[Place],
        measured: Sequence[float],
    ) -> None:
        """`measured` is what each microphone's meter had, background and all."""
        self.priors, self._heading = priors, road_heading(site)
        self.names = [place.receiver.name for place in microphones]
        self._process = Process(priors, self._arrays(microphones), np.array(measured, float))

    def _arrays(self, places: Sequence[Place]) -> Places:
        return Places.of(places, self._heading)

    @property
    def title(self) -> str:
        count = len(set(self.names))
        return f"site fit, {plural(count, 'microphone') if count else 'no microphone yet'}"

    def ranges(self, places: Sequence[Place]) -> list[tuple[float, float, float]]:
        """The level to expect on a meter, and the ends of its 90 % range."""
        columns = self._process.levels(self._arrays(places))
        return list(zip(*(column.tolist() for column in columns), strict=True))

    def loss_ranges(self, places: Sequence[Place]) -> list[tuple[float, float]]:
        """Of the insertion loss, for the traffic alone."""
        walled, bare = self._arrays(places), self._arrays(_bare(places))
        low, high = self._process.loss_errors(bare, walled).range
        loss = bare.level - walled.level
        return list(zip((loss + low).tolist(), (loss + high).tolist(), strict=True))

    def apply(self, places: Sequence[Place], has_wall: bool = True) -> list[ReceiverLevels]:
        """Each place's levels with the walls and without, as a meter would have them."""
        level, low, high = self._process.levels(self._arrays(places))
        bare: Floats = level
        if has_wall:
            open_ground = self._arrays(_bare(places))
            error = self._process.errors(open_ground).mean
            bare = on_a_meter(open_ground.level + error, open_ground.background)
            # A wall that the model has doing no harm is not made to do any.
            harm = np.minimum([place.levels.insertion_loss for place in places], 0.0)
            bare = np.maximum(bare, level + harm)
        columns = (column.tolist() for column in (level, low, high, bare))
        return [_moved(p.levels, *found) for p, *found in zip(places, *columns, strict=True)]

    def measure_next(self, places: Sequence[Place]) -> list[str]:
        """The most useful first."""
        return [places[i].receiver.name for i in self._process.most_useful(self._arrays(places))]

    @cached_property
    def misses(self) -> dict[str, float]:
        """Each microphone's measured level, less what the others foretell."""
        return {name: miss for name, (miss, _) in _left_out(self._process, self.names).items()}

    @cached_property
    def strays(self) -> dict[str, str]:
        """A warning for each microphone far outside its left-out range.

        One stray makes its neighbours look odd, so the worst is put by before the next is sought.
        """
        found: dict[str, str] = {}
        process, names = self._process, self.names
        while names and len(found) < _MOST_STRAYS:
            tried = _left_out(process, names)
            name = min(tried, key=lambda name: (tried[name][1], -abs(tried[name][0])))
            miss, chance = tried[name]
            if chance > _STRAY_CHANCE or abs(miss) < _STRAY_DB:
                break
            found[name] = (
                f"It reads {db(abs(miss))} dB {'above' if miss > 0 else 'below'} what the site "
                "fit foretells without it, far outside its range. Look at its position, its meter "
                "and its traffic."
            )
            rest = [index for index, one in enumerate(names) if one != name]
            process = Process(self.priors, process.microphones[rest], process.measured[rest])
            names = [names[index] for index in rest]
        return found


def _left_out(process: Process, names: Sequence[str]) -> dict[str, tuple[float, float]]:
    rows = defaultdict(list)
    for index, name in enumerate(names):
        rows[name].append(index)
    return {name: process.left_out(them) for name, them in rows.items()}


def _bare(places: Sequence[Place]) -> list[Place]:
    return [replace(place, walled=False, change=0.0) for place in places]


def _moved(raw: ReceiverLevels, leq: float, low: float, high: float, bare: float) -> ReceiverLevels:
    others = {key: getattr(raw, key) for key in ("leq_single_wall", "l10", "ldn", "lden")}
    moved = {key: level + leq - raw.leq for key, level in others.items() if level is not None}
    return replace(raw, leq=leq, leq_low=low, leq_high=high, leq_no_barrier=bare, **moved)
