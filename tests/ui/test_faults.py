"""Kills, a closed terminal, broken files and bugs: none may cost a reading."""

import os
import random
import re
import signal
import sqlite3
import time
from contextlib import closing
from pathlib import Path

import pytest

from gaptui.files.folders import user_folder
from gaptui.job.entries import Value
from gaptui.job.job import Job
from gaptui.site.presets import load_site
from gaptui.study.recording import setups, sites
from gaptui.study.recording.recorder import Recorder
from tests.builders import FakeClock
from tests.driving import launched, pilot_test
from tests.terminal import GAPTUI, Terminal

posix = pytest.mark.skipif(os.name != "posix", reason="needs fork and a pseudo-terminal")
pytestmark = pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")


def levels_in(path):
    runs = Job(Path(path)).runs
    with closing(sqlite3.connect(path)) as connection:
        assert connection.execute("PRAGMA integrity_check").fetchone() == ("ok",)
    return [one.value.level for run in runs for one in run.state.readings.values()]


def log_until_killed(path, pipe):
    job = Job.open(path)
    recorder = Recorder(job, setups.run_to_measure(job), FakeClock().clock)
    while not job.failure:
        recorder.log(Value(level=40 + len(recorder.state.readings) % 80))
        os.write(pipe, b".")


@posix
def test_200_kills_in_the_midst_of_writing_lose_nothing():
    dice = random.Random(1)
    for trial in range(200):
        path = Path(f"{trial // 20}.gap")
        before = len(levels_in(path)) if path.exists() else 0
        inlet, outlet = os.pipe()
        if not (pid := os.fork()):
            try:
                log_until_killed(path, outlet)
            finally:
                os._exit(1)
        os.close(outlet)
        with os.fdopen(inlet, "rb", buffering=0) as told:
            assert told.read(1)
            time.sleep(dice.uniform(0, 0.01))
            os.kill(pid, signal.SIGKILL)
            os.waitpid(pid, 0)
            acknowledged = 1 + len(told.read())
        found = levels_in(path)
        assert len(found) - before - acknowledged in (0, 1)
        assert found == [40 + n % 80 for n in range(len(found))]


@posix
def test_the_killed_app_keeps_every_reading_that_it_showed():
    dice, typed = random.Random(2), [f"{60 + n / 10:g}" for n in range(1, 40)]
    for trial in range(int(os.environ.get("GAPTUI_TEST_KILLS", 3))):
        app = Terminal(*GAPTUI, "measure", f"{trial}.gap")
        app.wait_for("Traffic")
        app.type("".join(f"{level}\r" for level in typed))
        app.wait_for("Logged")
        app.rest(0.02)
        app.rest(dice.uniform(0, 0.4))
        app.kill()
        shown = 1 + typed.index(re.findall(rb"Logged (\d+(?:\.\d)?)\.\D", app.output)[-1].decode())
        found = levels_in(f"{trial}.gap")
        assert len(found) >= shown and found == list(map(float, typed[: len(found)]))


@posix
def test_a_resized_then_closed_terminal_loses_nothing_even_unsaved(monkeypatch, tmp_path):
    monkeypatch.setenv("HOME", str(tmp_path))
    app = Terminal(*GAPTUI, "measure", "field.gap")
    app.wait_for("Traffic")
    for size, level in (((20, 5), 61), ((200, 60), 62), ((80, 24), 63)):
        app.resize(*size)
        app.type(f"{level}\r")
        app.rest(0.3)
    app.wait_for("Logged 63")
    Path("field.gap").unlink()
    app.type("64\r")
    app.wait_for("NOT SAVED")
    app.close()
    assert levels_in("field-rescued.gap") == [61, 62, 63, 64]


@posix
def test_a_bug_in_drawing_ends_the_app_with_the_run_kept():
    bug = (
        "from gaptui.ui.measure.panels import EntryPanel as P; from gaptui.cli.main import main;"
        "P.render = lambda self: 1 / 0 if '77' in self._text.plain else self._text; main()"
    )
    app = Terminal(GAPTUI[0], "-c", bug, "measure", "field.gap")
    app.wait_for("Traffic")
    app.type("66\r77")
    app.wait_for("carry on")
    assert b"Traceback" not in app.output and app.close() != 0
    assert levels_in("field.gap") == [66]
    assert "ZeroDivisionError" in (user_folder() / "errors.log").read_text("utf-8")


@pilot_test
async def test_a_failing_worker_leaves_the_app_running(job, monkeypatch):
    monkeypatch.setattr("gaptui.ui.compare.validation.conclude", lambda *_: 1 / 0)
    async with launched(job, "measure", faults=True) as user:
        await user.keys("66\n", "<f7>")
        user.sees("Unexpected ZeroDivisionError", "Its details are in")
        await user.keys("<f5>", "67\n")
    assert levels_in(job.path) == [66, 67]


@pilot_test
async def test_broken_settings_and_presets_block_nothing_else(job):
    for name in ("settings.json", "presets/materials/mine.toml", "presets/sites/mine.toml"):
        (user_folder() / name).parent.mkdir(parents=True, exist_ok=True)
        (user_folder() / name).write_bytes(b"\x00{ broken")
    sites.save_site(job, load_site("california"))
    async with launched(job, "site") as user:
        user.sees("default settings are used")
        await user.keys("w")
        user.sees("Lining NRC", "degradation")
        await user.keys("<escape>", "<ctrl+o>", "p")
        user.sees("dayton", "mine (cannot be read)")
