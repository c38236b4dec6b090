"""Plays a tutorial's own page in the real app, so that the page cannot drift from the product.

In a table headed "Press", the first column is played: `this` is typed, and Enter or F2 is a key.
A text block is pasted. Whatever the prose then quotes “like this” must be on the screen, and a
picture is a picture of the screen at that point.
"""

import re
from pathlib import Path

from tests.builders import FakeClock
from tests.driving import launched

PAGES = sorted((Path(__file__).parents[1] / "docs" / "tutorials").glob("*.md"))
_NAMED = {"Enter": "\n", "Tab": "\t", "Esc": "<escape>"}
_NAMED |= {"←": "<left>", "→": "<right>", "↑": "<up>", "↓": "<down>"}
_PARTS = re.compile(
    r"(?m)^\| Press \|.*\n\|.*\n(?P<table>(?:\|.*\n)+)"
    r"|^```text\n(?P<paste>[^`]*)```"
    r"|“(?P<quote>[^”]*)”"
    r"|^!\[[^]]*\]\((?P<picture>[^)]*\.svg)\)"
)


def keys_of(cell):
    return [
        typed or _NAMED.get(named) or f"<{named.lower()}>"
        for typed, named in re.findall(r"`([^`]*)`|([^\s`]+)", cell)
    ]


def steps(page):
    for found in _PARTS.finditer(page.read_text("utf-8")):
        kind, text = found.lastgroup, found[found.lastgroup]
        if kind == "table":
            yield from (("keys", keys_of(row.split("|")[1])) for row in text.splitlines())
        else:
            yield kind, text


async def play(page, take_picture=lambda name, user: None):
    async with launched(clock=FakeClock()) as user:
        for kind, step in steps(page):
            if kind == "keys":
                await user.keys(*step)
            elif kind == "paste":
                await user.paste(step)
            elif kind == "quote":
                await user.waits_for(step)
            elif kind == "picture":
                take_picture(step, user)
