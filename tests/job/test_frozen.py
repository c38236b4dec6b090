"""What users saved in each format still opens whole. The files in frozen/ are never remade."""

import shutil
import sqlite3
from pathlib import Path

import pytest
from pytest import approx

from gaptui.errors import InputError
from gaptui.job import store
from gaptui.job.job import Job
from gaptui.site.file import read_site, write_site

FROZEN = Path(__file__).parents[1] / "frozen"


@pytest.fixture
def old_job():
    return Path(shutil.copy(FROZEN / "job-1.gap", "old.gap"))


def test_every_format_has_its_sample():
    assert {path.name for path in FROZEN.glob("*.gap")} == {
        f"job-{n + 1}.gap" for n in range(store.FORMAT)
    }


def test_a_job_of_format_1(old_job, gaptui):
    job = Job(old_job)
    assert len({type(record.entry) for record in job.records}) == 18
    assert job.site == read_site(FROZEN / "site-1.toml")
    shown = gaptui.json("show", old_job)
    typed, logged = shown["runs"]
    # 60, 70 and a tallied 70: one reading was corrected, one spoiled and one undone.
    assert sorted(typed["readings"]) == [60, 70, 70] and typed["leq"] == approx(68.45, abs=0.01)
    assert (logged["leq"], logged["duration_s"], logged["set_aside"]) == (65, 40, "rain")
    assert shown["model"] == "tnm" and shown["worksheets"][0]["worksheet"] == "add"
    gaptui.text("report", old_job, "-o", "old.xlsx")


def test_a_site_file_of_format_1():
    site = read_site(FROZEN / "site-1.toml")
    assert (site.temperature, site.walls[1].points[0][3]) == approx((25, 2.4384))
    write_site(Path("again.toml"), site)
    assert read_site(Path("again.toml")) == site


def test_a_job_is_backed_up_before_it_is_migrated(old_job, monkeypatch):
    def failing(connection):
        connection.execute("DROP TABLE records")
        raise sqlite3.OperationalError("no room")

    records = Job(old_job).records
    with monkeypatch.context() as later:
        later.setattr(store, "FORMAT", 2)
        later.setitem(store.MIGRATIONS, 1, failing)
        with pytest.raises(InputError, match="left as it is"):
            Job(old_job)
        later.setitem(store.MIGRATIONS, 1, lambda c: c.execute("ALTER TABLE records ADD extra"))
        assert Job(old_job).records == records
    assert Job(Path("old.format-1.gap")).records == records
    with pytest.raises(InputError, match="newer gaptui"):
        Job(old_job)
