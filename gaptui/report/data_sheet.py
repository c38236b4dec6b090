"""One run as its page of the report: a field data sheet."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from gaptui.acoustics.decibels import energy_mean
from gaptui.job.run import Run
from gaptui.numbers import clock, db, plain
from gaptui.report import figures, run_tables
from gaptui.report.statements import statements
from gaptui.report.tables import Cell, Table, listed, without_empty
from gaptui.site.model import Site
from gaptui.site.units import unit
from gaptui.site.vehicles import VEHICLES, vehicle_name
from gaptui.study.compare.validation import ValidationRow
from gaptui.study.compare.wording import RESULTS
from gaptui.study.results import logs
from gaptui.study.results.microphones import MicrophoneResult
from gaptui.study.results.minutes import cell_text, minutes, row_noun
from gaptui.study.results.runs import RunResult

_MOST_LISTED = 1000  # rows of a log per microphone; a longer one is given as its distribution
_SMALL_PRINT = 900  # levels in a run


def _distribution(track: logs.Track) -> Table:
    """Enough to work out a long log's Leq and percentiles again."""
    levels, durations = track.series.level[track.kept], track.series.duration[track.kept]
    band = np.floor(levels)
    rows = (
        (
            f"{low:.0f} to {low + 1:.0f}",
            plain(durations[here].sum()),
            energy_mean(levels[here], durations[here]),
        )
        for low in np.unique(band)[::-1]
        for here in [band == low]
    )
    return listed("By band", ("Band, dBA", "Time, s", "Energy mean, dBA"), rows)


def _typed(one: MicrophoneResult, site: Site) -> list[str]:
    found = []
    for logged in one.logged:
        value, text = logged.value, plain(logged.value.level)
        if value.vehicle and value.speed_kmh:
            speed = unit("speed", site.units).number(value.speed_kmh, 0)
            text += f"\xa0{vehicle_name(value.vehicle)}\xa0at\xa0{speed};"
        found.append(f"({text})" if logged.spoiled else text)
    return found


def _readings(site: Site, run: Run, one: MicrophoneResult) -> dict[str, Any]:
    """Every level, those that were left out in brackets."""
    track, method = logs.track(run.state, one.key), run.state.setup.method
    tally = Counter(one.levels.readings if method in ("checkoff", "representative") else ())
    values = [] if method in ("meter", "intervals") else _typed(one, site)
    long = track is not None and track.inside.sum() > _MOST_LISTED
    if track and not long:
        rows = (
            a[track.inside].tolist()
            for a in (track.series.level, track.series.duration, track.kept)
        )
        uneven = np.ptp(track.series.duration) > 0
        for level, duration, kept in zip(*rows, strict=True):
            text = plain(level) + f"\xa0for\xa0{plain(duration)}\xa0s;" * int(uneven)
            values.append(text if kept else f"({text})")
    return {
        "name": one.name,
        "listed": values,
        "tally": [
            f"{plain(level)}:{count}" for level, count in sorted(tally.items(), reverse=True)
        ],
        "distribution": _distribution(track) if track and long else None,
        "notes": [one.levels.test.working]
        if one.levels.test and one.levels.readings
        else []
        if method in ("meter", "intervals", "checkoff")
        else statements(one.levels.working[:2] if track else one.levels.working),
    }


def _levels(result: RunResult, rows: Sequence[ValidationRow]) -> Table:
    judged = {row.measurement.name: row for row in rows}
    headings = (
        *("Microphone", "Meter", "Calibration before", "after", "Time", "Leq", "L10", "L50", "L90"),
        *("Lmax", "Lmin", "Predicted", "Result"),
    )
    cells = (
        (
            one.name + " (reference)" * one.is_reference,
            *(one.meter.title, one.check.before, one.check.after),
            clock(one.levels.duration_s) if one.levels.duration_s else None,
            *((stats := one.levels.statistics).leq, stats.l10, stats.l50, stats.l90),
            *(stats.lmax, stats.lmin, row.predicted if row else None),
            "set aside" if one.set_aside else RESULTS[row.passes] if row else None,
        )
        for one in result.microphones
        for row in [judged.get(one.name)]
    )
    return without_empty(listed("Levels, dBA", headings, cells))


def _grid(run: Run, result: RunResult) -> Table:
    keys = list(run.state.setup.microphones)
    rows = minutes(run) if run.state.setup.method == "intervals" else []
    times = "%H:%M" if run.state.setup.interval_s % 60 == 0 else "%H:%M:%S"
    cells = [
        (
            str(one.number),
            f"{one.ends:{times}}",
            *(cell_text(one.cells.get(k)) for k in keys),
            one.event,
        )
        for one in rows
    ]
    cells += [("Leq", "", *(db(one.leq) for one in result.microphones), "")] * bool(rows)
    headings = row_noun(run.state), "Ends", *(one.name for one in result.microphones), "Event"
    return without_empty(
        listed("Leq of each row, dBA; those in brackets are left out", headings, cells)
    )


def _count(site: Site, result: RunResult) -> Table:
    speed = unit("speed", site.units)
    classes = [v for v in VEHICLES if any(row.vehicles[v] for row in result.traffic)]

    def cell(count: int, kmh: float | None) -> str:
        return str(count) + ("" if kmh is None else f" at {speed.number(kmh, 0)}")

    rows: Iterable[Sequence[Cell]] = (
        (
            row.name,
            clock(row.duration_s),
            *(cell(row.vehicles[v], row.speeds_kmh.get(v)) for v in classes),
            round(row.per_hour()),
        )
        for row in result.traffic
        if classes
    )
    headings = (
        "Direction",
        "Counted for",
        *(vehicle_name(v).capitalize() for v in classes),
        "An hour",
    )
    return listed(f"Traffic counted, with speeds in {speed.symbol}", headings, rows)


def _changes(site: Site, run: Run, result: RunResult) -> Table:
    table = run_tables.readings_table([(run, result)], site.units)
    by_row = run.state.setup.method == "intervals"
    rows = [
        (*row[1:3], plain(row[4]) if isinstance(row[4], float) else None, *row[6:9])
        for row in table.rows()
        if row[8] or row[6] == "undone" or (row[6] == "spoiled" and not by_row)
    ]
    headings = "Microphone", "Typed at", "Level, dBA", "Status", "Cause", "First typed as"
    return without_empty(listed("Readings that were changed or left out", headings, rows))


def data_sheet(
    site: Site, run: Run, result: RunResult, rows: Sequence[ValidationRow]
) -> dict[str, Any]:
    alone = [(run, result)]
    left_off = "Run", "Verdict", "Reasons", "Set aside", "Meter", "UTC offset", "Started"
    sheet = without_empty(run_tables.sheets_table(alone, site.units), left_off)
    start = f"{result.started:%Y-%m-%d %H:%M} (UTC{result.started:%z})"
    standing = run_tables.STANDINGS[result.standing] + f": {result.set_aside}" * bool(
        result.set_aside
    )
    tracks = {one.name: logs.track(run.state, one.key) for one in result.microphones}
    readings = [_readings(site, run, one) for one in result.microphones]
    tables = (
        _levels(result, rows),
        _grid(run, result),
        _count(site, result),
        without_empty(run_tables.survey_table(alone, site.units), ("Run",)),
        without_empty(run_tables.requirements_table(alone), ("Run",)),
        _changes(site, run, result),
        without_empty(run_tables.strikes_table(alone), ("Run",)),
    )
    return {
        "number": result.number,
        "site": result.site,
        "facts": [("Started", start), *zip(sheet.headings, next(iter(sheet.rows())), strict=True)],
        "tables": [table for table in tables if not table.empty],
        "history": figures.history({n: t for n, t in tracks.items() if t})
        if run.state.logs
        else None,
        "readings": [
            one for one in readings if one["listed"] or one["tally"] or one["distribution"]
        ],
        "small": sum(len(one["listed"]) for one in readings) > _SMALL_PRINT,
        "standing": standing,
        "findings": statements(finding.text for finding in result.verdict.findings),
    }
