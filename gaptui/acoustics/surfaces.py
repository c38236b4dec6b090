"""Reflection from ground and walls: FHWA-PD-96-010, D.4.5 and D.4.6.

Flow resistivities are in cgs rayls.
"""

import math
from functools import cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gaptui.acoustics.decibels import Floats

Complexes = NDArray[np.complex128]
# What varies by band is held in single precision, which is several times as fast.
Singles = NDArray[np.float32]
Waves = NDArray[np.complex64]

GROUND_RESISTIVITY = {
    "pavement": 20000.0,
    "water": 20000.0,
    "hard_soil": 5000.0,
    "loose_soil": 500.0,
    "lawn": 300.0,
    "field_grass": 150.0,
    "granular_snow": 40.0,
    "powder_snow": 10.0,
}
_NRC_HZ = np.array([250.0, 500.0, 1000.0, 2000.0])
_DEGREE = 7


def admittance(frequency_hz: ArrayLike, resistivity: ArrayLike) -> Complexes:
    """Of the surface over that of air: Delany and Bazley (equation 41)."""
    ratio = np.divide(frequency_hz, np.multiply(resistivity, 1000.0))
    return np.asarray(1 / (1 + 0.051 * ratio**-0.75 + 0.077j * ratio**-0.73), dtype=np.complex128)


@cache
def _pade() -> tuple[list[float], list[float]]:
    """Two polynomials in t = -i sqrt(w), whose ratio keeps both series of equation 42."""
    near = [1.0, *((-1) ** (n + 1) * math.pi**0.5 / math.gamma(n / 2 + 1) for n in range(12))]
    top, bottom = range(_DEGREE - 1), range(1, _DEGREE + 1)
    rows = [
        [*(-float(n == power) for n in top), *(near[power - n] * (n <= power) for n in bottom)]
        for power in range(2 * _DEGREE - 3)
    ]
    known = [-near[power] for power in range(len(rows))]
    # Far off it is 1 / 2t^2, with no term in 1 / t^3.
    for power in top[-2:]:
        rows.append([*(-float(n == power) for n in top), *((n == power + 2) / 2 for n in bottom)])
    found = np.linalg.solve(rows, [*known, 0, 0]).tolist()
    return found[: len(top)], [1.0, *found[len(top) :]]


def _polynomial(terms: list[float], at: Waves) -> Waves:
    total: Waves = at * terms[-1]
    for term in terms[-2:0:-1]:
        total += term
        total *= at
    total += terms[0]
    return total


def _root(value: Waves) -> Waves:
    """Of values with a positive real part, for which NumPy's own is needlessly slow."""
    root = np.empty_like(value)
    root.real = real = np.sqrt((np.abs(value) + value.real) / 2)
    root.imag = value.imag / (2 * real)
    return root


def spherical_reflection(soft: ArrayLike, sine: ArrayLike, phase: ArrayLike) -> Waves:
    """Chessell's Q (equations 39 to 43), from the admittance, the grazing angle's sine and kr.

    It is within 0.0005 of the exact value. The sine may have a positive imaginary part.
    """
    soft, sine = np.asarray(soft, np.complex64), np.asarray(sine, np.complex64)
    both = sine + soft
    t = both * _root(np.asarray(phase, np.complex64) / (1 + sine * soft)) * (0.5 - 0.5j)
    above, below = (_polynomial(terms, t) for terms in _pade())
    found: Waves = 1 + 2 * soft * (above - below) / (below * both)
    return found


def absorption(frequency_hz: ArrayLike, resistivity: ArrayLike) -> Floats:
    """At normal incidence (equations 44 and 45)."""
    soft = admittance(frequency_hz, resistivity)
    found: Floats = 1 - np.abs((1 - soft) / (1 + soft)) ** 2
    return found


@cache
def _nrc_curve() -> tuple[Floats, Floats]:
    exponents = np.linspace(np.log10(20000), -1, 800)
    return absorption(_NRC_HZ, 10 ** exponents[:, None]).mean(axis=1), exponents


def resistivity_for(nrc: ArrayLike) -> Floats:
    """Of the porous surface that has this noise reduction coefficient, as in Table 10."""
    return np.asarray(10 ** np.interp(np.asarray(nrc, dtype=np.float64), *_nrc_curve()))


def fresnel_ellipse(
    distance: Singles, first_height: Singles, second_height: Singles, wavelength: Singles
) -> tuple[Singles, Singles]:
    """Its centre, from the first point's foot, and half its length.

    It bounds the ground whose reflected path is within a third of a wavelength of the shortest
    (Boulanger and others, 1997).
    """
    rise, sixth = first_height + second_height, wavelength / 6
    path = np.sqrt(distance**2 + rise**2)
    major, minor = (path / 2 + sixth) ** 2, sixth * (path + sixth)
    across = minor + rise**2 / 4
    centre = distance / 2 * (1 + (first_height - second_height) * rise / (4 * across))
    half = np.sqrt(major * minor * (minor + first_height * second_height)) / across
    return np.asarray(centre), np.asarray(half)


def ellipse_share(position: Singles) -> Singles:
    """Of its area, up to a position that runs from -1 to 1 along it."""
    inside = np.clip(position, -1, 1)
    share: Singles = 0.5 + (inside * np.sqrt(1 - inside**2) + np.arcsin(inside)) / np.pi
    return share
