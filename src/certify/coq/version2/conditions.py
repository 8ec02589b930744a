"""The nodes and the conditions of the statement, each written as itself, with Coquelicot's derivatives."""

from collections.abc import Iterator
from itertools import combinations_with_replacement

from flint import fmpq

from certify.coq import formulas
from certify.coq.terms import applied
from certify.coq.version2.cuts import require_unfilled
from certify.coq.version2.expressions import Assertion, called, compared
from certify.coq.version2.forms import stated_form
from certify.coq.version2.refusal import refusal
from certify.coq.version2.space import StatedFunction
from certify.coq.version2.vocabulary import StatedRequirement, StatedSet, Vocabulary
from certify.problem.expression import add
from certify.problem.space import cell_at, cells, knots_of
from certify.problem.statement import Condition, Point

_JUMP = formulas.definition(
    "How far g rises across the point k.",
    "jump (g : R -> R) (k : R) : R",
    "real (Lim (fun h => g (k + Rabs h) - g (k - Rabs h)) 0)",
)


def conditions(words: Vocabulary) -> Iterator[StatedRequirement]:
    """Yield the sentences that make p an approximant."""
    document, problem = words.document, words.problem
    for index, node in enumerate(problem.nodes):
        point, place = list(map(formulas.number, node)), list(map(document.read.ring.constant, node))
        f, p = words.f[0], words.p_at(place)
        needs, goal = [*words.needs(f, place), *words.needs(p, place)], formulas.minus(p.at(point), f.at(point))
        yield words.sentence(None, needs, compared(goal, "="), document.numbers("node", index))
    for index, condition in enumerate(problem.conditions):
        numbers = document.numbers("condition", index)
        if condition.is_pointwise:
            yield words.sentence(None, *_form(words, condition, None), numbers)
        elif words.p is None or any(document.required[number].rows is not None for number in numbers):
            yield from (each for k, number in enumerate(numbers) for each in _in_cell(words, condition, k, number))
        else:
            on = words.domain if condition.on is None else words.set("A set.", f"set{index + 1}", condition.on)
            yield from _on_a_set(words, words.p, condition, on, numbers)
    for index, degree in enumerate(problem.cell_degrees):
        for k, number in enumerate(document.numbers("degree", index), degree + 1):
            coefficient = words.p_on((index,)).at([formulas.number(0)], [k])
            yield words.sentence(None, [], compared(coefficient, "="), [number])


def _on_a_set(
    words: Vocabulary, p: StatedFunction, condition: Condition, on: StatedSet, numbers: list[int]
) -> Iterator[StatedRequirement]:
    problem = words.problem
    if condition.relation in ("convex", "concave"):
        yield _curvature(words, p, 1 if condition.relation == "convex" else -1, on, numbers)
    elif isinstance(problem.f, tuple) and condition.has("f"):
        count = len(cells(problem))
        for i, part in enumerate(words.parts):
            yield words.sentence(part, *_form(words, condition, p, i), numbers[i * count : (i + 1) * count])
    else:
        at_knots = [number for number in numbers if words.document.required[number].knot]
        on_cells = [number for number in numbers if number not in at_knots]
        yield words.sentence(on, *_form(words, condition, p), on_cells, is_rough=problem.roughness(condition) > 0)
        yield from (words.sentence(None, *_jump(words, condition, number), [number]) for number in at_knots)


def _in_cell(words: Vocabulary, condition: Condition, place: int, number: int) -> Iterator[StatedRequirement]:
    """Yield the sentences of one requirement, which has this place among the condition's, by the cells' polynomials."""
    requirement, problem = words.document.required[number], words.problem
    if condition.relation in ("convex", "concave"):
        raise refusal(f"the condition {condition.relation} at the rows of a table")
    if requirement.knot:
        yield words.sentence(None, *_jump(words, condition, number), [number])
    elif requirement.rows is None:
        part = place // len(cells(problem)) if isinstance(problem.f, tuple) and condition.has("f") else 0
        stated = _form(words, condition, words.p_on(requirement.cell), part)
        yield words.sentence(words.cell_set(number), *stated, [number], is_of_cell=True)
    for row in requirement.rows or ():
        yield words.at_row(*_form(words, condition, words.p_on(requirement.cell), 0, row), number, row)


def _form(
    words: Vocabulary, condition: Condition, p: StatedFunction | None, part: int = 0, row: Point = ()
) -> tuple[list[Assertion], Assertion]:
    """Return what a condition needs to be defined, and the condition."""
    needs, form = stated_form(words, condition, part, p, row)
    return needs, compared(form, condition.relation)


def _curvature(words: Vocabulary, p: StatedFunction, sign: int, on: StatedSet, numbers: list[int]) -> StatedRequirement:
    """Return that the Hessian of p, or of -p, is >= 0 at each unit vector u."""
    d, terms, needs = len(words.x), [], []
    more = [f"u{i + 1}" for i in range(d)]
    u = formulas.coordinates([*words.names, *more])[d:]
    for i, j in combinations_with_replacement(range(d), 2):
        orders = [(k == i) + (k == j) for k in range(d)]
        terms.append((fmpq(sign if i == j else 2 * sign), [*formulas.monomial(orders, u), p.at(words.x, orders)]))
        needs += words.needs(p, None, orders)
    unit = formulas.combination([*((fmpq(1), [formulas.power(t, 2)]) for t in u), (fmpq(-1), [])])
    goal = compared(formulas.combination(terms), ">=")
    return words.sentence(on, needs, goal, numbers, more=more, given=[compared(unit, "=")])


def _jump(words: Vocabulary, condition: Condition, number: int) -> tuple[list[Assertion], Assertion]:
    """Return the condition on the jump at a knot inside its set. That is what the highest derivative means there."""
    problem, write, (knots,) = words.problem, words.write, knots_of(words.problem)
    (i,) = cell_at(problem, words.document.required[number].knot)
    order, written = problem.smooth_at(i) + 1, problem.knots[0][i]
    highest = [term for term in condition.terms if (term.of, term.at, term.orders) == ("p", None, (order + 1,))]
    require_unfilled([term.factor for term in highest], [written])
    knot = write(written, ())
    if words.p is None:
        jump = formulas.minus(*(words.p_on((k,)).at([knot], [order]) for k in (i + 1, i)))
    else:
        write.paragraphs[_JUMP], one = None, words.document.read("1")
        before, _, after = map(words.terms, [add(knots[0], -one), *knots, add(knots[-1], one)][i : i + 3])
        data = applied("Jump", words.p.at(words.x, [order]).data, before, knot.data, after)
        jump = called(f"jump (Derive_n (p c) {order})", [knot], data)
    terms = (write.factors(term.factor, [knot]) for term in highest)
    needs = [each for term in highest for each in write.needs(term.factor, [knot])]
    return needs, compared(formulas.combination([(c, [*factors, jump]) for c, factors in terms]), condition.relation)
