"""One real root: a short interval that isolates it, a ball to any precision, and the points that it generates."""

from dataclasses import dataclass

from flint import arb, arb_poly, ctx, fmpq, fmpq_poly

from certify.algebra.decimals import grid_below, nearest
from certify.checker.theorem import Interval, Root
from certify.problem.constants import root_balls
from certify.problem.statement import Point


@dataclass(frozen=True)
class AlgebraicPoint:
    """Coordinates that are polynomials in one root. `values` approximates them, and is exact if there is no root."""

    coordinates: tuple[fmpq_poly, ...]
    root: Root | None
    values: Point

    @staticmethod
    def at(point: tuple[fmpq, ...]) -> "AlgebraicPoint":
        return AlgebraicPoint(tuple(fmpq_poly([x]) for x in point), None, point)


def ends(ball: arb) -> Interval:
    """Return the exact ends of a finite ball."""
    middle, radius = ball.mid().fmpq(), ball.rad().fmpq()
    return middle - radius, middle + radius


def enclose_root(polynomial: arb_poly, interval: Interval) -> arb:
    """Return a ball, as small as the precision allows, around the interval's one root, where the sign changes.

    Interval Newton steps shrink the interval once the slope has one sign on it, and trisection does until then.
    """
    low, high = interval
    derivative, rising = polynomial.derivative(), polynomial(arb(high)) - polynomial(arb(low))
    enough = (high - low) / 2**ctx.prec
    while high - low > enough:
        width, middle = high - low, arb((low + high) / 2)
        slope = derivative(arb(low).union(arb(high)))
        if not slope.contains(0):
            left, right = ends(middle - polynomial(middle) / slope)
            low, high = max(low, left), min(high, right)
        # Two probes, because one may be the root itself, where no precision decides the sign.
        for probe in ((2 * low + high) / 3, (low + 2 * high) / 3):
            value = polynomial(arb(probe)) * rising
            if value < 0:
                low = probe
            elif value > 0:
                high = min(high, probe)
        if 4 * (high - low) > 3 * width:
            break
    return arb(low).union(arb(high))


def nearest_root(polynomial: fmpq_poly, near: arb | fmpq) -> tuple[Root, arb] | None:
    """Return the nearest real root, by its primitive irreducible factor, with its value at the current precision."""
    options = []
    for factor, _ in polynomial.numer().factor()[1]:
        roots = root_balls(factor)
        options += [(abs(z.real - near).mid(), factor, z, roots) for z in roots if z.imag == 0]
    if not options:
        return None
    _, factor, root, roots = min(options, key=lambda option: option[0])
    size = abs(root).mid() if abs(root) > 0 else arb(1)
    grid = grid_below(min([size / 1000, *(abs(z - root).mid() / 4 for z in roots if z is not root)], key=arb.mid))
    centre = nearest(root.real, grid)
    return Root(fmpq_poly(factor), (centre - grid, centre + grid)), root.real.mid()
