"""The lists of the site's traffic and of its own emission levels."""

from collections.abc import Sequence

from gaptui.errors import InputError
from gaptui.numbers import plain
from gaptui.site import editing
from gaptui.site.carriageways import directions, lanes_of
from gaptui.site.model import Site
from gaptui.site.units import unit
from gaptui.site.vehicles import VEHICLES, Emission, Flow, vehicle_name
from gaptui.ui import fields
from gaptui.ui.fields import Measures
from gaptui.ui.form import Rows, Values
from gaptui.ui.site.parts import Part


def _entered(site: Site) -> list[tuple[str, str]]:
    return [(period, lane) for period, flows in site.traffic.items() for lane in flows]


def _targets(site: Site) -> dict[tuple[str, ...], str]:
    """The lanes that one form can fill, with their label."""
    targets: dict[tuple[str, ...], str] = {(lane.name,): lane.name for lane in site.lanes}
    for direction in directions(site):
        if len(names := tuple(lane.name for lane in lanes_of(site, direction))) > 1:
            targets[names] = f"each of {direction}"
    targets.setdefault(tuple(lane.name for lane in site.lanes), "every lane")
    return targets


class TrafficPart(Part):
    title, noun, left, name_column = "Traffic", "lane's traffic", (0, 1), 1

    def headings(self, site: Site) -> Sequence[str]:
        speed = unit("speed", site.units).symbol
        return (
            "Period",
            "Lane",
            f"Autos/h @ {speed}",
            "Medium",
            "Heavy",
            "Bus",
            "M.cycle",
            *map(vehicle_name, site.vehicles[len(VEHICLES) :]),
        )

    def rows(self, site: Site) -> list[Sequence[str]]:
        number = unit("speed", site.units).number

        def cell(flow: Flow | None) -> str:
            return f"{plain(flow.per_hour, 0)} @ {number(flow.speed, 0)}" if flow else "-"

        return [
            (period, lane, *(cell(site.traffic[period][lane].get(v)) for v in site.vehicles))
            for period, lane in _entered(site)
        ]

    def form(self, site: Site, index: int | None) -> tuple[Rows, Values]:
        if not site.lanes:
            raise InputError("Traffic drives in a lane. Add the lanes first.")
        speed = Measures(site.units).speed
        rows: Rows = [
            [
                fields.choice("lanes", "Lane", _targets(site), "Volumes are per lane."),
                fields.text(
                    "period", "period", "A name for it. day, evening and night give tnm's Ldn.", 14
                ),
            ],
            *(
                [
                    fields.number(v, vehicle_name(v).capitalize(), "", 0, 1e5, "/h").optional,
                    speed(f"{v} speed", "speed", "Empty takes the speed above it.").optional,
                ]
                for v in site.vehicles
            ),
        ]
        if index is None:
            period = next(reversed(site.traffic), "hour")
            empty = [lane.name for lane in site.lanes if (period, lane.name) not in _entered(site)]
            lanes = tuple(empty[:1] if site.traffic else empty)
            flows = next(reversed(site.traffic.get(period, {}).values()), {})
        else:
            period, lane = _entered(site)[index]
            lanes, flows = (lane,), site.traffic[period][lane]
        values: Values = {"period": period, "lanes": lanes}
        for vehicle, flow in flows.items():
            values |= {vehicle: flow.per_hour, f"{vehicle} speed": flow.speed or None}
        return rows, values

    def save(self, site: Site, index: int | None, values: Values) -> Site:
        if all(values[vehicle] is None for vehicle in site.vehicles):
            raise InputError("Give the vehicles an hour, or 0 for a lane that is closed.")
        flows, speed = {}, None
        for vehicle in site.vehicles:
            speed = values[f"{vehicle} speed"] or speed
            if values[vehicle]:
                if speed is None:
                    raise InputError(f"Give the speed of each {vehicle_name(vehicle)}.")
                flows[vehicle] = Flow.build({"per_hour": values[vehicle], "speed": speed})
        changed = editing.put_traffic(site, values["period"], list(values["lanes"]), flows)
        if index is not None:
            period, lane = _entered(site)[index]
            if period != values["period"] or lane not in values["lanes"]:
                return editing.remove_traffic(changed, period, lane)
        return changed

    def remove(self, site: Site, index: int) -> Site:
        return editing.remove_traffic(site, *_entered(site)[index])


class EmissionPart(Part):
    title, noun = "Emission", "own emission level"

    def headings(self, site: Site) -> Sequence[str]:
        return (
            "Class",
            "dBA at 15 m",
            f"At {unit('speed', site.units).symbol}",
            "Slope",
            "Most like",
        )

    def rows(self, site: Site) -> list[Sequence[str]]:
        number = unit("speed", site.units).number
        return [
            (
                vehicle_name(v),
                plain(own.level),
                number(own.speed),
                plain(own.slope),
                vehicle_name(own.like or ""),
            )
            for v, own in site.emission.items()
        ]

    def form(self, site: Site, index: int | None) -> tuple[Rows, Values]:
        slope = "dB per tenfold speed. Empty takes the national slope."
        rows = [
            fields.choice("vehicle", "Class", {v: vehicle_name(v) for v in VEHICLES}),
            fields.level("level", "Pass-by level", "The energy mean of maxima at 15 m (50 ft)."),
            Measures(site.units).speed("speed", "At a speed of"),
            fields.number("slope", "Slope", slope, -20, 80).optional,
            fields.level("idle", "Idle level", "What remains at a standstill, if known.").optional,
            fields.text(
                "name", "A new vehicle", "Its name, to keep it apart from its class.", 20
            ).optional,
        ]
        if index is None:
            return rows, {}
        vehicle, own = list(site.emission.items())[index]
        return rows, dict(own) | {
            "vehicle": own.like or vehicle,
            "name": vehicle if own.like else "",
        }

    def save(self, site: Site, index: int | None, values: Values) -> Site:
        vehicle, name = values.pop("vehicle"), values.pop("name").lower().replace(" ", "_")
        own = Emission.build({**values, "like": vehicle if name else None})
        old = None if index is None else list(site.emission)[index]
        return editing.put_emission(site, old, name or vehicle, own)

    def remove(self, site: Site, index: int) -> Site:
        name = list(site.emission)[index]
        driven = any(name in flows for lanes in site.traffic.values() for flows in lanes.values())
        if driven and name not in VEHICLES:
            raise InputError(f"The traffic has '{vehicle_name(name)}'. Take it out there first.")
        return site.changed(emission={k: own for k, own in site.emission.items() if k != name})
