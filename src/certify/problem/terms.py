"""A polynomial with constant coefficients, such as (x + sqrt(2))^2, multiplied out into its terms."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import reduce
from itertools import product
from operator import add as plus
from typing import NoReturn

from flint import fmpq_mpoly

from certify.errors import Rejected
from certify.problem.budget import spend
from certify.problem.constants import value_at
from certify.problem.expression import Call, Expression, add, divide, folded, multiply
from certify.problem.statement import Exponent

# A monomial times some calls, each by its name: x^2 exp(y) is ((2, 0), ("exp(y)",)).
Term = tuple[Exponent, tuple[str, ...]]
# The constant coefficient of each term. It may be 0, and that need not show.
Terms = dict[Term, Expression]
# Handling one term costs about this many nanoseconds.
TERM_COST = 10_000


def exponent_sum(i: Exponent, k: Exponent) -> Exponent:
    """Return the exponent of x^i x^k."""
    return tuple(map(plus, i, k))


def _collected(terms: Sequence[tuple[Term, Expression]]) -> Terms:
    spend(TERM_COST * len(terms))
    groups = defaultdict(list)
    for term, c in terms:
        groups[term].append(c)
    return {term: add(*group) for term, group in groups.items()}


def _times(p: Terms, q: Terms) -> Terms:
    spend(TERM_COST * len(p) * len(q))
    pairs = product(p.items(), q.items())
    terms = [((exponent_sum(i, k), tuple(sorted(s + t))), multiply(a, b)) for ((i, s), a), ((k, t), b) in pairs]
    return _collected(terms)


def multiplied_out(u: Expression, side: Callable[[Call, Terms], int], name: Callable[[Expression], str]) -> Terms:
    """Return the terms of an expanded expression. A call that cannot be multiplied out stays a factor, by `name`.

    `side` gets each `abs` and `sign` with the terms of its argument, and returns the argument's proved sign, or 0.
    """
    context = u.context()
    origin, one = (0,) * context.nvars(), context.constant(1)

    def leaf(g: fmpq_mpoly) -> Terms:
        return {(tuple(map(int, k)), ()): context.constant(c) for k, c in g.terms()}

    def factor(v: Expression) -> Terms:
        return {(origin, ()): value_at(v, ())} if v.is_constant() else {(origin, (name(v),)): one}

    def node(part: Call, arguments: list[Terms]) -> Terms:
        match part.name:
            case _ if part.is_constant():
                return factor(part)
            case "+":
                return _collected([term for terms in arguments for term in terms.items()])
            case "*":
                return reduce(_times, arguments)
            case "^" if not part.is_root:
                return reduce(_times, arguments[:1] * int(part.exponent.p), leaf(one))
            case "/":
                return _times(arguments[0], factor(divide(one, part.arguments[1])))
            case "abs" | "sign" if found := side(part, arguments[0]):
                return _times(arguments[0], leaf(found * one)) if part.name == "abs" else leaf(found * one)
        return factor(part)

    return folded(leaf, node)(u)


def terms_of(u: Expression, side: Callable[[Call], int] | None = None) -> dict[Exponent, Expression]:
    """Return the coefficients of an expanded polynomial. `side` proves the sign of an argument of `abs` or `sign`."""

    def refuse(_: Expression) -> NoReturn:
        raise Rejected("in several variables, and for an exact value, only polynomials are integrated")

    return {k: c for (k, _), c in multiplied_out(u, lambda part, _: side(part) if side else 0, refuse).items()}
