"""The action of a signed permutation on the coefficients, against the polynomials themselves."""

import itertools
import random

import pytest
from flint import fmpq, fmpq_mat
from harness.stages import problem_of

from certify.problem.expression import rational_value
from certify.problem.space import members
from certify.provers.relaxation.reductions.spaces import PolynomialSpace
from relax.program.symmetry import composed

MAPS = [(a * i, b * j) for i, j in ((1, 2), (2, 1)) for a, b in itertools.product((1, -1), repeat=2)]
SPACES = [
    "f=x^2*y^2+x degree=3",
    "f=x^3*y degree=x:2,y:1",
    "f=x^3*y^3 degree=4 parity=even",
    "least=4 d=2",
    "f=x^4+y^4 basis=1,x+y,x-y,x^2,x^2+y^2,y^2",
]


def difference(problem, z):
    return problem.f - sum((c * members(problem)[j].expression for j, c in z.items()), 0 * problem.f)


@pytest.mark.parametrize("words", SPACES)
def test_an_image_exists_just_when_the_space_holds_it(words):
    problem, draw = problem_of(f"{words} domain=square"), random.Random(0)
    space, basis = PolynomialSpace(problem, members(problem)), [member.expression for member in members(problem)]
    z = {j: fmpq(draw.randint(1, 999)) for j in range(len(basis))}

    def rank(polynomials):
        return fmpq_mat([[g[k] for k in itertools.product(range(5), repeat=2)] for g in polynomials]).rank()

    for g, sign in itertools.product(MAPS, (1, -1)):
        wanted, image = sign * composed(difference(problem, z), g), space.image(z, g, sign)
        assert (image is not None) == (rank([*basis, problem.f - wanted]) == rank(basis))
        assert image is None or difference(problem, image) == wanted


@pytest.mark.parametrize(
    ("words", "dimension"),
    [
        (SPACES[0], 3),  # 1, x y and x^2 + y^2
        (SPACES[2], 6),
        (SPACES[3], 5),  # The top coefficients sum to 1.
        (SPACES[4], 3),  # 1, x^2 + y^2, and the combination of the members that is 0
    ],
)
def test_the_symmetric_coefficients_are_all_those_whose_difference_is_symmetric(words, dimension):
    problem = problem_of(f"{words} domain=square")
    found = PolynomialSpace(problem, members(problem)).symmetric([((2, 1), 1), ((-1, -2), 1)])
    y = [problem.f.context().constant(3 + k * k) for k in range(len(found.directions))]
    error = difference(problem, dict(enumerate(map(rational_value, found.point(y)))))
    assert len(found.directions) == dimension
    assert composed(error, (2, 1)) == error == composed(error, (-1, -2))


def test_a_spline_is_mirrored_cell_by_cell():
    problem = problem_of("f=0 vars=x,y degree=1 knots=x:0 domain=square")  # 1, x, y and max(x, 0)
    space = PolynomialSpace(problem, members(problem))
    assert {j: c for j, c in space.image({3: fmpq(1)}, (-1, 2), 1).items() if c} == {1: -1, 3: 1}
    assert space.image({3: fmpq(1)}, (2, 1), 1) is None
