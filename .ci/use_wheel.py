"""Uses the installed wheel: its command, presets, stylesheet, guides and report template."""

import asyncio
import json
import subprocess
import sys
from pathlib import Path

import gaptui
from gaptui.ui.app import GaptuiApp


def command(*words):
    program = Path(sys.executable).with_name("gaptui")
    return subprocess.run([program, *words], check=True, capture_output=True, text=True).stdout


async def open_the_demo():
    app = GaptuiApp()
    async with app.run_test() as pilot:
        await pilot.press("d", "f1")
        await app.keys.finished()
        assert type(app.screen).__name__ == "Help"


assert "site-packages" in gaptui.__file__
predicted = json.loads(command("predict", "dayton", "--calibration", "ohio-1998", "--json"))
assert abs(predicted["receivers"][0]["leq"] - 75.2) < 0.75
asyncio.run(open_the_demo())
assert len(json.loads(command("show", "demo.gap", "--json"))["runs"]) == 9
command("report", "demo.gap", "-o", "demo.html")
assert "made up" in Path("demo.html").read_text("utf-8")
print("The wheel works outside the checkout.")
