"""A box that holds a piece of the domain, with the lemmas that prove it; or a proof that the piece is empty.

Each step adds linear facts to the hull, a polyhedron around the piece, until its box is nearly tight.

facts.py                polynomials that are >= 0 on the piece, each with its proof
polyhedron.py           1. the linear constraints, by the exact simplex method
quadrics.py             2. the quadratic ones, by completing squares
frame.py, powers.py     3. coordinates that suit the constraints; in them, bounds such as |x| <= 1 from x^8 + y^8 <= 1
search.py, squares.py   4. all others, by sums of squares from a semidefinite program
points.py               points of the piece, which show that a side is tight, or that there is no bound
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

from flint import fmpq, fmpq_mpoly

from certify.cells.bounding import points, powers, quadrics
from certify.cells.bounding.facts import Empty, Fact, Term, constant, lemmas, loosened, total
from certify.cells.bounding.frame import adapted_frame
from certify.cells.bounding.polyhedron import Polyhedron
from certify.certificate.proofs import Lemma
from certify.errors import InputError
from certify.problem.statement import Exponent, Piece, ring
from certify.problem.writing import polynomial_text
from relax.program.chart import Chart

ADVICE = "add a box or a ball to its constraints"
QUOTED = 100  # A message quotes constraints up to this length.


@dataclass(frozen=True)
class BoundingBox:
    """One pair a < b for each variable x, and lemmas that make x - a and b - x known from the piece's constraints.

    It is elementary if it needed no semidefinite program. The hull holds the piece too, and may have slanting sides.
    """

    box: tuple[tuple[fmpq, fmpq], ...]
    lemmas: tuple[Lemma, ...]
    is_elementary: bool
    hull: Polyhedron


@dataclass(frozen=True)
class Refutation:
    """A piece is empty. The lemmas make -1 known from its constraints; they are None if no such proof was found."""

    lemmas: tuple[Lemma, ...] | None


def bound(piece: Piece, variables: Sequence[str]) -> BoundingBox:
    """Return a box that holds the piece. Its sides are exact for a polytope, and aim to be within a tenth otherwise.

    Raise InputError if the piece is proved empty, is proved unbounded, or no proof of a bound is found.
    A box does not show that the piece has a point.
    """
    if isinstance(found := decide(piece, variables), Refutation):
        raise InputError(f"the domain {quoted(piece)} is empty: no point satisfies all its constraints")
    return found


def decide(piece: Piece, variables: Sequence[str], radii: Sequence[fmpq] = ()) -> BoundingBox | Refutation:
    """Return what `bound` does, or the refutation of an empty piece.

    If variable i has the one value v, its side is [v - r, v + r], with r <= radii[i] if those are given.
    """
    return _decide(tuple(tuple(g.terms()) for g in piece.constraints), tuple(variables), tuple(radii))


def archimedean(piece: Piece, variables: Sequence[str]) -> bool:
    """Return True only if the quadratic module of a bounded piece that is not empty holds some C - |x|^2.

    That is so in one variable, for up to two inequalities (Jacobi and Prestel), and where quadrics bound the piece.
    """
    if len(variables) == 1 or len(piece.inequalities) <= 2:
        return True
    axes = ring(variables).gens()
    return quadrics.polyhedron([Fact(g) for g in piece.constraints], axes).box(axes) is not None


def quoted(piece: Piece) -> str:
    """Name the piece by its constraints."""
    relations = [f"{polynomial_text(g)} >= 0" for g in piece.inequalities]
    text = ", ".join(relations + [f"{polynomial_text(h)} = 0" for h in piece.equations])
    return text if len(text) <= QUOTED else text[:QUOTED] + "..."


# A union's pieces are asked about several times in one run. The key is their terms, as polynomials have no hash.
@lru_cache(maxsize=128)
def _decide(
    terms: tuple[tuple[tuple[Exponent, fmpq], ...], ...], variables: tuple[str, ...], radii: tuple[fmpq, ...]
) -> BoundingBox | Refutation:
    context = ring(variables)
    constraints, axes = [context.from_dict(dict(each)) for each in terms], context.gens()
    facts = [Fact(g) for g in constraints if not g.is_constant() or constant(g) < 0]
    try:
        hull, is_elementary = _hull(facts, axes)
        pairs = [(hull.ceiling(-x), hull.ceiling(x)) for x in axes]
    except Empty as empty:
        absurd = empty.contradiction
        return Refutation(lemmas(constraints, [total([Term(-1 / constant(absurd.polynomial), (absurd,))])]))
    if not _is_linear(constraints) and points.contradictory(constraints, len(axes)):
        return Refutation(None)
    ends = []
    for name, (below, above) in zip(variables, pairs):
        if below is None or above is None:
            raise InputError(f"no proof was found that {name} is bounded on the domain, or that it is not: {ADVICE}")
        ends.append((below, above))
    widths = [constant(below.polynomial + above.polynomial) for below, above in ends]
    spare = max(widths) / 2 or fmpq(1)  # A variable with one value gets a side as long as the longest other.
    for i in (i for i, width in enumerate(widths) if not width):
        radius = min(spare, radii[i]) if radii else spare
        ends[i] = loosened(ends[i][0], radius), loosened(ends[i][1], radius)
    box = tuple((-constant(below.polynomial), constant(above.polynomial)) for below, above in ends)
    return BoundingBox(box, lemmas(constraints, (end for pair in ends for end in pair)), is_elementary, hull)


def _hull(facts: list[Fact], axes: Sequence[fmpq_mpoly]) -> tuple[Polyhedron, bool]:
    """Return the best polyhedron found around the piece, and whether it needed no semidefinite program."""
    quadrics.refute_opposites(facts)
    hull = quadrics.polyhedron(facts, axes)
    if fewer := quadrics.substituted(facts, hull, axes):
        facts = [*facts, *fewer]
        hull = quadrics.polyhedron(facts, axes)
    constraints = [fact.polynomial for fact in facts]
    is_one_quadric = all(g.total_degree() == 2 and g in (constraints[0], -constraints[0]) for g in constraints)
    if hull.box(axes) is None:
        _refuse_unbounded(constraints, hull, axes)
    elif _is_linear(constraints) or is_one_quadric or _is_tight(constraints, hull, axes):
        return hull, True
    frame = adapted_frame(constraints)
    # Each frame starts afresh, as a loose bound from one would keep the other from looking for a better.
    hulls = [powers.propagated(facts, hull, each) for each in (frame, Chart.of_local(axes))]
    hull = Polyhedron([fact for each in hulls for fact in each.facts], len(axes))
    if _is_tight(constraints, hull, axes):
        return hull, True
    from certify.cells.bounding.search import tightened

    return tightened(facts, hull, frame), False


def _is_tight(constraints: list[fmpq_mpoly], hull: Polyhedron, axes: Sequence[fmpq_mpoly]) -> bool:
    return (box := hull.box(axes)) is not None and not any(points.loose_sides(constraints, box))


def _is_linear(constraints: list[fmpq_mpoly]) -> bool:
    return all(g.total_degree() <= 1 for g in constraints)


def _refuse_unbounded(constraints: list[fmpq_mpoly], hull: Polyhedron, axes: Sequence[fmpq_mpoly]) -> None:
    for x, (sign, side) in product(axes, ((1, "upper"), (-1, "lower"))):
        if hull.ceiling(sign * x) is None and (_is_linear(constraints) or points.is_unbounded(constraints, sign * x)):
            raise InputError(f"the domain is unbounded, as {x} has no {side} bound on it: {ADVICE}")
    frame = adapted_frame(constraints)
    turned = [frame.localised(g) for g in constraints]
    if any(points.is_unbounded(turned, sign * u) for u in axes for sign in (1, -1)):
        raise InputError(f"the domain is unbounded: {ADVICE}")
