"""Bringing in the office's TNM model, from files or pasted tables."""

from collections.abc import Sequence
from functools import partial

from textual.events import Paste

from gaptui.errors import InputError
from gaptui.exchange.tnm import layout
from gaptui.exchange.tnm.reading import Imported, read_model
from gaptui.exchange.tnm.tables import Block, file_blocks, text_blocks
from gaptui.numbers import plural
from gaptui.site.model import Site
from gaptui.study.recording import sites
from gaptui.ui import fields
from gaptui.ui.dialogs import Item, Menu, Page
from gaptui.ui.form import Form, Values
from gaptui.ui.place import Place
from gaptui.ui.site.templates import crs_field, ground_fields

LARGE = (
    "It is large, so only measured receivers are predicted. In their list, Space adds one and / "
    "finds one; + and - zoom the plan."
)


class _Gathering(Menu):
    """TNM shows one table at a time, so they may come one after another."""

    def __init__(self, place: Place, blocks: Sequence[Block]) -> None:
        self._place, self._blocks = place, list(blocks)
        kinds = [block.layout for block in blocks]
        here = [one.sheet for one in layout.INPUTS if one in kinds]
        absent = [one.sheet for one in layout.INPUTS if one not in kinds]
        intro = f"Here: {', '.join(here)}." + f"\nNot here: {', '.join(absent)}." * bool(absent)
        whole = layout.ROADWAYS in kinds
        action = "Import them in place of this site" if whole else "Add them to this site"
        items = [Item("i", action, self._read), Item("f", "Add another file", self._more)]
        super().__init__("TNM's tables", items, f"{intro}\nPaste another table to add it.")

    def on_paste(self, event: Paste) -> None:
        def add() -> None:
            if not (more := text_blocks(event.text)):
                raise InputError("That is no table of TNM's. Copy it whole, with its title.")
            self.action_close()
            self._add(more)

        self._place.app.attempt(add)

    def _add(self, more: Sequence[Block]) -> None:
        # The same table again corrects the first.
        fresh = {(block.title, block.stated("RUN:")) for block in more}
        kept = [one for one in self._blocks if (one.title, one.stated("RUN:")) not in fresh]
        gather(self._place, [*kept, *more])

    def _more(self) -> None:
        def read(values: Values) -> list[Block]:
            if not (found := file_blocks(values["path"])):
                raise InputError(f"{values['path']} has no table of TNM's.")
            return found

        field = fields.path("path", "File", "A workbook, a CSV file, or a folder of them.")
        self.app.push_screen(Form("Another table", [field], {}, read, use=self._add))

    def _read(self) -> None:
        source = ", ".join(dict.fromkeys(block.source for block in self._blocks))
        done = partial(_ask_ground, self._place)
        self._place.compute("Reading", lambda _: read_model(self._blocks, source), done)


def gather(place: Place, blocks: Sequence[Block]) -> None:
    place.app.push_screen(_Gathering(place, blocks))


def _added(site: Site, more: Site) -> Site:
    """Each part takes the place of one of its name."""
    changes = {}
    for kind in ("receivers", "walls", "houses", "terrain"):
        parts = (*getattr(site, kind), *getattr(more, kind))
        changes[kind] = list({part.name: part for part in parts}.values())
    return site.changed(**changes)


def _ask_ground(place: Place, found: Imported) -> None:
    job, site = place.job, found.site
    lines = [f"- {note}" for note in found.notes]

    def take(values: Values) -> None:
        place.app.design = None
        adding = job.here.described and not site.lanes
        model = None if found.ground_given else "tnm"
        whole = _added(job.site, site) if adding else site.changed(**values)
        lines[:0] = [LARGE] * sites.take_site(job, whole, model)

    def tell() -> None:
        parts = (plural(len(getattr(site, f"{one}s")), one) for one in ("lane", "wall", "receiver"))
        place.app.push_screen(Page(f"Imported {', '.join(parts)}", lines or ["Nothing was lost."]))

    if found.ground_given or not site.lanes:
        take({})
        tell()
        return
    rows = [fields.text("name", "Site name").optional, *ground_fields(site), crs_field()]
    values = dict(site) | {"ground_type": "lawn", "name": job.site.name or site.name}
    intro = "TNM's tables do not give the ground. Ask the office for its run's default ground."
    place.app.push_screen(Form("The model's ground", rows, values, take, then=tell, intro=intro))
