"""Finds the rows of a job in its raw bytes, where SQLite itself can no longer read them.

A row is found by its time stamp and checked against its own header, so it needs no page of the
file but its own. The layout is that of sqlite.org/fileformat2.html.
"""

import re
from collections.abc import Iterator

Value = bytes | None

_STAMP = re.compile(rb"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}(?:[+-]\d\d:\d\d)?")
_UID_LENGTHS = sorted(range(1, 200), key=lambda length: length not in (32, 65))
_USUAL_PAGE = 4096


def has_rows(data: bytes) -> bool:
    return next(rows_in(data), None) is not None


def page_size(data: bytes) -> int:
    size = int.from_bytes(data[16:18])
    return size if size >= 512 and size & (size - 1) == 0 else _USUAL_PAGE


def _varint(number: int) -> bytes:
    groups = [number & 0x7F]
    while number := number >> 7:
        groups.insert(0, number & 0x7F | 0x80)
    return bytes(groups)


def _varints(data: bytes) -> list[int]:
    found, number = list[int](), 0
    for byte in data:
        number = number << 7 | byte & 0x7F
        if byte < 0x80:
            found, number = [*found, number], 0
    return found


def _header_start(data: bytes, stamp: re.Match[bytes]) -> int | None:
    """The header gives its own length, a null for the id, and the lengths of uid and stamp."""
    for length in _UID_LENGTHS:
        end = stamp.start() - length
        sign = b"\0" + _varint(13 + 2 * length) + _varint(13 + 2 * len(stamp[0]))
        start = data.rfind(sign, max(1, end - 24), max(1, end)) - 1
        if start > 0 and data[start] == end - start:
            return start
    return None


def _payload(data: bytes, start: int, size: int, page: int) -> bytes:
    """A long row goes on in a chain of overflow pages."""
    most, least = page - 35, (page - 12) * 32 // 255 - 23
    local = size if size <= most else least + (size - least) % (page - 4)
    local = local if local <= most else least
    parts, left = [data[start : start + local]], size - local
    following = int.from_bytes(data[start + local : start + local + 4])
    while left > 0 and following and (chunk := data[(following - 1) * page : following * page]):
        parts.append(chunk[4 : 4 + left])
        following, left = int.from_bytes(chunk[:4]), left - (page - 4)
    return b"".join(parts)


def rows_in(data: bytes) -> Iterator[tuple[int, list[Value]]]:
    """Each row's id, and its values from the uid on. A row may come twice, or be cut short."""
    page = page_size(data)
    for stamp in _STAMP.finditer(data):
        if (start := _header_start(data, stamp)) is None:
            continue
        kinds = _varints(data[start + 2 : start + data[start]])
        lengths = [max(0, (kind - 12) // 2) for kind in kinds]
        size = data[start] + sum(lengths)
        sized = _varint(size)
        widths = (n for n in range(1, 5) if data.endswith(sized, 0, start - n))
        width = next((n for n in widths if len(_varints(data[start - n : start])) == 1), None)
        if width is None or size > len(data):
            continue
        payload, place = _payload(data, start, size, page), data[start]
        values: list[Value] = []
        for kind, length in zip(kinds, lengths, strict=True):
            values.append(payload[place : place + length] if kind else None)
            place += length
        yield _varints(data[start - width : start])[0], values
