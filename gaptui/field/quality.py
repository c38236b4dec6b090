"""Whether a run can be kept: FHWA-DP-45-1R, sections 2.1, 2.2 and 5.4.3."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from gaptui.numbers import clock, db, plain, shown

Weight = Literal["repeat", "missing", "note"]

_MPH = 1.609344
_CALM_M_S = 1.0


@dataclass(frozen=True)
class Limits:
    drift_db: float
    wind_kmh: float
    shortest_s: float
    temperature_change_c: float  # between before and after


@dataclass(frozen=True)
class Finding:
    weight: Weight
    text: str


@dataclass(frozen=True)
class Verdict:
    findings: tuple[Finding, ...]

    @classmethod
    def of(cls, findings: Iterable[Finding | None]) -> "Verdict":
        order = ("repeat", "missing", "note")
        return cls(tuple(sorted(filter(None, findings), key=lambda f: order.index(f.weight))))

    @property
    def outcome(self) -> Literal["repeat", "incomplete", "keep"]:
        weights = {finding.weight for finding in self.findings}
        return "repeat" if "repeat" in weights else "incomplete" if "missing" in weights else "keep"

    @property
    def faults(self) -> str:
        """Why it should be repeated."""
        return " ".join(finding.text for finding in self.findings if finding.weight == "repeat")

    @property
    def headline(self) -> str:
        return {
            "repeat": "Repeat this run.",
            "incomplete": "Keep this run once what is missing is filled in.",
            "keep": "Keep this run.",
        }[self.outcome]


def check_drift(before: float, after: float, limits: Limits, whose: str = "") -> Finding | None:
    drift = shown(abs(after - before))
    if drift <= limits.drift_db:
        return None
    return Finding(
        "repeat",
        f"{whose}Calibration drifted {db(drift)} dB, over the {limits.drift_db:g} dB limit. "
        "Recalibrate and measure again.",
    )


def check_wind(speed_kmh: float, limits: Limits, in_mph: bool) -> Finding | None:
    """The manual gives its limit as both 19 km/h and 12 mph; each holds in its own unit."""
    speed, limit, symbol = speed_kmh, limits.wind_kmh, "km/h"
    if in_mph:
        speed, limit, symbol = speed / _MPH, limit / _MPH, "mph"
        limit = 12.0 if limits.wind_kmh == 19 else limit
    if shown(speed) <= shown(limit):
        return None
    return Finding(
        "repeat",
        f"Wind of {plain(speed, 1)} {symbol} is over the {plain(limit, 1)} {symbol} limit. "
        "Wait for it to drop.",
    )


def check_length(duration_s: float, limits: Limits, whose: str = "") -> Finding | None:
    if round(duration_s) >= limits.shortest_s:
        return None
    return Finding(
        "repeat",
        f"{whose}Too short: {clock(duration_s)} of levels, under the {clock(limits.shortest_s)} "
        "minimum. Measure for longer.",
    )


def check_air(temperature_c: float | None, humidity: float | None) -> Finding | None:
    if (temperature_c is not None and not -10 <= shown(temperature_c) <= 50) or (
        humidity is not None and not 5 <= humidity <= 90
    ):
        return Finding(
            "note",
            "The air is outside most meters' range (-10 to 50 °C, 5 to 90 % humidity). "
            "Check the meter's manual.",
        )
    return None


def wind_component(speed_kmh: float | None, angle_deg: float | None) -> float | None:
    """In m/s, from the road to the receiver (angle 0). A calm needs no angle."""
    if speed_kmh is None or (angle_deg is None and shown(speed_kmh / 3.6) > _CALM_M_S):
        return None
    return 0.0 if angle_deg is None else speed_kmh / 3.6 * math.cos(math.radians(angle_deg))


def wind_class(speed_kmh: float | None, angle_deg: float | None) -> str | None:
    """As in table 3 of FHWA-PD-96-046."""
    if (component := wind_component(speed_kmh, angle_deg)) is None:
        return None
    return (
        "calm" if abs(shown(component)) <= _CALM_M_S else "downwind" if component > 0 else "upwind"
    )
