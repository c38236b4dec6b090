"""Keeps a second copy of the app off an open job, whoever starts it and from wherever."""

import os
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from gaptui.errors import InputError

Release = Callable[[], object]

if sys.platform == "win32":
    import ctypes
    import hashlib

    _TAKEN = (5, 183)  # access denied, as when another user holds it; already exists

    def _claim(path: Path) -> Release:
        """A mutex named for the job. An open handle would hide that the file had been removed."""
        kernel = ctypes.WinDLL("kernel32", use_last_error=True)
        kernel.CreateMutexW.restype = ctypes.c_void_p
        name = hashlib.sha256(os.fsencode(os.path.normcase(path.resolve()))).hexdigest()
        ctypes.set_last_error(0)
        handle = kernel.CreateMutexW(None, False, f"Global\\gaptui-{name}")
        release = partial(kernel.CloseHandle, ctypes.c_void_p(handle))
        if ctypes.get_last_error() in _TAKEN:
            release()
            raise BlockingIOError
        return release

else:
    import fcntl
    import struct

    _FAR_BYTE = 1 << 40  # which SQLite never locks, and no job is large enough to hold

    def _claim(path: Path) -> Release:
        if sys.platform == "linux":
            # A lock of the ordinary kind would be dropped whenever SQLite closed the file.
            file = os.open(path, os.O_RDWR)
            span = struct.pack("hhqqi4x", fcntl.F_WRLCK, os.SEEK_SET, _FAR_BYTE, 1, 0)
            lock: Release = partial(fcntl.fcntl, file, fcntl.F_OFD_SETLK, span)
        else:
            # Here a lock on the job would block SQLite too, so a file named for it stands in.
            status = path.stat()
            file = os.open(f"/tmp/gaptui-{status.st_dev}-{status.st_ino}.lock", os.O_CREAT, 0o644)
            lock = partial(fcntl.flock, file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        try:
            lock()
        except OSError:
            os.close(file)
            raise
        return partial(os.close, file)


class Lock:
    """Holds until it is closed or the process dies. A drive that has no locks goes without."""

    _release: Release | None = None

    def __init__(self, path: Path) -> None:
        try:
            self._release = _claim(path)
        except BlockingIOError:
            raise InputError(
                f"{path} is already open in another gaptui window. Use that one, or close it."
            ) from None
        except OSError:
            pass

    def close(self) -> None:
        release, self._release = self._release, None
        if release:
            release()

    __del__ = close
