"""What a microphone heard in the time that another of its run measured too."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gaptui.acoustics.decibels import Floats, energy_mean
from gaptui.job.run import RunState
from gaptui.study.results import logs


@dataclass(frozen=True, eq=False)
class Timeline:
    """The levels that count, on the run's clock."""

    start: Floats
    duration: Floats
    level: Floats

    @cached_property
    def _in_order(self) -> tuple[Floats, Floats, Floats]:
        """Each row's start and duration, and the seconds measured before it."""
        order = np.argsort(self.start, kind="stable")
        duration = self.duration[order]
        return self.start[order], duration, np.cumsum(duration) - duration

    def _measured_by(self, moments: Floats) -> Floats:
        """How many seconds it had measured at each of these."""
        start, duration, earlier = self._in_order
        last = np.maximum(np.searchsorted(start, moments, "right") - 1, 0)
        return np.asarray(earlier[last] + np.clip(moments - start[last], 0, duration[last]))

    def beside(self, other: "Timeline") -> tuple[float, float | None]:
        """The seconds that they share, and this one's Leq in them."""
        shared = other._measured_by(self.start + self.duration) - other._measured_by(self.start)
        shared = np.clip(shared, 0, self.duration)
        total = float(shared.sum())
        return total, energy_mean(self.level, shared) if round(total) else None


def timeline(state: RunState, microphone: str) -> Timeline | None:
    """Only a minute sheet and a log of several rows say when each level was heard."""
    if state.setup.method == "intervals":
        kept = [one for one in state.readings_of(microphone) if not one.spoiled]
        duration = np.full(len(kept), float(state.setup.interval_s))
        start = duration * [one.reading.round for one in kept]
        levels = np.array([one.value.level for one in kept], dtype=float)
        return Timeline(start, duration, levels) if kept else None
    track = logs.track(state, microphone) if state.setup.method == "log" else None
    if not track or len(track.kept) < 2 or not track.kept.any():
        return None
    series = track.series
    return Timeline(*(one[track.kept] for one in (series.start, series.duration, series.level)))
