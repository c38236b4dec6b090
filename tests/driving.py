"""Drives the app by its keys, and reads the screen as text."""

import asyncio
import functools
from contextlib import asynccontextmanager

from textual import events
from textual.keys import _character_to_key

from gaptui.files.folders import user_folder
from gaptui.ui.app import GaptuiApp

_NAMED = {"\n": "enter", "\t": "tab"}


def pilot_test(test):
    @functools.wraps(test)
    def run(*args, **kwargs):
        asyncio.run(test(*args, **kwargs))

    return run


class User:
    def __init__(self, pilot):
        self.pilot, self.app = pilot, pilot.app

    async def keys(self, *parts):
        """Sends all at once, as a fast typist does. "<f2>" names a key; the rest is typed."""
        for part in parts:
            if part.startswith("<") and part.endswith(">") and " " not in part:
                self.app.post_message(events.Key(part[1:-1], None))
                continue
            for character in part:
                key = _NAMED.get(character) or _character_to_key(character)
                self.app.post_message(events.Key(key, None if character in _NAMED else character))
        await self.settle()

    async def paste(self, text):
        self.app.post_message(events.Paste(text))
        await self.settle()

    async def settle(self):
        while True:
            await self.pilot.pause()
            typed = asyncio.ensure_future(self.app.keys.finished())
            while not (await asyncio.wait([typed], timeout=0.5))[0]:
                assert self.app.return_code is None, "the app has ended"
            await self.pilot.pause()
            working = any(w.group == "task" and not w.is_finished for w in self.app.workers)
            if not working and not self.app.place.busy:
                break
        await self.pilot.pause()

    async def waits_for(self, text):
        """For what a timer brings, such as the prediction under the minute sheet."""
        for _ in range(300):
            if not self._lacks([text]):
                return
            await self.pilot.pause(0.1)
        self.sees(text)

    @property
    def lines(self):
        return [strip.text for strip in self.app.screen._compositor.render_strips()]

    def _lacks(self, texts):
        """Also across the line breaks inside a box."""
        flat = " ".join(" ".join(line.strip("│║ █") for line in self.lines).split())
        return [text for text in texts if " ".join(text.split()) not in flat]

    def sees(self, *texts):
        assert not (missing := self._lacks(texts)), f"{missing} not on:\n" + "\n".join(self.lines)


@asynccontextmanager
async def launched(job=None, place="start", clock=None, size=(80, 24), faults=False):
    app = GaptuiApp(job, place, clock and clock.clock)
    async with app.run_test(size=size) as pilot:
        user = User(pilot)
        await user.settle()
        try:
            yield user
        finally:
            log = user_folder() / "errors.log"
            assert faults or not log.exists(), log.read_text("utf-8")
