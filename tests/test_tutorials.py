from pathlib import Path

import pytest

from tests.driving import pilot_test
from tests.tutorials import PAGES, play

FINDINGS = {
    "validation": ("Of 2 sites, within 3 dB: 2 validated", "lawn mower", "dog: left out"),
    "insertion-loss": ("the wall gives 9.7 dB", "Reasonable: no"),
    "gap": ("The model is validated", "lined"),
}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
@pilot_test
async def test_a_tutorial_plays_as_written_and_ends_in_its_report(page):
    await play(page)
    (report,) = Path().glob("*.html")
    assert report.name in page.read_text("utf-8")
    for finding in FINDINGS[page.stem]:
        assert finding in report.read_text("utf-8")
