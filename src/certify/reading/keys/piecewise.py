"""f and the weight, each one expression or one for each set, and the domain cut so that one holds on each piece."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

from certify.errors import InputError
from certify.problem.budget import within
from certify.problem.domains import fingerprint
from certify.problem.expression import Expression
from certify.problem.statement import Function, Piece
from certify.reading import limits
from certify.reading.geometry.constraints import SignConstraint, Union, constraints_of
from certify.reading.geometry.cover import case_closure, require_cover
from certify.reading.geometry.pieces import piece_of
from certify.reading.keys.branches import Branches
from certify.reading.sets.grammar import TypedSet
from certify.reading.syntax.expressions import ExpressionArithmetic
from certify.reading.syntax.lists import clauses, top_level
from certify.reading.syntax.names import suggestion
from certify.reading.syntax.parser import parse
from certify.reading.syntax.tokens import WORDS, Tokens


@dataclass(frozen=True)
class Case:
    """An expression or a condition as it was typed, and the set after its `on`, if it has one."""

    tokens: Tokens
    region: TypedSet | None = None


def case_of(tokens: Tokens, listed: Collection[str]) -> Case:
    """Return the clause parted at its `on`. If vars lists "on", or both o and n, a typed "on" is no keyword."""
    is_listed = "on" in listed or {"o", "n"} <= set(listed)
    marks = [
        i
        for i in top_level(tokens)
        if i and (tokens[i].kind, tokens[i].text) == ("word", "on") and tokens[i - 1].ends_value
        if not (is_listed and tokens[i].source)
    ]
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

    Without a region, the first function that has sets gives the domain. A weight on the same sets as f, in any order,
    goes with it case by case, and does not cut the domain again.
    """
    parts = uncut = [] if region is None else [_Part(piece) for piece in region.pieces(variables)]
    sets = {key: [c.region.union(variables) for c in cases if c.region] for key, cases in functions.items()}
    shapes = {key: [set(map(fingerprint, filter(None, map(piece_of, union)))) for union in sets[key]] for key in sets}
    for key in filter(sets.get, sets):
        if key != "f" and _is_reordering(shapes[key], shapes.get("f", [])):
            numbers = [shapes[key].index(shape) for shape in shapes["f"]]
            parts = [replace(part, cases={**part.cases, key: numbers[part.cases["f"]]}) for part in parts]
        else:
            parts = _cut(parts, sets[key], key)
            uncut = uncut or parts
    values = {}
    for key, cases in functions.items():
        arithmetic = ExpressionArithmetic(variables)
        values[key] = [parse(case.tokens, arithmetic) for case in cases]
    found = {key: _function([values[key][part.cases.get(key, 0)] for part in parts]) for key in functions}
    typed = [(u, constraints) for u, union in zip(values.get("f", ()), sets.get("f", ())) for constraints in union]
    branches = Branches(typed, [part.piece for part in uncut]) if sets.get("f") else None
    return tuple(part.piece for part in parts), found, branches


def _is_reordering(sets: Sequence[object], others: Sequence[object]) -> bool:
    """Return whether two lists have the same sets, each once."""
    return len(sets) == len(others) and all(sets.count(one) == others.count(one) == 1 for one in sets)


def _function(values: list[Expression]) -> Function:
    return values[0] if all(value == values[0] for value in values) else tuple(values)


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
