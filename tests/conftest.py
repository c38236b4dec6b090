import tests.quickening  # noqa: F401

# isort: split
import json
import sys

import pytest
from hypothesis import HealthCheck, settings

from gaptui.cli.main import main
from gaptui.job.job import Job
from tests.builders import FakeClock

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def own_folders(tmp_path, monkeypatch):
    monkeypatch.setenv("GAPTUI_HOME", str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def clock():
    return FakeClock()


@pytest.fixture
def job(tmp_path, clock):
    with Job.open(tmp_path / "test.gap", clock.now) as opened:
        # As in a saved job, whose levels can be worked by hand.
        opened.add(opened.settings.changed(model="fhwa108"))
        yield opened


class Command:
    def __init__(self, capsys, monkeypatch):
        self.capsys, self.monkeypatch = capsys, monkeypatch

    def run(self, *words):
        self.monkeypatch.setattr(sys, "argv", ["gaptui", *map(str, words)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *self.capsys.readouterr()

    def text(self, *words):
        code, out, err = self.run(*words)
        assert code == 0, err
        return out

    def json(self, *words):
        return json.loads(self.text(*words, "--json"))

    def error(self, *words):
        code, out, err = self.run(*words)
        assert (code, out) == (2, "")
        return err


@pytest.fixture
def gaptui(capsys, monkeypatch):
    return Command(capsys, monkeypatch)
