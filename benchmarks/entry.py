"""From Enter to saved and shown, in a real terminal. Aim: 50 ms at the 95th percentile."""

import random
import time

import numpy as np

from benchmarks.timing import GAPTUI
from gaptui.field.pacing import Clock
from gaptui.job.entries import Setup
from gaptui.job.job import Job
from gaptui.study.recording.recorder import Recorder
from tests.terminal import Terminal


def job_with(path, runs, readings):
    dice = random.Random(1)
    with Job.open(path) as job:
        for _ in range(runs):
            recorder = Recorder(job, job.start_run(Setup()), Clock())
            recorder.copy({"1": [dice.randint(60, 75) for _ in range(readings)]})
    return path


def milliseconds(path):
    app, times = Terminal(GAPTUI, "measure", path), []
    app.wait_for("Traffic")
    for number in range(100):
        level = f"{65 + number % 10}.5"
        app.type(level)
        app.rest(0.15)
        since, start = len(app.output), time.perf_counter()
        app.type("\r")
        app.wait_for(f"Logged {level}", since)
        times.append(1000 * (time.perf_counter() - start))
    app.kill()
    return np.percentile(times, [50, 95])


def measure(folder):
    base = None
    for runs, readings in ((1, 50), (100, 50), (1, 5000)):
        median, slow = milliseconds(job_with(folder / f"{runs}-{readings}.gap", runs, readings))
        base = base or slow
        yield (
            f"{runs} x {readings} readings: median {median:.0f} ms, 95th percentile {slow:.0f} ms, "
            f"{slow / base:.2f} times the first"
        )
