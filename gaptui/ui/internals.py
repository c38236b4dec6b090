"""All that gaptui uses of Textual's private names. tests/ui/test_internals.py watches them."""

from asyncio import Task

from rich.text import Text
from textual.app import App
from textual.message_pump import MessagePump


class AppWithLastWords(App[None]):
    def last_words(self, error: Exception) -> str:
        """Shown in place of a traceback when an error ends the app."""
        raise NotImplementedError

    def _handle_exception(self, error: Exception) -> None:
        self._exception, self._return_code = self._exception or error, 1
        self._exception_event.set()
        self.panic(Text(self.last_words(error)))


def task_of(node: MessagePump) -> Task[object] | None:
    """The one that handles its messages, which ends when the node is removed."""
    return node._task
