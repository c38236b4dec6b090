"""The one error that users are meant to see."""

from collections.abc import Iterable
from difflib import get_close_matches

_MOST_LISTED = 30


class InputError(ValueError):
    """Input that cannot be used. The message names the place, the cause and the remedy."""


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or else lists them."""
    words = list(known)
    if nearest := get_close_matches(word, words, n=1, cutoff=0.55):
        return f"Did you mean '{nearest[0]}'?"
    more = f" and {len(words) - _MOST_LISTED} more" * (len(words) > _MOST_LISTED)
    return (
        f"Use one of: {', '.join(words[:_MOST_LISTED])}{more}." if words else "There are none yet."
    )
