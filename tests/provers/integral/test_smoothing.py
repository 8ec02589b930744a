"""The norm 1 on triangles, in doubles."""

import pytest
from harness.stages import fit_for

from certify.provers.integral import smoothing


@pytest.mark.parametrize(
    ("words", "z"),
    [
        ("f=x vars=x,y degree=0 domain=triangle", [1 - 0.5**0.5]),  # The median, where the mean is 1/3.
        ("f=x^2 vars=x,y basis=1,x domain=[0,1]^2", [-3 / 16, 1]),  # It meets f at 1/4 and 3/4.
        ("f=x vars=x,y degree=0 'domain=[0,1]x[0,3] or [2,3]x[0,1]'", [2 / 3]),  # Triangles count by their areas.
    ],
)
def test_the_minimiser_is_near_the_known_one(words, z, monkeypatch):
    monkeypatch.setattr(smoothing, "POINTS", 30_000)
    with fit_for(f"{words} norm=1", 3) as fit:
        found = fit.point(smoothing.smoothed_minimiser(fit)).entries()[1:]
        assert list(map(float, found)) == pytest.approx(z, abs=2e-3)
