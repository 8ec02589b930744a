"""f and the weight, each one expression or one for each set: the branches, and the domain that their sets cut."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product

from certify.errors import InputError
from certify.problem.budget import within
from certify.problem.domains import fingerprint
from certify.problem.expression import Expression
from certify.problem.statement import Function, Piece
from certify.reading import limits
from certify.reading.geometry.constraints import SignConstraint, Union, constraints_of, contains, holds_at
from certify.reading.geometry.cover import case_closure, covers, interior_closure, require_cover
from certify.reading.geometry.pieces import closure, piece_of
from certify.reading.sets.grammar import TypedSet
from certify.reading.syntax.expressions import ExpressionArithmetic
from certify.reading.syntax.lists import clauses, top_level
from certify.reading.syntax.names import suggestion
from certify.reading.syntax.parser import parse
from certify.reading.syntax.tokens import WORDS, Tokens

# An expression of f, with the inequalities of its set as they were typed, or with a closed piece.
TypedBranch = tuple[Expression, Sequence[SignConstraint]]
ClosedBranch = tuple[Expression, Piece]


@dataclass(frozen=True)
class Case:
    """An expression or a condition as it was typed, and the set after its `on`, if it has one."""

    tokens: Tokens
    region: TypedSet | None = None


def case_of(tokens: Tokens, listed: Collection[str]) -> Case:
    """Return the clause parted at its `on`. If vars lists "on", or both o and n, a typed "on" is no keyword."""
    is_listed = "on" in listed or {"o", "n"} <= set(listed)
    words = [i for i in top_level(tokens) if (tokens[i].kind, tokens[i].text) == ("word", "on")]
    marks = [i for i in words if i and tokens[i - 1].ends_value and not (is_listed and tokens[i].source)]
    if not marks:
        return Case(tokens)
    if len(marks) > 1:
        raise tokens[marks[1]].error("a set runs to the next semicolon, so one is missing before this 'on'")
    if marks[0] + 1 == len(tokens):
        raise tokens[-1].error("a set is missing after 'on'")
    return Case(tokens[: marks[0]], TypedSet(tokens[marks[0] + 1 :]))


def cases_of(tokens: Tokens, listed: Collection[str]) -> list[Case]:
    """Return the cases of "1 on [1/2,1]; 0 on [-1,1/5]", or the one case of a plain expression."""
    if not any(token.text == "on" for token in tokens):
        return [Case(tokens)]
    parts = clauses(tokens)
    within(len(parts), limits.PIECES, "pieces")
    cases = [case_of(part, listed) for part in parts]
    if len(cases) > 1 and (bare := [case for case in cases if case.region is None]):
        raise bare[0].tokens[0].error("each expression needs its set, as in '1 on [0,1]; 0 on [2,3]'")
    return cases


def is_relative(tokens: Tokens, listed: Sequence[str]) -> bool:
    """Return whether the weight is the word "relative". Refuse a word like it, unless vars lists that as a variable."""
    if len(tokens) == 1 and tokens[0].text.lower() == "relative":
        return True
    for token in tokens:
        if token.kind in WORDS and token.text not in listed and suggestion(token.text, ("relative", "rel", "absolute")):
            raise token.error("write weight=relative alone for the relative error, and no weight for the absolute one")
    return False


@dataclass(frozen=True)
class Branches:
    """All the branches of f, and the domain before their sets or the weight's have cut it.

    Conditions on p need them: where two branches meet they must agree on a value. A derivative comes only from a branch
    whose set has an interior, and on the domain's boundary it is the one from inside.
    """

    typed: Sequence[TypedBranch]
    domain: Sequence[Piece]

    def at(self, point: Sequence[Expression], has_derivative: bool) -> list[Expression]:
        """Return the expressions that give f, or a derivative of it, at a point of expanded constants."""
        if not has_derivative:
            found = [u for u, constraints in self.typed if holds_at(constraints, point)]
            return found or _expressions_at(self._closed, point)
        found = _expressions_at(self._with_interior, point)
        return found if len(found) <= 1 else _expressions_at(self._in_domain, point) or found

    def on(self, pieces: Sequence[Piece], has_derivative: bool) -> list[ClosedBranch]:
        """Return branches that give f, or a derivative of it, on all of the pieces, or raise InputError."""
        if has_derivative:
            return [branch for piece in _without_covered(pieces) for branch in self._derivative_on(piece)]
        branches = []
        for (u, constraints), piece in product(self.typed, pieces):
            branches += [(u, part) for part in case_closure([*constraints_of(piece), *constraints], "f")]
        return _covering(branches, pieces, "value")

    def _derivative_on(self, piece: Piece) -> list[ClosedBranch]:
        is_inside = covers([part for _, part in self._in_domain], [piece])
        branches = _restricted(self._in_domain if is_inside else self._with_interior, piece)
        return _covering(branches, [piece], "derivative")

    @cached_property
    def _closed(self) -> list[ClosedBranch]:
        closed = ((u, piece_of(constraints)) for u, constraints in self.typed)
        return [(u, piece) for u, piece in closed if piece is not None]

    @cached_property
    def _with_interior(self) -> list[ClosedBranch]:
        """The branches whose sets have an interior, or all if they have the same expression."""
        closed = self._closed
        if all(u == closed[0][0] for u, _ in closed):
            return closed
        return [(u, piece) for u, piece in closed if closure([SignConstraint(g, True) for g in piece.constraints])]

    @cached_property
    def _in_domain(self) -> list[ClosedBranch]:
        """Those of them that meet the domain in more than an edge, cut to the domain."""
        return [branch for piece in _without_covered(self.domain) for branch in _restricted(self._with_interior, piece)]


def _expressions_at(branches: Sequence[ClosedBranch], point: Sequence[Expression]) -> list[Expression]:
    return [u for u, piece in branches if contains([piece], point)]


def _restricted(branches: Sequence[ClosedBranch], within: Piece) -> list[ClosedBranch]:
    """Cut the branches to the piece, and drop those that meet it in a point or an edge alone."""
    found = []
    for u, piece in branches:
        if (parts := interior_closure(piece, within)) is None:
            cause = "a set of f may meet the condition's in an edge, where it gives no derivative"
            raise InputError(f"subject: {cause}; write the derivative of f out, with one condition for each set")
        found += [(u, part) for part in parts]
    return found


def _without_covered(pieces: Sequence[Piece]) -> list[Piece]:
    """Return the same union, less each piece that the others cover, such as an edge between two."""
    kept = list(pieces)
    for piece in pieces:
        if covers(others := [other for other in kept if other is not piece], [piece]):
            kept = others
    return kept


def _covering(branches: list[ClosedBranch], pieces: Sequence[Piece], what: str) -> list[ClosedBranch]:
    doubt = f"subject: f was not proved to have a {what} on all of the set"
    require_cover([part for _, part in branches], pieces, f"subject: f has no {what} at", doubt)
    return branches


@dataclass(frozen=True)
class _Part:
    """A piece of the domain. For each key that has cut it, `cases` has the number of the case that holds on it.

    `strict` has the strict inequalities of those cases, which the closed piece has lost.
    """

    piece: Piece
    cases: Mapping[str, int] = field(default_factory=dict)
    strict: tuple[SignConstraint, ...] = ()


def on_pieces(
    functions: Mapping[str, Sequence[Case]], region: TypedSet | None, variables: Sequence[str]
) -> tuple[tuple[Piece, ...], dict[str, Function], Branches | None]:
    """Return the domain, the function of each key on it, and the branches of f if it has sets.

    Without a region, the first function that has sets gives the domain, which otherwise is all of space. A weight on
    the same sets as f, in any order, goes with it case by case, and does not cut the domain again.
    """
    parts = uncut = [] if region is None else [_Part(piece) for piece in region.pieces(variables)]
    sets = {key: [c.region.union(variables) for c in cases if c.region] for key, cases in functions.items()}
    shapes = {key: [set(map(fingerprint, filter(None, map(piece_of, union)))) for union in sets[key]] for key in sets}
    for key in filter(sets.get, sets):
        of_f = shapes.get("f", [])
        is_reordering = len(shapes[key]) == len(of_f) and all(shapes[key].count(s) == of_f.count(s) == 1 for s in of_f)
        if key != "f" and is_reordering:
            numbers = [shapes[key].index(shape) for shape in of_f]
            parts = [replace(part, cases={**part.cases, key: numbers[part.cases["f"]]}) for part in parts]
        else:
            parts = _cut(parts, sets[key], key)
            uncut = uncut or parts
    parts, values, found = parts or [_Part(Piece())], {}, dict[str, Function]()
    for key, cases in functions.items():
        arithmetic = ExpressionArithmetic(variables)
        values[key] = [parse(case.tokens, arithmetic) for case in cases]
        on_parts = tuple(values[key][part.cases.get(key, 0)] for part in parts)
        found[key] = on_parts[0] if all(u == on_parts[0] for u in on_parts) else on_parts
    typed = [(u, constraints) for u, union in zip(values.get("f", ()), sets.get("f", ())) for constraints in union]
    branches = Branches(typed, [part.piece for part in uncut]) if sets.get("f") else None
    return tuple(part.piece for part in parts), found, branches


def _cut(parts: list[_Part], sets: list[Union], key: str) -> list[_Part]:
    """Return the intersections of the parts, or of all space, with the sets. Refuse sets that leave a point out."""
    found: dict[object, _Part] = {}
    for number, union in enumerate(sets):
        for constraints in union:
            for part in parts or [_Part(Piece())]:
                cases, strict = {**part.cases, key: number}, (*part.strict, *(c for c in constraints if c.is_strict))
                for piece in case_closure([*constraints_of(part.piece), *part.strict, *constraints], key):
                    found.setdefault((fingerprint(piece), *cases.values()), _Part(piece, cases, strict))
                within(len(found), limits.PIECES, "pieces")
    pieces = [part.piece for part in found.values()]
    if not all(piece.constraints for piece in pieces):
        raise InputError(f"{key}: one of its sets is all of space, so give a domain too")
    if parts:
        proved = f"{key}: its sets do not cover the domain, but leave out"
        doubt = f"{key}: its sets were not proved to cover the domain"
        require_cover(pieces, [part.piece for part in parts], proved, doubt)
    if not pieces:
        raise InputError(f"{key}: its sets hold no point{' of the domain' if parts else ''}")
    return list(found.values())
