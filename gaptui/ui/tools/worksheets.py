"""One form and one result page for every worksheet."""

import uuid
from dataclasses import replace
from functools import partial

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import VerticalScroll
from textual.content import Content
from textual.widgets import Static

from gaptui.job.entries import Calculation
from gaptui.site.units import unit
from gaptui.study.worksheets.base import Context, Input, Worksheet
from gaptui.study.worksheets.catalogue import WORKSHEETS, Worked, work
from gaptui.ui import fields
from gaptui.ui.dialogs import Dialog, confirm
from gaptui.ui.drawing.canvas import Drawing
from gaptui.ui.drawing.section import paint_section
from gaptui.ui.fields import Field
from gaptui.ui.form import Form, Values
from gaptui.ui.place import Place


def _field(one: Input, context: Context) -> Field:
    if one.choices:
        return fields.choice(one.key, one.label, one.choices, one.hint)

    def checked(typed: str) -> str:
        one.read(typed, replace(context, notes=[], warnings=[]))
        return typed

    symbol = unit(one.quantity, context.units).symbol if one.quantity else one.symbol
    width = None if one.many or one.key == "log" else 16
    return Field(one.key, one.label, one.hint, checked, str, symbol, width, one.default is None, "")


def open_worksheet(place: Place, sheet: Worksheet, old: Calculation | None = None) -> None:
    job = place.job
    context = Context(old.units if old else job.site.units, job)
    rows = [*(_field(one, context) for one in sheet.inputs), fields.text("label", "Label").optional]
    typed = {one.key: one.default for one in sheet.inputs} | (
        old.typed if old else sheet.from_job(job)
    )

    def save(values: Values) -> Worked:
        label, key = values.pop("label"), old.key if old else uuid.uuid4().hex
        entry = Calculation(
            key=key, worksheet=sheet.key, typed=values, units=context.units, label=label
        )
        outcome = sheet.work(values, replace(context, notes=[], warnings=[]))
        job.add(entry)
        return Worked(sheet, entry, outcome)

    values = typed | {"label": old.label if old else None}
    place.app.push_screen(Form(sheet.title, rows, values, save, use=partial(_show, place)))


def _show(place: Place, worked: Worked) -> None:
    place.app.push_screen(Result(place, worked))


def open_saved(place: Place, entry: Calculation) -> None:
    place.compute("Working", lambda _: work(place.job, entry), partial(_show, place))


class Result(Dialog):
    BINDINGS = [Binding("e", "edit", "edit"), Binding("d", "remove", "remove from the job")]

    def __init__(self, place: Place, worked: Worked) -> None:
        super().__init__(worked.title, classes="wide")
        self._place, self._worked = place, worked

    def content(self) -> ComposeResult:
        outcome = self._worked.outcome
        figures = [Content.styled(f"{one.label:<28}{one.text}", "bold") for one in outcome.figures]
        doubts = [Content.styled(f"! {warning}", "$warning") for warning in outcome.warnings]
        with VerticalScroll():
            yield Static(Content("\n").join(figures))
            if zone := outcome.zone:
                drawing = Drawing("The model's 5 dB zone (shaded)", id="zone")
                drawing.draw(partial(paint_section, self._place.job.site, zone.receiver, zone=zone))
                yield drawing
            yield Static(Content("\n").join([*doubts, "", *outcome.working]))

    def action_edit(self) -> None:
        self.action_close()
        open_worksheet(self._place, WORKSHEETS[self._worked.entry.worksheet], self._worked.entry)

    def action_remove(self) -> None:
        self.action_close()
        remove = partial(self._place.job.add, self._worked.entry.changed(removed=True))
        self.app.push_screen(confirm("Remove it?", "It leaves the report.", "remove it", remove))
