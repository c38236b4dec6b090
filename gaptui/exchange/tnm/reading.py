"""A site from TNM's input tables."""

from collections.abc import Sequence
from dataclasses import dataclass

from gaptui.errors import InputError
from gaptui.exchange.tnm import extras, layout, parts
from gaptui.exchange.tnm.parts import Data, Notes
from gaptui.exchange.tnm.roadways import read_roads
from gaptui.exchange.tnm.tables import Block
from gaptui.site.file import naming
from gaptui.site.model import Site
from gaptui.site.parts import Receiver

ASSUMED_GROUND = "TNM's tables do not give the ground, so it is taken as lawn, with no shoulder."
_PARTS = {
    "receivers": (layout.RECEIVERS, parts.receivers),
    "walls": (layout.BARRIERS, parts.walls),
    "houses": (layout.BUILDING_ROWS, parts.houses),
    "terrain": (layout.TERRAIN, parts.terrain),
}


@dataclass(frozen=True)
class Imported:
    site: Site
    notes: tuple[str, ...]  # what was not carried over as it stood
    ground_given: bool  # by gaptui's own sheet


def has_inputs(blocks: Sequence[Block]) -> bool:
    return any(block.layout in layout.INPUTS for block in blocks)


def _data(blocks: Sequence[Block], notes: Notes) -> Data:
    def of(kind: layout.Layout) -> list[Block]:
        return [block for block in blocks if block.layout is kind]

    inputs = [block for block in blocks if block.layout in layout.INPUTS]
    for block in (block for block in inputs if block.units != inputs[0].units):
        raise InputError(
            f"{block.where}: its units are not those of {inputs[0].where}. Copy all the tables "
            "with TNM set to the same units."
        )
    if len(marks := {one.own_mark for one in inputs if not one.sheet} - {None}) == 1:
        for block in inputs:
            block.likely_mark = next(iter(marks))
    for kind in (kind for kind in layout.INPUTS if kind is not layout.TRAFFIC and of(kind)[1:]):
        places = "; ".join(block.where for block in of(kind))
        raise InputError(f"There are several {kind.sheet} tables: {places}. Give one model's only.")
    if of(layout.TRAFFIC) and not of(layout.ROADWAYS):
        raise InputError(
            f"{of(layout.TRAFFIC)[0].where}: traffic belongs to roadways. Give that table too."
        )
    roads = read_roads(of(layout.ROADWAYS), of(layout.TRAFFIC), notes)
    titles = [inputs[0].stated(label) for label in ("PROJECT/CONTRACT:", "RUN:")]
    data: Data = {"name": ", ".join(filter(None, titles)), "units": inputs[0].units}
    data |= {"ground": "soft", "shoulder": 0.0, **vars(roads)}
    data["traffic"] = {name: lanes for name, lanes in roads.traffic.items() if any(lanes.values())}
    for key, (kind, read) in _PARTS.items():
        taken: set[str] = set()
        data[key] = [item for table in of(kind) for item in read(table, taken, notes)]
    for kind in (kind for kind in layout.INPUTS if not of(kind)):
        notes.add("These tables were not given", kind.sheet)
    for block in (block for block in blocks if block.layout not in (*layout.INPUTS, layout.EXTRAS)):
        notes.add("These tables were not read", block.title)
    for table in of(layout.EXTRAS):
        extras.restore(data, table, notes)
    return data


def read_model(blocks: Sequence[Block], source: str) -> Imported:
    if not has_inputs(blocks):
        results = " It has results, which are attached to a run." * bool(blocks)
        raise InputError(
            f"{source} has none of TNM's input tables.{results} Each starts with a title such as "
            "'INPUT: ROADWAYS'; copy it whole, headings and all."
        )
    notes = Notes()
    data = _data(blocks, notes)
    with naming(source):
        bare = Site.build(data | {"receivers": []}, data["units"])
        receivers = []
        for one in (Receiver.build(item, data["units"]) for item in data["receivers"]):
            if obstacle := bare.obstacle_at(one.x, one.y, one.z):
                notes.add(
                    "Receivers that stand in a roadway or a barrier were left out",
                    f"{one.name} (in {obstacle})",
                )
            elif one.traffic in bare.traffic or bare.usual_period or not bare.traffic:
                receivers.append(one if one.traffic in bare.traffic else one.changed(traffic=None))
            else:
                first = next(iter(bare.traffic))
                notes.add(f"These receivers are given the period '{first}'", one.name)
                receivers.append(one.changed(traffic=first))
        site = bare.changed(receivers=receivers)
    return Imported(site, tuple(notes), any(block.layout is layout.EXTRAS for block in blocks))
