"""What must hold before untimed levels are taken as one microphone's readings."""

import re

from gaptui.errors import some_of
from gaptui.files.cells import number_of, stamp_parts
from gaptui.files.tables import cell
from gaptui.meters import column_names, monitors
from gaptui.meters.series import AmbiguousError, Choices, Levels, Question
from gaptui.meters.sheets.rows import Sheet

_LIKE_A_TIME = re.compile(r"\d:\d\d|\d{1,2}h\d\d|\d+[-/.]\w+[-/.]\d+")


def _unless_insisted(text: str, choices: Choices) -> None:
    if choices.kind != "readings":
        answers: dict[str | bool, str] = {"readings": "Count each row as one reading"}
        raise AmbiguousError(Question("kind", text, answers), "--as readings")


def _choose_monitor(found: Levels, sheet: Sheet, column: int, choices: Choices) -> None:
    texts = sheet.texts(column)
    for index in range(1, len(texts)):
        texts[index] = texts[index] or texts[index - 1]
    names = list(dict.fromkeys(text or "(no name)" for text in texts))
    if len(names) < 2 or monitors.wants_all(names, choices.monitor):
        return
    if len(names) < len(texts) or choices.monitor:
        found.how["monitor"] = name = monitors.chosen_monitor(names, choices.monitor)
        rows = zip(sheet.data, texts, strict=True)
        sheet.data = [row for row, text in rows if (text or "(no name)") == name]
    elif not all(name.isdecimal() for name in names):
        found.warnings.append(
            f"Each row is of another place ({some_of(names)}). They were read as one list."
        )


def check_is_a_list(found: Levels, sheet: Sheet, levels: list[int], choices: Choices) -> None:
    """Keeps only the chosen monitor's rows, where a column names several."""
    for column in range(min(sheet.width, 24)):
        texts = sheet.texts(column)
        words = [text for text in texts if text and number_of(text) is None]
        if column in levels:
            continue
        times = [text for text in words if _LIKE_A_TIME.search(text) and not any(stamp_parts(text))]
        if 2 * len(times) > len(texts) and len(set(times)) > 2:
            _unless_insisted(
                f"'{times[0]}' looks like a time, but cannot be read as one, so the rows' lengths "
                "are not known. Write times as 2025-06-17 14:05:00, or insist that it is a list.",
                choices,
            )
        named = [text for text in dict.fromkeys(words) if column_names.names_a_level(text)]
        figures = [text for text in named if not re.fullmatch(r"L\d+", text)]
        if len(figures) > 1 and column < levels[0]:
            _unless_insisted(
                f"the rows look like different figures ({', '.join(figures[:4])}), which cannot "
                "be averaged. Remove them, or insist that they are readings.",
                choices,
            )
        turns = len(words) == len(texts) and monitors.take_turns(texts)
        if turns or column_names.PLACE.search(cell(sheet.heading, column)):
            _choose_monitor(found, sheet, column, choices)
