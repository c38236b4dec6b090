"""Writes docs/keys.md and every picture from the real app: python -m tests.pages

The pictures of the reports need Chromium.
"""

import asyncio
import os
import random
import re
import subprocess
import tempfile
from contextlib import chdir, contextmanager
from pathlib import Path

from PIL import Image, ImageOps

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
from tests import tutorials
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
        return picture(user)


def picture(user):
    """Without Rich's web font, which would be fetched, or its clipping of each line."""
    unwanted = r"(?s)@font-face \{.*?\}|"
    unwanted += r' clip-path="[^"]*-line-\d+\)"|<clipPath id="[^"]*-line-.*?</clipPath>'
    svg = re.sub(unwanted, "", user.app.export_screenshot(title="gaptui", simplify=True))
    return re.sub(r"\n\s+", "\n", re.sub(r"terminal-\d+", "t", svg))


def report_picture(report, target):
    """Page one, which is the report's first section."""
    first = report.read_text("utf-8").split("</section>")[0]
    report.write_text(first, "utf-8")
    command = "chromium", "--headless", "--no-sandbox", "--hide-scrollbars"
    shot = "--window-size=860,1400", f"--screenshot={target}", report.absolute().as_uri()
    subprocess.run([*command, *shot], check=True, capture_output=True)
    with Image.open(target) as whole:
        image = whole.convert("RGB")
    foot = ImageOps.invert(image).getbbox()[3]
    image.crop((0, 0, image.width, foot + 20)).quantize(32).save(target, optimize=True)


@contextmanager
def empty_folder():
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        os.environ["GAPTUI_HOME"] = folder
        yield Path(folder)


def keep_picture(name, user):
    (DOCS / "tutorials" / name).write_text(picture(user), "utf-8")


if __name__ == "__main__":
    (DOCS / "keys.md").write_text(keys_page(), "utf-8")
    with empty_folder() as folder:
        (DOCS / "measure.svg").write_text(asyncio.run(screenshot(folder)), "utf-8")
    for page in tutorials.PAGES:
        with empty_folder() as folder:
            asyncio.run(tutorials.play(page, keep_picture))
            report_picture(next(folder.glob("*.html")), page.with_name(f"{page.stem}-report.png"))
