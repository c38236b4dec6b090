"""The app in a real terminal, ended by the system while its screen says NOT SAVED."""

import os
import signal
from pathlib import Path

import pytest

from gaptui.job.job import Job
from tests.terminal import GAPTUI, Terminal


@pytest.mark.skipif(os.name == "nt", reason="needs a pseudo-terminal")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_unsaved_readings_are_rescued(name, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    terminal = Terminal(*GAPTUI, "measure", "day.gap")
    terminal.wait_for("Saved")
    Path("day.gap").unlink()
    terminal.type("67\r")
    terminal.wait_for("NOT SAVED")
    os.kill(terminal.pid, number := getattr(signal, name))
    while terminal.read(0.1):
        pass
    assert terminal.close() == 128 + number
    (run,) = Job(tmp_path / "day-rescued.gap").runs
    assert [one.value.level for one in run.state.readings.values()] == [67]
