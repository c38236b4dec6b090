"""`tnm`'s waves, against exact solutions that share none of its code."""

import numpy as np
import pytest
from pytest import approx
from scipy.special import hankel1, j0, j1, wofz, y0, y1

from gaptui.acoustics.bands import THIRDS_HZ
from gaptui.acoustics.surfaces import admittance, fresnel_ellipse, spherical_reflection
from gaptui.predict.tnm import paths
from gaptui.predict.tnm.profile import Ground, Tops
from gaptui.predict.tnm.waves import clearance
from tests.predict.plain_tnm import open_leg

K = 2 * np.pi * THIRDS_HZ / 345
HEIGHTS = np.array([0, 1.5, 3.66])


def boundary_elements(points, border, hz, stop):
    """In dB against the free field, from each height over x = 0. Pavement, then lawn.

    This solves the wave equation in the leg's plane, with source and receiver changed over.
    """
    k, points = 2 * np.pi * hz / 345, np.r_[points[0] - 4, points, points[-1] + 4]
    along = np.r_[0, np.cumsum(np.abs(np.diff(points)))]
    nodes = np.interp(np.linspace(0, along[-1], int(along[-1] * k)), along, points)
    middle, step = (nodes[1:] + nodes[:-1]) / 2, np.diff(nodes)
    soft = admittance(hz, np.where(middle.real < border, 20000, 300)) * k * np.abs(step)

    def from_ground(places):
        ray = places[:, None] - middle
        r = np.maximum(np.abs(ray), 1e-9)
        slope = 1j * k * (ray * step.conj()).imag / r
        return (slope * (j1(k * r) + 1j * y1(k * r)) - soft * (j0(k * r) + 1j * y0(k * r))) / 4

    matrix = -from_ground(middle)
    own = 1 + 2j / np.pi * (np.log(k * np.abs(step) / (4 * np.pi)) + np.euler_gamma)
    np.fill_diagonal(matrix, 0.5 + soft * own / 4)
    surface = np.linalg.solve(matrix, hankel1(0, k * np.abs(middle - stop)))
    sources = points[1] + 1j * HEIGHTS
    free = hankel1(0, k * np.abs(sources - stop))
    total = free + from_ground(sources) @ surface
    total[0] = surface[np.abs(middle.real).argmin()]
    return 20 * np.log10(np.abs(total / free))


def over_a_brow(points, border, stop, resistivity=(20000.0, 300.0)):
    ground = Ground(np.tile(points, (3, 1)), np.full((3, 1), border), np.tile(resistivity, (3, 1)))
    brow = Tops(np.full(3, points[1]), np.ones(3), np.zeros(3))
    return 10 * np.log10(paths.one_edge(ground, points[0] + 1j * HEIGHTS, np.full(3, stop), brow))


def test_the_boundary_elements_give_the_ground_effect_of_a_plane():
    found = boundary_elements(np.array([0, 30 + 0j]), 99, 500, 30 + 1.5j)
    plane = [np.sqrt(open_leg(500, 30, h, 1.5) * (900 + (h - 1.5) ** 2)) for h in HEIGHTS]
    # As pressures, since one lies in a dip. This is 0.2 dB of the doubled pressure.
    assert 10 ** (found / 20) == approx(plane, abs=0.045)


@pytest.mark.parametrize(("brow", "drop"), [(15, 1), (30, 2), (30, 4)])
@pytest.mark.parametrize("band", [7, 10], ids=["250 Hz", "500 Hz"])
def test_a_road_on_a_bank_of_lawn_agrees_with_the_wave_equation(brow, drop, band):
    """To 2 dB, which is what the two differ by at a change of surface on level ground."""
    points = np.array([0, brow, 65 - 1j * drop])
    stop = points[-1] + 1.5j
    exact = boundary_elements(points, 5, THIRDS_HZ[band], stop)
    assert over_a_brow(points, 5.0, stop)[:, band] == approx(exact, abs=2)


def test_a_slight_brow_of_pavement_agrees_with_the_wave_equation():
    points = np.array([0, 30, 70 - 3j])
    exact = boundary_elements(points, 99, 250, points[-1] + 1.5j)
    assert over_a_brow(points, 99.0, points[-1] + 1.5j)[:, 7] == approx(exact, abs=1)


@pytest.mark.parametrize("drop", [10, 20])
def test_a_hard_brow_is_the_wedge_of_equation_32(drop):
    """A thin edge with its four images stands for the wedge with its two terms.

    Those hold deep in the shadow. Near grazing they lose half of what a hard plane gives.
    """
    points = np.array([0, 30, 70 - 1j * drop])
    stop = points[-1] + 1.5j
    v, r0, r = 1 + np.arctan2(drop, 40) / np.pi, 30, abs(stop - 30)
    phi = np.pi - np.angle(stop - 30)
    bracket = abs(np.cos(np.pi / v) - np.cos(phi / v)) / (np.sin(np.pi / v) / v)
    chi = np.sqrt(K * r * r0 / (2 * (r + r0))) * bracket
    # The source lies on one face, so both terms are alike.
    wedge = 20 * np.log10(np.abs(wofz(np.exp(0.25j * np.pi) * chi)) * abs(stop) / (r + r0))
    found = over_a_brow(points, 5.0, stop, (1e12, 1e12))[0]
    assert found[chi > 3] == approx(wedge[chi > 3], abs=1) and (chi > 3).any()


@pytest.mark.parametrize("detour", [-0.01, 0.0, 0.05, 2.0])
def test_the_clearance_is_the_centroid_of_fresnels_integral(detour):
    a = K[10] / 2 * (1 / 20 + 1 / 60)
    ray = -np.sign(detour) * np.sqrt(K[10] * abs(detour) / a)
    z = np.linspace(0, 15, 30001) * np.exp(0.25j * np.pi)  # along which the integrand dies away
    wave = np.exp(1j * a * (z - ray) ** 2)
    found = clearance(np.array([20.0]), np.array([60.0]), np.array([detour]))[0, 10]
    assert found == approx(np.trapezoid(z * wave) / np.trapezoid(wave), rel=0.01)


def test_the_quick_reflection_factor_is_chessells():
    soft = admittance(THIRDS_HZ, np.array([0.1, 10, 300, 20000])[:, None])
    sine = np.array([0, 0.003, 0.03, 0.3, 1, 0.02 + 0.02j, 0.1j])[:, None, None]
    phase = K * np.geomspace(0.1, 2e4, 40)[:, None, None, None]
    plane = (sine - soft) / (sine + soft)
    root = (1 + 1j) / 2 * np.sqrt(phase) * (sine + soft) / np.sqrt(1 + sine * soft)
    exact = plane + (1 - plane) * (1 + 1j * np.sqrt(np.pi) * root * wofz(root))
    assert np.abs(spherical_reflection(soft, sine, phase) - exact).max() < 0.0005


@pytest.mark.parametrize(("run", "one", "other"), [(40, 0, 1.5), (5, 4, 1), (900, 0, 0)])
def test_the_fresnel_ellipse_ends_a_third_of_a_wavelength_later(run, one, other):
    centre, half = fresnel_ellipse(run, one, other, 0.6)
    for x in (centre - half, centre + half):
        via = np.hypot(x, one) + np.hypot(run - x, other)
        assert via - np.hypot(run, one + other) == approx(0.2)
