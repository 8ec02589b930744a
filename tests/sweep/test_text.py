import csv
import io
from fractions import Fraction
from pathlib import Path

import pytest
from cases.rows import near, row
from cases.specimens import VALID
from hypothesis import given, settings
from hypothesis import strategies as st

from certify.present.formulas.numbers import proved_value
from certify.result import Result
from certify.sweep import Table
from certify.sweep.request import partitions
from certify.sweep.text import WIDTH, table_text


def test_degrees_are_columns_with_a_factor_and_values_are_truncated_as_in_the_paper():
    rows = [
        row((1, 1, 1), "1/72", "1/72", exact=True),
        near((3, 1, 1), "0.00059842138"),
        row((2, 2, 1), error="timed out after 1 s"),
        near((4, 1, 1), "0.00014052184"),
        near((2, 2, 2), "0.000062654983"),
    ]
    assert table_text(rows).split("\n") == [
        "E(k) on the simplex, d = 3",
        "",
        "  n = 3 (x 10^-2)                 n = 5 (x 10^-4)      n = 6 (x 10^-4)",
        "  -----------------------------   ------------------   -------------------",
        "  (1,1,1) 1.38888... # E = 1/72   (3,1,1) 5.98421...   (4,1,1) 1.40521...",
        "                                  (2,2,1) failed !     (2,2,2) 0.626549...",
        "",
        "5 entries: 1 exact, 3 enclosed to 30 digits, 1 failed. Every digit shown is proved.",
        "  # E is known exactly",
        "  ! simplex (2,2,1): timed out after 1 s",
    ]


def test_many_degrees_wrap_and_lose_no_entry():
    rows = [near(k, Fraction(1, 7**n)) for n in range(3, 11) for k in partitions(n, 3, n)]
    text = table_text(rows)
    assert max(map(len, text.split("\n"))) <= WIDTH
    assert all(text.count(str(each.k).replace(" ", "")) == 1 for each in rows)


@pytest.mark.parametrize(
    ("lower", "upper", "shown"),
    [
        ("0.24999999999", "0.25000000001", "2.5 ± 1e-10"),
        ("0.25", "0.25000000001", "2.5 ± 1e-10"),
        ("0.2500000001", "0.2500000002", "2.50000..."),
        ("0.123", "0.125", "1.24 ± 0.01"),
        (None, "0.12345611", "<= 1.23457"),
        ("0.12345699", None, ">= 1.23456"),
        (None, None, None),
    ],
)
def test_digits_that_the_bounds_do_not_share_are_not_shown(lower, upper, shown):
    assert proved_value(row((1, 1), lower, upper), 6, -1) == shown


@pytest.mark.parametrize(("power", "shown"), [(-1, "7.07106..."), (0, "0.707106..."), (1, "0.0707106...")])
def test_an_algebraic_value_is_scaled_exactly(power, shown):
    assert proved_value(Result.from_certificate(VALID["field"].data), 6, power) == shown


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.integers(1, 10**9), st.integers(0, 10**5), st.integers(-12, 0))
def test_every_value_between_the_bounds_fits_what_is_shown(start, width, power):
    lower, upper = Fraction(start, 10**10), Fraction(start + width, 10**10)
    shown = proved_value(row((1, 1), lower, upper), 6, power)
    if "±" in shown:
        middle, radius = map(Fraction, shown.split(" ± "))
        low, high = middle - radius, middle + radius
    else:
        mantissa, dots, exponent = shown.partition("...")
        low = Fraction(mantissa + exponent)
        high = low + (Fraction(f"1{exponent}") / 10 ** len(mantissa.partition(".")[2]) if dots else 0)
    assert low <= lower / Fraction(10) ** power and upper / Fraction(10) ** power <= high


def test_csv_has_the_bounds_in_full_and_no_formula():
    rows = [
        row((1, 1, 1), "1/72", "1/72", exact=True, file=Path("=cmd/a.json")),
        row((2, 1, 1), error='=1+1,\n"so"'),
        near((3, 1, 1), "0.00059842138"),
    ]
    exact, failed, enclosed = csv.DictReader(io.StringIO(Table(rows).as_csv()))
    assert (exact["k"], exact["status"], exact["minimal_polynomial"]) == ("1,1,1", "exact", "72*E - 1")
    assert Path(exact["certificate"]) == rows[0].file and exact["certificate"].startswith(".")
    assert (failed["status"], failed["lower"], failed["error"]) == ("short", "", '\'=1+1, "so"')
    assert (Fraction(enclosed["lower"]), Fraction(enclosed["upper"])) == (rows[2].lower, rows[2].upper)
