"""A run by intervals as its paper sheet: a row a minute, and a column a meter."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import accumulate

from gaptui.acoustics.decibels import to_energy, to_level
from gaptui.job.run import Logged, Run, RunState
from gaptui.numbers import db, plain, plural
from gaptui.study.results.runs import started

_STEADY_ROWS = 3
_STEADY_DB = 0.5  # a running Leq that moves more than this is called unsettled


@dataclass(frozen=True)
class Minute:
    number: int
    ends: datetime
    cells: dict[str, Logged]  # by microphone key
    event: str


def row_noun(state: RunState) -> str:
    return "Minute" if state.setup.interval_s == 60 else "Interval"


def cell_text(one: Logged | None) -> str:
    """In brackets where it is left out."""
    if one is None:
        return ""
    text = (
        db(one.value.level)
        if round(one.value.level, 1) == one.value.level
        else plain(one.value.level)
    )
    return f"({text})" if one.spoiled else text


def _end_of(run: Run, number: int) -> datetime:
    """By the run's clock, which stands still in a pause."""
    state, elapsed = run.state, number * run.state.setup.interval_s
    since, at = next((one for one in reversed(state.starts) if one[0] < elapsed), (0.0, None))
    if at is None or state.started is None:
        return started(run) + timedelta(seconds=elapsed)
    return started(run) + (at - state.started) + timedelta(seconds=elapsed - since)


def _event(state: RunState, number: int, cells: dict[str, Logged]) -> str:
    names, remark = state.setup.microphones, state.events.get(number)
    causes = [remark.text] if remark and remark.text else []
    causes += [one.spoiled for one in cells.values() if one.spoiled]
    planned = remark.left_out if remark else ()
    out = [
        n for key, n in names.items() if (cells[key].spoiled if key in cells else key in planned)
    ]
    fate = (
        "left out" if len(out) == len(names) else f"left out at {', '.join(out)}" if out else "kept"
    )
    return f"{'; '.join(dict.fromkeys(causes))}: {fate}" if causes else ""


def cells_by_row(state: RunState) -> dict[int, dict[str, Logged]]:
    rows: dict[int, dict[str, Logged]] = defaultdict(dict)
    for one in state.readings.values():
        number = max(1, one.reading.round)
        # No reading is hidden by another that claims its cell.
        while one.reading.microphone in rows[number]:
            number += 1
        rows[number][one.reading.microphone] = one
    return dict(rows)


def minutes(run: Run, first: int = 1, last: int | None = None) -> list[Minute]:
    """With no `last`, up to the last that has anything. Missed ones stand empty."""
    state, rows = run.state, cells_by_row(run.state)
    last = last or max([*rows, *(n for n, one in state.events.items() if one.text)], default=0)
    return [
        Minute(number, _end_of(run, number), cells, _event(state, number, cells))
        for number in range(first, last + 1)
        for cells in [rows.get(number, {})]
    ]


def steadiness(state: RunState) -> str:
    """How far the running Leq has moved lately, at the meter where it moved the most."""
    moves, rows = [], sorted(cells_by_row(state).items())
    for key in (key for key in state.setup.microphones if not state.meters_aside.get(key)):
        kept = [row[key].value.level for _, row in rows if key in row and not row[key].spoiled]
        if len(kept) <= _STEADY_ROWS:
            return ""
        sums = enumerate(accumulate(to_energy(kept).tolist()), 1)
        running = to_level([total / count for count, total in sums][-_STEADY_ROWS - 1 :])
        moves.append(float(running.max() - running.min()))
    move, span = max(moves, default=0.0), plural(_STEADY_ROWS, row_noun(state).lower())
    if move > _STEADY_DB:
        return f"moved {db(move)} dB in {span}: not steady"
    return f"steady within {db(max(move, 0.1))} dB for {span}"
