"""Reflection in the ground between two points of a leg (sections D.2.2, D.4.5 and D.4.6)."""

from dataclasses import dataclass

import numpy as np

from gaptui.acoustics.decibels import Floats
from gaptui.acoustics.surfaces import (
    Complexes,
    Singles,
    Waves,
    ellipse_share,
    fresnel_ellipse,
    spherical_reflection,
)
from gaptui.predict.tnm.profile import Ground, Rows
from gaptui.predict.tnm.selection import significance
from gaptui.predict.tnm.waves import WAVELENGTH, K, bent, column, delayed, softness


@dataclass(frozen=True)
class _Patches(Rows):
    """The ground's surfaces around a reflection, in stretches from one border to the next."""

    shares: Singles  # of the Fresnel ellipse, by leg, stretch and band
    kinds: Singles  # by leg, kind and stretch: 1 where the stretch is of that kind
    q: Waves  # by leg, kind and band

    def mean(self, shares: Singles) -> Waves:
        weights = self.kinds @ shares
        return np.asarray(sum(weights[:, n] * self.q[:, n] for n in range(self.q.shape[1])))


@dataclass(frozen=True)
class Mirror:
    """The regression ground between two points, of which `left` is the nearer to the source."""

    origin: Complexes
    heading: Complexes
    left: Complexes  # with the regression ground for the real axis, as are the next two
    right: Complexes
    borders: Floats
    resistivity: Floats

    @classmethod
    def between(cls, ground: Ground, one: Complexes, other: Complexes) -> "Mirror":
        origin, heading = ground.regression(one.real, other.real)
        ends = np.sort([(one - origin) / heading, (other - origin) / heading], axis=0)
        left, right = ends.real + 1j * np.maximum(ends.imag, 0)
        borders = (ground.borders - origin.real[:, None]) / heading.real[:, None]
        return cls(origin, heading, left, right, borders, ground.resistivity)

    def mirror(self, point: Complexes) -> Complexes:
        return np.asarray(
            self.origin + self.heading * ((point - self.origin) / self.heading).conj()
        )

    def image(self, point: Complexes) -> Complexes:
        """A point that the fitted ground has buried is its own image."""
        return np.where(((point - self.origin) / self.heading).imag > 0, self.mirror(point), point)

    def _patches(self, left: Singles, right: Singles, rise: Singles | Waves) -> _Patches:
        """From the heights at the two ends, and their sum."""
        run = column(np.maximum((self.right - self.left).real, 1e-6))
        centre, half = fresnel_ellipse(run, left, right, WAVELENGTH)
        borders = (self.borders - self.left.real[:, None]).astype(np.float32)
        upto = np.empty((len(run), borders.shape[1] + 2, len(K)), np.float32)
        upto[:, 0], upto[:, -1] = 0, 1
        # The lowest band's ellipse is the largest, and most borders lie well clear of it.
        beyond = (borders - centre[:, :1]) / half[:, :1]
        upto[:, 1:-1] = column(beyond > 0)
        leg, n = np.nonzero(np.abs(beyond) < 2)
        upto[leg, n + 1] = ellipse_share((borders[leg, n, None] - centre[leg]) / half[leg])

        kinds, path = np.unique(self.resistivity), np.sqrt(run**2 + np.abs(rise) ** 2)
        sine, phase = rise * (1 / path), K * path
        q = np.stack([spherical_reflection(soft, sine, phase) for soft in softness(kinds)], axis=1)
        which = (self.resistivity[:, None] == kinds[:, None]).astype(np.float32)
        return _Patches(np.diff(upto, axis=1), which, q)

    def beside_edge(self, left: Waves, right: Waves) -> Waves:
        """Q, averaged over the Fresnel ellipse, for sound that passes so far above each end."""
        left, right = left + column(self.left.imag), right + column(self.right.imag)
        patches = self._patches(left.real, right.real, left + right)
        return patches.mean(patches.shares)

    def in_the_open(self) -> Waves:
        """Q, averaged likewise, except that the most significant change of surface diffracts."""
        left, right = self.left[:, None], self.right[:, None]
        heights = column(self.left.imag), column(self.right.imag)
        patches = self._patches(*heights, heights[0] + heights[1])
        q = patches.mean(patches.shares)
        between = (self.borders > left.real) & (self.borders < right.real)
        if between.any():
            borders = np.where(between, self.borders, left.real - 1e6)
            via = np.abs(borders - left) + np.abs(right - borders)
            counts = significance(np.abs(self.right - self.left) - via.min(axis=1))
            q += counts * (self._de_jong(patches, borders, via) - q)
        return q

    def _de_jong(self, patches: _Patches, borders: Floats, ways: Floats) -> Waves:
        """Equation 47 as a reflection factor, with each side of the border averaged on its own.

        The direct wave's term runs from the harder side to the softer, which makes it reciprocal.
        """
        left, right, rows, chosen = self.left, self.right, np.arange(len(ways)), ways.argmin(axis=1)
        before = np.arange(patches.shares.shape[1]) <= chosen[:, None]
        sides = []
        for side, adjoining in ((before, chosen), (~before, chosen + 1)):
            shares = patches.shares * column(side)
            shares[rows, adjoining] += 1e-5
            sides.append(patches.mean(shares) * (1 / np.einsum("lsf->lf", shares)))
        harder = np.sign(self.resistivity[rows, chosen] - self.resistivity[rows, chosen + 1])
        border, via = borders[rows, chosen], np.maximum(ways[rows, chosen], 1e-6)
        direct, mirrored = np.abs(right - left), np.abs(right - left.conj())
        passed = (border - left.real) * right.imag > (right.real - border) * left.imag
        waves = [bent((via**2 - d**2) / (2 * via)) for d in (direct, mirrored)]
        wave = column(harder) * waves[0] + column(np.where(passed, 1, -1)) * waves[1]
        wave *= (sides[1] - sides[0]) * delayed(via - mirrored, mirrored / via)
        return np.asarray(np.where(passed[:, None], *sides) + wave)
