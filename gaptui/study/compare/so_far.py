"""What the model gives for a run that is still being taken."""

from gaptui.job.job import Job
from gaptui.job.site import JobSite
from gaptui.predict.models import model_label
from gaptui.progress import Progress
from gaptui.study.compare.tabulating import tabulate
from gaptui.study.compare.validation import validate
from gaptui.study.results.runs import RunResult


def predicted_so_far(
    job: Job, site: JobSite, run: RunResult, progress: Progress
) -> tuple[dict[str, float | None], str]:
    """By microphone, with a remark on where the levels come from, or on why there are none."""
    table = tabulate(job, site, progress, run)
    validation = validate(table)
    if not (known := [row for row in validation.rows if row.predicted is not None]):
        lacks = (row.measurement.lacks for row in validation.rows)
        return {}, next(filter(None, lacks), run.count_fault or "")
    remark = f"for this count ({model_label(table.model)})"
    if any(row.measurement.office for row in known):
        remark = "TNM estimate, for this count" if known[0].estimate else "by the office's TNM"
    if validation.swaps:
        remark = "microphones look swapped: c"
    return {row.measurement.name: row.predicted for row in known}, remark
