from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from certify.present.values.decimals import decimal_text, midpoint_radius, number_text, truncated_text

seeded = settings(derandomize=True, deadline=None, max_examples=150)
scaled = st.builds(lambda x, k: x * Fraction(10) ** k, st.fractions(0, 10), st.integers(-60, 60))


@seeded
@given(scaled, scaled, st.integers(1, 80))
def test_the_printed_ball_holds_the_bounds(lower, width, digits):
    middle, radius = map(Fraction, midpoint_radius(lower, lower + width, digits))
    assert middle - radius <= lower <= lower + width <= middle + radius


@seeded
@given(scaled.filter(bool), st.integers(1, 50))
def test_truncated_digits_are_the_numbers_own(number, digits):
    text = truncated_text(number, digits)
    shown = Fraction(text.replace("...", ""))
    assert shown <= number < shown * (1 + Fraction(10) ** (1 - digits))
    assert ("..." in text) == (shown != number)


def test_a_short_midpoint_is_shown_short():
    quarter, step = Fraction(1, 4), Fraction(15, 10**32)
    assert midpoint_radius(quarter - step, quarter + step, 40) == ("0.25", "2e-31")


@pytest.mark.parametrize(
    ("number", "text"),
    [
        (Fraction(2, 3), "0.6666..."),
        (Fraction(10**10 + 1, 10**11), "0.1000..."),
        (Fraction(10**7, 3), "3.333...e6"),
        (Fraction(1, 3 * 10**20), "3.333...e-21"),
        (Fraction(12000), "12000"),
    ],
)
def test_truncation_never_rounds_up_or_pads(number, text):
    assert truncated_text(number, 4) == text


def test_numbers_are_exact_while_they_are_short():
    assert [number_text(Fraction(1, n), 10) for n in (4, 3, 3**40)] == ["0.25", "1/3", "8.22526334e-20"]


def test_numbers_past_pythons_limit_on_digits_are_printed():
    assert decimal_text(Fraction(10**6000 // 3, 10**6000), 5000) == "0." + "3" * 5000
