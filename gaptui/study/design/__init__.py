"""Predictions that belong to no run: maps and remedies."""
