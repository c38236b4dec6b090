"""Gathers each receiver's levels by the refined gap model."""

import math
from dataclasses import replace

import numpy as np

from gaptui.acoustics.air import air_absorption
from gaptui.acoustics.bands import OCTAVES_HZ, to_octaves
from gaptui.acoustics.decibels import Floats, to_energy, to_level
from gaptui.numbers import fine
from gaptui.predict.emission import heard_periods
from gaptui.predict.gap import range_cautions, require_gap
from gaptui.predict.refined.engine import Engine, Terms
from gaptui.predict.refined.frame import Frame, Plane
from gaptui.predict.refined.rays import Places
from gaptui.predict.result import Breakdown, Computed, ReceiverLevels, Spectrum
from gaptui.predict.tnm.model import emission_warnings
from gaptui.predict.tnm.roadways import Roadways
from gaptui.progress import Progress
from gaptui.site.layout import find_canyon
from gaptui.site.model import Site

_CELLS_AT_ONCE = 200  # receivers times pieces of road
_PARALLEL_DEG = 3.0
_STRAIGHT_DEG = 15.0
ALL_TERMS = Terms()


def compute(site: Site, progress: Progress, terms: Terms = ALL_TERMS) -> Computed:
    gap, periods = require_gap(site), heard_periods(site)
    frame, road = Frame(site, gap), Roadways.of(site)
    engine = Engine(frame, road, air_absorption(OCTAVES_HZ, site.temperature, site.humidity), terms)
    x, y, z, ground, soft = np.array(
        [
            (r.x, r.y, r.z, min(r.z, site.ground_under(r)), (r.ground or site.ground) == "soft")
            for r in site.receivers
        ]
    ).T
    places = Places(*frame.place(x, y), z, ground, soft)
    emitted = {period: to_octaves(energy) for period, energy in road.energy.items()}
    cautions = range_cautions(site, gap, above_tops=False)
    in_lane = np.eye(len(site.lanes))[road.lane]
    step, found = max(1, _CELLS_AT_ONCE // len(road.lane)), []
    for first in range(0, len(x), step):
        progress(first / len(x))
        rows = np.arange(first, min(first + step, len(x)))
        here, sources = places.take(rows), np.array([emitted[periods[row]] for row in rows])
        orders = np.array([engine.through_gap(here, order) for order in range(engine.orders + 1)])
        by_order = np.einsum("rphf,okrphf->rko", sources.sum(axis=2), orders)
        heard = np.einsum(
            "rpchf,rphf,pl->rlcf", sources, orders[:, 0].sum(axis=0), in_lane, optimize=True
        )
        bare, single = (
            np.einsum("rpchf,rphf->r", sources, engine.over(here, planes))
            for planes in ((), (_unbroken(frame), *frame.others))
        )
        for index, row in enumerate(rows.tolist()):
            notes = tuple(text for flagged, text in cautions if flagged[row])
            levels = _levels(site, row, heard[index], by_order[index], (bare[index], single[index]))
            case = gap.case(
                gap.far_end + places.x[row] * gap.mouth, gap.far.y - places.depth[row] * gap.road
            )
            found.append(replace(levels, case=case, warnings=notes))
    return tuple(found), (*emission_warnings(site), *_warnings(site, frame))


def _unbroken(frame: Frame) -> Plane:
    """The far wall at its full height beside the gap, carried on in place of the near one."""
    far, end = frame.far, frame.near.ends[1]
    reach = -max(frame.length, 0) - 2 * frame.width
    beside = np.append(far.x[(far.x > reach) & (far.x <= 0)], max(reach, far.ends[0]))
    start = float(beside[far.top(beside).argmax()])
    top, before = float(far.top(beside).max()), far.x < start
    return replace(far, x=np.r_[far.x[before], start, end], tops=np.r_[far.tops[before], top, top])


def _levels(
    site: Site, row: int, heard: Floats, by_order: Floats, others: tuple[float, float]
) -> ReceiverLevels:
    receiver, (whole, clear) = site.receivers[row], by_order
    background = 0.0 if receiver.background is None else float(to_energy(receiver.background))
    leq, bare, single = to_level(np.array([heard.sum(), *others]) + background).tolist()
    bent = np.maximum(whole - clear, 0)
    by_kind = np.array([clear[0], bent[0], clear[1:].sum(), bent[1:].sum()])
    traffic = fine(float(to_level(heard.sum())))
    working = (
        f"Traffic alone gives {traffic}; each level includes the background of "
        f"{fine(receiver.background)}."
    )
    return ReceiverLevels(
        name=receiver.name,
        leq=leq,
        leq_uncalibrated=leq,
        leq_no_barrier=bare,
        leq_single_wall=single,
        measured=receiver.measured,
        breakdown=Breakdown(
            tuple(lane.name for lane in site.lanes), heard.sum(axis=2), by_kind, whole
        ),
        spectrum=Spectrum(heard.sum(axis=(0, 1))),
        working=(working,) if background else (),
    )


def _warnings(site: Site, frame: Frame) -> list[str]:
    gap, found = frame.gap, []
    ends = sorted((gap.far_end, gap.near_end))
    widths = [frame.walls[0].straight_at(x).y - frame.walls[1].straight_at(x).y for x in ends]
    if (
        angle := math.degrees(math.atan2(abs(widths[1] - widths[0]), abs(gap.length)))
    ) > _PARALLEL_DEG:
        found.append(
            f"The walls are {angle:.0f}° from parallel. refined takes their mean width, which "
            f"holds up to about {_PARALLEL_DEG:.0f}°."
        )
    steps = [np.diff(np.array(one.line)[:, :2], axis=0) for one in (*frame.walls, *site.lanes)]
    along, across = np.abs(np.concatenate(steps)).T
    if (across > along * math.tan(math.radians(_STRAIGHT_DEG))).any():
        found.append(
            f"A lane or wall runs over {_STRAIGHT_DEG:.0f}° from the x axis, where refined is "
            "unreliable. Lay x along the gap, or use tnm."
        )
    parts = {
        "terrain": site.terrain,
        "ground zones": site.zones,
        "woods": site.woods,
        "houses": site.houses,
    }
    if left_out := [name for name, part in parts.items() if part]:
        found.append(f"refined leaves out {' and '.join(left_out)}; tnm has them.")
    if frame.other_walls:
        names = ", ".join(f"'{wall.name}'" for wall in frame.other_walls)
        facing = ", although one faces the gap across the road" if find_canyon(site) else ""
        found.append(f"These walls screen but do not reflect{facing}: {names}.")
    return found
