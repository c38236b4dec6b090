import pytest

from tests.published.page import SECTIONS

CASES = [case for section in SECTIONS for case in section.cases if case.tolerance is not None]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.what)
def test_published_value(case):
    assert case.compute() == pytest.approx(case.expected, abs=case.tolerance)
