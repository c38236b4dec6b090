"""Receivers, traffic and pass-bys from a spreadsheet, pasted or saved."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from gaptui.errors import InputError, suggest
from gaptui.files.tables import Table, all_rows
from gaptui.numbers import check_level, parse_number
from gaptui.site import editing
from gaptui.site.model import Site
from gaptui.site.parts import Receiver
from gaptui.site.units import Quantity, Units, unit
from gaptui.site.vehicles import VEHICLES, Flow, Vehicle, vehicle_name

_CLASSES: dict[Vehicle, str] = {
    "auto": r"auto\w*|cars?|a",
    "medium_truck": r"med(ium)?( trucks?| trks?)?|mt",
    "heavy_truck": r"(heavy|hvy)( trucks?| trks?)?|ht",
    "bus": r"bus(es|ses)?",
    "motorcycle": r"motorcycles?|m ?cycles?|mc",
}
_RECEIVER_HEADINGS = {
    "name": r"name|(receiver|receptor|mic|microphone)( (name|id|no|number))?|id|no",
    "x": r"x( coord\w*)?",
    "y": r"y( coord\w*)?",
    "z": r"z( coord\w*)?|elev(ation)?",
    "ground_z": r"ground( z| elev(ation)?)?",
    "height": r"height( above ground)?",
    "measured": r"measured( la?eq| level)?|la?eq",
    "background": r"background",
    "traffic": r"traffic|period",
    "category": r"(activity )?category",
    "dwellings": r"dwellings|homes|dwelling units",
    "front_row": r"(front|first|1st) row",
}
_PASS_HEADINGS = {
    "class": r"(vehicle )?(class|type)|vehicle",
    "speed": r"speed|s",
    "level": r"(sound )?level|la?[sf]?max|max(imum)?( level)?|lo|dba",
}
_TRAFFIC_HEADINGS = {
    "lane": r"lanes?( name| no)?|roadway",
    "period": r"period|traffic",
    "class": r"(vehicle )?(class|type)|vehicle",
    "volume": r"volume|vph|vehicles|per hour",
    "speed": r"speed",
    **_CLASSES,
    **{f"{key} speed": rf"({words}) speed|speed ({words})" for key, words in _CLASSES.items()},
}
_YES, _NO = ("yes", "y", "true", "1", "x"), ("no", "n", "false", "0")
_UNIT_WORDS = r"\b(m|metres|meters|ft|feet|km h|kmh|kph|mph|dba?|veh h|vph|per hour|h)$"
_GROUPED = re.compile(r"[+-]?\d{1,3}([,. '\xa0\u202f])\d{3}(?:\1\d{3})*(?P<part>(?!\1)[.,]\d+)?")
_SCIENTIFIC = re.compile(r"[+-]?\d(?:[.,](?P<places>\d+))?[eE](?P<power>[+-]\d\d)", re.ASCII)


def _written_out(text: str) -> str:
    """A spreadsheet saves a computed zero as 1.4E-14, but 1.2E+06 has lost its last digits."""
    if not (found := _SCIENTIFIC.fullmatch(text)):
        return text
    if int(found["power"]) > len(found["places"] or ""):
        raise InputError(f"'{text}' has been rounded. Format the column as plain numbers.")
    return f"{float(text.replace(',', '.')):.10f}"


@dataclass(frozen=True)
class _Row:
    number: int
    cells: dict[str, str]
    units: dict[str, Units]  # of each column: its heading's, or else the site's
    comma_is_decimal: bool

    def value(
        self, key: str, quantity: Quantity | None = None, count: bool = False
    ) -> float | None:
        if not (text := self.cells.get(key, "").strip()) or text == "-":
            return None
        grouped = _GROUPED.fullmatch(text := _written_out(text))
        # 1,200 vehicles is never 1.2, but 1,200 metres may be.
        if grouped and (grouped["part"] or grouped[1] not in ",." or (count and text[0] != "0")):
            text = text.replace(grouped[1], "")
        value = parse_number(text.replace(",", ".") if self.comma_is_decimal else text)
        return unit(quantity, self.units[key]).to_metric(value) if quantity else value

    def answer(self, key: str) -> bool | None:
        if (text := self.cells.get(key, "").strip().lower()) in ("", "-"):
            return None
        if text not in (*_YES, *_NO):
            raise InputError(f"'{text}' is neither yes nor no. Correct it.")
        return text in _YES

    @contextmanager
    def placed(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(f"Row {self.number}: {error}") from None


def _words(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", text.lower()))


def _key(heading: str, known: dict[str, str]) -> str | None:
    for words in (_words(heading), re.sub(_UNIT_WORDS, "", _words(heading)).strip()):
        for key, pattern in known.items():
            if re.fullmatch(pattern, words):
                return key
    return None


def _rows(
    tables: Sequence[Table], known: dict[str, str], needed: str, usual: Units
) -> tuple[list[_Row], list[str]]:
    """The rows under the first heading that has the needed column, and the columns passed over."""
    for table in tables:
        for start, heading in enumerate(table.head):
            keys = [_key(text, known) for text in heading]
            if needed not in keys or len(set(keys) - {None}) < 2:
                continue
            if twice := [key for key in keys if key and keys.count(key) > 1]:
                raise InputError(f"Two columns are both '{twice[0]}'. Rename or remove one.")
            units: dict[str, Units] = {}
            for key, text in zip(keys, map(_words, heading), strict=True):
                stated = re.search(r"\b(?:(ft|feet|mph)|m|metres|meters|km h|kmh|kph)$", text)
                units[key or ""] = usual if not stated else "us" if stated[1] else "metric"
            body = [(n, row) for n, row in all_rows(table) if n > start + 1 and row != heading]
            body = [
                (n, row) for n, row in body if not re.match(r"(?i)#|totals?$", "".join(row[:1]))
            ]
            if long := [n for n, row in body if any(row[len(heading) :])]:
                raise InputError(
                    f"Row {long[0]} has more cells than the heading. Check its commas."
                )
            decimal = any(re.fullmatch(r"-?\d+,(\d\d?|\d{4,})", t) for _, row in body for t in row)
            rows = [
                _Row(n, {k: t for k, t in zip(keys, row, strict=False) if k}, units, decimal)
                for n, row in body
            ]
            if rows:
                return rows, [t for t, key in zip(heading, keys, strict=True) if t and not key]
    raise InputError(
        f"No table was found. It needs a heading row with '{needed}' and others of: "
        f"{', '.join(key for key in known if ' ' not in key and key != needed)}."
    )


def _account(what: str, count: int, unused: list[str]) -> str:
    return f"Read {count} {what}." + (f" Columns not used: {', '.join(unused)}." if unused else "")


def with_receivers(site: Site, tables: Sequence[Table]) -> tuple[Site, str]:
    """Adds the table's receivers, and updates any that have the same name."""
    rows, unused = _rows(tables, _RECEIVER_HEADINGS, "y", site.units)
    receivers, seen = {one.name: one for one in site.receivers}, set()
    for row in rows:
        with row.placed():
            name = row.cells.get("name") or editing.free_name(set(receivers))
            if name in seen:
                raise InputError(f"'{name}' is listed twice. Rename one.")
            seen.add(name)
            given: dict[str, object] = {
                k: row.value(k, "length") for k in ("x", "y", "z", "ground_z")
            }
            given |= {key: row.value(key) for key in ("measured", "background", "dwellings")}
            given |= {"name": name} | {k: row.cells.get(k) or None for k in ("traffic", "category")}
            given["front_row"] = row.answer("front_row")
            values = dict(receivers.get(name, ())) | {
                k: v for k, v in given.items() if v is not None
            }
            if given["z"] is None and (height := row.value("height", "length")) is not None:
                ground = site.ground_under(Receiver.build(values | {"z": 1e6}))
                values["z"] = ground + height
            receivers[name] = Receiver.build(values)
    return site.changed(receivers=list(receivers.values())), _account(
        "receivers", len(rows), unused
    )


def with_traffic(site: Site, tables: Sequence[Table]) -> tuple[Site, str]:
    """A row per lane with a column per class, or a row per lane and class. Volumes are hourly."""
    rows, unused = _rows(tables, _TRAFFIC_HEADINGS, "lane", site.units)
    lanes = {lane.name.lower(): lane.name for lane in site.lanes}
    found: dict[tuple[str, str], dict[Vehicle, Flow]] = {}
    for row in rows:
        with row.placed():
            if (lane := lanes.get(row.cells.get("lane", "").lower())) is None:
                name = row.cells.get("lane", "")
                raise InputError(f"there is no lane '{name}'. {suggest(name, lanes.values())}")
            period = row.cells.get("period") or next(iter(site.traffic), "hour")
            flows = found.setdefault((period, lane), {})
            for vehicle, column in _volume_columns(row):
                if not (volume := row.value(column, count=True)):
                    continue
                speed = row.value(f"{vehicle} speed", "speed") or row.value("speed", "speed")
                if speed is None or vehicle in flows:
                    fault = "has no speed" if speed is None else "is listed twice for this lane"
                    raise InputError(f"{vehicle_name(vehicle)} {fault}. Correct the table.")
                flows[vehicle] = Flow.build({"per_hour": volume, "speed": speed})
    if not any(found.values()):
        raise InputError(
            "The table has no volumes. Head its columns auto, medium, heavy and speed."
        )
    for (period, lane), flows in found.items():
        site = editing.put_traffic(site, period, [lane], flows)
    return site, _account("lanes' traffic", len(found), unused)


def _volume_columns(row: _Row) -> list[tuple[Vehicle, str]]:
    if "class" not in row.cells:
        return [(vehicle, vehicle) for vehicle in VEHICLES]
    return [(_vehicle(row.cells["class"]), "volume")]


def _vehicle(text: str) -> Vehicle:
    for vehicle, pattern in _CLASSES.items():
        if re.fullmatch(pattern, _words(text)):
            return vehicle
    raise InputError(f"'{text}' is no class. {suggest(text, VEHICLES)}")


def read_passes(
    tables: Sequence[Table], units: Units
) -> tuple[list[tuple[Vehicle, float, float]], Units]:
    """Each pass-by's class (auto, if none is given), speed and maximum; and the speeds' units."""
    rows, passes = _rows(tables, _PASS_HEADINGS, "speed", units)[0], []
    for row in rows:
        with row.placed():
            speed, level = row.value("speed", "speed"), row.value("level")
            if speed is None or level is None or not 1 <= speed <= 250:
                raise InputError("each vehicle needs a possible speed and a level.")
            passes.append((_vehicle(row.cells.get("class", "auto")), speed, check_level(level)))
    return passes, rows[0].units["speed"]
