"""The `problem` of version 2, with the keys that version 3 adds to it."""

from dataclasses import replace
from itertools import pairwise
from typing import Any

from certify.checker import limits, text
from certify.checker.claim import read_variables
from certify.checker.text import require
from certify.checker.version2.expressions import ExpressionReader
from certify.problem.budget import within
from certify.problem.constants import MAX_ORDER, compare, value_at
from certify.problem.expression import Expression, expanded, is_polynomial, rational_value
from certify.problem.statement import Condition, DataTable, Derivative, Function, LinearForm, Piece, Problem, ring

_KEYS = ("variables", "f", "degree", "least", "domain", "interpolate")
_OPTIONAL = ("weight", "basis", "parity", "knots", "smooth", "subject", "norm", "error", "cell_degrees", "data")


def read_problem(value: Any) -> Problem:
    """Read the problem, with its expressions as they are written."""
    fields = text.record(value, "problem", _KEYS, _OPTIONAL)
    variables = read_variables(fields["variables"])
    read, d = ExpressionReader(ring(variables)), len(variables)
    data = _table(fields, d) if "data" in fields else None
    domain = _set(fields["domain"], read)
    f = read.ring.constant(0) if data else _function(fields["f"], len(domain), read)
    nodes = tuple(text.rationals(node, "a node", d) for node in text.items(fields["interpolate"], "interpolate"))
    require(not (nodes and isinstance(f, tuple)), "an f that is a list has no nodes")
    norm = fields.get("norm")
    require(norm is None or text.integer(norm, "norm") == 1 or (norm >= 2 and norm % 2 == 0), "norm must be 1 or even")
    within(norm or 1, limits.MAX_NORM, "on the norm")
    subject = text.items(fields.get("subject", []), "subject")
    weight: Any = fields.get("weight")
    if weight is not None:
        weight = "relative" if weight is True else _function(weight, len(domain), read)
    conditions = tuple(_condition(each, isinstance(f, tuple), read) for each in subject)
    errors = tuple(_error(each, isinstance(f, tuple), read) for each in text.items(fields.get("error", []), "error"))
    require("error" not in fields or (bool(errors) and weight is None), "error needs an expression, and no weight")
    of_f = (term for form in (*errors, *conditions) for term in form.terms if term.of == "f")
    require(not (data and any(term.at or any(term.orders) for term in of_f)), "a table gives f only at its rows")
    problem = Problem(variables, f, -1, domain, nodes=nodes, weight=weight, conditions=conditions, norm=norm)
    return _with_knots(_with_space(replace(problem, errors=errors, data=data), fields, read), fields, read)


def _table(fields: dict[str, Any], d: int) -> DataTable:
    require(fields["f"] is None and fields["interpolate"] == [] and "norm" not in fields, "data has no f, node or norm")
    rows = text.items(fields["data"], "data")
    require(len(rows) >= 1, "data must have a row")
    within(len(rows), limits.MAX_ROWS, "rows")
    return DataTable(tuple(text.rationals(row, "a row", d + 1) for row in rows))


def _with_space(problem: Problem, fields: dict[str, Any], read: ExpressionReader) -> Problem:
    degree, least, parity = fields["degree"], fields["least"], fields.get("parity")
    require(isinstance(least, bool), "least must be true or false")
    require(parity in (None, "even", "odd"), "parity must be even or odd")
    require((degree is None) == ("basis" in fields), "degree must be null if and only if there is a basis")
    require(("basis" in fields) + ("parity" in fields) + ("knots" in fields) + least <= 1, "keys of the space conflict")
    if degree is None:
        return replace(problem, basis=tuple(map(read.as_written, text.items(fields["basis"], "basis"))))
    if isinstance(degree, list):
        require(not least, "least needs a total degree")
        degrees = tuple(_degree(n, 0) for n in text.items(degree, "degree", len(problem.variables)))
        return replace(problem, degrees=degrees, parity=parity)
    return replace(problem, degree=_degree(degree, -1, limits.MAX_LATER_DEGREE), least=least, parity=parity)


def _degree(value: Any, lowest: int, limit: int = limits.MAX_DEGREE) -> int:
    require(text.integer(value, "a degree") >= lowest, f"a degree must be at least {lowest}")
    within(value, limit, "on the degree")
    return int(value)


def _with_knots(problem: Problem, fields: dict[str, Any], read: ExpressionReader) -> Problem:
    require(("knots" in fields) == ("smooth" in fields), "knots and smooth go together")
    is_for_each = "cell_degrees" in fields or isinstance(fields.get("smooth"), list)
    is_on_line = "knots" in fields and len(problem.variables) == 1 and problem.degrees is None
    require(is_on_line or not is_for_each, "a list for the cells or the knots needs knots in one variable")
    if "knots" not in fields:
        return problem
    lists = text.items(fields["knots"], "knots", len(problem.variables))
    knots = tuple(_constants(text.items(each, "a variable's knots"), read) for each in lists)
    for of_variable in knots:
        require(all(compare(expanded(a), expanded(b)) < 0 for a, b in pairwise(of_variable)), "knots must increase")
    if "cell_degrees" in fields:
        degrees = tuple(_degree(n, 0) for n in text.items(fields["cell_degrees"], "cell_degrees", len(knots[0]) + 1))
        require(max(degrees) == problem.degree, "degree must be the greatest of cell_degrees")
        problem = replace(problem, cell_degrees=degrees)
    if not isinstance(smooth := fields["smooth"], list):
        return replace(problem, knots=knots, smooth=_degree(smooth, -1))
    for_each_knot = tuple(_degree(n, -1) for n in text.items(smooth, "smooth", len(knots[0])))
    return replace(problem, knots=knots, smooth=for_each_knot)


def _constants(values: list[Any], read: ExpressionReader) -> tuple[Expression, ...]:
    for value in values:
        read.constant(value)
    return tuple(map(read.as_written, values))


def _function(value: Any, pieces: int, read: ExpressionReader) -> Function:
    if isinstance(value, list):
        return tuple(map(read.as_written, text.items(value, "a list with an expression for each piece", pieces)))
    return read.as_written(value)


def _set(value: Any, read: ExpressionReader) -> tuple[Piece, ...]:
    origin = [read.ring.constant(0)] * read.ring.nvars()

    def constraints(listed: Any) -> tuple[Expression, ...]:
        found = tuple(map(read.as_written, text.items(listed, "a piece's constraints")))
        for g in found:
            require(is_polynomial(g), "a constraint must be a polynomial with constant coefficients")
            value_at(expanded(g), origin)
        return found

    pieces = [text.record(piece, "a piece", ("inequalities", "equations")) for piece in text.items(value, "a set")]
    require(len(pieces) >= 1, "a set must have a piece")
    return tuple(Piece(constraints(piece["inequalities"]), constraints(piece["equations"])) for piece in pieces)


def _form(fields: dict[str, Any], f_is_list: bool, read: ExpressionReader) -> LinearForm:
    terms = tuple(_term(term, read) for term in text.items(fields["terms"], "terms"))
    on_domain = all(term.at is None and fields.get("on") is None for term in terms if term.of == "f")
    require(on_domain or not f_is_list, "an f that is a list may be used only on the domain")
    return LinearForm(terms, read.as_written(fields["rest"]))


def _error(value: Any, f_is_list: bool, read: ExpressionReader) -> LinearForm:
    return _form(text.record(value, "an expression of the error", ("terms", "rest")), f_is_list, read)


def _condition(value: Any, f_is_list: bool, read: ExpressionReader) -> Condition:
    fields = text.record(value, "a condition", ("terms", "rest", "relation", "on"))
    require(fields["relation"] in (">=", "=", "convex", "concave"), "unknown relation in a condition")
    form, on = _form(fields, f_is_list, read), None if fields["on"] is None else _set(fields["on"], read)
    condition = Condition(form.terms, form.rest, fields["relation"], on)
    if condition.relation in ("convex", "concave"):
        plain = not form.terms and rational_value(condition.rest) == 0
        require(plain and read.ring.nvars() >= 2, "convex and concave take two or more variables, and no terms")
    require(on is None or not condition.is_pointwise, "a condition at points has no set")
    return condition


def _term(value: Any, read: ExpressionReader) -> Derivative:
    fields, d = text.record(value, "a term", ("factor", "of", "orders", "at")), read.ring.nvars()
    require(fields["of"] in ("p", "f"), "a term must be of p or of f")
    orders = tuple(text.integer(k, "an order") for k in text.items(fields["orders"], "orders", d))
    require(min(orders) >= 0, "the order of a derivative is negative")
    within(sum(orders), MAX_ORDER, "on the order of a derivative")
    at = None if fields["at"] is None else _constants(text.items(fields["at"], "a term's point", d), read)
    return Derivative(read.as_written(fields["factor"]), fields["of"], orders, at)
