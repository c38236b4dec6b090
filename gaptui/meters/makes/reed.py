"""REED's SD-4023."""

from gaptui.meters.makes.make import Export

EXPORTS = (Export("REED", r"Place\tDate\tTime\tValue\tUnit"),)
