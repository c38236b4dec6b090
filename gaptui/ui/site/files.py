"""A site to and from files."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from gaptui.exchange.tnm.reading import has_inputs
from gaptui.exchange.tnm.tables import Block, file_blocks, text_blocks
from gaptui.files.tables import Table, file_tables, text_tables
from gaptui.site import presets
from gaptui.study.office import converting
from gaptui.study.recording import sites
from gaptui.ui import fields
from gaptui.ui.dialogs import Item, Menu, Page
from gaptui.ui.form import Form, Values
from gaptui.ui.place import Place
from gaptui.ui.saving import unless_overwriting, with_suffix
from gaptui.ui.site.office_model import LARGE, gather

TakeTable = Callable[[list[Table]], None]


def take_pasted(place: Place, text: str, take_table: TakeTable) -> None:
    if has_inputs(blocks := text_blocks(text)):
        gather(place, blocks)
    else:
        take_table(text_tables(text))


def import_form(place: Place, take_table: TakeTable) -> Form:
    def load(values: Values) -> list[Block]:
        """Returns any of TNM's tables, which have a menu of their own."""
        path = values["path"]
        if path.suffix.lower() in ("", ".toml") and not path.is_dir():
            site, place.app.design = presets.load_site(path), None
            place.say(LARGE * sites.take_site(place.job, site))
        elif has_inputs(blocks := file_blocks(path)):
            return blocks
        else:
            take_table(file_tables(path))
        return []

    hint = (
        "A site file, a preset's name, or TNM's input tables (a workbook, CSV or folder). Any "
        "other spreadsheet fills the Receivers or Traffic list. Tables can be pasted too."
    )
    field = fields.path("path", "File", hint)
    return Form(
        "Import", [field], {}, load, use=lambda blocks: gather(place, blocks) if blocks else None
    )


def ask_export(place: Place, suffix: str) -> None:
    job = place.job

    def done(path: Path, warnings: list[str]) -> None:
        place.say(f"Wrote {path}.", "good")
        if warnings:
            place.app.push_screen(Page(f"Wrote {path.name}", warnings))

    def write(path: Path) -> None:
        shown = job.here.standing(place.app.design)
        task = partial(converting.export_job, path, job, job.here, shown)
        place.compute("Writing", task, partial(done, path))

    # The report's workbook has the job's own name.
    number = f"-site-{job.sites.index(job.here) + 1}" * (len(job.sites) > 1)
    name = job.path.stem + number + "-tnm" * (suffix == ".xlsx") + suffix
    place.app.push_screen(
        Form(
            f"Export {converting.FORMS[suffix]}",
            [fields.path("path", "File")],
            {"path": job.path.with_name(name)},
            lambda values: with_suffix(values["path"], suffix),
            use=partial(unless_overwriting, place.app, write),
        )
    )


def export_menu(place: Place) -> Menu:
    items = [
        Item(suffix[1], f"{suffix}: {what}", partial(ask_export, place, suffix))
        for suffix, what in converting.FORMS.items()
    ]
    return Menu("Export the site", items)
