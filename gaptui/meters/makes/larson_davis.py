"""Larson Davis's 821, 831 and LxT, whose headings are translated."""

from gaptui.meters.makes.make import Export

EXPORTS = (
    Export("Larson Davis", r"Record (#|Type)|Tipo di registrazione|Type d.enregistrement", "start"),
)
