"""Writes docs/validation.md: python -m tests.published.page"""

import textwrap
from pathlib import Path

from tests.published import cmhc, fhwa108, manual, refined, reflections, shadow, site_fit, tnm

PATH = Path(__file__).parents[2] / "docs" / "validation.md"
SECTIONS = [
    section
    for part in (manual, fhwa108, reflections, refined, tnm, site_fit, shadow, cmhc)
    for section in part.SECTIONS
]
INTRO = """# Accuracy

Published results beside gaptui's. Levels are in dB. The cases are in `tests/published/`, each one
is a test, and `python -m tests.published.page` writes this page. A tolerance of "none" marks a
known difference, shown for information."""


def page():
    lines = [INTRO]
    for section in SECTIONS:
        lines += ["", f"## {section.title}", "", textwrap.fill(f"Source: {section.source}.", 100)]
        lines += ["", textwrap.fill(section.note, 100)]
        if section.cases:
            lines += ["", "| Case | Expected | Computed | Tolerance |", "|---|--:|--:|--:|"]
        for case in section.cases:
            tolerance = "none" if case.tolerance is None else f"{case.tolerance:g}"
            computed = round(float(case.compute()), 2) + 0.0
            lines.append(f"| {case.what} | {case.expected:g} | {computed:.2f} | {tolerance} |")
        lines += section.tables()
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    PATH.write_text(page(), "utf-8")
