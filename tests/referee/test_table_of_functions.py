"""Each record in the standalone checker's table, field by field, against mpmath's function of that name."""

from contextlib import suppress
from fractions import Fraction

import pytest
from harness import truth
from harness.truth import MP
from referee.checkers import verify

SLACK = MP.mpf(10) ** -40  # for mpmath's own rounding and numerical derivatives
FUNCTIONS = [f for name, f in verify.PARTS.items() if name.startswith("the function ")]
TABLE = {g.name: g for f in FUNCTIONS for g in ([f] if isinstance(f, verify.Function) else map(f, (0, 1)))}
# For each record: the expression f(u), and mpmath's f.
RECORDS = {name: (f, truth.named(name)) for name, f in TABLE.items()}
RECORDS |= {f"u^({r})": (lambda u, r=r: u ** Fraction(r), lambda x, r=r: x ** MP.mpf(r)) for r in ("1/2", "7/3")}
POINTS = [Fraction(x) for x in ("-30", "-7/2", "-9/8", "-7/8", "-1/3", "-1/999", "1/999", "2/5", "7/8", "9/8", "30")]
X = verify.node("variable", value="x")


def real(x):
    return MP.mpf(x.numerator) / x.denominator


def holds(ball, value):
    slack = SLACK * (1 + abs(value))
    return real(ball.fraction(-1)) - slack <= value <= real(ball.fraction(1)) + slack


def is_sharp(ball, value):
    return holds(ball, value) and real(ball.radius().fraction()) <= (1 + abs(value)) / 10**20


def is_real(function, x):
    return truth.is_real(function, real(x))


def is_defined(e, x):
    with suppress(verify.Rejected):
        return bool(verify.value_at(e, {"x": verify.Expression.of(x)}))
    return False


def test_no_field_has_a_default_and_no_name_has_two_meanings():
    assert verify.Function._field_defaults == verify.End._field_defaults == {}
    assert len(TABLE) >= 6 and not {f.name for f in TABLE.values()} & {"root", "rootof", "number", "variable"}
    assert not RECORDS.keys() & verify.FORMS.keys()


@pytest.mark.parametrize("name", RECORDS)
def test_a_record_agrees_with_mpmath(name):
    call, function = RECORDS[name]
    f, inside = verify.function_of(e := call(X)), [x for x in POINTS if is_real(function, x)]
    # Where it is defined: at points, and by the facts of a derivation.
    for x in [*POINTS, *map(Fraction, range(-2, 3))]:
        assert is_defined(e, x) == is_real(function, x), x
    assert all(end.at in f.at_integers for end in f.ends if end.closed)
    if any(not end.joined for end in f.ends):
        with pytest.raises(verify.Rejected, match="is defined"):
            verify.Facts().quotient(e)
    with verify.precision(128):
        # Its exact values, and that the test for 0 takes no other for one.
        exact = [(verify.Expression.of(x), value) for x, value in f.at_integers.items()]
        exact += [(verify.PI * k / 2, value) for k, value in enumerate(f.at_right_angles * 3, -len(f.at_right_angles))]
        for x, value in exact:
            with verify.precision(256):
                assert holds(verify.ball(verify.Expression.of(value)), function(real(verify.ball(x).fraction())))
            assert verify.vanishes(call(x) - value)
        for x, value in ((x, value) for x in range(-2, 3) for value in (-1, 0, 1) if is_real(function, Fraction(x))):
            assert not verify.vanishes(call(verify.Expression.of(x)) - value) or function(MP.mpf(x)) == value
        for x in inside:
            at, step = {"x": verify.Expression.of(x)}, Fraction(1, 2**14)
            # Its ball, at a point and around it.
            assert is_sharp(f.ball(verify.Real.of(x)), function(real(x)))
            wide = f.ball(verify.Real.of(x - step).to(verify.Real.of(x + step)))
            assert all(holds(wide, function(real(x + k * step))) for k in (-1, 0, 1))
            # Its derivative.
            assert is_sharp(verify.ball(verify.value_at(f.derivative(X), at)), MP.diff(function, real(x)))
            # Its series, of an argument that has a second term: in balls, in constants, and on a half.
            place, composed = verify.Place(at, verify.Real.of(step)), call(X + (X - x) ** 2)
            true, far = (
                MP.taylor(lambda t, x=x: function(t + (t - real(x)) ** 2), real(y), 4, chop=False)
                for y in (x, x + step)
            )
            constants = map(verify.ball, place.series(composed, 5, verify.EXACT))
            for series in (place.series(composed, 5), constants):
                assert all(is_sharp(ball, value) for ball, value in zip(series, true, strict=True))
            assert all(holds(*pair) for pair in zip(place.series(composed, 5, verify.HALF), far, strict=True))
        # From a closed end inward it has values and no series, and outward nothing unless it goes on.
        for end in (end for end in f.ends if end.closed):
            inward, outward = (
                verify.Place({"x": verify.Expression.of(end.at)}, verify.Real(s, 0, -2)) for s in (end.side, -end.side)
            )
            (ball,) = inward.series(e, 1, verify.HALF)
            assert all(holds(ball, function(end.at + MP.mpf(end.side * k) / 8)) for k in range(3))
            for place, n in ((inward, 2), (outward, 1 + end.joined)):
                with pytest.raises(verify.TooWide):
                    place.series(e, n, verify.HALF)
