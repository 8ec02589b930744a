"""Fewer squares meet the same equations."""

from cases.programs import X, Y, approximation, monomials, solved

from relax.precise import log10, magnitude
from relax.solver import thinning


def test_thin_factors_have_fewer_columns_and_the_same_value(monkeypatch):
    monkeypatch.setattr(thinning, "SMALL", 0)
    best = solved(approximation(X**3 * Y**3, monomials(5), [1 - X**2 - Y**2]), 20)[0]
    factors = thinning.thinned(best, 40)
    assert sum(r.ncols() for r in factors) < sum(r.ncols() for r in best.factors)
    assert log10(magnitude(best.equations.reduce(best.equations.rows(factors)))) < -35
    assert log10(32 * best.unknowns(factors).c - 1) < -6
