"""Naming the periods of traffic that the criteria rest on."""

from gaptui.errors import InputError
from gaptui.job.job import Job
from gaptui.study.recording.sites import save_site
from gaptui.ui import fields
from gaptui.ui.form import Form


def hours_form(job: Job) -> Form:
    site = job.site
    if not (periods := {name: name for name in site.traffic}):
        raise InputError("The site has no period of traffic to name. Add one in its Traffic list.")
    rows = [
        fields.choice(
            "design_hour",
            "Design hour",
            {None: "the loudest"} | periods,
            "The design year's worst hour, for which impact is judged.",
        ),
        fields.choice(
            "existing_hour",
            "Today's worst hour",
            fields.UNSET | periods,
            "Before runs are scaled to it, to give the existing level.",
        ),
    ]
    return Form("Hours", rows, dict(site), lambda values: save_site(job, site.changed(**values)))
