"""Against the independent package phonometry 3.3.0, and the usual fit to a knife edge."""

import numpy as np
from pytest import approx

from gaptui.acoustics.air import air_absorption
from gaptui.acoustics.bands import SOUND_SPEED
from gaptui.acoustics.edges import screen_share
from gaptui.acoustics.surfaces import admittance, spherical_reflection
from gaptui.predict.refined.shares import soft_ground


def test_air_when_hot_and_dry_or_cold_and_damp():
    bands = np.array([500.0, 4000.0])
    assert 1000 * air_absorption(bands, 35, 20) == approx([4.1131, 39.6503], abs=1e-4)
    assert 1000 * air_absorption(bands, 0, 90) == approx([1.4456, 43.5743], abs=1e-4)


def test_reflection_from_a_lawn():
    """Both points 1.5 m high and 60 m apart. The two round Delany and Bazley differently."""
    bands, path = np.array([125.0, 500.0, 2000.0]), np.hypot(60, 3)
    phase = 2 * np.pi * bands / SOUND_SPEED * path
    found = spherical_reflection(admittance(bands, 300), 3 / path, phase)
    assert found == approx([0.708 + 0.629j, -0.447 + 0.580j, -0.709 + 0.223j], abs=0.005)


def test_soft_against_hard_ground_by_iso_9613_2():
    share = soft_ground(np.array([1.5]), np.array([150.0]), np.array([1.5]))[0]
    assert -10 * np.log10(share) == approx([0, 3.64, 9.374, 7.426, 3.327, 2.7, 2.7, 2.7], abs=1e-3)


def test_a_knife_edge():
    fresnel = np.array([-0.2, 0, 0.1, 1, 10])
    v = np.sign(fresnel) * np.sqrt(2 * np.abs(fresnel)) - 0.1
    rounded_fit = 6.9 + 20 * np.log10(np.hypot(v, 1) + v)
    assert -10 * np.log10(screen_share(fresnel)) == approx(rounded_fit, abs=0.2)
