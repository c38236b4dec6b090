"""The log of errors that nobody foresaw."""

import traceback
from datetime import datetime

from gaptui import __version__
from gaptui.errors import InputError
from gaptui.files.folders import user_folder
from gaptui.files.paths import check_working_folder


def log_fault(error: BaseException) -> str:
    """Writes the traceback down, and returns what to tell the user."""
    path = user_folder() / "errors.log"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("a", encoding="utf-8", errors="replace") as log:
            log.write(f"\n{datetime.now().astimezone().isoformat()} gaptui {__version__}\n")
            traceback.print_exception(error, file=log)
        where = f"Its details are in {path}"
    except OSError:
        where = f"It could not be logged ({error})"
    return f"Unexpected {type(error).__name__}; what was saved is safe. {where}."


def fault_text(error: Exception) -> str:
    try:
        if isinstance(error, FileNotFoundError):
            check_working_folder()
    except InputError as gone:
        error = gone
    return str(error) if isinstance(error, InputError) else log_fault(error)
