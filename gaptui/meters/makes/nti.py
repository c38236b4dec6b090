"""NTi Audio's XL2."""

from gaptui.meters.makes.make import Export

EXPORTS = (
    Export("NTi XL2", r"XL2 Broadband Logging", "end", running_percentiles=True),
    Export("NTi XL2", r"\bXL2\b", "start"),
)
