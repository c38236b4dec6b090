"""A finished job with each kind of day: validation, a wall, and a gap. Every level is made up."""

import random
from collections.abc import Iterator, Mapping, Sequence

from gaptui.job.entries import (
    Check,
    Entry,
    Event,
    Method,
    Phase,
    Reading,
    SetAside,
    Setup,
    Sheet,
    Totals,
    Value,
)
from gaptui.job.job import Job
from gaptui.job.run import Run
from gaptui.site import templates
from gaptui.site.carriageways import directions
from gaptui.site.model import Site
from gaptui.site.parts import Panel, Receiver
from gaptui.site.presets import load_site
from gaptui.site.vehicles import VEHICLES
from gaptui.study.recording import sites

_MADE_UP = "made up"
_SPEEDS = {"town": (76.0, 74.0, 73.0), "freeway": (100.0, 96.0, 93.0)}


def fill_demo(job: Job) -> None:
    job.add(job.project.changed(name=f"Demo ({_MADE_UP})"))
    _validation_day(job)
    sites.add_site(job, "Mill Road")
    wall_day(job)
    sites.add_site(job, "Pine Court")
    _gap_day(job)
    job.here = job.sites[0]


def _validation_day(job: Job) -> None:
    road = templates.with_road(Site(name="Elm Street", ground="soft"), 4, 3.66, 9.0, 30.0, 0.0)
    receivers = [Receiver(name=name, y=y, z=1.5) for name, y in (("1A", 0.0), ("1B", -30.0))]
    sites.save_site(job, road.changed(receivers=receivers))
    _run(job, None, "intervals", {"1A": 71.1, "1B": 65.7}, (410, 14, 22))
    _run(job, None, "intervals", {"1A": 71.9, "1B": 65.2}, (385, 11, 25))
    sites.add_site(job, "Oak Avenue", like=job.here)
    spoiled = _run(job, None, "intervals", {"1A": 71.3, "1B": 70.9}, (395, 12, 20))
    job.add(SetAside(reason="a lawn mower at 1B"), run=spoiled)
    _run(job, None, "intervals", {"1A": 71.5, "1B": 65.8}, (420, 13, 23))


def wall_day(job: Job) -> None:
    """At the site being worked at, which becomes that of problem 7 of FHWA-RD-77-108."""
    job.add(job.settings.changed(model="fhwa108"))
    site = load_site("problem-7")
    receivers = (
        Receiver(name="ref", y=48.17, z=5.5, reference=True),
        Receiver(name="garden", y=30.0, z=1.5, category="B"),
        site.receivers[0].changed(name="house", category="B"),
    )
    credit = f"{site.credit} The reference, the garden and all runs are {_MADE_UP}."
    sites.save_site(job, site.changed(name="Mill Road", credit=credit, receivers=receivers))
    runs: Sequence[tuple[Phase, tuple[float, ...], int]] = (
        ("before", (72.6, 68.0, 65.6), 76),
        ("before", (72.9, 68.4, 65.7), 80),
        ("after", (72.5, 57.6, 57.2), 74),
        ("after", (72.2, 57.1, 56.6), 71),
    )
    for phase, middles, autos in runs:
        levels = dict(zip(("ref", "garden", "house"), middles, strict=True))
        _run(job, phase, "checkoff", levels, (autos, 5, 6), "town")


def _gap_day(job: Job) -> None:
    site = templates.with_road(job.site, 4, 3.66, 10.0, 12.0, 0.0)
    site = templates.with_gap(site, 12.0, 6.0, "right", (4.5, 4.5), 0.0, 0.0)
    site = templates.with_grid(site, (-35.0, -12.0, 1.5), (15.0, -12.0), (3, 2))
    sites.save_site(job, site.changed(receivers=[r.changed(category="B") for r in site.receivers]))
    _run(job, "after", "intervals", {"2": 67.2, "6": 63.1}, (395, 14, 23))
    far, near = job.site.walls
    lined = (
        wall.changed(panels=[Panel(face=face, x=(-12.0, 0.0), nrc=0.85)])
        for wall, face in zip((far, near), ("-y", "+y"), strict=True)
    )
    sites.save_design(job, "lined", tuple(lined))


def _run(
    job: Job,
    phase: Phase | None,
    method: Method,
    levels: Mapping[str, float],
    vehicles: Sequence[int],
    road: str = "freeway",
) -> Run:
    """`vehicles` pass each way in 15 minutes."""
    setup = Setup(
        phase=phase,
        method=method,
        microphones={name: name for name in levels},
        reference="ref" if "ref" in levels else None,
        rows=directions(job.site),
        label=_MADE_UP,
    )
    counts = (
        Totals(
            row=row,
            duration_s=900.0,
            vehicles=dict(zip(VEHICLES, vehicles, strict=False)),
            speeds_kmh=dict(zip(VEHICLES, _SPEEDS[road], strict=False)),
        )
        for row in (0, 1)
    )
    readings = _readings(random.Random(len(job.runs)), method, levels)
    ends = Event(event="start", elapsed_s=0.0), Event(event="finish", elapsed_s=900.0)
    return job.start_run(setup, _sheet(list(levels)), ends[0], *readings, ends[1], *counts)


def _sheet(microphones: Sequence[str]) -> Sheet:
    return Sheet(
        operator=_MADE_UP,
        meter=_MADE_UP,
        calibrator=_MADE_UP,
        response="slow",
        checks=dict.fromkeys(microphones, Check(before=94.0, after=94.1)),
        wind_kmh=3.0,
        wind_angle=90.0,
        temperature_c=18.0,
        humidity=55.0,
        cloud="clear",
        wet_road=False,
        notes=f"Every value of this run is {_MADE_UP}, to show the app.",
    )


def _readings(dice: random.Random, method: Method, levels: Mapping[str, float]) -> Iterator[Entry]:
    by_minute = method == "intervals"
    count, pace_s, swing = (15, 60.0, 2.0) if by_minute else (50, 10.0, 7.0)
    for slot in range(count):
        passing = swing * (dice.random() - 0.5)
        for name, middle in levels.items():
            level = round(middle + passing + dice.random() - 0.5, 1 if by_minute else 0)
            value = Value(level=level, duration_s=pace_s if by_minute else None)
            yield Reading(
                microphone=name, value=value, round=slot + 1, slot=slot, elapsed_s=pace_s * slot
            )
