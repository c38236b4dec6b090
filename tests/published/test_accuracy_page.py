from tests.published.page import PATH, page
from tests.published.site_fit import OHIO, WALLS, score

AIMS = {
    ("gaps", "gap", "none", OHIO): 2.2,
    ("gaps", "gap", "five, random", OHIO): 1.8,
    ("gaps", "gap", "five, advised", OHIO): 1.8,
    ("walls", "tnm", "the reference and two more", WALLS): 1.8,
}


def test_the_site_fit_meets_its_aims_and_the_page_is_current():
    """In one test, since the trials at sites left out take a minute and both need them."""
    for trial, most in AIMS.items():
        error, held, half_width = score(*trial)
        assert error <= most and held >= 0.82 and half_width <= 3.2, trial
    assert PATH.read_text("utf-8") == page(), "run: python -m tests.published.page"
