"""A box that holds a piece of the domain, with the lemmas that prove it."""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq

from certify.bounding import evident
from certify.bounding.facts import Empty, Fact, constant, lemmas, loosened
from certify.checker.problem import Piece, ring
from certify.errors import InputError
from certify.rounding.writing import Json


@dataclass(frozen=True)
class Bounding:
    """One pair a < b for each variable x, and lemmas that make x - a and b - x known from the piece's constraints.

    It is evident if no semidefinite program went into it.
    """

    box: tuple[tuple[fmpq, fmpq], ...]
    lemmas: list[Json]
    evident: bool


def bound(piece: Piece, variables: Sequence[str]) -> Bounding:
    """Return a box that holds the piece, or raise InputError."""
    axes = ring(variables).gens()
    try:
        hull = evident.polyhedron([Fact(g) for g in piece.constraints], axes)
        sides = [hull.ceiling(form) for x in axes for form in (-x, x)]
    except Empty:
        raise InputError("the domain is empty") from None
    found = [side for side in sides if side is not None]
    if len(found) < len(sides):
        raise InputError("no proof was found that the domain is bounded: add a box or a ball to its constraints")
    for i in range(0, len(found), 2):
        if found[i].polynomial + found[i + 1].polynomial == 0:
            found[i : i + 2] = [loosened(side, fmpq(1)) for side in found[i : i + 2]]
    box = tuple((-constant(a.polynomial), constant(b.polynomial)) for a, b in zip(found[::2], found[1::2]))
    return Bounding(box, lemmas(piece.constraints, found), True)
