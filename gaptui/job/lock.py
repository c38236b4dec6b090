"""Keeps a second copy of the app off an open job, whoever starts it and from wherever."""

import errno
import os
import struct
import sys
from pathlib import Path

from gaptui.errors import InputError

# A byte that SQLite never locks and no job is large enough to hold.
_FAR_BYTE = 1 << 40

if sys.platform == "win32":
    import ctypes
    import msvcrt

    def _open(path: Path) -> int:
        """Unlike Python's own open, this leaves the file free to be moved."""
        create = ctypes.WinDLL("kernel32", use_last_error=True).CreateFileW
        create.restype = ctypes.c_ssize_t
        read, share_all, existing = ctypes.c_uint32(0x80000000), 7, 3
        if (handle := create(str(path), read, share_all, None, existing, 0, None)) == -1:
            raise ctypes.WinError(ctypes.get_last_error())
        return msvcrt.open_osfhandle(handle, os.O_RDONLY)

    def _lock(file: int) -> None:
        os.lseek(file, _FAR_BYTE, os.SEEK_SET)
        msvcrt.locking(file, msvcrt.LK_NBLCK, 1)

elif sys.platform == "linux":
    import fcntl

    def _open(path: Path) -> int:
        return os.open(path, os.O_RDWR | os.O_NONBLOCK)

    def _lock(file: int) -> None:
        # A lock of the ordinary kind would be dropped whenever SQLite closed the file.
        span = struct.pack("hhqqi4x", fcntl.F_WRLCK, os.SEEK_SET, _FAR_BYTE, 1, 0)
        fcntl.fcntl(file, fcntl.F_OFD_SETLK, span)

else:
    import fcntl

    def _open(path: Path) -> int:
        """Here a lock on the job would block SQLite too, so a file named for it stands in."""
        status = path.stat()
        return os.open(f"/tmp/gaptui-{status.st_dev}-{status.st_ino}.lock", os.O_CREAT, 0o644)

    def _lock(file: int) -> None:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


class Lock:
    """Holds until it is closed or the process dies. A drive that has no locks goes without."""

    def __init__(self, path: Path) -> None:
        self._file: int | None = None
        try:
            self._file = _open(path)
            _lock(self._file)
        except OSError as error:
            held = self._file is not None and error.errno in (errno.EACCES, errno.EAGAIN)
            self.close()
            if held:
                raise InputError(
                    f"{path} is already open in another gaptui window. Use that one, or close it."
                ) from None

    def close(self) -> None:
        if self._file is not None:
            os.close(self._file)
            self._file = None

    __del__ = close
