import shutil
import sqlite3
from contextlib import closing

import pytest

from gaptui.errors import InputError
from gaptui.job import store
from gaptui.job.entries import Reading, Setup, Value
from gaptui.job.job import Job
from gaptui.site.presets import load_site
from gaptui.study.recording import sites


def log(job, *levels):
    run = job.runs[0] if job.runs else job.start_run(Setup())
    for level in levels:
        job.add(Reading(microphone="1", value=Value(level=level)), run=run)


def levels(job):
    return [one.value.level for one in job.runs[0].state.readings.values()]


def execute(path, statement):
    with closing(sqlite3.connect(path)) as connection, connection:
        return connection.execute(statement).fetchall()


def test_a_job_is_one_file_that_holds_everything(job, tmp_path):
    sites.save_site(job, load_site("dayton"))
    log(job, 67, 68.5)
    assert [path.name for path in tmp_path.iterdir() if path.is_file()] == ["test.gap"]
    copy = Job(shutil.copy(job.path, tmp_path / "a #copy %20.gap"))
    assert (levels(copy), copy.site, copy.settings.model) == (
        [67, 68.5],
        load_site("dayton"),
        "gap",
    )
    assert copy.records[-1].at.isoformat() == "2026-05-04T09:00:00-04:00"
    assert execute(job.path, "PRAGMA application_id") == [(0x47415054,)]


@pytest.mark.parametrize("statement", ["DELETE FROM records", "UPDATE records SET entry = '{}'"])
def test_raw_data_cannot_be_changed(job, statement):
    log(job, 67)
    with pytest.raises(sqlite3.IntegrityError):
        execute(job.path, statement)


@pytest.mark.parametrize("kind", ["text", "empty", "database", "newer", "cut"])
def test_other_files_are_refused_untouched(tmp_path, kind):
    path = tmp_path / "other.gap"
    if kind in ("text", "empty"):
        path.write_bytes(b"67\n68\n" * (kind == "text"))
    elif kind == "database":
        execute(path, "CREATE TABLE records (a)")
    else:
        with Job.open(path) as job:
            log(job, *[67] * 100)
        if kind == "newer":
            execute(path, f"PRAGMA user_version = {store.FORMAT + 1}")
        else:
            path.write_bytes(path.read_bytes()[:9000])
    before = path.read_bytes()
    message = {"newer": "newer gaptui", "cut": "damaged"}.get(kind, "not a gaptui job")
    with pytest.raises(InputError, match=message):
        Job.open(path)
    assert path.read_bytes() == before


def test_a_second_copy_is_turned_away_until_the_first_closes(job, tmp_path, monkeypatch):
    log(job, 60)
    monkeypatch.setenv("GAPTUI_HOME", str(tmp_path / "another user"))
    with pytest.raises(InputError, match="already open"):
        Job.open(job.path)
    job.close()
    Job.open(job.path).close()


def test_two_writers_that_get_past_the_lock_lose_nothing(job):
    log(job, 60)
    with Job(job.path) as other:
        log(other, 61)
        log(job, 62)
        log(other, 63)
        assert levels(other) == levels(Job(job.path)) == [60, 61, 62, 63]


def fill_disk(job, monkeypatch):
    connect = store._connect

    def cramped(path):
        connection = connect(path)
        connection.execute(f"PRAGMA max_page_count = {1 if path == job.path else 10**6}")
        return connection

    monkeypatch.setattr(store, "_connect", cramped)


@pytest.mark.parametrize("fault", ["disk is full", "read-only", "removed", "taken its place"])
def test_what_cannot_be_saved_is_held_and_saved_elsewhere(job, tmp_path, monkeypatch, fault):
    log(job, 60)
    if fault == "disk is full":
        fill_disk(job, monkeypatch)
    elif fault == "read-only":
        job.path.chmod(0o444)
    else:
        job.path.unlink()
        if fault != "removed":
            store.create(job.path)
    log(job, *[70] * 60)
    assert fault in job.failure and job.unsaved
    job.save_as(tmp_path / "rescue.gap")
    log(job, 80)
    assert job.failure is None
    assert levels(Job(tmp_path / "rescue.gap")) == [60, *[70] * 60, 80]


def test_held_records_are_saved_once_the_fault_clears(job):
    log(job, 60)
    job.path.chmod(0o444)
    log(job, 61)
    job.path.chmod(0o644)
    log(job, 62)
    assert (job.failure, levels(Job(job.path))) == (None, [60, 61, 62])
