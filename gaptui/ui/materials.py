"""Asking for a surface's absorption."""

from gaptui.errors import InputError
from gaptui.numbers import parse_number, plain
from gaptui.site import presets
from gaptui.ui.fields import Field


def nrc_field(label: str) -> Field:
    """Takes a number, or the start of a material's name."""
    known, faults = presets.materials()

    def parse(typed: str) -> float:
        if typed[0].isalpha():
            found = [one for one in known if one.name.lower().startswith(typed.lower())]
            if not found and faults:
                raise InputError(faults[0])
            if len(found) != 1:
                raise InputError(f"Choose one of: {', '.join(one.name for one in found or known)}.")
            return found[0].nrc
        if not 0 <= (nrc := parse_number(typed)) <= 1:
            raise InputError("An NRC lies from 0 to 1. Enter a rating above 1 as 1.")
        return nrc

    hint = ", ".join(f"{one.name} {plain(one.nrc)}" for one in known)
    return Field("nrc", label, f"A number, or a material: {hint}.", parse, plain)
