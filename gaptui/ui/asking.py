"""Forms of one line, which several screens use."""

from collections.abc import Callable

from textual.app import App

from gaptui.job.entries import MeterAside, SetAside
from gaptui.job.job import Job
from gaptui.job.run import Run
from gaptui.ui import fields
from gaptui.ui.form import Form


def ask_reason(app: App[None], title: str, save: Callable[[str], object]) -> None:
    app.push_screen(Form(title, [fields.text("why", "Reason")], {}, lambda v: save(v["why"])))


def ask_name(
    app: App[None],
    title: str,
    name: str,
    save: Callable[[str], object],
    then: Callable[[], object] | None = None,
) -> None:
    field = fields.text("name", "Name")
    app.push_screen(Form(title, [field], {"name": name}, lambda v: save(v["name"]), then=then))


def toggle_aside(app: App[None], job: Job, run: Run, microphone: str | None = None) -> None:
    """Sets the run aside, or only the microphone of this key; or brings either back."""

    def record(reason: str | None) -> None:
        one = microphone and MeterAside(microphone=microphone, reason=reason)
        job.add(one or SetAside(reason=reason), run=run)

    if run.state.meters_aside.get(microphone) if microphone else run.state.set_aside:
        record(None)
    else:
        name = f"{run.state.setup.microphones[microphone]} of " if microphone else ""
        ask_reason(app, f"Set {name}run {run.number} aside", record)
