"""Saves what is not yet on disk when the system ends the app."""

import asyncio
import os
import signal
import sys
import threading
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from gaptui.ui.app import GaptuiApp

_GRACE_S = 2.0  # Windows allows 5 s once its console is closed
_handlers: list[object] = []  # Windows keeps no reference of its own


def guard(app: "GaptuiApp") -> None:
    """Called within the app's event loop."""
    loop, once = asyncio.get_running_loop(), threading.RLock()

    def rescue() -> str:
        with once:
            return app.rescue()

    def end_now(number: int) -> None:
        rescue()
        os._exit(128 + number)

    def end_in_order(number: int) -> None:
        said = rescue()
        # With the terminal gone, an orderly exit would wait on it for ever.
        if number == getattr(signal, "SIGHUP", None):
            os._exit(128 + number)
        app.exit(return_code=128 + number, message=said or None)

    def on_signal(number: int, _: object) -> None:
        # Between two keys, and not in the middle of a save. The timer is for a loop that is stuck.
        loop.call_soon_threadsafe(end_in_order, number)
        timer = threading.Timer(_GRACE_S, end_now, [number])
        timer.daemon = True
        timer.start()

    for name in ("SIGHUP", "SIGTERM", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), on_signal)
    if sys.platform == "win32":
        import ctypes

        def on_console(event: int) -> bool:
            """Closing, logging off or shutting down: the process ends as soon as this returns."""
            if event > signal.CTRL_BREAK_EVENT:
                end_now(signal.SIGBREAK)
            return False

        _handlers.append(handler := ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_uint)(on_console))
        ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, True)
