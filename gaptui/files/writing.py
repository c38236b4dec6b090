"""Writing a file whole or not at all."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from gaptui.errors import InputError
from gaptui.files.paths import checked


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a draft beside `path`, which takes its place only once it is complete and on disk."""
    draft = checked(path).parent / f".gaptui-{uuid.uuid4().hex[:8]}.part"
    try:
        if not path.parent.is_dir():
            raise InputError(f"{path}: the folder {path.parent} does not exist. Create it first.")
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        try:
            draft.replace(path)
        except PermissionError:
            # The folder took the draft, so it is the old file that cannot be let go.
            if path.is_file() and os.access(path, os.W_OK):
                raise InputError(
                    f"{path} is open in another program, such as Excel. Close it and try again."
                ) from None
            raise
    except OSError as error:
        raise InputError(
            f"{path} cannot be written: {error.strerror}. Choose another name or folder."
        ) from None
    finally:
        with suppress(OSError):
            draft.unlink(missing_ok=True)


def write_bytes(path: Path, data: bytes) -> None:
    with replacing(path) as draft:
        draft.write_bytes(data)


def unused(path: Path) -> Path:
    """The path, or else the first of name-2, name-3, ... that is free."""
    free, number = path, 1
    while free.exists():
        number += 1
        free = path.with_stem(f"{path.stem}-{number}")
    return free
