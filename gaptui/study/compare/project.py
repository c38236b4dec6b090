"""A whole job's conclusions: each site's own, and the findings over all of them."""

from dataclasses import dataclass
from functools import partial

from gaptui.job.job import Job
from gaptui.progress import Progress
from gaptui.site.policy import Policy
from gaptui.study.compare.comparison import Comparison, compare
from gaptui.study.compare.validation import ValidationRow, all_of
from gaptui.study.results.runs import RunResult


@dataclass(frozen=True)
class Findings:
    policy: Policy
    sites: tuple[Comparison, ...]

    @property
    def runs(self) -> list[RunResult]:
        return sorted((r for site in self.sites for r in site.table.runs), key=lambda r: r.number)

    @property
    def validation(self) -> list[ValidationRow]:
        return [row for site in self.sites for row in site.validation.rows]

    @property
    def validated(self) -> bool | None:
        return all_of(site.validation.validated for site in self.sites)

    @property
    def meets_goal(self) -> bool | None:
        return all_of(s.assessment.meets_goal for s in self.sites if s.assessment.has_wall)

    def about(self, site: Comparison, lines: list[str]) -> list[str]:
        """The lines, each under its site's name where there are several."""
        return lines if len(self.sites) == 1 else [f"{site.name}: {line}" for line in lines]


def conclude(job: Job, progress: Progress | None = None) -> Findings:
    sites = job.sites

    def told(done: int, share: float) -> None:
        if progress:
            progress((done + share) / len(sites))

    found = (compare(job, partial(told, index), site) for index, site in enumerate(sites))
    return Findings(job.policy, tuple(found))
