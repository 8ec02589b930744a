"""The dual simplex method on random linear programs, against HiGHS."""

import numpy as np
import pytest
from flint import arb
from scipy.optimize import linprog

from certify.problem.requirements import Requirement
from certify.problem.statement import Piece, ring
from certify.provers.exchange import simplex
from certify.provers.exchange.arcs import Arc
from certify.provers.exchange.curves import long_floats
from certify.provers.exchange.simplex import Ray
from certify.provers.exchange.start import first_basis, numeric_problem

ZERO, TINY = arb(0), arb(10) ** -25


def random_rows(seed, m, size, conditions):
    """Return rows (a0, ..., am) of whole numbers by their relation. With the size 1, many slacks and weights tie."""
    generator = np.random.default_rng(seed)
    counts = {"bounded": 3 * m + 2, ">=": conditions, "=": min(conditions, seed % 3)}
    return {relation: generator.integers(-size, size + 1, (count, m + 1)) for relation, count in counts.items()}


def by_highs(rows):
    errors, inequalities, equations = rows["bounded"], rows[">="], rows["="]
    at_most_0 = np.vstack([errors, -errors, -inequalities])
    c_column = np.r_[-np.ones(2 * len(errors)), np.zeros(len(inequalities))]
    a_ub, a_eq = np.c_[at_most_0[:, 1:], c_column], np.c_[equations[:, 1:], np.zeros(len(equations))]
    return linprog(np.eye(a_ub.shape[1])[-1], a_ub, -at_most_0[:, 0], a_eq, -equations[:, 0], bounds=(None, None))


def steps(rows, one_by_one=False):
    """Yield the first basis, and each that follows until no sample is violated or there is a ray."""
    arcs = []
    for relation, table in rows.items():
        for offset, *slopes in (map(ring(("x",)).constant, row) for row in table.tolist()):
            arcs.append(Arc(0, Requirement("condition", 0, relation, (), Piece(), offset, tuple(slopes)), relation))
    numeric = numeric_problem([], arcs, 20)
    with long_floats(numeric.precision):
        pool = [arc.ends[0] for arc in numeric.arcs if arc.exact.relation != "="]
        pool += [sample.on_side(-1) for sample in pool if sample.relation == "bounded"]
        yield (basis := first_basis(numeric.arcs, numeric.span, 20))
        for _ in range(50):
            if isinstance(basis, Ray) or min(basis.slacks(pool, ZERO)) > -TINY:
                return
            offered = (
                [s for s, slack in zip(pool, basis.slacks(pool, ZERO)) if slack < -TINY][:1] if one_by_one else pool
            )
            yield (basis := basis.improved(offered, ZERO, TINY / 2, TINY / 2))
    raise AssertionError("the pivots did not end")


def assert_as_highs(rows):
    """Return whether the program is feasible."""
    expected, (*_, last) = by_highs(rows), list(steps(rows))
    assert isinstance(last, Ray) == (expected.status == 2)
    if isinstance(last, Ray):
        constant, *slopes = sum(float(w) * np.array(list(map(float, s.row))) for s, w in last.support)
        assert constant < -1e-9 and slopes == pytest.approx([0] * len(slopes), abs=1e-9)
        assert all(s.relation == "=" or (s.relation == ">=" and w > 0) for s, w in last.support)
        return False
    u = last.point(ZERO)
    point = np.array([1, *map(float, last.program.coefficients(u))])
    assert float(u.entries()[-1]) == pytest.approx(expected.fun, abs=1e-7)
    assert abs(rows["bounded"] @ point).max() == pytest.approx(expected.fun, abs=1e-7)
    assert (rows[">="] @ point > -1e-9).all() and (abs(rows["="] @ point) < 1e-9).all()
    return True


@pytest.mark.parametrize("size", [100, 1], ids=["generic", "degenerate"])
def test_the_optimum_is_that_of_highs(size):
    assert all(assert_as_highs(random_rows(seed, 1 + seed % 6, size, 0)) for seed in range(30))


@pytest.mark.parametrize("size", [100, 1], ids=["generic", "degenerate"])
def test_conditions_give_the_optimum_of_highs_or_a_ray_where_it_finds_none(size):
    feasible = [assert_as_highs(random_rows(seed, 1 + seed % 5, size, 1 + seed % 7)) for seed in range(60)]
    assert 10 < sum(feasible) < 50


@pytest.mark.parametrize("size", [100, 1], ids=["generic", "degenerate"])
def test_a_large_program_is_solved_by_pivots_in_doubles(size, monkeypatch):
    monkeypatch.setattr(simplex, "_long", lambda rows: pytest.fail("long floats were needed"))
    assert all(assert_as_highs(random_rows(seed, simplex.DOUBLES_FROM + 3, size, 0)) for seed in range(3))


def test_long_floats_mend_what_doubles_got_wrong(monkeypatch):
    monkeypatch.setattr(simplex, "_pivots_in_doubles", lambda table, tolerances, places: places[::-1])
    assert assert_as_highs(random_rows(0, simplex.DOUBLES_FROM + 1, 100, 0))


@pytest.mark.parametrize("seed", range(6))
def test_bringing_in_one_sample_keeps_the_weights_positive_and_never_lowers_the_bound(seed):
    rows = random_rows(seed, 6, 2, 0)
    bases = list(steps(rows, one_by_one=True))
    bounds = [round(float(basis.point(ZERO).entries()[-1]), 9) for basis in bases]
    assert len(bases) > 1 and all(basis.is_feasible for basis in bases)
    assert bounds == sorted(bounds) and bounds[-1] == pytest.approx(by_highs(rows).fun)


def test_a_sample_with_weight_only_from_the_perturbation_does_not_bind():
    # |z1 + 1| and |z1 - 1| force c = 1, and leave z2 free in [-1, 1].
    rows = {"bounded": np.array([[1, 1, 0], [-1, 1, 0], [0, 0, 1]])}
    *_, last = steps(rows)
    assert sorted((each.binds, round(float(each.weight), 9)) for each in last.weighted) == [
        (False, 0),
        (True, 0.5),
        (True, 0.5),
    ]
