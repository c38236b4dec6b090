"""Other programs' formats: the FHWA's TNM, GeoJSON and KML."""
