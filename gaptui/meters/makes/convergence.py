"""Convergence Instruments' Noise Sentry."""

from gaptui.meters.makes.make import Export

EXPORTS = (Export("Convergence", r"Time \(Date hh:mm:ss"),)
