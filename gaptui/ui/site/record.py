"""What a site's record holds beyond its geometry: its details, and its pictures."""

from functools import partial
from typing import get_args
from uuid import uuid4

from gaptui.errors import InputError
from gaptui.job.entries import Picture, SiteRecord
from gaptui.numbers import plain
from gaptui.study.recording import setups, sites
from gaptui.ui import fields
from gaptui.ui.dialogs import Item, Menu, numbered
from gaptui.ui.form import Form, Rows, Values
from gaptui.ui.place import Place

_KINDS = {kind: kind for kind in get_args(Picture.__annotations__["kind"])}
_MOST_OFFERED = 9


def _details(place: Place) -> None:
    job = place.job
    rows: Rows = [
        fields.text("address", "Address").optional,
        fields.text("land_use", "Land use", "Such as single-family homes, or a school.").optional,
        fields.text("pavement", "Pavement", "Its type, age and state.").optional,
        fields.text("permission", "Owner's permission", "Who gave it, and when.").optional,
        fields.position(),
        fields.text("notes", "Notes", "Such as the posted speed, or other sources.").optional,
        fields.text("number", "Project number", "All the sites share it.").optional,
    ]

    def save(values: Values) -> None:
        if (values["latitude"] is None) != (values["longitude"] is None):
            raise InputError("Give both latitude and longitude, or neither.")
        project = job.project.changed(number=values.pop("number"))
        job.add(SiteRecord.build(values), *[project] * (project != job.project))

    # The next site along a road has much the same surroundings.
    earlier = next((one.record for one in reversed(job.sites) if one.record), SiteRecord())
    record = job.here.record or SiteRecord(land_use=earlier.land_use, pavement=earlier.pavement)
    values = dict(record) | {"number": job.project.number}
    place.app.push_screen(Form(f"Record of {job.here.name}", rows, values, save))


def _offer_position(place: Place, latitude: float, longitude: float) -> None:
    job, position = place.job, {"latitude": latitude, "longitude": longitude}
    used = set(setups.used_microphones(job))
    names = sorted((one.name for one in job.site.receivers), key=lambda name: name not in used)
    record = (job.here.record or SiteRecord()).changed(**position)
    items = [Item("n", "Nothing", lambda: None), Item("s", "The site", partial(job.add, record))]
    moved = ", which moves there" * bool(job.site.crs)
    items += numbered(
        (f"Microphone {name}{moved}", partial(sites.place_by_gps, job, name, **position))
        for name in names[:_MOST_OFFERED]
    )
    intro = f"It was taken at {plain(latitude, 6)}, {plain(longitude, 6)}. Use that position for:"
    place.app.push_screen(Menu("The picture's GPS position", items, intro))


def _add_picture(place: Place, kind: str) -> None:
    def save(values: Values) -> tuple[float, float] | None:
        from gaptui.files.pictures import read_picture  # slow to load

        picture = read_picture(values["path"])
        entry = Picture.build({"key": uuid4().hex, "kind": kind, "caption": values["caption"]})
        place.job.add(entry, samples=picture.jpeg)
        place.app.last_picture = values["path"].absolute().parent
        place.say(f"The {kind} is kept in the job, and will be in the report.", "good")
        return picture.position

    rows = [
        fields.path("path", "File", "A JPEG or PNG. A sketch on paper can be photographed."),
        fields.text("caption", "Caption", "Such as: 1A, looking north.").optional,
    ]

    def offer(position: tuple[float, float] | None) -> None:
        if position:
            _offer_position(place, *position)

    values = {"path": place.app.last_picture}
    place.app.push_screen(Form(f"Add a {kind}", rows, values, save, use=offer))


def _edit_picture(place: Place, picture: Picture) -> None:
    rows = [
        fields.text("caption", "Caption").optional,
        fields.choice("kind", "Kind", _KINDS),
        fields.yes_no("removed", "Remove it", "It leaves the report, but stays in the file."),
    ]
    form = Form("Picture", rows, dict(picture), lambda v: place.job.add(picture.changed(**v)))
    place.app.push_screen(form)


def menu(place: Place) -> Menu:
    items = [
        Item("d", "Details: address, land use, pavement, permission", partial(_details, place))
    ]
    items += [Item(kind[0], f"Add a {kind}", partial(_add_picture, place, kind)) for kind in _KINDS]
    items += numbered(
        (
            f"{one.kind.capitalize()}: {one.caption or 'no caption'}",
            partial(_edit_picture, place, one),
        )
        for one, _ in place.job.here.pictures.values()
    )
    return Menu(f"Record of {place.job.here.name}", items)
