"""The sheet for what TNM's tables cannot hold, so that a site comes back as it went out.

Each row gives one key of the site file, in JSON. Whatever the tables do hold is left to them, so
that the office's changes to it are kept.
"""

import json
from collections.abc import Iterator, Mapping

from gaptui.exchange.tnm.parts import Data, Notes
from gaptui.exchange.tnm.tables import Block, Line
from gaptui.site.model import Site
from gaptui.site.vehicles import VEHICLES

_IN_TABLES = {
    "lanes": {"x", "y", "z", "points", "width", "pavement", "bridge"},
    "walls": {"x", "y", "bottom", "top", "points", "kind"},
    "houses": {"x", "y", "points", "top", "coverage"},
    "receivers": {"x", "y", "z", "ground_z", "dwellings", "existing"},
    "terrain": {"points"},
}
_LISTS = ("tracks", "woods", "zones", "controls")
_UNMATCHED = "Lost from the sheet 'gaptui', since the tables no longer have that name"
_ACROSS = {"lanes": ("y", "z"), "walls": ("y", "bottom", "top"), "houses": ("y",)}
_UNSET = {"houses": "top", "receivers": "ground_z"}  # the tables must give what a site need not

Filled = Mapping[tuple[str, str], float]  # what they were given for it, by part and name


def extra_rows(
    site: Site, period: str | None, filled: Filled
) -> Iterator[tuple[str, str, str, str]]:
    for part, name, key, value in _extras(site, period, filled):
        yield part, name, key, json.dumps(value, ensure_ascii=False)


def _extras(
    site: Site, period: str | None, filled: Filled
) -> Iterator[tuple[str, str, str, object]]:
    data = site.model_dump(mode="json", context=site.units, exclude_defaults=True)
    whole = site.model_dump(mode="json", context=site.units, include={"name", "ground", "shoulder"})
    for key, value in (whole | data).items():
        if key not in (*_IN_TABLES, *_LISTS, "traffic", "units"):
            yield "site", "", key, value
    for part, held in _IN_TABLES.items():
        for item in data.get(part, ()):
            rest = {key: value for key, value in item.items() if key not in (*held, "name")}
            if part in _ACROSS and "points" not in item:
                rest["straight"] = "with ends" if "x" in item else "endless"
            if part in _UNSET and _UNSET[part] not in item:
                rest["unset"] = filled[part, item["name"]]
            if item.get("kind") == "berm":
                rest.pop("slope", None)
            yield from ((part, item["name"], key, value) for key, value in rest.items())
    for part in _LISTS:
        yield from ((part, item["name"], "", item) for item in data.get(part, ()))
    for name, lanes in data.get("traffic", {}).items():
        for lane, flows in lanes.items():
            rest = {v: f for v, f in flows.items() if name != period or v not in VEHICLES}
            if rest or name != period:
                yield "traffic", name, lane, rest


def _straighten(part: str, item: Data, form: str) -> None:
    """Unless it has been bent or tilted since."""
    (left, *across), (right, *same), *more = item["points"]
    if across == same and not more:
        del item["points"]
        item |= dict(zip(_ACROSS[part], across, strict=True))
        item |= {} if form == "endless" else {"x": sorted((left, right))}


def _restore(data: Data, line: Line, notes: Notes) -> None:
    part, name, key = line.text("part"), line.text("name"), line.text("key")
    try:
        value = json.loads(line.text("value"))
    except (ValueError, RecursionError):
        raise line.fault(
            "the value has been changed, and cannot be read. Export it again."
        ) from None
    if part == "site":
        data[key] = value
    elif part in _LISTS:
        data[part].append(value)
    elif part == "traffic" and isinstance(value, dict):
        if any(lane["name"] == key for lane in data["lanes"]):
            data["traffic"].setdefault(name, {}).setdefault(key, {}).update(value)
        else:
            notes.add(_UNMATCHED, f"traffic '{name}' on {key}")
    elif part in _IN_TABLES:
        if all(item["name"] != name for item in data[part]):
            notes.add(_UNMATCHED, f"{key} of {name}")
        for item in (item for item in data[part] if item["name"] == name):
            if key == "straight" and part in _ACROSS and "points" in item:
                _straighten(part, item, value)
            elif key != "unset" or part not in _UNSET:
                item[key] = value
            elif isinstance(value, int | float) and abs(item[_UNSET[part]] - value) < 0.005:
                item[_UNSET[part]] = None
    else:
        raise line.fault(f"there is no part '{part}'. Export the site again.")


def restore(data: Data, table: Block, notes: Notes) -> None:
    for part in _LISTS:
        data.setdefault(part, [])
    for line in table.lines:
        _restore(data, line, notes)
    lanes = {lane["name"] for lane in data["lanes"]}
    for one in [
        one for one in data["controls"] if isinstance(one, dict) and one.get("lane") not in lanes
    ]:
        notes.add(_UNMATCHED, f"control {one.get('name')}")
        data["controls"].remove(one)
