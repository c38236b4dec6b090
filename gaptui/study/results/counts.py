"""A run's traffic count, scaled to the hour."""

from dataclasses import dataclass
from statistics import fmean

from gaptui.field.quality import Finding
from gaptui.job.run import RunState
from gaptui.numbers import clock
from gaptui.site.vehicles import VEHICLES, Vehicle

SHORTEST_COUNT_S = 60.0
_USUAL_LONGEST_S = 3600.0
_IDLE_S, _IDLE_GAPS = 60.0, 10  # no key for this long, and this many mean gaps, is a lapse


@dataclass(frozen=True)
class CountRow:
    """One direction or lane."""

    name: str
    vehicles: dict[Vehicle, int]
    duration_s: float
    speeds_kmh: dict[Vehicle, float]  # the mean of the spot speeds, or as typed
    typed: bool

    @property
    def total(self) -> int:
        return sum(self.vehicles.values())

    def per_hour(self, vehicle: Vehicle | None = None) -> float:
        count = self.vehicles[vehicle] if vehicle else self.total
        return count * 3600 / self.duration_s if self.duration_s else 0.0


def count_rows(state: RunState, counted_s: float | None = None) -> tuple[CountRow, ...]:
    rows = []
    for index, name in enumerate(state.setup.rows):
        vehicles = {vehicle: state.counts[index, vehicle] for vehicle in VEHICLES}
        speeds = {v: fmean(spots) for v in VEHICLES if (spots := state.speeds.get((index, v)))}
        duration, typed = state.counted_s if counted_s is None else counted_s, False
        if totals := state.totals.get(index):
            speeds |= totals.speeds_kmh
            if totals.duration_s and totals.vehicles:
                vehicles = {vehicle: totals.vehicles.get(vehicle, 0) for vehicle in VEHICLES}
                duration, typed = totals.duration_s, True
        rows.append(CountRow(name, vehicles, duration, speeds, typed))
    return tuple(rows)


def usable_count(rows: tuple[CountRow, ...]) -> bool:
    counted = [row for row in rows if row.total]
    return bool(counted) and all(row.duration_s >= SHORTEST_COUNT_S for row in counted)


def count_findings(state: RunState, rows: tuple[CountRow, ...], measured_s: float) -> list[Finding]:
    if not any(row.total for row in rows):
        return []
    found = [
        Finding(
            "note",
            f"{row.name} was counted for {clock(row.duration_s)}, far longer than the run.",
        )
        for row in rows
        if row.total and measured_s and row.duration_s > max(_USUAL_LONGEST_S, 2 * measured_s)
    ]
    for index, row in enumerate(rows):
        if row.total and SHORTEST_COUNT_S <= row.duration_s < measured_s / 2:
            text = f"was counted for only {clock(row.duration_s)} of the run's {clock(measured_s)}"
            found.append(Finding("note", f"{row.name} {text}."))
        if index in state.keyed_over_totals:
            text = "was keyed on after its totals were typed, and only the totals count"
            found.append(Finding("note", f"{row.name} {text}."))
    if state.last_count and not all(row.typed for row in rows):
        mean_gap = state.counted_s / state.counts.total()
        if state.longest_idle_s > max(_IDLE_S, _IDLE_GAPS * mean_gap):
            text = f"The count ran for {clock(state.longest_idle_s)} with no vehicle keyed."
            found.append(Finding("note", f"{text} If nobody was counting, correct its time."))
    return found
