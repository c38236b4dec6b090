"""What a report says, whatever its form."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from gaptui import __version__
from gaptui.job.entries import SiteRecord
from gaptui.job.job import Job
from gaptui.job.site import JobSite
from gaptui.numbers import db, plain
from gaptui.predict.models import MODELS
from gaptui.progress import Progress
from gaptui.report import finding_tables, run_tables
from gaptui.report.run_tables import STANDINGS, Runs
from gaptui.report.site_tables import design_walls_table, site_tables
from gaptui.report.statements import stated, statements
from gaptui.report.tables import Table, by_site, listed, position_text, without_empty
from gaptui.study.compare import fit_wording, wording
from gaptui.study.compare.comparison import Comparison
from gaptui.study.compare.criteria import policy_basis, provisional_lines
from gaptui.study.compare.measurements import origins
from gaptui.study.compare.project import Findings, conclude
from gaptui.study.worksheets.catalogue import Worked, saved

MANUAL = "Bowlby (ed.), Sound Procedures for Measuring Highway Noise, FHWA-DP-45-1R, 1981"
FEW_SITES = 3  # which leave room for maps, and for all their findings on page one
_MOST_LISTED = 8

Facts = list[tuple[str, str | datetime]]


@dataclass(frozen=True)
class SitePart:
    site: JobSite
    comparison: Comparison
    worksheets: list[Worked]
    alone: bool  # the job's only site, which has page one to itself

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
        if len(rows) > (_MOST_LISTED if self.alone else 1):
            losses = sorted((row.loss for row in rows if row.loss), key=lambda one: one.value or 0)
            bounded = any(loss.at_least for loss in losses)
            modelled = sum(not loss.measured for loss in losses)
            yield (
                f"At {len(rows)} microphones the wall gives {'at least ' * bounded}"
                f"{losses[0].figure} to {losses[-1].figure} dB."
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
                f"{row.loss.figure} dB{against}. Method: {row.loss.method_title}, from "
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

    @cached_property
    def conclusions(self) -> list[str]:
        """Those that are not known too."""
        comparison = self.comparison
        lines = [*comparison.validation.conclusions] if self.judged else []
        lines += list(self._losses()) or ([] if self.judged else self._levels())
        lines += provisional_lines(
            {row.name: row.loss.doubts for row in comparison.rows if row.loss}
        )
        lines += wording.gap_conclusions(comparison) if self.alone else []
        lines += [fit_wording.calibration_summary(comparison)] if comparison.calibration else []
        lines += [*comparison.assessment.conclusions, *wording.design_conclusions(comparison)]
        lines += [f"{o.title}: {o.outcome.summary}." for o in self.worksheets if o.outcome.figures]
        for standing, text in STANDINGS.items():
            numbers = [str(run.number) for run in comparison.table.runs if run.standing == standing]
            if numbers and standing not in ("keep", "set aside"):
                lines.append(f"{text}: run {', '.join(numbers)}.")
        return statements(lines) or ["There is no measurement to report."]

    def set_apart(self, site_count: int) -> Sequence[str]:
        """The conclusions that are printed with the site, to keep page one to a page."""
        found = self.comparison.assessment
        if site_count > FEW_SITES:
            return [*found.conclusions, *wording.design_conclusions(self.comparison)]
        return found.doubts * (site_count > 1)

    @property
    def record(self) -> Facts:
        record = self.site.record or SiteRecord()
        facts = {
            "Address": record.address,
            "GPS position": position_text(record.latitude, record.longitude),
            "Land use": record.land_use,
            "Pavement": record.pavement,
            "Owner's permission": record.permission,
            "Notes": record.notes,
        }
        return [(name, value) for name, value in facts.items() if value]

    @property
    def about(self) -> Facts:
        comparison = self.comparison
        facts = {"Site data": self.site.built.credit}
        if self.predicted:
            facts["Model"] = f"{comparison.model}, because {comparison.table.reason}"
            facts["Predicted level"] = "hourly Leq" if comparison.table.hourly else "Leq(24)"
            facts["Model reference"] = MODELS[comparison.model].reference
            if comparison.calibration:
                facts["Calibration"] = " ".join(fit_wording.calibration_lines(comparison))
            elif comparison.shown_fit:
                facts["Site fit"] = " ".join(fit_wording.fit_method(comparison.shown_fit))
        return [(name, value) for name, value in facts.items() if value]

    def tables(self) -> list[Table]:
        comparison, runs, units = self.comparison, self.runs, self.site.built.units
        working = (
            (row.name, stated(line.strip()))
            for row in comparison.rows
            for line in wording.row_working(comparison, row)
            if line
        )
        return [
            listed("Site record", ("Item", "Text"), self.record),
            without_empty(finding_tables.comparison_table(comparison)),
            finding_tables.spectra_table(comparison),
            without_empty(finding_tables.losses_table(comparison)),
            without_empty(finding_tables.criteria_table(comparison.assessment)),
            finding_tables.designs_table(comparison),
            finding_tables.worksheets_table(self.worksheets),
            run_tables.levels_table(runs),
            run_tables.survey_table(runs, units),
            run_tables.sheets_table(runs, units),
            run_tables.requirements_table(runs),
            run_tables.counts_table(runs, units),
            run_tables.readings_table(runs, units),
            run_tables.events_table(runs),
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
        parts = tuple(
            SitePart(site, found, saved(job, site), len(job.sites) == 1) for site, found in pairs
        )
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
        return statements([*wording.project_warnings(self.findings), *runs, *sheets])

    @property
    def project(self) -> Facts:
        runs = [run for run in self.findings.runs if not run.set_aside]
        days = sorted({f"{run.started:%Y-%m-%d}" for run in runs})
        facts = {
            "Job": self.job.name,
            "Project number": self.job.project.number,
            "Measured": ", ".join(days) if len(days) <= 4 else f"{days[0]} to {days[-1]}",
            "Observer": ", ".join(dict.fromkeys(filter(None, (r.sheet.operator for r in runs)))),
            "Calibrator": "; ".join(
                dict.fromkeys(filter(None, (r.sheet.calibrator for r in runs)))
            ),
        }
        return [(name, value) for name, value in facts.items() if value]

    @property
    def about(self) -> Facts:
        facts: Facts = [
            ("File", self.job.path.name),
            ("Written", self.written),
            ("Program", f"gaptui {__version__}"),
            ("Measurements", MANUAL),
        ]
        if any(one.predicted for one in self.sites):
            facts.append(
                (
                    "Policy",
                    " ".join(policy_basis(self.job.policy, self.job.sites[0].built.units)[:2]),
                )
            )
        whose = defaultdict(list)
        for one in self.sites:
            for fact in one.about:
                whose[fact].append(one.site.name)
        for (name, value), names in whose.items():
            facts.append(
                (name if len(names) == len(self.sites) else f"{name}, {', '.join(names)}", value)
            )
        return facts

    def tables(self) -> list[Table]:
        summary = [*(("Conclusion", line) for line in self.conclusions), *self.project, *self.about]
        found = [
            listed("Summary", ("Item", "Text"), summary),
            finding_tables.validation_table(self.findings.validation),
            run_tables.instruments_table(self.findings.runs),
            *by_site([(one.site.name, one.tables()) for one in self.sites]),
            listed("Warnings", ("Warning",), ((warning,) for warning in self.warnings)),
        ]
        return [table for table in found if not table.empty]
