"""The cone that proves one goal: which products of constraints multiply squares, and squares of what."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from flint import fmpq_mat, fmpq_mpoly

from relax.linear import pivots
from relax.program.chart import forms
from relax.program.symmetry import Combination, adapted_bases, composed, orbit
from relax.program.task import Goal

PRODUCTS = 32  # Off the simplex, longer products of constraints join up to this many in all, doubled at each level.


@dataclass(frozen=True)
class Summand:
    """multiplier * (squares of combinations of the basis), as forms in the chart.

    The multiplier is the product of the constraints with these indices, among the inequalities and then the implied.
    """

    constraints: tuple[int, ...]
    multiplier: fmpq_mpoly
    basis: tuple[Combination, ...]


def cone_degree(goal: Goal, level: int) -> int:
    """Return the degree of the identity. Level 0 is the lowest that can hold the requirement."""
    lowest = max(1, *(int(v.total_degree()) for v in (goal.offset, goal.scale, *goal.slopes)))
    if goal.chart.barycentric:
        return lowest + level
    highest = max(lowest, 2, *(int(g.total_degree()) for g in (*goal.inequalities, *goal.equations)))
    return highest + highest % 2 + 2 * level


def _factors(constraints: Sequence[fmpq_mpoly]) -> list[tuple[int, ...]]:
    """Pair opposite parallel half-spaces: their product is a quadric that implies both."""
    factors, free = list[tuple[int, ...]](), list(range(len(constraints)))
    while free:
        g = constraints[i := free.pop(0)]
        for j in free if g.total_degree() == 1 else []:
            ratio = g.leading_coefficient() / constraints[j].leading_coefficient()
            if ratio < 0 and (g - ratio * constraints[j]).is_constant():
                free.remove(j)
                factors.append((i, j))
                break
        else:
            factors.append((i,))
    return factors


def _products(goal: Goal, degree: int, level: int) -> Iterator[tuple[int, ...]]:
    """Yield the indices of each product of constraints that may multiply squares."""
    count = len(goal.inequalities)
    if goal.chart.barycentric:
        for size in range(degree % 2, min(degree, count) + 1, 2):
            yield from itertools.combinations(range(count), size)
        return
    factors, total = _factors(goal.inequalities), 0
    for size in range(len(factors) + 1):
        total += math.comb(len(factors), size)
        if size > 1 and total > PRODUCTS << level:
            break
        for chosen in itertools.combinations(factors, size):
            yield tuple(sorted(itertools.chain(*chosen)))
    for factor in _factors(goal.implied):
        yield tuple(count + i for i in factor)


def _independent(goal: Goal, basis: list[Combination], degree: int) -> list[Combination]:
    """Drop the members that the equations make redundant: with them no moment matrix is definite."""
    chart, multiples = goal.chart, list[fmpq_mpoly]()
    for h in goal.equations:
        multiples += [chart.form(h) * chart.ring.term(1, e) for e in forms(chart.d + 1, degree - int(h.total_degree()))]
    if not multiples:
        return basis
    columns = multiples + [chart.ring.from_dict(b) for b in basis]
    _, kept = pivots(fmpq_mat([[v[e] for v in columns] for e in forms(chart.d + 1, degree)]))
    return [basis[j - len(multiples)] for j in kept if j >= len(multiples)]


def summands(goal: Goal, degree: int, level: int) -> Iterator[Summand]:
    """Yield the summands, one for each orbit of multipliers and each representation of its stabiliser."""
    chart, constraints = goal.chart, (*goal.inequalities, *goal.implied)
    constraint_forms = [chart.form(g) for g in constraints]
    maps = [chart.map(g) for g in goal.maps]
    index = {str(g): i for i, g in enumerate(goal.inequalities)}
    actions = [{i: index[str(composed(g, h))] for i, g in enumerate(goal.inequalities)} for h in goal.maps]
    seen: set[frozenset[int]] = set()
    for chosen in _products(goal, degree, level):
        rest = degree - sum(int(constraints[i].total_degree()) for i in chosen)
        if rest < 0 or frozenset(chosen) in seen:
            continue
        seen.update(orbit(frozenset(chosen), lambda s: (frozenset(a.get(i, i) for i in s) for a in actions)))
        # An odd degree left over occurs only off the simplex, where t0 = 1 fills it.
        multiplier = math.prod((constraint_forms[i] for i in chosen), start=chart.ring.gen(0) ** (rest % 2))
        for basis in adapted_bases(forms(chart.d + 1, rest // 2), maps, multiplier):
            if basis := _independent(goal, basis, rest // 2):
                yield Summand(chosen, multiplier, tuple(basis))
