"""A table that comes packed in a zip archive."""

import zipfile
import zlib
from pathlib import Path

from gaptui.errors import InputError

_MOST_BYTES = 500_000_000
_WORKBOOK_PARTS = ("[content_types].xml", "mimetype", "xl/", "content.xml")


def packed_file(path: Path) -> bytes | None:
    """The archive's one file. None for a workbook, which is an archive too, or a broken one."""
    if not zipfile.is_zipfile(path):
        return None
    try:
        with zipfile.ZipFile(path) as archive:
            if any(name.lower().startswith(_WORKBOOK_PARTS) for name in archive.namelist()):
                return None
            member = _only_member(archive)
            if member.file_size > _MOST_BYTES or member.flag_bits & 1:
                reason = "has a password" if member.flag_bits & 1 else "is over the limit of 500 MB"
                raise InputError(f"'{member.filename}' in this zip archive {reason}. Unpack it.")
            return archive.read(member)
    except (zipfile.BadZipFile, zlib.error, NotImplementedError, EOFError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"the zip archive cannot be unpacked ({error}). Get it again.") from None


def _only_member(archive: zipfile.ZipFile) -> zipfile.ZipInfo:
    """Apps put their notes in a folder beside the data, and macOS its hidden files."""
    files = [
        one
        for one in archive.infolist()
        if not one.is_dir() and not any(p.startswith((".", "__")) for p in one.filename.split("/"))
    ]
    depth = min((one.filename.count("/") for one in files), default=0)
    top = [one for one in files if one.filename.count("/") == depth]
    if len(top) != 1:
        names = ", ".join(one.filename for one in files[:6]) or "no file"
        raise InputError(f"this is a zip archive that holds {names}. Unpack it, and name one file.")
    return top[0]
