"""What a model returns."""

import math
from dataclasses import dataclass, field

import numpy as np

from gaptui.acoustics.bands import OCTAVES_HZ, THIRDS_HZ, to_octaves
from gaptui.acoustics.decibels import Floats, to_level
from gaptui.site.vehicles import VEHICLES, Vehicle

PATH_KINDS = ("direct", "diffracted", "reflected", "reflected_diffracted")


@dataclass(frozen=True, eq=False)
class Breakdown:
    """Where one receiver's energy comes from, before any calibration."""

    lanes: tuple[str, ...]
    by_source: Floats  # by lane and class
    by_kind: Floats = field(default_factory=lambda: np.zeros(0))  # empty where paths interfere
    by_order: Floats = field(default_factory=lambda: np.zeros(0))

    def sources(self) -> dict[str, dict[Vehicle, float]]:
        """The level from each lane and class."""
        return {
            lane: {
                vehicle: float(level)
                for vehicle, level in zip(VEHICLES, levels, strict=True)
                if math.isfinite(level)
            }
            for lane, levels in zip(self.lanes, to_level(self.by_source), strict=True)
        }

    def paths(self) -> dict[str, float]:
        """The share of the energy that comes by each kind of path."""
        energies: list[float] = self.by_kind.tolist()
        total = sum(energies)
        return {kind: energy / total for kind, energy in zip(PATH_KINDS, energies, strict=False)}

    def images(self) -> list[tuple[int, float, float]]:
        """Number of reflections, level and share of the energy, for each that contributes."""
        total, levels = self.by_kind.sum(), to_level(self.by_order)
        return [
            (int(order), float(levels[order]), float(self.by_order[order] / total))
            for order in np.flatnonzero(self.by_order)
        ]


@dataclass(frozen=True, eq=False)
class Spectrum:
    """A-weighted energy in 24 thirds or 8 octaves, before any calibration."""

    energy: Floats

    def octaves(self) -> dict[int, float]:
        thirds = len(self.energy) == len(THIRDS_HZ)
        return _by_band(OCTAVES_HZ, to_octaves(self.energy) if thirds else self.energy)

    def thirds(self) -> dict[int, float] | None:
        return _by_band(THIRDS_HZ, self.energy) if len(self.energy) == len(THIRDS_HZ) else None


def _by_band(bands: Floats, energy: Floats) -> dict[int, float]:
    levels = to_level(np.maximum(energy, 1e-10)).tolist()
    return {int(band): level for band, level in zip(bands, levels, strict=True)}


@dataclass(frozen=True)
class ReceiverLevels:
    """A-weighted levels at one receiver. None stands for what does not apply."""

    name: str
    leq: float
    leq_uncalibrated: float
    leq_no_barrier: float
    leq_single_wall: float | None = None
    l10: float | None = None
    ldn: float | None = None
    lden: float | None = None
    case: int | None = None
    measured: float | None = None
    warnings: tuple[str, ...] = ()
    breakdown: Breakdown | None = field(default=None, repr=False, compare=False)
    spectrum: Spectrum | None = field(default=None, repr=False, compare=False)
    working: tuple[str, ...] = field(default=(), repr=False)
    leq_low: float | None = None  # the site fit's 90 % range
    leq_high: float | None = None

    @property
    def insertion_loss(self) -> float:
        return self.leq_no_barrier - self.leq

    @property
    def degradation(self) -> float | None:
        return None if self.leq_single_wall is None else self.leq - self.leq_single_wall


Computed = tuple[tuple[ReceiverLevels, ...], tuple[str, ...]]  # with warnings about them all


@dataclass(frozen=True)
class Prediction:
    model: str
    reason: str  # why this model
    receivers: tuple[ReceiverLevels, ...]
    warnings: tuple[str, ...]
    descriptor: str = "Leq(h)"  # or "Leq(24)"
    calibration: str | None = None
    fit: str | None = None
    measure_next: tuple[str, ...] = ()  # with the site fit
