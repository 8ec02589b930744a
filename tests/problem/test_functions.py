"""Each record of the table of functions against mpmath and the specification, and a new record from end to end."""

import math
import re
import subprocess
import sys
from dataclasses import MISSING, fields, replace
from pathlib import Path

import mpmath
import numpy as np
import pytest
import sympy
from flint import arb, arb_series, ctx, fmpq
from harness.truth import MP, is_real, named

from certify.checker.version2.bisection.series import series_of, series_of_call
from certify.checker.version2.derivations.facts import Facts
from certify.checker.version2.expressions import ExpressionReader
from certify.errors import Rejected
from certify.present.export.sampling import in_doubles
from certify.present.values import symbolic
from certify.problem.balls import Unclear, enclose
from certify.problem.constants import Undefined, ball_of, series_at, value_at
from certify.problem.derivatives import derivative
from certify.problem.expression import Call, calls_in, expanded, formula_at, subtract
from certify.problem.functions import FUNCTIONS, Abbreviation, Elementary, WithOrder, elementary_named
from certify.problem.identities import Identities
from certify.problem.statement import ring

LINE = ring(("x",))
READ = ExpressionReader(LINE)
WITH_ORDER = [name for name, function in FUNCTIONS.items() if isinstance(function, WithOrder)]
NAMES = [*(name for name in FUNCTIONS if name not in WITH_ORDER), *(f"{f} {n}" for f in WITH_ORDER for n in (0, 1))]
ELEMENTARY = list(filter(elementary_named, NAMES))


@pytest.fixture(autouse=True)
def many_digits():
    with mpmath.workdps(60), ctx.workprec(200):
        yield


def written(name, *arguments):
    first, *order = name.split()
    return f"{first}({', '.join([*order, *arguments])})"


def is_near(ball, number):
    return abs(ball - arb(mpmath.nstr(number, 50))) < 1e-30 * (1 + abs(ball))


def places(function):
    """Return tenths at which it is analytic."""
    inside = (n for n in (-27, -9, -2, 0, 3, 8, 14, 55) if all(s * (n - 10 * a) > 0 for s, a in function.ends))
    return [n for n in inside if n or not function.has_cusp]


def test_no_field_has_a_default():
    assert all(f.default is f.default_factory is MISSING for record in FUNCTIONS.values() for f in fields(record))


def test_version_2_admits_these_functions_for_ever():
    names = "abs atan cos cosh erf exp expm1 log log1p log2 max min pi pow sign sin sinh sqrt tan tanh"
    assert sorted(name for name, function in FUNCTIONS.items() if function.since <= 2) == names.split()


@pytest.mark.parametrize("name", NAMES)
def test_a_function_has_its_value_in_balls_and_in_sympy(name):
    arity = (elementary_named(name) or FUNCTIONS[name]).arity
    for tenths in ((13, 8), (17, -2)) if name == "acosh" else ((3, 8), (7, -2)):
        u = READ.as_written(written(name, *(f"{n}/10" for n in tenths[:arity])))
        expected = named(name)(*(MP.mpf(n) / 10 for n in tenths[:arity]))
        assert is_near(ball_of(expanded(u)), expected)
        assert abs(sympy.N(symbolic.expression(u), 40) - sympy.Float(str(expected), 50)) < 1e-30


@pytest.mark.parametrize("name", NAMES)
def test_a_formula_uses_no_abbreviation_and_no_later_function(name):
    function, plane = elementary_named(name) or FUNCTIONS[name], ring(("u", "v"))
    formula = getattr(function, "means", None) or getattr(function, "derivative", "u")
    parts = calls_in(formula_at(formula, plane.gens()[: function.arity] or plane.gens(), plane))
    used = [FUNCTIONS[called] for called, _ in (part.as_written for part in parts) if called in FUNCTIONS]
    assert all(other.since <= function.since and not isinstance(other, Abbreviation) for other in used)


@pytest.mark.parametrize("name", ELEMENTARY)
def test_the_derivative_and_both_series_are_true(name):
    function, u = elementary_named(name), READ(written(name, "x + x^2/7"))
    for n in places(function):
        inner = READ(written(name, f"({n})/10 + x + x^2/7"))
        expected = MP.taylor(lambda x, n=n: named(name)(MP.mpf(n) / 10 + x + x * x / 7), 0, 5)
        exact = series_at(inner, READ("0"), 6)
        with series_of(6, 200):
            balls = series_of_call(u, [arb_series([arb(fmpq(n, 10)), 1, arb(fmpq(1, 7))])])
        assert (len(exact), balls.prec) == (6, 6)
        assert all(is_near(ball_of(exact[k]), c) and is_near(balls[k], c) for k, c in enumerate(expected))
        assert is_near(enclose(derivative(inner, 0), [arb(0)]), expected[1])
        assert math.isclose(in_doubles(function)(np.array([n / 10]))[0], expected[0], abs_tol=1e-40)


@pytest.mark.parametrize("name", ELEMENTARY)
def test_the_exact_values_are_true_and_no_other_is_assumed(name):
    function, truth = elementary_named(name), named(name)
    turns = function.quarter_turns
    assert all(truth(MP.mpf(n)) == value for n, value in function.values.items())
    assert all(abs(truth(k * MP.pi / 2) - turns[k % len(turns)]) < 1e-50 for k in range(-9, 9) if turns)
    for n in (n for n in range(-2, 4) if is_real(truth, n)):
        call = written(name, str(n))
        proved = [v for v in range(-2, 3) if Identities((), lambda _: 1).vanishes(READ(f"{call} - ({v})"))]
        assert proved == ([function.values[n]] if n in function.values else [])


@pytest.mark.parametrize("name", [*ELEMENTARY, "asin", "acos", "acosh", "atanh", "sigmoid", "gamma"])
def test_a_function_is_real_on_its_interval_and_undefined_past_it(name):
    u = READ(written(name, "x"))
    for n in (fmpq(k, 2) for k in (-81, -5, -4, -3, -2, -1, 0, 1, 2, 3, 4, 5, 81)):
        if is_real(named(name), float(n)):
            assert is_near(ball_of(value_at(u, [LINE.constant(n)])), named(name)(MP.mpf(float(n))))
            continue
        with pytest.raises(Undefined):
            value_at(u, [LINE.constant(n)])
        with pytest.raises(Unclear):
            enclose(u, [arb(n)])


@pytest.mark.parametrize("known", [["1 + x"], ["1 - x"], []])
def test_a_derivation_needs_each_end_of_the_interval(monkeypatch, known):
    monkeypatch.setitem(FUNCTIONS, "atan", replace(FUNCTIONS["atan"], interval=(-1, 1)))
    facts = Facts(("x",), [READ("1 + x"), READ("1 - x")])
    for fact in known:
        facts.add(READ(fact), positive=True)
    with pytest.raises(Rejected, match="is not proved to be (above -1|below 1)"):
        facts.require_defined(READ("atan(x)"))
    for fact in ("1 + x", "1 - x"):
        facts.add(READ(fact), positive=True)
    facts.require_defined(READ("atan(x)"))


@pytest.mark.parametrize("name", ["cosh", "unknown"])
def test_nothing_is_assumed_of_a_call_without_rules(name):
    u = Call(name, (LINE.constant(0),), LINE)
    for question in (Identities((), lambda _: 1).vanishes, Facts(("x",)).require_defined, lambda v: value_at(v, ())):
        with pytest.raises(ValueError, match="must be expanded"):
            question(u)


@pytest.mark.parametrize("version", [2, 3])
def test_the_specification_has_the_same_rows(version):
    page = (Path(__file__).parents[2] / "docs" / f"format-{version}.md").read_text("utf-8")
    lines = page.split("| written | means | defined where | derivative by u |")[1].partition("\n\n")[0].splitlines()
    rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines if line.startswith("| `")]
    admitted = [function for function in FUNCTIONS.values() if function.since == version]
    arguments = ["nu" if f.name in WITH_ORDER else "uv"[: f.arity] for f in admitted]
    assert [row[0] for row in rows] == [f"`{written(f.name, *each)}`" for f, each in zip(admitted, arguments)]
    for record, (_, means, *rest) in zip(admitted, rows):
        assert means.startswith("elementary") == isinstance(record, Elementary | WithOrder)
        assert means.startswith("`") == isinstance(record, Abbreviation)
        if isinstance(record, Abbreviation):
            assert [means, *rest] == [f"`{record.means}`", "", "", "", ""]
        if isinstance(record, Elementary | WithOrder):
            function = record if isinstance(record, Elementary) else record.of_order(7)
            where = " and ".join(f"u {'>' if s > 0 else '<'}{'=' * function.has_cusp} {a}" for s, a in function.ends)
            limit = function.limit and ("yes" if version == 2 else f"2^{function.limit.bit_length() - 1}")
            assert ("cusp" in means, rest[0], rest[3]) == (function.has_cusp, where, limit or "")
            stated, recorded = (
                READ(re.sub(r"\bn\b", "7", re.sub(r"\bu\b", "x", text)))
                for text in (rest[1][1:-1], function.derivative)
            )
            assert Identities(("x",), lambda _: 1).vanishes(subtract(stated, recorded))
        if isinstance(record, Elementary):
            values = [f"{value} at {n}" for n, value in record.values.items()]
            if record.quarter_turns:
                values.append(f"{', '.join(map(str, record.quarter_turns))}, ... at the multiples of pi/2")
            assert rest[2] == "; ".join(values)


# The reader compiles its patterns when it is loaded, so the records are added in a new process, before that.
WITH_NEW_RECORDS = r"""
from flint import arb, fmpq
from certify.problem.functions import FUNCTIONS, Abbreviation, Elementary
from certify.problem.products import ball_product
from certify.problem.recurrences import integral, power, slope

def series(u, value):
    base = 1 - ball_product(u, u)
    return integral(value, ball_product(slope(u), power(base, fmpq(-1, 2), base[0].rsqrt())))

FUNCTIONS["tail"] = Abbreviation("tail", since=3, arity=1, spellings="", means="1 - erf(u)")
del FUNCTIONS["acos"]
FUNCTIONS["angle"] = Elementary(
    "angle", since=3, arity=1, spellings=r"\arccos arccos", noun="an arccosine", interval=(-1, 1), values={},
    quarter_turns=(), derivative="-1/sqrt(1 - u^2)", has_cusp=False, limit=None, ball=arb.acos,
    series=lambda u, value: -series(u, -value),
)

import certify

result = certify.solve(f=r"\arccos(x) + tail(x)", domain="[0,1/2]", degree=0, digits=6)
print(float(result.lower), float(result.upper), result.latex(), sep="\n")
try:
    certify.solve(f="angle(x)", domain="[0,2]", degree=0)
except certify.InputError as error:
    print(error)
"""


def test_one_record_takes_a_new_function_from_words_to_theorem():
    done = subprocess.run([sys.executable, "-c", WITH_NEW_RECORDS], capture_output=True, text=True, check=True)
    lower, upper, *lines = done.stdout.splitlines()
    error = (mpmath.pi / 6 + mpmath.erf(0.5)) / 2  # The function is monotone.
    assert error - 1e-5 < float(lower) <= error <= float(upper) < error + 1e-5
    assert r"\arccos(x) + \operatorname{tail}(x)" in done.stdout
    assert r"Here $\operatorname{tail}(u) = 1 - \operatorname{erf}(u)$." in lines
    assert lines[-1].endswith("the arccosine of a number above 1")
