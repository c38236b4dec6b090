"""Paths as people type them."""

import os
from pathlib import Path

from gaptui.errors import InputError

_SEPARATORS = tuple({os.sep, "/"})


def typed_path(typed: str) -> Path:
    # Windows wraps a copied or dropped path in quotes.
    try:
        return Path(typed.strip().strip("\"'")).expanduser()
    except RuntimeError:
        raise InputError("That home folder is unknown. Type the whole path.") from None


def listing(folder: Path) -> list[str]:
    """Folders first, each with a separator after it. Empty where it cannot be read."""
    try:
        with os.scandir(folder) as found:
            names = [one.name + os.sep * one.is_dir() for one in found]
    except (OSError, ValueError):
        return []
    return sorted(names, key=lambda name: (not name.endswith(os.sep), name.casefold()))


def completions(typed: str) -> tuple[str, list[str]]:
    """The text carried on as far as is certain, and the names that it may stand for."""
    typed = typed.lstrip("\"'")
    cut = max(typed.rfind(separator) for separator in _SEPARATORS) + 1
    folder, start = typed[:cut], typed[cut:].casefold()
    names = [
        name
        for name in listing(typed_path(folder or "."))
        if name.casefold().startswith(start) and (start or not name.startswith("."))
    ]
    shared = len(os.path.commonprefix([name.casefold() for name in names]))  # noqa: RUF071
    return (folder + names[0][:shared] if shared > len(start) or len(names) == 1 else typed), names
