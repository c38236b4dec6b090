"""Gathers each receiver's levels by the TNM method."""

import numpy as np

from gaptui.acoustics.decibels import Floats, to_level
from gaptui.numbers import fine
from gaptui.predict.emission import heard_periods
from gaptui.predict.result import Breakdown, Computed, ReceiverLevels, Spectrum
from gaptui.predict.tnm import emission, parallel_walls
from gaptui.predict.tnm.landscape import ground_resistivity
from gaptui.predict.tnm.propagation import Propagation
from gaptui.predict.tnm.roadways import Roadways
from gaptui.progress import Progress
from gaptui.site.layout import find_gaps
from gaptui.site.lines import nearest
from gaptui.site.model import Site
from gaptui.site.parts import Receiver
from gaptui.site.units import unit
from gaptui.site.vehicles import VEHICLES, vehicle_name

NOTICE = (
    "tnm follows the 1998 TNM manual but is not the FHWA's program, which 23 CFR 772.9 requires."
)
_CELLS_AT_ONCE = 4000  # receivers times pieces times corners
_RECEIVERS_AT_ONCE = 8
_RANGE_M = 300.0
_DEEPEST_M = 15.0
_DEEP_DB = 10.0
_DEEP = "Deep in a wall's shadow, where tnm has read about 3 dB under measured levels."


def places_of(site: Site) -> Floats:
    return np.array(
        [
            (one.x, one.y, one.z, min(site.ground_under(one), one.z), ground_resistivity(site, one))
            for one in site.receivers
        ]
    )


def compute(site: Site, progress: Progress) -> Computed:
    periods, road, engine = heard_periods(site), Roadways.of(site), Propagation(site)
    free = {period: energy * emission.free_field() for period, energy in road.energy.items()}
    places = places_of(site)
    cells = len(road.lane) * (len(engine.land.corners) + 1)
    step = max(1, min(_RECEIVERS_AT_ONCE, _CELLS_AT_ONCE // cells))
    found = []
    for first in range(0, len(places), step):
        progress(first / len(places))
        for index, transfer in enumerate(
            engine.transfer(road, places[first : first + step]), first
        ):
            found.append(_levels(site, site.receivers[index], periods[index], road, free, transfer))
    return tuple(found), (NOTICE, *emission_warnings(site), *_site_warnings(site))


def _levels(
    site: Site,
    receiver: Receiver,
    period: str,
    road: Roadways,
    free: dict[str, Floats],
    transfer: Floats,
) -> ReceiverLevels:
    heard = np.einsum("pchf,pwhf->wpcf", free[period], transfer)
    single, bare = to_level(heard.sum(axis=(1, 2, 3))).tolist()
    gain, working = np.ones(len(road.lane)), []
    if section := parallel_walls.Section.at(site, receiver):
        strength = _strength_at(road, period, receiver, len(site.lanes))
        raw, added = parallel_walls.degradation(section, receiver, strength)
        gain += np.isin(road.lane, list(section.lanes)) * section.share * (10 ** (added / 10) - 1)
        working.append(
            f"Parallel walls add {fine(raw)} dB, calibrated to {fine(added)} (E.8.4), to the lanes "
            f"between them, over the {section.share:.0%} of the view that "
            f"'{section.far.name}' fills."
        )
    energy = heard[0] * gain[:, None, None]
    leq = float(to_level(energy.sum()))
    by_source = np.zeros((len(site.lanes), len(VEHICLES)))
    np.add.at(by_source, road.lane, energy.sum(axis=2))
    hourly = {
        name.lower(): float(np.einsum("pchf,phf,p->", one, transfer[:, 0], gain))
        for name, one in free.items()
        if name.lower() in ("day", "evening", "night")
    }
    ldn, lden = day_levels(hourly)
    return ReceiverLevels(
        name=receiver.name,
        leq=leq,
        leq_uncalibrated=leq,
        leq_no_barrier=bare,
        leq_single_wall=single if section else None,
        ldn=ldn,
        lden=lden,
        measured=receiver.measured,
        warnings=(*_cautions(site, receiver, section), *[_DEEP] * (bare - leq > _DEEP_DB)),
        breakdown=Breakdown(tuple(lane.name for lane in site.lanes), by_source),
        spectrum=Spectrum(energy.sum(axis=(0, 1))),
        working=tuple(working),
    )


def day_levels(hourly: dict[str, float]) -> tuple[float | None, float | None]:
    """Ldn and Lden (equation 15), from the mean hour's energy by day, evening and night."""
    if not {"day", "night"} <= hourly.keys():
        return None, None
    rest, evening = 12 * hourly["day"] + 90 * hourly["night"], hourly.get("evening", hourly["day"])
    if not rest + evening:
        return None, None
    ldn, lden = to_level([(rest + 3 * weight * evening) / 24 for weight in (1, 3)]).tolist()
    return ldn, lden


def _strength_at(road: Roadways, period: str, receiver: Receiver, lanes: int) -> Floats:
    """By lane and height, on each lane's piece nearest to the receiver (equations 62 to 66)."""
    start, run = (xy[:, 0] + 1j * xy[:, 1] for xy in (road.start, road.stop - road.start))
    seen = (complex(receiver.x, receiver.y) - start) / run
    away = np.abs((seen - np.clip(seen.real, 0, 1)) * run)
    pieces = [np.where(road.lane == lane, away, np.inf).argmin() for lane in range(lanes)]
    split = np.array([emission.height_split(vehicle)[:, 10] for vehicle in VEHICLES])  # 500 Hz
    return np.asarray(road.energy[period][pieces].sum(axis=(2, 3)) @ split)


def _cautions(
    site: Site, receiver: Receiver, section: parallel_walls.Section | None
) -> tuple[str, ...]:
    found = []
    if receiver.z < site.ground_under(receiver):
        found.append("Below its ground, so taken as on it. Set its ground_z.")
    if min(nearest(lane.line, receiver.x, receiver.y)[0] for lane in site.lanes) > _RANGE_M:
        far = unit("length", site.units).text(_RANGE_M, 0)
        found.append(f"Over {far} from the road, where wind and temperature layers govern.")
    for berm in (wall for wall in site.walls if wall.kind == "berm"):
        away, (*_, bottom, top) = nearest(berm.line, receiver.x, receiver.y)
        if max(receiver.z, bottom) < top - away / berm.slope:
            found.append(f"Inside berm '{berm.name}', by its slope. Check z and the slope.")
    if section and section.behind < -1e-6:
        found.append("Between the walls, so it takes the degradation of a point at the nearer one.")
    return tuple(found)


def emission_warnings(site: Site) -> list[str]:
    flows = [f for lanes in site.traffic.values() for one in lanes.values() for f in one.values()]
    found = []
    if any(flow.per_hour and flow.speed > emission.FASTEST_KMH for flow in flows):
        limit = unit("speed", site.units).text(emission.FASTEST_KMH, 0)
        found.append(f"Speeds over {limit} are beyond the measured vehicles, and are extrapolated.")
    if site.emission:
        own = ", ".join(map(vehicle_name, site.emission))
        found.append(f"The site's own emission levels are used for: {own}.")
    return found


def _site_warnings(site: Site) -> list[str]:
    found = []
    if (gaps := find_gaps(site)) and gaps[0].length > 0:
        found.append("tnm leaves out reflections inside the overlap gap; refined has them.")
    elif any(wall.panels for wall in site.walls):
        found.append("In tnm, panels count only in reflections across the road.")
    if odd := [row.name for row in site.houses if not 20 <= row.coverage <= 80]:
        found.append(
            f"Row '{odd[0]}' is not 20 to 80 % built. Enter a fuller one as a wall, and leave out "
            "an emptier one."
        )
    lowest = min(point[2] for lane in site.lanes for point in lane.line)
    if sunk := [wall.name for wall in site.walls if wall.bottom < lowest - _DEEPEST_M]:
        found.append(
            f"The foot of '{sunk[0]}', and so the ground, lies far below the road. "
            "Check its bottom."
        )
    return found
