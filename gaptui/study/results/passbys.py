"""A pass-by survey by class, and the emission levels that it gives a site."""

from collections.abc import Iterable
from dataclasses import dataclass
from statistics import geometric_mean

from gaptui.errors import InputError
from gaptui.field.passby import (
    WINDOW_3_MPH,
    WINDOW_KMH,
    Line,
    OneSpeed,
    Sample,
    at_one_speed,
    by_regression,
)
from gaptui.numbers import db, fine, plural
from gaptui.site.model import Site
from gaptui.site.units import Units, unit
from gaptui.site.vehicles import VEHICLES, Emission, Vehicle, vehicle_name

_PLAUSIBLE_SLOPES = (0.0, 60.0)


@dataclass(frozen=True)
class ClassSurvey:
    vehicle: Vehicle
    samples: tuple[Sample, ...]
    one_speed: OneSpeed | None
    line: Line | None

    def working(self, units: Units) -> list[str]:
        name, speeds = vehicle_name(self.vehicle).capitalize(), unit("speed", units)
        lines = [f"{name}: {plural(len(self.samples), 'pass-by')}."]
        if one := self.one_speed:
            needed = f"{one.still_needed} more for ±1 dB" if one.still_needed else "enough"
            lines.append(
                f"  {one.count} near {speeds.text(one.speed_kmh)}: mean "
                f"{fine(one.mean)}, deviation "
                f"{fine(one.deviation)}. Energy mean = mean + 0.115 deviation² = "
                f"{db(one.energy_mean)} dBA, ±{db(one.interval)} at 95 % (Student's t): {needed}."
            )
        if line := self.line:
            lines.append(
                f"  Over all speeds: mean = {fine(line.intercept)} + {fine(line.slope)} log(km/h), "
                f"deviation {fine(line.deviation)}; energy mean = {fine(line.energy_mean(1))} + "
                f"{fine(line.slope)} log(km/h)."
            )
        return lines

    @property
    def emission(self) -> Emission | None:
        """From the line where there is a plausible one, else one speed and the national slope."""
        if (line := self.line) and _PLAUSIBLE_SLOPES[0] <= line.slope <= _PLAUSIBLE_SLOPES[1]:
            speed = geometric_mean(speed for speed, _ in self.samples)
            return Emission.build(
                {"level": line.energy_mean(speed), "speed": speed, "slope": line.slope}
            )
        if one := self.one_speed:
            return Emission.build({"level": one.energy_mean, "speed": one.speed_kmh})
        return None


def survey_classes(
    passes: Iterable[tuple[Vehicle, float, float]], speed_kmh: float | None, units: Units
) -> tuple[ClassSurvey, ...]:
    """`passes` are class, speed and maximum."""
    listed, window_kmh = list(passes), WINDOW_3_MPH if units == "us" else WINDOW_KMH
    grouped = {v: tuple((s, level) for kind, s, level in listed if kind == v) for v in VEHICLES}
    return tuple(
        ClassSurvey(
            v, samples, at_one_speed(samples, speed_kmh, window_kmh), by_regression(samples)
        )
        for v, samples in grouped.items()
        if samples
    )


def with_emission(site: Site, classes: Iterable[ClassSurvey]) -> tuple[Site, list[Vehicle]]:
    found = {one.vehicle: own for one in classes if (own := one.emission)}
    if not found:
        raise InputError(
            "This needs a pass-by run with two vehicles or more of one class and speed."
        )
    return site.changed(emission=site.emission | found), list(found)
