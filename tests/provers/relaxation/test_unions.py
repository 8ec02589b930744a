import json
from fractions import Fraction

import pytest

import certify
from certify.checker import check


@pytest.mark.parametrize(
    ("domain", "error"),
    [
        ("[-1,1] or x^2<=-1", Fraction(1, 4)),
        ("x>=1, x<=0 or [0,4]", 2),
        ("[-1,1] or x^4+1=0 or x^2=2, x^3=3", Fraction(1, 4)),
        ("[-1,1] or 1+1e-18<=x^4+x<=1", Fraction(1, 4)),
        ("x^2=1 or x=1, x^3=2", 0),
    ],
)
def test_empty_pieces_change_nothing(domain, error):
    result = certify.solve(f="x^3", domain=domain, exact=False, digits=10)
    assert result.status != "short"
    assert result.lower <= error <= result.upper
    assert len(result.theorem.problem.domain) == domain.count(" or ") + 1


def test_an_exact_proof_covers_an_empty_piece_too():
    result = certify.solve(f="x^2", domain="[0,1] or x^2<=-1", interpolate="(0)", exact=True)
    assert result.minimal_polynomial == (1, -6, 1)


def test_the_empty_piece_needs_its_cell():
    result = certify.solve(f="x^2*y", domain="ball or x^2+y^2<=2, x>=2", exact=False, digits=10)
    assert result.lower <= Fraction(1, 4) <= result.upper
    document = json.loads(result.certificate)
    document["upper"]["cells"].pop()
    with pytest.raises(certify.Rejected, match="do not cover"):
        check(json.dumps(document).encode())


@pytest.mark.parametrize(
    ("domain", "message"),
    [
        ("x^2<=-1 or x>=1, x<=0", "the domain is empty"),
        ("[0,1] or x>=2", "the domain is unbounded"),
        ("[0,1] or (x^2-2)^2<=-1e-40", "the piece .* is empty, but no certificate of that was found: leave it out"),
    ],
)
def test_a_bad_union_is_refused(domain, message):
    with pytest.raises(certify.InputError, match=message):
        certify.solve(f="x^2", domain=domain, exact=False, digits=10)
