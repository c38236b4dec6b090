"""What stands around a microphone."""

import cmath
import math

import pytest
from pytest import approx

from gaptui.site.model import Site
from gaptui.site.surroundings import nearest_reflector


@pytest.mark.parametrize("degrees", [0, 45, 90, 200])
def test_a_reflector_is_as_near_whichever_way_the_road_runs(degrees):
    def turned(x, y, *rest):
        place = complex(x, y) * cmath.rect(1, math.radians(degrees))
        return place.real, place.imag, *rest

    site = Site.build(
        {
            "lanes": [{"name": "1", "points": [turned(-500, 15, 0), turned(500, 15, 0)]}],
            "walls": [{"name": "w", "points": [turned(80, 20, 0, 3), turned(200, 20, 0, 3)]}],
            "receivers": [{"name": "r", "y": 0, "z": 1.5}],
        }
    )
    # The arc ends 15 tan 75° = 55.98 m along the lane: 24.02 m short of the wall, and 5 m aside.
    assert nearest_reflector(site, site.receivers[0], 150) == ("wall 'w'", approx(24.53, abs=0.01))
