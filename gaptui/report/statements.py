"""A report is read by an agency, so it states what is so and leaves out what to do about it."""

import re
from collections.abc import Iterable

# The verbs that open a sentence of advice anywhere in gaptui.
ADVICE = (
    *("Add", "Check", "Choose", "Correct", "Count", "Describe", "Edit", "Enter", "Give"),
    *("Import", "Keep", "Leave", "Look", "Measure", "Move", "Name", "Press", "Recalibrate"),
    *("Repeat", "Set", "Take", "Try", "Type", "Use", "Wait"),
)
_SENTENCES = re.compile(r"(?<=[a-z\d)'%][.]) (?=[A-Z])|(?<=dB\.) (?=[A-Z])")
_OPENS = re.compile(rf"(?:{'|'.join(ADVICE)}) (?!aside)|If [^,]*, (?:correct|say|type) ")
_ASIDES = re.compile(r" \((?:type [^)]*|F\d)\)")


def stated(text: str) -> str:
    """The first sentence gives the fact, and may start with a user's own name for something."""
    first, *rest = _SENTENCES.split(_ASIDES.sub("", text))
    return " ".join([first, *(one for one in rest if not _OPENS.match(one))])


def statements(lines: Iterable[str]) -> list[str]:
    facts = (line for line in lines if line and not line.startswith("Or set "))
    return list(dict.fromkeys(map(stated, facts)))
