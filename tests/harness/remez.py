"""The error of best approximation on an interval by Remez's exchange, in mpmath. It shares nothing with the product."""

import mpmath


def remez_error(coefficients, degree, a, b):
    """Return E for the polynomial with these coefficients, constant first, to about 40 digits."""
    with mpmath.workdps(60):
        f, a, b = [mpmath.mpf(c) for c in coefficients], mpmath.mpf(a), mpmath.mpf(b)
        # The start is off centre, since a symmetric one levels an even or odd f to an error of 0.
        points = [a + (b - a) * mpmath.sin(mpmath.pi * (i + 0.1) / (2 * degree + 2.6)) ** 2 for i in range(degree + 2)]
        for _ in range(200):
            rows = [[*(x**k for k in range(degree + 1)), (-1) ** i] for i, x in enumerate(points)]
            *p, level = mpmath.lu_solve(rows, [mpmath.polyval(f[::-1], x) for x in points])
            error = [c - (p[k] if k <= degree else 0) for k, c in enumerate(f)][::-1]
            slope = [c * (len(error) - 1 - k) for k, c in enumerate(error[:-1])]
            roots = mpmath.polyroots(slope, maxsteps=2000, extraprec=400) if len(slope) > 1 else []
            peaks = [a, b, *(z.real for z in roots if abs(z.imag) < 1e-20 and a < z.real < b)]
            values = {x: mpmath.polyval(error, x) for x in (*peaks, *points)}
            worst = max(peaks, key=lambda x: abs(values[x]))
            if abs(values[worst]) - abs(level) < abs(level) * mpmath.mpf(10) ** -42:
                return abs(level)
            points = _exchanged(points, worst, values)
    raise AssertionError("the exchange did not converge")


def _exchanged(points, new, values):
    """Put the new point in the place of one old one, so that the signs still alternate."""
    points = sorted([*points, new])
    i = points.index(new)
    for j in (i - 1, i + 1):
        if 0 <= j < len(points) and values[points[j]] * values[new] > 0:
            return points[:j] + points[j + 1 :]
    return points[:-1] if i == 0 else points[1:]
