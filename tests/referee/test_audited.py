"""The files of an audit: false certificates that a released checker accepts, and true ones that one rejects."""

import json
from pathlib import Path

import pytest
from cases.specimens import bounds, piece
from cases.specimens_2 import (
    BOTH_SIDES,
    EVIDENT,
    HALVES,
    SQUARE,
    UNIT,
    above,
    add,
    between,
    bisection,
    certificate,
    condition,
    derivation,
    general,
    integral,
    model,
    split,
    term,
)
from referee.checkers import by_package, by_script, encoded

FOLDER = Path(__file__).parent / "audited"
# What is wrong with each false one.
FALSE = {
    "mean-zero-root": "E = 1.26100160008, below the claim",
    "mean-zero-cosine": "E = 0.6320067, below the claim",
    "shared-symbols": "E = (e^2 - e)/2, not 0",
    "wrong-product": "E = 1/2, above the claim",
    "cancelled-variables": "E = 0, as the condition x - x - 1 >= 0 is on the domain, which is empty",
    "undefined-member": "no p is defined, so E is infinite",
}
TRUE = ("wide-rootof", "linear-once-expanded")


@pytest.fixture(params=[by_package, by_script])
def accepts(request):
    return lambda document: request.param(encoded(document)).valid


@pytest.mark.parametrize("name", [*FALSE, *TRUE])
def test_both_checkers_follow_the_specification(name, accepts):
    assert accepts(json.loads((FOLDER / f"{name}.json").read_text())) == (name in TRUE)


@pytest.mark.parametrize(
    ("root", "is_valid"),
    [
        ("rootof(-9, 9, -1, 2, -2)", True),  # (t - 1)(t^2 - t + 1) rises everywhere.
        ("rootof(0, 2, -1 - sqrt(2)/1000, 3.01, -3)", True),  # The slope is as low as 0.01.
        ("rootof(0, 2, -1, 3, -3)", False),  # (t - 1)^3
        ("rootof(0, 2, -1.1, 3, -3)", False),  # One root, but the slope is 0 at 1.
        ("rootof(0, 2, -0.99, 2.99, -3)", False),  # Three roots.
        ("rootof(0, 2, -1, 0)", False),  # The slope is 0 at an end.
        ("rootof(2, 0, -1)", False),
        ("rootof(2, 3, -1)", False),
    ],
)
def test_a_rootof_needs_a_slope_with_no_zero_however_wide_its_interval(root, is_valid, accepts):
    assert accepts(certificate(general(root, -1, UNIT), bounds(upper="2"), above("", HALVES))) == is_valid


@pytest.mark.parametrize(
    ("constraint", "is_valid"),
    [
        ("(x + sqrt(2))^2 - x^2 - 2", True),
        ("(sqrt(2)^2 - 2)*x^5 + x^3", True),
        ("sqrt(2)*x^3", False),
        ("(x + sqrt(2))^2 - x^2 - 2 - sqrt(8)*x", False),  # 0 >= 0, which leaves the set unbounded.
    ],
)
def test_a_constraint_counts_as_it_is_once_multiplied_out(constraint, is_valid, accepts):
    problem = general("x", -1, piece(constraint, "1 - x"))
    assert accepts(certificate(problem, bounds(upper="1"), above("", HALVES))) == is_valid


@pytest.mark.parametrize(
    ("member", "is_valid"), [("log(x + 5)", True), ("log(x - 5)", False), ("1/(3*x - 1)", False), ("x/0", False)]
)
@pytest.mark.parametrize(
    "proof",
    [bisection(bits=16), derivation(add("x + 1", "4"))],
    ids=["bisection", "derivation"],
)
def test_a_member_must_be_defined_though_its_coefficient_is_zero(member, is_valid, proof, accepts):
    for more in ({}, {"norm": 2}):
        problem = general("x", ("x", member), BOTH_SIDES, **more)
        assert accepts(certificate(problem, bounds(upper="0"), above("1, 0", proof))) == is_valid


def test_so_it_must_in_two_variables_in_an_integral_and_on_the_set_of_a_condition(accepts):
    plane = general("x", ("x", "sqrt(y)"), SQUARE, variables="xy")
    assert not accepts(certificate(plane, bounds(upper="0"), above("1, 0", EVIDENT)))
    mean = general("x", ("x", "sqrt(x)"), BOTH_SIDES, norm=1)
    assert not accepts(certificate(mean, bounds(upper="1"), integral("1, 0")))
    for end, is_valid in ((1, True), (-1, False)):
        outside = general("1", ("1", "log(x)"), between(2, 3), subject=[condition(term(), on=between(end, 2))])
        assert accepts(certificate(outside, bounds(upper="0"), above("1, 0", HALVES, HALVES))) == is_valid


@pytest.mark.parametrize(("factor", "is_valid"), [("log(x + 5)", True), ("log(x - 5)", False), ("1/0", False)])
def test_the_factor_of_p_must_be_defined_though_the_space_has_no_member(factor, is_valid, accepts):
    problem = general("x", -1, BOTH_SIDES, subject=[condition(term(factor=factor))])
    assert accepts(certificate(problem, bounds(upper="1"), above("", HALVES, HALVES))) == is_valid


@pytest.mark.parametrize(("member", "is_valid"), [("exp(x)", True), ("abs(x)", False)])
def test_a_relative_error_is_filled_in_only_if_every_member_is_analytic(member, is_valid, accepts):
    problem = general("sin(x)", ("x", member), BOTH_SIDES, weight=True)
    assert accepts(certificate(problem, bounds(upper="1/5"), above("1, 0", bisection("0")))) == is_valid


def test_an_expression_whose_variables_cancel_is_no_constant(accepts):
    problem = general("(x + abs(x - x))/x", -1, BOTH_SIDES)
    assert not accepts(certificate(problem, bounds(upper="1"), above("", bisection("0"))))


@pytest.mark.parametrize("f", ["rootof(0, 1, 5, 0)", "rootof(0, 1, log(-1))", "x" + "/x" * 400])
def test_what_cannot_be_printed_is_rejected(f):
    assert not by_package(encoded(certificate(general(f, -1, between(1, 2)), bounds(lower="0")))).valid


@pytest.mark.parametrize("name", ["huge-bernstein", "huge-corner", "tiny-weight"])
def test_a_number_too_long_for_memory_is_rejected_and_is_no_crash(name):
    assert "binary exponent" in by_package((FOLDER / f"{name}.json").read_bytes()).text


def test_a_degree_too_high_for_a_machine_word_is_rejected_and_is_no_crash(accepts):
    x, y = ("(" * 45 + name + ")^1000" * 45 for name in "xy")
    problem = general(x, -1, between(0, 1, "xyz"), variables="xyz", norm=2)
    assert not accepts(certificate(problem, bounds(upper="9"), integral("")))
    steps = derivation(model(f"{x}*{y}", ("-1", "1"), ("-1", "1")))
    plane = certificate(general("0", -1, between(-1, 1, "xy"), variables="xy"), bounds(upper="1"), above("", steps))
    assert "too large" in by_package(encoded(plane)).text


def test_a_triangle_may_be_too_large_for_a_float(accepts):
    problem = general("0", -1, piece("x", "y", "10^200 - x - y"), variables="xy", norm=1)
    assert accepts(certificate(problem, bounds(upper=str(10**400)), integral("")))


def test_a_rootof_in_a_coefficient_may_use_the_generator(accepts):
    claim = bounds("0", "0") | {"value": "0", "minimal_polynomial": [1, 0]}
    field = {"polynomial": "_a^2 - 2", "interval": ["1", "2"]}
    upper = above("", HALVES) | {"coefficients": ["rootof(1, 2, -_a)"]}
    assert accepts(certificate(general("sqrt(2)", 0, UNIT), claim, upper, field=field))


@pytest.mark.parametrize(("upper", "is_valid"), [("1/2", True), ("0.499", False)])
def test_a_relative_error_is_filled_in_on_each_cell_by_itself(upper, is_valid, accepts):
    # p = x/2 + max(x, 0), so the error is 1/2 on the left and -1/2 on the right.
    problem = general("x", 1, BOTH_SIDES, weight=True, knots=[["0"]], smooth=0)
    assert accepts(certificate(problem, bounds(upper=upper), above("0, 1/2, 1", HALVES, HALVES))) == is_valid


@pytest.mark.parametrize(("upper", "is_valid"), [("0.26", True), ("0.249", False)])
def test_the_argument_of_a_root_may_be_0_on_a_whole_interval(upper, is_valid, accepts):
    problem = general("sqrt(max(x, 0)) + x + x^2", -1, between(-1, 0))
    assert accepts(certificate(problem, bounds(upper=upper), above("", HALVES))) == is_valid


@pytest.mark.parametrize(("smooth", "is_valid"), [(1000, True), (1001, False)])
def test_both_checkers_keep_the_limit_on_smooth(smooth, is_valid, accepts):
    problem = general("0", 0, BOTH_SIDES, knots=[["0"]], smooth=smooth)
    assert accepts(certificate(problem, bounds(upper="1"), above("0", HALVES, HALVES))) == is_valid


def test_the_script_says_where_a_condition_holds():
    subject = [condition(term(at="0")), condition(term(at="0"), rest="x")]
    problem = general("0", 0, UNIT, subject=subject)
    text = by_script(encoded(certificate(problem, bounds(upper="1"), above("1", HALVES, EVIDENT, HALVES)))).text
    assert "(0) >= 0\n" in text and "(x) >= 0 at each point of D\n" in text


def test_the_script_tells_a_variable_from_the_approximant():
    problem = general("p", 0, piece("p", "1 - p"), variables="p", subject=[condition(term(), rest="-p")])
    verdict = by_script(encoded(certificate(problem, bounds(upper="1"), above("1", HALVES, HALVES))))
    assert "with (1)*_p + (-p) >= 0" in verdict.text


def test_a_division_by_zero_in_an_empty_part_is_rejected_and_is_no_crash(accepts):
    absurd = derivation(add("-1", "1"), add("0*(1/(0*exp(x)) + 1/(0*exp(x)) + 1/(0*exp(x)))"))
    assert not accepts(
        certificate(general("x", -1, UNIT), bounds(upper="1/2"), above("", split("-1", absurd, EVIDENT)))
    )
