"""Svantek: a logger's time history (TH), and summary results (SR)."""

from gaptui.meters.makes.make import Export

EXPORTS = (
    Export("Svantek", r"Logger results|\(TH\) \[dB\]", "end", day_first=True),
    Export("Svantek", r"\(SR\) \[dB\]", "start", day_first=True),
)
