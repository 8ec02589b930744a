"""The nodes and the conditions of the statement, each written as itself, with Coquelicot's derivatives."""

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement

from flint import fmpq

from certify.coq import formulas
from certify.coq.terms import applied
from certify.coq.version2.cuts import require_unfilled
from certify.coq.version2.expressions import Assertion, called, compared
from certify.coq.version2.vocabulary import StatedRequirement, StatedSet, Vocabulary
from certify.problem.constants import compare
from certify.problem.expression import add
from certify.problem.intervals import segments
from certify.problem.space import cells, knots_of
from certify.problem.statement import Condition, Derivative

_JUMP = formulas.definition(
    "How far g rises across the point k.",
    "jump (g : R -> R) (k : R) : R",
    "real (Lim (fun h => g (k + Rabs h) - g (k - Rabs h)) 0)",
)


def conditions(words: Vocabulary) -> Iterator[StatedRequirement]:
    """Yield the sentences that make p an approximant."""
    document, f, p = words.document, words.f[0], words.p
    for index, node in enumerate(words.problem.nodes):
        point, place = list(map(formulas.number, node)), list(map(document.read.ring.constant, node))
        needs, goal = [*words.needs(f, place), *words.needs(p, place)], formulas.minus(p.at(point), f.at(point))
        yield words.sentence(None, needs, compared(goal, "="), document.numbers("node", index))
    for index, condition in enumerate(words.problem.conditions):
        numbers = document.numbers("condition", index)
        if condition.is_pointwise:
            yield words.sentence(None, *_form(words, condition), numbers)
        else:
            on = words.domain if condition.on is None else words.set("A set.", f"set{index + 1}", condition.on)
            yield from _on_a_set(words, condition, on, numbers)


def _on_a_set(
    words: Vocabulary, condition: Condition, on: StatedSet, numbers: list[int]
) -> Iterator[StatedRequirement]:
    problem = words.problem
    if condition.relation in ("convex", "concave"):
        yield _curvature(words, 1 if condition.relation == "convex" else -1, on, numbers)
    elif isinstance(problem.f, tuple) and any(term.of == "f" for term in condition.terms):
        count = len(cells(problem))
        for i, part in enumerate(words.parts):
            yield words.sentence(part, *_form(words, condition, i), numbers[i * count : (i + 1) * count])
    else:
        of_p = [term for term in condition.terms if term.of == "p" and term.at is None]
        is_rough = any(knots and k > problem.smooth for term in of_p for knots, k in zip(problem.knots, term.orders))
        at_knots = [number for number in numbers if words.document.required[number].knot]
        on_cells = [number for number in numbers if number not in at_knots]
        yield words.sentence(on, *_form(words, condition), on_cells, is_rough=is_rough)
        if is_rough and (highest := [term for term in of_p if term.orders[0] == problem.smooth + 2]):
            for (needs, goal), number in zip(_jumps(words, highest, condition.relation, on), at_knots, strict=True):
                yield words.sentence(None, needs, goal, [number])


def _form(words: Vocabulary, condition: Condition, part: int = 0) -> tuple[list[Assertion], Assertion]:
    """Return what a condition needs to be defined on a part of the domain, and the condition."""
    write, x = words.write, words.x
    terms, needs = [], []
    for term in condition.terms:
        g = words.p if term.of == "p" else words.f[part]
        c, factors = write.factors(term.factor, x)
        terms.append((c, [*factors, g.at(x if term.at is None else [write(a, ()) for a in term.at], term.orders)]))
        needs += [*write.needs(term.factor, x), *words.needs(g, term.at, term.orders)]
    form = formulas.combination([*terms, *write.summands(condition.rest, x)])
    return [*needs, *write.needs(condition.rest, x)], compared(form, condition.relation)


def _curvature(words: Vocabulary, sign: int, on: StatedSet, numbers: list[int]) -> StatedRequirement:
    """Return that the Hessian of p, or of -p, is >= 0 at each unit vector u."""
    d, terms, needs = len(words.x), [], []
    more = [f"u{i + 1}" for i in range(d)]
    u = formulas.coordinates([*words.names, *more])[d:]
    for i, j in combinations_with_replacement(range(d), 2):
        orders = [(k == i) + (k == j) for k in range(d)]
        terms.append((fmpq(sign if i == j else 2 * sign), [*formulas.monomial(orders, u), words.p.at(words.x, orders)]))
        needs += words.needs(words.p, None, orders)
    unit = formulas.combination([*((fmpq(1), [formulas.power(t, 2)]) for t in u), (fmpq(-1), [])])
    goal = compared(formulas.combination(terms), ">=")
    return words.sentence(on, needs, goal, numbers, more=more, given=[compared(unit, "=")])


def _jumps(
    words: Vocabulary, highest: Sequence[Derivative], relation: str, on: StatedSet
) -> Iterator[tuple[list[Assertion], Assertion]]:
    """Yield a condition on the jump at each knot inside the set. That is what the highest derivative means there."""
    (knots,), order, write = knots_of(words.problem), words.problem.smooth + 1, words.write
    one, intervals = words.document.read("1"), segments(on.pieces)
    neighbours = [words.terms(x) for x in (add(knots[0], -one), *knots, add(knots[-1], one))]
    for i, written in enumerate(words.problem.knots[0]):
        if any(compare(a, knots[i]) < 0 < compare(b, knots[i]) for a, b in intervals):
            write.paragraphs[_JUMP] = None
            require_unfilled([term.factor for term in highest], [written])
            knot = write(written, ())
            data = applied("Jump", words.p.at(words.x, [order]).data, neighbours[i], knot.data, neighbours[i + 2])
            jump = called(f"jump (Derive_n (p c) {order})", [knot], data)
            terms = (write.factors(term.factor, [knot]) for term in highest)
            needs = [each for term in highest for each in write.needs(term.factor, [knot])]
            yield needs, compared(formulas.combination([(c, [*factors, jump]) for c, factors in terms]), relation)
