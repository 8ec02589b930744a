"""Signatures of known best approximations, found from their c and z alone."""

import numpy as np
import pytest
from cases.programs import PARABOLA, T, X, Y, approximation, monomials
from flint import fmpq

from relax.peaks.extrema import FacePoint
from relax.peaks.signature import Peaks, WeightedPeak, balancing_weights
from relax.peaks.span import Span
from relax.precise import log10
from relax.program.task import Unknowns


def search(task, c, *z):
    return Peaks(task, Span(task.goals), Unknowns(fmpq(c), tuple(map(fmpq, z)), ()), [10, 10])


def measure(task, atoms):
    return [(task.goals[a.site.goal], task.goals[a.site.goal].chart.point(a.local), a.weight) for a in atoms]


def test_the_parabola_has_its_three_atoms():
    atoms = search(PARABOLA[0], "1/8", "-1/8", 1).signature(50)
    found = sorted((float(x), a.site.goal, float(w)) for a, (_, (x,), w) in zip(atoms, measure(PARABOLA[0], atoms)))
    assert found == [pytest.approx(atom) for atom in [(0, 1, 0.25), (0.5, 0, 0.5), (1, 1, 0.25)]]


@pytest.mark.parametrize(
    ("task", "c", "z"),
    [
        (approximation(T**4, [T**k for k in range(4)], [1 - T**2]), "1/8", ["-1/8", 0, 1, 0]),
        (approximation(X * Y, monomials(1), [1 - X**2 - Y**2]), "1/2", [0, 0, 0]),
        (approximation(X**2 + Y**2, monomials(1), [1 - X**2 - Y**2]), "1/2", ["1/2", 0, 0]),
    ],
    ids=["irrational peaks", "on the boundary", "a circle of peaks"],
)
def test_the_signature_cancels_the_slopes_and_gives_the_bound(task, c, z):
    atoms = measure(task, search(task, c, *z).signature(50))
    assert all(w > 0 for _, _, w in atoms)
    assert all(log10(sum(w * goal.slopes[j](*x) for goal, x, w in atoms)) < -48 for j in range(len(z)))
    assert log10(sum(w * goal.offset(*x) for goal, x, w in atoms) + fmpq(c)) < -45


def test_atoms_on_a_ridge_are_moved_where_weights_alone_cannot_cancel():
    """The points at -1 and 1 on a diameter need each other exactly, and one starts a little off."""
    task = approximation(X**2 + Y**2, [X, Y], [1 - X**2 - Y**2])
    peaks, points = search(task, 1, 0, 0), [(fmpq(1), fmpq(0)), (fmpq(-1), fmpq(1, 10**8))]
    atoms = [WeightedPeak(FacePoint(1, np.array(list(map(float, x))), (0,)), x, fmpq(1, 2)) for x in points]
    assert peaks.balanced(atoms, 50, moving=False)[1] < 10
    moved, digits = peaks.balanced(atoms, 50, moving=True)
    assert digits == 50 and all(log10(sum(a.weight * a.local[i] for a in moved)) < -48 for i in (0, 1))
    assert all(log10(a.local[0] ** 2 + a.local[1] ** 2 - 1) < -48 for a in moved)


def test_an_approximant_that_is_not_best_has_no_signature_but_a_discrete_bound():
    peaks = search(PARABOLA[0], "1/4", "-1/4", 1)
    assert peaks.signature(20) is None and not peaks.plausible(10, strictly=False)
    assert search(PARABOLA[0], "1/8", "-1/8", 1).plausible(10, strictly=True)
    bound = -sum(w * goal.offset(*x) for goal, x, w in measure(PARABOLA[0], peaks.discrete()))
    assert float(bound) == pytest.approx(1 / 8, abs=1e-6)


def test_weights_balance_only_rows_whose_hull_holds_zero():
    weights, residual = balancing_weights(np.array([[1.0, 1], [-3, 1]]))
    assert weights == pytest.approx([0.75, 0.25]) and residual < 1e-12
    assert balancing_weights(np.array([[1.0, 1], [3, 1]]))[1] > 0.5
