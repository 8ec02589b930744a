"""What version 3 adds in one variable, in both checkers: windows, origins and high degrees."""

import json
import random
from fractions import Fraction
from importlib.resources import files
from math import comb

import pytest
from cases.specimens import bounds
from cases.specimens_2 import (
    BOTH_SIDES,
    UNIT,
    UNIT_SQUARE,
    above,
    below,
    between,
    bisection,
    certificate,
    general,
    site,
)
from flint import arb, fmpq, fmpq_poly, fmpz_poly
from harness.written import written
from jsonschema import Draft202012Validator
from referee.checkers import by_package, by_script, encoded, verify

from certify.checker.version2.bisection import prove_on_segments
from certify.checker.version2.bisection.series import series_of
from certify.checker.version2.bisection.windows import Windows
from certify.problem import budget
from certify.problem.balls import Unclear

SCHEMA = Draft202012Validator(json.loads(files("certify").joinpath("certificate.schema.json").read_text("utf-8")))
TERMS = 4


def in_flint(x):
    return fmpq(x.numerator, x.denominator)


def drawn(dice):
    """A polynomial whose terms cancel or do not, and so few places that the rounding errors matter."""
    n = dice.choice([2, 5, 12, 40])
    if dice.random() < 0.5:
        p = [Fraction(int(c), 3) for c in fmpz_poly.chebyshev_t(n).coeffs()]
    else:
        p = [Fraction(dice.randint(-99, 99), dice.choice([1, 7, 1000])) for _ in range(n + 1)]
    return p, dice.choice([1, 2, 5, 20, 80])


def taylor(p, x, k):
    return sum(c * comb(i, k) * x ** (i - k) for i, c in enumerate(p) if i >= k)


@pytest.mark.parametrize("seed", range(40))
def test_a_window_is_within_its_error_of_the_polynomial(seed):
    p, places = drawn(dice := random.Random(seed))
    package, script = Windows(fmpq_poly(list(map(in_flint, p))), places), verify.Windows(p, places)
    for e, j in [(1, 0), (0, 1), (-1, -1), (-3, dice.randint(-9, 9)), (-7, dice.randint(-140, 140))]:
        scale, (q, error) = Fraction(2) ** e, package.window(e, j)
        true = [2**places * scale**k * taylor(p, j * scale, k) for k in range(len(p))]
        for coefficients, bound in ((list(map(int, q.coeffs())), error), script[e, j]):
            assert sum(abs(c - rounded) for c, rounded in zip(true, coefficients + [0] * len(p))) <= bound


@pytest.mark.parametrize("seed", range(60))
def test_the_series_holds_the_coefficients_at_the_anchor_and_on_the_whole_half(seed):
    p, places = drawn(dice := random.Random(seed))
    x, h = Fraction(dice.randint(-120, 120), 100), Fraction(dice.choice([-1, 1]), dice.choice([1, 3, 16, 50, 10**9]))
    points = [x + h * t for t in (0, Fraction(1, 3), Fraction(1, 2), 1)]
    with series_of(TERMS, 200):
        series = Windows(fmpq_poly(list(map(in_flint, p))), places).series(arb(in_flint(x)), arb(in_flint(h)))
        for k in range(TERMS):
            assert series.at[k].contains(in_flint(taylor(p, x, k) * h**k))
            assert all(series.over[k].contains(in_flint(taylor(p, y, k) * h**k)) for y in points)
    with verify.precision(200):
        for on_half in (False, True):
            terms = verify.Windows(p, places).series(verify.Real.of(x), verify.Real.of(h), TERMS, on_half)
            for k, y in ((k, y) for k in range(TERMS) for y in (points if on_half else [x])):
                assert terms[k].fraction(-1) <= taylor(p, y, k) <= terms[k].fraction(1)


def test_the_rest_grows_with_the_order_as_cauchys_estimate_says():
    """The polynomial is lost in the rounding, so the radii are those of the rest alone."""
    p, x, h = [Fraction(0)] * 30 + [Fraction(49, 100)], Fraction(1, 4), Fraction(49, 100)
    with series_of(25, 200):
        series = Windows(fmpq_poly(list(map(in_flint, p))), 1).series(arb(in_flint(x)), arb(in_flint(h)))
        assert series.over[24].rad() > series.over[0].rad() * 2
    with verify.precision(200):
        terms = verify.Windows(p, 1).series(verify.Real.of(x), verify.Real.of(h), 25, True)
        assert terms[24].fraction(1) * h**24 > terms[0].fraction(1) * 2


def test_an_anchor_that_is_too_wide_for_one_window_gives_no_series():
    with series_of(TERMS, 64), pytest.raises(Unclear):
        Windows(fmpq_poly([0, 0, 1]), 20).series(arb(0, 1), arb(0.01))
    with verify.precision(64), pytest.raises(verify.Imprecise):
        verify.Windows([Fraction(0), Fraction(1)], 20).series(verify.Real(0, 1), verify.Real(1, 0, -7), TERMS, True)


def at_most(f, upper, domain=UNIT, version=3, cuts=(), **advice):
    """The claim that |f| is at most this."""
    proof = bisection(*cuts) | advice
    return certificate(general(f, -1, domain), bounds(upper=upper), above("", proof)) | {"version": version}


def verdicts(document):
    return [check(encoded(document)).valid for check in (by_package, by_script)]


T_20 = " + ".join(f"({c})*x^{k}" for k, c in enumerate(fmpz_poly.chebyshev_t(20).coeffs()) if c)
TINY, SINC = between("1/10^19", "1/8"), "(1 - cos(x))/x^2"
VALID = {
    "windows": at_most(T_20, "1.000001", BOTH_SIDES, places=60),
    "windows beside a function": at_most(f"{T_20} + sin(x)/10^9", "1.01", places=60),
    "windows beside a constant that is not rational": at_most(f"{T_20} + pi()*x^9/10^9", "1.000001", places=60),
    "an origin on the left": at_most(SINC, "0.5" + "0" * 29 + "1", TINY, origins=["0"], order=12, bits=256),
    "an origin on the right": at_most(SINC, "0.50001", between("-1/8", "-1/10^19"), origins=["7", "0"]),
    "origins that do not help": at_most("x^2", "1.01", origins=["1/2", "0", "1", "-5"]),
    **{f"{f} at an origin": at_most(f, "11", between("1/10", 1), origins=["0"]) for f in ("1/x", "log(x)", "abs(x)/x")},
    "a root beside an origin": at_most("sqrt(x)", "2", between("1/10", 1), origins=["-1/10"]),
    "windows that lie very deep": at_most("x^9", "2", between("1", "1 + 1/10^400"), places=60, bits=2048),
    "an exponent of 4000": at_most("x^4000", "1.01", between(0, "1/8"), places=40),
}
FORGED = {
    "a peak that only the rest shows": at_most(T_20, "0.999999", between("-1/2", "1/2"), places=1),
    "a peak just above the bound": at_most(T_20, "0." + "9" * 15, between("1/10", "1/5"), places=60),
    "a bound that fails at the near end": at_most("1 - x", "0.999", between("1/10^4", "1"), origins=["0"]),
    "a bound that fails at the far end": at_most("x", "0.999", between("1/10^4", "1"), origins=["0"]),
    "the same from the right": at_most("1 - x", "0.999", between("0", "9/10"), origins=["1"]),
    "an origin inside, with the fault behind it": at_most("x - 1", "0.95", origins=["1/10"]),
    "an origin inside, with the fault beyond it": at_most("x", "0.95", origins=["9/10"]),
    "an origin at a pole": at_most("1/x", "1000", between("1/10^4", "1"), origins=["0"]),
    "a pole beyond an origin": at_most("0*(1/(x - 1/3)) + sin(x)/x", "2", between("1/10^4", "1"), origins=["0"]),
    "a remainder that the origin hides": at_most("exp(x^12) - 1", "1", between("1/10^4", "1"), origins=["0"]),
}
MISSHAPEN = {
    **{f"places is {value!r}": at_most("x", "2", places=value) for value in (0, -1, "6", True, None, 2**16 + 1)},
    **{f"origins is {value!r}": at_most("x", "2", origins=value) for value in (None, "0", [0], ["x"], ["log(0)"])},
    "places in version 2": at_most("x", "2", version=2, places=9),
    "origins in version 2": at_most("x", "2", version=2, origins=[]),
    **{f"{f} in version 2": at_most(f, "2", version=2) for f in ("x^1001", "x^  01001", "x^4000")},
    "an exponent of 4001": at_most("x^4001", "2", places=40),
    "an order with 5000 digits": at_most("x", "2", order=10**5000),
    "a numerator of 1001": at_most("x^(1001/2)", "2"),
}


@pytest.mark.parametrize("document", VALID.values(), ids=VALID)
def test_both_checkers_and_the_schema_accept(document):
    assert verdicts(document) == [True, True] and SCHEMA.is_valid(document)


@pytest.mark.parametrize("document", (FORGED | MISSHAPEN).values(), ids=FORGED | MISSHAPEN)
def test_both_checkers_reject(document):
    assert verdicts(document) == [False, False]


@pytest.mark.parametrize(
    ("degree", "version", "is_valid"), [(1000, 2, True), (1001, 2, False), (4000, 3, True), (4001, 3, False)]
)
def test_only_version_3_has_a_degree_above_1000(degree, version, is_valid):
    proofs = above(", ".join(["0"] * (degree + 1)), bisection())
    document = certificate(general("x", degree, UNIT), bounds(upper="2"), proofs) | {"version": version}
    assert verdicts(document) == [is_valid] * 2


@pytest.mark.parametrize("advice", [{"version": 2}, {"places": 1}])
def test_a_polynomial_with_millions_of_coefficients_is_never_listed(advice):
    document = at_most("((x^1000)^1000)^16", "2", between(0, "1/1000"), order=1, bits=8, **advice)
    assert "past the limit" in by_package(encoded(document)).text


def test_windows_are_held_within_the_budget_and_given_back(monkeypatch):
    with budget.budget(0) as left:
        prove_on_segments([written(f"2 + {T_20}")], [(written("0"), written("1"))], [], 8, 128, 60)
        assert left.memory == budget.MAX_HELD_BITS
    monkeypatch.setattr(budget, "MAX_HELD_BITS", 10**4)
    assert "limit on memory" in by_package(encoded(VALID["windows"])).text


def test_two_variables_keep_the_limit_of_1000():
    for exponent, is_valid in ((1000, True), (1001, False)):
        problem = general(f"x^{exponent}", -1, UNIT_SQUARE, variables="xy")
        document = certificate(problem, bounds("1/2"), below(site("1, 1", "1"))) | {"version": 3}
        assert verdicts(document) == [is_valid] * 2


@pytest.mark.parametrize(
    ("f", "degree", "parity", "points", "error"),
    [("x^4", 2, "even", ["0", "-sqrt(1/2)", "1"], "1/8"), ("x^3", 1, "odd", ["-1", "1/2"], "1/4")],
)
def test_the_weights_for_a_parity_prove_its_error_and_no_more(f, degree, parity, points, error):
    def at_least(lower, first, *others):
        sites = site(first, "1" if parity == "even" else "-1"), *map(site, others)
        return certificate(general(f, degree, BOTH_SIDES, parity=parity), bounds(str(lower)), below(*sites))

    step = Fraction(1, 10**30)
    assert verdicts(at_least(Fraction(error) - step, *points)) == [True, True]
    assert verdicts(at_least(Fraction(error) + step, *points)) == [False, False]
    # Two points with one square are singular, and so is x = 0 in the odd powers.
    singular = ["0", "1", "-1"] if parity == "even" else ["-1", "0"]
    assert verdicts(at_least(step, *singular)) == [False, False]
