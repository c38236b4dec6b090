"""A job as plain tables of numbers, dates and text: the content of every kind of report."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from gaptui.acoustics.bands import OCTAVES_HZ
from gaptui.job.run import Run
from gaptui.meters.series import EXCLUDED, OVERLOAD, to_moment
from gaptui.site.units import Units, unit
from gaptui.site.vehicles import VEHICLES, vehicle_name
from gaptui.study.compare.comparison import Comparison
from gaptui.study.compare.criteria import Assessment
from gaptui.study.compare.losses import METHODS
from gaptui.study.compare.wording import WIND_ANGLES
from gaptui.study.results import logs
from gaptui.study.results.procedures import PROCEDURES
from gaptui.study.results.runs import RunResult
from gaptui.study.worksheets.catalogue import Worked

Cell = str | float | int | datetime | None
Runs = Sequence[tuple[Run, RunResult]]


@dataclass(frozen=True)
class Table:
    name: str
    headings: Sequence[str]
    rows: Callable[[], Iterable[Sequence[Cell]]]  # made when asked for, since a log is long

    @property
    def empty(self) -> bool:
        return next(iter(self.rows()), None) is None


def listed(name: str, headings: Sequence[str], rows: Iterable[Sequence[Cell]]) -> Table:
    made = list(rows)
    return Table(name, headings, lambda: made)


def comparison_table(comparison: Comparison) -> Table:
    headings = (
        *("Microphone", "Phase", "Measured, dBA", "Spread, dB", "Predicted, dBA"),
        *("Calibrated, dBA", "Difference, dB", "Measured IL, dB", "Predicted IL, dB"),
        *("IL method", "Case", "Degradation, dB", "Verdict", "Left out"),
    )
    rows = (
        (
            row.name,
            row.measured.phase if row.measured else None,
            row.level,
            row.measured.spread if row.measured else None,
            row.predicted,
            row.calibrated,
            row.difference,
            row.measured_loss,
            row.predicted_loss,
            METHODS[row.loss.method] + ", lower bound" * row.loss.at_least
            if row.loss and row.loss.method
            else None,
            row.best.case if row.best else None,
            row.best.degradation if row.best else None,
            row.verdict,
            row.left_out,
        )
        for row in comparison.rows
    )
    return listed("Comparison", headings, rows)


def spectra_table(comparison: Comparison) -> Table:
    """A-weighted and uncalibrated."""
    rows = (
        (row.name, *row.best.spectrum.octaves().values(), row.best.ldn, row.best.lden)
        for row in comparison.rows
        if row.best and row.best.spectrum
    )
    bands = [f"{band:.0f} Hz" for band in OCTAVES_HZ]
    return listed("Predicted octaves", ("Microphone", *bands, "Ldn", "Lden"), rows)


def criteria_table(assessment: Assessment) -> Table:
    headings = (
        *("Receiver", "Category", "Dwellings", "With no wall, dBA", "Impact from, dBA"),
        *("Increase, dB", "Impacted", "Insertion loss, dB", "IL is", "Benefited"),
    )
    answers = {None: "unknown", True: "yes", False: "no"}
    rows = (
        (
            *(one.receiver.name, one.receiver.category, one.receiver.dwellings),
            *(one.level, one.limit, one.increase, answers[one.impacted], one.loss),
            None if one.loss is None else "measured" if one.loss_measured else "predicted",
            answers[one.benefited],
        )
        for one in assessment.judged
    )
    return listed("Criteria", headings, rows)


def worksheets_table(sheets: Sequence[Worked]) -> Table:
    rows: list[Sequence[Cell]] = []
    for one in sheets:
        rows += [(one.title, "input", label, None, text) for label, text in one.inputs]
        rows += [(one.title, "result", f.label, f.value, f.symbol) for f in one.outcome.figures]
        rows += [(one.title, "working", None, None, line) for line in one.outcome.working]
    return listed("Worksheets", ("Worksheet", "Part", "Item", "Value", "Text"), rows)


def survey_table(runs: Runs, units: Units) -> Table:
    speed = unit("speed", units)
    rows: list[list[Cell]] = []
    for _, result in runs:
        for one in result.microphones[0].levels.classes:
            row: list[Cell] = [result.number, vehicle_name(one.vehicle), len(one.samples)]
            at, line = one.one_speed, one.line
            row += [speed.from_metric(at.speed_kmh), at.count, at.mean] if at else [None] * 3
            row += [at.deviation, at.energy_mean, at.interval] if at else [None] * 3
            rows.append([*row, line.energy_mean(1) if line else None, line.slope if line else None])
    headings = (
        *("Run", "Class", "Pass-bys", f"At speed, {speed.symbol}", "Used", "Mean", "Deviation"),
        *("Energy mean", "95 % interval", "Line: intercept", "Line: slope on log km/h"),
    )
    return listed("Emission survey", headings, rows)


def levels_table(runs: Runs) -> Table:
    headings = (
        *("Run", "Microphone", "Phase", "Samples", "Duration, s", "Leq", "L10", "L50", "L90"),
        *("Lmax", "Lmin", "L10 basis", "Calibration before", "Calibration after"),
    )
    rows = (
        (
            result.number,
            one.name,
            result.phase,
            (stats := one.levels.statistics).samples,
            one.levels.duration_s,
            *(stats.leq, stats.l10, stats.l50, stats.l90, stats.lmax, stats.lmin),
            one.levels.test.brief if one.levels.test else "estimate" * one.levels.estimated,
            one.check.before,
            one.check.after,
        )
        for _, result in runs
        for one in result.microphones
    )
    return listed("Levels", headings, rows)


def sheets_table(runs: Runs, units: Units) -> Table:
    speed, temperature = unit("speed", units), unit("temperature", units)
    headings = (
        *("Run", "Started", "UTC offset", "Phase", "Label", "Method", "Operator", "Meter"),
        *("Calibrator", "Response", f"Wind, {speed.symbol}", "Wind direction"),
        *(f"Temperature, {temperature.symbol}", "Humidity, %", "Cloud", "Road", "Notes"),
        *("Verdict", "Set aside", "Reasons"),
    )
    rows = (
        (
            result.number,
            result.started,
            f"UTC{result.started:%z}",
            result.phase,
            result.setup.label,
            PROCEDURES[result.setup.method].title,
            (sheet := result.sheet).operator,
            *(sheet.meter, sheet.calibrator, sheet.response),
            None if sheet.wind_kmh is None else round(speed.from_metric(sheet.wind_kmh), 1),
            None
            if sheet.wind_angle is None
            else WIND_ANGLES.get(sheet.wind_angle, sheet.wind_angle),
            None if sheet.temperature_c is None else temperature.from_metric(sheet.temperature_c),
            sheet.humidity,
            sheet.cloud,
            {None: None, True: "wet", False: "dry"}[sheet.wet_road],
            sheet.notes,
            result.standing,
            result.set_aside,
            " ".join(finding.text for finding in result.verdict.findings),
        )
        for _, result in runs
    )
    return listed("Data sheets", headings, rows)


def counts_table(runs: Runs, units: Units) -> Table:
    speed = unit("speed", units)
    rows = (
        (
            result.number,
            row.name,
            vehicle_name(vehicle),
            row.vehicles[vehicle],
            row.duration_s,
            row.per_hour(vehicle),
            speed.from_metric(row.speeds_kmh[vehicle]) if vehicle in row.speeds_kmh else None,
            "typed" if row.typed else "keyed",
        )
        for _, result in runs
        for row in result.traffic
        for vehicle in VEHICLES
        if row.vehicles[vehicle] or vehicle in row.speeds_kmh
    )
    headings = "Run", "Direction or lane", "Class", "Count", "Counted for, s", "Per hour"
    return listed("Counts", (*headings, f"Speed, {speed.symbol}", "Source"), rows)


def readings_table(runs: Runs, units: Units) -> Table:
    """Every level that was ever typed, with what became of it."""
    speed = unit("speed", units)

    def rows() -> Iterator[Sequence[Cell]]:
        for run, _ in runs:
            names = run.state.setup.microphones
            for one, undone in run.all_readings():
                first, value, slot = one.reading.value, one.value, one.reading.slot
                status = "undone" if undone else "spoiled" if one.spoiled else "kept"
                yield (
                    run.number,
                    names.get(one.reading.microphone, one.reading.microphone),
                    one.at,
                    "untimed" if slot is None else slot + 1,
                    value.level,
                    value.duration_s,
                    status,
                    one.spoiled,
                    first.level if first.level != value.level else None,
                    value.vehicle and vehicle_name(value.vehicle),
                    value.speed_kmh and speed.from_metric(value.speed_kmh),
                )

    headings = "Run", "Microphone", "Time", "Slot", "Level, dBA", "Duration, s", "Status", "Cause"
    return Table("Readings", (*headings, "First typed as", "Class", f"Speed, {speed.symbol}"), rows)


def tallies_table(runs: Runs) -> Table:
    rows = (
        (run.number, run.state.setup.microphones.get(key, key), level, count)
        for run, _ in runs
        for key, tally in run.state.tallies.items()
        for level, count in tally.counts
    )
    return listed("Paper tallies", ("Run", "Microphone", "Level, dBA", "Count"), rows)


def strikes_table(runs: Runs) -> Table:
    rows = (
        (run.number, to_moment(strike.start), to_moment(strike.end), strike.reason)
        for run, _ in runs
        for strike in run.state.strikes.values()
    )
    return listed("Struck out", ("Run", "From", "To", "Reason"), rows)


def log_table(runs: Runs) -> Table:
    flags = {0: None, OVERLOAD: "overload", EXCLUDED: "excluded", OVERLOAD | EXCLUDED: "both"}

    def rows() -> Iterator[Sequence[Cell]]:
        for run, _ in runs:
            for key, name in run.state.setup.microphones.items():
                if not (track := logs.track(run.state, key)):
                    continue
                series = track.series
                columns = series.start, series.duration, series.level, series.flags
                for start, duration, level, flag, inside, struck, kept in zip(
                    *(c.tolist() for c in (*columns, track.inside, track.struck, track.kept)),
                    strict=True,
                ):
                    lost = "struck out" if struck else "flagged" if inside else "outside window"
                    status = "kept" if kept else lost
                    yield run.number, name, to_moment(start), duration, level, flags[flag], status

    headings = "Run", "Microphone", "Start", "Duration, s", "Level, dBA", "Flag", "Status"
    return Table("Log rows", headings, rows)
