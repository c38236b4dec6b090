"""TNM's Sound Levels table."""

from collections.abc import Sequence
from dataclasses import dataclass

from gaptui.errors import InputError, suggest
from gaptui.exchange.tnm.layout import SOUND_LEVELS
from gaptui.exchange.tnm.tables import Block, Line
from gaptui.numbers import check_level


@dataclass(frozen=True)
class SoundLevels:
    program: str
    source: str
    sheet: str | None
    title: str  # of TNM's run
    levels: dict[str, tuple[float | None, float | None]]  # with no barrier, and with


def _level(line: Line, key: str) -> float | None:
    """TNM prints 0, or a word, for a receiver that it did not calculate."""
    if line.text(key).lower() in ("invalid", "inactive", "----") or not line.value(key, 0.0):
        return None
    try:
        return check_level(line.value(key))
    except InputError as error:
        raise line.fault(str(error)) from None


def _read(block: Block) -> SoundLevels:
    lines = [line for line in block.lines if line.name]
    names, levels = [line.name for line in lines], {}
    for line in lines:
        # Neither of two receivers of one name is taken for the microphone unasked.
        name = f"{line.name} (row {line.number})" if names.count(line.name) > 1 else line.name
        levels[name] = _level(line, "no_barrier"), _level(line, "with_barrier")
    return SoundLevels(block.program, block.source, block.sheet, block.stated("RUN:"), levels)


def sound_levels(
    blocks: Sequence[Block], source: str, sheet: str | None = None
) -> list[SoundLevels]:
    """Each such table, or the one on this sheet."""
    tables = [block for block in blocks if block.layout is SOUND_LEVELS]
    sheets = [block.sheet for block in tables if block.sheet]
    if not tables:
        has = f" It has: {', '.join(dict.fromkeys(one.title for one in blocks))}." * bool(blocks)
        raise InputError(
            f"{source} has no Sound Levels table of TNM's.{has} In TNM, choose Tables, Results, "
            "Sound Levels, and copy all of it."
        )
    if sheet is not None:
        tables = [one for one in tables if (one.sheet or "").casefold() == sheet.casefold()]
        if not tables:
            raise InputError(
                f"{source} has no Sound Levels table on a sheet '{sheet}'. {suggest(sheet, sheets)}"
            )
    return list(map(_read, tables))
