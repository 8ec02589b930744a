"""The keys that state the space (degree, basis, parity, knots and smooth), and how large it may make the problem."""

import warnings
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import cmp_to_key
from itertools import pairwise
from math import comb, prod

from flint import fmpq_mpoly

from certify.errors import InputError
from certify.problem import space
from certify.problem.constants import compare
from certify.problem.domains import domain_name
from certify.problem.expression import Expression, expanded, is_polynomial
from certify.problem.statement import Problem
from certify.problem.writing import expression_text
from certify.reading import limits
from certify.reading.geometry.coefficients import degree_of
from certify.reading.sets.named import variables_text
from certify.reading.syntax.expressions import ExpressionArithmetic, errors_at
from certify.reading.syntax.lists import enclosed, labelled, members, require_commas
from certify.reading.syntax.names import unknown_name
from certify.reading.syntax.numbers import constant, whole_number
from certify.reading.syntax.parser import parse
from certify.reading.syntax.tokens import Given, Tokens, check_limit, has, shown, source_text

_CONFLICTS = {
    "basis": (("degree", "parity", "knots", "least"), "a basis states the whole space"),
    "parity": (("knots", "least"), "a parity picks monomials up to a degree"),
    "knots": (("least",), "least states the whole space"),
    "error": (("weight",), "a weight can be written into the error"),
}


def check_conflicts(given: Given) -> None:
    for key, (others, reason) in _CONFLICTS.items():
        if key in given and (found := [other for other in others if other in given]):
            raise InputError(f"{key} and {found[0]} conflict: {reason}, so give only one")
    if "smooth" in given and "knots" not in given:
        raise InputError("smooth needs knots: it counts the continuous derivatives across them")


def naming_variables(given: Given) -> list[Tokens]:
    """Return the parts of these keys that may name variables."""
    labels = [[replace(name, kind="name")] for key in ("degree", "knots") for name, _ in labelled(given.get(key, ()))]
    return [given.get("basis", ()), *labels]


def with_space(problem: Problem, given: Given, has_formula: bool) -> Problem:
    """Return the problem with its space. Only an f that has a formula can give the degree."""
    if "basis" in given:
        return replace(problem, basis=_basis(given["basis"], problem.variables))
    if "degree" not in given and not has_formula:
        raise InputError("the space is needed: give degree=5, say, or basis='1, x, x^2'")
    if "knots" in given and len(problem.variables) == 1 and (for_each := _whole_numbers(given.get("degree", ()), 0)):
        return _with_knots(replace(problem, degree=max(for_each)), given, for_each, for_each)
    degrees = _degrees(given["degree"], problem.variables) if "degree" in given else [_default_degree(problem)]
    if problem.least and degrees != [default := _default_degree(problem)]:
        stated = f"degree={degrees[0]}" if len(degrees) == 1 else "degree"
        raise InputError(f"least={default + 1} and {stated} conflict: least fixes the degree at {default}")
    problem = replace(problem, degree=degrees[0]) if len(degrees) == 1 else replace(problem, degrees=tuple(degrees))
    if "parity" in given:
        word = given["parity"][0].text.lower() if len(given["parity"]) == 1 else ""
        if word not in ("even", "odd"):
            raise InputError(f"parity must be even or odd, not {shown(source_text(given['parity']))}")
        return replace(problem, parity="even" if word == "even" else "odd")
    return _with_knots(problem, given, degrees, ()) if "knots" in given else problem


def _with_knots(problem: Problem, given: Given, degrees: Sequence[int], of_cells: tuple[int, ...]) -> Problem:
    """Return the problem with its splines. A list whose entries are all the same is stated as one number."""
    if min(degrees) < 0:
        raise InputError("knots need a degree of 0 or more")
    of_knots, typed = _whole_numbers(given.get("smooth", ()), -1), _knot_lists(given["knots"], problem.variables)
    knots = tuple(_knots(each, problem.variables, bool(of_cells or of_knots)) for each in typed)
    count = len(knots[0])
    counted = f"{count} knot{'s' * (count != 1)}"
    if of_cells and len(of_cells) != count + 1:
        wanted = f"give one degree, or {count + 1} from the left"
        raise InputError(f"degree has {len(of_cells)} entries, but there are {count + 1} cells for {counted}: {wanted}")
    if of_knots and len(knots) > 1:
        raise InputError("smooth is one whole number in several variables, and a list only in one")
    if of_knots and len(of_knots) != count:
        raise InputError(f"smooth has {len(of_knots)} entries for {counted}: give one, or one for each from the left")
    if not of_knots:
        of_knots = (
            whole_number(members(given["smooth"])[0], -1, limits.DEGREE) if "smooth" in given else min(degrees) - 1,
        )
    smooth = of_knots if len(set(of_knots)) > 1 else of_knots[0]
    splines = replace(problem, knots=knots, smooth=smooth, cell_degrees=of_cells * (len(set(of_cells)) > 1))
    return splines if any(knots) else problem


def _whole_numbers(tokens: Tokens, lowest: int) -> tuple[int, ...]:
    """Return the entries of a plain list of two or more, or else nothing."""
    found = () if has(tokens, ":") else members(tokens)
    what = f"each entry of {tokens[0].key}" if tokens else ""
    if tokens and not found and not has(tokens, ":"):
        raise InputError(f"{tokens[0].key}: the list is empty")
    return tuple(whole_number(each, lowest, limits.DEGREE, what) for each in found) if len(found) > 1 else ()


def _default_degree(problem: Problem) -> int:
    if isinstance(problem.f, tuple) or not is_polynomial(problem.f):
        raise InputError("f is not one polynomial, so the space is needed: give degree=5, say, or basis='1, x, x^2'")
    return max(degree_of(problem.f) - 1, -1)


def _basis(tokens: Tokens, variables: Sequence[str]) -> tuple[Expression, ...]:
    arithmetic, found = ExpressionArithmetic(variables), members(tokens)
    if not found:
        raise InputError("basis: the list is empty; for the approximant 0, give degree=-1")
    check_limit("basis", "it is", len(found), limits.MEMBERS, "{} functions")
    require_commas(found)
    basis = tuple(parse(member, arithmetic) for member in found)
    if len(basis) > 1 and all(member.is_constant() for member in basis):
        warnings.warn("basis: these are constants and no exponents; for powers write 'x, x^3, x^5'", stacklevel=2)
    return basis


def _by_variable(tokens: Tokens, variables: Sequence[str]) -> dict[str, list[Tokens]]:
    found = labelled(tokens)
    for name, _ in found:
        if name.text not in variables:
            raise unknown_name(name, variables)
    return {name.text: values for name, values in found}


def _degrees(tokens: Tokens, variables: Sequence[str]) -> list[int]:
    """Return the total degree alone, or one degree for each variable."""
    highest = limits.degree("degree", len(variables))
    if fractions := [token for token in tokens if token.kind in ("/", "frac")]:
        cause = "m/n is the type of a rational approximant, and these are polynomials"
        raise fractions[0].error(f"{cause}: give one number")
    if named := _by_variable(tokens, variables):
        if lacking := [x for x in variables if len(named.get(x, ())) != 1]:
            raise InputError(f"degree: give one for each variable, and so one for {lacking[0]}")
        return [whole_number(named[x][0], 0, highest, f"the degree in {x}") for x in variables]
    found = members(tokens)
    if len(found) <= 1:
        return [whole_number(tokens, -1, highest)]
    if enclosed(tokens) and len(found) == len(variables):
        return [whole_number(member, 0, highest, "each degree") for member in found]
    remedy = "for chosen powers give basis='x, x^3, x^5' or parity=odd, and for each variable degree='x:3, y:2'"
    raise InputError(f"degree is one whole number, not a list: {remedy}")


def _knot_lists(tokens: Tokens, variables: Sequence[str]) -> list[list[Tokens]]:
    if named := _by_variable(tokens, variables):
        return [named.get(x, []) for x in variables]
    found = members(tokens)
    if len(found) == len(variables) and all(enclosed(member) and member[0].kind == "[" for member in found):
        return [members(member) for member in found]
    if len(variables) > 1:
        raise InputError(f"knots: {variables_text(variables)}, so name them, as in knots='{variables[0]}: 0, 1/2'")
    if any(token.text == ";" for token in tokens) and (commas := [token for token in tokens if token.between_digits]):
        raise commas[0].error("part the knots by commas alone, and write a decimal with a point")
    return [found]


def _knots(typed_knots: list[Tokens], variables: Sequence[str], must_rise: bool) -> tuple[Expression, ...]:
    """Return the knots of one variable, from left to right."""
    if not typed_knots:
        return ()
    require_commas(typed_knots)
    at = typed_knots[0][0]
    check_limit(at, "this is", len(typed_knots), limits.KNOTS, "{} knots for a variable")

    def order(a: Expression, b: Expression) -> int:
        return compare(expanded(a), expanded(b))

    with errors_at(at):
        listed = [constant(tokens, variables) for tokens in typed_knots]
        if must_rise and any(order(a, b) > 0 for a, b in pairwise(listed)):
            raise InputError("knots: list them from left to right, as degree or smooth has an entry for each")
        knots = sorted(listed, key=cmp_to_key(order))
        if repeated := [a for a, b in pairwise(knots) if order(a, b) == 0]:
            knot = shown(expression_text(repeated[0]))
            raise InputError(f"knots: {knot} is repeated; for fewer continuous derivatives, lower smooth=")
    return tuple(knots)


def expressions_of(problem: Problem) -> Iterator[Expression]:
    """Yield the expressions of f, the weight, the basis, the error and the conditions."""
    for function in (problem.f, problem.weight, problem.basis):
        if function is not None and not isinstance(function, str):
            yield from function if isinstance(function, tuple) else [function]
    for form in (*problem.errors, *problem.conditions):
        yield from (form.rest, *(term.factor for term in form.terms))


def check_high_degree(problem: Problem, causes: Collection[str]) -> None:
    """Refuse a degree that only a plain problem in one variable may have, if a key or a command makes it another."""
    if causes and len(problem.variables) == 1:
        degree = max([problem.degree, *(degree_of(u) for u in expressions_of(problem) if is_polynomial(u))])
        if degree > limits.DEGREE:
            raise InputError(f"with {min(causes)}, the degree {degree} is past the limit of {limits.DEGREE}")


def check_size(problem: Problem) -> None:
    """Refuse too many monomials. On a named domain, the variables that f lacks drop out of a classical problem."""
    data = (*expressions_of(problem), *(g for piece in problem.domain for g in piece.constraints))
    degrees = (int(g.total_degree()) for g in data if isinstance(g, fmpq_mpoly))
    n = max(0, problem.degree, sum(problem.degrees or ()), *degrees)
    d = needed = len(problem.variables)
    if problem.is_classical and not problem.least and not problem.nodes and domain_name(problem):
        needed = sum(power > 0 for power in problem.polynomial.degrees())
    for count, limit in ((needed, limits.MONOMIALS), (d, limits.ALL_MONOMIALS)):
        if (monomials := comb(n + count, count)) > limit:
            size = f"degree {n} in {count} variables has {monomials:,} monomials"
            raise InputError(f"the problem is too large: {size}, past the limit of {limit:,}")
    if problem.is_classical:
        return
    cells = prod(len(knots) + 1 for knots in problem.knots)
    check_limit("knots", "the cells, times the domain's pieces, are", cells * len(problem.domain), limits.MEMBERS)
    most = limits.DATA_MEMBERS if problem.data else limits.MEMBERS
    if len(problem.basis or problem.allowed_exponents()) > most or len(space.members(problem)) > most:
        raise InputError(f"{'with data, ' * bool(problem.data)}the space is past the limit of {most:,} dimensions")
