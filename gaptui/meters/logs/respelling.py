"""Dates and times that only their heading shows to be such, written out in the usual way."""

import re
from collections.abc import Callable

from gaptui.files.tables import Row, SheetTable, Table, all_rows, cell
from gaptui.meters import column_names

Rule = Callable[[Row], None]

_PARTS = {
    "year": r"year|yyyy|any|año|ano|anno|année|jahr|rok",
    "month": r"month|mes|mois|monat|mese",
    "day": r"day|dia|día|jour|tag|giorno",
    "hour": r"hour|hh|hr|hora|heure|stunde",
    "minute": r"minute|min|minuto",
    "second": r"second|sec|ss",
}
_DATE = re.compile(r"(?i)(start )?(date|datum|data|fecha)\b")
_CLOCK = re.compile(
    r"(?i)(time|start|begin|end|stop|from|to|heure|zeit|hora)( ?time)?( ?\(?(hhmm(ss)?|hrs)\)?)?"
)
_DAY = re.compile(r"((?:19|20)\d\d)([01]\d)([0-3]\d)")
_HOUR = r"([01]?\d|2[0-3])"
_CLOCKS = (
    (re.compile(rf"(?i){_HOUR} ?h ?([0-5]\d)"), r"\1:\2"),
    (re.compile(rf"{_HOUR}\.([0-5][05])"), r"\1:\2"),
    (re.compile(rf"{_HOUR}([0-5]\d)"), r"\1:\2"),
    (re.compile(rf"{_HOUR}([0-5]\d)([0-5]\d)"), r"\1:\2:\3"),
)
_TWO_PARTS = re.compile(r"(\d{1,4}):(\d\d(?:[.,]\d+)?)")
_HEADING_ROWS, _SAMPLE_ROWS = 40, 60


def _replacing(column: int, pattern: re.Pattern[str], form: Callable[[re.Match[str]], str]) -> Rule:
    def rule(row: Row) -> None:
        if found := pattern.fullmatch(cell(row, column)):
            row[column] = form(found)

    return rule


def _joining(columns: list[int], form: str) -> Rule:
    def rule(row: Row) -> None:
        if all(cell(row, column).isdecimal() for column in columns):
            text = form.format(*(int(row[column]) for column in columns), 0)
            for column in columns:
                row[column] = text * (column == columns[0])

    return rule


def _hours_too(found: re.Match[str]) -> str:
    return f"{int(found[1]) // 60}:{int(found[1]) % 60:02}:{found[2]}"


def _cell_rule(name: str, column: int, texts: list[str], dated: bool) -> Rule | None:
    if column_names.MINUTES_AND_SECONDS.search(name) and all(map(_TWO_PARTS.fullmatch, texts)):
        return _replacing(column, _TWO_PARTS, _hours_too)
    if _DATE.match(name) and all(map(_DAY.fullmatch, texts)):
        return _replacing(column, _DAY, lambda found: found.expand(r"\1-\2-\3"))
    # A count of seconds starts near 0, where a working day does not.
    likely = (
        dated or "h" in name.lower() or re.match(r"0\d\d\d|[5-9]\.?\d\d|[12]\d\D?\d\d", texts[0])
    )
    for pattern, form in _CLOCKS if likely and _CLOCK.fullmatch(name) else ():
        if all(map(pattern.fullmatch, texts)):
            return _replacing(column, pattern, lambda found, form=form: found.expand(form))  # type: ignore[misc]
    return None


def _rules(heading: Row, rows: list[Row]) -> list[Rule]:
    parts = {
        part: column
        for column, name in enumerate(heading)
        for part, pattern in _PARTS.items()
        if cell(rows[0], column).isdecimal() and re.fullmatch(pattern, name.lower())
    }
    rules = []
    if {"year", "month", "day"} <= parts.keys():
        rules.append(_joining([parts[k] for k in ("year", "month", "day")], "{}-{:02}-{:02}"))
    dated = bool(rules) or any(map(_DATE.match, heading))
    if {"hour", "minute"} <= parts.keys():
        columns = [parts[key] for key in ("hour", "minute", "second") if key in parts]
        rules.append(_joining(columns, "{}:{:02}:{:02}"))
        for column in columns:
            heading[column] = "Time" * (column == columns[0])
    elif "hour" in parts and rules:
        rules.append(_joining([parts["hour"]], "{}:00"))
    for column, name in enumerate(heading):
        texts = [text for row in rows if (text := cell(row, column))[:1].isdecimal()]
        rules += filter(None, [_cell_rule(name, column, texts, dated) if texts else None])
    return rules


def with_plain_times(table: Table) -> Table:
    """Such as 0715, 10h15, a date in three columns, or minutes and seconds with no hours."""
    filled = [(n, row) for n, row in enumerate(table.head, 1) if any(row)]
    for index, (number, row) in enumerate(filled[:_HEADING_ROWS]):
        below = [one for _, one in filled[index + 1 :][:_SAMPLE_ROWS]]
        if row[0][:1].isdecimal() or not below or not any(map(column_names.level_name, row[:24])):
            continue
        heading = row.copy()
        if rules := _rules(heading, below):
            rows: list[Row] = []
            for line, one in all_rows(table):
                for rule in rules if line > number else ():
                    rule(one)
                rows += [*([""] for _ in range(line - 1 - len(rows))), one]
            rows[number - 1] = heading
            return SheetTable(table.sheet, rows)
    return table
