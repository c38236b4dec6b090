"""Every worksheet by name, and those that a job has saved."""

from dataclasses import dataclass

from gaptui.errors import InputError
from gaptui.job.entries import Calculation
from gaptui.job.job import Job
from gaptui.job.site import JobSite
from gaptui.site.units import unit
from gaptui.study.worksheets import decibels, exposure, scaling, shadow, sources
from gaptui.study.worksheets.base import Context, Outcome, Worksheet

WORKSHEETS = {
    sheet.key: sheet
    for sheet in (
        exposure.LDN,
        shadow.SHADOW,
        scaling.NEAR_ROAD,
        sources.STATIONARY,
        sources.MOBILE,
        sources.CONSTRUCTION,
        sources.BUILDING,
        exposure.DOSE,
        *decibels.CALCULATOR,
    )
}


@dataclass(frozen=True)
class Worked:
    sheet: Worksheet
    entry: Calculation
    outcome: Outcome

    @property
    def title(self) -> str:
        return self.sheet.title + (f" ({self.entry.label})" if self.entry.label else "")

    @property
    def inputs(self) -> list[tuple[str, str]]:
        found = []
        for one in self.sheet.inputs:
            symbol = unit(one.quantity, self.entry.units).symbol if one.quantity else one.symbol
            if text := self.entry.typed.get(one.key):
                found.append((one.label, (one.choices or {}).get(text, f"{text} {symbol}")))
        return found


def work(job: Job, entry: Calculation, site: JobSite | None = None) -> Worked:
    """A worksheet that no longer works, as when its run has lost its levels, says why."""
    sheet = WORKSHEETS[entry.worksheet]
    try:
        outcome = sheet.work(entry.typed, Context(entry.units, job, site))
    except InputError as error:
        outcome = Outcome([], [], [str(error)])
    return Worked(sheet, entry, outcome)


def saved(job: Job, site: JobSite) -> list[Worked]:
    return [work(job, entry, site) for entry in site.calculations.values()]
