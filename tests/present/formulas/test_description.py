"""Whatever states a problem states all of it: the printed words, read back, are the same problem."""

import dataclasses

from flint import arb, ctx
from harness.reading_back import TABLES, keys_of_latex, keys_of_text, rows_of
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st

from certify import InputError, Result
from certify.present.formulas.description import statement
from certify.present.latex.hypotheses import hypotheses
from certify.problem.balls import enclose
from certify.problem.expression import expanded
from certify.problem.statement import Problem
from certify.reading import read_keys

PROBES = ((0.3125, 0.71875), (0.84375, 0.15625), (0.53125, 0.40625), (0.09375, 0.96875))
CONSTANTS = st.sampled_from(["2", "1/3", "0.125", "pi/4", "sqrt(2)", "(1 - sqrt(5))/2", "root(t^3 - 2, 1.26)"])
SHAPES = ["{}+{}", "{}-({})", "({})*({})", "-({})/(2+({})^2)", "max({}, {})", "abs({})*exp(-({}))", "2^(sin({})+{})"]
SHAPES += ["(1+({})^2)^(2/3)-atan({})", "log2(3+cos({}))*sqrt(1+({})^2)"]


def expressions(names):
    leaves = st.sampled_from([*names, f"1-{names[0]}^2", f"{names[0]}*{names[-1]}/7"]) | CONSTANTS
    return st.recursive(leaves, lambda u: st.builds(str.format, st.sampled_from(SHAPES), u, u), max_leaves=3)


@st.composite
def problems(draw):
    def one_of(*options):
        return draw(st.sampled_from(options))

    def u():
        return draw(expressions(names))

    names = one_of(("x",), ("t1",), ("x", "y"), ("y", "x"), ("x2", "x1"), ("beta", "a"))
    x, y, line = names[0], names[-1], len(names) == 1
    if line:
        sets = ["[0,1]", "[-1/3,pi/4]", "[-sqrt(2),0] or [1,2]", f"{x}^2<=3", f"{x}^3={x}"]
    else:
        sets = ["ball", "simplex", "cube", "sphere", "cross-polytope", "[0,1]x[-2,sqrt(3)]", f"{x}>=0, {x}^2+{y}^4<=2"]
        sets += ["polygon((0,0), (2,0), (1,sqrt(3)))", f"{x}^2+2*{y}^2=1 or [3,4]x[0,1]"]
    point = "(1/2)" if line else "(1/2, 0)"
    conditions = [f"p{point}=1", f"2*p{point}-f{point}<={draw(CONSTANTS)}", "p>=f", f"{u()}<=p", "convex", "concave"]
    conditions += [f"({u()})*diff(p,{x})-p/3>=diff(f,{y})", f"diff(p,{x},2,{y},2)=0", f"p<=1 on {one_of(*sets)}"]
    spaces = [{"degree": n} for n in (-1, 0, 3)] + [{"degree": 4, "parity": one_of("odd", "even")}]
    spaces += [{"basis": f"1, {u()}"}, {"degree": 4, "knots": f"{y}: 0, sqrt(2)/2", "smooth": one_of(0, 2, 3)}]
    spaces += [] if line else [{"degree": f"{x}:3, {y}:1"}, {"degree": 3, "knots": f"{x}: 0; {y}: 1/4", "smooth": 2}]
    spaces += [{"degree": 0, "knots": f"{x}: 1/4"}]
    spaces += [{"degree": "1,3,2", "knots": "0, 1/4", "smooth": one_of(1, "-1,0", "2,1")}] * 2 * line
    keys = {"vars": ",".join(names), "f": u(), "domain": one_of(*sets), **one_of(*spaces)}
    keys |= one_of({}, {}, {"weight": "relative"}, {"weight": u()}) | one_of({}, {}, {"norm": one_of(1, 2, 6)})
    keys |= one_of({}, {}, {"interpolate": point})
    if chosen := draw(st.lists(st.sampled_from(conditions), max_size=2, unique=True)):
        keys["subject"] = "; ".join(chosen)
    kind = one_of("plain", "plain", "plain", "pieces", "least", "errors", "errors", "table")
    if kind == "pieces":
        first, second = ("[0,1]", "[2,3]") if line else ("[0,1]x[0,1]", f"{x}^2+{y}^2<=1/4")
        keys |= {"f": f"{u()} on {first}; 17 on {second}", "domain": None}
        keys |= one_of({}, {"weight": f"5 on {first}; {u()} on {second}"})
    elif kind == "errors":
        errors = ["f-p", f"diff(f-p,{y})/3", f"{u()}-({u()})*p", f"p{point}-{x}*diff(p,{x})"]
        chosen = draw(st.lists(st.sampled_from(errors), min_size=1, max_size=2, unique=True))
        keys |= {"error": "; ".join(chosen), "weight": None} | one_of({}, {"f": None})
    elif kind == "table":
        keys |= {"data": rows_of(TABLES[len(names)]), "f": None, "domain": None, "norm": None}
    elif kind == "least":
        keys = {"least": 3} | {key: keys.get(key) for key in ("vars", "domain", "norm")}
    try:
        return read_keys({key: value for key, value in keys.items() if value is not None}).problem
    except InputError:
        assume(False)


def values(u):
    with ctx.workprec(200):
        return [float(enclose(expanded(u), [arb(x) for x in probe])) for probe in PROBES]


def digits(numbers, scale=1):
    return tuple(round(x / (scale or 1), 9) for x in numbers)


def set_meaning(pieces):
    def constraint(g):
        return digits(values(g), max(map(abs, values(g))))

    return pieces and [{constraint(g) for g in piece.constraints} for piece in pieces]


def form_meaning(form, sign=1):
    terms = ((t.of, t.orders, t.at and tuple(map(meaning, t.at)), digits(values(t.factor), sign)) for t in form.terms)
    return frozenset(terms), digits(values(form.rest), sign)


def condition_meaning(condition):
    signs = (1, -1) if condition.relation == "=" else (1,)
    return condition.relation, {form_meaning(condition, sign) for sign in signs}, set_meaning(condition.on)


def meaning(value):
    """Return what a part of a problem means, however it is written."""
    if isinstance(value, Problem):
        fields = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
        sets = {"domain": set_meaning(fields.pop("domain"))}
        conditions = {"conditions": list(map(condition_meaning, fields.pop("conditions")))}
        errors = {"errors": list(map(form_meaning, fields.pop("errors")))}
        return {name: meaning(field) for name, field in fields.items()} | sets | conditions | errors
    if isinstance(value, tuple):
        return tuple(map(meaning, value))
    return digits(values(value)) if hasattr(value, "context") else value


@settings(max_examples=100, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck), database=None)
@given(problems())
def test_the_printed_statement_reads_back_as_the_same_problem(problem):
    latex, notebook = hypotheses(problem, False), Result(problem, None, None)._repr_markdown_()
    assume("the certificate states" not in latex)
    for keys in (keys_of_text(statement(problem, None)), keys_of_latex(latex), keys_of_latex(notebook)):
        assert meaning(read_keys(keys).problem) == meaning(problem), keys


def test_the_property_varies_every_field_of_a_problem():
    varied = "variables f degree domain least nodes weight degrees basis parity knots smooth conditions norm"
    varied += " errors cell_degrees data"
    assert [field.name for field in dataclasses.fields(Problem)] == varied.split()


def test_the_order_of_the_variables_shows_where_a_point_depends_on_it():
    keys = {"f": "x+y^2", "domain": "ball", "degree": 0, "interpolate": "(-1,0)"}
    for order in ("x, y", "y, x"):
        problem = read_keys(keys | {"vars": order}).problem
        assert f"on the disc in ({order}) by" in statement(problem)
        assert f"Let $({order})$ range over the disc" in hypotheses(problem, True)


def test_a_root_gets_the_digits_that_tell_it_from_its_neighbours():
    problem = read_keys({"f": "root((t-1)^3 - 3/10^20*(t-1) + 1/10^30, 1.1)*x", "degree": 0, "domain": "[0,1]"}).problem
    assert ", 1.00000000015) on [0, 1]" in statement(problem, None)
