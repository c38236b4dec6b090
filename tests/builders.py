"""Sites, runs and clocks for the tests."""

from datetime import datetime, timedelta, timezone

from gaptui.field.pacing import Clock
from gaptui.job.entries import Check, Event, Reading, Setup, Sheet, Totals, Value
from gaptui.site.model import Site
from gaptui.site.presets import load_site
from gaptui.site.vehicles import VEHICLES

# FHWA-DP-45-1R, figure 2.
MANUAL_TALLY = {
    78: 1, 77: 1, 76: 3, 75: 2, 74: 2, 73: 2, 71: 3, 70: 1, 69: 2, 68: 5,
    67: 2, 66: 4, 65: 7, 64: 5, 63: 3, 62: 3, 61: 1, 60: 2, 58: 1,
}  # fmt: skip
MANUAL_READINGS = [level for level, count in MANUAL_TALLY.items() for _ in range(count)]


class FakeClock:
    def __init__(self):
        self.seconds = 0.0
        self.wall = datetime(2026, 5, 4, 9, 0, tzinfo=timezone(timedelta(hours=-4)))
        self.clock = Clock(lambda: self.seconds, self.now)

    def now(self):
        return self.wall

    def advance(self, seconds, steady=True):
        self.seconds += seconds * steady
        self.wall += timedelta(seconds=seconds)


def flows(*volumes, speed=75):
    return {v: {"per_hour": n, "speed": speed} for v, n in zip(VEHICLES, volumes, strict=False)}


def road(y, traffic, *, z=1.5, receiver=None, lane=None, **rest):
    """One lane, and one receiver at the origin."""
    return Site.build(
        {
            "lanes": [{"name": "1", "y": y, **(lane or {})}],
            "receivers": [{"name": "r", "y": 0.0, "z": z, **(receiver or {})}],
            "traffic": {"hour": {"1": traffic}},
            **rest,
        }
    )


def good_sheet(names, **changes):
    return Sheet(
        **{
            "operator": "test",
            "meter": "test",
            "checks": dict.fromkeys(names, Check(before=94.0, after=94.0)),
            "wind_kmh": 0.0,
            "temperature_c": 20.0,
            "wet_road": False,
            **changes,
        }
    )


def add_run(job, phase, levels, *, traffic=1.0, duration=900.0, design=None, **sheet):
    """A finished meter run. `traffic` scales problem 7's hour; None counts nothing."""
    setup = Setup(
        phase=phase,
        method="meter",
        microphones={name: name for name in levels},
        reference="ref" if "ref" in levels else None,
        rows=("EB", "WB"),
        design=design,
    )
    made = [
        Reading(microphone=name, value=Value(level=level, duration_s=duration))
        for name, level in levels.items()
    ]
    for row, counts in enumerate([(317, 24, 22), (281, 12, 25)] if traffic else []):
        vehicles = dict(zip(VEHICLES, counts, strict=False))
        speeds = dict.fromkeys(vehicles, 75.0)
        made.append(
            Totals(row=row, duration_s=3600 / traffic, vehicles=vehicles, speeds_kmh=speeds)
        )
    finish = Event(event="finish", elapsed_s=0)
    return job.start_run(setup, good_sheet(levels, **sheet), *made, finish)


def wall_site(name="Elm", **changes):
    """Problem 7: `house` gets 65.26 with no wall and 55.82 with it, and `ref` 71.91."""
    site = load_site("problem-7")
    house = site.receivers[0].changed(name="house", category="B")
    receivers = [{"name": "ref", "y": 48.17, "z": 5.5}, house]
    return site.changed(**{"name": name, "receivers": receivers, **changes})
