"""An optimal polynomial is certified, and no other one, however near."""

from functools import cache

import pytest
from flint import fmpq, fmpq_poly
from harness.written import written
from hypothesis import example, given, settings
from hypothesis import strategies as st

import certify
from certify.api import CANDIDATE_KEYS
from certify.checker.theorem import Root
from certify.checker.verdict.identity import (
    as_expression,
    certifies_expression,
    certifies_polynomial,
    definedness_problem,
    same_number,
)
from certify.reading import read_keys

# Each problem with its best approximant, in which {} moves a number.
CUBIC, PINNED = (("f", "x^3"), ("domain", "[-1,1]")), (("f", "x^2"), ("domain", "[0,1]"), ("interpolate", "(0)"))
MOVABLE = [
    (CUBIC, "(3/4 + {})*x"),
    (CUBIC, "sqrt(9/16 + {})*x"),
    (CUBIC, "3/4*x + sqrt(2)*{}"),
    (PINNED, "(2*sqrt(2) - 2 + {})*x"),
    (PINNED, "(sqrt(8 + {}) - 2)*x"),
]


@cache
def theorem_of(keys):
    return certify.solve(**dict(keys), exact=True).theorem


def certified(keys, text):
    """Return the answers of both tests, which share no arithmetic."""
    p, theorem = read_keys({**dict(keys), "approximant": text}, CANDIDATE_KEYS).candidate, theorem_of(keys)
    expression = as_expression(p.polynomial, p.field)
    return certifies_polynomial(theorem, p.polynomial, p.field), certifies_expression(theorem, expression)


@pytest.mark.parametrize(("keys", "text"), MOVABLE)
def test_the_best_approximant_is_certified(keys, text):
    assert certified(keys, text.format(0)) == (True, True)


@settings(derandomize=True, deadline=None, max_examples=25)
@given(st.sampled_from(MOVABLE), st.integers(1, 2000), st.sampled_from("+-"))
@example(MOVABLE[1], 2000, "-")
@example(MOVABLE[4], 2000, "+")
def test_one_that_is_moved_is_not(case, k, sign):
    keys, text = case
    assert certified(keys, text.format(f"({sign}1/10^{k})")) == (False, False)


@settings(derandomize=True, deadline=None, max_examples=4)
@given(st.sampled_from(MOVABLE), st.integers(1, 2000))
@example(MOVABLE[1], 2000)
def test_one_that_is_moved_is_never_called_optimal(case, k):
    keys, text = case
    assert certify.check(**dict(keys), approximant=text.format(f"(-1/10^{k})")).verdict != "optimal"


def test_the_approximant_of_an_enclosure_is_not_certified():
    theorem = certify.solve(**dict(CUBIC), exact=False).theorem
    assert not certifies_polynomial(theorem, theorem.approximant, None)
    assert not certifies_expression(theorem, as_expression(theorem.approximant, None))


def test_numbers_of_two_fields_are_told_from_their_conjugates():
    two = Root(fmpq_poly([-2, 0, 1]), (fmpq(1), fmpq(2)))
    two_plus_three = Root(fmpq_poly([1, 0, -10, 0, 1]), (fmpq(3), fmpq(4)))
    t, root_of_two = fmpq_poly([0, 1]), fmpq_poly([0, -9, 0, 1]) / 2
    assert same_number(t, two, root_of_two, two_plus_three)
    assert not same_number(t, two, -root_of_two, two_plus_three)
    assert not same_number(1 + t / 10**500, two, 1 - root_of_two / 10**500, two_plus_three)
    assert not same_number(t, two, t, two_plus_three)
    assert same_number(t**2, two, fmpq_poly([2]), None)


def test_a_term_that_the_typed_polynomial_lacks_counts():
    theorem = certify.solve(f="x^2", domain="[0,1]").theorem
    typed = read_keys({"f": "x^2", "domain": "[0,1]", "approximant": "x"}, CANDIDATE_KEYS).candidate
    assert not certifies_polynomial(theorem, typed.polynomial, None)


def test_the_same_formula_in_two_fields_is_two_numbers():
    two, three = (Root(fmpq_poly([-n, 0, 1]), (fmpq(1), fmpq(2))) for n in (2, 3))
    assert not same_number(fmpq_poly([0, 1]), two, fmpq_poly([0, 1]), three)
    assert same_number(fmpq_poly([0, 0, 1]), two, fmpq_poly([2]), None)


@pytest.mark.parametrize(
    ("f", "p", "unproved"),
    [
        ("x^2", "exp(x) + abs(x)/pi + sqrt(2)", None),
        ("log(x)", "log(x) - sqrt(x)", None),
        ("x^2", "log(x) + sqrt(x)", "log(x)"),
        ("log(x) on [1,2]; 0 on [2,3]", "log(x)", "log(x)"),
        ("x^2", "1/x + sign(x) + x^(1/3)", "1/x + sign(x) + x^(1/3)"),
    ],
)
def test_each_part_of_p_that_may_be_undefined_is_proved_defined(f, p, unproved):
    request = read_keys({"f": f, "domain": "[1,3]", "basis": "sqrt(x)", "approximant": p}, CANDIDATE_KEYS)
    own = definedness_problem(request.problem, request.expression)
    assert (own and (own.f, own.domain)) == (unproved and (written(f"1 + 0*({unproved})"), request.problem.domain))
