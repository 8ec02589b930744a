from decimal import Decimal

import pytest
from flint import fmpq

from certify.certificate.version2 import GeneralCertificate
from certify.certificate.writing import document_bytes
from certify.checker import check
from certify.checker.version2.expressions import ExpressionReader
from certify.problem.requirements import requirements
from certify.problem.statement import ring
from certify.reading.request import read_keys
from certify.rounding.lower.sites import Site, site_bound


def bound(keys, support, spare=()):
    """Return the builder's result, once the checker has accepted it."""
    problem = read_keys(keys).problem
    read = ExpressionReader(ring(problem.variables))

    def site(index, point):
        return Site(index, tuple(read(x) for x in point.split()))

    weighted = [(site(index, point), fmpq(*Decimal(w).as_integer_ratio())) for index, point, w in support]
    found = site_bound(requirements(problem), weighted, [site(*pair) for pair in spare], 30)
    if found:
        lower = fmpq(1) if found.bound is None else (found.bound * 10**35).floor() / fmpq(10**35)
        assert check(document_bytes(GeneralCertificate(problem, lower, lower_proof=found.proof).json())).lower == lower
    return found


def is_near(found, value):
    return 0 < value - found.bound < fmpq(1, 10**30)


PARABOLA = [(0, "-1", 1), (0, "0", -2), (0, "1", 1)]


def test_a_full_support_needs_nothing_else():
    found = bound({"f": "x^2", "domain": "[-1,1]"}, PARABOLA, [(0, "1/3")])
    assert is_near(found, fmpq(1, 2)) and len(found.proof.sites) == 3


@pytest.mark.parametrize("basis", ["1, x, 1+x, 2x", "1, x, sqrt(2)*x + pi", "1, x, sin(pi*x)"])
def test_a_dependent_member_is_written_by_the_others(basis):
    found = bound({"f": "x^2", "domain": "[-1,1]", "basis": basis}, PARABOLA)
    assert is_near(found, fmpq(1, 2)) and len(found.proof.dependent) == basis.count(",") - 1


def test_a_short_support_that_is_slightly_off_is_padded():
    keys = {"f": "x^2", "degree": 1, "domain": "[-1,1]x[-1,1]", "vars": "x, y"}
    support = [(0, "-1 0", 1), (0, "0 1/10^40", -2), (0, "1 0", 1)]
    found = bound(keys, support, [(0, "1/2 0"), (0, "0 1")])
    assert is_near(found, fmpq(1, 2)) and len(found.proof.sites) == 4
    assert bound(keys, support) is None


def test_a_condition_adds_no_mass():
    keys = {"f": "x^2", "domain": "[-1,1]", "subject": "above"}
    assert is_near(bound(keys, [(1, "-1", 1), (0, "0", -2), (1, "1", 1)]), fmpq(1))


def test_a_negative_weight_at_an_inequality_gives_no_proof():
    keys = {"f": "x^2", "domain": "[-1,1]", "subject": "below"}
    assert bound(keys, [(0, "-1", 1), (0, "0", -2), (1, "1", -1)]) is None


def test_conditions_that_cannot_hold_have_a_proof_without_mass():
    keys = {"f": "x^2", "basis": "exp(x), sin(x), x", "domain": "[0,1]", "subject": "p>=f+1, p<=f"}
    assert bound(keys, [(1, "1/2", 1), (2, "1/2", 1)]).bound is None
