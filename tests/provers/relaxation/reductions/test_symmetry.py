"""A symmetry is used only if it keeps the weight, the space and the conditions, and every side has a route back."""

import itertools
import random

import pytest
from flint import fmpq
from harness.reducing import lifting_of
from harness.stages import problem_of

from certify.cells.planning import as_set
from certify.problem.expression import rational_value
from certify.provers.relaxation.reductions import Reduced, Side, reduce_polynomial_problem
from relax.program.symmetry import composed

SQUARE = "degree=2 domain=[-1,1]^2"
LEFT = [
    (f"f=x^2*y^2 weight=2 {SQUARE}", 2, 2),  # 1 and x^2 + y^2
    (f"f=x^2*y^2 weight=2+x {SQUARE}", 4, 2),  # Only the flip of y is left.
    (f"f=x^2*y^2 weight=x {SQUARE}", 3, 1),  # The flip of x keeps p, and exchanges the two signs.
    (f"f=x^2*y^2 subject=p(1,0)=0 {SQUARE}", 3, 2),
    (f"f=x^2*y^2 subject=p(1,1/2)=0 {SQUARE}", 5, 2),
    (f"f=x^2*y weight=2 {SQUARE}", 1, 1),  # The flip of y exchanges the two signs.
    (f"f=x^2*y+x+y^2 weight=2 {SQUARE}", 1, 1),  # f - p has the symmetries, though f has not.
    (f"f=x^2*y^2+x subject=p>=0 {SQUARE}", 4, 3),  # The condition does not follow f.
    (f"f=abs(x)+abs(y) {SQUARE}", 2, 2),  # One quadrant stands for all four.
    (f"f=sqrt(2+x)+sqrt(2+y) {SQUARE}", 4, 2),  # The swap exchanges the two roots.
    (f"f=x^2*y^2 knots=x:0 smooth=1 {SQUARE}", 3, 2),
    (f"f=x^2*y^2 knots=x:1/2 smooth=1 {SQUARE}", 5, 4),
    ("f=x^2*y^2+x basis=1,x,x+y,x^2+y^2 domain=[-1,1]^2", 2, 2),
    ("f=x^2*y^2 degree=x:2,y:1 domain=[-1,1]^2", 2, 2),
    ("least=3 d=2 domain=triangle", 5, 2),
    ("f=x^2*y^2 degree=3 domain=cross-polytope subject=above", 2, 3),
    ("f=x^2*y degree=2 domain=cross-polytope weight=2", 1, 2),  # A folded quadrant has both signs.
]


def reduced_of(words):
    problem = problem_of(words)
    return Reduced(problem, lifting_of(problem).forms)


@pytest.mark.parametrize(("words", "unknowns", "requirements"), LEFT)
def test_the_unknowns_and_requirements_that_are_left(words, unknowns, requirements):
    reduced = reduced_of(words)
    assert (len(reduced.space.directions), len(reduced.requirements)) == (unknowns, requirements)


@pytest.mark.parametrize("words", [words for words, *_ in LEFT])
def test_each_side_in_each_orthant_is_the_image_of_a_requirement(words):
    reduced, draw, c = reduced_of(words), random.Random(1), fmpq(7)
    y = [fmpq(draw.randint(-9, 9)) for _ in reduced.space.directions]
    constant = reduced.space.origin[0].context().constant
    z = dict(enumerate(map(rational_value, reduced.space.point(list(map(constant, y))))))
    for i, form in enumerate(reduced.forms):
        orthants = itertools.product(*([1, -1] if s else [0] for s in reduced.fold.orthant(form)))
        for sign, orthant in itertools.product({"bounded": (1, -1), ">=": (1,), "=": ()}[form.relation], orthants):
            route = reduced.routes[Side(i, sign), orthant]
            requirement = reduced.requirements[route.requirement]
            truth = c * form.scale - sign * form.at(z) if form.relation == "bounded" else form.at(z)
            assert composed(requirement.slack(c, y), route.map) == truth
            known = (*form.piece.constraints, *(s * x for s, x in zip(orthant, form.scale.context().gens()) if s))
            assert as_set(composed(g, route.map) for g in requirement.piece.constraints) <= as_set(known)
        if form.relation == "=":
            assert form.at(z) == 0


@pytest.mark.parametrize("words", ["k=2,2,1 domain=cross-polytope", "least=4 d=3 domain=ball", "k=2,1 domain=simplex"])
def test_a_problem_that_needs_no_lifting_is_reduced_alike_with_it(words):
    direct, lifted = reduce_polynomial_problem(problem_of(words)), reduced_of(words)
    assert [symmetry.map for symmetry in direct.group] == [symmetry.map for symmetry in lifted.group]
    assert (direct.sides, direct.routes, direct.space) == (lifted.sides, lifted.routes, lifted.space)


def test_nodes_that_a_map_moves_break_its_symmetry_even_where_p_cannot_tell_them_apart():
    reduced = reduce_polynomial_problem(problem_of("f=x^2+y^2 degree=0 domain=disc interpolate=(1/2,0)"))
    assert [symmetry.map for symmetry in reduced.group] == [(1, -2)]


def test_an_orbit_carries_its_sign():
    reduced = reduce_polynomial_problem(problem_of("f=x^2*y degree=2 domain=square"))
    found = {(side.sign, point) for side, point in reduced.orbit(Side(0, 1), (1, 2))}
    assert found == {(1, (1, 2)), (1, (-1, 2)), (-1, (1, -2)), (-1, (-1, -2))}


def test_equations_with_no_solution_leave_no_space():
    assert reduced_of(f"f=x^3*y 'subject=p(0,0)=1, p=0 on x=0, |y|<=1' {SQUARE}").space is None
