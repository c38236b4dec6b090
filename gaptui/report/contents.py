"""What a report says, whatever its form."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from gaptui import __version__
from gaptui.job.job import Job
from gaptui.job.site import JobSite
from gaptui.numbers import db, plain
from gaptui.predict.models import MODELS
from gaptui.progress import Progress
from gaptui.report import finding_tables, run_tables
from gaptui.report.run_tables import Runs
from gaptui.report.site_tables import design_walls_table, site_tables
from gaptui.report.tables import Table, by_site, listed
from gaptui.study.compare import wording
from gaptui.study.compare.comparison import Comparison
from gaptui.study.compare.criteria import policy_basis
from gaptui.study.compare.losses import METHODS
from gaptui.study.compare.measurements import origins
from gaptui.study.compare.project import Findings, conclude
from gaptui.study.worksheets.catalogue import Worked, saved

MANUAL = "Bowlby (ed.), Sound Procedures for Measuring Highway Noise, FHWA-DP-45-1R, 1981"
_MOST_LISTED = 8

Facts = list[tuple[str, str | datetime]]


@dataclass(frozen=True)
class SitePart:
    site: JobSite
    comparison: Comparison
    worksheets: list[Worked]

    @property
    def runs(self) -> Runs:
        return list(zip(self.site.runs, self.comparison.table.runs, strict=False))

    @property
    def predicted(self) -> bool:
        return bool(self.comparison.table.predictions.levels)

    @property
    def judged(self) -> bool:
        """Whether there is any model to validate."""
        return self.site.described or any(one.office for one in self.comparison.table.measurements)

    def _losses(self) -> Iterator[str]:
        rows = [row for row in self.comparison.rows if row.field_loss is not None]
        if len(rows) > _MOST_LISTED:
            values = [row.field_loss or 0.0 for row in rows]
            modelled = sum(not (row.loss and row.loss.measured) for row in rows)
            yield (
                f"At {len(rows)} microphones the wall gives {db(min(values))} to "
                f"{db(max(values))} dB."
                + f" At {modelled}, the level without the wall is the model's."
                * bool(modelled)
            )
            return
        for row in rows:
            assert row.loss and row.loss.method
            against = f", against {db(row.predicted_loss)} dB predicted"
            if not row.loss.measured:
                against = ", if the model is right without the wall"
            elif row.predicted_loss is None:
                against = ""
            yield (
                f"At microphone {row.name} the wall gives {'at least ' * row.loss.at_least}"
                f"{db(row.field_loss)} dB{against}. Method: {METHODS[row.loss.method]}, from "
                f"{origins([*row.loss.before, *row.loss.after])}."
            )

    def _levels(self) -> Iterator[str]:
        runs = self.comparison.table.runs
        for run in (run for run in runs if not run.set_aside and len(runs) <= _MOST_LISTED):
            for one in (one for one in run.microphones if not one.set_aside):
                stats = one.levels.statistics
                l10 = f", L10 {plain(stats.l10, 1)} dBA" if stats.l10 else ""
                l10 += " (an estimate)" * one.levels.estimated
                if stats.leq is not None:
                    yield f"Run {run.number}, {one.name}: Leq {db(stats.leq)} dBA{l10}."

    @property
    def conclusions(self) -> list[str]:
        comparison = self.comparison
        lines = [*comparison.validation.conclusions] if self.judged else []
        lines += list(self._losses()) or ([] if self.predicted else self._levels())
        lines += [wording.calibration_summary(comparison)] if comparison.calibration else []
        lines += [*comparison.assessment.conclusions, *wording.design_conclusions(comparison)]
        lines += [f"{o.title}: {o.outcome.summary}." for o in self.worksheets if o.outcome.figures]
        words = {"repeat": "To be repeated", "incomplete": "Lacking data", "open": "Unfinished"}
        for standing, text in words.items():
            if numbers := [str(r.number) for r in comparison.table.runs if r.standing == standing]:
                lines.append(f"{text}: run {', '.join(numbers)}. The data sheets say why.")
        return lines or ["There is no measurement to report."]

    @property
    def about(self) -> Facts:
        comparison = self.comparison
        facts = {"Site data": self.site.built.credit}
        if self.predicted:
            calibration = " ".join(wording.calibration_lines(comparison))
            facts["Model"] = f"{comparison.model}, because {comparison.table.reason}"
            facts["Predicted level"] = "hourly Leq" if comparison.table.hourly else "Leq(24)"
            facts["Model reference"] = MODELS[comparison.model].reference
            facts["Calibration"] = (
                calibration if comparison.calibration or comparison.shown_fit else "none"
            )
        return [(name, value) for name, value in facts.items() if value]

    def tables(self) -> list[Table]:
        comparison, runs, units = self.comparison, self.runs, self.site.built.units
        working = (
            (row.name, line.strip())
            for row in comparison.rows
            for line in wording.row_working(comparison, row)
            if line
        )
        return [
            finding_tables.comparison_table(comparison),
            finding_tables.spectra_table(comparison),
            finding_tables.criteria_table(comparison.assessment),
            finding_tables.designs_table(comparison),
            finding_tables.worksheets_table(self.worksheets),
            run_tables.levels_table(runs),
            run_tables.survey_table(runs, units),
            run_tables.sheets_table(runs, units),
            run_tables.counts_table(runs, units),
            run_tables.readings_table(runs, units),
            run_tables.tallies_table(runs),
            run_tables.strikes_table(runs),
            *site_tables(self.site.built),
            design_walls_table(self.site),
            listed("Working", ("Microphone", "Step"), working),
            run_tables.log_table(runs),
        ]


@dataclass(frozen=True)
class Contents:
    job: Job
    findings: Findings
    sites: tuple[SitePart, ...]
    written: datetime

    @classmethod
    def of(cls, job: Job, progress: Progress | None = None) -> "Contents":
        findings = conclude(job, progress)
        pairs = zip(job.sites, findings.sites, strict=True)
        parts = tuple(SitePart(site, found, saved(job, site)) for site, found in pairs)
        return cls(job, findings, parts, job.now())

    @cached_property
    def conclusions(self) -> list[str]:
        lines = [wording.project_finding(self.findings)] if len(self.sites) > 1 else []
        for one in self.sites:
            lines += self.findings.about(one.comparison, one.conclusions)
        return lines

    @cached_property
    def warnings(self) -> list[str]:
        runs = [
            f"Run {run.number}: {finding.text}"
            for run in self.findings.runs
            for finding in run.verdict.findings
        ]
        sheets = [
            f"{one.title}: {text}"
            for part in self.sites
            for one in part.worksheets
            for text in one.outcome.warnings
        ]
        return [*wording.project_warnings(self.findings), *runs, *sheets]

    @property
    def about(self) -> Facts:
        facts: Facts = [
            ("Job", self.job.name),
            ("File", self.job.path.name),
            ("Written", self.written),
            ("Program", f"gaptui {__version__}"),
            ("Measurements", MANUAL),
        ]
        if any(one.predicted for one in self.sites):
            facts.append(("Policy", " ".join(policy_basis(self.job.policy)[:2])))
        for one in self.sites:
            whose = f", {one.site.name}" * (len(self.sites) > 1)
            facts += [(name + whose, value) for name, value in one.about]
        return facts

    def tables(self) -> list[Table]:
        summary = [*(("Conclusion", line) for line in self.conclusions), *self.about]
        found = [
            listed("Summary", ("Item", "Text"), summary),
            finding_tables.validation_table(self.findings.validation),
            *by_site([(one.site.name, one.tables()) for one in self.sites]),
            listed("Warnings", ("Warning",), ((warning,) for warning in self.warnings)),
        ]
        return [table for table in found if not table.empty]
