"""Goals proved >= 0 on each chart of a tree that covers a box: "Subdivision" in docs/format-3.md."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import chain, repeat
from typing import Any

from flint import fmpq_mpoly

from certify.checker import limits, text
from certify.checker.text import require
from certify.checker.version2.bisection.series import series_of
from certify.checker.version2.derivations.charts import CubeChart
from certify.checker.version2.derivations.facts import Facts
from certify.checker.version2.derivations.taylor_models import TaylorModeller, total
from certify.checker.version2.expressions import ExpressionReader
from certify.errors import Rejected
from certify.problem.balls import Unclear
from certify.problem.budget import within
from certify.problem.expression import Call, Expression, call, calls_in, folded

MAX_ORDER = 64


def prove_by_subdivision(
    value: Any, goals: Sequence[Expression], tree_count: int, facts: Facts, read: ExpressionReader
) -> None:
    """Prove that the goals are defined and >= 0 wherever the facts hold. So many of the first have their own trees."""
    fields = text.record(value, "a subdivision", ("box", "constraints", "order", "bits", "trees"))
    order, bits = text.integer(fields["order"], "order"), text.integer(fields["bits"], "bits")
    require(order >= 1 and bits >= 1, "the order and the bits of a subdivision must be positive")
    within(order, MAX_ORDER, "on the order of a subdivision")
    within(bits, limits.MAX_WORKING_PRECISION, "bits in a subdivision")
    box = []
    for x, side in zip(read.ring.gens(), text.items(fields["box"], "a box", read.ring.nvars())):
        a, b = text.rationals(side, "a side of a box", 2)
        require(
            a <= b and facts.is_evident(x - a) and facts.is_evident(b - x), "the box of a subdivision is not evident"
        )
        box.append((a, b))
    constraints = list(map(read, text.items(fields["constraints"], "constraints")))
    require(all(map(facts.is_evident, constraints)), "a constraint of a subdivision is not evident")
    trees = text.items(fields["trees"], "trees", tree_count)
    with series_of(order + 1, max(bits, 2)):
        for goal, tree in zip(goals, chain(trees, repeat([["bound"]]))):
            _TreeChecker(ResolvedGoal(goal, constraints, facts, order), read).check(tree, CubeChart.of_box(box))


class ResolvedGoal:
    """A goal and the constraints, with each `abs` resolved whose argument has an evident sign."""

    def __init__(self, goal: Expression, constraints: Sequence[Expression], facts: Facts, order: int) -> None:
        def is_evident(u: Expression) -> bool:
            with suppress(Rejected):  # The facts need not show that u is defined.
                return facts.is_evident(u)
            return False

        def node(part: Call, arguments: list[Expression]) -> Expression:
            signed = (arguments[0], -arguments[0]) if part.name == "abs" else ()
            return next(filter(is_evident, signed), call(part.name, arguments, part.ring))

        resolved, self.order = folded(lambda g: g, node), order
        self.goal, self.constraints = resolved(goal), list(map(resolved, constraints))
        roots = (part for u in (self.goal, *self.constraints) for part in calls_in(u) if part.is_root)
        self._evident = {id(root) for root in roots if is_evident(root.arguments[0])}

    def on(self, chart: CubeChart) -> TaylorModeller:
        return TaylorModeller(chart, self.order, self._evident)


class _TreeChecker:
    def __init__(self, resolved: ResolvedGoal, read: ExpressionReader) -> None:
        self._resolved, self._read = resolved, read

    def check(self, tree: Any, first: CubeChart) -> None:
        pending = [first]
        for move in text.items(tree, "a tree"):
            require(bool(pending), "a tree has a move too many")
            try:
                pending += reversed(self._moved(pending.pop(), text.items(move, "a move")))
            except Unclear:
                raise Rejected("an expression is not proved defined on a chart of a subdivision") from None
        require(not pending, "a tree leaves a chart unproved")

    def _moved(self, chart: CubeChart, move: list[Any]) -> list[CubeChart]:
        """Return the charts that are left to prove, in place of this one."""
        modeller, constraints = self._resolved.on(chart), self._resolved.constraints

        def index(value: Any, count: int = chart.dimension) -> int:
            require(0 <= text.integer(value, "an index") < count, "a move names no coordinate or no constraint")
            return int(value)

        def is_bounded_below(u: Expression) -> bool:
            return all(c >= 0 for c in modeller.coefficients(modeller.model(u)))

        match move:
            case ["cut", i, r]:
                require(0 < text.rational(r) < 1, "a cut must lie between 0 and 1")
                return chart.cut(index(i), text.rational(r))
            case ["flip", i]:
                return chart.flip(index(i))
            case ["power", i, k]:
                require(text.integer(k, "a power") >= 1, "the power of a coordinate must be positive")
                return chart.power(index(i), k)
            case ["fan", i, j]:
                require(index(i) != index(j), "a fan needs two coordinates")
                return chart.fan(i, j)
            case ["level", written, *ends]:
                h, (a, b) = self._read(written), text.interval(ends)
                if not isinstance(h, fmpq_mpoly) or h.is_constant() or chart.has_level:
                    raise Rejected("a chart may have one level, of a rational polynomial that is not constant")
                require(is_bounded_below(h - a) and is_bounded_below(b - h), "the range of a level is not proved")
                return chart.level(h, a, b)
            case ["bound", *pairs] if len(pairs) % 2 == 0:
                model = modeller.model(self._resolved.goal)
                for k, r in zip(pairs[::2], map(text.rational, pairs[1::2])):
                    require(r >= 0, "the multiplier of a constraint is negative")
                    model = total(model, modeller.model(constraints[index(k, len(constraints))]), -r)
                require(
                    all(c >= 0 for c in modeller.coefficients(model)), "a goal is not bounded below by 0 on a chart"
                )
                return []
            case ["empty", k]:
                model = modeller.model(constraints[index(k, len(constraints))])
                require(all(c < 0 for c in modeller.coefficients(model)), "a chart is not proved to be empty")
                return []
        raise Rejected("a tree has a move that is unknown, or has the wrong length")
