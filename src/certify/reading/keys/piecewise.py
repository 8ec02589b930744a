"""f and the weight, each one expression or one for each set, and the domain cut so that one holds on each piece."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from certify.errors import InputError
from certify.problem.budget import within
from certify.problem.expression import Expression
from certify.problem.statement import Function, Piece
from certify.reading import limits
from certify.reading.geometry.cover import case_closure, gap_in
from certify.reading.geometry.kinks import Bound
from certify.reading.geometry.pieces import bounds_of, identity, piece_of
from certify.reading.keys.branches import Branches, TypedBranch
from certify.reading.sets.grammar import TypedSet
from certify.reading.syntax.formulas import Formulas
from certify.reading.syntax.parser import formula
from certify.reading.syntax.tokens import VALUE_ENDS, Tokens, clauses, top_level


@dataclass(frozen=True)
class Case:
    """An expression or a condition as it was typed, and the set after its `on`, if it has one."""

    tokens: Tokens
    region: TypedSet | None = None


def case_of(tokens: Tokens, listed: Collection[str]) -> Case:
    """Return the clause parted at its `on`. In text that is a word like any other if vars lists it, or its letters."""
    is_listed = "on" in listed or {"o", "n"} <= set(listed)
    marks = [
        i
        for i in top_level(tokens)
        if i and (tokens[i].kind, tokens[i].text) == ("word", "on") and tokens[i - 1].kind in VALUE_ENDS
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


@dataclass(frozen=True)
class _Part:
    """A piece, with the number of the case that holds on it for each function so far, and their strict bounds."""

    piece: Piece
    choices: tuple[int, ...] = ()
    strict: tuple[Bound, ...] = ()


def on_pieces(
    functions: Sequence[Sequence[Case]], region: TypedSet | None, variables: Sequence[str]
) -> tuple[tuple[Piece, ...], list[Function], list[Branches | None]]:
    """Return the domain, the functions on it, and the branches of each function that has sets.

    Without a region, the first function that has sets gives the domain. Two functions on the same sets go together
    case by case.
    """
    parts = uncut = None if region is None else [_Part(piece) for piece in region.pieces(variables)]
    unions = [[case.region.union(variables) for case in cases if case.region] for cases in functions]
    cuts: list[list[object]] = []  # The sets of each function that has cut the domain.
    places: list[tuple[int, list[int]] | None] = []  # For each function, its cut, and its case for each set of that.
    for cases, sets in zip(functions, unions):
        own: list[object] = [{identity(piece) for piece in map(piece_of, union) if piece} for union in sets]
        if sets and cuts and _is_reordering(own, cuts[0]):
            places.append((0, [own.index(one) for one in cuts[0]]))
        elif sets:
            parts = _cut(parts, sets, cases[0].tokens[0].key)
            uncut = uncut or parts
            places.append((len(cuts), list(range(len(sets)))))
            cuts.append(own)
        else:
            places.append(None)
    parts = parts or []
    found: list[Function] = []
    branches: list[Branches | None] = []
    for cases, sets, place in zip(functions, unions, places):
        arithmetic = Formulas(variables)
        values = [formula(case.tokens, arithmetic) for case in cases]
        found.append(
            values[0] if place is None else _function([values[place[1][part.choices[place[0]]]] for part in parts])
        )
        typed = [TypedBranch(u, bounds) for u, union in zip(values, sets) for bounds in union]
        branches.append(Branches(typed, [part.piece for part in uncut or ()]) if sets else None)
    return tuple(part.piece for part in parts), found, branches


def _is_reordering(sets: list[object], others: list[object]) -> bool:
    """Return whether two lists have the same sets, each once."""
    return len(sets) == len(others) and all(sets.count(one) == others.count(one) == 1 for one in sets)


def _function(values: list[Expression]) -> Function:
    return values[0] if all(value == values[0] for value in values) else tuple(values)


def _cut(parts: list[_Part] | None, sets: list[list[list[Bound]]], key: str) -> list[_Part]:
    """Return the intersections of the parts, or of all space, with the sets. Refuse sets that leave a point out."""
    found: dict[object, _Part] = {}
    for number, union in enumerate(sets):
        for bounds in union:
            for part in parts or [_Part(Piece())]:
                choices, strict = (*part.choices, number), (*part.strict, *(b for b in bounds if b.is_strict))
                for piece in case_closure([*bounds_of(part.piece), *part.strict, *bounds], key):
                    found.setdefault((identity(piece), choices), _Part(piece, choices, strict))
                within(len(found), limits.PIECES, "pieces")
    pieces = [part.piece for part in found.values()]
    if not all(piece.constraints for piece in pieces):
        raise InputError(f"{key}: one of its sets is all of space, so give a domain too")
    if parts and (gap := gap_in([part.piece for part in parts], pieces)):
        raise gap.error(
            f"{key}: its sets do not cover the domain, but leave out",
            f"{key}: its sets were not proved to cover the domain",
        )
    if not pieces:
        raise InputError(f"{key}: its sets hold no point{' of the domain' if parts else ''}")
    return list(found.values())
