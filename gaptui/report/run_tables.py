"""The runs as tables."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from gaptui.job.run import Run
from gaptui.meters.series import EXCLUDED, OVERLOAD, to_moment
from gaptui.report.statements import statements
from gaptui.report.tables import Cell, Table, listed
from gaptui.site.units import Units, unit
from gaptui.site.vehicles import VEHICLES, vehicle_name
from gaptui.study.results import logs
from gaptui.study.results.minutes import minutes
from gaptui.study.results.procedures import PROCEDURES
from gaptui.study.results.runs import RunResult
from gaptui.study.results.wording import WIND_ANGLES, slot_number

Runs = Sequence[tuple[Run, RunResult]]
STANDINGS = {
    "keep": "Complete, and within the measuring rules",
    "repeat": "Outside the measuring rules",
    "incomplete": "Lacking data",
    "open": "Unfinished",
    "set aside": "Set aside",
}


def instruments_table(runs: Sequence[RunResult]) -> Table:
    used = defaultdict(list)
    for run in runs:
        for one in (one for one in run.microphones if one.meter.title):
            used[one.meter].append(str(run.number))
    rows = (
        (one.model, one.serial, str(one.calibrated or ""), ", ".join(dict.fromkeys(numbers)))
        for one, numbers in used.items()
    )
    return listed("Instruments", ("Meter", "Serial number", "Laboratory calibration", "Runs"), rows)


def events_table(runs: Runs) -> Table:
    rows = (
        (run.number, one.number, one.ends, one.event)
        for run, _ in runs
        for one in (minutes(run) if run.state.setup.method == "intervals" else ())
        if one.event
    )
    return listed("Events", ("Run", "Row", "Ends", "Event"), rows)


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


def requirements_table(runs: Runs) -> Table:
    rows = (
        (result.number, one.text, one.section, one.answer, one.basis)
        for _, result in runs
        for one in result.requirements
    )
    headings = "Run", "Requirement", "FHWA-DP-45-1R", "Finding", "Basis"
    return listed("Site requirements", headings, rows)


def levels_table(runs: Runs) -> Table:
    headings = (
        *("Run", "Microphone", "Phase", "Samples", "Duration, s", "Leq", "L10", "L50", "L90"),
        *("Lmax", "Lmin", "L10 basis", "Calibration before", "Calibration after"),
        *("Meter", "Laboratory calibration", "Set aside"),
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
            one.meter.title,
            one.meter.calibrated.isoformat() if one.meter.calibrated else None,
            one.set_aside,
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
            "; ".join(dict.fromkeys(filter(None, (m.meter.title for m in result.microphones)))),
            *(sheet.calibrator, sheet.response),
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
            " ".join(statements(finding.text for finding in result.verdict.findings)),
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
                first, value = one.reading.value, one.value
                status = "undone" if undone else "spoiled" if one.spoiled else "kept"
                yield (
                    run.number,
                    names.get(one.reading.microphone, one.reading.microphone),
                    one.at,
                    slot_number(run.state, one) or "untimed",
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


def method_notes(runs: Sequence[RunResult]) -> list[str]:
    """How each kind of run in the job gives its Leq."""
    weighted = "Leq = 10 log(sum of t 10^(L/10) / sum of t), over the levels that count."
    notes = {
        "checkoff": "Check-off (3.6): Leq = 10 log(mean of 10^(L/10)), and LN is the reading of "
        "rank ceil(n N / 100) from the loudest.",
        "intervals": f"Integrating meter, by intervals: {weighted}",
        "log": f"Meter log: {weighted} Its percentiles are estimates from the logged rows.",
    }
    return [note for method, note in notes.items() if any(r.setup.method == method for r in runs)]
