"""The sets and functions that the statement defines, and the sentences that are made of them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import cast

from flint import fmpq_mpoly

from certify.coq import formulas
from certify.coq.terms import Definitions, applied, listing
from certify.coq.version2 import cuts
from certify.coq.version2.document import GeneralDocument
from certify.coq.version2.expressions import Assertion, FormulaWriter, compared
from certify.coq.version2.space import StatedFunction, approximant
from certify.coq.version2.terms import TermWriter
from certify.problem.expression import Expression, expanded
from certify.problem.intervals import in_order
from certify.problem.space import CellIndex, cell_at, cells, knots_of
from certify.problem.statement import Function, Piece, Point, on_piece

# A variable keeps its name only if it has this form, which no keyword has, nor any name that the statement uses.
_HARMLESS = re.compile(r"(?![cefkpruw])[a-z][0-9]*")


@dataclass(frozen=True)
class StatedSet:
    """A set of the statement. `text` says that the variables lie in it."""

    text: str
    pieces: Sequence[Piece]
    data: Sequence[str]


@dataclass(frozen=True)
class StatedRequirement:
    """A sentence of the statement, and the numbers of the certificate's requirements that stand for it.

    It leaves out the points `apart`: where a quotient is filled in and, if it is rough, the knots. One `is_of_cell`
    if its set lies in one cell. One that has a `row` is about that row of a table alone.
    """

    text: str
    data: str
    numbers: Sequence[int]
    pieces: Sequence[Piece] = ()
    apart: Sequence[Expression] = ()
    is_rough: bool = False
    is_of_cell: bool = False
    row: Point = ()


def all_of(assertions: Sequence[Assertion]) -> str:
    return " /\\ ".join(each.text for each in dict.fromkeys(assertions))


def _data(assertions: Sequence[Assertion]) -> str:
    return listing(each.data for each in dict.fromkeys(assertions))


class Vocabulary:
    """Defines the domain, f and p. Where f or the weight is given in pieces, each piece is a *part* with a label.

    A spline that may jump has no `p`, but only a polynomial for each cell. A table has no domain and no f.
    """

    def __init__(self, document: GeneralDocument, terms: TermWriter, definitions: Definitions) -> None:
        self.document, self.problem, self.terms, self._name = document, document.problem, terms, definitions.name
        self.write, self._paragraphs = FormulaWriter(terms), list[str]()
        problem, names = self.problem, self.problem.variables
        self.names = names if all(map(_HARMLESS.fullmatch, names)) else [f"x{i + 1}" for i in range(len(names))]
        self.x, self.point = formulas.coordinates(self.names), " ".join(self.names)

        self.labels = [str(i + 1) for i in range(len(problem.domain))] if problem.is_in_pieces else [""]
        if problem.data:
            self.domain, self.parts = StatedSet("True", (), ()), []
        elif problem.is_in_pieces:
            labelled = zip(self.labels, problem.domain)
            self.parts = [self.set("A piece of the domain.", f"domain{label}", [piece]) for label, piece in labelled]
            union = " \\/ ".join(part.text for part in self.parts)
            self.domain = StatedSet(f"({union})", problem.domain, [part.data[0] for part in self.parts])
        else:
            self.domain = self.set("The domain.", "domain", problem.domain)
            self.parts = [self.domain]
        is_named = problem.nodes or any(form.has("f") for form in (*problem.objective, *problem.conditions))
        self.f = self.functions("The function to approximate", "f", problem.f) if is_named and not problem.data else []
        self._of_cells: dict[CellIndex, StatedFunction] = {}
        self.p = None if problem.has_jumps else self._approximant("p", None, "with the real coefficients c")
        is_weighted = not (problem.weight is None or isinstance(problem.weight, str) or document.has_no_approximant)
        self.weights = self.functions("The weight", "w", cast(Function, problem.weight)) if is_weighted else []

    def _approximant(self, name: str, cell: CellIndex | None, words: str) -> StatedFunction:
        kind, p = approximant(self.problem, self.write, self.x, cell)
        self.define(f"{kind} {words}.", f"{name} (c : nat -> R) ({self.point} : R) : R", p.text)
        return StatedFunction(f"{name} c", self._name("formula", p.data), self.x, self.problem.basis or ())

    def p_on(self, cell: CellIndex) -> StatedFunction:
        """Return the polynomial that p is on a cell, which is defined when it is first needed."""
        if self.p and not self.problem.knots:
            return self.p
        if cell not in self._of_cells:
            number = cells(self.problem).index(cell) + 1
            self._of_cells[cell] = self._approximant(f"p{number}", cell, f"on its cell {number}")
        return self._of_cells[cell]

    def p_at(self, point: Sequence[Expression]) -> StatedFunction:
        """Return a function that gives p around a point of constants."""
        return self.p or self.p_on(cell_at(self.problem, tuple(map(expanded, point))))

    def cell_set(self, number: int) -> StatedSet:
        """Define the set of the requirement with this number, which lies in one cell."""
        requirement = self.document.required[number]
        whose = "the domain" if requirement.role == "error" else f"the set of condition {requirement.index + 1}"
        meaning = f"A part of {whose}, in cell {cells(self.problem).index(requirement.cell) + 1}."
        return self.set(meaning, f"part{number + 1}", [requirement.piece])

    def at_row(self, needs: Sequence[Assertion], goal: Assertion, number: int, row: Point) -> StatedRequirement:
        """Return the sentence for one row of a requirement."""
        return replace(self.sentence(None, needs, goal, [number]), row=row)

    def paragraphs(self) -> list[str]:
        """Return the definitions so far."""
        return [*formulas.renaming(self.names, self.problem.variables), *self.write.paragraphs, *self._paragraphs]

    def define(self, meaning: str, head: str, body: str) -> None:
        self._paragraphs.append(formulas.definition(meaning, head, body))

    def set(self, meaning: str, name: str, pieces: Sequence[Piece]) -> StatedSet:
        """Define a union of pieces."""

        def constraints(piece: Piece) -> list[Assertion]:
            relations = [*((g, ">=") for g in piece.inequalities), *((h, "=") for h in piece.equations)]
            return [compared(self.write(g, self.x), relation) for g, relation in relations]

        each = list(map(constraints, pieces))
        texts = [all_of(assertions) or "True" for assertions in each]
        union = texts[0] if len(texts) == 1 else " \\/\n".join(f"({text})" for text in texts)
        self.define(meaning, f"{name} ({self.point} : R) : Prop", union)
        data = [self._name("piece", f"({_data(piece)} : list assertion)") for piece in each]
        return StatedSet(f"{name} {self.point}", pieces, data)

    def functions(self, meaning: str, name: str, given: Function) -> list[StatedFunction]:
        """Define one function, or one for each piece, and return one for each part of the domain."""
        found = []
        for i, label in enumerate(self.labels if isinstance(given, tuple) else [""]):
            u, where = self.write(on_piece(given, i), self.x), f", on piece {label}" if label else ""
            self.define(f"{meaning}{where}.", f"{name}{label} ({self.point} : R) : R", u.text)
            found.append(StatedFunction(name + label, self._name("formula", u.data), self.x, [on_piece(given, i)]))
        return found if isinstance(given, tuple) else found * len(self.labels)

    def needs(
        self, g: StatedFunction, place: Sequence[Expression] | None = None, orders: Sequence[int] = ()
    ) -> list[Assertion]:
        """Return what a derivative of a function needs to be defined, at a point of constants or at the variables."""
        if place is not None:
            cuts.require_unfilled(g.parts, place)
        point = self.x if place is None else [self.write(x, ()) for x in place]
        found = [each for u in g.parts for each in self.write.needs(u, point)]
        is_polynomial = all(isinstance(u, fmpq_mpoly) for u in g.parts)
        return found if is_polynomial else [*found, *g.is_differentiable(point, orders)]

    def sentence(
        self,
        on: StatedSet | None,
        needs: Sequence[Assertion],
        goal: Assertion,
        numbers: Sequence[int],
        *,
        more: Sequence[str] = (),
        given: Sequence[Assertion] = (),
        is_rough: bool = False,
        is_of_cell: bool = False,
        defined: str = "",
    ) -> StatedRequirement:
        """Return that the goal is defined and holds: just once, or on a set and for `more` variables as `given`.

        Without an upper proof, nothing shows that all the points of 0/0 were found, and one more would make a lower
        bound vacuous. So the goal is then asked only where it is defined, which makes that bound the stronger.
        """
        holes = [x for number in numbers for x in cuts.holes(self.document, number, on.pieces)] if on else []
        apart = in_order([*holes, *(knots_of(self.problem)[0] if is_rough else ())])
        left_out = apart if self.document.proofs or is_rough else ()
        given = [*given, *(compared(self.write.distance(self.x[0], a), "<>") for a in left_out)]
        premise = all_of(given)
        if needs and not self.document.proofs:
            given, needs, premise = [*given, *needs], [], defined or all_of([*given, *needs])
        text = "".join(f"{each} -> " for each in (on.text if on else "", premise) if each)
        text += f"{defined or f'({all_of(needs)})'} /\\ {goal.text}" if needs else goal.text
        if on is None:
            return StatedRequirement(text, applied("Requirement 0 []", _data(given), _data(needs), goal.data), numbers)
        data = applied("Requirement", len(self.x) + len(more), listing(on.data), _data(given), _data(needs), goal.data)
        text = f"forall {' '.join((*self.names, *more))}, {text}"
        return StatedRequirement(text, data, numbers, on.pieces, apart, is_rough, is_of_cell)
