"""The spanning samples, and the first basis."""

import pytest
from flint import arb
from harness.stages import agrees, numeric_for

from certify.provers.exchange.simplex import Ray
from certify.provers.exchange.start import first_basis


@pytest.mark.parametrize(
    ("words", "independent", "is_outside"),
    [
        ("f=exp(x) degree=3", [0, 1, 2, 3], True),
        ("f=x^2 degree=3", [0, 1, 2, 3], False),
        ("f=x basis=1,exp(x)", [0, 1], True),
        ("f=x^2 basis=1,x,1+x,x^3", [0, 1, 3], True),
        ("f=x^5 basis=x,x^3", [0, 1], True),  # The rows at -1, 0 and 1 have the rank 1.
        ("f=abs(x) basis=1,x,x+abs(x)", [0, 1, 2], False),
    ],
)
def test_the_span_has_each_independent_member_and_tells_whether_f_is_outside(words, independent, is_outside):
    with numeric_for(f"{words} domain=[-1,1]") as numeric:
        assert (sorted(numeric.span.pivots), numeric.span.extra is not None) == (independent, is_outside)


@pytest.mark.parametrize(
    "words",
    ["f=exp(x) degree=4", "f=-exp(x) degree=4", "f=abs(x) basis=1,x^2,cos(3x)", "f=x^4 subject=p(0)=1,p(1)=0,p>=-5"],
)
def test_the_first_basis_has_positive_weights_that_give_the_objective(words):
    with numeric_for(f"{words} domain=[-1,1]") as numeric:
        basis = first_basis(numeric.arcs, numeric.span, 20)
        assert basis.is_feasible and basis.point(arb(0)).entries()[-1] > 0
        assert sum(sample.relation == "=" for sample in basis.samples) == words.count(")=")
        columns = zip(*map(basis.program.gradient, basis.samples))
        *members, c = (sum(w.weight * a for w, a in zip(basis.weighted, column)) for column in columns)
        assert agrees(c, 1, 25) and all(agrees(total, 0, 25) for total in members)


def test_chebyshevs_points_are_optimal_at_once_for_a_monomial():
    with numeric_for("f=x^4 basis=x^3,x^2,x,1 domain=[-1,1]") as numeric:
        assert agrees(first_basis(numeric.arcs, numeric.span, 20).point(arb(0)).entries()[-1], "1/8", 30)


@pytest.mark.parametrize("values", ["p(0)=1,p(0)=2", "p(0)=2,p(0)=1"])
def test_equations_that_contradict_each_other_give_a_ray(values):
    with numeric_for(f"f=x^3 domain=[-1,1] subject={values},p(1)=0") as numeric:
        ray = first_basis(numeric.arcs, numeric.span, 20)
        assert isinstance(ray, Ray) and len(ray.support) == 2
        constant, *slopes = (sum(w * sample.row[j] for sample, w in ray.support) for j in range(4))
        assert constant < 0 and all(agrees(total, 0, 30) for total in slopes)
