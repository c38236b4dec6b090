"""Made-up days of six runs, for the report."""

import random
from datetime import date
from pathlib import Path

from PIL import Image

from gaptui.files.pictures import read_picture
from gaptui.job.entries import Event, Meter, Picture, Setup, SiteRecord, Totals
from gaptui.meters.reader import read_levels
from gaptui.study.recording import sites
from gaptui.study.recording.minute_sheet import MinuteSheet
from gaptui.study.recording.recorder import Recorder
from gaptui.study.results.logs import log_entry
from tests.builders import FakeClock, good_sheet, wall_site
from tests.study.results.test_logs import write_log

NAMES = ("1A", "1B", "ref")


def _levels(job, run, levels, dice):
    recorder, method = Recorder(job, run, FakeClock().clock), run.state.setup.method
    count = {"intervals": 15, "checkoff": 90, "log": 900}[method]
    made = {n: [round(at + dice.gauss(0, 1), 1) for _ in range(count)] for n, at in levels.items()}
    if method == "log":
        for name, series in made.items():
            write_log("log.csv", series)
            entry, samples = log_entry(name, f"{name}.csv", read_levels(Path("log.csv")))
            job.add(entry, run=run, samples=samples)
    else:
        recorder.copy(made)
    if method == "intervals":
        MinuteSheet(recorder).note(5, "dog", ["1A", "1B"])
        MinuteSheet(recorder).note(6, "distant aircraft", [])


def fill_day(job, site_count=3, method="intervals", walls=False):
    dice = random.Random(1)
    job.add(job.project.changed(name="Route 9 widening", number="0012345"))
    Image.new("RGB", (800, 600), "green").save("photo.jpg")
    receivers = [
        {"name": n, "y": y, "z": z}
        for n, y, z in zip(NAMES, (30, 0, 48.17), (1.5, 1.5, 5.5), strict=True)
    ]
    receivers = [one | {"category": "B"} for one in receivers[:2]] + receivers[2:]
    meters = {
        n: Meter(model="Model 831", serial=str(1000 + k), calibrated=date(2026, 1, 9))
        for k, n in enumerate(NAMES)
    }
    for number in range(site_count):
        name = f"{number + 1}00 Elm Street"
        if number:
            sites.add_site(job, name)
        sites.save_site(
            job, wall_site(name, receivers=receivers, **({} if walls else {"walls": []}))
        )
        sites.name_model(job, "fhwa108")
        job.add(SiteRecord(address=name, land_use="homes", pavement="asphalt", permission="given"))
        job.add(
            Picture(key=name, caption="1A, looking north"),
            samples=read_picture(Path("photo.jpg")).jpeg,
        )
        for index in range(6 // site_count):
            phase = ("before", "after")[index % 2] if walls else None
            setup = Setup(
                phase=phase, method=method, microphones={n: n for n in NAMES}, rows=("EB", "WB")
            )
            run = job.start_run(setup, good_sheet(NAMES, meters=meters, calibrator="CAL200"))
            levels = (58, 56, 72) if phase == "after" else (68, 65 - 5 * (run.number == 3), 72)
            _levels(job, run, dict(zip(NAMES, levels, strict=True)), dice)
            counts, speeds = {"auto": 79, "medium_truck": 6, "heavy_truck": 6}, {"auto": 75}
            for row in (0, 1)[: 1 if run.number == 6 else 2]:
                job.add(
                    Totals(row=row, duration_s=900, vehicles=counts, speeds_kmh=speeds), run=run
                )
            job.add(Event(event="finish", elapsed_s=900), run=run)
