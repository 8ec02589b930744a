"""Each step of the signature-first method, on triangles where the optimum is known."""

import numpy as np
import pytest
from cases.programs import PRODUCT, X, Y, approximation, monomials
from flint import arb, ctx, fmpq

from relax.peaks.span import Span
from relax.precise import Stalled, log10, rational
from relax.program.chart import forms
from relax.program.semidefinite import Level
from relax.signature_first.interior import least_squares, rough_solution
from relax.signature_first.search import Search, is_suited
from relax.signature_first.systems import System
from relax.signature_first.tables import Tables

TRIANGLE = [X, Y, 1 - X - Y]
SWAP = ((2, 1),)
# Newman and Xu: for x^a y^b on the triangle, E = 2^(1 - 2(a + b)).
CASES = {
    "no symmetry": (approximation(X**3 * Y**2, monomials(4), TRIANGLE), fmpq(1, 2**9)),
    "an orthogonal basis": (approximation(X**8 * Y**7, monomials(14), TRIANGLE), fmpq(1, 2**29)),
    "a symmetry": (
        approximation(X**2 * Y**2, [X**0, X + Y, X * Y, X**2 + Y**2, X**3 + Y**3, X * Y * (X + Y)], TRIANGLE, SWAP),
        fmpq(1, 2**7),
    ),
}


@pytest.fixture(autouse=True)
def fewer_bits(precision):
    with ctx.workprec(400):
        yield


def tables_of(task):
    return Tables(Level(task, 0), Span(task.goals))


def test_it_suits_only_simplices_with_independent_slopes():
    assert all(is_suited(task) for task, _ in CASES.values())
    assert not is_suited(PRODUCT[0]) and not is_suited(approximation(X**2, [X, 2 * X], TRIANGLE))


@pytest.mark.parametrize("degree", [3, 15])
def test_a_combination_has_the_coordinates_that_it_was_made_from(degree):
    chart, exponents = CASES["no symmetry"][0].goals[0].chart, forms(3, degree)
    factors = {e: fmpq(k + 1, 8) for k, e in enumerate(exponents)}
    found, matrix = chart.coordinates([chart.combination(exponents, list(factors.values()))])
    assert dict(zip(map(tuple, found.tolist()), map(rational, matrix.entries()))) == factors


@pytest.mark.parametrize("name", ["no symmetry", "a symmetry"])
def test_a_system_is_that_of_the_squares_at_the_points(name):
    tables, normal = tables_of(CASES[name][0]), np.random.default_rng(0).normal
    q, h = [normal(size=len(f)) for f in tables.free], normal(size=tables.free[0].shape[1])
    y, v = System(tables.blocks, [block.values for block in tables.blocks], tables.free, 0).solve(q, h)
    for k, f in enumerate(tables.free):
        blocks = [block for block in tables.blocks if block.goal == k]
        total = sum(block.sums(block.values @ block.weighted(y[k], block.values), block.values) for block in blocks)
        assert np.allclose(total + f @ v, q[k])
    assert np.allclose(sum(each @ f for each, f in zip(y, tables.free)), h)


@pytest.mark.parametrize(("task", "error"), CASES.values(), ids=CASES)
def test_the_rough_solve_has_seven_digits(task, error):
    rough = rough_solution(tables := tables_of(task), least_squares(tables))
    assert rough.gap < 1e-7 and abs(float(rough.u.c / error) - 1) < 1e-7


def test_an_offset_that_the_slopes_span_is_left_to_the_other_solver():
    with pytest.raises(Stalled):
        least_squares(tables_of(approximation(X**2 / 3, monomials(2), TRIANGLE)))


@pytest.mark.parametrize(("task", "error"), [CASES["no symmetry"], CASES["an orthogonal basis"]])
def test_the_squares_sum_to_the_slacks_and_the_weights_cancel_the_slopes(task, error):
    search, point = Search(task), (fmpq(2, 7), fmpq(1, 3))
    tight = search.solved(level := Level(task, 0), 40)
    u, chart = tight.squares.u, task.goals[0].chart
    assert log10(u.c / error - 1) < -40
    t, sums = [g(*point) for g in chart.functions], [arb(0), arb(0)]
    for block, factor in zip(level.blocks, tight.squares.factors):
        basis = [chart.ring.from_dict(member)(*t) for member in block.summand.basis]
        squares = (sum(c * x for c, x in zip(entries, basis)) ** 2 for entries in factor.transpose().tolist())
        sums[block.goal] += sum(squares) * block.summand.multiplier(*t) * block.unit
    assert all(log10((total - goal.slack(u.c, u.z)(*point)) / error) < -38 for total, goal in zip(sums, task.goals))
    for j in range(len(u.z)):
        terms = (a.weight * task.goals[a.site.goal].slopes[j](*chart.point(a.local)) for a in tight.atoms)
        assert log10(sum(terms)) < -38


def test_a_level_that_is_no_better_than_the_last_ends_the_search(monkeypatch):
    task, _ = CASES["no symmetry"]
    search = Search(task)

    def no_peaks(*_):
        raise Stalled

    monkeypatch.setattr(search, "_first_fit", no_peaks)
    assert search.solved(Level(task, 0), 20) is None
    with pytest.raises(Stalled):
        search.solved(Level(task, 1), 20)
