"""Walks every screen and dialog by its keys at 80x24, and types nonsense into every form."""

import random
import re

import pytest
from textual.widgets import Input, Label, TextArea

from gaptui.site import presets
from gaptui.site.presets import load_site
from gaptui.study.recording import sites
from gaptui.study.recording.demo import wall_day
from gaptui.ui.chrome import KeyHints, declared
from gaptui.ui.controls import Choice
from gaptui.ui.dialogs import ItemList
from gaptui.ui.form import Form
from gaptui.ui.help import Help
from gaptui.ui.site.layout import PARTS
from tests.driving import launched, pilot_test
from tests.study.results.test_logs import write_log

TYPED = [
    *("", " ", "0", "-1", "1", "2", "5", "70", "67,5", "0.0001", "99999999999", "1e400", "nan"),
    *("inf", "-", "1:30", "25:61", "[/]", "[b]x", "=1+1", "é雪", "1 2 3", "0 0\n9 9\n0 9", "²"),
]  # fmt: skip
# These leave the screen or its list, and are walked on their own.
SKIPPED = ("turn", "back", "app.quit")


class Walk:
    def __init__(self, user):
        self.user, self.app, self.dice, self.seen = user, user.app, random.Random(1), set()

    def fits(self, widget):
        assert widget.region.area and self.app.screen.region.contains_region(widget.region), (
            f"{widget} is off the screen:\n" + "\n".join(self.user.lines)
        )

    async def look(self):
        screen = self.app.screen
        # A policy or a site may well have been given such a name.
        named = [*presets.listed("policies"), self.app.job and self.app.job.name]
        named += [one.name for one in self.app.job.sites] if self.app.job else []
        found = set(re.findall(r"\b(nan|inf)\b", " ".join(self.user.lines))) - set(named)
        assert not found or isinstance(screen, Form | Help)
        self.fits(screen.query_one(KeyHints))
        hints = [binding.description for binding in declared(screen) if binding.show]
        self.user.sees(*hints)
        if isinstance(screen, Form):
            for label in (one for one in screen.query(Label) if one.display):
                assert label.content_size.width >= len(str(label.content)), label.content
            reached = set()
            for _ in screen.focus_chain:
                reached.add(focused := screen.focused)
                self.fits(focused)
                assert screen.get_widget_at(*focused.region.offset)[0] is focused
                await self.user.keys("\t" if isinstance(focused, TextArea) else "<down>")
            assert reached == {c for c in screen.query("Input, TextArea, Choice") if c.display}

    async def fuzz(self, form):
        controls = list(form.query("Input, TextArea, Choice"))
        for _ in range(7):
            for control in self.dice.sample(controls, self.dice.randint(1, min(3, len(controls)))):
                if isinstance(control, Input):
                    control.value = self.dice.choice(TYPED).replace("\n", " ")
                elif isinstance(control, TextArea):
                    control.text = self.dice.choice(TYPED)
                elif isinstance(control, Choice):
                    control.action_step(1)
            await self.user.keys("<f2>")
            if self.app.screen is not form:
                return

    async def visit(self, home, keys, fuzzing):
        """Comes back to `home` by Esc alone."""
        await self.user.keys(*keys)
        screen = self.app.screen
        name = getattr(screen, "heading", None) if screen is not self.app.place else type(screen)
        items = []
        if screen is not home and name not in self.seen:
            self.seen.add(name)
            await self.look()
            items = [item for found in screen.query(ItemList) for item in found.items]
            if fuzzing and isinstance(screen, Form):
                await self.fuzz(screen)
        for _ in range(8):
            if self.app.screen is self.app.place:
                break
            await self.user.keys("<escape>")
        assert self.app.screen is self.app.place
        if type(self.app.place) is not type(home):
            return
        for item in items if len(keys) < 2 else ():
            if item.key:
                await self.visit(self.app.screen, [*keys, item.key], fuzzing)

    async def place(self, way_there, fuzzing):
        await self.user.keys(*way_there)
        await self.look()
        home = self.app.screen
        keys = [b.key.split(",")[0] for b in declared(home) if not b.action.startswith(SKIPPED)]
        keys += [item.key for found in home.query(ItemList) for item in found.items]
        for key in keys:
            await self.visit(self.app.screen, [key if len(key) == 1 else f"<{key}>"], fuzzing)
            if type(self.app.screen) is not type(home):
                await self.user.keys(*way_there)


WAYS = {
    "measure": ["<f5>"],
    "site": ["<f6>"],
    "compare": ["<f9>", "<f7>"],
    "criteria": ["<f9>", "<f7>", "a"],
    "validation": ["<f9>", "<f7>", "v"],
    "designs": ["<f9>", "<f7>", "a", "<right>"],
    "sites": ["<f9>", "<f4>"],
    "tools": ["<f8>"],
    "map": ["<f9>", "<f8>", "m"],
    "report": ["<f9>"],
}


@pytest.mark.parametrize("way", WAYS)
@pilot_test
async def test_every_screen_of_a_place(job, way):
    wall_day(job)
    sites.name_model(job, "gap")
    async with launched(job, "report") as user:
        await (walk := Walk(user)).place(WAYS[way], fuzzing=True)
    assert len(walk.seen) > 1


@pilot_test
async def test_every_list_of_the_site(job):
    sites.save_site(job, load_site("california-lined"))
    async with launched(job, "site") as user:
        walk = Walk(user)
        for part in PARTS:
            user.sees(f"[{part.title}]")
            for key in ("a", "<enter>", "p"):
                await walk.visit(user.app.screen, [key], fuzzing=True)
            await user.keys("<right>")
    assert len(walk.seen) > len(PARTS)


@pilot_test
async def test_the_start_and_a_logs_history():
    write_log("log.csv", [60, 70] * 30)
    async with launched() as user:
        walk = Walk(user)
        await walk.look()
        for key in "nos?":
            await walk.visit(user.app.screen, [key], fuzzing=False)
        await user.keys("m", "ilog.csv\n")
        await user.keys("\n")
        await walk.place([], fuzzing=True)
    assert "Strike from every log" in walk.seen
