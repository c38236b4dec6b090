"""Reading a site from whatever holds one, and writing it in whatever form is asked for."""

from collections.abc import Collection, Sequence
from pathlib import Path

from gaptui.errors import InputError
from gaptui.exchange import maps
from gaptui.exchange.maps import Properties
from gaptui.exchange.tnm.reading import ASSUMED_GROUND, read_model
from gaptui.exchange.tnm.tables import file_blocks
from gaptui.exchange.tnm.writing import write_model
from gaptui.job.job import Job
from gaptui.job.site import JobSite
from gaptui.predict.models import model_label, predict
from gaptui.progress import Progress
from gaptui.site import presets
from gaptui.site.file import write_site
from gaptui.site.geography import projection
from gaptui.site.model import Site
from gaptui.site.vehicles import Traffic
from gaptui.study.compare.comparison import Comparison, compare
from gaptui.study.compare.validation import all_of
from gaptui.study.design.site_files import only_receivers
from gaptui.study.results.runs import run_result

FORMS = {
    ".toml": "a site file",
    ".xlsx": "TNM's tables, with each run's traffic",
    ".geojson": "a map, for GIS",
    ".kml": "a map, for Google Earth",
}
_MAPS = {".geojson": maps.write_geojson, ".kml": maps.write_kml}


def check_form(path: Path) -> None:
    if path.suffix.lower() not in FORMS:
        raise InputError(f"{path}: the name must end in {', '.join(FORMS)}.")


def read_site(sources: Sequence[Path]) -> tuple[Site, list[str]]:
    """A site file or a preset; or else TNM's tables, in any number of files."""
    first = sources[0]
    if len(sources) == 1 and (
        first.suffix.lower() == ".toml" or not (first.suffix or first.exists())
    ):
        return presets.load_site(first), []
    blocks = [block for source in sources for block in file_blocks(source)]
    found = read_model(blocks, ", ".join(map(str, sources)))
    return found.site, [*[ASSUMED_GROUND] * (not found.ground_given), *found.notes]


def _rounded(**levels: float | None) -> dict[str, object]:
    return {key: None if level is None else round(level, 2) for key, level in levels.items()}


def _predicted(site: Site, only: Collection[str], warnings: list[str]) -> dict[str, Properties]:
    asked = only_receivers(site, only)
    try:
        found = predict(asked)
    except InputError as error:
        warnings.append(f"The map has no predicted levels. {error}")
        return {}
    warnings += found.warnings
    return {
        one.name: _rounded(leq=one.leq, insertion_loss=one.insertion_loss if site.walls else None)
        | {"model": model_label(found.model)}
        for one in found.receivers
    }


def _compared(comparison: Comparison) -> dict[str, Properties]:
    judged = {one.receiver.name: one for one in comparison.assessment.judged}
    results: dict[str, Properties] = {}
    for row in comparison.rows:
        passes = [r.passes for r in comparison.validation.rows if r.measurement.name == row.name]
        facts = _rounded(measured=row.level, leq=row.predicted, insertion_loss=row.predicted_loss)
        facts |= _rounded(field_insertion_loss=row.field_loss)
        fit = row.fit if comparison.shown_fit and row.fit else (None, None, None)
        facts |= _rounded(fitted=fit[0], fitted_low=fit[1], fitted_high=fit[2])
        facts |= {"model": model_label(comparison.model), "passes": all_of(passes)}
        if one := judged.get(row.name):
            facts |= {"impacted": one.impacted, "benefited": one.benefited}
        results[row.name] = facts
    return results


def export_site(path: Path, site: Site, only: Collection[str] = ()) -> list[str]:
    """Returns warnings. A map has the levels of the receivers in `only`, or else of all."""
    check_form(path)
    warnings: list[str] = []
    if write := _MAPS.get(path.suffix.lower()):
        list(maps.features(site, {}))  # says what is wrong before the model is run
        write(path, site, _predicted(site, only, warnings))
    elif path.suffix.lower() == ".xlsx":
        warnings += write_model(path, site)
    else:
        write_site(path, site)
    return warnings


def _run_traffic(job: Job, site: JobSite, warnings: list[str]) -> dict[str, Traffic]:
    """Roadways that were not counted keep the traffic of the office's own results."""
    theirs = site.built.traffic.get(site.office.period or "", {}) if site.office else {}
    counts = {}
    for run in (run_result(job, run) for run in site.runs if not run.state.set_aside):
        if run.count:
            counts[f"count of run {run.number}"] = run.count.laid_over(theirs)
            if len(run.count.counted) < len(site.built.lanes):
                rest = "keep the office's traffic" if theirs else "have no traffic"
                warnings.append(f"In the runs' tables, roadways that were not counted {rest}.")
        elif run.count_fault and run.phase != "background":
            warnings.append(f"Run {run.number} has no traffic table: {run.count_fault}.")
    return counts


def export_job(
    path: Path,
    job: Job,
    site: JobSite,
    shown: Site,
    progress: Progress | None = None,
) -> list[str]:
    """`shown` is the site as built or one of its designs. A map has the results as built."""
    check_form(path)
    warnings: list[str] = []
    if write := _MAPS.get(path.suffix.lower()):
        projection(shown.crs)
        write(path, site.built.changed(crs=shown.crs), _compared(compare(job, progress, site)))
    elif path.suffix.lower() == ".xlsx":
        warnings[:0] = write_model(path, shown, _run_traffic(job, site, warnings))
    else:
        write_site(path, shown)
    return list(dict.fromkeys(warnings))
