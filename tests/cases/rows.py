"""Rows for tests of a table's layout. Their theorems are stated, and have no certificate."""

from fractions import Fraction

from flint import fmpq, fmpq_poly

from certify.checker.theorem import Theorem
from certify.reading import read_keys
from certify.sweep import Row


def row(k, lower=None, upper=None, domain="simplex", exact=False, **more):
    problem = read_keys({"k": k, "domain": domain}).problem
    low, high = (None if x is None else fmpq(*Fraction(x).as_integer_ratio()) for x in (lower, upper))
    value = {"value": fmpq_poly([low]), "minimal_polynomial": (int(low.q), -int(low.p))} if exact else {}
    theorem = None if low is None and high is None else Theorem(problem, low, high, **value)
    return Row(problem, theorem, None, domain=domain, k=k, **more)


def near(k, value, **more):
    """Return a row that encloses the value to 30 digits."""
    radius = Fraction(value) / 10**31
    return row(k, Fraction(value) - radius, Fraction(value) + radius, **more)
