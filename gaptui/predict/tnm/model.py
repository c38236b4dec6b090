"""Gathers each receiver's levels by the TNM method."""

from collections import defaultdict
from collections.abc import Hashable
from contextlib import closing

import numpy as np

from gaptui.acoustics.decibels import Floats, to_level
from gaptui.numbers import fine
from gaptui.predict.emission import heard_periods
from gaptui.predict.result import Breakdown, Computed, ReceiverLevels, Spectrum
from gaptui.predict.tnm import emission
from gaptui.predict.tnm.roadways import Pieces, Sound
from gaptui.predict.tnm.setting import Setting, spot_key
from gaptui.predict.tnm.transfers import Transfer, Work
from gaptui.progress import Progress
from gaptui.site.layout import find_gaps
from gaptui.site.model import Site
from gaptui.site.parts import Receiver
from gaptui.site.units import unit
from gaptui.site.vehicles import VEHICLES, vehicle_name

NOTICE = (
    "tnm follows the 1998 TNM manual but is not the FHWA's program, which 23 CFR 772.9 requires."
)
_DAY_PARTS = ("day", "evening", "night")
_DEEPEST_M = 15.0
_DEEP_DB = 10.0
_DEEP = "Deep in a wall's shadow, where tnm has read about 4 dB under measured levels."
_HIDDEN_SHARE = 0.25  # of the traffic's free field
_HIDDEN = (
    "The ground alone hides the pavement from here, so a taller wall or berm can read up to 2 dB "
    "louder than a lower one. Compare several heights."
)


def compute(site: Site, progress: Progress, pruned: bool = True) -> Computed:
    """Unless `pruned`, every leg of every triangle is worked out."""
    periods, setting = heard_periods(site), Setting.of(site)
    road = setting.road
    needed = {*periods, *(name for name in site.traffic if name.lower() in _DAY_PARTS)}
    sounds = {period: road.sound(site, period) for period in site.traffic if period in needed}
    lanes = np.zeros(len(site.lanes), np.bool_)
    for sound in sounds.values():
        lanes[road.lane[sound.first[sound.energy.any(axis=(1, 2, 3))]]] = True
    sharing: dict[Hashable, list[int]] = defaultdict(list)
    for index, receiver in enumerate(site.receivers):
        sharing[spot_key(site, receiver)].append(index)
    spots, found = {key: site.receivers[same[0]] for key, same in sharing.items()}, {}
    with closing(Work(site, setting, lanes, pruned).transfers(spots, progress)) as transfers:
        for key, transfer in transfers:
            for n in sharing[key]:
                found[n] = _levels(site, site.receivers[n], periods[n], road, sounds, transfer)
    warnings = NOTICE, *emission_warnings(site), *_site_warnings(site, setting)
    return tuple(found[n] for n in range(len(found))), warnings


def _heard(sound: Sound, transfer: Transfer) -> Floats:
    """With the walls or without, then by run, class and band."""
    reaching = np.add.reduceat(transfer.energy, sound.first, dtype=np.float64)
    return np.asarray(np.einsum("rchf,rwhf->wrcf", sound.energy, reaching * emission.free_field()))


def _levels(
    site: Site,
    receiver: Receiver,
    period: str,
    road: Pieces,
    sounds: dict[str, Sound],
    transfer: Transfer,
) -> ReceiverLevels:
    spot, sound = transfer.spot, sounds[period]
    heard = _heard(sound, transfer)
    single, bare = to_level(heard.sum(axis=(1, 2, 3))).tolist()
    gain, working = np.ones(len(site.lanes)), []
    if spot.canyon:
        # Equations 62 to 66 take the height split at 500 Hz.
        split = np.array([emission.height_split(vehicle)[:, 10] for vehicle in VEHICLES])
        raw, added = spot.canyon.degradation(sound.on(spot.abreast).sum(axis=(2, 3)) @ split)
        section = spot.canyon.section
        gain[list(section.lanes)] += section.share * (10 ** (added / 10) - 1)
        working.append(
            f"Parallel walls add {fine(raw)} dB, calibrated to {fine(added)} (E.8.4), to the lanes "
            f"between them, over the {section.share:.0%} of the view that "
            f"'{section.far.name}' fills."
        )
    energy = heard[0] * gain[road.lane[sound.first], None, None]
    leq = float(to_level(energy.sum()))
    by_source = np.zeros((len(site.lanes), len(VEHICLES)))
    np.add.at(by_source, road.lane[sound.first], energy.sum(axis=2))
    hourly = {
        name.lower(): float(_heard(one, transfer)[0].sum(axis=(1, 2)) @ gain[road.lane[one.first]])
        for name, one in sounds.items()
        if name.lower() in _DAY_PARTS
    }
    ldn, lden = day_levels(hourly)
    seen, hidden = sound.energy.sum(axis=(1, 2, 3)) @ np.add.reduceat(transfer.view, sound.first)
    doubts = {_DEEP: bare - leq > _DEEP_DB, _HIDDEN: hidden > _HIDDEN_SHARE * seen}
    return ReceiverLevels(
        name=receiver.name,
        leq=leq,
        leq_uncalibrated=leq,
        leq_no_barrier=bare,
        leq_single_wall=single if spot.canyon else None,
        ldn=ldn,
        lden=lden,
        measured=receiver.measured,
        warnings=(*spot.cautions, *(text for text, holds in doubts.items() if holds)),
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


def _site_warnings(site: Site, setting: Setting) -> list[str]:
    found = []
    if setting.has_gaps and find_gaps(site)[0].length > 0:
        found.append("tnm leaves out reflections inside the overlap gap; refined has them.")
    elif any(wall.panels for wall in site.walls):
        found.append("In tnm, panels count only in reflections across the road.")
    if odd := [row.name for row in site.houses if not 20 <= row.coverage <= 80]:
        found.append(
            f"Row '{odd[0]}' is not 20 to 80 % built. Enter a fuller one as a wall, and leave out "
            "an emptier one."
        )
    lowest = min(setting.road.start[:, 2].min(), setting.road.stop[:, 2].min())
    if sunk := [wall.name for wall in site.walls if wall.bottom < lowest - _DEEPEST_M]:
        found.append(
            f"The foot of '{sunk[0]}', and so the ground, lies far below the road. "
            "Check its bottom."
        )
    return found
