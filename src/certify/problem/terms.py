"""A polynomial with constant coefficients, such as (x + sqrt(2))^2, multiplied out into its terms."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import reduce
from operator import add as plus

from flint import fmpq_mpoly

from certify.errors import Rejected
from certify.problem.budget import spend
from certify.problem.constants import value_at
from certify.problem.expression import Call, Expression, add, divide, folded, multiply
from certify.problem.statement import Exponent

Terms = dict[Exponent, Expression]
# Handling one term costs about this many nanoseconds.
TERM_COST = 10_000


def exponent_sum(i: Exponent, k: Exponent) -> Exponent:
    """Return the exponent of x^i x^k."""
    return tuple(map(plus, i, k))


def terms_of(u: Expression, side: Callable[[Call], int] | None = None) -> Terms:
    """Return the coefficients of an expanded polynomial. `side` proves the sign that `abs` or `sign` meets."""
    context = u.context()
    origin, one = (0,) * context.nvars(), context.constant(1)

    def collected(terms: Sequence[tuple[Exponent, Expression]]) -> Terms:
        spend(TERM_COST * len(terms))
        groups = defaultdict(list)
        for k, c in terms:
            groups[k].append(c)
        return {k: add(*group) for k, group in groups.items()}

    def times(p: Terms, q: Terms) -> Terms:
        spend(TERM_COST * len(p) * len(q))
        return collected([(exponent_sum(i, k), multiply(a, b)) for i, a in p.items() for k, b in q.items()])

    def leaf(g: fmpq_mpoly) -> Terms:
        return {tuple(map(int, k)): context.constant(c) for k, c in g.terms()}

    def node(part: Call, arguments: list[Terms]) -> Terms:
        if part.is_constant():
            return {origin: value_at(part, ())}
        match part.name:
            case "+":
                return collected([term for terms in arguments for term in terms.items()])
            case "*":
                return reduce(times, arguments)
            case "^" if not part.is_root:
                return reduce(times, arguments[:1] * int(part.exponent.p), {origin: one})
            case "/" if part.arguments[1].is_constant():
                return times(arguments[0], {origin: value_at(divide(one, part.arguments[1]), ())})
            case "abs" | "sign" if side:
                signed: Terms = {origin: side(part) * one}
                return times(arguments[0], signed) if part.name == "abs" else signed
        raise Rejected("in several variables, and for an exact value, only polynomials are integrated")

    return folded(leaf, node)(u)
