"""A Chebyshev series of a function on [-1, 1]. Interpolation proposes it, and bisection proves its distance."""

from flint import arb, ctx, fmpq, fmpq_poly, fmpz_poly

from certify.checker.version2.bisection import prove_on_segments
from certify.errors import Rejected
from certify.problem.balls import Unclear, enclose, midpoint
from certify.problem.budget import multiplication_time, spend, within
from certify.problem.expression import Expression, add, subtract

MAX_POINTS = 512
MAX_BITS = 2**15
# The terms that are left out add up to this share of the tolerance at most, which leaves bisection room.
TAIL = fmpq(1, 8)


def interpolant(h: Expression, tolerance: fmpq) -> list[fmpq]:
    """Return c such that h, in one variable, is defined and within the tolerance of the sum of c[k] T_k on [-1, 1]."""
    wanted = 64 + max(0, tolerance.q.bit_length() - tolerance.p.bit_length())
    with ctx.workprec(wanted):
        mantissa, exponent = sum(map(abs, _values(h, 16)), arb(1)).upper().man_exp()
    within(bits := wanted + int(exponent) + mantissa.bit_length(), MAX_BITS, "bits in a model")
    with ctx.workprec(bits):
        coefficients = _converged(h, tolerance, fmpq(1, 2**wanted))
    context, n = h.context(), len(coefficients)
    series = sum((c * fmpq_poly(fmpz_poly.chebyshev_t(k)) for k, c in enumerate(coefficients)), fmpq_poly())
    distance = subtract(h, context.from_dict({(k,): c for k, c in enumerate(series.coeffs())}))
    bound, ends = context.constant(tolerance), (context.constant(-1), context.constant(1))
    prove_on_segments([subtract(bound, distance), add(bound, distance)], [ends], [], n + 16, bits + 3 * n)
    return coefficients


def _values(h: Expression, n: int) -> list[arb]:
    """Return h at the n + 1 extrema of T_n."""
    try:
        return [enclose(h, [arb.cos_pi_fmpq(fmpq(j, n))]) for j in range(n + 1)]
    except Unclear:
        raise Rejected("a function is not defined on the range that a model gives its argument") from None


def _converged(h: Expression, tolerance: fmpq, grid: fmpq) -> list[fmpq]:
    """Double the points until the last quarter of the series, at least, can be left out."""
    n = 8
    while True:
        within(n := 2 * n, MAX_POINTS, "points of interpolation in a model")
        spend(n * n * (1000 + multiplication_time(ctx.prec, ctx.prec)))
        values = [value / (n if j in (0, n) else n // 2) for j, value in enumerate(_values(h, n))]
        cosines = [arb.cos_pi_fmpq(fmpq(j, n)) for j in range(2 * n)]
        balls = [sum((v * cosines[j * k % (2 * n)] for j, v in enumerate(values)), arb(0)) for k in range(n)]
        balls[0] /= 2
        tail = arb(0)
        while len(balls) > 1 and (tail := tail + abs(balls[-1])) < tolerance * TAIL:
            balls.pop()
        if len(balls) <= 3 * n // 4:
            return [midpoint((ball / grid).mid().floor()) * grid for ball in balls]
