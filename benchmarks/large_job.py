"""300 runs and 300 receivers, beside 30 of each. Aim: at most 10 times as long."""

import random
from functools import partial

from benchmarks.many_sites import afresh
from benchmarks.timing import side_by_side
from gaptui.field.pacing import Clock
from gaptui.job.entries import Setup, Totals
from gaptui.job.job import Job
from gaptui.report.writing import write_report
from gaptui.site.presets import load_site
from gaptui.study.recording import sites
from gaptui.study.recording.recorder import Recorder


def made(path, size):
    site, dice = load_site("problem-7"), random.Random(1)
    receivers = [
        {"name": str(n), "x": n % 30 * 5, "y": -(n // 30) * 5, "z": 1.5} for n in range(size)
    ]
    with Job.open(path) as job:
        sites.save_site(job, site.changed(receivers=receivers))
        for one in receivers:
            setup = Setup(phase="after", microphones={"1": one["name"]}, rows=("EB", "WB"))
            counts = {"auto": dice.randint(80, 120), "heavy_truck": 9}
            speeds = dict.fromkeys(counts, 80.0)
            totals = [
                Totals(row=n, duration_s=900, vehicles=counts, speeds_kmh=speeds) for n in (0, 1)
            ]
            recorder = Recorder(job, job.start_run(setup, *totals), Clock())
            recorder.copy({"1": [dice.randint(52, 60) for _ in range(50)]})
            recorder.finish()
    return path


def measure(folder):
    paths = [made(folder / f"{size}.gap", size) for size in (30, 300)]
    steps = {
        "open": lambda job: Job(job.path),
        "compare": afresh,
        "page": lambda job: (afresh(job), write_report(job, folder / "report.html")),
        "workbook": lambda job: (afresh(job), write_report(job, folder / "report.xlsx")),
    }
    for name, step in steps.items():
        small, large = side_by_side(*(partial(step, Job(path)) for path in paths), repeats=5)
        yield f"{name}: {large:.2f} s against {small:.2f} s, {large / small:.1f} times"
