"""Between a site's x and y, and latitude and longitude (WGS 84)."""

import math
from collections.abc import Sequence
from functools import cache

from gaptui.errors import InputError

NEEDED = (
    "The site has no coordinate system, so its x and y cannot be put on a map. Give the one that "
    "the office's drawings use, such as EPSG:2240: as crs in the site file, with --crs, or with g "
    "on the Site screen."
)
_FOOT_M = 0.3048
_MARGIN_DEG = 1.0  # by which a place may lie outside the area that a system is meant for


class Projection:
    def __init__(self, name: str) -> None:
        import pyproj  # slow to load

        pyproj.network.set_network_enabled(False)  # type: ignore[attr-defined]
        try:
            crs = pyproj.CRS.from_user_input(name)
        except pyproj.exceptions.CRSError:
            raise InputError(
                f"'{name}' is no known coordinate system. Give its EPSG code, such as EPSG:2240."
            ) from None
        if not crs.is_projected:
            raise InputError(
                f"'{name}' is not a projected system. Give the one that x and y are in, such as a "
                "State Plane or UTM zone."
            )
        self.title, self._area = crs.name, crs.area_of_use
        self._transformer = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
        # A model's feet are the map's own. The survey foot differs by 2 m in a million.
        metres = crs.axis_info[0].unit_conversion_factor
        self._unit = _FOOT_M if math.isclose(metres, _FOOT_M, rel_tol=1e-4) else metres

    def covers(self, longitude: float, latitude: float) -> bool:
        if not (math.isfinite(longitude) and math.isfinite(latitude)):
            return False
        if (area := self._area) is None:
            return True
        width = (area.east - area.west) % 360 or 360
        east_of_edge = (longitude - area.west + _MARGIN_DEG) % 360
        across = area.south - _MARGIN_DEG <= latitude <= area.north + _MARGIN_DEG
        return across and east_of_edge <= width + 2 * _MARGIN_DEG

    def to_globe(self, point: Sequence[float]) -> tuple[float, float]:
        """Longitude and latitude, of an x and y in metres."""
        longitude, latitude = self._transformer.transform(
            point[0] / self._unit, point[1] / self._unit
        )
        if not self.covers(longitude, latitude):
            raise InputError(
                f"The site's x and y lie outside {self.title}. They must be that system's own "
                "coordinates, not local ones."
            )
        return longitude, latitude

    def to_site(self, latitude: float, longitude: float) -> tuple[float, float]:
        if not self.covers(longitude, latitude):
            raise InputError(
                f"Latitude {latitude:g} and longitude {longitude:g} lie outside {self.title}. "
                "Check their order, and that west is negative."
            )
        x, y = self._transformer.transform(longitude, latitude, direction="INVERSE")
        return x * self._unit, y * self._unit


@cache
def projection(crs: str | None) -> Projection:
    if crs is None:
        raise InputError(NEEDED)
    return Projection(crs)
