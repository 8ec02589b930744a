"""An f that was typed in pieces, at a point or on a set that may leave the domain. Conditions on p need it there.

Where two branches meet they must agree on a value. A derivative comes only from a branch whose set has an interior,
and on the domain's boundary it is the one from inside.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from certify.errors import InputError
from certify.problem.expression import Expression
from certify.problem.statement import Piece
from certify.reading.geometry.constraints import SignConstraint, constraints_of, contains, holds_at
from certify.reading.geometry.cover import case_closure, covers, interior_closure, require_cover
from certify.reading.geometry.pieces import closure, piece_of

# An expression of f, with the inequalities of its set as they were typed, or with a closed piece.
TypedBranch = tuple[Expression, Sequence[SignConstraint]]
ClosedBranch = tuple[Expression, Piece]


@dataclass(frozen=True)
class Branches:
    """All the branches of f, and the domain before their sets or the weight's have cut it."""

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
        branches = [
            (u, part)
            for u, constraints in self.typed
            for piece in pieces
            for part in case_closure([*constraints_of(piece), *constraints], "f")
        ]
        _require_cover(pieces, branches, "value")
        return branches

    def _derivative_on(self, piece: Piece) -> list[ClosedBranch]:
        is_inside = covers([part for _, part in self._in_domain], [piece])
        branches = _restricted(self._in_domain if is_inside else self._with_interior, piece)
        _require_cover([piece], branches, "derivative")
        return branches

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
            raise InputError(
                "subject: a set of f may meet the condition's in an edge, where it gives no derivative; "
                "write the derivative of f out, with one condition for each set"
            )
        found += [(u, part) for part in parts]
    return found


def _without_covered(pieces: Sequence[Piece]) -> list[Piece]:
    """Return the same union, less each piece that the others cover, such as an edge between two."""
    kept = list(pieces)
    for piece in pieces:
        if covers(others := [other for other in kept if other is not piece], [piece]):
            kept = others
    return kept


def _require_cover(pieces: Sequence[Piece], branches: Sequence[ClosedBranch], what: str) -> None:
    doubt = f"subject: f was not proved to have a {what} on all of the set"
    require_cover([part for _, part in branches], pieces, f"subject: f has no {what} at", doubt)
