"""Unused variables and empty pieces are dropped, and a certificate of what is left becomes one of the whole problem."""

import pytest
from harness.stages import problem_of

from certify.certificate.writing import document_bytes
from certify.checker import check
from certify.provers.doubles import quiet_doubles
from certify.provers.relaxation import drafts
from certify.provers.relaxation.reductions.dropping import restored, sliced, with_empty_pieces, without_empty_pieces
from certify.provers.relaxation.writers import on_orbits
from certify.stopwatch import Stopwatch


def drafts_of(problem, monkeypatch):
    monkeypatch.setattr(on_orbits, "FEW_MEMBERS", 0)
    with quiet_doubles():
        return [draft for draft in drafts.drafts(problem, 10, None, None, Stopwatch()) if hasattr(draft, "json")]


def theorem_of(draft):
    return check(document_bytes(draft.json()))


@pytest.mark.parametrize(
    ("words", "kept"),
    [
        ("k=2,0,1 domain=ball", ("x1", "x3")),
        ("k=2,0,0 domain=simplex weight=1+x2", ("x1", "x2")),
        ("k=2,0,1 domain=sphere", ("x1", "x2", "x3")),  # Its projection is the disc, and its slice the circle.
        ("k=2,0 domain=ball interpolate=(0,1/2)", ("x1", "x2")),
        ("f=x^2 vars=x,y 'domain=0<=y<=1, y<=x<=1+y'", ("x", "y")),
    ],
)
def test_the_variables_that_stay(words, kept):
    assert sliced(problem_of(words)).variables == kept


@pytest.mark.parametrize("domain", ["ball", "simplex", "hypercube", "cross-polytope"])
@pytest.mark.parametrize("words", ["k=2,0,1", "k=0,3,0 weight=1+x2^2 parity=odd", "k=2,0,1 degree=x1:1,x2:2,x3:1"])
def test_a_certificate_of_the_slice_is_restored(words, domain, monkeypatch):
    problem = problem_of(f"{words} domain={domain}")
    found = drafts_of(smaller := sliced(problem), monkeypatch)
    assert found and len(smaller.variables) < 3
    for draft in found:
        part, whole = theorem_of(draft), theorem_of(restored(draft, problem))
        assert whole.problem == problem
        assert (whole.lower, whole.upper, whole.value) == (part.lower, part.upper, part.value)


@pytest.mark.parametrize("weight", ["", "weight=2+x"])
def test_a_certificate_without_an_empty_piece_is_restored(weight, monkeypatch):
    problem = problem_of(f"f=x^2*y {weight} 'domain=square or x^2+y^2<=1, x>=2'")
    found = drafts_of(smaller := without_empty_pieces(problem), monkeypatch)
    assert found and smaller.domain == problem.domain[:1]
    for draft in found:
        whole = theorem_of(with_empty_pieces(draft, problem))
        assert (whole.problem, whole.upper) == (problem, draft.upper)
