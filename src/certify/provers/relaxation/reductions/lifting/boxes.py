"""A rational box around a piece whose constraints may have irrational coefficients, with the steps that prove it."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from flint import ctx, fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from certify.algebra.constants import rational_near
from certify.algebra.decimals import decimal_below
from certify.algebra.equations import LinearEquation, solutions
from certify.cells.bounding import ADVICE
from certify.cells.bounding.facts import Empty, Fact
from certify.cells.bounding.polyhedron import Polyhedron
from certify.cells.construction import box_inequalities, cell_of, joint_widths
from certify.certificate.proofs import BoundedCell, Inequality, NonnegativeSum, SquareBlock
from certify.certificate.version2 import InequalityStep, Step, SumStep
from certify.checker.theorem import Interval
from certify.errors import InputError
from certify.problem.constants import ball_of, sign
from certify.problem.expression import Call, Expression, add, divide, multiply, rational_value, subtract
from certify.problem.statement import Piece, ring
from certify.problem.terms import terms_of

# For the box alone, the irrational coefficients of a curved constraint are rounded to this share of the least.
COARSE = fmpq(1, 10**5)
# The constants of a linear program are rounded to so many leading bits.
BITS = 256


@dataclass(frozen=True)
class ProvedBox:
    """The steps make x - a and b - x evident for each side. With no sides, they show that the piece is empty."""

    sides: tuple[Interval, ...] | None
    steps: tuple[Step, ...]


def box_reaches(pieces: Sequence[Piece[Expression]]) -> dict[int, tuple[fmpq, ...]]:
    """Return `joint_widths` for the pieces that are rational and proved bounded, by their indices."""
    cells = {}
    for i, piece in enumerate(pieces if any(piece.equations for piece in pieces) else ()):
        if piece.constraints and not any(isinstance(g, Call) for g in piece.constraints):
            plain = plain_ring(piece.constraints[0].context())
            with suppress(InputError):  # It is for `proved_box` to say so.
                cells[i] = cell_of(renamed(piece.inequalities, piece.equations, plain), tuple(plain.names()))
    return dict(zip(cells, joint_widths(list(cells.values()))))


def proved_box(piece: Piece[Expression], context: fmpq_mpoly_ctx, reach: Sequence[fmpq] = ()) -> ProvedBox:
    """Return a box around the piece. Raise InputError if it is unbounded, or no bound is found."""
    irrational = [g for g in piece.constraints if isinstance(g, Call)]
    if irrational and (found := _by_linear_constraints(piece.constraints, context)):
        return found
    steps: list[Step] = []
    inequalities = (*_rational(piece.inequalities), *(_coarsened(g, steps) for g in irrational))
    plain = plain_ring(context)
    try:
        sides, proofs = box_inequalities(renamed(inequalities, piece.equations, plain), plain.names(), reach)
    except InputError:
        if not irrational:
            raise
        # What was found holds for the larger set of the rounded constraints.
        raise InputError(f"the domain seems unbounded, as no bound was found: {ADVICE}") from None
    steps += [InequalityStep(proof, context.gens()) for proof in proofs]
    return ProvedBox(None if sides is None else tuple(sides), tuple(steps))


def plain_ring(context: fmpq_mpoly_ctx) -> fmpq_mpoly_ctx:
    return ring([f"x{i + 1}" for i in range(context.nvars())])  # The format does not allow a Hessian's own names.


def renamed(
    inequalities: Sequence[Expression], equations: Sequence[Expression], plain: fmpq_mpoly_ctx
) -> Piece[fmpq_mpoly]:
    """Return the piece of those constraints that are rational, in the plain ring."""
    return Piece(*(tuple(plain.from_dict(g.to_dict()) for g in _rational(kind)) for kind in (inequalities, equations)))


def _rational(constraints: Sequence[Expression]) -> tuple[fmpq_mpoly, ...]:
    return tuple(g for g in constraints if isinstance(g, fmpq_mpoly))


def _by_linear_constraints(constraints: Sequence[Expression], context: fmpq_mpoly_ctx) -> ProvedBox | None:
    """Return the box of the first linear constraints, as many as leave a point, if they bound every variable."""
    d, zero = context.nvars(), context.constant(0)
    exponents = [tuple(int(i == j) for j in range(d)) for i in range(-1, d)]
    expansions = ((g, terms_of(g)) for g in constraints)
    linear = [(g, [terms.get(k, zero) for k in exponents]) for g, terms in expansions if terms.keys() <= {*exponents}]
    for count in range(len(linear), d, -1):
        ceilings = [_ceiling(linear[:count], i, side) for i in range(d) for side in (-1, 1)]
        if len(found := [each for each in ceilings if each is not None]) < 2 * d:
            continue
        sides, steps = [], []
        for below, above in zip(found[::2], found[1::2]):
            grid = decimal_below(_rounded(add(below[0], above[0])) or fmpq(1)) / 10
            ends = [(rational_near(top, grid / 1000) / grid + fmpq(1, 1000)).ceil() * grid for top, _ in (below, above)]
            sides.append((-ends[0], ends[1]))
            for end, (top, products) in zip(ends, (below, above)):
                steps.append(SumStep((*products, (subtract(context.constant(end), top),))))
        return ProvedBox(tuple(sides), tuple(steps))
    return None


def _ceiling(
    linear: Sequence[tuple[Expression, list[Expression]]], i: int, side: int
) -> tuple[Expression, list[tuple[Expression, ...]]] | None:
    """Return the greatest side * x_i, and the multiples of constraints whose sum is that number less side * x_i.

    Each constraint comes with its constant and its slopes. A linear program on their rounded values picks some, whose
    multipliers are then solved for exactly.
    """
    context = linear[0][0].context()
    monomials, wanted = (context.constant(1), *context.gens()), [-side * (j == i) for j in range(context.nvars())]
    facts = [Fact(sum((_rounded(c) * x for c, x in zip(row, monomials)), context.constant(0))) for _, row in linear]
    try:
        ceiling = Polyhedron(facts, context.nvars()).ceiling(side * context.gen(i))
    except Empty:
        return None
    if ceiling is None:
        return None
    used = [linear[facts.index(term.factors[0])] for term in ceiling.terms]
    slopes = [{k: row[j + 1] for k, (_, row) in enumerate(used)} for j in range(len(wanted))]
    exact = solutions([LinearEquation(context.constant(-w), a) for w, a in zip(wanted, slopes)], len(used), context)
    if exact is None or any(sign(multiplier) < 0 for multiplier in exact.origin):
        return None
    top = add(*(multiply(multiplier, row[0]) for multiplier, (_, row) in zip(exact.origin, used)))
    return top, [(multiplier, g) for multiplier, (g, _) in zip(exact.origin, used)]


def _rounded(number: Expression) -> fmpq:
    """Return a constant to BITS of its leading bits, however large or small it is. A rational one stays."""
    if (value := rational_value(number)) is not None or not sign(number):
        return value or fmpq(0)
    precision = BITS
    while True:
        with ctx.workprec(precision := 2 * precision):
            if (ball := ball_of(number)).rel_accuracy_bits() > BITS:
                break
    with ctx.workprec(BITS):
        return (+ball.mid()).mid().fmpq()


def _coarsened(g: Expression, steps: list[Step]) -> fmpq_mpoly:
    """Return a rational polynomial above g, and add the steps that make it evident.

    A monomial is a product u v of two halves, and its coefficient may move as 2 t u v + u^2 + v^2 >= 0 for |t| <= 1.
    """
    context, products = g.context(), list[tuple[Expression, ...]]([(g,)])
    coefficients = terms_of(g)
    grid = COARSE * decimal_below(min(filter(None, (abs(_rounded(c)) for c in coefficients.values())), default=fmpq(1)))
    above, scale = context.constant(0), context.constant(grid)
    for k, c in coefficients.items():
        above += context.term(near := rational_near(c, grid), k)
        if rational_value(c) is None:
            factors = [x for x, n in zip(context.gens(), k) for _ in range(n)]
            u, v = (math.prod(half, start=context.constant(1)) for half in (factors[::2], factors[1::2]))
            t = divide(subtract(context.constant(near), c), 2 * scale)
            steps.append(InequalityStep(_cross_term(), (t, u, v)))
            products.append((scale, add(multiply(2 * u * v, t), u * u + v * v)))
            above += grid * (u * u + v * v)
    steps.append(SumStep(tuple(products)))
    return above


def _cross_term() -> Inequality:
    t, u, v = ring(names := ("t", "u", "v")).gens()
    blocks = (SquareBlock.single(fmpq(1, 2), u + v, 0), SquareBlock.single(fmpq(1, 2), u - v, 1))
    return Inequality(names, BoundedCell((1 + t, 1 - t)), 2 * t * u * v + u * u + v * v, NonnegativeSum(blocks))
