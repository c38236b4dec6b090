"""One site's conclusions, each a plain function of its table of measurements."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

from gaptui.errors import InputError
from gaptui.job.job import Job
from gaptui.job.site import JobSite
from gaptui.predict.result import ReceiverLevels
from gaptui.progress import Progress
from gaptui.site.calibration import Calibration
from gaptui.study.compare import calibration as calibrating
from gaptui.study.compare.calibration import Errors, Fitted, Point
from gaptui.study.compare.conditions import differences
from gaptui.study.compare.criteria import Assessment, assess
from gaptui.study.compare.fitting import JobFit
from gaptui.study.compare.measurements import Table
from gaptui.study.compare.receiver_rows import receiver_rows, with_calibration
from gaptui.study.compare.receivers import Row
from gaptui.study.compare.tabulating import tabulate
from gaptui.study.compare.validation import Validation, validate


@dataclass(frozen=True)
class DesignResult:
    key: str
    name: str
    rows: tuple[Row, ...]
    assessment: Assessment


@dataclass(frozen=True)
class Comparison:
    table: Table
    validation: Validation
    rows: tuple[Row, ...]  # for the site as built
    assessment: Assessment
    designs: tuple[DesignResult, ...]
    site_fit: JobFit | None  # None where nothing is predicted
    calibration: Calibration | None
    fitted: Fitted | None
    errors: Errors | None
    calibrated_errors: Errors | None
    warnings: tuple[str, ...]

    @property
    def name(self) -> str:
        return self.table.name

    @property
    def model(self) -> str:
        return self.table.model

    @property
    def shown_fit(self) -> JobFit | None:
        """The site fit, unless it is turned off or a calibration takes its place."""
        return self.site_fit if self.table.settings.site_fit and not self.calibration else None

    def expected(self, row: Row, design: str | None = None) -> ReceiverLevels | None:
        """In the receiver's usual hour, by the fit or the calibration that is in use."""
        if fit := self.shown_fit:
            return fit.rows.get((design, row.name))
        return row.adjust(row.expected) if row.expected else None

    @property
    def points(self) -> list[Point]:
        return [point for row in self.rows for point in row.points]

    @property
    def lacks(self) -> list[str]:
        """What is still to be entered or measured, in a few words each."""
        return list(_lacks(self))


def _lacks(comparison: Comparison) -> Iterator[str]:
    table, site = comparison.table, comparison.table.site
    wanted = {
        "lanes": site.lanes or site.tracks,
        "receivers": site.receivers,
        "a run": table.measurements,
    }
    yield from (what for what, there in wanted.items() if not there)
    kept = [run for run in table.runs if not run.set_aside]
    for run in kept:
        if run.standing != "keep":
            what = {
                "open": "the end",
                "repeat": "a repeat, or setting aside,",
                "incomplete": "details",
            }[run.standing]
            counted = run.standing != "incomplete" or not run.count_fault
            yield f"{what if counted else 'the count'} of run {run.number}"
    failing = {row.measurement.name for row in comparison.validation.rows if row.passes is False}
    if failing:
        yield f"agreement at {', '.join(sorted(failing))}"
    rows = comparison.validation.rows
    if any(not row.measurement.run and row.measurement.lacks for row in rows) and table.hourly:
        yield "the period of a typed level"
    elif rows and comparison.validation.validated is None and not any(r.count_fault for r in kept):
        yield "a measurement that can be judged, away from the reference"
    assessment = comparison.assessment
    if assessment.has_wall and not assessment.judged and table.hourly:
        yield "receivers' categories"
    yield from dict.fromkeys(one.impact.needs for one in assessment.judged if one.impact.needs)
    if assessment.has_wall and assessment.judged and assessment.meets_goal is None:
        yield "an insertion loss to settle the design goal"


def _unlike(table: Table, rows: Sequence[Row]) -> Iterator[str]:
    for loss in (row.loss for row in rows if row.loss):
        before, after = ([one.run for one in side if one.run] for side in (loss.before, loss.after))
        yield from differences(before, after, table.policy, table.site.units)


_compared: WeakKeyDictionary[JobSite, tuple[int, Comparison]] = WeakKeyDictionary()


def compare(job: Job, progress: Progress | None = None, site: JobSite | None = None) -> Comparison:
    """Of the site being worked at, unless another is given. It is kept until the site changes."""
    site = site or job.here
    revision, kept = site.revision, _compared.get(site)
    if kept and kept[0] == revision and kept[1].table.policy == job.policy:
        return kept[1]
    comparison = _conclusions(tabulate(job, site, progress))
    _compared[site] = revision, comparison
    return comparison


def _conclusions(table: Table) -> Comparison:
    settings, rows = table.settings, receiver_rows(table)
    site_fit = JobFit(table) if table.predictions.levels else None
    rows = site_fit.beside(rows) if site_fit else rows
    warnings = [*table.warnings, *_unlike(table, rows)]
    points = [point for row in rows for point in row.points]
    calibration, fitted = settings.calibration, None
    try:
        if settings.fit:
            fitted = calibrating.fit(settings.fit, points, table.model)
            calibration = fitted.calibration
            warnings += fitted.warnings
        elif calibration:
            calibrating.check_model(calibration, table.model)
            warnings += filter(None, [calibration.note])
    except InputError as error:
        calibration = None
        warnings.insert(0, f"No calibration is applied. {error}")
    counted = calibrating.scored(points, settings.fit if fitted else None)
    anchors = {point.name for point in points} - {point.name for point in counted}

    def adjusted(raw: list[Row]) -> tuple[Row, ...]:
        if calibration is None:
            return tuple(raw)
        return tuple(with_calibration(row, calibration, row.name in anchors) for row in raw)

    def assessed(raw: list[Row], design: str | None = None) -> Assessment:
        found = assess(table, raw, design, rows)
        doubts = site_fit.doubts(found.judged, design) if site_fit and found.judged else ()
        return replace(found, conclusions=(*found.conclusions, *doubts), doubts=tuple(doubts))

    validation, assessment, designs = validate(table), assessed(rows), []
    if validation.validated is False and assessment.judged:
        warnings.append("Impact, and any predicted benefit, rest on a model that is not validated.")
    for key, name in table.designs.items():
        theirs = receiver_rows(table, key)
        designs.append(DesignResult(key, name, adjusted(theirs), assessed(theirs, key)))
    return Comparison(
        table,
        validation,
        adjusted(rows),
        assessment,
        tuple(designs),
        site_fit,
        calibration,
        fitted,
        Errors.of([point.error for point in counted]),
        Errors.of([one.error_after(calibration) for one in counted]) if calibration else None,
        tuple(dict.fromkeys(warnings)),
    )
