"""The limits on a problem as a whole."""

from collections.abc import Iterator
from math import comb, prod

from flint import fmpq_mpoly

from certify.errors import InputError
from certify.problem.domains import domain_name
from certify.problem.expression import Expression
from certify.problem.space import members
from certify.problem.statement import Problem
from certify.reading import limits


def expressions_of(problem: Problem) -> Iterator[Expression]:
    """Yield the expressions of f, the weight, the basis and the conditions."""
    for function in (problem.f, problem.weight, problem.basis):
        if function is not None and not isinstance(function, str):
            yield from function if isinstance(function, tuple) else [function]
    for condition in problem.conditions:
        yield from (condition.rest, *(term.factor for term in condition.terms))


def check_size(problem: Problem) -> None:
    """Refuse too many monomials. On a named domain, the variables that f lacks drop out of a classical problem."""
    data = (*expressions_of(problem), *(g for piece in problem.domain for g in piece.constraints))
    degrees = (int(g.total_degree()) for g in data if isinstance(g, fmpq_mpoly))
    n = max(0, problem.degree, sum(problem.degrees or ()), *degrees)
    d = needed = len(problem.variables)
    if problem.is_classical and not problem.least and not problem.nodes and domain_name(problem):
        needed = sum(power > 0 for power in problem.polynomial.degrees())
    for count, limit in ((needed, limits.MONOMIALS), (d, limits.ALL_MONOMIALS)):
        if comb(n + count, count) > limit:
            raise InputError(
                f"the problem is too large: degree {n} in {count} variables has {comb(n + count, count):,} monomials, "
                f"past the limit of {limit:,}"
            )
    if not problem.is_classical and problem.basis is None:
        _check_space(problem)


def _check_space(problem: Problem) -> None:
    cells = prod(len(knots) + 1 for knots in problem.knots)
    if cells * len(problem.domain) > limits.MEMBERS:
        raise InputError(f"knots: the cells, times the domain's pieces, are past the limit of {limits.MEMBERS:,}")
    if len(problem.allowed_exponents()) > limits.MEMBERS or len(members(problem)) > limits.MEMBERS:
        raise InputError(f"the space is past the limit of {limits.MEMBERS:,} dimensions")
