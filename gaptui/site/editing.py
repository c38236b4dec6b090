"""Changes to a site that keep its names in step."""

from collections.abc import Mapping
from typing import Any

from gaptui.errors import InputError
from gaptui.site.model import HOURS, Site
from gaptui.site.parts import Lane
from gaptui.site.schema import Model
from gaptui.site.vehicles import VEHICLES, Emission, Flow, Traffic


def put(site: Site, part: str, index: int | None, item: Model) -> Site:
    """Replaces an item of one of the site's lists; with no index, adds it."""
    items: list[Any] = list(getattr(site, part))
    changes: dict[str, object] = {part: items}
    if index is None:
        items.append(item)
    else:
        old, items[index] = items[index], item
        if isinstance(item, Lane):
            changes["traffic"] = {
                period: {item.name if name == old.name else name: f for name, f in flows.items()}
                for period, flows in site.traffic.items()
            }
            changes["controls"] = [
                one.changed(lane=item.name) if one.lane == old.name else one
                for one in site.controls
            ]
    return site.changed(**changes)


def remove(site: Site, part: str, index: int) -> Site:
    items = list(getattr(site, part))
    gone = items.pop(index)
    if not isinstance(gone, Lane):
        return site.changed(**{part: items})
    traffic = {
        period: {name: flow for name, flow in flows.items() if name != gone.name}
        for period, flows in site.traffic.items()
    }
    controls = [one for one in site.controls if one.lane != gone.name]
    return _with_traffic(site, traffic, lanes=items, controls=controls)


def put_traffic(site: Site, period: str, lanes: list[str], flows: Mapping[Any, Flow]) -> Site:
    return _with_traffic(
        site,
        {
            **site.traffic,
            period: site.traffic.get(period, {}) | {one: dict(flows) for one in lanes},
        },
    )


def put_emission(site: Site, old: str | None, name: str, own: Emission) -> Site:
    """A vehicle of the site's own takes its traffic along to its new name."""
    emission = {key: one for key, one in site.emission.items() if key != old} | {name: own}
    if old is None or old in VEHICLES or old == name:
        return site.changed(emission=emission)
    lanes = [flows for lanes in site.traffic.values() for flows in lanes.values()]
    if any(old in flows and name in flows for flows in lanes):
        raise InputError(f"A lane has both '{old}' and '{name}'. Choose another name.")
    traffic = {
        period: {
            lane: {name if key == old else key: flow for key, flow in flows.items()}
            for lane, flows in by_lane.items()
        }
        for period, by_lane in site.traffic.items()
    }
    return site.changed(emission=emission, traffic=traffic)


def remove_traffic(site: Site, period: str, lane: str) -> Site:
    rest = {name: flows for name, flows in site.traffic[period].items() if name != lane}
    return _with_traffic(site, {**site.traffic, period: rest})


def _with_traffic(site: Site, traffic: dict[str, Traffic], **changes: object) -> Site:
    traffic = {period: flows for period, flows in traffic.items() if flows}
    # A receiver that heard the only period goes on hearing it when a second is added.
    only = next(iter(site.traffic)) if len(site.traffic) == 1 and len(traffic) > 1 else None
    receivers = [
        one.changed(traffic=one.traffic if one.traffic in traffic else only)
        for one in site.receivers
    ]
    changes |= {key: None for key in HOURS if getattr(site, key) not in traffic}
    return site.changed(traffic=traffic, receivers=receivers, **changes)


def free_name(taken: set[str], stem: str = "") -> str:
    """The stem, or else the first of "stem 2", "stem 3" (or 1, 2, 3) that is not taken."""
    number = 1
    while (name := stem if stem and number == 1 else f"{stem} {number}".strip()) in taken:
        number += 1
    return name
