"""The list of absorptive panels, over all walls."""

from collections.abc import Sequence

from gaptui.errors import InputError
from gaptui.numbers import parse_number, plain
from gaptui.site import editing
from gaptui.site.layout import find_gaps
from gaptui.site.model import Site
from gaptui.site.parts import Panel
from gaptui.site.units import unit
from gaptui.ui import fields
from gaptui.ui.fields import Field, Measures
from gaptui.ui.form import Rows, Values
from gaptui.ui.materials import nrc_field
from gaptui.ui.site.parts import Part, form_values, model_values, span_fields, span_text


def _placed(site: Site) -> list[tuple[int, int]]:
    return [(w, p) for w, wall in enumerate(site.walls) for p in range(len(wall.panels))]


class Panels(Part):
    title, noun, left = "Panels", "panel", (0, 1)

    def headings(self, site: Site) -> Sequence[str]:
        symbol = unit("length", site.units).symbol
        return "Wall", "Face", f"x, {symbol}", f"z, {symbol}", "NRC"

    def rows(self, site: Site) -> list[Sequence[str]]:
        return [
            (
                wall.name,
                panel.face,
                span_text(site, panel.x, "whole length"),
                span_text(site, panel.z, "whole height"),
                plain(panel.absorption) + " (bands)" * bool(panel.alpha),
            )
            for wall in site.walls
            for panel in wall.panels
        ]

    def form(self, site: Site, index: int | None) -> tuple[Rows, Values]:
        if not site.walls:
            raise InputError("A panel goes on a wall. Add the wall first.")
        measures = Measures(site.units)
        octaves = Field(
            "alpha",
            "Or by octave",
            "Eight absorption coefficients, 63 Hz to 8 kHz, with spaces between.",
            lambda typed: [parse_number(word) for word in typed.split()],
            lambda values: " ".join(map(plain, values)),
            width=None,
        )
        rows: Rows = [
            [
                fields.choice("wall", "Wall", dict(enumerate(wall.name for wall in site.walls))),
                fields.choice("face", "face", {"-y": "-y", "+y": "+y"}, "The way that it looks."),
            ],
            span_fields(measures, "x", "x from", "Leave both empty for the whole length."),
            span_fields(measures, "z", "z from", "Elevations. Empty is the whole height."),
            nrc_field("NRC").optional,
            octaves.optional,
        ]
        if index is not None:
            wall, panel = _placed(site)[index]
            return rows, form_values(site.walls[wall].panels[panel]) | {"wall": wall}
        values: Values = {}
        for gap in find_gaps(site)[:1]:
            wall_to_line = gap.near if gap.far.panels else gap.far
            values = {
                # By name, since a gap holds straightened or joined copies of its walls.
                "wall": [one.name for one in site.walls].index(wall_to_line.name),
                "face": gap.inner_face(wall_to_line),
                "x from": min(gap.far_end, gap.near_end),
                "x to": max(gap.far_end, gap.near_end),
            }
        return rows, values

    def save(self, site: Site, index: int | None, values: Values) -> Site:
        values = model_values(values)
        number, position = values.pop("wall"), None
        if index is not None:
            was, position = _placed(site)[index]
            site, position = self.remove(site, index), position if was == number else None
        panels = list(site.walls[number].panels)
        panels.insert(len(panels) if position is None else position, Panel.build(values))
        return editing.put(site, "walls", number, site.walls[number].changed(panels=panels))

    def remove(self, site: Site, index: int) -> Site:
        number, position = _placed(site)[index]
        wall = site.walls[number]
        panels = wall.panels[:position] + wall.panels[position + 1 :]
        return editing.put(site, "walls", number, wall.changed(panels=panels))
