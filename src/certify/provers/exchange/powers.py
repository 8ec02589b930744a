"""A *plain* problem: no conditions, and a space of powers up to a degree, or of the even or the odd ones.

Its error is g = a0 + s q(y), for a polynomial q in y = x or y = x^2. So interpolation does the work of every matrix,
in about n^2 operations.
"""

from collections.abc import Sequence

from flint import arb, arb_poly, ctx

from certify.checker.version2.lower import power_step
from certify.provers.exchange.arcs import Arc
from certify.provers.exchange.samples import Sample


def plain_step(arcs: Sequence[Arc]) -> int | None:
    """Return the power of x that y is, or None unless the problem is plain and its domain has an interval."""
    if any(arc.relation != "bounded" for arc in arcs) or not any(len(arc.ends) == 2 for arc in arcs):
        return None
    steps = {power_step(arc.requirement) for arc in arcs}
    return steps.pop() if len(steps) == 1 else None


def abscissa(sample: Sample, step: int) -> arb:
    """Return y at the sample."""
    return (sample.x * sample.x).mid() if step == 2 else sample.x


class Nodes:
    """Distinct numbers y, with their barycentric `weights` 1 / prod(y - the others), which have `lost` so many bits."""

    def __init__(self, ys: Sequence[arb]) -> None:
        slope = _interpolant(ys, [arb(0)] * len(ys))[1].derivative()
        products = [slope(y) for y in ys]
        if any(product.contains(0) for product in products):
            raise ZeroDivisionError
        self.ys, self.weights = ys, [(1 / product.mid()).mid() for product in products]
        self.lost = ctx.prec - min(ctx.prec, *(product.rel_accuracy_bits() for product in products))

    def interpolant(self, values: Sequence[arb], left_out: int | None = None) -> list[arb]:
        """Return the coefficients of the polynomial that has these values, at all nodes but maybe one."""
        ys, factors = list(self.ys), [w * value for w, value in zip(self.weights, values)]
        if left_out is not None:
            gone, _ = ys.pop(left_out), factors.pop(left_out)
            factors = [factor * (y - gone) for factor, y in zip(factors, ys)]
        q = _interpolant(ys, [factor.mid() for factor in factors])[0]
        return [q[k].mid() for k in range(len(ys))]


def _interpolant(ys: Sequence[arb], factors: Sequence[arb]) -> tuple[arb_poly, arb_poly]:
    """Return the sum of factors[i] M / (y - ys[i]), and M = prod(y - ys[i]).

    Each half takes every other node. Halves of neighbours would have far larger coefficients, which cancel.
    """
    if len(ys) == 1:
        return arb_poly([factors[0]]), arb_poly([-ys[0], 1])
    (first, first_product), (second, second_product) = (_interpolant(ys[k::2], factors[k::2]) for k in (0, 1))
    return first * second_product + second * first_product, first_product * second_product
