"""Latitude, longitude and maps."""

import json
from pathlib import Path
from xml.etree import ElementTree

from pytest import approx

from gaptui.site.file import read_site, write_site
from gaptui.site.geography import projection
from gaptui.study.recording import sites
from tests.builders import add_run, wall_site

NAME = '<b>&amp; "雪"\x07'


def in_utm():
    """By definition, zone 17 has x = 500 km at 81° W, and y = 0 at the equator."""
    receivers = [{"name": NAME, "x": 500e3, "y": 0.0, "z": 1.5}]
    zone = {"name": "pond", "ground": "water", "points": [(5e5, 9), (5e5, 19), (500010, 19)]}
    return wall_site(crs="EPSG:32617", receivers=receivers, zones=[zone])


def test_geojson_and_kml_carry_the_site_and_its_levels(gaptui):
    write_site(Path("utm.toml"), in_utm())
    level = gaptui.json("predict", "utm.toml")["receivers"][0]["leq"]
    gaptui.text("convert", "utm.toml", "-o", "map.geojson")
    receiver, *_, pond = json.loads(Path("map.geojson").read_text("utf-8"))["features"]
    assert receiver["geometry"] == {"type": "Point", "coordinates": approx([-81, 0], abs=1e-8)}
    assert (receiver["properties"]["name"], receiver["properties"]["leq"]) == (
        NAME,
        approx(level, abs=0.01),
    )
    (a, b, c, closing) = pond["geometry"]["coordinates"][0]
    assert a == closing and (b[0] - a[0]) * (c[1] - a[1]) > (c[0] - a[0]) * (b[1] - a[1])
    gaptui.text("convert", "utm.toml", "-o", "map.kml")
    mark = ElementTree.parse("map.kml").find(".//{*}Placemark")
    assert mark.findtext("{*}name") == NAME.replace("\x07", " ")
    assert mark.findtext(".//{*}coordinates") == "-81.00000000,0.00000000"


def test_a_jobs_map_has_its_results(job, gaptui):
    sites.save_site(job, in_utm().changed(zones=[]))
    add_run(job, "after", {NAME: 60})
    gaptui.text("convert", job.path, "-o", "map.geojson")
    facts = json.loads(Path("map.geojson").read_text("utf-8"))["features"][0]["properties"]
    assert (facts["measured"], facts["leq"], facts["passes"]) == (60, 55.82, False)


def test_a_map_says_what_it_needs(gaptui):
    assert "no coordinate system" in gaptui.error("convert", "dayton", "-o", "map.kml")
    for crs, says in (
        ("EPSG:4326", "not a projected"),
        ("nonsense", "no known"),
        ("EPSG:32617", "not local"),
    ):
        assert says in gaptui.error("convert", "dayton", "-o", "map.kml", "--crs", crs)


def test_a_gps_reading_lands_in_a_model_in_survey_feet():
    """Georgia West has its origin at 30° N, 84° 10' W, where x is 700 km, in US survey feet."""
    Path("gps.toml").write_text(
        'units = "us"\ncrs = "EPSG:2240"\n[[receivers]]\nname = "1"\nz = 5\n'
        "latitude = 30.0\nlongitude = -84.16666666667\n",
        "utf-8",
    )
    (one,) = read_site(Path("gps.toml")).receivers
    # The two datums differ by a metre or so, where PROJ knows of it; the wrong foot is 4.6 ft off.
    assert (one.x / 0.3048, one.y) == approx((700e3 * 3937 / 1200, 0), abs=3)
    assert projection("EPSG:2240").to_globe((one.x, one.y)) == approx((-84.1666667, 30), abs=1e-6)
