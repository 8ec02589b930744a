"""The affine space of P = f - p in a well conditioned basis, changed exactly so that far pieces lose nothing."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from flint import arb_mat, ctx, fmpq, fmpq_mat, fmpq_mpoly

from relax.paper.basis import Basis, Terms
from relax.precise import Floats, floats, lift, rational, whitening
from relax.program.chart import Chart
from relax.program.symmetry import Exponent

# The origin counts as orthogonal to the directions once its projection on them is below this share of it.
ORTHOGONAL = 1e-3


def expansion(chart: Chart, polynomial: fmpq_mpoly) -> dict[Exponent, fmpq]:
    """Return the coefficients in the Chebyshev basis of the chart's box."""
    return {e[1:]: c for e, c in chart.expansion(chart.form(polynomial)).items() if c != 0}


def constraint_terms(chart: Chart, g: fmpq_mpoly) -> Terms:
    """Return the expansion of a constraint, scaled so that its largest coefficient is one."""
    terms = expansion(chart, g)
    size = max(map(abs, terms.values()))
    return {e: float(c / size) for e, c in terms.items()}


@dataclass(frozen=True)
class Space:
    """P is scale * (origin + z1 v1 + z2 v2 + ...). The polynomials are the origin and then the v.

    Each chart has a matrix with a column for each of them. Stacked, those matrices are about orthonormal.
    """

    scale: fmpq
    polynomials: list[fmpq_mpoly]
    matrices: list[Floats]

    def polynomial(self, z: Floats) -> fmpq_mpoly:
        """Return P, which lies in the space exactly."""
        origin, *directions = self.polynomials
        return self.scale * sum((rational(c) * v for c, v in zip(z, directions)), origin)


def conditioned(origin: fmpq_mpoly, directions: Sequence[fmpq_mpoly], charts: Sequence[Chart], degree: int) -> Space:
    """Return origin + span(directions). All are independent, and of at most this degree."""
    exponents = [tuple(e) for e in Basis(charts[0].d, degree).exponents.tolist()]
    width = len(charts) * len(exponents)

    def row(v: fmpq_mpoly) -> list[fmpq | int]:
        """List the coefficients in each chart, and last in the monomials."""
        parts = [*(expansion(chart, v) for chart in charts), dict(v.terms())]
        return [part.get(e, 0) for part in parts for e in exponents]

    def in_charts(rows: fmpq_mat) -> fmpq_mat:
        return fmpq_mat([entries[:width] for entries in rows.tolist()])

    # With one chart and no nodes, the echelon form is the Chebyshev basis itself.
    rows = fmpq_mat(0, width + len(exponents))
    if directions:
        rows = fmpq_mat([row(v) for v in directions]).rref()[0]
        with ctx.workprec(128 + 4 * max(int(c.height_bits()) for c in in_charts(rows).entries())):
            rows = _exact(whitening(arb_mat(in_charts(rows).transpose()))).transpose() * rows
    table = floats(arb_mat(in_charts(rows))).reshape(-1, width)
    first = fmpq_mat([row(origin)])
    while True:
        scale = max(map(abs, in_charts(first).entries()))
        vector = floats(arb_mat(in_charts(first) / scale))
        if np.linalg.norm(shares := vector @ table.T) < ORTHOGONAL:
            break
        first -= scale * _exact(lift(shares)) * rows
    lines = (first / scale).tolist() + rows.tolist()
    polynomials = [origin.context().from_dict(dict(zip(exponents, line[width:]))) for line in lines]
    return Space(scale, polynomials, np.split(np.vstack([vector, table]).T, len(charts)))


def _exact(matrix: arb_mat) -> fmpq_mat:
    return fmpq_mat(matrix.nrows(), matrix.ncols(), [rational(c) for c in matrix.entries()])
