"""The engine for straight, parallel lanes and walls, behind `fhwa108`, `image3` and `gap`."""
