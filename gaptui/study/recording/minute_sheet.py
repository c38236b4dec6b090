"""Filling in a run's minute sheet: where the cursor stands, and what a typed level does there."""

from collections.abc import Sequence
from uuid import uuid4

from gaptui.errors import InputError, suggest
from gaptui.job.entries import Correction, Entry, Reading, Remark, Spoil, Value
from gaptui.job.run import Logged, RunState
from gaptui.numbers import plain, plural
from gaptui.study.recording.pasted_sheet import PastedRow, in_step, read_sheet
from gaptui.study.recording.recorder import Recorder
from gaptui.study.results.minutes import cells_by_row, row_noun

MOST_ROWS = 10_000
_IN_HAND_S = 8.0  # for which a cursor that was moved stays put, for the correction to be typed
_ROW_S = 20.0  # without a level, after which a half-filled row is taken as given up
_IN_ERROR = "typed in error"


class MinuteSheet:
    """While the clock runs, the cursor goes to each row as it ends, whatever became of the last."""

    def __init__(self, recorder: Recorder) -> None:
        self.recorder = recorder
        self.row, self.column = self._open_cell()
        self._ended, self._moved_s, self._typed_s = self.ended, -_IN_HAND_S, -_ROW_S
        self._timed: PastedRow | None = None  # the first that was pasted with its time

    @property
    def state(self) -> RunState:
        return self.recorder.state

    @property
    def noun(self) -> str:
        return row_noun(self.state)

    @property
    def keys(self) -> list[str]:
        return list(self.state.setup.microphones)

    @property
    def key(self) -> str:
        return self.keys[min(self.column, len(self.keys) - 1)]

    @property
    def ended(self) -> int:
        """How many rows the clock has seen out."""
        return int(self.recorder.watch.elapsed / self.state.setup.interval_s)

    @property
    def due(self) -> bool:
        """Whether the row that ended last still waits for a level."""
        return self.recorder.watch.running and self._open_cell()[0] <= self.ended

    @property
    def chosen(self) -> Logged | None:
        return cells_by_row(self.state).get(self.row, {}).get(self.key)

    def _live(self) -> list[int]:
        """The columns of the meters that are not set aside."""
        aside = self.state.meters_aside
        return [n for n, key in enumerate(self.keys) if not aside.get(key)] or [0]

    def _open_cell(self) -> tuple[int, int]:
        """The next to be filled: in the row that ended last, or after the last that is filled."""
        rows = cells_by_row(self.state)
        row = max([*rows, self.ended * (not self.state.finished), 1])
        filled = [n for n, key in enumerate(self.keys) if key in rows.get(row, {})]
        later = [n for n in self._live() if n > max(filled, default=-1)]
        return (row, later[0]) if later else (row + 1, self._live()[0])

    def home(self) -> None:
        (self.row, self.column), self._ended = self._open_cell(), self.ended

    def follow(self) -> bool:
        """Called while nothing is half typed. Says whether a row has ended since."""
        if self.ended == self._ended or self.recorder.watch.elapsed < self._moved_s + _IN_HAND_S:
            return False
        if self._half_filled():
            return False
        self.home()
        return True

    def _half_filled(self) -> bool:
        """Such a row is finished first, so that no level lands under another meter."""
        fresh = self.recorder.watch.elapsed < self._typed_s + min(
            _ROW_S, self.state.setup.interval_s * 2
        )
        return fresh and self.chosen is None and self.row in cells_by_row(self.state)

    def move(self, down: int, right: int) -> None:
        self._moved_s = self.recorder.watch.elapsed
        self.row = min(max(self.row + down, 1), MOST_ROWS)
        self.column = min(max(self.column + right, 0), len(self.keys) - 1)

    def go_to(self, uid: str) -> None:
        for row, cells in cells_by_row(self.state).items():
            for key in (key for key, one in cells.items() if one.uid == uid):
                self.row, self.column = row, self.keys.index(key)

    def _entries(
        self, old: Logged | None, key: str, row: int, level: float, batch: str | None = None
    ) -> list[Entry]:
        if old:
            back: list[Entry] = [Spoil(targets=(old.uid,), cause=None)] * (old.spoiled == _IN_ERROR)
            return [*back, Correction(target=old.uid, value=old.value.changed(level=level))]
        value = Value(level=level, duration_s=self.state.setup.interval_s)
        watch = self.recorder.watch
        timed = {"slot": row, "elapsed_s": watch.elapsed} if watch.running else {}
        return [
            Reading.build({"microphone": key, "value": value, "round": row, "batch": batch} | timed)
        ]

    def log(self, level: float) -> str:
        """Fills or corrects the cell, and moves on. Says what it did."""
        self.recorder.tick()
        self._typed_s = self.recorder.watch.elapsed
        old, where = self.chosen, f"{self.noun.lower()} {self.row}"
        self.recorder.add(*self._entries(old, self.key, self.row, level))
        later = [column for column in self._live() if column > self.column]
        if self.recorder.watch.running and (old or not later):
            self.home()
        else:
            self.row, self.column = (
                (self.row, later[0]) if later else (self.row + 1, self._live()[0])
            )
        if old:
            return f"Corrected {plain(old.value.level)} to {plain(level)} in {where}. u undoes it."
        return f"Logged {plain(level)} in {where}."

    def clear(self) -> None:
        if not (old := self.chosen):
            raise InputError("That cell is empty.")
        self.recorder.spoil([old], _IN_ERROR)

    def note(self, row: int, text: str, left_out: Sequence[str]) -> None:
        """`left_out` has microphones' names, or just "all"."""
        keys = self.state.setup.keys_by_name
        if [name.lower() for name in left_out] == ["all"] and left_out[0] not in keys:
            left_out = list(keys)
        for name in (name for name in left_out if name not in keys):
            raise InputError(f"The run has no microphone '{name}'. {suggest(name, ['all', *keys])}")
        if not text and row not in self.state.events:
            raise InputError("Say what the event was.")
        chosen = tuple(keys[name] for name in left_out if text)
        self.recorder.add(Remark(round=row, text=text, left_out=chosen))

    def _beside(self, row: int, pasted: set[str]) -> None:
        """After one meter's column, the next meter's goes into the same rows."""
        filled = {key for n, cells in cells_by_row(self.state).items() if n >= row for key in cells}
        free = [n for n in self._live() if self.keys[n] not in filled]
        if len(pasted) == 1 and free and not self.recorder.watch.running:
            self.row, self.column = row, free[0]

    def paste(self, text: str) -> str:
        """From the cursor down, unless the rows are numbered. It fills empty cells only."""
        names, batch = self.state.setup.microphones, uuid4().hex[:8]
        rows = read_sheet(text, names, self.key, self.row, self.state.setup.interval_s)
        taken, top = cells_by_row(self.state), self.row
        if self._timed and self._timed.number not in taken:
            self._timed = None
        rows = in_step(rows, self._timed, self.state.setup.interval_s) if self._timed else rows
        entries: list[Entry] = []
        for row in rows:
            for key, level in row.levels.items():
                if row.number > MOST_ROWS or key in taken.get(row.number, {}):
                    raise InputError(
                        f"Nothing was pasted: {self.noun.lower()} {row.number} of {names[key]} is "
                        "not free. Move to the first empty row."
                    )
                entries += self._entries(None, key, row.number, level, batch)
        events = [
            Remark(
                round=row.number, text=row.event or "not stated", left_out=row.left_out, batch=batch
            )
            for row in rows
            if row.event or row.left_out
        ]
        self.recorder.add(*events, *entries)
        self.home()
        timed = (row for row in rows if row.levels and row.time_s is not None)
        self._timed = self._timed or next(timed, None)
        self._beside(min(top, rows[0].number), {key for row in rows for key in row.levels})
        return f"Logged {plural(len(entries), 'pasted level')} and {plural(len(events), 'event')}."
