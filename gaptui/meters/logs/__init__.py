"""A time history: a table with a time or a duration for each level."""
