"""The one or two edges that matter most on each leg: Foss's method (section D.4.10)."""

import numpy as np

from gaptui.acoustics.decibels import Floats
from gaptui.acoustics.diffraction import FRESNEL_PER_METRE, transmission
from gaptui.acoustics.surfaces import Complexes, Singles
from gaptui.predict.parallel.scene import Indices
from gaptui.predict.tnm.profile import Tops
from gaptui.predict.tnm.waves import WAVELENGTH, K, column

_SIGNIFICANT, _FADE = -0.3, 0.3


def significance(detours: Floats) -> Singles:
    """By band, on a new last axis. A point diffracts above a Fresnel number of -0.3, fading in."""
    fresnel = column(2 * detours) / WAVELENGTH
    return np.asarray(np.clip(0.5 + (fresnel - _SIGNIFICANT) / _FADE, 0, 1))


def standing(height_m: Floats) -> Singles:
    """By band, on a new last axis. A wave does not notice what is low for its length."""
    return np.asarray(1 - np.exp(-np.minimum((K * column(height_m)) ** 2, 50)))


def apart(spacing_m: Floats) -> Singles:
    """By band, on a new last axis. How far two edges act as two: the weight in ISO 9613-2's C3."""
    square = column(spacing_m**2)
    return np.asarray(square / (square + (5 * WAVELENGTH) ** 2))


def detour(start: Complexes, edge: Complexes, stop: Complexes) -> Floats:
    """The path difference in metres, negative where the edge is below the line."""
    extra = np.abs(edge - start) + np.abs(stop - edge) - np.abs(stop - start)
    above = ((stop - start).conj() * (edge - start)).imag * np.sign((stop - start).real)
    return np.asarray(np.copysign(extra, above))


def foss(best_db: Floats, other_db: Floats, spacing: Floats) -> Floats:
    """Equation 59. `spacing` is the distance between the two, as a share of the whole."""
    shared = 6 * np.exp(-2 * spacing) + 1.3 * (np.exp(-35 * spacing) - 1)
    return np.asarray(best_db + other_db - shared * (1 - np.exp(-other_db / 2)))


def _loss(detours: Floats) -> Floats:
    return -10 * np.log10(transmission(FRESNEL_PER_METRE * detours))


def choose(tops: Tops, source: Complexes, receiver: Complexes) -> tuple[Indices, Indices]:
    """The best edge, and its best partner, which is -1 where there is none."""
    start, stop, there = source[:, None], receiver[:, None], tops.height > 0
    alone = np.where(there, detour(start, tops.point, stop), -np.inf)
    best = alone.argmax(axis=1)[:, None]
    top = np.take_along_axis(tops.point, best, axis=1)
    end = np.where(tops.point.real < top.real, start, stop)
    spacing = np.abs((tops.point - top).real)
    further = detour(pivot(start, top, stop), tops.point, end)
    together = foss(
        _loss(np.take_along_axis(alone, best, axis=1)),
        _loss(further),
        spacing / np.maximum(stop.real, 1e-9),
    )
    # Among edges that shield nothing, the one nearest to doing so comes first.
    score = np.where(there & (spacing > 1e-3), together + 1e-3 * np.tanh(further), -np.inf)
    return best[:, 0], np.where(np.isfinite(score).any(axis=1), score.argmax(axis=1), -1)


def pivot(start: Complexes, edge: Complexes, stop: Complexes) -> Complexes:
    """The edge, or the point above it through which the straight path runs."""
    run = np.where((stop - start).real == 0, 1e-9, (stop - start).real)
    line = start.imag + (stop - start).imag * (edge - start).real / run
    return np.asarray(edge.real + 1j * np.maximum(edge.imag, line))
