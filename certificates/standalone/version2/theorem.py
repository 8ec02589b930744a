"""The problem in words."""

import re
from collections.abc import Iterator
from typing import Any

from standalone.all_versions.values import records
from standalone.all_versions.wording import word_set
from standalone.version2.problem import GeneralProblem

UNUSUAL = {"xlogx": "xlogx(u) is u*log(u), and 0 at 0", "rgamma": "rgamma(n, u) is the n-th derivative of 1/gamma(u)"}


def word_general_problem(problem: GeneralProblem) -> Iterator[str]:
    stated, variables = problem.stated, problem.variables
    f, p, w = (f"_{name}" if name in variables else name for name in "fpw")

    def each(value: Any) -> str:
        return f"{'; '.join(value)} on the pieces in turn" if type(value) is list else value

    point = f"({', '.join(variables)})"
    if problem.table:
        yield f"Take the table of {len(stated['data'])} rows whose SHA-256 is {problem.table.digest()}"
        yield f"Each row gives a point {point}, and then {f}. Let D be the set of its rows"
    else:
        yield f"Let {f} = {each(stated['f'])}, and let D be the set of real {point}"
    yield from word_set(stated["domain"])
    error = f"({f} - {p})/{f}" if problem.weights is None else f"{f} - {p}"
    if problem.weights is not None and "weight" in stated:
        error = f"{w} ({error})"
        yield f"Let {w} = {each(stated['weight'])}"
    size = f"the L{stated['norm']} norm of {error}" if "norm" in stated else f"sup |{error}|"
    if errors := records(stated.get("error", []), "terms rest"):
        yield from (f"Let _e{i} = {word_form(problem, f, p, *form)}" for i, form in enumerate(errors, 1))
        q, which = stated.get("norm"), f"i = 1..{len(errors)}"
        size = f"(sum of the integrals of |_ei|^{q} for {which})^(1/{q})" if q else f"sup |_ei| for {which}"
    yield f"Let E be the infimum of {size} on D, over the real functions {p}"
    yield from word_space(stated)
    yield from (f"  that equal {f} at ({', '.join(point)})" for point in stated["interpolate"])
    for condition in records(stated.get("subject", []), "terms rest relation on"):
        yield from word_condition(problem, f, p, *condition)
    if "knots" in stated and stated.get("subject"):
        yield "  where, at a knot strictly inside a condition's set, what jumps has that jump as its derivative"
    if "knots" in stated and (errors or problem.table or any(-1 in smooth for smooth in problem.space.smooth)):
        sides = ", but an interval takes only its own sides" * (len(variables) == 1)
        yield f"  where what jumps at a knot is taken there from each closed cell{sides}"
        yield from ["  (a row is a point, and takes every side)"] * bool(problem.table)
    yield from (f"  where {words}" for name, words in UNUSUAL.items() if re.search(rf"\b{name} *\(", str(stated)))
    if type(stated["f"]) is list and errors:
        yield f"  where each expression for {f} is differentiated by itself"


def word_space(stated: dict[str, Any]) -> Iterator[str]:
    if (degree := stated["degree"]) is None:
        yield f"  in the span of {'; '.join(stated['basis']) or 'nothing'}"
    else:
        is_list = type(degree) is list
        bound = f"the degrees at most {degree}" if is_list else f"degree at most {degree + stated['least']}"
        yield f"  that are {stated.get('parity', 'any')} polynomials of {bound}".replace(" any", "")
    yield from [f"  whose coefficients of degree {degree + 1} sum to zero"] if stated["least"] else []
    if "knots" in stated:
        grid = "; ".join(f"{name}: {', '.join(row)}" for name, row in zip(stated["variables"], stated["knots"]) if row)
        yield f"  on each cell between the knots ({grid}), with {stated['smooth']} continuous derivatives"
        yield from ["  (-1 allows a jump, and a list has an entry for each knot)"] * (str(stated["smooth"])[0] in "-[")
    yield from [f"  and of degrees at most {stated['cell_degrees']} on the cells"] if "cell_degrees" in stated else []


def word_form(problem: GeneralProblem, f: str, p: str, terms: Any, rest: str) -> str:
    def worded(factor: str, of: str, orders: list[int], at: list[str] | None) -> str:
        by = "".join(f", {name}, {n}" for name, n in zip(problem.variables, orders) if n)
        of = f if of == "f" else p
        return f"({factor})*{f'diff({of}{by})' if by else of}" + (f"({', '.join(at)})" if at else "")

    return " + ".join([*(worded(*t) for t in records(terms, "factor of orders at")), f"({rest})"])


def word_condition(
    problem: GeneralProblem, f: str, p: str, terms: Any, rest: str, relation: str, on: Any
) -> Iterator[str]:
    left, at_rows = word_form(problem, f, p, terms, rest), problem.table and any(t["of"] == "f" for t in terms)
    said = f"that are {relation} (by their Hessian)" if relation[0] == "c" else f"with {left} {relation} 0"
    is_fixed = all(t["at"] and problem.read(t["factor"]).constant for t in terms) and problem.read(rest).constant
    is_one = is_fixed and relation[0] != "c"
    yield f"  {said}" + (
        f" {'at the rows in' if at_rows else 'on'} the set" if on else "" if is_one else " at each point of D"
    )
    yield from (f"  {line}" for line in word_set(on or []))
