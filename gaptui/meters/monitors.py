"""Several monitors in one file: telling them by their names, and choosing one."""

from collections.abc import Sequence

from gaptui.errors import InputError, some_of, suggest
from gaptui.meters.series import AmbiguousError, Question

ALL = "all"  # as an answer: read every row as one microphone's


def monitor_question(names: Sequence[str], as_one: bool = False) -> Question:
    answers: dict[str | bool, str] = {name: name for name in names}
    monitors = {name: name for name in names}
    if as_one:
        answers.setdefault(ALL, "All of them, as one microphone's")
    text = f"the rows are of several monitors or places: {some_of(names)}."
    return Question("monitor", text, answers, monitors)


def chosen_monitor(names: Sequence[str], wanted: str | None) -> str:
    if wanted is None:
        raise AmbiguousError(monitor_question(names), "--monitor")
    alike = [name for name in names if name.casefold() == wanted.strip().casefold()]
    if wanted not in names and len(alike) != 1:
        raise InputError(f"there is no monitor '{wanted}'. {suggest(wanted, names)}")
    return wanted if wanted in names else alike[0]


def wants_all(names: Sequence[str], wanted: str | None) -> bool:
    return wanted is not None and wanted.lower() == ALL and wanted not in names


def take_turns(names: Sequence[object]) -> bool:
    """A, B, A, B, A, B: no column of remarks does that."""
    period = len(set(names))
    again = sum(one == other for one, other in zip(names, names[period:], strict=False))
    return period > 1 and len(names) >= 3 * period and again >= 0.8 * (len(names) - period)
