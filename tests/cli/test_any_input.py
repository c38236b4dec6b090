"""Whatever comes in, a finite result or a clear message comes out. The examples are seeded."""

import math
import tomllib
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gaptui import api
from gaptui.errors import InputError
from gaptui.files.tables import text_tables
from gaptui.meters.sheets.readings import parse_tally
from gaptui.numbers import parse_duration, parse_level, parse_number
from gaptui.predict.models import MODELS, predict
from gaptui.site import tables
from gaptui.site.model import Site
from gaptui.site.presets import load_calibration, load_policy, load_site
from gaptui.study.worksheets.base import Context
from gaptui.study.worksheets.catalogue import WORKSHEETS
from tests.job.test_frozen import FROZEN

NUMBERS = [
    "0",
    "1",
    "-3",
    "20",
    "67",
    "67,5",
    "70.2",
    "140",
    "0.001",
    "9" * 30,
    "1e999",
    "nan",
    "inf",
]
WORDS = [
    *("", "-", "²", "٦٧", '"', "level", "count", "LAeq", "Lmax", "Time", "Date", "Duration", "OL"),
    *("10:00:00", "10:00:01", "23:59", "2026-05-14", "31/12/2026", "2026-05-14 10:00:02", "1:30"),
    *("name", "x", "y", "z", "lane", "auto", "speed", "class", "heavy", "5 min", "78:1", "|||"),
]  # fmt: skip
cells = st.sampled_from(NUMBERS) | st.sampled_from(WORDS) | st.text(max_size=5)
typed = cells | st.lists(cells, max_size=25).map(" ".join)


@st.composite
def sheets(draw):
    separator, width = draw(st.sampled_from(",;\t ")), draw(st.integers(1, 4))
    columns = [draw(st.lists(cells, min_size=1, max_size=3)) for _ in range(width)]
    rows = [[draw(cells) for _ in range(width)]]
    rows += [
        [draw(st.sampled_from(one)) for one in columns] for _ in range(draw(st.integers(0, 8)))
    ]
    return "\n".join(map(separator.join, rows))


def finite(*values):
    return all(math.isfinite(value) for value in values if isinstance(value, float))


@given(typed)
@settings(max_examples=500)
def test_typed_text(text):
    for parse in (parse_number, parse_level, parse_duration):
        with suppress(InputError):
            assert finite(parse(text))
    with suppress(InputError):
        assert all(finite(level) and count >= 0 for level, count in parse_tally(text))


@given(sheets().map(lambda text: text.encode("utf-8", "replace")) | st.binary(max_size=80))
@settings(max_examples=1000)
def test_files(content):
    Path("any.csv").write_bytes(content)
    with suppress(InputError):
        assert finite(*vars(api.file_statistics("any.csv")[0]).values())
    for load in (load_site, load_calibration, load_policy):
        with suppress(InputError):
            load("any.csv")


@given(sheets())
@settings(max_examples=300)
def test_pasted_tables(text):
    for read in (tables.with_receivers, tables.with_traffic):
        with suppress(InputError):
            assert isinstance(read(load_site("problem-7"), text_tables(text))[0], Site)


@pytest.mark.parametrize("key", WORKSHEETS)
@given(data=st.data())
def test_worksheets(key, data):
    sheet, number = WORKSHEETS[key], st.sampled_from(NUMBERS[:9])
    values = {
        one.key: data.draw(
            st.sampled_from(list(one.choices))
            if one.choices
            else st.lists(number, max_size=4).map(" ".join) | typed
            if one.many
            else st.one_of(number, number, st.just(one.default or "60"), cells)
        )
        for one in sheet.inputs
    }
    with suppress(InputError):
        assert finite(*(figure.value for figure in sheet.work(values, Context()).figures))


def places_in(data):
    for key, value in data.items() if isinstance(data, dict) else enumerate(data):
        yield data, key
        if isinstance(value, dict | list):
            yield from places_in(value)


@pytest.mark.parametrize("model", MODELS)
@given(data=st.data())
def test_sites(model, data):
    if model == "tnm":
        site = tomllib.loads((FROZEN / "site-1.toml").read_text("utf-8"))
        del site["format"], site["controls"]
    else:
        name = "i-440" if model == "image3" else "california-lined"
        site = load_site(name).model_dump(mode="json", exclude_none=True)
    numbers = [(part, key) for part, key in places_in(site) if type(part[key]) in (int, float)]
    for _ in range(data.draw(st.integers(1, 3))):
        part, key = data.draw(st.sampled_from(numbers))
        other, its_key = data.draw(st.sampled_from(numbers))
        part[key] = data.draw(
            st.sampled_from([0, 1, -1, 1e-9, 300, 1e7, other[its_key], "x", math.nan])
        )
    with suppress(InputError):
        for one in predict(Site.build(site), model).receivers:
            assert finite(*vars(one).values())
