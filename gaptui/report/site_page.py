"""One site as its part of the report: its record, drawings, results and make-up."""

import base64
from collections.abc import Iterator
from typing import Any

from gaptui.numbers import plain
from gaptui.predict.models import MODELS
from gaptui.progress import Progress
from gaptui.report import figures, finding_tables
from gaptui.report.contents import FEW_SITES, Contents, SitePart
from gaptui.report.site_tables import design_walls_table, site_tables
from gaptui.report.statements import statements
from gaptui.report.tables import Table, listed, without_empty
from gaptui.site.layout import find_gaps, plan_extent
from gaptui.site.model import Site
from gaptui.site.units import unit
from gaptui.site.vehicles import vehicle_name
from gaptui.study.compare import fit_wording, wording
from gaptui.study.design.maps import level_map
from gaptui.study.design.predictor import predictor

_MAP_ROWS = 24
_MAP_HEIGHT_M = 1.5
_LONGEST_LIST = 16  # rows of a site's own table; the workbook has the longer ones
_MOST_WORKED = 4  # microphones whose insertion loss is worked out in full


def _maps(contents: Contents, part: SitePart, progress: Progress) -> list[str]:
    site = part.site.built
    # A large model is slow to map, and many sites leave no room.
    whole = part.site.settings.asked is None and len(contents.sites) <= FEW_SITES
    if not (part.predicted and site.walls and part.comparison.table.hours and whole):
        return []
    view = predictor(contents.job, part.comparison, part.site)
    rows = min(_MAP_ROWS, round((MODELS[view.model].map_points / 2) ** 0.5))
    found = level_map(view, plan_extent(site), (2 * rows, rows), _MAP_HEIGHT_M, progress)
    return figures.level_maps(site, found, "degradation" if find_gaps(site) else "insertion_loss")


def _receivers(part: SitePart) -> Table:
    comparison = part.comparison
    headings = (
        "Microphone",
        "Measured",
        "Predicted",
        "Calibrated",
        "Site fit",
        "Case",
        "Degradation",
    )
    rows = (
        (
            *(row.name, row.level, row.predicted, row.calibrated),
            wording.ranged(*row.fit) if row.fit and comparison.shown_fit else None,
            *((row.best.case, row.best.degradation) if row.best else (None, None)),
            None if row.loss and row.loss.value is not None else row.predicted_loss,
        )
        for row in comparison.rows
        if row.raw
    )
    return listed("Levels, dBA", (*headings, "Predicted insertion loss"), rows)


def _traffic(site: Site) -> Table:
    speed = unit("speed", site.units)
    rows = (
        (
            period,
            lane,
            *(
                f"{plain(flow.per_hour, 1)} at {speed.number(flow.speed, 1)}" if flow else None
                for flow in map(flows.get, site.vehicles)
            ),
        )
        for period, lanes in site.traffic.items()
        for lane, flows in lanes.items()
    )
    headings = "Period", "Lane", *(vehicle_name(one).capitalize() for one in site.vehicles)
    return listed(f"Vehicles an hour, at {speed.symbol}", headings, rows)


def _described(part: SitePart) -> Iterator[Table]:
    shown = {row.name for row in part.comparison.rows}
    site = part.site.built
    site = site.model_copy(
        update={"receivers": [one for one in site.receivers if one.name in shown]}
    )
    for table in (*site_tables(site), design_walls_table(part.site)):
        table = _traffic(site) if table.name == "Site traffic" else table
        if table.name == "Receivers" or len(list(table.rows())) <= _LONGEST_LIST:
            yield without_empty(table, ("Grade, %",) * (not any(a.grade for a in site.lanes)))


def site_page(contents: Contents, part: SitePart, progress: Progress) -> dict[str, Any]:
    site, comparison = part.site.built, part.comparison
    drawn = bool(site.lanes or site.walls or site.tracks)
    results = [
        _receivers(part),
        finding_tables.losses_table(comparison),
        finding_tables.criteria_table(comparison.assessment),
        finding_tables.designs_table(comparison),
    ]
    losses = [(r.name, r.loss) for r in comparison.rows if r.loss and r.loss.working]
    pictures = [
        (
            f"{one.kind.capitalize()}{': ' * bool(one.caption)}{one.caption}",
            base64.b64encode(image).decode(),
        )
        for one, image in part.site.pictures.values()
    ]
    notes = [*part.set_apart(len(contents.sites)), *wording.all_warnings(comparison)]
    notes += fit_wording.calibration_lines(comparison) if comparison.calibration else []
    crossed = drawn and not any(lane.points for lane in site.lanes)
    return {
        "name": part.site.name,
        "record": part.record,
        "drawings": [figures.plan(site), *([figures.section(site)] if crossed else [])]
        if drawn
        else [],
        "pictures": pictures,
        "results": [without_empty(table) for table in results if not table.empty],
        "working": [
            statements([f"Microphone {name}: {loss.reason}", *loss.working])
            for name, loss in (losses if len(losses) <= _MOST_WORKED else ())
        ],
        "maps": _maps(contents, part, progress),
        "basis": fit_wording.calibration_title(comparison).lower(),
        "agreement": figures.agreement(comparison)
        if len(comparison.points) > _LONGEST_LIST / 2
        else None,
        "tables": [table for table in _described(part) if not table.empty],
        "notes": statements(notes),
        "worksheets": [
            (one, figures.section(site, zone) if (zone := one.outcome.zone) else None)
            for one in part.worksheets
        ],
    }
