"""The one error that users are meant to see."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches

_MOST_LISTED = 30


class InputError(ValueError):
    """Input that cannot be used. The message names the place, the cause and the remedy."""


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or else lists them."""
    words = list(known)
    if nearest := get_close_matches(word, words, n=1, cutoff=0.55):
        return f"Did you mean '{nearest[0]}'?"
    return f"Use one of: {some_of(words, _MOST_LISTED)}." if words else "There are none yet."


def by_text(named: Iterable[tuple[str, Iterable[str]]]) -> dict[str, list[str]]:
    """From each name's texts to each text's names, so that what several share is said once."""
    names: dict[str, list[str]] = {}
    for name, texts in named:
        for text in texts:
            names.setdefault(text, []).append(name)
    return names


def some_of(names: Sequence[object], most: int = 8, between: str = ", ") -> str:
    """The first few, and how many more there are."""
    more = f"{between.strip(', ')} and {len(names) - most} more" * (len(names) > most)
    return between.join(map(str, names[:most])) + more
