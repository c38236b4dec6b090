"""A site without its traffic and receivers, and a receiver's place in it."""

from dataclasses import dataclass
from hashlib import sha256

import numpy as np

from gaptui.acoustics.decibels import Floats
from gaptui.predict.parallel.scene import Indices
from gaptui.predict.tnm.landscape import ground_resistivity
from gaptui.predict.tnm.parallel_walls import Canyon, Section
from gaptui.predict.tnm.propagation import Propagation
from gaptui.predict.tnm.roadways import Pieces
from gaptui.predict.tnm.store import Store
from gaptui.site.layout import find_gaps
from gaptui.site.lines import nearest
from gaptui.site.model import Site
from gaptui.site.parts import Receiver
from gaptui.site.units import unit

_RANGE_M = 300.0
# Everything else counts as geometry, so that a part added to Site cannot be overlooked.
_NOT_GEOMETRY = {
    "name",
    "credit",
    "receivers",
    "traffic",
    "design_hour",
    "existing_hour",
    "emission",
}
_BYTES_PER_LETTER = 30  # of a setting in memory, against its site as text


@dataclass(frozen=True)
class Setting:
    key: bytes
    road: Pieces
    engine: Propagation
    has_gaps: bool

    @classmethod
    def of(cls, site: Site) -> "Setting":
        text = site.model_dump_json(exclude=set(_NOT_GEOMETRY)).encode()
        key = sha256(text).digest()
        if (found := SETTINGS.get(key)) is None:
            found = cls(key, Pieces.cut(site), Propagation(site), bool(find_gaps(site)))
            SETTINGS.put(key, found, _BYTES_PER_LETTER * len(text))
        return found


SETTINGS: Store[Setting] = Store(32 * 2**20)


def spot_key(site: Site, receiver: Receiver) -> tuple[float | None, ...]:
    """Receivers that have the same one differ only in their names and traffic."""
    return receiver.x, receiver.y, receiver.z, receiver.ground_z, ground_resistivity(site, receiver)


@dataclass(frozen=True)
class Spot:
    place: Floats  # as Propagation takes it
    canyon: Canyon | None
    abreast: Indices  # the nearest piece of each of the canyon's lanes
    cautions: tuple[str, ...]

    @classmethod
    def of(cls, site: Site, road: Pieces, receiver: Receiver) -> "Spot":
        x, y, z, ground = receiver.x, receiver.y, receiver.z, site.ground_under(receiver)
        away, section = road.away(complex(x, y)), Section.at(site, receiver)
        lanes = section.lanes if section else ()
        abreast = [np.where(road.lane == lane, away, np.inf).argmin() for lane in lanes]
        found = []
        if z < ground:
            found.append("Below its ground, so taken as on it. Set its ground_z.")
        if away.min() > _RANGE_M:
            far = unit("length", site.units).text(_RANGE_M, 0)
            found.append(f"Over {far} from the road, where wind and temperature layers govern.")
        for berm in (wall for wall in site.walls if wall.kind == "berm"):
            off, (*_, bottom, top) = nearest(berm.line, x, y)
            if max(z, bottom) < top - off / berm.slope:
                found.append(f"Inside berm '{berm.name}', by its slope. Check z and the slope.")
        if section and section.behind < -1e-6:
            found.append(
                "Between the walls, so it takes the degradation of a point at the nearer one."
            )
        return cls(
            np.array([x, y, z, min(ground, z), ground_resistivity(site, receiver)]),
            Canyon.of(section, receiver) if section else None,
            np.array(abreast, np.intp),
            tuple(found),
        )
