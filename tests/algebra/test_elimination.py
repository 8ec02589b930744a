"""Sparse elimination, against FLINT's dense one."""

from flint import ctx, fmpq, fmpq_mat
from hypothesis import given, settings
from hypothesis import strategies as st

from certify.algebra.dependence import MAX_IRRATIONAL_PIVOTS, combinations
from certify.algebra.elimination import CONSTANT, constant_scalars, eliminate, solved
from certify.algebra.fields import ONE, ZERO, Number, NumberField, X
from certify.checker.theorem import Root
from certify.problem.constants import compare
from certify.problem.expression import add, multiply, power
from certify.problem.statement import ring

FIELD = NumberField(Root(X**3 - 2, (fmpq(1), fmpq(2))))
number = ring(("x",)).constant

seeded = settings(max_examples=60, derandomize=True, deadline=None)


def matrices(entries, columns):
    return st.lists(st.lists(entries, min_size=columns, max_size=columns), min_size=1, max_size=5)


def leftmost(rows):
    places = [(j, i) for i, row in enumerate(rows) for j in row]
    return min(places)[::-1] if places else None


@seeded
@given(matrices(st.integers(-2, 2), 5), st.integers(0, 5))
def test_leftmost_pivots_give_the_reduced_echelon_form_however_the_rows_are_fed(matrix, cut):
    rows, solution = [dict(enumerate(map(number, row))) for row in matrix], {}
    for part in (rows[:cut], rows[cut:]):
        assert eliminate(constant_scalars(lambda u: u == 0), part, leftmost, solution) == []
    echelon, rank = fmpq_mat(matrix).rref()
    sparse = [[(j, number(-c)) for j, c in enumerate(row) if c] for row in echelon.tolist()[:rank]]
    assert solution == {pivot: dict(rest) for (pivot, _), *rest in sparse}


@seeded
@given(matrices(st.lists(st.integers(-1, 1), max_size=3).map(Number), 4))
def test_a_solution_over_a_field_solves_the_equations_and_has_their_rank(matrix):
    solution, left = solved(FIELD, [dict(enumerate(row)) for row in matrix], range(4))
    rational = [[FIELD.times(a, X**k)[i] for a in row for i in range(3)] for row in matrix for k in range(3)]
    assert left == [] and 3 * len(solution) == fmpq_mat(rational).rank()
    for free in set(range(4)) - set(solution):
        z = [solution[j].get(free, ZERO) if j in solution else ONE * int(j == free) for j in range(4)]
        assert all(sum(map(FIELD.times, row, z), ZERO) == 0 for row in matrix)


def test_the_first_group_is_solved_for_first_and_contradictions_are_left():
    rows = [{"x": X, "y": ONE, CONSTANT: -2 * ONE}, {"x": 2 * X, "y": 2 * ONE, CONSTANT: X}]
    solution, left = solved(FIELD, rows, ["x"], ["y"])
    assert solution == {"x": {"y": -(X**2) / 2, CONSTANT: X**2}}
    assert left == [{CONSTANT: X + 4}]


def root(n):
    return power(number(n), fmpq(1, 2))


def test_irrational_factors_are_solved_for_and_a_near_miss_is_refused():
    columns = [[root(2), number(1), number(0)], [number(1), root(3), number(5)]]
    factors = [root(5), root(7)]
    target = [add(*map(multiply, factors, row)) for row in zip(*columns)]
    with ctx.workprec(200):
        (found,) = combinations(columns, [target])
        assert [compare(a, b) for a, b in zip(found, factors)] == [0, 0]
        assert combinations(columns, [[*target[:2], add(target[2], number(fmpq(1, 10**90)))]]) is None


def test_only_so_many_irrational_pivots_are_taken():
    def solve(n):
        diagonal = [[root(2) if i == j else number(0) for i in range(n)] for j in range(n)]
        return combinations(diagonal, [[number(1)] * n])

    with ctx.workprec(200):
        assert solve(MAX_IRRATIONAL_PIVOTS) and solve(MAX_IRRATIONAL_PIVOTS + 1) is None
