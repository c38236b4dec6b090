"""Keeps fast typing in order."""

import asyncio

from textual.app import App
from textual.events import Event
from textual.message_pump import MessagePump

from gaptui.ui.internals import task_of

_PATIENCE_S = 2.0


class KeyQueue:
    """Hands the app one key at a time, once the one before has had its whole effect.

    Textual sends a key to the focused widget at once, but acts on Tab, Enter or a hot key only
    after it has bubbled up. Keys typed ahead would land in the wrong field, or on the wrong screen.
    """

    def __init__(self, app: App[None]) -> None:
        self._app = app
        self._waiting: asyncio.Queue[Event] = asyncio.Queue()
        self._current: Event | None = None

    def holds_back(self, event: Event) -> bool:
        if event is self._current:
            return False
        self._waiting.put_nowait(event)
        return True

    async def run(self) -> None:
        await self._settle()
        while True:
            self._current = await self._waiting.get()
            await self._settle_screen()
            self._app.post_message(self._current)
            await self._settle()
            self._waiting.task_done()

    async def finished(self) -> None:
        await self._waiting.join()

    async def _settle(self) -> None:
        await _drain(self._app)
        if self._app.screen_stack:
            for node in (self._app.focused or self._app.screen).ancestors_with_self:
                await _drain(node)
        await self._settle_screen()

    async def _settle_screen(self) -> None:
        """A screen takes messages only once it is composed, and one screen may open another."""
        screen = None
        while self._app.screen_stack and screen is not self._app.screen:
            screen = self._app.screen
            await _drain(screen)


async def _drain(node: MessagePump) -> None:
    """Waits until the node has handled all that was sent to it, or is gone."""
    done = asyncio.get_running_loop().create_future()
    if node.call_later(done.set_result, None):
        task = task_of(node)
        await asyncio.wait(
            [done, *filter(None, [task])], timeout=_PATIENCE_S, return_when=asyncio.FIRST_COMPLETED
        )
