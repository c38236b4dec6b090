"""Levels written by hand: a tally of counts per level, or a list of readings."""

import re

import numpy as np

from gaptui.errors import InputError
from gaptui.files.cells import is_cut_time, is_overloaded, number_of
from gaptui.files.tables import Row, Table, cell
from gaptui.meters import column_names, remarks
from gaptui.meters.own_figures import check_against_meter
from gaptui.meters.series import Choices, Levels, Weighting
from gaptui.meters.sheets.columns import (
    Roles,
    count_of,
    find_roles,
    is_ladder,
    is_sorted,
    kind_error,
)
from gaptui.meters.sheets.doubts import check_is_a_list
from gaptui.meters.sheets.rows import Sheet, check_notes, read_sheet
from gaptui.numbers import check_level, parse_level, plural

_MOST_IN_A_TALLY = 10_000_000
_COMMA_NUMBER = re.compile(r"\d{2,3}(,\d+)?")
_PAIR = re.compile(r"(\d+(?:[.,]\d+)?)\s*[:=x*\t ]\s*(\d+)|(\d+(?:\.\d+)?)\s*[,;]\s*(\d+)")


def parse_tally(text: str) -> tuple[tuple[float, int], ...]:
    """Typed pairs such as "78:1 77:1", or one level and its count on each line."""
    pairs = []
    for line in text.splitlines():
        if not re.search(r"\d", line):
            continue
        if left := _PAIR.sub(" ", line).strip(" ,;\t"):
            raise InputError(f"'{left}' is not a level with its count. Type pairs such as 76:3.")
        for found in _PAIR.finditer(line):
            level, count = (group for group in found.groups() if group)
            if len(count) > 5:
                raise InputError(f"A count of {count} is too many for a paper tally.")
            pairs.append((parse_level(level), int(count)))
    levels = [level for level, _ in pairs]
    if twice := [level for level in levels if levels.count(level) > 1]:
        raise InputError(f"{twice[0]:g} dB is given twice. Give each level once, with its count.")
    return tuple(pairs)


def _level(text: str, number: int) -> float:
    try:
        if (value := number_of(text)) is None:
            raise InputError(f"'{text[:30]}' is not a level. Correct it, or remove the row.")
        return check_level(value)
    except InputError as error:
        raise InputError(f"row {number}: {error}") from None


def _tally(sheet: Sheet, level: int, count: int) -> list[float]:
    readings: list[float] = []
    for number, row in sheet.data:
        times = count_of(cell(row, count))
        if times is None or times < 0 or times % 1:
            raise InputError(f"row {number}: the count '{cell(row, count)}' is not a whole number.")
        if len(readings) + times > _MOST_IN_A_TALLY:
            raise InputError(f"row {number}: the tally is over the limit of 10 million readings.")
        if number == sheet.data[-1][0] and not cell(row, level) and times == len(readings):
            sheet.worked.append(number)
        elif times:
            readings += [_level(cell(row, level), number)] * int(times)
    return readings


def _joined(row: Row) -> str:
    """The line as it was typed, without a remark at its end."""
    return re.sub(r"(?<=\d)[\s,]+(?!(?i:db))[^\W\d]\D*$", "", ",".join(row).rstrip(","))


def _decimal_commas(table: Table, sheet: Sheet, kind: str | None) -> bool:
    """Whether lines like "67,5" are readings, rather than a level and its count."""
    lines = [_joined(row) for _, row in sheet.data]
    if table.separator != "," or any(sheet.heading[1:]) or kind == "tally":
        return False
    if not all(map(_COMMA_NUMBER.fullmatch, lines)) or not any("," in line for line in lines):
        return False
    wholes = sheet.values(0)
    if kind:
        return True
    if is_ladder(wholes):
        if is_sorted(wholes):
            return False
    elif len(set(wholes)) < len(wholes):
        return True
    else:
        plainly = bool(column_names.level_name(cell(sheet.heading, 0))) or not all(
            len(row) > 1 for _, row in sheet.data
        )
        if plainly != (len(wholes) > 3 and is_sorted(wholes)):
            return plainly
    text = f"'{lines[0]}' can be a level and its count, or a reading with a decimal comma."
    raise kind_error(text, "a level and its count", "a reading")


def _is_title(sheet: Sheet, spaced: bool) -> bool:
    """Whether what stands over the numbers is about them all, and not a heading for each."""
    heading = sheet.heading
    full = [c for c in range(sheet.width) if 2 * len(sheet.values(c)) > len(sheet.data)]
    if spaced and len(heading) > sheet.usual_width > 1:
        return True
    bare = [c for c in full if not cell(heading, c)]
    if sum(map(bool, heading)) == 1:
        return len(full) > 1 and (bool(heading[0]) or len(bare) > 1)
    return len(bare) > 1 and len(bare) >= len(full) / 2


def _weighting(sheet: Sheet, roles: Roles, title: Row) -> Weighting | None:
    """From the heading, the units beside the readings, or the lines above."""
    beside = [c for c, name in enumerate(sheet.heading) if column_names.UNIT.search(name)]
    texts = {text for c in roles.levels for text in sheet.texts(c)}
    texts |= {
        t for c in roles.levels for t in sheet.texts(c + 1) if column_names.BARE_UNIT.match(t)
    }
    texts |= {f"dB {text}" for c in beside for text in sheet.texts(c)}
    found = set(map(column_names.weighting_in, texts))
    named = {column_names.weighting_of(cell(sheet.heading, c)) for c in roles.levels} - {None}
    found |= named or {column_names.weighting_of(" ".join(title))}
    if len(found := found - {None}) > 1:
        raise InputError("the readings are of different weightings. Give each its own file.")
    for _, row in sheet.above if not found else ():
        if row == sheet.heading:
            continue
        units = len(row) > 1 and all(column_names.BARE_UNIT.match(text) for text in row if text)
        found.add(column_names.weighting_in(cell(row, roles.levels[0]) if units else " ".join(row)))
    return next(iter(found - {None})) if len(found - {None}) == 1 else None


def _account(found: Levels, sheet: Sheet, roles: Roles) -> None:
    empty = [n for n, row in sheet.data if not any(cell(row, c) for c in roles.levels)]
    wordy = [n for n, row in sheet.notes if row != sheet.heading and re.search(r"\d", "".join(row))]
    for words, rows in (
        ("notes", wordy),
        ("totals or statistics", sorted(sheet.worked)),
        ("figures worked out beside the table", sheet.beside),
        ("calibration", sheet.calibrations),
        ("having no level", [number for number in empty if number not in sheet.worked]),
    ):
        if rows and words.startswith("totals"):
            found.doubt(remarks.left_out(words, rows))
        elif rows:
            found.warnings.append(remarks.left_out(words, rows))
    if marked := sum(is_overloaded(text) for c in roles.levels for text in sheet.texts(c)):
        found.warnings.append(f"{plural(marked, 'level')} marked as overloaded, kept.")
    if again := [number for number, row in sheet.notes if row == sheet.heading]:
        found.warnings.append(f"Row {again[0]} starts another table. All were read as one.")
    if found.kind == "readings":
        found.warnings += remarks.calibrator_warnings(found.readings)
        found.warnings += remarks.worked_out_warnings(found.readings)
    if cut := [c for c, text in enumerate(sheet.data[0][1]) if is_cut_time(text)]:
        found.warnings.append(f"{remarks.cut_times(sheet.name(cut[0]))} The rows count equally.")
    if len(roles.levels) == 1 and cell(sheet.heading, roles.levels[0]):
        found.how["column"] = sheet.heading[roles.levels[0]]
    skipped = len(sheet.notes) + len(sheet.worked) + len(sheet.calibrations)
    found.how["skipped"] = f"notes or totals: {skipped}" if skipped else "nothing"


def read_untimed(table: Table, choices: Choices) -> Levels | None:
    if (sheet := read_sheet(table)) is None:
        return None
    found = Levels("readings", np.empty(0))
    check_notes(sheet)
    top = sheet.heading
    mistyped = len(top) == 1 and re.fullmatch(r"\w?\d\S{0,4}", top[0])
    if mistyped and not (column_names.level_name(top[0]) or column_names.is_other_level(top[0])):
        _level(top[0], sheet.data[0][0] - 1)
    if _decimal_commas(table, sheet, choices.kind):
        sheet.data = [(number, [_joined(row)]) for number, row in sheet.data]
        found.how["commas"] = "decimal"
    title: Row = []
    if table.separator == " " and sheet.usual_width == 1:
        title, sheet.heading = top, top[:1]
    elif _is_title(sheet, table.separator == " "):
        title, sheet.heading = top, []
    sheet.notes = [(number, row) for number, row in sheet.notes if row != title]
    numbers = [value for _, row in sheet.data[:400] if (value := number_of(row[-1]))]
    if len(numbers) > 2 and max(numbers) < 0:
        raise remarks.negative_error(numbers)
    roles = find_roles(sheet, choices)
    if roles.counts:
        found.kind = "tally"
        pairs = zip(roles.levels, roles.counts, strict=True)
        readings = [reading for level, count in pairs for reading in _tally(sheet, level, count)]
    else:
        check_is_a_list(found, sheet, roles.levels, choices)
        readings = [
            _level(cell(row, c), n) for n, row in sheet.data for c in roles.levels if cell(row, c)
        ]
    if not readings:
        raise InputError(
            "the tally has no counts. Give each level the number of times it was read."
        )
    found.readings = np.array(readings)
    found.weighting = _weighting(sheet, roles, title)
    found.warnings += roles.warnings
    _account(found, sheet, roles)
    found.preview = [row[:6] for row in (sheet.heading, *(r for _, r in sheet.data[:3])) if row]
    check_against_meter(found, [row for _, row in sheet.above if row != top] + sheet.figures)
    return found
