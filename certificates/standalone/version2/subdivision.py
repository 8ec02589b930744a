"""A subdivision, of version 3: moves cover the set with charts, and a Taylor model bounds the goal on each."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

from standalone.all_versions.text import read_interval, read_rational
from standalone.all_versions.values import entries, keys, lookup, typed
from standalone.arithmetic.polynomials import ZERO
from standalone.expressions.facts import Facts
from standalone.expressions.nodes import Expression, gather, node
from standalone.expressions.places import TooWide
from standalone.parts import PARTS
from standalone.reals.balls import Imprecise, precision
from standalone.rejection import limit, require
from standalone.version2.charts import DEGREE, Chart, coordinate, stretched
from standalone.version2.taylor import Summands, TaylorModels

MOVES = "cut flip power fan level bound empty"
MORE_CUTS = 12  # A chart on which a bound fails is halved so many times, in each coordinate by turns.


class Subdivision:
    """One method for each move. From a chart, the goal and the arguments, it returns the charts to put back."""

    def __init__(self, proof: Any, names: Sequence[str], facts: Facts, read: Callable[[Any], Expression]) -> None:
        box, constraints, self.order, self.bits, self.trees = keys(proof, "box constraints order bits trees")
        require(names, "a subdivision serves only a requirement with variables")
        require(min(typed(self.order, int), typed(self.bits, int)) >= 1, "the order or the bits are below 1")
        limit(self.order, 64, "on the order of a subdivision")
        limit(self.bits, 2**16, "bits of a subdivision")
        self.read, self.summands, sides = read, Summands(names, facts), []
        for i, pair in enumerate(entries(box, len(names))):
            x, (a, b) = node("variable", value=names[i]), map(read_rational, entries(pair, 2))
            require(a <= b, "the ends of a subdivision's box are not in order")
            require(facts.evident(x - a) and facts.evident(-x + b), "a side of a subdivision's box is not evident")
            sides.append(stretched(i, a, b))
        self.first = Chart((ZERO, *reversed(sides)), len(names))
        listed = [*map(read, entries(constraints))]
        require(all(map(facts.evident, listed)), "a constraint of a subdivision is not evident")
        self.constraints = [*map(self.summands.resolved, listed)]

    def prove(self, goals: list[Expression], listed: int) -> None:
        """Follow one tree for each goal. Only so many are listed: any other goal is that of the members left out."""
        require(len(entries(self.trees)) == listed, "a subdivision has not one tree for each goal")
        for goal, tree in zip(
            map(self.summands.resolved, goals), [*self.trees, *[[["bound"]]] * (len(goals) - listed)]
        ):
            stack = [(self.first, 0)]
            for move in entries(tree):
                require(stack, "a tree goes on after its last chart")
                require(entries(move) and move[0] in MOVES.split(), "a move is unknown")
                chart, depth = stack.pop()
                limit(depth, 400, "moves that lead to one chart")
                stack += [(part, depth + 1) for part in reversed(getattr(self, move[0])(chart, goal, move[1:]))]
            require(not stack, "a tree leaves a chart unproved")

    def cut(self, chart: Chart, _: Expression, arguments: list[Any]) -> list[Chart]:
        i, text = entries(arguments, 2)
        require(0 < (r := read_rational(text)) < 1, "a cut is not between 0 and 1")
        return chart.cut(lookup(range(chart.coordinates), i), r)

    def flip(self, chart: Chart, _: Expression, arguments: list[Any]) -> list[Chart]:
        i = lookup(range(chart.coordinates), *entries(arguments, 1))
        return [chart.moved(i, stretched(i, 1, 0))]

    def power(self, chart: Chart, _: Expression, arguments: list[Any]) -> list[Chart]:
        i, k = entries(arguments, 2)
        require(typed(k, int) >= 1, "the power of a coordinate is below 1")
        limit(k, DEGREE, "on a degree on a chart")
        return [chart.moved(lookup(range(chart.coordinates), i), coordinate(i, k))]

    def fan(self, chart: Chart, _: Expression, arguments: list[Any]) -> list[Chart]:
        i, j = (lookup(range(chart.coordinates), index) for index in entries(arguments, 2))
        require(i != j, "a fan has one coordinate twice")
        return [chart.moved(k, coordinate(i) * coordinate(j)) for k in (j, i)]

    def level(self, chart: Chart, _: Expression, arguments: list[Any]) -> list[Chart]:
        text, *ends = entries(arguments, 3)
        (p, others), (a, b) = self.summands.of(h := self.read(text)), read_interval(ends)
        require(any(p.terms) and not others, "a level is constant, or is no rational polynomial")
        require(not chart.level, "a chart has two levels")
        require(
            self.holds(h - a, chart) and self.holds(-h + b, chart), "a level could not be proved to lie in its range"
        )
        s = stretched(chart.coordinates, a, b)
        return [Chart((s, *chart.values[1:]), chart.coordinates + 1, p - coordinate(0))]

    def bound(self, chart: Chart, goal: Expression, arguments: list[Any]) -> list[Chart]:
        require(len(arguments) % 2 == 0, "a constraint of a bound has no multiplier")
        pairs = [(lookup(self.constraints, k), read_rational(r)) for k, r in zip(arguments[::2], arguments[1::2])]
        require(all(r >= 0 for _, r in pairs), "a multiplier of a constraint is negative")
        rest = gather("+", [goal, *(g * -r for g, r in pairs)])
        require(self.holds(rest, chart), "a goal could not be proved to be defined and >= 0 on a chart")
        return []

    def empty(self, chart: Chart, _: Expression, arguments: list[Any]) -> list[Chart]:
        g = lookup(self.constraints, *entries(arguments, 1))
        require(self.holds(-g, chart, strictly=True), "a chart could not be proved to be empty")
        return []

    def holds(self, e: Expression, chart: Chart, strictly: bool = False, cuts: int = 0) -> bool:
        """Return whether e is proved defined and >= 0, or > 0, at each real point of the chart."""
        with precision(self.bits + 64), suppress(TooWide, Imprecise):
            models = TaylorModels(chart, self.summands, self.order, wary=cuts > 0)
            if (low := models.least(models.of(e))) > 0 or (low == 0 and not strictly):
                return True
        halves = chart.cut(cuts % chart.coordinates, Fraction(1, 2))
        return cuts < MORE_CUTS and all(self.holds(e, half, strictly, cuts + 1) for half in halves)


PARTS["a subdivision"] = Subdivision
