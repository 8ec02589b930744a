"""What an f that was typed in pieces is at a point or on a set, inside the domain or outside."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from certify.errors import InputError
from certify.problem.expression import Expression
from certify.problem.statement import Piece
from certify.reading.geometry.cover import case_closure, gap_in, solid_part
from certify.reading.geometry.kinks import Bound
from certify.reading.geometry.pieces import bounds_of, closure, holds_at, piece_of


@dataclass(frozen=True)
class TypedBranch:
    """One expression of f, and a set on which it holds."""

    expression: Expression
    bounds: Sequence[Bound]


# An expression of f on a closed, bounded set.
Patch = tuple[Expression, Piece]


@dataclass(frozen=True)
class Branches:
    """All the branches of f, and the domain before their sets or the weight's have cut it."""

    typed: Sequence[TypedBranch]
    domain: Sequence[Piece]

    def at(self, point: Sequence[Expression], has_derivative: bool) -> list[Expression]:
        """Return the expressions that give f, or a derivative of it, at a point of expanded constants."""
        if not has_derivative:
            found = [branch.expression for branch in self.typed if holds_at(branch.bounds, point)]
            return found or _holding(self._closed, point)
        found = _holding(self._thick, point)
        return found if len(found) <= 1 else _holding(self._in_domain, point) or found

    def on(self, pieces: Sequence[Piece], has_derivative: bool) -> list[Patch]:
        """Return patches that give f, or a derivative of it, on all of the set. Refuse a set that they do not cover."""
        if has_derivative:
            return [patch for piece in _without_repeats(pieces) for patch in self._derivative_on(piece)]
        patches = [
            (branch.expression, part)
            for branch in self.typed
            for piece in pieces
            for part in case_closure([*bounds_of(piece), *branch.bounds], "f")
        ]
        _require_cover(pieces, patches, "value")
        return patches

    def _derivative_on(self, piece: Piece) -> list[Patch]:
        is_inside = gap_in([piece], [part for _, part in self._in_domain]) is None
        patches = _solid(self._in_domain if is_inside else self._thick, piece)
        _require_cover([piece], patches, "derivative")
        return patches

    @cached_property
    def _closed(self) -> list[Patch]:
        closed = ((branch.expression, piece_of(branch.bounds)) for branch in self.typed)
        return [(u, piece) for u, piece in closed if piece is not None]

    @cached_property
    def _thick(self) -> list[Patch]:
        """Those that give a derivative: they have an interior, unless f is one formula."""
        if all(u == self._closed[0][0] for u, _ in self._closed):
            return self._closed
        return [(u, piece) for u, piece in self._closed if closure([Bound(g, True) for g in piece.constraints])]

    @cached_property
    def _in_domain(self) -> list[Patch]:
        """Those that give a derivative in the domain, where it may be one-sided."""
        return [patch for piece in _without_repeats(self.domain) for patch in _solid(self._thick, piece)]


def _holding(patches: Sequence[Patch], point: Sequence[Expression]) -> list[Expression]:
    return [u for u, piece in patches if holds_at(bounds_of(piece), point)]


def _solid(patches: Sequence[Patch], within: Piece) -> list[Patch]:
    """Cut the patches to the piece. Where one meets it in a point or an edge alone, it gives no derivative."""
    found = []
    for u, piece in patches:
        if (parts := solid_part(piece, within)) is None:
            raise InputError(
                "subject: a set of f may meet the condition's in an edge, where it gives no derivative; "
                "write the derivative of f out, with one condition for each set"
            )
        found += [(u, part) for part in parts]
    return found


def _without_repeats(pieces: Sequence[Piece]) -> list[Piece]:
    """Return the same union, less each piece that the others cover, such as an edge between two."""
    kept = list(pieces)
    for piece in pieces:
        if gap_in([piece], others := [other for other in kept if other is not piece]) is None:
            kept = others
    return kept


def _require_cover(pieces: Sequence[Piece], patches: Sequence[Patch], what: str) -> None:
    if gap := gap_in(pieces, [part for _, part in patches]):
        raise gap.error(f"subject: f has no {what} at", f"subject: f was not proved to have a {what} on all of the set")
