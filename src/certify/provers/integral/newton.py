"""Newton's method with a line search, for the integral of |e|^q, which is convex in z."""

from collections.abc import Callable
from dataclasses import dataclass

from flint import arb, arb_mat

from certify.provers.integral.squares import GUARD_DIGITS, Fit
from relax.precise import column

STEPS = 200
# Below this share of the value, the gain that a step promises is trusted without a line search.
TRUSTED = 1e-10
# A step is halved, or doubled, at most this often.
SEARCHES = 30


@dataclass(frozen=True)
class Quadratic:
    """A function near a point: its value, and its gradient and Hessian with respect to (1, z)."""

    value: arb
    gradient: arb_mat
    hessian: arb_mat


def minimiser(fit: Fit, model_at: Callable[[arb_mat], Quadratic]) -> arb_mat:
    """Return the y at which the steps end. The lower proof needs y to all the digits, so the value to twice those."""
    y, directions = fit.start, fit.directions
    goal, last, here = arb(10) ** (-2 * (fit.task.digits + GUARD_DIGITS)) * arb((1, -fit.lost)), arb(1), model_at(y)
    for _ in range(STEPS if directions.ncols() else 0):
        gradient = (directions.transpose() * here.gradient).mid()
        hessian = (directions.transpose() * here.hessian * directions).mid()
        step = hessian.solve(-gradient, nonstop=True, algorithm="approx").mid()
        gain = (-(gradient.transpose() * step)[0, 0] / here.value).mid()
        if not gain > goal or (last < TRUSTED**2 and gain > last / 2):
            break
        if (found := _line_search(model_at, y, step, here.value, gain < TRUSTED)) is None:
            break
        (y, here), last = found, gain
    return y


def _line_search(
    model_at: Callable[[arb_mat], Quadratic], y: arb_mat, step: arb_mat, value: arb, is_trusted: bool
) -> tuple[arb_mat, Quadratic] | None:
    """Return a point that is lower. A high power falls so slowly along Newton's step that longer ones are tried."""
    best = None
    for _ in range(SEARCHES):
        there = model_at(moved := (y + step).mid())
        if is_trusted:
            return moved, there
        if there.value.mid() < value.mid():
            best, is_steep, value = (moved, there), there.value < value * 0.6, there.value
            if not is_steep:
                break
        elif best:
            break
        step = step * (2 if best else arb(0.5))
    return best


def even_minimiser(fit: Fit, q: int) -> arb_mat:
    """Return the minimiser of the integral of e^q."""

    def model_at(y: arb_mat) -> Quadratic:
        products = fit.products_at(fit.point(y), q - 2)
        return Quadratic(products[0, 0], column(products.tolist()[0]) * q, products * (q * (q - 1)))

    return fit.start if q == 2 else minimiser(fit, model_at)
