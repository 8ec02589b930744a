"""A box that holds a piece of the domain, with the lemmas that prove it."""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq, fmpq_mpoly

from certify.bounding import evident, witness
from certify.bounding.facts import Empty, Fact, constant, lemmas, loosened
from certify.bounding.frame import adapted
from certify.bounding.polyhedron import Polyhedron
from certify.checker.problem import Piece, ring
from certify.errors import InputError
from certify.rounding.writing import Json, polynomial_text

ADVICE = "add a box or a ball to its constraints"
# A message quotes constraints up to this length.
QUOTED = 100


@dataclass(frozen=True)
class Bounding:
    """One pair a < b for each variable x, and lemmas that make x - a and b - x known from the piece's constraints.

    It is evident if no semidefinite program went into it.
    """

    box: tuple[tuple[fmpq, fmpq], ...]
    lemmas: list[Json]
    evident: bool


def bound(piece: Piece, variables: Sequence[str]) -> Bounding:
    """Return a box that holds the piece. Its sides are exact for a polytope, and aim to be within a tenth otherwise.

    Raise InputError if the piece is proved empty, is seen to be unbounded, or no proof of a bound is found.
    A box does not show that the piece has a point.
    """
    axes = ring(variables).gens()
    facts = [Fact(g) for g in piece.constraints if not g.is_constant() or constant(g) < 0]
    try:
        hull, is_evident = _hull(facts, axes)
        pairs = [(hull.ceiling(-x), hull.ceiling(x)) for x in axes]
    except Empty:
        raise InputError(f"{_named(piece)} is empty: no point satisfies all its constraints") from None
    ends = []
    for name, (below, above) in zip(variables, pairs):
        if below is None or above is None:
            raise InputError(f"no proof was found that {name} is bounded on the domain: {ADVICE}")
        ends.append((below, above))
    widths = [constant(below.polynomial + above.polynomial) for below, above in ends]
    # A variable with one value gets a side as long as the longest other.
    spare = max(widths) / 2 or fmpq(1)
    ends = [
        pair if width else (loosened(pair[0], spare), loosened(pair[1], spare)) for pair, width in zip(ends, widths)
    ]
    box = tuple((-constant(below.polynomial), constant(above.polynomial)) for below, above in ends)
    return Bounding(box, lemmas(piece.constraints, (end for pair in ends for end in pair)), is_evident)


def _hull(facts: list[Fact], axes: Sequence[fmpq_mpoly]) -> tuple[Polyhedron, bool]:
    """Return the best polyhedron found around the piece, and whether it is evident."""
    constraints = [fact.polynomial for fact in facts]
    hull = evident.polyhedron(facts, axes)
    box = [extent for x in axes if (extent := hull.extent(x)) is not None]
    linear = all(g.total_degree() <= 1 for g in constraints)
    if len(box) < len(axes):
        _refuse_unbounded(constraints, hull, axes, linear)
    elif linear or _one_quadric(constraints) or not any(witness.loose_sides(constraints, box)):
        return hull, True
    from certify.bounding.search import tightened

    return tightened(facts, adapted(constraints)), False


def _one_quadric(constraints: list[fmpq_mpoly]) -> bool:
    return all(g.total_degree() == 2 and g in (constraints[0], -constraints[0]) for g in constraints)


def _refuse_unbounded(
    constraints: list[fmpq_mpoly], hull: Polyhedron, axes: Sequence[fmpq_mpoly], linear: bool
) -> None:
    """Raise InputError if the piece is seen to be unbounded, and Empty if one variable's constraints cannot hold."""
    for i, x in enumerate(axes):
        if not linear:
            witness.pinned(constraints, i)
        for sign, side in ((1, "upper"), (-1, "lower")):
            if hull.ceiling(sign * x) is None and (linear or witness.escapes(constraints, sign * x)):
                raise InputError(f"the domain is unbounded, as {x} has no {side} bound on it: {ADVICE}")
    frame = adapted(constraints)
    turned = [frame.inward(g) for g in constraints]
    if any(witness.escapes(turned, sign * u) for u in axes for sign in (1, -1)):
        raise InputError(f"the domain is unbounded: {ADVICE}")


def _named(piece: Piece) -> str:
    """Name the piece by its constraints, since the rest of a union may have points."""
    relations = [f"{polynomial_text(g)} >= 0" for g in piece.inequalities]
    text = ", ".join(relations + [f"{polynomial_text(h)} = 0" for h in piece.equations])
    return f"the domain {text if len(text) <= QUOTED else text[:QUOTED] + '...'}"
