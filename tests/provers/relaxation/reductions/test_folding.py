"""Which polytopes are folded, and that a proof for the folded one is mirrored back to all of it."""

import json

import pytest
from flint import fmpq
from harness.reducing import lifting_of
from harness.stages import problem_of
from referee.checkers import by_script

from certify.certificate.proofs import BoundedCell, Inequality, NonnegativeSum, SquareBlock
from certify.certificate.version2 import GeneralCertificate
from certify.certificate.writing import document_bytes
from certify.checker import check
from certify.errors import Rejected
from certify.provers.relaxation.reductions import Reduced


def reduced_of(words):
    problem = problem_of(words)
    return Reduced(problem, (lifting := lifting_of(problem)).forms), lifting


@pytest.mark.parametrize(
    ("words", "variables"),
    [
        ("k=2,2,1 domain=cross-polytope", (0, 1, 2)),
        ("f=x^2*y domain=polygon((-1,0),(1,0),(0,1))", (0,)),
        ("f=x^2*y^2 domain=cross-polytope subject=above", (0, 1)),
        ("f=x^2*y^2 domain=square", ()),  # A quadrant of it is no simplex.
        ("f=x^2*y^2 domain=disc", ()),
        ("f=x^2*y^2 domain=cross-polytope weight=2+x+2*y", ()),
        ("f=x^2*y^2 domain=cross-polytope 'subject=p>=0 on x^2+y^2<=1/4'", ()),
        ("f=cos(x)*cos(y) degree=1 domain=cross-polytope", ()),  # Each orthant would need its own models.
    ],
)
def test_the_variables_that_are_folded(words, variables):
    assert reduced_of(words)[0].fold.variables == variables


def test_a_proof_on_one_quadrant_serves_the_whole_diamond():
    reduced, lifting = reduced_of("f=x^2+y^2 degree=0 domain=cross-polytope weight=2")
    context, (above, below) = reduced.problem.f.context(), reduced.requirements
    (z,), one = reduced.space.point([context.constant(fmpq(-1, 2))]), fmpq(1)
    assert z == fmpq(1, 2)

    def inequality(requirement, *blocks):
        slack = requirement.slack(one, [fmpq(-1, 2)])
        return Inequality(
            requirement.variables, BoundedCell(requirement.piece.constraints), slack, NonnegativeSum(blocks)
        )

    # With s = 1 - x - y, the slacks are 2 - 2 x^2 - 2 y^2 = 2 s^2 + 4 (x s + y s + x y), and 2 x^2 + 2 y^2.
    x, y, s = above.piece.inequalities
    products = [SquareBlock.single(4 * one, None, *pair) for pair in ((0, 2), (1, 2), (0, 1))]
    proofs = [
        inequality(above, SquareBlock.single(2 * one, s), *products),
        inequality(below, SquareBlock.single(2 * one, x), SquareBlock.single(2 * one, y)),
    ]
    proof = lifting.upper_proof(reduced, context.constant(1), (z,), proofs)
    document = GeneralCertificate(reduced.problem, None, one, (z,), proof).json()
    assert check(certificate := document_bytes(document)).upper == 1 and by_script(certificate).valid
    assert len(document["upper"]["inequalities"]) == 2

    split = document["upper"]["proofs"][0]["split"]
    split["below"] = split["above"]
    with pytest.raises(Rejected, match="evident"):
        check(json.dumps(document).encode())
