"""A site and its results for a map: GeoJSON (RFC 7946) and KML 2.2."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Literal
from xml.etree import ElementTree

from gaptui.files.writing import write_bytes
from gaptui.site.geography import projection
from gaptui.site.lines import Point
from gaptui.site.model import Site
from gaptui.site.units import unit

Properties = Mapping[str, object]
Shape = Literal["Point", "LineString", "Polygon"]

_ENDLESS_M = 500.0  # beyond the receivers, where an endless line is cut
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LINE_COLOURS = {
    "lane": "ff808080",
    "wall": "ff0000ff",
    "berm": "ff2b5a8a",
}  # alpha, blue, green, red


@dataclass(frozen=True)
class Feature:
    kind: str
    name: str
    shape: Shape
    places: list[tuple[float, float]]  # longitude and latitude
    properties: Properties


def _ring(places: list[tuple[float, float]]) -> list[tuple[float, float]]:
    """Closed, and anticlockwise as RFC 7946 asks."""
    ring = places if places[0] == places[-1] else [*places, places[0]]
    (x0, y0), pairs = ring[0], pairwise(ring)
    area = sum((a - x0) * (d - y0) - (c - x0) * (b - y0) for (a, b), (c, d) in pairs)
    return ring if area > 0 else ring[::-1]


def features(site: Site, results: Mapping[str, Properties]) -> Iterator[Feature]:
    """`results` are by receiver. Lengths are in the site's units, which each feature names."""
    to_globe, length = projection(site.crs).to_globe, unit("length", site.units)

    def feature(
        kind: str, name: str, shape: Shape, line: Sequence[Point], **facts: object
    ) -> Feature:
        cut = [(x, y) for x, y, *_ in site.with_ends(line, _ENDLESS_M)]
        places = [(round(a, 8), round(b, 8)) for a, b in map(to_globe, cut)]
        facts |= {"units": length.symbol}
        return Feature(kind, name, shape, _ring(places) if shape == "Polygon" else places, facts)

    for one in site.receivers:
        facts: dict[str, object] = {
            "elevation": length.from_metric(one.z),
            "dwellings": one.dwellings,
        }
        facts |= {"category": one.category, "measured": one.measured, **results.get(one.name, {})}
        yield feature("receiver", one.name, "Point", [(one.x, one.y)], **facts)
    for lane in site.lanes:
        yield feature(
            "lane", lane.name, "LineString", lane.line, width=length.from_metric(lane.width)
        )
    for wall in site.walls:
        height = length.from_metric(max(top - bottom for *_, bottom, top in wall.line))
        yield feature(wall.kind, wall.name, "LineString", wall.line, height=height, nrc=wall.nrc)
    for row in site.houses:
        yield feature("houses", row.name, "LineString", row.line, coverage=row.coverage)
    yield from (feature("track", one.name, "LineString", one.line) for one in site.tracks)
    yield from (feature("terrain", one.name, "LineString", one.points) for one in site.terrain)
    yield from (feature("woods", one.name, "Polygon", one.line) for one in site.woods)
    for zone in site.zones:
        yield feature("zone", zone.name, "Polygon", zone.line, ground=zone.ground)


def write_geojson(path: Path, site: Site, results: Mapping[str, Properties]) -> None:
    listed = []
    for one in features(site, results):
        shapes = {"Point": one.places[0], "LineString": one.places, "Polygon": [one.places]}
        geometry = {"type": one.shape, "coordinates": shapes[one.shape]}
        properties = {"name": one.name, "kind": one.kind, **one.properties}
        listed.append({"type": "Feature", "geometry": geometry, "properties": properties})
    collection = {"type": "FeatureCollection", "name": site.name, "features": listed}
    text = json.dumps(collection, ensure_ascii=False, allow_nan=False)
    write_bytes(path, text.encode(errors="replace"))


def _child(parent: ElementTree.Element, tags: str, text: object = None) -> ElementTree.Element:
    for tag in tags.split("/"):
        parent = ElementTree.SubElement(parent, tag)
    parent.text = None if text is None else _NOT_IN_XML.sub(" ", str(text))
    return parent


def write_kml(path: Path, site: Site, results: Mapping[str, Properties]) -> None:
    root = ElementTree.Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = _child(root, "Document")
    _child(document, "name", site.name)
    for kind, colour in _LINE_COLOURS.items():
        (style := _child(document, "Style")).set("id", kind)
        _child(line := _child(style, "LineStyle"), "color", colour)
        _child(line, "width", 3)
    for one in features(site, results):
        mark = _child(document, "Placemark")
        _child(mark, "name", one.name)
        if one.kind in _LINE_COLOURS:
            _child(mark, "styleUrl", f"#{one.kind}")
        # A description would be shown as HTML, so everything goes in as data.
        facts = _child(mark, "ExtendedData")
        for key, value in {"kind": one.kind, **one.properties}.items():
            if value is not None:
                (fact := _child(facts, "Data")).set("name", key)
                _child(fact, "value", value)
        shape = "Polygon/outerBoundaryIs/LinearRing" if one.shape == "Polygon" else one.shape
        _child(mark, f"{shape}/coordinates", " ".join(f"{a:.8f},{b:.8f}" for a, b in one.places))
    ElementTree.indent(root)
    write_bytes(path, ElementTree.tostring(root, "utf-8", xml_declaration=True))
