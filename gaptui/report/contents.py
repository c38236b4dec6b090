"""What a report says, whatever its form."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from gaptui import __version__
from gaptui.job.job import Job
from gaptui.numbers import db, plain, plural
from gaptui.predict.engine import Progress
from gaptui.predict.models import MODELS
from gaptui.report import tables
from gaptui.report.site_tables import site_tables
from gaptui.report.tables import Runs, Table, listed
from gaptui.study.compare import criteria, wording
from gaptui.study.compare.comparison import Comparison, compare
from gaptui.study.compare.losses import METHODS
from gaptui.study.worksheets.catalogue import Worked, saved

MANUAL = "Bowlby (ed.), Sound Procedures for Measuring Highway Noise, FHWA-DP-45-1R, 1981"
_MOST_LISTED = 8


@dataclass(frozen=True)
class Contents:
    job: Job
    comparison: Comparison
    written: datetime

    @classmethod
    def of(cls, job: Job, progress: Progress | None = None) -> "Contents":
        return cls(job, compare(job, progress), job.now())

    @property
    def runs(self) -> Runs:
        return list(zip(self.job.runs, self.comparison.runs, strict=True))

    @cached_property
    def assessment(self) -> criteria.Assessment:
        return criteria.assess(self.job, self.comparison)

    @cached_property
    def worksheets(self) -> list[Worked]:
        return saved(self.job)

    @property
    def predicted(self) -> bool:
        return any(row.raw for row in self.comparison.rows)

    @cached_property
    def conclusions(self) -> list[str]:
        comparison, lines = self.comparison, []
        losses = [row for row in comparison.rows if row.measured_loss is not None]
        for row in losses if len(losses) <= _MOST_LISTED else ():
            assert row.loss and row.loss.method
            predicted = (
                ""
                if row.predicted_loss is None
                else f", against {db(row.predicted_loss)} dB predicted"
            )
            lines.append(
                f"At microphone {row.name} the wall gives {'at least ' * row.loss.at_least}"
                f"{db(row.measured_loss)} dB{predicted}. Method: {METHODS[row.loss.method]}."
            )
        if len(losses) > _MOST_LISTED:
            values = [row.measured_loss or 0.0 for row in losses]
            lines.append(
                f"At {len(losses)} microphones the wall gives {db(min(values))} to "
                f"{db(max(values))} dB."
            )
        if compared := [
            row for row in comparison.rows if row.difference is not None and not row.anchor
        ]:
            good = sum(row.agrees for row in compared)
            lines.append(
                f"The {'calibrated ' * bool(comparison.calibration)}{comparison.model} model is "
                "within the measurement manual's tolerance (1 dB at a reference, 2.5 dB "
                f"elsewhere) at {good} of {plural(len(compared), 'microphone')}."
            )
            lines.append(wording.calibration_summary(comparison))
        lines += self.assessment.conclusions if compared or self.assessment.judged else ()
        lines += [
            f"{one.title}: {one.outcome.summary}." for one in self.worksheets if one.outcome.figures
        ]
        for run in comparison.runs if not losses and len(comparison.runs) <= _MOST_LISTED else ():
            for one in run.microphones if not run.set_aside else ():
                stats = one.levels.statistics
                l10 = f", L10 {plain(stats.l10, 1)} dBA" if stats.l10 else ""
                l10 += " (an estimate)" * one.levels.estimated
                if stats.leq is not None:
                    lines.append(f"Run {run.number}, {one.name}: Leq {db(stats.leq)} dBA{l10}.")
        words = {
            "repeat": "To be repeated",
            "incomplete": "Lacking data",
            "open": "Unfinished",
        }
        for standing, text in words.items():
            if numbers := [str(run.number) for run in comparison.runs if run.standing == standing]:
                lines.append(f"{text}: run {', '.join(numbers)}. The data sheets say why.")
        return lines or ["Nothing has been measured yet."]

    @cached_property
    def warnings(self) -> list[str]:
        runs = [
            f"Run {run.number}: {finding.text}"
            for run in self.comparison.runs
            for finding in run.verdict.findings
        ]
        sheets = [
            f"{one.title}: {text}" for one in self.worksheets for text in one.outcome.warnings
        ]
        return [*wording.all_warnings(self.comparison), *self.assessment.warnings, *runs, *sheets]

    @property
    def about(self) -> list[tuple[str, str | datetime]]:
        comparison, site = self.comparison, self.job.site
        facts: dict[str, str | datetime] = {
            "Job": self.job.name,
            "File": self.job.path.name,
            "Written": self.written,
            "Program": f"gaptui {__version__}",
            "Site data": site.credit,
            "Measurements": MANUAL,
        }
        if self.predicted:
            facts["Model"] = f"{comparison.model}, because {comparison.reason}"
            facts["Predicted level"] = (
                "hourly Leq" if MODELS[comparison.model].hourly else "Leq(24)"
            )
            facts["Policy"] = " ".join(self.assessment.basis[:2])
            facts["Model reference"] = MODELS[comparison.model].reference
            facts["Calibration"] = (
                " ".join(wording.calibration_lines(comparison))
                if comparison.calibration
                else "none"
            )
        return [(name, value) for name, value in facts.items() if value]

    def tables(self) -> list[Table]:
        runs, units = self.runs, self.job.site.units
        working = (
            (row.name, line.strip())
            for row in self.comparison.rows
            for line in wording.row_working(self.comparison, row)
            if line
        )
        found = [
            listed(
                "Summary",
                ("Item", "Text"),
                [*(("Conclusion", c) for c in self.conclusions), *self.about],
            ),
            tables.comparison_table(self.comparison),
            tables.spectra_table(self.comparison),
            tables.criteria_table(self.assessment),
            tables.worksheets_table(self.worksheets),
            tables.levels_table(runs),
            tables.survey_table(runs, units),
            tables.sheets_table(runs, units),
            tables.counts_table(runs, units),
            tables.readings_table(runs, units),
            tables.tallies_table(runs),
            tables.strikes_table(runs),
            *site_tables(self.job.site),
            listed("Working", ("Microphone", "Step"), working),
            listed("Warnings", ("Warning",), ((warning,) for warning in self.warnings)),
            tables.log_table(runs),
        ]
        return [table for table in found if not table.empty]
