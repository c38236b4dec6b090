"""Several sites in one job, and jobs joined as sites."""

import shutil
from datetime import date
from pathlib import Path

import pytest
from pytest import approx

from gaptui.errors import InputError
from gaptui.job.entries import Meter
from gaptui.job.job import Job
from gaptui.study.recording import setups, sites
from gaptui.study.results.runs import run_result
from tests.builders import add_run, wall_site


def made(name, *levels, **changes):
    with Job.open(Path(f"{name}.gap")) as job:
        sites.save_site(job, wall_site(name, **changes))
        sites.name_model(job, "fhwa108")
        for level in levels:
            add_run(job, "after" if job.site.walls else None, {"house": level})
    return job.path


def test_jobs_made_one_for_each_site_are_joined_once(gaptui):
    elm, oak = made("Elm", 56), made("Oak", 70, 65, walls=[])
    before = oak.read_bytes()
    assert gaptui.json("merge", elm, oak, "--as-site", "Oak St")["runs_added"] == 2
    records = len(Job(elm).records)
    for name in ("Oak St", "Another name"):
        assert gaptui.json("merge", elm, oak, "--as-site", name)["runs_added"] == 0
    assert len(Job(elm).records) == records and oak.read_bytes() == before

    shown = gaptui.json("show", elm)
    assert [(one["site"], one["run"], one["passes"]) for one in shown["validation"]] == [
        ("Elm", 1, True),
        ("Oak St", 2, False),
        ("Oak St", 3, True),
    ]
    # A site with no wall does not count toward the goal.
    assert (shown["validated"], shown["meets_design_goal"]) == (False, True)
    assert gaptui.json("show", elm, "--site", "elm")["validated"]

    with Job.open(oak) as job:
        add_run(job, None, {"house": 66})
    gaptui.text("merge", elm, oak, "--as-site", "Oak St")
    assert [len(one.runs) for one in Job(elm).sites] == [1, 3]


def test_jobs_copied_from_one_template_stay_apart(gaptui):
    template = made("Template")
    Job.open(Path("all.gap")).close()
    for name in "AB":
        with Job.open(Path(shutil.copy(template, f"{name}.gap"))) as job:
            add_run(job, "after", {"house": 56})
        gaptui.text("merge", "all.gap", job.path, "--as-site", name)
    assert [(one.name, len(one.runs)) for one in Job(Path("all.gap")).sites] == [("A", 1), ("B", 1)]
    assert "already" in gaptui.error("merge", "all.gap", made("C", 57), "--as-site", "a")


def test_a_command_that_needs_one_site_asks_for_it(gaptui):
    elm, third = made("Elm", 56), made("Third", 57)
    gaptui.text("merge", elm, made("Oak", 56), "--as-site", "Oak")
    assert "--site (Elm, Oak)" in gaptui.error("merge", elm, third)
    assert "--site: Elm, Oak" in gaptui.error("measure", elm)
    assert "--site: Elm, Oak" in gaptui.error("merge", third, elm, "--as-site", "X")
    gaptui.text("merge", elm, third, "--site", "Oak")
    assert [len(one.runs) for one in Job(elm).sites] == [1, 2]


def test_two_copies_of_a_project_keep_each_run_at_its_site(gaptui):
    elm = made("Elm", 56)
    with Job.open(Path(shutil.copy(elm, "copy.gap"))) as copy:
        add_run(copy, "after", {"house": 57})
        sites.add_site(copy, "Oak", copy.here)
        add_run(copy, "after", {"house": 58})
    for _ in range(2):
        gaptui.text("merge", elm, copy.path)
    assert [(one.name, len(one.runs)) for one in Job(elm).sites] == [("Elm", 2), ("Oak", 1)]


def test_a_copy_takes_nothing_that_was_measured(job):
    site = wall_site()
    sites.save_site(job, site.changed(receivers=[site.receivers[1].changed(measured=56.0)]))
    add_run(job, "after", {"house": 56})
    copy = sites.add_site(job, "Oak", job.here)
    assert (copy.runs, copy.built.receivers[0].measured, copy.built.walls) == ([], None, site.walls)
    with pytest.raises(InputError, match="no change"):
        sites.undo_site(job)
    sites.move_run(job, job.runs[0], copy)
    sites.remove_site(job, job.sites[0])
    assert [(one.name, len(one.runs)) for one in Job(job.path).sites] == [("Oak", 1)]


def test_meters_follow_their_place_in_the_list_to_a_new_site(job):
    meters = {"ref": Meter(serial="1"), "house": Meter(serial="2", calibrated=date(2024, 1, 2))}
    sites.save_site(job, wall_site())
    run = add_run(job, "after", {"ref": 72, "house": 56}, meters=meters)
    assert "over a year old" in run_result(job, run).verdict.findings[0].text
    sites.add_site(job, "Oak")
    receivers = [{"name": name, "y": 0.0, "z": 1.5} for name in ("2A", "2B", "2C")]
    sites.save_site(job, wall_site("Oak", receivers=receivers))
    found = run_result(job, setups.start_run(job, setups.next_setup(job))).microphones
    assert [(one.name, one.meter.serial, one.check.before) for one in found] == [
        ("2A", "1", approx(94)),
        ("2B", "2", approx(94)),
    ]
