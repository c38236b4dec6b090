"""One job, copied to two laptops that both go on, and then merged."""

import random
import shutil
from datetime import datetime
from pathlib import Path

import pytest

from gaptui.job import entries
from gaptui.job.entries import Value
from gaptui.job.job import Job
from gaptui.study.recording import sites
from gaptui.study.recording.merging import merge_jobs
from gaptui.study.recording.recorder import Recorder
from gaptui.study.results.runs import run_results
from tests.builders import add_run, wall_site

JOBS = Path(__file__).parents[1] / "cases" / "jobs"


def copy(path, name, clock):
    shutil.copyfile(path, name)
    return Job(Path(name), clock.now)


@pytest.fixture
def laptops(job, clock):
    sites.save_site(job, wall_site())
    add_run(job, "after", {"house": 56, "ref": 72})
    return copy(job.path, "a.gap", clock), copy(job.path, "b.gap", clock)


def reading(job, name="house"):
    return job.runs[0].state.readings_of(name)[0].uid


def test_a_run_set_aside_on_one_laptop_and_noted_on_the_other(gaptui):
    for name in "ab":
        shutil.copyfile(JOBS / f"fork-{name}.gap", f"{name}.gap")
    note = Job(Path("b.gap")).runs[2].state.sheet.notes
    assert gaptui.json("merge", "a.gap", "b.gap")["runs_added"] == 0
    first, second, third = run_results(Job(Path("a.gap")))
    assert note and third.sheet.notes == note
    assert third.set_aside and not first.set_aside and not second.set_aside


def test_changes_to_different_things_all_apply(laptops):
    a, b = laptops
    sheet = a.runs[0].state.sheet
    a.add(
        entries.Correction(target=reading(a), value=Value(level=57, duration_s=900)), run=a.runs[0]
    )
    a.add(sheet.changed(operator="JB", notes="dog"), run=a.runs[0])
    sites.save_site(a, a.site.changed(ground="soft", name="Elm Street"))
    b.add(sheet.changed(calibrator="CAL200", notes="mower"), run=b.runs[0])
    b.add(entries.MeterAside(microphone="ref", reason="fell over"), run=b.runs[0])
    b.add(b.settings.changed(left_out={"house": "wind"}), b.project.changed(number="PI 7"))
    sites.save_site(b, b.site.changed(walls=[b.site.walls[0].changed(top=3)]))
    assert "disagree" not in merge_jobs(a, b)
    merged = Job(a.path)
    (run,) = run_results(merged)
    assert (run.microphones[0].leq, run.microphones[1].set_aside) == (57, "fell over")
    assert (run.sheet.operator, run.sheet.calibrator) == ("JB", "CAL200")
    assert sorted(run.sheet.notes.split()) == ["dog", "mower"]
    assert (merged.site.name, merged.site.walls[0].top) == ("Elm Street", 3)
    assert (merged.settings.left_out, merged.project.number) == ({"house": "wind"}, "PI 7")


def test_a_true_conflict_gives_both_values(laptops, clock):
    for laptop, level in zip(laptops, (57, 58), strict=True):
        clock.advance(60)
        value = Value(level=level, duration_s=900)
        laptop.add(entries.Correction(target=reading(laptop), value=value), run=laptop.runs[0])
    account = merge_jobs(laptops[1], laptops[0])
    (run,) = run_results(Job(laptops[1].path))
    assert run.microphones[0].leq == 58
    for text in (account, " ".join(one.text for one in run.verdict.findings)):
        assert "disagree" in text and "level 57" in text and "level 58" in text


@pytest.mark.parametrize("step", [1, -1])
def test_the_later_change_stands_whatever_the_time_zones(laptops, clock, step):
    # 10:00 at UTC-4 is 14:00 UTC, so the laptop that shows 09:00 is the later by a millisecond.
    changes = {"early": "2026-05-04T10:00:00.000-04:00", "late": "2026-05-04T09:00:00.001-05:00"}
    for laptop, (word, at) in zip(laptops, changes.items(), strict=True):
        clock.wall = datetime.fromisoformat(at)
        laptop.add(laptop.project.changed(number=word), entries.SiteRecord(address=word))
        laptop.add(laptop.runs[0].state.sheet.changed(operator=word), run=laptop.runs[0])
    job, other = laptops[::step]
    merge_jobs(job, other)
    found = job.project.number, job.here.record.address, job.runs[0].state.sheet.operator
    assert found == ("late", "late", "late")


@pytest.fixture
def mid_run(job, clock):
    recorder = Recorder(job, job.start_run(entries.Setup()), clock.clock)
    recorder.log(Value(level=65))
    return [
        Recorder(laptop, laptop.runs[0], clock.clock)
        for laptop in (copy(job.path, name, clock) for name in ("a.gap", "b.gap"))
    ]


def test_readings_that_both_copies_hold_do_not_count_twice(mid_run, clock):
    for recorder, level in zip(mid_run, (70, 60), strict=True):
        clock.advance(1)
        recorder.log(Value(level=level))
    merge_jobs(mid_run[1].job, mid_run[0].job)
    runs = run_results(Job(Path("b.gap")))
    found = [(run.microphones[0].levels.readings, bool(run.set_aside)) for run in runs]
    assert found == [((65, 70), False), ((65, 60), True)]


def test_one_laptop_reads_the_meter_while_the_other_counts(mid_run, clock):
    reader, counter = mid_run
    for _ in range(70):
        clock.advance(1)
        counter.count(0, "auto")
    counter.finish()
    for _ in range(90):
        clock.advance(1)
        reader.log(Value(level=70))
    merge_jobs(reader.job, counter.job)
    (run,) = run_results(Job(Path("a.gap")))
    assert len(run.microphones[0].levels.readings) == 91
    assert (run.traffic[0].total, run.traffic[0].duration_s) == (70, 69)


def go_on(job, pick, clock):
    clock.advance(pick.randint(1, 600))
    run = pick.choice(job.runs)
    state, level = run.state, round(pick.uniform(55, 75), 1)
    uid, key = pick.choice([*state.readings] or [""]), pick.choice(list(state.setup.microphones))
    value = Value(level=level, duration_s=900)
    in_run = [
        entries.SetAside(reason=pick.choice([None, "rain", "dog"])),
        entries.MeterAside(microphone=key, reason=pick.choice([None, "flat battery"])),
        entries.Correction(target=uid, value=value),
        entries.Spoil(targets=(uid,), cause=pick.choice([None, "aircraft"])),
        entries.Undo(target=uid),
        entries.Reading(microphone=key, value=value),
        entries.Totals(row=0, duration_s=900, vehicles={"auto": pick.randint(50, 400)}),
        state.sheet.changed(notes=f"note {level}"),
        state.sheet.changed(operator=pick.choice("XYZ")),
        state.setup.changed(phase=pick.choice(["before", "after"])),
    ]
    site = job.site
    elsewhere = [
        lambda: add_run(job, pick.choice(["before", "after"]), {"house": level, "ref": 72}),
        lambda: sites.save_site(job, site.changed(ground=pick.choice(["hard", "soft"]))),
        lambda: sites.save_site(job, site.changed(walls=[site.walls[0].changed(top=level / 25)])),
        lambda: job.add(job.settings.changed(left_out={key: "wind"})),
        lambda: job.add(job.project.changed(policy=job.policy.changed(drift_db=level / 100))),
    ]
    if pick.random() < 0.7:
        job.add(pick.choice(in_run), run=run)
    else:
        pick.choice(elsewhere)()


def conclusions(gaptui, path):
    """All but the runs' numbers, which follow the order of arrival."""
    shown, job = gaptui.json("show", path), Job(Path(path))
    rows = [
        [row[key] for key in ("microphone", "measured", "predicted", "passes")]
        for row in shown["validation"]
    ]
    findings = [shown[key] for key in ("validated", "meets_design_goal")]
    losses = [one["insertion_loss"] for one in shown["receivers"]]
    runs = [
        (
            run.uid,
            run.state.set_aside,
            run.state.sheet,
            run.state.setup,
            run.state.totals,
            sorted(run.state.notices),
            [(one.value, one.spoiled) for one in run.state.readings.values()],
        )
        for run in sorted(job.runs, key=lambda run: run.uid)
    ]
    return sorted(rows, key=str), findings, losses, runs, job.site, job.settings, job.policy


@pytest.mark.parametrize("seed", range(24))
def test_either_order_gives_the_same_conclusions_and_twice_adds_nothing(gaptui, clock, seed):
    pick = random.Random(seed)
    a, b = (copy(JOBS / f"fork-{name}.gap", f"{name}.gap", clock) for name in "ab")
    # Every fourth time, one laptop stays at format 1.
    for _ in range(2):
        for _ in range(8):
            go_on(a if seed % 4 == 0 else pick.choice([a, b]), pick, clock)
        merged = []
        for mine, theirs in ((a, b), (b, a)):
            merged.append(job := copy(mine.path, f"merged-{mine.path.name}", clock))
            merge_jobs(job, theirs)
            once = len(Job(job.path).records)
            merge_jobs(job, theirs)
            assert len(Job(job.path).records) == once
        expected = conclusions(gaptui, "merged-a.gap")
        assert conclusions(gaptui, "merged-b.gap") == expected
        merge_jobs(*merged)
        assert conclusions(gaptui, "merged-a.gap") == expected
        merge_jobs(a, b)
