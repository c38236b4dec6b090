"""The one thing most worth saying about the site as it now stands."""

from gaptui.job.job import Job
from gaptui.predict.models import missing_parts, silent_lanes
from gaptui.site.model import Site
from gaptui.study.compare.reference_position import reference_position
from gaptui.study.results.runs import run_result
from gaptui.ui.place import Tone

TO_PREDICT = "To predict, add"


def advice(job: Job, site: Site) -> tuple[str, Tone]:
    """The reference microphone's check, or else what the site still lacks."""
    if silent := silent_lanes(site):
        return silent[0], "warning"
    for one in site.receivers:
        if one.is_reference and site.lanes:
            position = reference_position(site, one)
            tone: Tone = "warning" if position.faults else "plain"
            return f"Reference {one.name}: {position.text}", tone
    kept = (run_result(job, run) for run in job.here.runs if not run.state.set_aside)
    faults = {run.count_fault: run.number for run in kept if any(r.total for r in run.traffic)}
    if faults and None not in faults and site.lanes and not site.traffic:
        fault, number = faults.popitem()
        return f"Run {number} cannot be predicted: {fault}.", "warning"
    missing = [part for part in missing_parts(site) if part != "traffic" or not faults]
    hint = " (or count it in a run)" if missing == ["traffic"] else ""
    return (f"{TO_PREDICT}: {', '.join(missing)}{hint}." if missing else ""), "plain"
