"""Finds the column of a log that names each row's monitor."""

import re

import numpy as np
from numpy.typing import NDArray

from gaptui.acoustics.decibels import Floats
from gaptui.errors import some_of
from gaptui.files.cells import number_of, stamp_parts
from gaptui.files.tables import cell
from gaptui.meters import column_names, monitors, remarks
from gaptui.meters.logs.footers import Flags
from gaptui.meters.logs.layout import Layout
from gaptui.meters.logs.samples import SAMPLE, Columns
from gaptui.meters.series import AmbiguousError, Choices, Levels, Question

Codes = NDArray[np.intp]
_MOST_COLUMNS = 24
_CUT_STEPS_S = (1.0, 60.0)  # stamps that have lost their fractions, or their seconds


def _may_name(layout: Layout, column: int) -> bool:
    heading, text = cell(layout.headings, column), cell(layout.rows[0], column)
    if any(stamp_parts(text)) or column in (*layout.durations, *(w.time for w in layout.moments)):
        return False
    if column_names.PLACE.search(heading):
        return True
    if number_of(text) is None:
        return bool(text) and not column_names.UNIT.search(heading)
    measured = column_names.level_name(heading) or column_names.is_known_other(heading)
    return text.isdecimal() and not (measured or re.search(r"(?i)sec|\bms\b|frac", heading))


def _names(layout: Layout, column: int, read: Columns, carried: bool) -> tuple[list[str], Codes]:
    """Each name in the order met, and each row's. A place may be written only where it changes."""
    texts = np.concatenate([block.cells(column) for block in layout.table.blocks()])[read.lines]
    kinds, firsts, codes = np.unique(texts, return_index=True, return_inverse=True)
    plain = [kind.decode(errors="replace").strip(' "\r') for kind in kinds]
    names = list(dict.fromkeys(plain[index] for index in np.argsort(firsts)))
    places = {name: place for place, name in enumerate(names)}
    codes = np.array([places[name] for name in plain])[codes]
    if carried and "" in places:
        named = np.where(codes == places[""], 0, np.arange(len(codes)))
        codes = codes[np.maximum.accumulate(named)]
    return names, codes


def _share_times(stamps: Floats, codes: Codes) -> bool:
    """Stamps repeat among the rows, but hardly among those of one name."""
    together = len(stamps) - len(np.unique(stamps))
    apart = len(stamps) - len(np.unique(stamps + 1j * codes))
    return together > 0 and apart <= 0.1 * together and len(np.unique(codes)) <= len(codes) / 2


def _overlap(stamps: Floats, codes: Codes) -> bool:
    in_time = codes[np.lexsort((codes, stamps))]
    stretches = np.count_nonzero(np.diff(in_time)) + 1
    return bool(stretches > len(np.unique(codes)) or np.ptp(stamps) == 0)


def _check_unnamed(stamps: Floats) -> None:
    """Each time twice, with nothing to say whose each row is."""
    times, counts = np.unique(stamps, return_counts=True)
    if len(times) < 3 or np.mean(counts > 1) < 0.8:
        return
    order = np.diff(stamps)
    twice_through = np.count_nonzero(order == 0) < len(times) / 2
    if twice_through or np.median(np.diff(times)) not in _CUT_STEPS_S:
        text = (
            f"most times have {np.median(counts):.0f} rows, as when several monitors share a file, "
            "and no column names them. Add one, or insist that they are one microphone's."
        )
        question = Question("monitor", text, {monitors.ALL: "They are one microphone's"})
        raise AmbiguousError(question, "--monitor all")


def rows_of_quantity(found: Levels, layout: Layout, read: Columns) -> Flags | None:
    """Where a column says what each row's value is, the rows of the likeliest level."""
    for column, text in enumerate(layout.rows[0][:_MOST_COLUMNS]):
        if re.match(r"(?i)l[a-z]", text) and len(text) < 12 and column_names.names_a_level(text):
            names, codes = _names(layout, column, read, False)
            levels = {name: level for name in names if (level := column_names.level_name(name))}
            if not levels:
                raise remarks.no_leq_error(some_of(names))
            found.how["rows"] = best = max(levels, key=lambda name: levels[name].preference)
            found.weighting, found.spot = (
                levels[best].weighting,
                levels[best].rank <= column_names.SPOT,
            )
            return np.asarray(codes == names.index(best))
    return None


def rows_of_monitor(
    found: Levels, layout: Layout, read: Columns, stamps: Floats | None, choices: Choices
) -> Flags | None:
    """The chosen monitor's rows, or None for all. Two monitors are never averaged unasked."""
    sample = read.roles == SAMPLE
    times = np.arange(sample.sum(), dtype=float) if stamps is None else stamps[sample]
    steps = np.diff(times)
    tangled = not ((steps > 0).all() or (steps < 0).all())
    width = min(_MOST_COLUMNS, max(map(len, layout.rows)))
    placed = layout.named(column_names.PLACE)
    for column in sorted(range(width), key=lambda c: c not in placed):
        if not _may_name(layout, column):
            continue
        first = [cell(row, column) for row in layout.rows]
        turns = all(first) and monitors.take_turns(first) and number_of(first[0]) is None
        if not (column in placed or turns or tangled):
            continue
        names, codes = _names(layout, column, read, column in placed)
        own = codes[sample]
        used = [names[code] or "(no name)" for code in np.unique(own)]
        counts_rows = len(used) == len(own) > 2 and all(name.isdecimal() for name in used)
        if counts_rows or (len(used) < 2 and choices.monitor not in used):
            continue
        if column not in placed and not (turns or ("" not in names and _share_times(times, own))):
            continue
        if monitors.wants_all(used, choices.monitor):
            found.how["monitor"] = f"{some_of(used)}, as one"
            return None
        if choices.monitor is None and not _overlap(times, own):
            found.questions.append(monitors.monitor_question(used, as_one=True))
            found.warnings.append(
                f"The rows are of several places ({some_of(used)}), one after another, "
                "and were read as one. --monitor chooses."
            )
            return None
        found.how["monitor"] = name = monitors.chosen_monitor(used, choices.monitor)
        return np.asarray(codes == np.unique(own)[used.index(name)])
    if tangled and choices.monitor is None and not read.headings:
        _check_unnamed(times)
    return None
