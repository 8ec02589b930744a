"""The reader of expressions follows the grammar, and reads back what the package writes."""

import pytest
from flint import arb, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from certify.checker.version2.expressions import ExpressionReader
from certify.errors import Rejected
from certify.problem.balls import enclose
from certify.problem.expression import add, call, divide, flattened, multiply, power
from certify.problem.statement import ring
from certify.problem.writing import expression_text

RING = ring(("x", "y"))
READ = ExpressionReader(RING)
X, Y = RING.gens()
LEAVES = st.sampled_from(
    [X, -Y, X * Y - 1, X**2 / 3, RING.constant(fmpq(-5, 4)), RING.constant(2), call("pi", [], RING)]
)
EXPRESSIONS = st.recursive(
    LEAVES,
    lambda parts: st.one_of(
        st.builds(add, parts, parts),
        st.builds(multiply, parts, parts),
        st.builds(divide, parts, parts),
        st.builds(power, parts, st.sampled_from([2, -1, fmpq(1, 2), fmpq(-2, 3)])),
        st.builds(lambda u: -u, parts),
        st.builds(lambda u, v: call("max", [u, v], RING), parts, parts),
    ),
    max_leaves=8,
)


@settings(max_examples=300, derandomize=True, deadline=None)
@given(EXPRESSIONS)
def test_what_is_written_reads_back(u):
    assert READ.as_written(expression_text(flattened(u))) == flattened(u)


def test_a_factor_stays_out_of_the_numerator_of_the_next():
    u = READ.as_written("abs(x)*(sin(x)/x*exp(x))")
    assert flattened(READ.as_written(expression_text(u))) == flattened(u)


@pytest.mark.parametrize(
    ("text", "value"),
    [("-x^2", -4), ("1/2*x", 1), ("x/y/2", fmpq(1, 3)), ("x - y - 1.5", -2.5), ("x^(-2)*y", 0.75)]
    + [("x^(-1)", 0.5), ("x^(3)", 8), ("(x*x)^(-1/2)", 0.5)],
)
def test_precedence(text, value):
    assert enclose(READ(text), [arb(2), arb(3)]).overlaps(arb(value))


@pytest.mark.parametrize(
    "text",
    ["", "x y", "2x", "x +", "x * -y", "(x, y)", "x^y", "x^2^3", "x^1.5", "z", "_a", "pi", "sin()", "x\n", "1.", "٣"]
    + ["()", "sin(x, y)", "pi(1)", "max(x)", "x^(1/0)", "rootof(1, 2)", "rootof(1, x, -2, 0)"],
)
def test_what_is_outside_the_grammar_is_rejected(text):
    with pytest.raises(Rejected):
        READ(text)
