"""The report as one self-contained HTML page."""

from collections import Counter
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined

from gaptui.acoustics.decibels import energy_mean
from gaptui.job.run import Run
from gaptui.numbers import plain
from gaptui.predict.models import MODELS
from gaptui.progress import Progress
from gaptui.report import figures, finding_tables, run_tables
from gaptui.report.contents import Contents, SitePart
from gaptui.report.site_tables import design_walls_table, site_tables
from gaptui.report.tables import Cell, Table, listed
from gaptui.site.layout import plan_extent
from gaptui.site.model import Site
from gaptui.study.compare import wording
from gaptui.study.compare.criteria import policy_basis
from gaptui.study.design.maps import level_map
from gaptui.study.design.predictor import predictor
from gaptui.study.results import logs
from gaptui.study.results.runs import MicrophoneResult, RunResult
from gaptui.study.results.wording import verdict_lines

_MOST_LISTED = 600  # levels per microphone; a longer log is given as its distribution
_MAP_ROWS = 24
_MAP_HEIGHT_M = 1.5


@dataclass(frozen=True)
class Shown:
    """A table without its empty columns."""

    name: str
    headings: list[str]
    rows: list[list[Cell]]


def _shown(table: Table, without: tuple[str, ...] = ()) -> Shown:
    rows = list(table.rows())
    kept = [
        column
        for column, heading in enumerate(table.headings)
        if heading not in without and any(row[column] not in (None, "") for row in rows)
    ]
    headings = [table.headings[column] for column in kept]
    return Shown(table.name, headings, [[row[column] for column in kept] for row in rows])


def _cell(value: Cell) -> str:
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M:%S}"
    return plain(value) if isinstance(value, float) else "" if value is None else str(value)


def _distribution(track: logs.Track) -> Table:
    """Enough to work out a long log's Leq and percentiles again."""
    levels, durations = track.series.level[track.kept], track.series.duration[track.kept]
    band = np.floor(levels)
    rows = (
        (
            f"{low:.0f} to {low + 1:.0f}",
            float(durations[here].sum()),
            energy_mean(levels[here], durations[here]),
        )
        for low in np.unique(band)[::-1]
        for here in [band == low]
    )
    return listed("Distribution", ("Band, dBA", "Time, s", "Energy mean, dBA"), rows)


def _microphone(run: Run, one: MicrophoneResult) -> dict[str, Any]:
    track, readings = logs.track(run.state, one.key), one.levels.readings
    tally = Counter(readings if not track and run.state.setup.method != "meter" else ())
    long = len(readings) > _MOST_LISTED
    uneven = track is not None and np.ptp(track.series.duration) > 0
    values = [plain(level) for level in islice(readings, _MOST_LISTED)]
    if track and uneven and not long:
        durations = track.series.duration[track.kept].tolist()
        values = [f"{v}\xa0({plain(t)}\xa0s)" for v, t in zip(values, durations, strict=True)]
    return {
        "name": one.name,
        "working": one.levels.working,
        "tally": sorted(tally.items(), reverse=True) if len(tally) <= 60 else [],
        "history": figures.history(track) if track else None,
        "listed": []
        if (long and track) or not readings
        else values
        if track
        else list(map(plain, readings)),
        "distribution": _shown(_distribution(track)) if track and long else None,
    }


def _run(site: Site, run: Run, result: RunResult) -> dict[str, Any]:
    alone = [(run, result)]
    sheet = _shown(
        run_tables.sheets_table(alone, site.units),
        ("Run", "Verdict", "Reasons", "Set aside", "Meter"),
    )
    readings = run_tables.readings_table(alone, site.units)
    changed = [row for row in readings.rows() if row[6] != "kept" or row[8] or row[5] or row[9]]
    traffic = site.model_copy(
        update={"traffic": {"": result.count.traffic if result.count else {}}}
    )
    modelled = next(table for table in site_tables(traffic) if table.name == "Site traffic")
    return {
        "title": result.title,
        "site": result.site,
        "verdict": verdict_lines(result),
        "sheet": list(zip(sheet.headings, sheet.rows[0], strict=True)),
        "levels": _shown(run_tables.levels_table(alone), ("Run", "Phase", "L10 basis")),
        "counts": _shown(run_tables.counts_table(alone, site.units), ("Run",)),
        "modelled": _shown(modelled, ("Period",)),
        "changed": _shown(listed("", readings.headings, changed), ("Run",)),
        "strikes": _shown(run_tables.strikes_table(alone), ("Run",)),
        "microphones": [_microphone(run, one) for one in result.microphones],
    }


def _maps(contents: Contents, part: SitePart, progress: Progress) -> list[str]:
    site = part.site.built
    if not (part.predicted and site.walls and part.comparison.table.hours):
        return []
    view = predictor(contents.job, part.comparison, part.site)
    rows = min(_MAP_ROWS, round((MODELS[view.model].map_points / 2) ** 0.5))
    found = level_map(view, plan_extent(site), (2 * rows, rows), _MAP_HEIGHT_M, progress)
    return figures.level_maps(site, found)


def _site(contents: Contents, part: SitePart, progress: Progress) -> dict[str, Any]:
    site, comparison = part.site.built, part.comparison
    drawn = bool(site.lanes or site.walls or site.tracks)
    described = [*site_tables(site), design_walls_table(part.site)]
    return {
        "name": part.site.name,
        "headings": wording.comparison_headings(comparison),
        "summary": [wording.comparison_cells(comparison, row) for row in comparison.rows],
        "footnotes": wording.loss_footnote(comparison.rows),
        "calibration": wording.calibration_lines(comparison),
        "agreement": figures.agreement(comparison) if comparison.errors else None,
        "workings": [
            (row.name, wording.row_working(comparison, row))
            for row in comparison.rows
            if row.shown or row.raw
        ],
        "drawings": [figures.plan(site), figures.section(site)] if drawn else [],
        "maps": _maps(contents, part, progress),
        "basis": wording.calibration_title(comparison).lower(),
        "tables": [_shown(table) for table in described if not table.empty],
        "spectra": _shown(finding_tables.spectra_table(comparison)),
        "criteria": _shown(finding_tables.criteria_table(comparison.assessment)),
        "designs": _shown(finding_tables.designs_table(comparison)),
        "worksheets": [
            (one, figures.section(site, zone) if (zone := one.outcome.zone) else None)
            for one in part.worksheets
        ],
    }


def render_page(contents: Contents, progress: Progress) -> str:
    environment = Environment(
        loader=PackageLoader("gaptui.report", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["cell"] = _cell
    parts = contents.sites

    def told(done: int, share: float) -> None:
        progress((done + share) / len(parts) / 2)

    sites = [_site(contents, part, partial(told, index)) for index, part in enumerate(parts)]
    taken = [(part.site.built, run, result) for part in parts for run, result in part.runs]
    runs = []
    for index, one in enumerate(sorted(taken, key=lambda one: one[1].number)):
        progress(0.5 + index / 2 / len(taken))
        runs.append(_run(*one))
    models = dict.fromkeys(part.comparison.model for part in parts if part.predicted)
    judged = any(part.judged for part in parts)
    return environment.get_template("page.html").render(
        name=contents.job.name,
        contents=contents,
        validation_headings=wording.VALIDATION_HEADINGS,
        validation=[
            wording.validation_cells(row) for row in contents.findings.validation if judged
        ],
        sites=sites,
        runs=runs,
        basis=policy_basis(contents.job.policy),
        equations=[line for model in models for line in MODELS[model].equations],
    )
