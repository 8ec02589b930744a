import pytest

from certify.api import CANDIDATE_KEYS
from certify.checker.verdict.identity import as_expression
from certify.checker.verdict.membership import Membership, forbidden_term, is_combination
from certify.problem.expression import add
from certify.provers.verdict.sampling import samples
from certify.reading import read_keys

SPLINES = {"degree": 2, "knots": "0, sqrt(2)/2"}


def read(space, text, domain="[-1,1]"):
    request = read_keys({"f": "exp(x)", "domain": domain, **space, "approximant": text}, CANDIDATE_KEYS)
    return request.problem, request.expression or as_expression(request.candidate.polynomial, request.candidate.field)


def is_outside(problem, p):
    return Membership(problem, p).is_outside(samples(problem.domain[0], problem.variables)[::10])


@pytest.mark.parametrize(
    ("space", "text"),
    [
        ({"degree": 3, "parity": "odd"}, "pi*x^3 - sqrt(2)*x + (sqrt(2)*sqrt(3) - sqrt(6))*x^2"),
        ({"basis": "1 + x, 1 - x, 2, cos(x)"}, "x + (cos(x) - 1)/3"),
        ({"basis": "x*exp(x), 1/(2 + x)"}, "exp(x)*(x + 1) - exp(x) + 5/(2 + x)"),
        (SPLINES, "x*abs(x) + max(x - sqrt(2)/2, 0)^2"),
        ({**SPLINES, "smooth": 0}, "abs(2*x - sqrt(2)) - min(x, 0)"),
    ],
)
def test_a_member_gets_its_coefficients_and_no_others(space, text):
    problem, p = read(space, text)
    z = Membership(problem, p).coefficients
    assert is_combination(problem, p, z) and not is_outside(problem, p) and forbidden_term(problem, p) is None
    assert not is_combination(problem, p, (add(z[0], p.context().constant(1) / 10**100), *z[1:]))


@pytest.mark.parametrize(
    ("space", "text"),
    [
        ({"degree": 3}, "abs(x)"),
        ({"degree": 3}, "x + sin(x)/10^40"),
        ({"basis": "1 + x, x^2"}, "x"),
        ({"basis": "1, cos(x)"}, "cos(2*x)"),
        (SPLINES, "abs(x)"),
        (SPLINES, "max(x - 1/2, 0)^2"),
    ],
)
def test_what_is_no_member_is_proved_outside(space, text):
    assert is_outside(*read(space, text))


@pytest.mark.parametrize(
    ("space", "text", "domain"),
    [({"basis": "1, cos(2*x)"}, "sin(x)^2", "[-1,1]"), ({"degree": 1}, "abs(x)", "[0,1]")],
)
def test_a_member_in_disguise_is_never_called_outside(space, text, domain):
    problem, p = read(space, text, domain)
    beyond = [(p.context().constant(k) / 7,) for k in range(-7, 8)]
    assert not is_outside(problem, p) and not Membership(problem, p).is_outside(beyond)


@pytest.mark.parametrize(
    ("space", "text", "reason"),
    [
        ({"degree": 2}, "x^3/10^500", "x^3, above degree 2"),
        ({"degree": 3, "parity": "odd"}, "x + pi", "1, which is not odd"),
        ({"degree": "x:1, y:2"}, "x*y^2 + x^2", "x^2, above degree 1 in x"),
    ],
)
def test_a_forbidden_term_is_named(space, text, reason):
    assert forbidden_term(*read(space, text, "ball")).endswith(reason)


@pytest.mark.parametrize(
    ("member", "same", "other"),
    [
        ("exp(x)*sin(x)", "sin(x)*exp(x)", "x*0 + cos(x)*exp(x)"),
        ("exp(x)^2", "exp(x)*exp(x)", "exp(x)"),
        ("exp(x)/pi", "exp(x)*(1/pi)", "exp(x)/exp(1)"),
        ("exp(x)/(2 + x)", "1/(2 + x)*exp(x)", "sin(x)/(2 + x)"),
        ("exp(x)*sin(x)", "sin(x)*exp(x)", "exp(x)*cos(x)"),
    ],
)
def test_terms_are_the_same_only_if_all_their_factors_are(member, same, other):
    for text in (same, other):
        problem, p = read({"basis": member}, text)
        assert is_combination(problem, p, [p.context().constant(1)]) == (text == same)


def test_abs_is_dropped_on_a_cell_only_if_its_argument_is_linear():
    assert Membership(*read({"degree": 2, "knots": "0"}, "abs(x - 2*x^2) + 2*x*abs(x) - abs(x)")).coefficients is None


def test_a_member_that_is_written_in_other_terms_is_not_called_outside():
    assert not is_outside(*read({"basis": "1, x"}, "x + sin(x)^2 + cos(x)^2"))
    assert not any(
        forbidden_term(*read(space, text))
        for space, text in [({"degree": 1}, "x + x^2*(sin(x)^2 + cos(x)^2) - x^2"), ({"basis": "x^2"}, "x^2")]
        + [({"degree": 2, "parity": "even"}, "x^2 + 1")]
    )


@pytest.mark.parametrize(("text", "is_forbidden"), [("x^2 - x*y + x + 1", False), ("x^2 - 1", True)])
def test_the_top_coefficients_of_a_least_polynomial_count_alone(text, is_forbidden):
    request = read_keys({"least": 2, "vars": "x,y", "domain": "ball", "approximant": text}, CANDIDATE_KEYS)
    assert bool(forbidden_term(request.problem, request.expression)) == is_forbidden
