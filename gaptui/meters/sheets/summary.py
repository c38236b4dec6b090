"""A meter's summary: the figures of one whole measurement, each under its own name."""

import re
from itertools import groupby

import numpy as np

from gaptui.errors import InputError
from gaptui.files import cells
from gaptui.files.cells import number_of, stamp_parts
from gaptui.files.tables import Row, Table
from gaptui.meters import column_names
from gaptui.meters.logs.durations import DAY_S
from gaptui.meters.monitors import chosen_monitor
from gaptui.meters.own_figures import Figures, figures_in, pairs_in
from gaptui.meters.series import Choices, Levels, Series, to_moment
from gaptui.numbers import LEVEL_RANGE_DB

_MOST_TO_TURN = 40  # rows
_TITLE = re.compile(r"(?i)summary|sommario|sommaire|global recalculated")


def named_rows(table: Table) -> list[Row]:
    """Names down the side. One line of figures under its headings is turned to stand so."""
    rows = [row for row in table.head if any(row)]
    if len(rows) >= _MOST_TO_TURN:
        return rows
    after = {column_names.quantity_of(row[1]) for row in rows if row[1:] and _is_level(row[0])}
    if len(after - {None}) > 1:
        return [row[1::-1] for row in rows]  # each figure stands before its name
    numeric = [
        n
        for n, row in enumerate(rows)
        if sum(map(_is_level, row[:40])) > 1 and not _heads_bands(row)
    ]
    if len(numeric) == 1 and numeric[0] > 0:
        *above, heading, figures = rows[: numeric[0] + 1]
        alone = not any(any(map(_is_level, row)) for row in rows[numeric[0] + 1 :])
        quantities = set(map(column_names.quantity_of, heading)) - {None}
        if alone and len(quantities) + _heads_bands(heading) > 1:
            names = [f"{text} Hz" if column_names.band_hz(text) else text for text in heading]
            return above + [list(pair) for pair in zip(names, figures, strict=False)]
    return rows


def _heads_bands(row: Row) -> bool:
    return sum(bool(column_names.band_hz(text)) for text in row[:40] if text) > 3


def _is_level(text: str) -> bool:
    return LEVEL_RANGE_DB[0] <= (number_of(text) or 0) <= LEVEL_RANGE_DB[1]


def _label(row: Row) -> str | None:
    """Of a row that holds a level. A bare reading has an empty one."""
    if not any(number_of(text) is not None or ":" in text or "=" in text for text in row[:8]):
        return None
    return next((label for label, values in pairs_in(row[:8]) if any(map(_is_level, values))), None)


def _is_named_figure(label: str) -> bool:
    known = column_names.quantity_of(label) or column_names.is_known_other(label)
    return bool(known or column_names.weighting_of(label))


def is_titled(table: Table) -> bool:
    """Called a summary, and made of labelled values."""
    rows = [row for row in table.head if any(row)]
    if not rows or not _TITLE.search(" ".join(rows[0])):
        return False
    return sum(row[0][:1].isalpha() for row in rows) > max(4, len(rows) / 4)


def is_summary(table: Table) -> bool:
    """Its levels are of different quantities, and there are no readings among them."""
    rows = named_rows(table)
    if sum(row[0][:1].isdecimal() for row in rows) > max(_MOST_TO_TURN, 0.8 * len(rows)):
        return False  # a log or a list, known without looking at each row
    labelled = [(label, row) for row in rows if (label := _label(row)) is not None]
    named = {label for label, _ in labelled if _is_named_figure(label)}
    figures = figures_in(rows)
    levels = [label for label in named if column_names.names_a_level(label)]
    if all(map(column_names.band_hz, levels)):
        return False
    if len(levels) < 2 and not (figures.weightings and len(labelled) == 1 + len(named - {*levels})):
        return False
    if _several_results(rows) and not _monitor_names(rows):
        return False
    # Readings have no labels, or labels that differ only in a number.
    loose = [
        re.sub(r"\d+", "", label)
        for label, row in labelled
        if label not in named and not column_names.band_hz(next(filter(None, row)))
    ]
    longest = max((len(list(same)) for _, same in groupby(loose)), default=0)
    return is_titled(table) or (longest < 2 and len(loose) <= len(named))


def _several_results(rows: list[Row]) -> int | None:
    """The row of an Leq that has more than one value."""
    for index, row in enumerate(rows):
        if column_names.quantity_of(row[0]) == "leq" and not re.match(r"L[?ωw]", row[0]):
            _, values = next(pairs_in(row), ("", []))
            return index if sum(map(_is_level, values)) > 1 else None
    return None


def _monitor_names(rows: list[Row]) -> dict[str, int]:
    """The heading over each column of figures."""
    if not (index := _several_results(rows)):
        return {}
    columns = [c for c, text in enumerate(rows[index]) if _is_level(text)]
    for row in reversed(rows[:index]):
        names = {row[c]: c for c in columns if c < len(row) and row[c][:1].isalpha()}
        if len(names) == len(columns):
            return names
    return {}


def _moment(text: str, day_first: bool | None) -> tuple[float, bool]:
    """Seconds since 1970, or since midnight, and whether day and month are in doubt."""
    stamps = cells.stamps(np.array([text.encode()]))
    first = stamps.dotted if day_first is None else day_first
    days = [day for day in (stamps.days(first)[0], stamps.days(not first)[0]) if not np.isnan(day)]
    unsure = len(set(days)) > 1 and day_first is None and not stamps.dotted
    return float((days or [0.0])[0] * DAY_S + stamps.seconds[0]), unsure


def _set_period(found: Levels, figures: Figures, choices: Choices) -> None:
    start, length = 0.0, figures.duration_s
    dated, found.clocked = stamp_parts(figures.start)
    if found.clocked:
        (start, unsure), found.dated = _moment(figures.start, choices.day_first), dated
        if unsure:
            found.warnings.append(
                f"The date was read month first, as {to_moment(start):%d %B %Y}. "
                "--day-first or --month-first settles it."
            )
        if not length and stamp_parts(figures.end)[1]:
            between = _moment(figures.end, choices.day_first)[0] - start
            length = between % DAY_S if unsure or not all(stamp_parts(figures.end)) else between
    found.start_s = start
    if length and length > 0:
        set_duration(found, length)


def set_duration(found: Levels, seconds: float) -> None:
    """Makes the summary one row of that length, so that it can stand as a run's result."""
    found.stated_s = seconds
    row = np.array([found.start_s]), np.array([seconds]), found.readings
    found.series = Series(*row, np.zeros(1, np.uint8))


def read_summary(table: Table, choices: Choices) -> Levels:
    rows = named_rows(table)
    how = {"sheet": table.sheet} if table.sheet else {}
    if names := _monitor_names(rows):
        weighted = next((name for name in names if re.fullmatch(r"(?i)(db\W?)?a\W*\w*", name)), "")
        if weighted and {name[-1].upper() for name in names} <= set("ACZ"):
            rows = [[f"{row[0]} dBA", *row[names[weighted] :][:1]] for row in rows]
        else:
            how["monitor"] = name = chosen_monitor(list(names), choices.monitor)
            rows = [
                row if sum(map(bool, row)) < 3 else [row[0], *row[names[name] :][:1]]
                for row in rows
            ]
    figures = figures_in(rows)
    if not figures.weightings:
        seen = [label for row in rows if (label := _label(row)) and _is_named_figure(label)]
        only = f", only {', '.join(seen[:4])}" * bool(seen)
        raise InputError(
            f"this is a meter's summary, with no Leq{only}. Use the Time History file of the "
            "same measurement."
        )
    weighting = figures.weightings[0]
    stated = figures.of(weighting)
    if "leq" not in stated:
        values = ", ".join(f"{value:g}" for value in figures.levels[weighting, "leq"][:4])
        raise InputError(
            f"this file holds the summaries of several measurements, with Leq {values}. "
            "Save each as a file of its own."
        )
    weighting = weighting or column_names.weighting_in(" ".join(t for row in rows for t in row))
    found = Levels("summary", np.array([stated["leq"]]), weighting=weighting, spot=False)
    found.stated, found.how = stated, how
    found.preview = [row[:2] for row in rows if column_names.quantity_of(row[0])][:4]
    _set_period(found, figures, choices)
    return found
