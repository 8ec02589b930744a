"""Plain problems: Remez's exchange, its first reference, and the degrees that it reaches."""

import json
from fractions import Fraction

import pytest
from flint import arb, fmpq
from harness.solving import outcome_of
from harness.stages import agrees, numeric_for, posed
from hypothesis import given
from hypothesis import strategies as st
from referee.checkers import by_script

from certify.errors import InputError
from certify.provers.exchange.curves import long_floats
from certify.provers.exchange.exchange import exchange
from certify.provers.exchange.powers import Nodes
from certify.provers.exchange.references import alternating, leja_samples
from certify.provers.exchange.remez import remez
from certify.provers.exchange.start import first_basis


@pytest.mark.parametrize(
    ("words", "step"),
    [
        ("degree=4", 1),
        ("degree=5 parity=odd", 2),
        ("degree=4 weight=relative", 1),
        ("degree=4 subject=p(0)=1", None),
        ("degree=2 knots=1/2", None),
        ("basis=1,x,x^3", None),
    ],
)
def test_a_problem_is_plain_if_it_has_powers_and_no_conditions(words, step):
    assert posed(f"f=exp(x) domain=[0,1] {words}").step == step


@pytest.mark.parametrize("left_out", [None, 0, 2])
def test_the_interpolant_of_a_polynomial_is_itself(left_out):
    with long_floats(200):
        ys = [arb(y) for y in (-1, 0.25, 0.5, 3)]
        q = Nodes(ys).interpolant([2 - y + 5 * y * y for y in ys], left_out)
        assert len(q) == 4 - (left_out is not None)
        assert all(agrees(c, expected, 50) for c, expected in zip(q, (2, -1, 5, 0)))


def test_equal_nodes_are_refused():
    with pytest.raises(ZeroDivisionError):
        Nodes([arb(1), arb(2), arb(1)])


@given(st.lists(st.tuples(st.booleans(), st.integers(0, 99)), min_size=1, max_size=30), st.integers(1, 12))
def test_the_chosen_signs_alternate_and_keep_the_greatest_size(pairs, count):
    signs, sizes = zip(*pairs)
    kept, runs = alternating(signs, sizes, count), 1 + sum(a != b for a, b in zip(signs, signs[1:]))
    assert len(kept) == min(count, runs) and kept == sorted(kept)
    assert all(signs[i] != signs[j] for i, j in zip(kept, kept[1:])) and max(sizes[i] for i in kept) == max(sizes)


def test_lejas_samples_share_out_two_intervals_by_the_equilibrium_measure():
    """The set where |4x^3 - 3x| <= 1/2 has three parts of equal measure and unequal length."""
    with numeric_for("f=exp(x) degree=59 'domain=(4x^3-3x)^2<=1/4'") as numeric:
        chosen = leja_samples([sample for arc in numeric.arcs for sample in arc.candidates], 1, 60)
        assert all(19 <= sum(sample.arc is arc for sample in chosen) <= 21 for arc in numeric.arcs)


@pytest.mark.parametrize(
    "words",
    [
        "f=abs(x) degree=10 domain=[-1,1]",
        "f=exp(x) degree=7 weight=x-1/3 domain=[-1,1]",
        "f=1/x degree=9 parity=odd 'domain=[-1,-1/4] or [1/4,1]'",
        "f=sin(x) degree=7 parity=odd weight=relative domain=[0,2]",
        "f=log(x) degree=6 'domain=[1,2] or [3,3] or [5,5.001]'",
        "f=cos(30x) degree=5 domain=[0,1.1]",
    ],
)
def test_it_agrees_with_the_simplex_method(words):
    with numeric_for(words) as numeric:
        found = remez(numeric, None)
        other = exchange(numeric.arcs, first_basis(numeric.arcs, numeric.span, numeric.digits), arb(0))
        assert found.is_converged and found.alternates and not other.alternates
        assert agrees(found.c / other.c, 1, 24)


@pytest.mark.parametrize(
    ("words", "error"), [("f=x+x^2 degree=4 parity=even", "1"), ("f=1+x^3 degree=3 parity=odd", "1")]
)
def test_a_problem_that_does_not_alternate_goes_to_the_simplex_method(words, error):
    theorem = outcome_of(*words.split(), "domain=[-1,1]").theorem
    assert theorem.lower <= fmpq(error) <= theorem.upper < theorem.lower + fmpq(1, 10**30)


HIGH = {
    "a filter": (["f=1 on [cos(0.2*pi),1]; 0 on [-1,cos(0.3*pi)]", "degree=200"], "1.314206304141e-15", 12),
    "a monomial": (["k=210", "domain=[-1,1]"], Fraction(1, 2**209), 30),
    # Chebyshev's value for 1/(a - x) is (a - sqrt(a^2 - 1))^n / (a^2 - 1).
    "a pole": (["f=1/(5/4-x)", "degree=90", "domain=[-1,1]"], Fraction(16, 9 * 2**90), 30),
    "a high power by a constant": (["f=x^1100", "degree=0", "domain=[0,1/2]"], Fraction(1, 2**1101), 30),
    "a tiny left end": (
        ["f=(atan(x)-x)/x^3", "degree=14", "parity=even", "weight=relative", "domain=[1e-19,1]"],
        "2.8092227423353883435936491648694e-7",
        30,
    ),
    "a tinier right end": (["f=(exp(x)-1)/x", "degree=0", "domain=[-1,-1e-300]"], "0.18393972058572116080", 19),
    "a sign that changes with a factor": (
        ["f=abs(x)", "degree=5", "domain=[-1,1]", "subject=(4/9-x^2)*p''>=0"],
        "0.08204234981",
        9,
    ),
    "a factor with a zero that is not rational": (
        ["f=x", "degree=1", "domain=[0,2]", "subject=cos(x)*p'>=0"],
        Fraction(1),
        30,
    ),
}


@pytest.mark.parametrize(("words", "error", "digits"), HIGH.values(), ids=HIGH)
def test_both_checkers_accept_the_digits(words, error, digits):
    outcome = outcome_of(*words)
    assert outcome.shortfall is None and by_script(outcome.certificate).valid
    assert abs(Fraction(str(outcome.theorem.upper)) / Fraction(error) - 1) < Fraction(1, 10**digits)


@pytest.mark.parametrize(("degree", "version"), [(60, 2), (61, 3)])
def test_only_a_high_degree_needs_version_3(degree, version):
    certificate = outcome_of("f=sqrt(x)", f"degree={degree}", "domain=[1,2]", "digits=5").certificate
    assert json.loads(certificate)["version"] == version


def test_a_polynomial_of_a_large_space_has_no_error():
    assert outcome_of("f=x^2+pi*x", "degree=300", "domain=[-1,1]").theorem.upper == 0


def test_an_identity_in_a_large_space_falls_short_at_once():
    assert "too small to tell" in outcome_of("f=sin(x)^2+cos(x)^2", "degree=210", "domain=[0,1]").shortfall


@pytest.mark.parametrize(
    ("words", "solver", "cause"),
    [
        ("degree=2001", None, "limit of 2000"),
        ("degree=201 subject=convex", None, "with subject, the degree 201 is past the limit of 200"),
        ("degree=201 knots=0", None, "with knots"),
        ("degree=201 norm=2", None, "with norm"),
        ("degree=2 weight=x^300 interpolate=0", None, "with interpolate, the degree 300"),
        ("degree=201", "scs", "with --solver"),
    ],
)
def test_past_its_limit_a_degree_is_refused_with_the_cause(words, solver, cause):
    with pytest.raises(InputError, match=cause):
        outcome_of("f=abs(x)", "domain=[-1,1]", *words.split(), solver=solver)
