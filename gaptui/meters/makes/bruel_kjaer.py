"""Brüel & Kjær's 2250."""

from gaptui.meters.makes.make import Export

EXPORTS = (Export("Brüel & Kjær", r"Project Name\tStart Time\tElapsed Time", "start"),)
