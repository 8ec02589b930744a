"""The exact weights of a signature."""

import pytest
from cases.requirements import INTERVAL, SQUARE, T, X, Y, condition, errors
from flint import arb, fmpq
from harness.stages import agrees, square_root_field
from harness.tight import DIGITS, tight

from certify.rounding.exact.families import exact_peaks
from certify.rounding.exact.field import NotFound
from certify.rounding.exact.stand_ins import TrueData
from certify.rounding.exact.weights import exact_signature
from relax.precise import rational

QUARTIC = errors(INTERVAL, T**4, [T**k for k in range(4)])


def signature(demands, points=None):
    """Return a demand, a point and a weight for each root of each family, where the field is the rationals."""
    with tight(demands) as (planned, _, peaks):
        offered = points or exact_peaks(peaks, DIGITS + 15)
        return [
            (demands[each.requirement], [x(t, fmpq(0)) for x in each.family.coordinates], each.weight(t, fmpq(0)))
            for each in exact_signature(TrueData(square_root_field(1)), planned, peaks, offered, DIGITS)
            for t in map(rational, each.family.roots)
        ]


@pytest.mark.parametrize(
    ("demands", "error"),
    [
        (QUARTIC, "1/128"),
        (errors(INTERVAL, 1 + 9 * T, [T**0], 1 + 9 * T), "9/11"),
        ([*errors(INTERVAL, T**2, [T**0, T]), condition(INTERVAL, -(T**2), [T**0, T])], "1/4"),
        (errors(SQUARE, X**2 + 0 * Y, [X**0, X, Y]), "1/8"),
    ],
    ids=["conjugates", "relative", "condition", "ridges"],
)
def test_the_weights_are_positive_and_cancel_the_slopes_and_give_the_error(demands, error):
    atoms = signature(demands)
    assert all(w > 0 for _, _, w in atoms)
    for j in range(len(demands[0].slopes)):
        assert agrees(arb(sum(w * demand.slopes[j](*x) for demand, x, w in atoms)), 0, 50)
    assert agrees(arb(sum(w * demand.scale(*x) for demand, x, w in atoms) - 1), 0, 50)
    assert agrees(arb(sum(w * demand.offset(*x) for demand, x, w in atoms) + fmpq(error)), 0, 50)


def test_weights_that_are_not_unique_are_chosen_short_and_positive():
    corners = [(1, (arb(x), arb(y))) for x in (0, 1) for y in (0, 1)]
    atoms = signature(errors(SQUARE, X**2 + 0 * Y, [X**0, X, Y]), [*corners, (0, (arb(0.5), arb(0.5)))])
    assert [w for _, _, w in atoms] == [fmpq(1, 8)] * 4 + [fmpq(1, 2)]


def test_a_peak_that_can_have_no_weight_is_dropped():
    points = [(1, (arb(0), arb(1))), (1, (arb(0), arb(0))), (1, (arb(1), arb(0))), (0, (arb(0.5), arb(0)))]
    atoms = signature(errors(SQUARE, X**2 + 0 * Y, [X**0, X, Y]), points)
    assert [(x[1], w) for _, x, w in atoms] == [(0, fmpq(1, 4)), (0, fmpq(1, 4)), (0, fmpq(1, 2))]


def test_too_few_peaks_hold_no_signature():
    with pytest.raises(NotFound, match="hold no signature"):
        signature(QUARTIC, [(1, (arb(x),)) for x in (0, 0.5, 1)])
