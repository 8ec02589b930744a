"""Real algebraic numbers as the certificate gives them: a polynomial, and a short interval around one root."""

from flint import arb, fmpq, fmpq_poly

from certify.algebra.decimals import grid_below, nearest
from certify.checker.theorem import Root
from certify.problem.constants import root_balls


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
