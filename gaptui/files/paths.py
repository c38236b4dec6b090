"""Paths as people type them."""

import os
import re
from pathlib import Path, PureWindowsPath

from gaptui.errors import InputError

_DEVICE = re.compile(r"(?i)con|prn|aux|nul|conin\$|conout\$|(com|lpt)[1-9¹²³]")
_SEPARATORS = tuple({os.sep, "/"})


def forbidden_on_windows(text: str) -> str | None:
    """Why no file can have this name there."""
    path = PureWindowsPath(text)
    for part in path.parts[bool(path.anchor) :]:
        if found := re.search(r'[<>:"|?*\x00-\x1f]', part):
            return f"Windows does not allow {found[0]!r} in a name"
        if _DEVICE.fullmatch(stem := part.split(".")[0].strip()):
            return f"Windows reserves the name {stem.upper()} for a device"
        if part.endswith((".", " ")) and part != "..":
            return "Windows does not allow a name to end in a dot or a space"
    return None


def checked(path: Path) -> Path:
    if os.name == "nt" and (reason := forbidden_on_windows(str(path))):
        raise InputError(f"{path}: {reason}. Choose another.")
    return path


def _expanded(text: str) -> Path:
    text = re.sub(r"%(\w+)%", lambda found: os.environ.get(found[1], found[0]), text)
    try:
        return Path(text).expanduser()
    except RuntimeError:
        raise InputError("That home folder is unknown. Type the whole path.") from None


def typed_path(typed: str) -> Path:
    # Windows wraps a copied or dropped path in quotes, and PowerShell puts "& " before them.
    return checked(_expanded(re.sub(r"^& (?=['\"])", "", typed.strip()).strip("\"'")))


def argument_path(text: str) -> Path:
    """Other shells have expanded it already. A pattern must fit just one file."""
    if os.name != "nt":
        return Path(text)
    path = _expanded(text)
    if re.search(r"[*?]", path.name) and len(found := list(path.parent.glob(path.name))) == 1:
        return found[0]
    return checked(path)


def check_working_folder() -> None:
    try:
        Path.cwd()
    except OSError:
        raise InputError(
            "The working folder has been removed, or its drive pulled out. Change to another "
            "folder, or give whole paths."
        ) from None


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
        for name in listing(_expanded(folder or "."))
        if name.casefold().startswith(start) and (start or not name.startswith("."))
    ]
    shared = len(os.path.commonprefix([name.casefold() for name in names]))  # noqa: RUF071
    return (folder + names[0][:shared] if shared > len(start) or len(names) == 1 else typed), names
