"""Fails when Textual changes a private name that gaptui uses, or gaptui uses another."""

import asyncio
import re
from pathlib import Path

import gaptui.ui
from gaptui.ui.internals import AppWithLastWords, task_of
from tests.driving import pilot_test


@pilot_test
async def test_an_error_still_reaches_the_hook_and_ends_the_app():
    heard = []

    class Failing(AppWithLastWords):
        def last_words(self, error):
            heard.append(type(error))
            return "ended"

        def on_mount(self):
            heard.append(isinstance(task_of(self.screen), asyncio.Task))
            self.call_later(divmod, 1, 0)

    app = Failing()
    await asyncio.wait_for(app.run_async(headless=True), 20)
    assert heard == [True, ZeroDivisionError] and app.return_code == 1


def test_no_other_file_uses_a_private_name_of_textuals():
    folder = Path(gaptui.ui.__file__).parent
    source = "".join(
        path.read_text("utf-8") for path in folder.rglob("*.py") if path.name != "internals.py"
    )
    own = set(re.findall(r"def (_\w+)", source))
    for targets in re.findall(r"(?m)^\s*((?:self\.)?_\w+[^=(\n]*|self\.[^=(\n]*)[:=]", source):
        own |= set(re.findall(r"\b_\w+", targets))
    assert set(re.findall(r"[.\"](_[a-z]\w+)", source)) <= own
    assert not re.search(r"textual[\w.]*\._|from textual\S* import _", source)
