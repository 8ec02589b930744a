"""The exact simplex method, against HiGHS. Each of its answers carries a proof, which is expanded here."""

from collections import Counter

import numpy as np
import pytest
from flint import fmpq
from scipy.optimize import linprog

from certify.algebra.polynomials import combination
from certify.cells.bounding.facts import Empty, Fact, constant
from certify.cells.bounding.polyhedron import Polyhedron
from certify.problem.statement import ring

# SciPy's status codes.
SOLVED, INFEASIBLE, UNBOUNDED = 0, 2, 3


def program(kind, dice):
    """Return A, b and c, for the greatest c . x with b + A x >= 0."""
    d = dice.integers(1, 6)
    a = dice.integers(-3, 4, (dice.integers(1, 4 * d + 1), d))
    b = dice.integers(-3, 9, len(a))
    if kind == "degenerate":  # Most rows meet in one point.
        b = -a @ dice.integers(-2, 3, d) + (dice.random(len(a)) < 0.2)
    if kind == "equations":
        a, b = np.vstack([a, -a[: d // 2 + 1], a[:1]]), np.concatenate([b, -b[: d // 2 + 1], b[:1]])
    if kind == "lines":  # The set has no vertex.
        a[:, 0] = a[:, -1] * (d > 1)
    c = -a[dice.integers(len(a))] if dice.random() < 0.3 else dice.integers(-3, 4, d)
    return a, b, c if c.any() else c + 1


def by_highs(a, b, c):
    """HiGHS may confuse an empty set with an unbounded one, so emptiness is asked first."""
    if linprog(0 * c, -a, b, bounds=(None, None)).status == INFEASIBLE:
        return INFEASIBLE, None
    found = linprog(-c, -a, b, bounds=(None, None), options={"presolve": False})
    return found.status, found.fun


def is_derived(fact, given):
    uses_given = all(term.weight > 0 and term.root is None and term.factors[0] in given for term in fact.terms)
    return uses_given and fact.polynomial == sum(term.weight * term.factors[0].polynomial for term in fact.terms)


@pytest.mark.parametrize("kind", ["general", "degenerate", "equations", "lines"])
def test_random_programs_agree_with_highs(kind):
    dice, outcomes = np.random.default_rng(0), Counter()
    for _ in range(70):
        a, b, c = program(kind, dice)
        axes = ring("vwxyz"[: len(c)]).gens()
        facts = [Fact(combination(row, axes) + offset) for row, offset in zip(a.tolist(), b.tolist())]
        form, (status, value) = combination(c.tolist(), axes), by_highs(a, b, c)
        outcomes[status] += 1
        if status == INFEASIBLE:
            with pytest.raises(Empty) as raised:
                Polyhedron(facts, len(c)).ceiling(form)
            absurd = raised.value.contradiction
            assert is_derived(absurd, facts) and absurd.polynomial.is_constant() and constant(absurd.polynomial) < 0
        elif status == UNBOUNDED:
            assert Polyhedron(facts, len(c)).ceiling(form) is None
        else:
            found = Polyhedron(facts, len(c)).ceiling(form)
            assert is_derived(found, facts) and (found.polynomial + form).is_constant()
            assert float(constant(found.polynomial)) == pytest.approx(-value, abs=1e-8)
    assert outcomes[SOLVED] >= 10 and outcomes[UNBOUNDED] >= 3
    assert kind == "degenerate" or outcomes[INFEASIBLE] >= 10


def test_a_vertex_beyond_the_reach_of_doubles_is_exact():
    (x, y), n = ring("xy").gens(), 10**40
    wedge = Polyhedron([Fact(x), Fact(y - x * fmpq(n, n + 1)), Fact(x * fmpq(n - 1, n) + 1 - y)], 2)
    assert wedge.box([x, y]) == [(0, n * (n + 1)), (0, n * n)]


def test_short_coefficients_can_put_a_vertex_far_out():
    x, y, z = ring("xyz").gens()
    chain = Polyhedron([Fact(x), Fact(1000 * y - x), Fact(1000 * z - y), Fact(1000 - z)], 3)
    assert chain.extent(x) == (0, 10**9)


def test_a_strip_has_an_extent_across_it_and_no_box():
    x, y = ring("xy").gens()
    strip = Polyhedron([Fact(x + y - 1), Fact(3 - x - y), Fact(x)], 2)
    assert strip.extent(2 * x + 2 * y + 5) == (7, 11)
    assert strip.extent(x) is None and strip.box([x + y, x]) is None
