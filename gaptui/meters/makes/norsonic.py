"""Norsonic's Nor145."""

from gaptui.meters.makes.make import Export

EXPORTS = (Export("Norsonic", r"\tProfile(\t|$)", "start", day_first=True, run_per_sheet=True),)
