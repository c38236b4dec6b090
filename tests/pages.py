"""Writes docs/keys.md and the README's screenshot from the real app: python -m tests.pages"""

import asyncio
import os
import random
import re
import tempfile
from pathlib import Path

from gaptui.job.entries import Setup
from gaptui.job.job import Job
from gaptui.ui.app import GaptuiApp
from gaptui.ui.chrome import declared, key_name
from gaptui.ui.compare.criteria import Criteria
from gaptui.ui.compare.receivers import Receivers
from gaptui.ui.compare.validation import Validation
from gaptui.ui.design.map import MapScreen
from gaptui.ui.form import Form
from gaptui.ui.measure.history import History
from gaptui.ui.measure.runs import Runs
from gaptui.ui.measure.screen import Measure
from gaptui.ui.site.screen import SiteScreen
from gaptui.ui.sites import Sites
from tests.builders import MANUAL_READINGS, FakeClock
from tests.driving import launched

DOCS = Path(__file__).parents[1] / "docs"
SCREENS = {
    "Everywhere": GaptuiApp,
    "Forms": Form,
    "Measure": Measure,
    "The list of runs": Runs,
    "A log's time history": History,
    "Site": SiteScreen,
    "The list of sites": Sites,
    "Compare: validation": Validation,
    "Compare: receivers": Receivers,
    "Compare: criteria": Criteria,
    "Map": MapScreen,
}
INTRO = """# Keys

On Measure, digits type a level, and `q w e r t` and `a s d f g` count vehicles. In a menu, press an
item's letter. Esc goes back. `python -m tests.pages` writes this page."""


def keys_page():
    lines = [INTRO]
    for title, kind in SCREENS.items():
        lines += ["", f"## {title}", "", "| Key | Does |", "|---|---|"]
        for binding in declared(kind.__new__(kind)):
            does = binding.tooltip or binding.description.capitalize()
            lines.append(f"| `{key_name(binding, every=True)}` | {does} |")
    return "\n".join(lines) + "\n"


async def screenshot(folder):
    clock, dice = FakeClock(), random.Random(1)
    job = Job.open(folder / "Elm Street.gap", clock.now)
    job.start_run(Setup(phase="after", rows=("Northbound", "Southbound")))
    async with launched(job, "measure", clock) as user:
        for level in dice.sample(MANUAL_READINGS, 50):
            await user.keys(f"{level}\n", *dice.choices("qqqqqqaaaaaaedws", k=4))
            for _ in range(10):
                clock.advance(1)
                user.app.place.tick()
        await user.keys("6")
        # Rich's picture would fetch its font from the network.
        return re.sub(r"(?s)@font-face \{.*?\}", "", user.app.export_screenshot(simplify=True))


if __name__ == "__main__":
    (DOCS / "keys.md").write_text(keys_page(), "utf-8")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["GAPTUI_HOME"] = folder
        (DOCS / "measure.svg").write_text(asyncio.run(screenshot(Path(folder))), "utf-8")
