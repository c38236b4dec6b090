"""Site files, and the TOML reading that presets share with them."""

import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import tomli_w

from gaptui.errors import InputError
from gaptui.files.text import decode, open_within
from gaptui.files.writing import write_bytes
from gaptui.site.geography import projection
from gaptui.site.model import Site
from gaptui.site.schema import keyword
from gaptui.site.units import Units, unit

FORMAT = 1
_MAX_BYTES = 50_000_000


@contextmanager
def naming(source: object) -> Iterator[None]:
    """Puts the file's name before any complaint about it."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def read_toml(path: Path) -> dict[str, Any]:
    """The file's keys, less `format`, which is checked here."""
    with open_within(path, _MAX_BYTES) as file:
        text = decode(file.read())
    # No-break spaces come along when lines are pasted from a web page.
    if "\xa0" in text:
        text = re.sub(r"(?m)(^|(?<==))[ \xa0]+|[ \xa0]+(?==|$)", " ", text)
    with naming(path):
        try:
            data = {key.lower(): value for key, value in tomllib.loads(text).items()}
        except (ValueError, RecursionError) as error:
            raise InputError(
                f"this is not valid TOML: {error}. Text needs straight quotes, and numbers a "
                "decimal point."
            ) from None
        version = data.pop("format", FORMAT)
        if version not in (FORMAT, str(FORMAT)):
            raise InputError(
                f"format {version!r} is unknown: this gaptui reads format {FORMAT}. "
                "Upgrade gaptui, or correct the line."
            )
    return data


def write_toml(path: Path, data: dict[str, Any]) -> None:
    write_bytes(path, tomli_w.dumps({"format": FORMAT, **data}).encode("utf-8"))


def read_site(path: Path) -> Site:
    data = read_toml(path)
    with naming(path):
        if not data:
            raise InputError("the file describes nothing. Add lanes, receivers and traffic.")
        units: Units = "us" if keyword(data.get("units")) == "us" else "metric"
        if isinstance(data.get("receivers"), list):
            data["receivers"] = [_placed(one, data.get("crs"), units) for one in data["receivers"]]
        return Site.build(data, units)


def _placed(receiver: Any, crs: object, units: Units) -> Any:
    """One that has only a latitude and longitude gets its x and y from them."""
    if not isinstance(receiver, dict) or {"x", "y"} & receiver.keys():
        return receiver
    latitude, longitude = receiver.get("latitude"), receiver.get("longitude")
    if not (isinstance(latitude, int | float) and isinstance(longitude, int | float)):
        return receiver
    with naming(f"receivers '{receiver.get('name')}'"):
        place = projection(None if crs is None else str(crs)).to_site(latitude, longitude)
    return receiver | dict(zip("xy", map(unit("length", units).from_metric, place), strict=True))


def write_site(path: Path, site: Site) -> None:
    data = site.model_dump(mode="json", context=site.units, exclude_defaults=True)
    write_toml(path, {"name": site.name, "units": site.units, "ground": site.ground, **data})
