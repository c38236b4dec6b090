"""A finished before-and-after job. The site is published; every measurement is made up."""

import random

from gaptui.job import entries
from gaptui.job.entries import Check, Entry, Event, Phase, Reading, Setup, Sheet, Totals, Value
from gaptui.job.job import Job
from gaptui.site.parts import Receiver
from gaptui.site.presets import load_site
from gaptui.study.recording.sites import save_site

_MADE_UP = "made up"
_MICROPHONES = {name: name for name in ("ref", "garden", "house")}
# Each run's phase, the middle of each microphone's readings, and its autos in ten minutes.
_RUNS: tuple[tuple[Phase, tuple[float, ...], int], ...] = (
    ("before", (72.6, 68.0, 65.6), 53),
    ("before", (72.9, 68.4, 65.7), 56),
    ("after", (72.5, 57.6, 57.2), 52),
    ("after", (72.2, 57.1, 56.6), 50),
)


def fill_demo(job: Job) -> None:
    job.add(job.settings.changed(model="fhwa108"))  # whose worked example the site is
    site = load_site("problem-7")
    receivers = (
        Receiver(name="ref", y=48.17, z=5.5, reference=True),
        Receiver(name="garden", y=30.0, z=1.5, category="B"),
        site.receivers[0].changed(name="house", category="B"),
    )
    credit = f"{site.credit} The reference, the garden and all runs are {_MADE_UP}."
    save_site(job, site.changed(name=f"Demo ({_MADE_UP})", credit=credit, receivers=receivers))
    dice = random.Random(7)
    for phase, middles, autos in _RUNS:
        setup = Setup(
            phase=phase,
            microphones=_MICROPHONES,
            reference="ref",
            rows=("EB", "WB"),
            label=_MADE_UP,
        )
        job.start_run(setup, _sheet(), *_readings(dice, middles), *_traffic(autos))


def _sheet() -> Sheet:
    return Sheet(
        operator=_MADE_UP,
        meter=_MADE_UP,
        calibrator=_MADE_UP,
        response="slow",
        checks=dict.fromkeys(_MICROPHONES, Check(before=94.0, after=94.1)),
        wind_kmh=3.0,
        wind_angle=90.0,
        temperature_c=18.0,
        humidity=55.0,
        cloud="clear",
        wet_road=False,
        notes=f"Every value of this run is {_MADE_UP}, to show the app.",
    )


def _readings(dice: random.Random, middles: tuple[float, ...]) -> list[Entry]:
    made: list[Entry] = [Event(event="start", elapsed_s=0.0)]
    for slot in range(50):
        passing = 7 * (dice.random() - 0.5)
        for key, middle in zip(_MICROPHONES, middles, strict=True):
            value = Value(level=float(round(middle + passing + dice.random() - 0.5)))
            made.append(
                Reading(microphone=key, value=value, round=slot + 1, slot=slot, elapsed_s=10 * slot)
            )
    return [*made, entries.Event(event="finish", elapsed_s=600.0)]


def _traffic(autos: int) -> list[Entry]:
    return [
        Totals(
            row=row,
            duration_s=600.0,
            vehicles={"auto": autos - 6 * row, "medium_truck": 4 - 2 * row, "heavy_truck": 4},
            speeds_kmh={"auto": 76.0, "medium_truck": 74.0, "heavy_truck": 73.0},
        )
        for row in (0, 1)
    ]
