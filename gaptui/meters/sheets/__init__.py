"""Levels without times: a list, a tally, a summary or a spectrum."""
