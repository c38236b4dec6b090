"""The statistics of a file of levels."""

from dataclasses import dataclass, replace

import numpy as np

from gaptui.acoustics.decibels import Floats
from gaptui.errors import InputError
from gaptui.field.checkoff import MOST, Confidence, L10Test, Statistics, l10_test, statistics
from gaptui.field.representative import READINGS, representative
from gaptui.meters.series import Levels, to_moment
from gaptui.numbers import clock, db, plain, plural

_HAND_PACE_S = 5.0  # spot readings this far apart may be check-off readings with their times
KINDS = {
    "log": "a log (time history)",
    "readings": "a list of readings",
    "tally": "a tally",
    "summary": "a meter's summary",
}


@dataclass(frozen=True)
class Summary:
    source: Levels
    statistics: Statistics
    test: L10Test | None
    duration_s: float | None
    l10_estimated: bool
    warnings: tuple[str, ...]
    remark: str | None = None

    @property
    def working(self) -> tuple[str, ...]:
        return tuple(filter(None, [self.test.working if self.test else None, self.remark]))


def log_statistics(levels: Floats, durations: Floats) -> Statistics:
    """One row has no percentiles."""
    even = len(durations) == 0 or np.ptp(durations) == 0
    stats = statistics(levels, None if even else durations)
    return stats if len(levels) != 1 else Statistics(1, stats.leq, lmax=stats.lmax, lmin=stats.lmin)


def period_text(start: float, end: float, dated: bool) -> str:
    first, last = to_moment(start), to_moment(end)
    days = [f"{moment:%Y-%m-%d} " * dated for moment in (first, last)]
    return f"{days[0]}{first:%H:%M:%S} to {days[1] * (days[0] != days[1])}{last:%H:%M:%S}"


def weighting_warning(weighting: str | None) -> str | None:
    if weighting is None:
        return "The file does not state its weighting. Check that the meter was set to A."
    if weighting != "A":
        return f"These levels are {weighting}-weighted, not dBA: no prediction or limit applies."
    return None


def _of_summary(source: Levels) -> Summary:
    """The meter's own figures, as they stand."""
    own = [source.stated.get(key) for key in ("l10", "l50", "l90", "lmax", "lmin")]
    stats = Statistics(1, float(source.readings[0]), *own)
    warnings = [*filter(None, [weighting_warning(source.weighting)]), *source.warnings]
    if (series := source.series) is None:
        warnings.append("The summary does not say how long the measurement lasted.")
        return Summary(source, stats, None, None, False, tuple(warnings))
    if series.flags.any():
        warnings.append("The meter marked this measurement as overloaded or excluded.")
    total = float(series.duration[0])
    when = f"{period_text(series.start[0], series.end[0], source.dated)}, " * source.clocked
    source.how["period"] = when + clock(total)
    return Summary(source, stats, None, total, False, tuple(warnings))


def summarise(
    source: Levels, confidence: Confidence = 95, leave_out_flagged: bool = False
) -> Summary:
    warnings = list(source.warnings)
    if source.kind == "summary":
        return _of_summary(source)
    if source.series is None:
        readings = source.readings.tolist()
        test = l10_test(readings, confidence, in_order=source.kind != "tally")
        if source.weighting not in ("A", None):
            warnings.insert(0, weighting_warning(source.weighting) or "")
        if source.kind == "tally" and test.tested % 50:
            warnings.append(
                "A tally has no order, so the L10 test's ranks were scaled to its size."
            )
        return Summary(source, statistics(source.readings), test, None, False, tuple(warnings))

    series = source.series
    flagged = series.flags > 0
    keep = ~flagged if leave_out_flagged else slice(None)
    levels, durations = series.level[keep], series.duration[keep]
    if not len(levels):
        raise InputError("Every row is overloaded or excluded, so none is left. Keep them in.")
    stats = log_statistics(levels, durations)
    warnings[:0] = filter(None, [weighting_warning(source.weighting)])
    if count := np.count_nonzero(flagged):
        fate = "left out" if leave_out_flagged else "kept; --leave-out-flagged drops them"
        warnings.append(f"{plural(count, 'row')} overloaded or excluded on the meter: {fate}.")
    estimated = stats.l10 is not None
    if estimated:
        rows = "spot readings" if source.spot else f"rows of {source.how['interval'].split(',')[0]}"
        warnings.append(f"L10, L50 and L90 are estimates from {rows}; so are the extremes.")
    else:
        stats = replace(stats, l10=source.stated.get("l10"))
    by_hand = source.spot and len(levels) <= MOST and durations.min() >= _HAND_PACE_S
    total = float(durations.sum())
    source.how["period"] = (
        f"{period_text(series.start.min(), series.end.max(), source.dated)}, {clock(total)} logged"
    )
    checked = l10_test(levels.tolist(), confidence) if by_hand else None
    return Summary(source, stats, checked, total, estimated, tuple(warnings))


def as_representative(summary: Summary) -> Summary:
    """Takes the file's levels as maxima, one every 30 s."""
    source = summary.source
    if source.kind == "summary":
        raise InputError("This is a meter's summary, and the method needs a list of maxima.")
    found = representative(source.readings.tolist())
    stats = Statistics(
        found.taken, found.leq, lmax=summary.statistics.lmax, lmin=summary.statistics.lmin
    )
    warnings = list(source.warnings)
    if source.weighting not in ("A", None):
        warnings += filter(None, [weighting_warning(source.weighting)])
    if not source.spot:
        warnings.append("The rows are Leq values, but this method is meant for maxima.")
    if found.taken != READINGS:
        warnings.append(f"The method takes {READINGS} maxima, and the file has {found.taken}.")
    return Summary(source, stats, None, None, False, tuple(warnings), found.working)


def summary_rows(summary: Summary) -> list[tuple[str, str]]:
    """The figures, then how the file was read."""
    source, stats = summary.source, summary.statistics
    symbol = f"dB{source.weighting or ''}"
    rows = [("Samples", str(stats.samples)), ("Leq", f"{db(stats.leq)} {symbol}")]
    for key in ("l10", "l50", "l90", "lmax", "lmin"):
        if (value := getattr(stats, key)) is not None:
            estimate = " (estimate)" * (summary.l10_estimated and key[1].isdigit())
            rows.append((key.capitalize(), f"{plain(value, 1)} {symbol}{estimate}"))
    rows += [("L10 test", summary.test.outcome)] if summary.test else []
    rows += [
        (f"Meter's {key.capitalize()}", f"{db(v)} {symbol}")
        for key, v in source.stated.items()
        if source.kind != "summary"
    ]
    how = {"read as": KINDS[source.kind], **source.how}
    if source.series:
        how["weighting"] = source.weighting or "not stated"
    return rows + [(key[0].upper() + key[1:], text) for key, text in how.items()]
