"""Comparing 10 sites and 300 runs, beside one site and 30 runs. Aim: at most 10 times as long."""

import random
from functools import partial

from benchmarks.timing import GAPTUI, run, side_by_side
from gaptui.job.job import Job
from gaptui.study.compare.project import conclude
from gaptui.study.recording import sites
from tests.builders import add_run, wall_site


def made(path, count):
    dice = random.Random(1)
    with Job.open(path) as job:
        for number in range(count):
            if number:
                sites.add_site(job, str(number))
            sites.save_site(job, wall_site(str(number)))
            for phase, level in [("before", 65), ("after", 56)] * 15:
                levels = {"ref": 72 + dice.random(), "house": level + dice.random()}
                add_run(job, phase, levels, traffic=0.8 + dice.random() / 2)
    return path


def afresh(job):
    for site in job.sites:
        site.revision += 1  # or the last comparison would be used again
    conclude(job)


def after_a_run(job):
    job.here.revision += 1
    conclude(job)


def measure(folder):
    paths = [made(folder / f"{count}.gap", count) for count in (1, 10)]
    steps = {
        "from nothing": afresh,
        "after a change at one site": after_a_run,
        "gaptui show": lambda job: run(GAPTUI, "show", job.path, "--json"),
    }
    for name, step in steps.items():
        small, large = side_by_side(*(partial(step, Job(path)) for path in paths), repeats=15)
        yield f"{name}: {large:.3f} s against {small:.3f} s, {large / small:.1f} times"
