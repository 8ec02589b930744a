"""Real roots of rational polynomials as short constants: by a square root where one will do, and else by `rootof`."""

from contextlib import suppress
from itertools import count

from flint import ctx, fmpq, fmpq_mpoly_ctx, fmpq_poly, fmpz_poly

from certify.problem.balls import Unclear, enclose
from certify.problem.constants import ball_of, compare, real_roots, sign
from certify.problem.expression import Call, Expression, add, call, folded, multiply, power, rational_value, subtract

# A cosine of a multiple of pi/n is written as a root up to this n. Its degree is then at most 32.
FINEST_ANGLE = 64
# Square factors are taken out of a discriminant up to the square of this.
TRIAL_DIVISORS = 100
PRECISION = 128


def nearest_roots(polynomial: fmpq_poly, near: fmpq, context: fmpq_mpoly_ctx) -> list[Expression]:
    """Return the real roots that are nearest to a number: none, one, or two that tie."""
    nearest: list[Expression] = []
    least = None
    for root in real_roots(polynomial, context):
        offset = subtract(root, context.constant(near))
        distance = offset if sign(offset) > 0 else -offset
        if (order := -1 if least is None else compare(distance, least)) <= 0:
            nearest, least = [root] if order else [*nearest, root], distance
    return [_shortened(root) if isinstance(root, Call) else root for root in nearest]


def _shortened(root: Call) -> Expression:
    """Return the same number by a square root, or between the shortest decimals that isolate it."""
    context, (low, high, *lower) = root.ring, (rational_value(u) or fmpq(0) for u in root.arguments)
    if len(lower) == 2:
        centre = context.constant(-lower[1] / 2)
        square = lower[1] ** 2 / 4 - lower[0]
        radicand, scale = square.p * square.q, fmpq(compare(root, centre), square.q)
        for n in range(2, TRIAL_DIVISORS):
            while radicand % (n * n) == 0:
                radicand, scale = radicand // (n * n), scale * n
        return add(centre, multiply(context.constant(scale), power(context.constant(radicand), fmpq(1, 2))))
    for step in (fmpq(1, 10 ** (2**i)) for i in count(1)):
        if step < high - low:
            break
        ends = (context.constant(n * step) for n in ((low / step).floor(), (high / step).ceil()))
        shorter = Call("rootof", (*ends, *root.arguments[2:]), context)
        with ctx.workprec(PRECISION), suppress(Unclear):
            enclose(shorter)
            return shorter
    return root


def with_angles_as_roots(number: Expression) -> Expression:
    """Return the constant with the sines and cosines of simple multiples of pi as algebraic numbers.

    Only so can two of them be proved equal, as the vertices of a regular polygon need.
    """

    def node(part: Call, arguments: list[Expression]) -> Expression:
        turns = _multiple_of_pi(arguments[0]) if part.name in ("sin", "cos") else None
        if turns is None or turns.q > FINEST_ANGLE:
            return call(part.name, arguments, part.ring)
        angle = turns if part.name == "cos" else fmpq(1, 2) - turns
        polynomial = fmpq_poly(fmpz_poly.cos_minpoly(int((angle / 2).q)))(fmpq_poly([0, 2]))
        with ctx.workprec(PRECISION):
            near = ball_of(Call(part.name, tuple(arguments), part.ring)).mid().fmpq()
        side = 1 if near >= 0 else -1  # Opposite numbers then share one root.
        (root,) = nearest_roots(polynomial(fmpq_poly([0, side])), side * near, part.ring)
        return multiply(part.ring.constant(side), root)

    return folded(lambda g: g, node)(number)


def _multiple_of_pi(u: Expression) -> fmpq | None:
    """Return r if the expression is written as r pi."""
    if not isinstance(u, Call):
        return fmpq(0) if u.is_zero() else None
    if u.name == "*" and len(u.arguments) == 2 and _multiple_of_pi(u.arguments[1]) == 1:
        return rational_value(u.arguments[0])
    return fmpq(1) if u.name == "pi" else None
