"""Whether before and after runs were made in like weather and traffic."""

from collections.abc import Iterator, Sequence
from statistics import fmean

from gaptui.field.iso_10847 import LIKE_WIND_M_S
from gaptui.field.quality import wind_class, wind_component
from gaptui.numbers import db, shown
from gaptui.site.policy import Policy
from gaptui.site.units import Units, unit
from gaptui.study.results.counts import usable_count
from gaptui.study.results.runs import RunResult

_VOLUME_RATIO, _HEAVY_POINTS, _SPEED_KMH = 1.25, 5.0, 10.0  # each is worth about 1 dB


def differences(
    before: Sequence[RunResult], after: Sequence[RunResult], policy: Policy, units: Units
) -> Iterator[str]:
    """How the two sets of runs were not alike."""
    if not before or not after:
        return
    first = (before[0].phase or "before").capitalize()

    def differ(what: str, one: str, other: str) -> str:
        return f"{first} and after differ in {what}: {one} against {other}."

    sheets = [[run.sheet for run in runs] for runs in (before, after)]
    winds = [{wind_class(s.wind_kmh, s.wind_angle) or "" for s in side} - {""} for side in sheets]
    ignored = "" if policy.follows_iso else " night"  # only ISO has a class for it
    clouds = [{s.cloud.removesuffix(ignored) for s in side if s.cloud} for side in sheets]
    for what, (one, other) in (("wind class", winds), ("cloud", clouds)):
        if one and other and (one != other or (policy.follows_iso and len(one) > 1)):
            yield differ(what, "/".join(sorted(one)), "/".join(sorted(other)))
    if policy.follows_iso:
        unknown = [
            str(run.number)
            for run in (*before, *after)
            if None
            in (wind_class((s := run.sheet).wind_kmh, s.wind_angle), s.temperature_c, s.cloud)
        ]
        if unknown:
            yield f"Like weather is not shown: run {', '.join(unknown)} lacks wind, air or cloud."
    across = [
        [speed for s in side if (speed := wind_component(s.wind_kmh, s.wind_angle)) is not None]
        for side in sheets
    ]
    if (
        policy.follows_iso
        and all(across)
        and (shown(abs(fmean(across[0]) - fmean(across[1]))) > LIKE_WIND_M_S)
    ):
        yield differ("wind from the road", *(f"{db(fmean(side))} m/s" for side in across))
    air = [[s.temperature_c for s in side if s.temperature_c is not None] for side in sheets]
    if all(air) and shown(abs(fmean(air[0]) - fmean(air[1]))) > policy.temperature_change_c:
        yield differ("temperature", *(unit("temperature", units).text(fmean(t), 0) for t in air))

    counts = [
        [run.traffic for run in runs if usable_count(run.traffic)] for runs in (before, after)
    ]
    if not all(counts):
        return
    volume = [fmean(sum(row.per_hour() for row in rows) for rows in side) for side in counts]
    heavy = [
        100 * fmean(sum(row.per_hour("heavy_truck") for row in rows) for rows in side) / total
        for side, total in zip(counts, volume, strict=True)
    ]
    speeds = [
        [v for rows in side for row in rows for v in row.speeds_kmh.values()] for side in counts
    ]
    if max(volume) > _VOLUME_RATIO * min(volume):
        yield differ("traffic", f"{volume[0]:.0f}", f"{volume[1]:.0f} vehicles an hour")
    if abs(heavy[0] - heavy[1]) > _HEAVY_POINTS:
        yield differ("traffic", f"{heavy[0]:.0f} %", f"{heavy[1]:.0f} % heavy trucks")
    if all(speeds) and abs(fmean(speeds[0]) - fmean(speeds[1])) > _SPEED_KMH:
        yield differ("traffic speed", *(unit("speed", units).text(fmean(v), 0) for v in speeds))
