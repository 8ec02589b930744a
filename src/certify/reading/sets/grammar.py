"""The grammar of a set: the domain, or what follows `on`.

    union     = meet {"or" meet}
    meet      = condition {("," | "and") condition}
    condition = name | set | polygon | variables "in" set | side relation side {relation side} | (union)

The shape is read first, as it tells which words are variables. The sides are read once those are known.
"""

import warnings
from collections.abc import Sequence

from certify.errors import InputError
from certify.problem.statement import Piece
from certify.reading import limits
from certify.reading.geometry.kinks import Union, intersection
from certify.reading.geometry.pieces import closure, identity, piece_of
from certify.reading.sets.boxes import is_set, read_boxes, with_unions
from certify.reading.sets.commas import check_chain, conditions_in
from certify.reading.sets.named import implied_dimension, is_domain_name
from certify.reading.sets.simple import Box, Chain, Named, Polygon, SimpleSet
from certify.reading.syntax.formulas import Formulas, refusing
from certify.reading.syntax.tokens import (
    CLOSING,
    OPEN_CASE,
    OPENING,
    RELATIONS,
    Token,
    Tokens,
    enclosed,
    shown,
    split,
    typed,
)
from certify.reading.syntax.values import members


class TypedSet:
    """A set as it was typed: its conditions, and a union of lists of them, given by their indices."""

    def __init__(self, tokens: Tokens) -> None:
        self.at, self.key = tokens[0], tokens[0].key
        if len(tokens) > limits.DOMAIN_TOKENS:
            raise InputError(f"{self.key}: it is past the limit of {limits.DOMAIN_TOKENS:,} symbols")
        self.conditions: list[SimpleSet] = []
        self.is_text = any(token.source for token in tokens)
        with refusing(self.at):
            self.meets = self._union(with_unions(tokens), True)

    @property
    def expressions(self) -> list[Tokens]:
        """The parts that may name variables."""
        return [side for condition in self.conditions for side in condition.sides]

    @property
    def dimensions(self) -> list[int | None]:
        """For each box, polygon and name, the number of variables that it needs, or None if any will do."""
        return [condition.dimension for condition in self.conditions if not condition.sides]

    def union(self, variables: Sequence[str]) -> Union:
        """Return the set as a union of intersections."""
        return [bounds for union in self._unions(variables) for bounds in union]

    def check_union_is_not_meant(self, variables: Sequence[str]) -> None:
        """People write "[0,1], [2,3]" and "x<=0, x>=1" for unions. Refuse the one, and warn of its kin."""
        if not self.is_text or all(len(meet) == 1 for meet in self.meets):
            return
        is_bare = [isinstance(condition, Box) and not condition.sides for condition in self.conditions]
        is_list = any(sum(is_bare[index] for index in meet) > 1 for meet in self.meets)
        with refusing(self.at):
            is_empty = (is_list or self.key != "domain") and not any(map(closure, self.union(variables)))
        outcome = ", which leaves a set empty" if is_empty else ""
        cause = f"{self.key}: a comma or 'and' intersects{outcome}; for a union write 'or'"
        if is_list and is_empty:
            raise InputError(cause)
        if is_list or is_empty:
            warnings.warn(cause, stacklevel=2)

    def _unions(self, variables: Sequence[str]) -> list[Union]:
        """Return a union for each meet. It has several members only if a kink or a polygon cuts it."""
        arithmetic, found = Formulas(variables), []
        with refusing(self.at):
            own = [condition.union(arithmetic) for condition in self.conditions]
            for meet in self.meets:
                union: Union = [[]]
                for index in meet:
                    union = intersection(union, own[index])
                found.append(union)
        if sum(map(len, found)) > limits.PIECES:
            raise InputError(f"{self.key}: the union is past the limit of {limits.PIECES} pieces")
        if sum(len(bounds) for union in found for bounds in union) > limits.CONSTRAINTS:
            raise InputError(f"{self.key}: its pieces are past the limit of {limits.CONSTRAINTS:,} constraints in all")
        return found

    def pieces(self, variables: Sequence[str]) -> tuple[Piece, ...]:
        """Return the distinct pieces in normal form, less those that a constant or a cut leaves plainly empty."""
        pieces: dict[object, Piece] = {}
        with refusing(self.at):
            for union in self._unions(variables):
                is_cut = len(union) > 1
                for piece in (own for bounds in union for own in (closure(bounds) if is_cut else [piece_of(bounds)])):
                    if piece is not None:
                        pieces.setdefault(identity(piece), piece)
        what = "the domain" if self.key == "domain" else f"{self.key}: the set after 'on'"
        if not all(piece.constraints for piece in pieces.values()):
            raise InputError(f"{what} is unbounded: its conditions hold everywhere")
        if not pieces:
            raise InputError(f"{what} is empty: one of its conditions holds nowhere")
        return tuple(pieces.values())

    def _union(self, tokens: Tokens, is_whole: bool) -> list[list[int]]:
        union: list[list[int]] = []
        for alternative in split(tokens, "or")[0]:
            meets: list[list[int]] = [[]]
            parts = conditions_in(alternative, is_whole)
            for part in parts:
                choices = self._member(part, is_whole and len(parts) == 1)
                if len(union) + len(meets) * len(choices) > limits.PIECES:
                    raise InputError(f"{self.key}: the union is past the limit of {limits.PIECES} pieces")
                meets = [meet + choice for meet in meets for choice in choices]
            union += meets
        return union

    def _member(self, tokens: Tokens, is_whole: bool) -> list[list[int]]:
        if enclosed(tokens) and _is_group(tokens):
            if OPENING.index(tokens[0].kind) != CLOSING.index(tokens[-1].kind):
                raise tokens[-1].error("this bracket does not match the one that it closes")
            return self._union(tokens[1:-1], is_whole)
        first = len(self.conditions)
        self.conditions += _alternatives(tokens)
        if sum(condition.count for condition in self.conditions) > limits.CONDITIONS:
            raise InputError(f"{self.key}: it is past the limit of {limits.CONDITIONS} conditions")
        return [[index] for index in range(first, len(self.conditions))]


def _is_group(tokens: Tokens) -> bool:
    """Return whether the outer brackets only group conditions, and are not those of an interval or another set."""
    if any(token.kind in (*RELATIONS, "and", "or", "in") for token in tokens):
        return True
    parts = split(tokens[1:-1], ",")[0]
    if not parts[0] or (tokens[0].kind == "{" and not _is_name(parts[0])):
        return False
    names = [typed(part) for part in parts if _is_name(part)]
    return len(parts) == 1 or (bool(names) and all(map(is_domain_name, names)))


def _is_name(tokens: Tokens) -> bool:
    return tokens[0].kind == "word" and all(token.kind in ("word", "-") for token in tokens)


def _alternatives(tokens: Tokens) -> Sequence[SimpleSet]:
    """Return one condition as a union. Only a finite set has more than one."""
    sides, relations = split(tokens, *RELATIONS, "in")
    if [relation.kind for relation in relations] == ["in"]:
        return _membership(sides[0], relations[0], sides[1])
    for relation in relations:
        if relation.kind in ("<", ">") and relation.text != OPEN_CASE:
            closed = "".join(typed(side) + r.kind[0] + "=" * (r.kind != "=") for side, r in zip(sides, relations))
            advice = shown(closed + typed(sides[-1]), 60) if relation.source else f"{relation.kind}="
            raise relation.error(f"a strict inequality does not give a closed domain; write {advice}")
        if relation.kind in ("!=", "in"):
            raise relation.error(f"'{relation.kind}' does not give a closed domain here; use <=, >= or =")
    if relations:
        check_chain(sides, relations)
        return [Chain(tuple(sides), tuple(relations))]
    if tokens[0].text.lower() == "polygon":
        return [_polygon(tokens[0], tokens[1:])]
    if _is_name(tokens):
        return [Named(tokens[0], typed(tokens), implied_dimension(typed(tokens)))]
    if is_set(tokens):
        return [Box(tokens[0], intervals) for intervals in read_boxes(tokens)]
    raise tokens[0].error("a condition is needed: a name such as ball, a box such as [0,1], or a relation with <=")


def _membership(member: Tokens, at: Token, tokens: Tokens) -> list[Box]:
    """Read "x in [0,1]" or "(x,y) in [0,1]^2"."""
    boxes = read_boxes(tokens)
    coordinates = split(member[1:-1], ",")[0] if enclosed(member) and len(member) > 2 else [member]
    if len(coordinates) != len(boxes[0]):
        raise at.error(f"the set has dimension {len(boxes[0])}, but what is in it has dimension {len(coordinates)}")
    return [Box(at, box, tuple(coordinates)) for box in boxes]


def _polygon(at: Token, tokens: Tokens) -> Polygon:
    """Read the bracket after "polygon": its vertices, or one list of them."""
    points = members(tokens) if enclosed(tokens) else []
    points = members(points[0]) if len(points) == 1 else points
    vertices = [members(point) for point in points]
    if len(vertices) < 3 or any(len(vertex) != 2 for vertex in vertices):
        raise at.error("a polygon has three or more vertices in the plane, as in polygon((0,0), (2,0), (1,1))")
    if len(vertices) > limits.VERTICES:
        raise at.error(f"the polygon is past the limit of {limits.VERTICES} vertices")
    return Polygon(at, vertices)
