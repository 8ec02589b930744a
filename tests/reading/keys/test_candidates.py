"""A candidate's algebraic coefficients, compared with mpmath's value of the same formula."""

import mpmath
import pytest
from mpmath import cbrt, mpf, sqrt

from certify.errors import InputError
from certify.problem.writing import expression_text
from certify.reading import Candidate, read_keys, read_words

CUBIC = "a = root(12288*a^3 - 3328*a^2 + 325*a - 8, 0.0363)"


def read(text, *definitions):
    words = ["f=x^2", "domain=ball", f"P={text}", *(f"let={definition}" for definition in definitions)]
    return read_words(words, frozenset({"P", "let"})).candidate


def real(number):
    return mpf(int(number.p)) / int(number.q)


def value_at_two(candidate):
    generator = 0
    if field := candidate.field:
        coefficients = [real(c) for c in field.polynomial.coeffs()]
        low, high = map(real, field.interval)
        generator = mpmath.findroot(
            lambda t: sum(c * t**i for i, c in enumerate(coefficients)), (low, high), "anderson"
        )
        assert low < generator < high
    return sum(real(c) * 2 ** int(i) * generator ** int(j) for (i, j), c in candidate.polynomial.terms())


def cubic_root():
    return mpmath.findroot(lambda a: 12288 * a**3 - 3328 * a**2 + 325 * a - 8, 0.0363)


@pytest.mark.parametrize(
    ("words", "degree", "expected"),
    [
        (["x^2 - 1/2"], 1, lambda: 3.5),
        (["x^2 - √2x"], 2, lambda: 4 - 2 * sqrt(2)),
        (["x/sqrt(2) + sqrt(8)"], 2, lambda: 3 * sqrt(2)),
        ([r"\sqrt{3}/2 + \sqrt[3]{2} x"], 6, lambda: sqrt(3) / 2 + 2 * cbrt(2)),
        (["sqrt(3 + 2sqrt(2)) - sqrt(2)"], 1, lambda: 1),
        (["sqrt(2) sqrt(3) x"], 2, lambda: 2 * sqrt(6)),
        (["(x + 2^(1/3))^5"], 3, lambda: (2 + cbrt(2)) ** 5),
        (["a T_3(x) + c", CUBIC, "c = -3/a"], 3, lambda: 26 * cubic_root() - 3 / cubic_root()),
        (["ax", "a = root(t^2 - 2, -1)"], 2, lambda: -2 * sqrt(2)),
        (["ax", "a = root((a^2 - 2)^2 (a - 5), 4)"], 1, lambda: 10),
        (["b", "a = -sqrt(2)", "b = root(b^2 - 2 - a, 2)"], 4, lambda: sqrt(2 - sqrt(2))),
        (["a + b", "a = 1, b = sqrt(5)"], 2, lambda: 1 + sqrt(5)),
        (
            [r"P(x) & = x^2 \\ & + \frac{1}{2 c^2} \left[ 16 x + \tau \right].", "τ = 1/4", r"c \coloneqq -3/\tau"],
            1,
            lambda: 4 + mpf(32.25) / 288,
        ),
    ],
)
def test_the_value_and_the_least_field_are_found(words, degree, expected):
    candidate = read(*words)
    assert (candidate.field.polynomial.degree() if candidate.field else 1) == degree
    with mpmath.workdps(50):
        assert abs(value_at_two(candidate) - expected()) < 1e-40


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["a", "a = root(a^2 - 2, 0)"], "equally near"),
        (["a", "a = root((a - 1)(a - 2), 1.5)"], "equally near"),
        (["a", "a = root(a^2 + 2, 0)"], "no real root"),
        (["a", "a = root(a^2 - 2)"], "near the root"),
        (["a", "a = root(8, 3)"], "one unknown"),
        (["a", "a = root(s*t - 2, 1)"], "one unknown"),
        (["a", "a = x + 1"], "must be a number"),
        (["a", "a = 0,5"], "decimal comma"),
        (["a", "a = 1", "a = 2"], "defined twice"),
        (["a", "x = 1"], "is a variable"),
        (["a", "sqrt(2)"], "name = number"),
        (["c", "c = -3/a", "a = 2"], "before its use"),
        (["1/(sqrt(2)^2 - 2)"], "divides by zero"),
        (["sqrt(1 - sqrt(2))"], "negative number"),
        (["log(-1) x"], "no value"),
        (["1/2sqrt(2)"], "ambiguous"),
        (["root(t^33 - 2, 1)"], "past the limit of 32"),
    ],
)
def test_a_fault_is_named(words, cause):
    with pytest.raises(InputError, match=cause):
        read(*words)


@pytest.mark.parametrize(("text", "variables"), [("xy - 1", ("x", "y")), ("x2", ("x1", "x2")), ("1", ("x1", "x2"))])
def test_the_candidate_names_the_variables_if_nothing_else_does(text, variables):
    assert read_words(["k=1,1", "domain=disc", f"P={text}"], frozenset({"P"})).problem.variables == variables


@pytest.mark.parametrize("key", ["P", "p", "approximant"])
def test_a_candidate_keeps_its_key_and_may_be_any_expression(key):
    def request(text, **keys):
        return read_keys({"f": "x^2", "domain": "ball", key: text} | keys, frozenset({"P", "let"}))

    assert request("x sqrt(2)").typed_as == key and isinstance(request("x sqrt(2)").candidate, Candidate)
    assert expression_text(request("a|x|", let="a = pi/2").expression) == "1/2*pi()*abs(x)"
    assert expression_text(request("sqrt(x)").expression) == "sqrt(x)" and request("sqrt(x)").candidate is None
    with pytest.raises(InputError, match="conflict"):
        request("x", **{"P" if key != "P" else "approximant": "x"})
