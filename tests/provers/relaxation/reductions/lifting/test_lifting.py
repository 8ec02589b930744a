"""A form has the values of its requirement, to within its margin, and its leaves cover the requirement's piece."""

import random

import pytest
from flint import arb, ctx, fmpq
from harness.reducing import DIGITS, lifting_of
from harness.stages import problem_of

from certify.algebra.constants import rational_near
from certify.algebra.roots import AlgebraicPoint
from certify.certificate.version2 import GeneralCertificate
from certify.certificate.writing import document_bytes
from certify.checker import check
from certify.problem.constants import ball_of, value_at
from certify.problem.statement import Piece, ring
from certify.provers.doubles import quiet_doubles
from certify.provers.relaxation.levels import enclose
from certify.provers.relaxation.reductions import Reduced
from certify.provers.relaxation.reductions.lifting.boxes import proved_box
from certify.provers.relaxation.reductions.lifting.minimum import minimum
from certify.provers.relaxation.reductions.lifting.points import point_inside
from certify.provers.relaxation.reductions.lifting.samples import holds, samples
from certify.provers.relaxation.settings import OutOfReach, Settings
from certify.rounding.lower.signature import LowerProof
from certify.stopwatch import Stopwatch

TINY = fmpq(1, 10**60)
# The words, and how many leaves, lifted roots and denominators they need.
LIFTED = [
    ("f=x^2*y domain=square", 1, 0, False),
    ("f=abs(x-y) domain=square", 2, 0, False),
    ("f=max(x,y,0) domain=square", 4, 0, False),
    ("f=abs(x+2) vars=x,y domain=square", 1, 0, False),  # The sign is proved, so nothing is split.
    ("f=1/(3+x+y) domain=square", 1, 0, True),
    ("f=sqrt(2+x*y) domain=square", 1, 1, False),
    ("f=1/sqrt(2+x) vars=x,y domain=square", 1, 1, True),
    ("f=sqrt(2)*x^2*y domain=square", 1, 0, False),
    ("f=exp(x*y/4) domain=square", 1, 0, False),
    ("f=2+x*y weight=relative domain=square", 1, 0, True),
    ("f=x*y domain=x^2+y^2<=sqrt(2)", 1, 0, False),
]


@pytest.fixture(autouse=True)
def in_long_floats():
    with ctx.workprec(400), quiet_doubles():
        yield


@pytest.mark.parametrize(("words", "leaves", "roots", "has_denominator"), LIFTED)
def test_the_forms_agree_with_the_requirement_all_over_its_piece(words, leaves, roots, has_denominator):
    lifting, draw = lifting_of(problem_of(f"{words} degree=1")), random.Random(0)
    (requirement,), z = lifting.requirements, {j: fmpq(draw.randint(-4, 4), 4) for j in range(3)}
    assert len(lifting.leaves) <= leaves and {len(leaf.region.lifted.roots) for leaf in lifting.leaves} == {roots}
    assert {form.scale != 1 for form in lifting.forms} == {has_denominator}
    constant = requirement.offset.context().constant
    for x in samples(requirement.piece, lifting.survey.boxes[0].sides, 30):
        point, holding = list(map(constant, x)), 0
        truth = ball_of(value_at(requirement.form(list(map(constant, z.values()))), point))
        for leaf, form in zip(lifting.leaves, lifting.forms):
            lifted = [rational_near(value_at(u, point), TINY) for u in leaf.region.lifted.at]
            if all(g(*lifted) > -100 * TINY for g in form.piece.constraints):
                allowed = form.margin(*lifted) if form.is_rounded else 100 * TINY
                assert abs(form.at(z)(*lifted) - truth * form.scale(*lifted)) < allowed < fmpq(1, 10**DIGITS)
                holding += 1
        assert holding >= 1


@pytest.mark.parametrize("words", [words for words, *_ in LIFTED])
def test_inequalities_for_the_forms_become_a_derivation_that_the_checker_accepts(words):
    problem = problem_of(f"{words} degree=0")
    lifting, constant = lifting_of(problem), ring(problem.variables).constant
    reduced = Reduced(problem, lifting.forms, lifting.grid)
    upper = enclose(reduced.plan, 5, None, Stopwatch(), lambda _: LowerProof(fmpq(10**6), None)).upper
    z = reduced.space.point(list(map(constant, upper.coefficients)))
    proof = lifting.upper_proof(reduced, constant(upper.bound), z, upper.inequalities)
    assert check(document_bytes(GeneralCertificate(problem, None, upper.bound, z, proof).json())).upper == upper.bound


def test_an_identity_on_a_circle_becomes_equations_on_the_coefficients():
    problem = problem_of("f=x^3*y degree=2 domain=square 'subject=p=0 on x^2+y^2=1'")
    (direction,) = Reduced(problem, lifting_of(problem).forms, keeps=lambda _: False).space.directions
    entries = {j: c.leading_coefficient() for j, c in direction.items() if c}
    assert {j: c / entries[3] for j, c in entries.items()} == {0: -1, 3: 1, 5: 1}  # x^2 + y^2 - 1


def test_a_point_of_the_rounded_piece_is_moved_into_the_true_one():
    (leaf,) = lifting_of(problem_of("f=x*y degree=1 domain=x^2+y^2<=sqrt(2)")).leaves
    radius = arb(2).root(4)
    outside = (radius.mid().fmpq() + TINY, fmpq(0))
    point = point_inside(leaf.region, AlgebraicPoint.at(outside), outside, 20)
    assert holds(leaf.requirement.piece, point) and abs(ball_of(point[0]) - radius) < fmpq(1, 10**20)


@pytest.mark.parametrize(
    ("domain", "reach"),
    [("polygon((1,0),(-1/2,sqrt(3)/2),(-1/2,-sqrt(3)/2))", 3**0.5 / 2), ("x^2+sqrt(2)*y^2<=1", 2**-0.25)],
)
def test_a_box_holds_a_piece_with_irrational_constraints_closely(domain, reach):
    (requirement,) = lifting_of(problem_of(f"f=x*y degree=1 domain={domain}")).requirements
    low, high = proved_box(requirement.piece, requirement.offset.context()).sides[1]
    assert -1.2 * reach < float(low) <= -reach and reach <= float(high) < 1.2 * reach


def test_a_minimum_is_bounded_closely_and_is_exact_if_it_is_zero():
    x, y = ring("xy").gens()
    disc, settings = Piece((1 - x * x - y * y,)), Settings(DIGITS, None, Stopwatch())
    found = minimum(2 + x + y, disc, settings)
    assert 0 < 2 - arb(2).sqrt() - found.bound < fmpq(1, 10**15)
    assert float(found.points[0].values[0]) == pytest.approx(-(0.5**0.5))
    assert minimum(1 + x, disc, settings).bound == 0


def test_a_function_that_may_be_undefined_on_the_box_is_out_of_reach():
    with pytest.raises(OutOfReach, match="keep away from 0"):
        lifting_of(problem_of("f=log(3/2+x+y) degree=1 domain=disc"))
