import pytest
from pytest import approx

from gaptui.errors import InputError
from gaptui.field.background import correct_for_background
from gaptui.field.checkoff import far_from_rest, l10_test, statistics
from gaptui.field.insertion_loss import before_and_after, model_and_after
from gaptui.field.other_sources import to_15_metres
from gaptui.field.quality import Limits, check_wind, wind_class
from gaptui.numbers import parse_duration, parse_level, parse_number
from tests.builders import MANUAL_READINGS

LIMITS = Limits(0.5, 19, 500, 14)


@pytest.mark.parametrize(
    ("text", "value"), [("67", 67), (" 67,5 ", 67.5), ("67.", 67), ("-.5", -0.5)]
)
def test_numbers_take_either_separator(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize("text", ["", "nan", "inf", "6e1", "1,200", "6.7.5", "6 7", "1_0"])
def test_other_numbers_are_refused(text):
    with pytest.raises(InputError):
        parse_number(text)


def test_a_missed_decimal_point_is_named():
    with pytest.raises(InputError, match=r"675 dB is outside 20 to 140 dB. Did you mean 67.5"):
        parse_level("675")


def test_durations():
    assert [parse_duration(text) for text in ("15", "8:20", "1:00:30")] == [900, 500, 3630]


def test_percentiles_are_ranks_without_interpolation():
    found = statistics(range(61, 72))  # 11 readings: ranks 2, 6 and 10
    assert (found.l10, found.l50, found.l90) == (70, 66, 62)


def spread(count, loud):
    return [90.0] * loud + [70.0] * (count - loud)


@pytest.mark.parametrize(
    ("readings", "confidence", "outcome", "to_go"),
    [
        (MANUAL_READINGS[:43], 95, "continue", 7),
        (MANUAL_READINGS, 95, "pass", 0),
        (MANUAL_READINGS + [99] * 20, 95, "pass", 0),
        (spread(50, 1), 95, "continue", 50),
        (spread(50, 10), 95, "pass", 0),
        (spread(50, 10), 99, "continue", 50),
        (spread(100, 3), 95, "pass", 0),
        (spread(100, 4), 95, "continue", 50),
        (spread(160, 7), 95, "continue", 40),
        (spread(200, 11), 95, "fail", 0),
        (spread(200, 10), 95, "pass", 0),
        (spread(200, 10), 99, "fail", 0),
        ([64.4] + [61.4] * 49, 95, "pass", 0),
    ],
)
def test_l10_test_follows_tables_1_and_2(readings, confidence, outcome, to_go):
    found = l10_test(readings, confidence)
    assert (found.outcome, found.to_go) == (outcome, to_go)


def test_only_a_reading_far_from_the_rest_is_flagged():
    assert far_from_rest(MANUAL_READINGS) == set()
    assert far_from_rest([*MANUAL_READINGS, 97, 36]) == {97, 36}


@pytest.mark.parametrize(
    ("before_ref", "after_ref", "rule", "value"),
    [
        (64.4, 63.4, "direct", 10),
        (63.4, 64.4, "direct", 10),
        (75.0, 73.9, "adjusted", 8.9),
        (73.4, 76.4, "adjusted", 13),
        (73.4, 76.5, "needs_model", None),
    ],
)
def test_reference_rules(before_ref, after_ref, rule, value):
    loss = before_and_after(70, 60, before_ref, after_ref)
    assert (loss.rule, loss.value) == (rule, approx(value))


@pytest.mark.parametrize(
    ("predicted_after", "predicted_reference", "rule", "value"),
    [
        (62.5, 76.0, "model", 10),
        (62.6, 75.5, "model_adjusted", 9.5),
        (60, 73.0, "model_adjusted", 12),
    ],
)
def test_equations_4_and_5(predicted_after, predicted_reference, rule, value):
    loss = model_and_after(60, predicted_after, 70, (75, predicted_reference))
    assert (loss.rule, loss.value) == (rule, approx(value))


@pytest.mark.parametrize(
    ("background", "level"), [(57.1, None), (57, 56.98), (54, 58.74), (50, 60)]
)
def test_background(background, level):
    assert correct_for_background(60, background).level == approx(level, abs=0.01)


def test_the_wind_limit_holds_in_both_units():
    assert not check_wind(19, LIMITS, False) and check_wind(19.1, LIMITS, False)
    assert not check_wind(12 * 1.609344, LIMITS, True) and check_wind(19.5, LIMITS, True)


def test_wind_classes():
    winds = [(3, None), (10, 0), (10, 90), (10, 135), (10, None)]
    assert [wind_class(*wind) for wind in winds] == ["calm", "downwind", "calm", "upwind", None]


@pytest.mark.parametrize(
    ("metres", "soft", "added"),
    [(25, True, 6.0), (25, False, 4.5), (20, True, 3), (10, False, -3.5)],
)
def test_table_7_as_printed(metres, soft, added):
    assert to_15_metres(metres, soft, in_feet=False) == (added, True)
    assert not to_15_metres(25.1, soft, in_feet=False)[1]


def test_a_peak_is_held_against_140_db(gaptui):
    for peak, over in ((140, False), (140.1, True)):
        warnings = gaptui.json("calc", "dose", "85@480", "--peak", peak)["warnings"]
        assert any("140 dB" in text for text in warnings) is over
