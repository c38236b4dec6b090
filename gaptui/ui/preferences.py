"""What the app remembers between launches. None of it is needed to open a job."""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path

from gaptui.errors import InputError
from gaptui.files.folders import user_folder
from gaptui.files.text import decode
from gaptui.files.writing import write_bytes
from gaptui.site.units import Units

_MOST_RECENT = 9


def _path() -> Path:
    return user_folder() / "settings.json"


@dataclass
class Preferences:
    night: bool = False
    bell: bool = False
    recent: list[str] = field(default_factory=list)
    units: Units = "metric"  # of the site last worked on

    @classmethod
    def load(cls) -> tuple["Preferences", str | None]:
        """The stored ones, or else the defaults and what was wrong."""
        try:
            data = json.loads(decode(_path().read_bytes()))
            recent = [name for name in data.get("recent", []) if isinstance(name, str)]
            units: Units = "us" if data.get("units") == "us" else "metric"
            return cls(data.get("night") is True, data.get("bell") is True, recent, units), None
        except (FileNotFoundError, NotADirectoryError):
            return cls(), None
        except (OSError, ValueError, TypeError, AttributeError, RecursionError):
            return cls(), f"{_path()} could not be read, so the default settings are used."

    def save(self) -> None:
        # A theme or a bell that is forgotten is no reason to interrupt a run.
        with suppress(OSError, InputError):
            _path().parent.mkdir(parents=True, exist_ok=True)
            write_bytes(_path(), json.dumps({"format": 1, **asdict(self)}, indent=2).encode())

    def use_units(self, units: Units) -> None:
        if units != self.units:
            self.units = units
            self.save()

    def remember(self, job: Path) -> None:
        if self.recent[:1] != [str(job)]:
            others = [name for name in self.recent if name != str(job)]
            self.recent = [str(job), *others][:_MOST_RECENT]
            self.save()
