"""The statement of the general problem, over Coq's real numbers: the one part of the file that must be read.

It is written from the problem, and not from the requirements that the package derives. Those only say which parts of
the certificate belong to each of the statement's own.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations_with_replacement

from flint import fmpq, fmpq_mpoly

from certify.coq import formulas
from certify.coq.formulas import WORD, Formula, definition, minus, times
from certify.coq.terms import Definitions, applied, listing
from certify.coq.version2 import cuts
from certify.coq.version2.document import GeneralDocument
from certify.coq.version2.expressions import Assertion, FormulaWriter, called, compared, quotient
from certify.coq.version2.refusal import refusal
from certify.coq.version2.space import StatedFunction, approximant
from certify.coq.version2.terms import TermWriter
from certify.problem.constants import compare
from certify.problem.expression import Expression, add, expanded, rational_value
from certify.problem.intervals import in_order, segments
from certify.problem.space import cells, knots_of
from certify.problem.statement import Condition, Derivative, Piece, on_piece

# A variable keeps its name only if it has this form, which no keyword has, nor any name that the statement uses.
_HARMLESS = re.compile(r"(?![cefkpruw])[a-z][0-9]*")

_JUMP = definition(
    "How far g rises across the point k.",
    "jump (g : R -> R) (k : R) : R",
    "real (Lim (fun h => g (k + Rabs h) - g (k - Rabs h)) 0)",
)


@dataclass(frozen=True)
class StatedSet:
    """A set of the statement. `text` says that the variables lie in it."""

    text: str
    pieces: Sequence[Piece]
    data: Sequence[str]


@dataclass(frozen=True)
class StatedRequirement:
    """A sentence of the statement, and the numbers of the certificate's requirements that stand for it.

    It leaves out the points `apart`: where a quotient is filled in and, if it is rough, the knots.
    """

    text: str
    data: str
    numbers: Sequence[int]
    pieces: Sequence[Piece] = ()
    apart: Sequence[Expression] = ()
    is_rough: bool = False


@dataclass
class GeneralStatement:
    """The definitions that end in `statement`, the library's `conclusion`, and the two lists of its `problem`."""

    paragraphs: list[str] = field(default_factory=list)
    conclusion: str = ""
    errors: list[StatedRequirement] = field(default_factory=list)
    conditions: list[StatedRequirement] = field(default_factory=list)


def _both(assertions: Sequence[Assertion]) -> str:
    return " /\\ ".join(each.text for each in assertions)


def _data(assertions: Sequence[Assertion]) -> str:
    return listing(each.data for each in assertions)


class StatementWriter:
    """Writes the statement of one certificate."""

    def __init__(self, document: GeneralDocument, terms: TermWriter, definitions: Definitions) -> None:
        self._document, self._problem, self._terms, self._name = document, document.problem, terms, definitions.name
        self._write, self._stated = FormulaWriter(terms), GeneralStatement()
        names = self._problem.variables
        self._names = names if all(map(_HARMLESS.fullmatch, names)) else [f"x{i + 1}" for i in range(len(names))]
        self._x, self._point = formulas.coordinates(self._names), " ".join(self._names)

        # Where f or the weight is given in pieces, each piece has definitions of its own, with its number.
        problem = self._problem
        self._labels = [str(i + 1) for i in range(len(problem.domain))] if problem.is_in_pieces else [""]
        self._parts = [self._part(i, label) for i, label in enumerate(self._labels)]
        self._domain = self._union() if problem.is_in_pieces else self._parts[0]
        self._f = self._functions("f", "The function to approximate", problem.f)
        kind, p = approximant(problem, self._write, self._x)
        self._define(f"{kind} with the real coefficients c.", f"p (c : nat -> R) ({self._point} : R) : R", p.text)
        self._p = StatedFunction("p c", self._name("formula", p.data), self._x, problem.basis or ())

    def statement(self) -> GeneralStatement:
        """Return the statement."""
        stated, problem = self._stated, self._problem
        if not self._document.has_no_approximant:
            self._errors()
        for index, node in enumerate(problem.nodes):
            point = [formulas.number(x) for x in node]
            place = [self._document.read.ring.constant(x) for x in node]
            needs = [each for g in (self._f[0], self._p) for each in self._needs(g, place)]
            goal = compared(minus(self._p.at(point), self._f[0].at(point)), "=")
            stated.conditions.append(self._requirement(None, needs, goal, self._numbers("node", index)))
        for index, condition in enumerate(problem.conditions):
            stated.conditions += self._condition(condition, self._numbers("condition", index))
        self._conclude()
        stated.paragraphs[:0] = *formulas.renaming(self._names, problem.variables), *self._write.paragraphs
        return stated

    def _define(self, meaning: str, head: str, body: str) -> None:
        self._stated.paragraphs.append(definition(meaning, head, body))

    def _numbers(self, role: str, index: int | None) -> list[int]:
        listed = enumerate(self._document.required)
        return [k for k, each in listed if each.role == role and index in (None, each.index)]

    def _set(self, pieces: Sequence[Piece]) -> StatedSet:
        def constraints(piece: Piece) -> list[Assertion]:
            relations = [*((g, ">=") for g in piece.inequalities), *((h, "=") for h in piece.equations)]
            return [compared(self._write(g, self._x), relation) for g, relation in relations]

        each = list(map(constraints, pieces))
        texts = [_both(assertions) or "True" for assertions in each]
        text = texts[0] if len(texts) == 1 else " \\/\n".join(f"({text})" for text in texts)
        return StatedSet(text, pieces, [self._name("piece", f"({_data(piece)} : list assertion)") for piece in each])

    def _named(self, meaning: str, name: str, found: StatedSet) -> StatedSet:
        self._define(meaning, f"{name} ({self._point} : R) : Prop", found.text)
        return replace(found, text=f"{name} {self._point}")

    def _part(self, i: int, label: str) -> StatedSet:
        pieces = self._problem.domain[i : i + 1] if label else self._problem.domain
        return self._named("A piece of the domain." if label else "The domain.", f"domain{label}", self._set(pieces))

    def _union(self) -> StatedSet:
        text, data = " \\/ ".join(part.text for part in self._parts), [part.data[0] for part in self._parts]
        return StatedSet(f"({text})", self._problem.domain, data)

    def _functions(self, name: str, meaning: str, given: Expression | tuple[Expression, ...]) -> list[StatedFunction]:
        """Define one function, or one for each piece, and return one for each part of the domain."""
        found = []
        for i, label in enumerate(self._labels if isinstance(given, tuple) else [""]):
            u = self._write(on_piece(given, i), self._x)
            self._define(f"{meaning}{label and f', on piece {label}'}.", f"{name}{label} ({self._point} : R) : R", u.text)
            found.append(StatedFunction(name + label, self._name("formula", u.data), self._x, [on_piece(given, i)]))
        return found if isinstance(given, tuple) else found * len(self._labels)

    def _needs(self, g: StatedFunction, place: Sequence[Expression] | None, orders: Sequence[int] = ()) -> list[Assertion]:
        """Return what a derivative of a function needs to be defined, at a point of constants or at the variables."""
        if place is not None and len(place) == 1 and any(cuts.has_zero_denominator(u, place) for u in g.parts):
            raise refusal("a condition at a point where a quotient is filled in")
        point = self._x if place is None else [self._write(x, ()) for x in place]
        found = [each for u in g.parts for each in self._write.needs(u, point)]
        is_polynomial = all(isinstance(u, fmpq_mpoly) for u in g.parts)
        return found if is_polynomial else [*found, *g.is_differentiable(point, orders)]

    def _requirement(
        self,
        on: StatedSet | None,
        needs: Sequence[Assertion],
        goal: Assertion,
        numbers: Sequence[int],
        *,
        given: Sequence[Assertion] = (),
        more: Sequence[str] = (),
        is_rough: bool = False,
        defined: str = "",
    ) -> StatedRequirement:
        """Return that the goal is defined and holds: on a set, with `more` variables that are as `given`, or just once."""
        needs = list(dict.fromkeys(needs))
        text = f"{defined or f'({_both(needs)})'} /\\ {goal.text}" if needs else goal.text
        if on is None:
            return StatedRequirement(text, applied("Requirement 0 [] []", _data(needs), goal.data), numbers)
        holes = [x for k in numbers for x in cuts.holes(self._document, k, on.pieces)]
        apart = in_order([*holes, *(knots_of(self._problem)[0] if is_rough else ())])
        given = [*given, *(compared(self._distance(x), "<>") for x in apart)]
        premises = "".join(f"{premise} -> " for premise in (on.text, _both(given)) if premise)
        data = applied("Requirement", len(self._x) + len(more), listing(on.data), _data(given), _data(needs), goal.data)
        text = f"forall {' '.join((*self._names, *more))}, {premises}{text}"
        return StatedRequirement(text, data, numbers, on.pieces, apart, is_rough)

    def _distance(self, x: Expression) -> Formula:
        return self._x[0] if rational_value(x) == 0 else minus(self._x[0], self._write(x, ()))

    def _errors(self) -> None:
        weight, point, x = self._problem.weight, self._point, self._x
        weights = [] if weight is None or isinstance(weight, str) else self._functions("w", "The weight", weight)
        for i, (label, part, f) in enumerate(zip(self._labels, self._parts, self._f)):
            error = minus(f.at(x), self._p.at(x))
            needs = [each for g in (f, *weights[i : i + 1], self._p) for each in self._needs(g, None)]
            if weights:
                error = times(weights[i].at(x), error)
            elif weight is not None:
                error, needs = quotient(error, f.at(x)), [*needs, compared(f.at(x), "<>")]
            if needs:
                reason = "Where the error is defined. Coq gives its functions a value elsewhere too."
                self._define(reason, f"defined{label} ({point} : R) : Prop", _both(list(dict.fromkeys(needs))))
            self._define("The error at a point.", f"error{label} c ({point} : R) : R", f"Rabs ({error.text})")
            goal = Assertion(f"error{label} c {point} <= e", applied("pair Bounded", error.data))
            numbers = self._numbers("error", i if label else None)
            self._stated.errors.append(self._requirement(part, needs, goal, numbers, defined=f"defined{label} {point}"))
        reason = "The error is defined, and is at most e, on the domain."
        if any(each.apart for each in self._stated.errors):
            reason += " A point at which it is 0/0 is left out: a limit there adds nothing to the supremum."
        self._define(reason, "bounded c (e : R) : Prop", _conjunction(self._stated.errors))

    def _condition(self, condition: Condition, numbers: list[int]) -> Iterator[StatedRequirement]:
        if condition.is_pointwise:
            yield self._requirement(None, *self._form(condition, 0), numbers)
            return
        on = self._domain if condition.on is None else self._named("A set.", f"set{len(self._stated.conditions) + 1}", self._set(condition.on))
        if condition.relation in ("convex", "concave"):
            yield self._curvature(on, 1 if condition.relation == "convex" else -1, numbers)
        elif isinstance(self._problem.f, tuple) and any(term.of == "f" for term in condition.terms):
            count = len(cells(self._problem))
            for i, part in enumerate(self._parts):
                yield self._requirement(part, *self._form(condition, i), numbers[i * count : (i + 1) * count])
        else:
            of_p = [term for term in condition.terms if term.of == "p" and term.at is None]
            knots, smooth = knots_of(self._problem), self._problem.smooth
            is_rough = any(of_x and k > smooth for term in of_p for of_x, k in zip(knots, term.orders))
            on_cells = [k for k in numbers if not self._document.required[k].knot]
            yield self._requirement(on, *self._form(condition, 0), on_cells, is_rough=is_rough)
            if is_rough and (highest := [term for term in of_p if term.orders[0] == smooth + 2]):
                yield from self._jumps(highest, condition.relation, on, [k for k in numbers if k not in on_cells])

    def _form(self, condition: Condition, part: int) -> tuple[list[Assertion], Assertion]:
        """Return what a condition needs to be defined, and the condition."""
        write, x = self._write, self._x
        terms, needs = [], []
        for term in condition.terms:
            g = self._p if term.of == "p" else self._f[part]
            c, factors = write.factors(term.factor, x)
            terms.append((c, [*factors, g.at(x if term.at is None else [write(a, ()) for a in term.at], term.orders)]))
            needs += [*write.needs(term.factor, x), *self._needs(g, term.at, term.orders)]
        form = formulas.combination([*terms, *write.summands(condition.rest, x)])
        return [*needs, *write.needs(condition.rest, x)], compared(form, condition.relation)

    def _curvature(self, on: StatedSet, sign: int, numbers: list[int]) -> StatedRequirement:
        """Return that the Hessian of p, or of -p, is >= 0 at each unit vector u."""
        d, terms, needs = len(self._x), [], []
        more = [f"u{i + 1}" for i in range(d)]
        u = formulas.coordinates([*self._names, *more])[d:]
        for i, j in combinations_with_replacement(range(d), 2):
            orders = [(k == i) + (k == j) for k in range(d)]
            terms.append((fmpq(sign if i == j else 2 * sign), [*formulas.monomial(orders, u), self._p.at(self._x, orders)]))
            needs += self._needs(self._p, None, orders)
        unit = formulas.combination([*((fmpq(1), [formulas.power(t, 2)]) for t in u), (fmpq(-1), [])])
        goal = compared(formulas.combination(terms), ">=")
        return self._requirement(on, needs, goal, numbers, given=[compared(unit, "=")], more=more)

    def _jumps(self, highest: Sequence[Derivative], relation: str, on: StatedSet, numbers: list[int]) -> Iterator[StatedRequirement]:
        """Yield a condition on the jump at each knot inside the set, which is what the highest derivative means there."""
        (knots,), order = knots_of(self._problem), self._problem.smooth + 1
        neighbours, intervals = [add(knots[0], -self._document.read("1")), *knots, add(knots[-1], self._document.read("1"))], segments(on.pieces)
        inner = [i for i, knot in enumerate(knots) if any(compare(a, knot) < 0 < compare(b, knot) for a, b in intervals)]
        for i, number in zip(inner, numbers, strict=True):
            self._write.paragraphs[_JUMP] = None
            knot, slope = self._write(self._problem.knots[0][i], ()), self._p.at(self._x, [order])
            data = applied("Jump", slope.data, self._terms(neighbours[i]), knot.data, self._terms(neighbours[i + 2]))
            jump = called(f"jump (Derive_n (p c) {order})", [knot], data)
            terms = (self._write.factors(term.factor, [knot]) for term in highest)
            goal = compared(formulas.combination([(c, [*factors, jump]) for c, factors in terms]), relation)
            needs = [each for term in highest for each in self._write.needs(term.factor, [knot])]
            yield self._requirement(None, needs, goal, [number])

    def _conclude(self) -> None:
        stated = self._stated
        if stated.conditions:
            reason = "The conditions on an approximant."
            if any(each.is_rough for each in stated.conditions):
                reason += " A derivative that a spline may lack at its knots is taken between them, or as a jump."
            self._define(reason, "admissible (c : nat -> R) : Prop", _conjunction(stated.conditions))
        if self._document.has_no_approximant and stated.conditions:
            self._define("The theorem: the conditions cannot all hold.", "statement : Prop", "forall c, ~ admissible c")
            stated.conclusion = "Infeasible"
            return
        provided, assuming = ("admissible c /\\ ", "admissible c -> ") if stated.conditions else ("", "")
        conclusion, stated.conclusion = formulas.conclusion(
            self._document.claim,
            ("No approximant's error has a bound below E.", f"forall c e, {assuming}0 <= e -> bounded c e -> E <= e"),
            ("Some approximant's error has the bound E.", f"exists c, {provided}bounded c E"),
        )
        stated.paragraphs += conclusion


def _conjunction(required: Sequence[StatedRequirement]) -> str:
    return required[0].text if len(required) == 1 else " /\\\n".join(f"({each.text})" for each in required)
