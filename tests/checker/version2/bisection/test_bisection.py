import pytest
from harness.written import written

from certify.checker.version2 import bisection
from certify.checker.version2.bisection import prove_on_segments
from certify.errors import Rejected
from certify.problem.budget import budget
from certify.problem.constants import ball_of


def prove(goal, a, b, *cuts, order=8, bits=192):
    with budget(0):
        prove_on_segments([written(goal)], [(written(a), written(b))], list(map(written, cuts)), order, bits)


TRUE = [
    ("exp(x) - 1 - x + 1/10^30", -1, 1),
    ("exp(x) - 1 - x", -1, 1, 0),
    ("(x - 1/3)^2 * (2 - x)", 0, 2, "1/3"),
    ("(x^2 - 2)^2", 0, 2, "sqrt(2)"),
    ("sin(x)", 0, "pi"),
    ("1 - sin(x)", 0, "pi", "pi/2"),
    ("x^2 + 1/4 - abs(x)", -1, 1, "-1/2", 0, "1/2"),
    ("abs(x) - x^2", -1, 1, 0),
    ("abs(sin(x)) + 1/10^20", 3, 4),
    ("1 - sin(x)/x", -1, 1, 0),
    ("(exp(x) - 1 - x)/x^2 - 1/3", -1, 1, 0),
    ("sin(x - 1/3)/(x - 1/3) - 1/2", 0, 1, "1/3"),
    ("(sin(x)/x - 1)/x^2 + 1/6", 0, 1),
    ("sqrt(x) - x + 1/10^30", 0, 1),
    ("sqrt(x + sqrt(x))", 0, 1),
    ("sqrt(exp(x) - 1 - x) - x/2 + 1/10^9", 0, 1),
    ("2 - sqrt(1 - x^2)", -1, 1),
    ("sign(x) * x", "1/10", 1),
    ("max(x, 0) - x", -1, 1, 0),
    ("sqrt(x)^2 - x", 0, 1),
    ("exp(x) - exp(x)", 0, 1),
    ("x * (1 - x) * sqrt(2)", 0, 1),
    ("sin(x)/x - 1", 0, 0),
    ("x", 0, 1, -5, 7, "1/2", "1/2"),
    ("x", 1, 1),
    ("abs(sin(x)) + sin(x)", -2, -1),
    ("sign(x)*exp(x) + exp(x)", -2, -1),
    ("-sign(x)", -1, "-1/10"),
    ("1 - sign(x)", 1, 2),
    ("sqrt(x) * abs(sqrt(x) - 1/10^9)", 0, 1),
]
FALSE = [
    ("exp(x) - 1 - x - 1/10^30", -1, 1, 0),
    ("(x - 1/3)^2 - 1/10^80", 0, 1, "1/3"),
    ("(x - 1/3)^2 - 1/10^40", 0, 1),
    ("(x - 1/3)^3", 0, 1, "1/3"),
    ("(x - 1/3)^2 + (x - 1/3)/10^80", 0, 1, "1/3"),
    ("1 - 2*exp(-10^6*(x - 3/10)^2)", 0, 1),
    ("1 - x^20*exp(x)", 0, 1),
    ("sin(x)", 0, "pi + 1/10^80"),
    ("x - 1/2", 0, 1, "1/2", 1, 2),
    ("1/x^2", -1, 1, 0),
    ("1/x", 0, 1),
    ("(x + 1/10^80)/x", 0, 1),
    ("(x - 1/3 + 1/10^80)/(x - 1/3)", "1/3", 1),
    ("abs(x)/x", 0, 1),
    ("x*sign(1 + sqrt(x))/x", 0, 1),
    ("2 + sign(x)", 0, 1),
    ("1 + 0*log(x)", 0, 1),
    ("log(x) - log(x)", 0, 1),
    ("sqrt(x)", "-1/10^80", 1, 0),
    ("sqrt(x)^2 - x", -1, 1, 0),
    ("sqrt(x) - 1/10^40", 0, 1),
    ("sqrt(x) * (x - 1/10^9)", 0, 1),
    ("x - abs(x)", -1, 1, 0),
    ("1 + 0/(x - x)", 0, 1),
    ("1/(exp(x) - exp(x))", 0, 1),
    ("x - 1", 0, 0),
    ("1/x", 0, 0),
    ("sign(x)", -1, "-1/10"),
    ("sign(x) - 3/2", 1, 2),
    ("sign(x) + 1/2", -2, -1),
    ("sin(sqrt(x) - 1/10^9)", 0, 1),
    ("5 + sqrt(x)", -2, -1),
    ("x*sign(1 + abs(x))/x - 1 - abs(x)/10^80", 0, 1),
]


@pytest.mark.parametrize("case", TRUE, ids=str)
def test_a_true_inequality_is_proved(case):
    prove(*case)


@pytest.mark.parametrize("case", FALSE, ids=str)
@pytest.mark.parametrize("advice", [{}, {"order": 1, "bits": 8}], ids=["good", "poor"])
def test_a_false_or_undefined_one_is_rejected_whatever_the_advice(case, advice):
    with pytest.raises(Rejected):
        prove(*case, **advice)


def test_each_goal_counts_on_each_segment():
    segments = [(written(0), written(1)), (written(2), written(3))]
    with pytest.raises(Rejected, match="near 3"):
        prove_on_segments([written("x"), written("5/2 - x")], segments, [], 4, 64)


def test_a_single_point_does_not_end_the_segments():
    segments = [(written(0), written(0)), (written(2), written(3))]
    with pytest.raises(Rejected, match="near 2"):
        prove_on_segments([written("1 - x")], segments, [], 4, 64)


def test_each_anchor_is_the_same_point_as_a_ball_and_as_a_constant(monkeypatch):
    anchors, half = [], bisection.Half
    monkeypatch.setattr(bisection, "Half", lambda anchor, *rest: anchors.append(anchor) or half(anchor, *rest))
    prove("exp(x) - 1 - x + 1/10^6", -1, "sqrt(2)", order=2)
    assert len({anchor.fraction for anchor in anchors}) > 5
    assert all(anchor.ball.overlaps(ball_of(anchor.exact)) for anchor in anchors)


@pytest.mark.parametrize("advice", [{"order": 1201}, {"bits": 2**16 + 1}])
def test_the_advice_has_limits(advice):
    with pytest.raises(Rejected, match="limit"):
        prove("x", 0, 1, **advice)


def test_the_work_is_paid_for():
    with budget(0) as left, pytest.raises(Rejected, match="limit on work"):
        left.work = 10**7
        prove_on_segments([written("sin(x)^2 + cos(x)^2 - 1 + 1/10^30")], [(written(0), written(1))], [], 2, 128)
