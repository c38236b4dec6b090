import pytest

from tests.published.page import PATH, SECTIONS, page

CASES = [case for section in SECTIONS for case in section.cases if case.tolerance is not None]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.what)
def test_published_value(case):
    assert case.compute() == pytest.approx(case.expected, abs=case.tolerance)


def test_validation_page_is_current():
    assert PATH.read_text("utf-8") == page(), "run: python -m tests.published.page"
