"""The report as one self-contained HTML page: the answer, each site, each run, the methods."""

import re
from collections import defaultdict
from datetime import datetime
from functools import partial

from jinja2 import Environment, PackageLoader, StrictUndefined

from gaptui.numbers import db, plain, signed_db
from gaptui.predict.models import MODELS
from gaptui.progress import Progress
from gaptui.report import finding_tables, run_tables
from gaptui.report.contents import FEW_SITES, Contents
from gaptui.report.data_sheet import data_sheet
from gaptui.report.site_page import site_page
from gaptui.report.statements import statements
from gaptui.report.tables import Cell, Table, listed, without_empty
from gaptui.study.compare import wording
from gaptui.study.compare.criteria import policy_basis

_SETTLED = re.compile("Reasonable: (yes|no);")  # though a part of it may not be known


def _cell(value: Cell, heading: str = "") -> str:
    """Levels to a tenth, and sizes as they were typed."""
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M:%S}"
    if not isinstance(value, float):
        return "" if value is None else str(value)
    if heading.startswith(("Difference", "Change")):
        return signed_db(value)
    sized = heading.endswith((" m", " ft", "km/h", "mph", "NRC", "%", "Dwellings", "hour", "slope"))
    return plain(value, 3) if sized or not heading else db(value)


def _is_numeric(table: Table, column: int) -> bool:
    return any(isinstance(row[column], int | float) for row in table.rows())


def _validation(contents: Contents) -> Table:
    judged = {part.site.name for part in contents.sites if part.judged}
    table = finding_tables.validation_table(
        [r for r in contents.findings.validation if r.site in judged]
    )
    rows = (
        (*row[:2], f"{row[2]:%m-%d %H:%M}" if isinstance(row[2], datetime) else None, *row[3:])
        for row in table.rows()
    )
    return without_empty(listed("Validation", table.headings, rows), ("Predicted by",))


def _decisions(contents: Contents) -> Table:
    """Of many sites, whose sentences would not fit on page one."""
    headings = "Site", "Dwellings impacted", "Benefited", "Design goal", "Feasible", "Reasonable"
    rows = (
        (f"{part.site.name}{title}", *wording.decision_cells(found))
        for part in (contents.sites if len(contents.sites) > FEW_SITES else ())
        for title, found in (
            ("", part.comparison.assessment),
            *((f", design {one.name}", one.assessment) for one in part.comparison.designs),
        )
        if found.judged
    )
    return without_empty(listed("Criteria", headings, rows))


def _is_open(line: str) -> bool:
    return "not known" in line.lower() and not _SETTLED.search(line)


def _answers(contents: Contents) -> tuple[list[str], list[str]]:
    """The findings, and what is not known. Of several sites, each has one paragraph."""
    several = len(contents.sites) > 1
    found, unknown = [wording.project_finding(contents.findings)] * several, list[str]()
    shared = defaultdict(list)
    for part in contents.sites:
        with_the_site = statements(part.set_apart(len(contents.sites)))
        lines = [line for line in part.conclusions if line not in with_the_site]
        open_ = list(filter(_is_open, lines))
        for line in filter(_is_open, with_the_site):
            shared[line].append(part.site.name)
        for listing, them in (
            (found, [one for one in lines if one not in open_]),
            (unknown, open_),
        ):
            listing += [f"{part.site.name}. {' '.join(them)}"] if several and them else them
    return found, unknown + [f"{', '.join(names)}. {line}" for line, names in shared.items()]


def render_page(contents: Contents, progress: Progress) -> str:
    environment = Environment(
        loader=PackageLoader("gaptui.report", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"cell": _cell, "statements": statements}
    environment.tests["numeric"] = _is_numeric
    parts = contents.sites

    def told(done: int, share: float) -> None:
        progress((done + share) / len(parts) / 2)

    sites = [site_page(contents, part, partial(told, index)) for index, part in enumerate(parts)]
    taken = [(part, run, result) for part in parts for run, result in part.runs]
    runs = []
    for index, (part, run, result) in enumerate(sorted(taken, key=lambda one: one[1].number)):
        progress(0.5 + index / 2 / len(taken))
        rows = [row for row in part.comparison.validation.rows if row.measurement.run is result]
        runs.append(data_sheet(part.site.built, run, result, rows if part.judged else ()))
    models = dict.fromkeys(part.comparison.model for part in parts if part.predicted)
    findings, unknown = _answers(contents)
    return environment.get_template("page.html").render(
        contents=contents,
        instruments=without_empty(run_tables.instruments_table(contents.findings.runs)),
        validation=_validation(contents),
        decisions=_decisions(contents),
        models=", ".join(models),
        findings=findings,
        unknown=unknown,
        sites=[one for one in sites if any(one[key] for key in one.keys() - {"name", "basis"})],
        crowded=len(parts) > FEW_SITES,
        runs=runs,
        criteria=policy_basis(contents.job.policy, contents.job.site.units)[2:]
        * any(p.comparison.assessment.judged != () for p in parts),
        departures=contents.job.policy.departures,
        methods=run_tables.method_notes(contents.findings.runs),
        equations=[line for model in models for line in MODELS[model].equations],
    )
