"""Attaching the office's TNM results, and typing them."""

from collections.abc import Sequence
from functools import partial

from gaptui.errors import InputError
from gaptui.exchange.tnm.results import SoundLevels, sound_levels
from gaptui.exchange.tnm.tables import file_blocks
from gaptui.job.entries import OfficeLevel, OfficeResults
from gaptui.job.run import Run
from gaptui.study.compare.office import COLUMNS, receiver_for
from gaptui.study.office import attaching
from gaptui.study.office.attaching import Target
from gaptui.ui import fields
from gaptui.ui.dialogs import Item, Menu, numbered
from gaptui.ui.form import Form, Values
from gaptui.ui.place import Place
from gaptui.ui.site.files import ask_export

_MOST_HINTED = 12


def _confirm(place: Place, target: Target, results: OfficeResults) -> None:
    """Shows each microphone's receiver, and asks whatever the table leaves open."""
    site, names = target.site.built, target.microphones
    hint = f"Its receiver in the table, which has {', '.join(list(results.levels)[:_MOST_HINTED])}"
    hint += " and more." if len(results.levels) > _MOST_HINTED else "."
    rows = [fields.text(f"mic {name}", f"Microphone {name}"[:20], hint).optional for name in names]
    if target.run is None:
        if not site.traffic:
            raise InputError("An estimate needs the traffic that TNM had. Import the model first.")
        periods = {name: name for name in site.traffic}
        rows.append(
            fields.choice("period", "TNM's traffic", periods, "What these results are for.")
        )
    if results.column or not (target.run and target.run.state.setup.phase):
        columns = fields.UNSET | COLUMNS
        rows.append(fields.choice("column", "With no phase, take", columns, "Which stood there."))

    def save(values: Values) -> None:
        typed = {name: values[f"mic {name}"] for name in names if values[f"mic {name}"]}
        draft = results.changed(pairs={}, column=values.get("column"))
        pairs = {name: one for name, one in typed.items() if one != receiver_for(draft, name)}
        paired = attaching.with_pairs(target, draft, pairs)
        if target.run and attaching.unpaired(target, paired) == names:
            raise InputError("No microphone has a receiver. Type one's name beside it.")
        if target.run and attaching.needs_column(target, paired):
            raise InputError("The run has no phase, and the two columns differ. Choose one.")
        said, warnings = attaching.attach(place.job, target, paired, None, values.get("period"))
        place.say(" ".join([f"Attached to {target.title}.", *(warnings or said[:1])]))

    values = dict(results) | {f"mic {name}": receiver_for(results, name) for name in names}
    table = ", ".join(filter(None, [results.program, results.source, results.sheet, results.title]))
    place.app.push_screen(Form(f"Results for {target.title}", rows, values, save, intro=table))


def take_tables(place: Place, target: Target, tables: Sequence[SoundLevels]) -> None:
    found = attaching.drafts(target, tables)
    items = numbered(
        (
            f"{one.sheet or one.title}: {', '.join(list(one.levels)[:6])}",
            partial(_confirm, place, target, one),
        )
        for one in found
    )
    if found[1:]:
        place.app.push_screen(Menu("Which table?", items))
    else:
        _confirm(place, target, found[0])


def _ask_file(place: Place, target: Target) -> None:
    def read(values: Values) -> Sequence[SoundLevels]:
        return sound_levels(file_blocks(values["path"]), str(values["path"]))

    field = fields.path("path", "File", "TNM's Sound Levels table, as a workbook or CSV.")
    title = f"Attach to {target.title}"
    place.app.push_screen(Form(title, [field], {}, read, use=partial(take_tables, place, target)))


def _type_levels(place: Place, run: Run) -> None:
    names, typed = run.state.setup.microphones, run.state.office_levels
    hint = "TNM's level for this run's count. Empty takes the attached table, if there is one."
    rows = [
        fields.level(f"mic {key}", f"At {name}"[:20], hint).optional for key, name in names.items()
    ]
    rows.append(fields.text("program", "Program", "With its version."))
    values: Values = {f"mic {key}": one.level for key, one in typed.items()}
    values["program"] = next((one.program for one in typed.values()), "TNM 2.5")

    def save(values: Values) -> None:
        program = values["program"]
        levels = (
            OfficeLevel(microphone=k, level=values[f"mic {k}"], program=program) for k in names
        )
        place.job.add(*levels, run=run)

    place.app.push_screen(Form(f"TNM's levels, run {run.number}", rows, values, save))


def menu(place: Place, run: Run | None) -> Menu:
    job, items = place.job, []
    whole = Target(job.site_of(run) if run else job.here)
    one_run = attaching.run_target(job, run.number) if run else None
    if run and one_run:
        attach = partial(_ask_file, place, one_run)
        items.append(Item("a", f"Attach TNM's Sound Levels table to run {run.number}", attach))
        items.append(
            Item("t", f"Type TNM's levels for run {run.number}", partial(_type_levels, place, run))
        )
    estimate = f"Estimate each run at {whole.title}, from TNM's results for other traffic"
    items.append(Item("e", estimate, partial(_ask_file, place, whole)))
    for keys, target in zip(("pr", "sd"), (one_run, whole), strict=True):
        if target and (results := target.attached):
            again = partial(_confirm, place, target, results)
            remove = partial(job.add, OfficeResults(), run=target.run, site=target.site.key)
            items.append(Item(keys[0], f"Pair microphones with the table of {target.title}", again))
            items.append(Item(keys[1], f"Remove the table of {target.title}", remove))
    export = partial(ask_export, place, ".xlsx")
    items.append(Item("w", f"Write {job.here.name} and each run's traffic, for the office", export))
    return Menu("The office's TNM", items, "A table can also be pasted onto the validation table.")
