"""A subdivision as the library's trees."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import product
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from certify.certificate.writing import Json
from certify.checker import text
from certify.checker.version2.expressions import ExpressionReader
from certify.coq.field import read_interval
from certify.coq.terms import applied, integer, listing
from certify.coq.version2.refusal import refusal
from certify.coq.version2.terms import TermWriter, rational
from certify.errors import Rejected
from certify.problem.constants import sign, value_at
from certify.problem.expression import Expression, call, folded

Chart = Callable[[Sequence[fmpq]], list[fmpq]]  # From its coordinates to the variables.


def box(pairs: Sequence[Sequence[str]]) -> str:
    return listing(applied("pair", *(rational(text.rational(end)) for end in pair)) for pair in pairs)


def subdivided(subdivision: Json, goals: Sequence[Expression], read: ExpressionReader, terms: TermWriter) -> str:
    """Return the library's derivation for a certificate's subdivision: one tree of moves for each goal.

    The charts are followed here only to find their corners, for `_require_room`.
    """

    def tree(moves: Iterator[list[Any]], goal: Expression, constraints: Sequence[Expression], chart: Chart) -> str:
        def after(i: int, value: Callable[[Sequence[fmpq]], fmpq]) -> str:
            return tree(moves, goal, constraints, lambda t: chart([*t[:i], value(t), *t[i + 1 :]]))

        match next(moves, ["bound"]):
            case ["cut", int(i), share]:
                r = text.rational(share)
                parts = after(i, lambda t: r * t[i]), after(i, lambda t: r + (1 - r) * t[i])
                return applied("Cut", i, integer(r.p), r.q, *parts)
            case ["flip", int(i)]:
                return applied("Flip", i, after(i, lambda t: 1 - t[i]))
            case ["power", int(i), int(k)]:
                return applied("Raise", i, k, after(i, lambda t: t[i] ** k))
            case ["fan", int(i), int(j)]:
                return applied("Fan", i, j, after(j, lambda t: t[i] * t[j]), after(i, lambda t: t[i] * t[j]))
            case ["level", level, low, high]:
                h, a, b = read(level), text.rational(low), text.rational(high)
                new_goal, *rewritten = (_in_powers(u, h) for u in (goal, *constraints))
                rest = tree(moves, new_goal, rewritten, lambda t: [*chart(t[:-1]), a + (b - a) * t[-1]])
                return applied(
                    "Level", terms(h), rational(a), rational(b), listing(map(terms, rewritten)), terms(new_goal), rest
                )
            case ["empty", int(k)]:
                return applied("Empty", terms(constraints[k]))
            case move:
                _require_room(goal, chart)
                multiples = zip(move[1::2], map(text.rational, move[2::2]))
                return applied(
                    "Bound", listing(listing((rational(r), terms(constraints[int(k)]))) for k, r in multiples)
                )

    def first_chart(t: Sequence[fmpq]) -> list[fmpq]:
        return [a + (b - a) * share for share, (a, b) in zip(t, map(read_interval, subdivision["box"]))]

    listed = list(map(read, subdivision["constraints"]))
    trees = (tree(iter(moves), goal, listed, first_chart) for moves, goal in zip(subdivision["trees"], goals))
    each = [applied("Subdivided", box(subdivision["box"]), found) for found in trees]
    return each[0] if len(each) == 1 else applied("Separately", *each)


def _require_room(goal: Expression, chart: Chart) -> None:
    """Refuse a goal that is 0 at a corner of the chart. The library can show that only of a rational polynomial."""
    context = goal.context()
    for corner in () if isinstance(goal, fmpq_mpoly) else product((fmpq(0), fmpq(1)), repeat=context.nvars()):
        with suppress(Rejected):
            if sign(value_at(goal, list(map(context.constant, chart(corner))))) == 0:
                raise refusal("a subdivision for a bound or a condition that is met with equality")


def _in_powers(u: Expression, h: Expression) -> Expression:
    """Return the expression with one more variable s, and each polynomial in it as P0 + P1 s + ..., where s is h."""
    if not isinstance(h, fmpq_mpoly) or h.is_constant():
        return u
    context = fmpq_mpoly_ctx.get((*u.context().names(), f"_s{u.context().nvars()}"), "lex")
    divisor = h.project_to_context(context) - context.gens()[-1]

    def reduced(g: fmpq_mpoly) -> Expression:
        return g.project_to_context(context) % divisor

    return folded(reduced, lambda part, arguments: call(part.name, arguments, context))(u)
