"""Linear equations with irrational coefficients are solved exactly."""

from flint import fmpq_mat
from hypothesis import given, settings
from hypothesis import strategies as st

from certify.algebra.equations import LinearEquation, solutions
from certify.checker.version2.expressions import ExpressionReader
from certify.problem.constants import sign
from certify.problem.expression import add, multiply
from certify.problem.statement import ring

RING = ring(("x",))
READ = ExpressionReader(RING)


def equation(constant, *slopes):
    return LinearEquation(READ(str(constant)), {j: READ(str(a)) for j, a in enumerate(slopes)})


def solves(z, equations):
    return all(sign(add(e.constant, *(multiply(a, z[j]) for j, a in e.slopes.items()))) == 0 for e in equations)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(st.lists(st.integers(-2, 2), min_size=4, max_size=4), min_size=1, max_size=4))
def test_the_solutions_have_the_dimension_that_the_ranks_give(rows):
    equations, rank = [equation(*row) for row in rows], fmpq_mat([row[1:] for row in rows]).rank()
    space = solutions(equations, 3, RING)
    assert (space is None) == (fmpq_mat(rows).rank() > rank)
    if space:
        assert len(space.directions) == 3 - rank
        assert solves(space.point([READ("pi()"), READ("2"), READ("-5")]), equations)


def test_a_hidden_dependence_is_no_contradiction_and_a_tiny_difference_is():
    first = equation("exp(1)", 1, "sqrt(2)")
    assert solves(solutions(both := [first, equation("sqrt(2)*exp(1)", "sqrt(2)", 2)], 2, RING).origin, both)
    assert solutions([first, equation("sqrt(2)*exp(1) + 1/10^80", "sqrt(2)", 2)], 2, RING) is None


@given(st.lists(st.lists(st.integers(-2, 2), min_size=5, max_size=5), min_size=1, max_size=4), st.integers(0, 3))
@settings(derandomize=True, max_examples=60, deadline=None)
def test_equations_may_be_solved_in_two_steps(rows, first):
    constant = ring(("x",)).constant
    equations = [LinearEquation(constant(row[0]), dict(enumerate(map(constant, row[1:])))) for row in rows]
    at_once, part = (solutions(some, 4, constant(0).context()) for some in (equations, equations[:first]))
    found = part and part.restricted(equations[first:])
    assert (found is None) == (at_once is None)
    if found:
        z = found.point([constant(k + 2) for k in range(len(found.directions))])
        assert len(found.directions) == len(at_once.directions)
        assert all(row[0] + sum(a * x for a, x in zip(row[1:], z)) == 0 for row in rows)
