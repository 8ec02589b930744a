"""NumPy's polynomial series, exactly in powers of their variable."""

from collections.abc import Callable, Sequence

from flint import fmpq, fmpq_poly

# For each kind, the a, b, c and d of d P(n+1) = (a t + b) P(n) - c P(n-1), where P(0) = 1.
RECURRENCES: dict[str, Callable[[int], tuple[int, int, int, int]]] = {
    "Polynomial": lambda n: (1, 0, 0, 1),
    "Chebyshev": lambda n: (2 if n else 1, 0, 1, 1),
    "Legendre": lambda n: (2 * n + 1, 0, n, n + 1),
    "Laguerre": lambda n: (-1, 2 * n + 1, n, n + 1),
    "Hermite": lambda n: (2, 0, 2 * n, 1),
    "HermiteE": lambda n: (1, 0, n, 1),
}


def in_powers(kind: str, coefficients: Sequence[fmpq], domain: Sequence[fmpq], window: Sequence[fmpq]) -> fmpq_poly:
    """Return the sum of coefficients[n] P(n)(t), where t is the affine function that takes the domain to the window."""
    total, before, current = fmpq_poly(), fmpq_poly(), fmpq_poly([1])
    for n, coefficient in enumerate(coefficients):
        total += coefficient * current
        a, b, c, d = RECURRENCES[kind](n)
        before, current = current, (fmpq_poly([b, a]) * current - c * before) / d
    slope = (window[1] - window[0]) / (domain[1] - domain[0])
    return total(fmpq_poly([window[0] - slope * domain[0], slope]))
