"""A run in words and table cells, the same on the screen, the command line and the report."""

from collections.abc import Iterator, Sequence

from gaptui.field.checkoff import Statistics
from gaptui.job.run import Logged, RunState
from gaptui.numbers import clock, db, plain
from gaptui.site.units import Units, unit
from gaptui.site.vehicles import vehicle_name
from gaptui.study.results.runs import RunResult

_RUN_HEADINGS = ("Run", "Site", "Started", "Phase", "Mic", "Count", "Leq", "L10", "Verdict")
READING_HEADINGS = ("No.", "Time", "Mic", "Level", "Slot", "Note")
WIND_ANGLES = {
    0.0: "from the road",
    45.0: "slanting from the road",
    90.0: "along the road",
    135.0: "slanting to the road",
    180.0: "to the road",
}


def text_columns(headings: Sequence[str]) -> list[int]:
    texts = "Site", "Started", "Phase", "Mic", "Verdict"
    return [index for index, heading in enumerate(headings) if heading in texts]


def run_table(runs: Sequence[RunResult], with_site: bool) -> list[tuple[str, ...]]:
    """The headings, then a row for each microphone. The site takes the place of the count."""
    rows = [_RUN_HEADINGS, *(cells for run in runs for cells in _run_cells(run, with_site))]
    dropped = _RUN_HEADINGS.index("Count" if with_site else "Site")
    return [(*row[:dropped], *row[dropped + 1 :]) for row in rows]


def _run_cells(run: RunResult, brief: bool) -> Iterator[tuple[str, ...]]:
    started = f"{run.started:%m-%d %H:%M}" if brief else f"{run.started:%Y-%m-%d %H:%M}"
    lead = str(run.number), run.site, started, run.phase or "-"
    for index, one in enumerate(run.microphones):
        stats = one.levels.statistics
        yield (
            *(("", "", "", "") if index else lead),
            one.name,
            str(stats.samples),
            db(stats.leq),
            plain(stats.l10, 1),
            "set aside" if one.set_aside else "" if index else run.standing,
        )


def slot_number(state: RunState, one: Logged) -> int | None:
    """From 1. On the minute sheet it is the row; a reading that was copied in has none."""
    if one.reading.slot is None:
        return None
    return one.reading.round if state.setup.method == "intervals" else one.reading.slot + 1


def reading_cells(state: RunState, units: Units) -> Iterator[tuple[str, ...]]:
    for number, one in enumerate(state.readings.values(), 1):
        value, first = one.value, one.reading.value
        notes = [f"spoiled: {one.spoiled}"] if one.spoiled else []
        notes += [f"first typed {plain(first.level)}"] if first.level != value.level else []
        if value.vehicle and value.speed_kmh:
            notes.insert(
                0, f"{vehicle_name(value.vehicle)}, {unit('speed', units).text(value.speed_kmh)}"
            )
        notes += [f"over {clock(value.duration_s)}"] if value.duration_s else []
        yield (
            str(number),
            f"{one.at:%H:%M:%S}",
            state.setup.microphones[one.reading.microphone],
            plain(value.level),
            str(slot_number(state, one) or "untimed"),
            "; ".join(notes),
        )


def statistics_line(stats: Statistics) -> str:
    named = {
        "L10": stats.l10,
        "L50": stats.l50,
        "L90": stats.l90,
        "max": stats.lmax,
        "min": stats.lmin,
    }
    parts = [f"{name} {plain(value, 1)}" for name, value in named.items() if value is not None]
    return "  ".join([f"Leq {db(stats.leq)}", *parts])


def verdict_lines(run: RunResult) -> list[str]:
    lines = [f"Set aside: {run.set_aside}."] if run.set_aside else []
    return [*lines, run.verdict.headline, *(f"- {one.text}" for one in run.verdict.findings)]


def run_working(run: RunResult) -> list[str]:
    lines = []
    for one in run.microphones:
        heading = f"Microphone {one.name}: {statistics_line(one.levels.statistics)}"
        lines += ["", heading, *one.levels.working]
    if run.requirements:
        lines += ["", "Site requirements:"]
    for one_asked in run.requirements:
        basis = f" ({one_asked.basis})" * bool(one_asked.basis)
        lines.append(f"  {one_asked.label}: {one_asked.answer}{basis}.")
    return lines
