"""Reflection in the ground between two points of a leg (sections D.2.2, D.4.5 and D.4.6)."""

from dataclasses import dataclass

import numpy as np

from gaptui.acoustics.bands import SOUND_SPEED, wavenumber
from gaptui.acoustics.decibels import Floats
from gaptui.acoustics.edges import edge_wave
from gaptui.acoustics.surfaces import (
    Complexes,
    admittance,
    ellipse_share,
    fresnel_ellipse,
    spherical_reflection,
)
from gaptui.predict.parallel.scene import Indices
from gaptui.predict.tnm.profile import Ground
from gaptui.predict.tnm.selection import significance


@dataclass(frozen=True)
class Bounce:
    origin: Complexes
    heading: Complexes
    q: Complexes  # by leg and band

    def mirror(self, point: Complexes) -> Complexes:
        return np.asarray(
            self.origin + self.heading * ((point - self.origin) / self.heading).conj()
        )

    def image(self, point: Complexes) -> Complexes:
        """A point that the fitted ground has buried is its own image."""
        return np.where(((point - self.origin) / self.heading).imag > 0, self.mirror(point), point)


def reflect(ground: Ground, one: Complexes, other: Complexes, frequency_hz: Floats) -> Bounce:
    """Off the regression ground. Q is averaged over the Fresnel ellipse, except that the most
    significant change of surface diffracts."""
    origin, heading = ground.regression(one.real, other.real)
    # From here on the ground is level, and `left` is the point nearer the source.
    ends = np.sort([(one - origin) / heading, (other - origin) / heading], axis=0)[:, :, None]
    left, right = ends.real + 1j * np.maximum(ends.imag, 0)
    borders = (ground.borders - origin.real[:, None]) / heading.real[:, None]
    path = np.maximum(np.abs(right - left.conj()), 1e-6)
    centre, half = fresnel_ellipse(
        (right - left).real, left.imag, right.imag, SOUND_SPEED / frequency_hz
    )
    upto = ellipse_share((borders[:, :, None] - (left.real + centre)[:, None]) / half[:, None])
    shares = np.diff(upto, axis=1, prepend=0.0, append=1.0)

    kinds, kind = np.unique(ground.resistivity, return_inverse=True)
    sine, phase = (left + right).imag / path, wavenumber(frequency_hz) * path
    each = spherical_reflection(admittance(frequency_hz, kinds[:, None, None]), sine, phase)
    surfaces = each[kind.reshape(ground.resistivity.shape), np.arange(len(one))[:, None]]
    q = (shares * surfaces).sum(axis=1)
    between = (borders > left.real) & (borders < right.real)
    if between.any():
        borders = np.where(between, borders, left.real - 1e6)
        via = np.abs(borders - left) + np.abs(right - borders)
        chosen = via.argmin(axis=1)[:, None]
        explicit = _de_jong(ground, (left, right), borders, chosen, shares, surfaces, frequency_hz)
        q += significance(np.abs(right - left)[:, 0] - via.min(axis=1), frequency_hz) * (
            explicit - q
        )
    return Bounce(origin, heading, q)


def _de_jong(
    ground: Ground,
    ends: tuple[Complexes, Complexes],
    borders: Floats,
    chosen: Indices,
    shares: Floats,
    surfaces: Complexes,
    frequency_hz: Floats,
) -> Complexes:
    """Equation 47 as a reflection factor, with each side of the border averaged on its own.

    The direct wave's term runs from the harder side to the softer, which makes it reciprocal.
    """
    (left, right), k = ends, wavenumber(frequency_hz)
    stretch = np.arange(shares.shape[1])
    sides = []
    for side, adjoining in ((stretch <= chosen, chosen), (stretch > chosen, chosen + 1)):
        weights = shares * side[:, :, None] + 1e-9 * (stretch == adjoining)[:, :, None]
        sides.append((weights * surfaces).sum(axis=1) / weights.sum(axis=1))
    before, after = (np.take_along_axis(ground.resistivity, chosen + n, axis=1) for n in (0, 1))
    border = np.take_along_axis(borders, chosen, axis=1)
    via = np.maximum(np.abs(border - left) + np.abs(right - border), 1e-6)
    direct, mirrored = np.abs(right - left), np.abs(right - left.conj())
    passed = (border - left.real) * right.imag > (right.real - border) * left.imag
    waves = [
        edge_wave(np.sqrt(k * np.maximum(via**2 - d**2, 0) / (2 * via))) for d in (direct, mirrored)
    ]
    bent = np.sign(before - after) * waves[0] + np.where(passed, 1, -1) * waves[1]
    bent *= (sides[1] - sides[0]) * mirrored / via * np.exp(1j * k * (via - mirrored))
    return np.asarray(np.where(passed, *sides) + bent)
