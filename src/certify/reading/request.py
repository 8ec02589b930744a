"""From keys and their values to the problem that they state."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain

from certify.errors import InputError, Rejected
from certify.problem.budget import budget
from certify.problem.domains import NAMES
from certify.problem.expression import Expression, is_algebraic
from certify.problem.statement import Problem, ring
from certify.reading import limits
from certify.reading.data import Data, read_data
from certify.reading.keys import objective, spaces, subject
from certify.reading.keys.candidates import Candidate, read_candidate
from certify.reading.keys.ends import limits_in, with_limits
from certify.reading.keys.forms import FormArithmetic
from certify.reading.keys.meaning import check_meaning
from certify.reading.keys.nodes import check_interpolation, with_nodes
from certify.reading.keys.piecewise import Branches, Case, cases_of, is_relative, on_pieces
from certify.reading.keys.spelling import CANDIDATES, TARGETS, CandidateKey, canonical_keys
from certify.reading.keys.tabulated import table_problem, table_variables
from certify.reading.keys.variables import ArgumentLists, check_not_constants, listed_variables, read_k, variables_of
from certify.reading.sets.grammar import TypedSet
from certify.reading.syntax.expressions import cause_of
from certify.reading.syntax.lists import enclosed, members, split
from certify.reading.syntax.names import used_as_variables, with_functions
from certify.reading.syntax.numbers import read_norm, whole_number
from certify.reading.syntax.objects import argument_lists_in, tokens_of
from certify.reading.syntax.tokens import WORDS, Given, Tokens

DEFAULT_DIGITS = 30
# In two or more variables, each digit of an elementary function or of the mean norm costs much more.
ELEMENTARY_DIGITS = 10
MEAN_DIGITS = 4

_WITH_FUNCTIONS = ("f", "domain", "weight", "basis", "knots", "error", "subject", "interpolate")


@dataclass(frozen=True)
class Request:
    """A problem, and what is asked about it.

    What is to be checked comes as a `candidate` over a number field, as an `expression`, or as both. `typed_as` is its
    key: P is f - p, an approximant is p, and a lower-case p may mean either.
    """

    problem: Problem
    digits: int = DEFAULT_DIGITS
    candidate: Candidate | None = None
    level: int | None = None
    expression: Expression | None = None
    typed_as: CandidateKey = "P"


def _default_digits(problem: Problem) -> int:
    if len(problem.variables) == 1 or problem.data:
        return DEFAULT_DIGITS
    if problem.norm == 1:
        return MEAN_DIGITS
    return DEFAULT_DIGITS if all(map(is_algebraic, spaces.expressions_of(problem))) else ELEMENTARY_DIGITS


def read_keys(keys: Mapping[str, object], extra: frozenset[str] = frozenset()) -> Request:
    """Return the request that the keys state, within the limits, or raise InputError.

    A value is text, a number, a sequence or a SymPy object; None stands for a key that is left out. `extra` says
    which of "P", "let" and "level" are allowed, and "P" brings "p" and "approximant". Whether the domain is bounded
    and has a point, whether the expressions are defined on it, and whether the conditions can hold is not decided here.
    """
    values = canonical_keys(keys.items(), extra)
    data = read_data(values.pop("data")) if "data" in values else None
    try:
        with budget(0) as left:
            left.work = limits.EXACT_WORK + (limits.WORK_PER_ROW * len(data.table.rows) if data else 0)
            given: dict[str, Tokens] = {key: tokens_of(key, value) for key, value in values.items()}
            arguments = {names for key in ("f", "weight", "basis") for names in argument_lists_in(values.get(key))}
            request = _request(given, arguments, data)
            spaces.check_high_degree(request.problem, ["relax" if "level" in extra else "check"] if extra else [])
            return request
    except Rejected as error:
        raise InputError(f"the problem cannot be read: {cause_of(error)}") from None
    except RecursionError:
        raise InputError("the problem is nested past the limit of Python's stack") from None


def _request(given: dict[str, Tokens], arguments: ArgumentLists, data: Data | None) -> Request:
    digits = whole_number(given["digits"], 1, limits.DIGITS) if "digits" in given else None
    level = whole_number(given["level"], 1, limits.LEVEL) if "level" in given else None
    for key in [key for key in ("f", *CANDIDATES) if key in given]:
        names, given[key] = _without_left_side(given[key])
        arguments = {*arguments, names} if key == "f" else arguments
    listed = listed_variables(given["vars"]) if "vars" in given else ()
    _require_one_target({*given, *["data"] * bool(data)})
    listed, table = table_variables(data, listed, given) if data else (listed, None)
    formulas = {key: given[key] for key in _WITH_FUNCTIONS if key in given}
    variables = listed or used_as_variables(formulas.values(), (x for names in arguments for x in names))
    given |= {key: with_functions(tokens, variables) for key, tokens in formulas.items()}
    if "knots" in given and [token.kind for token in given["knots"]] == ["[", "]"]:
        del given["knots"]
    spaces.check_conflicts(given)
    problem = _problem(given, listed, arguments, table_problem(data, table, listed, given) if data and table else None)
    digits = digits or _default_digits(problem)
    keys = [key for key in CANDIDATES if key in given]
    if len(keys) > 1:
        raise InputError(f"{keys[0]} and {keys[1]} conflict: give f - p as P, or p as approximant")
    if keys:
        candidate, expression = read_candidate(given[keys[0]], given.get("let", ()), problem.variables)
        expression = None if expression is None else limits_in(expression, problem)
        return Request(problem, digits, candidate, level, expression, typed_as=keys[0])
    if "let" in given:
        raise InputError("P is missing: give the polynomial f - p that is to be checked, as in P='x^3 - 3/4*x'")
    return Request(problem, digits, level=level)


def _without_left_side(tokens: Tokens) -> tuple[tuple[str, ...], Tokens]:
    """Return the arguments and the right side of a pasted formula such as "P(x) = x^2 - 1/2" that repeats the key."""
    left, *right = split(tokens, "=")[0]
    names = ("f",) if left[0].key == "f" else ("p",) if left[0].key == "approximant" else ("P", left[0].key)
    is_key = left[0].text in names and (len(left) == 1 or enclosed(left[1:]))
    if not (is_key and right):
        return (), tokens
    arguments: list[str] = []
    for first, *others in members(left[1:]):
        if others or first.kind not in WORDS or first.text in arguments:
            raise first.error("the arguments on the left side must be distinct, plain variables")
        arguments.append(first.text)
    return tuple(arguments), tokens[len(left) + 1 :]


def _require_one_target(keys: set[str]) -> None:
    targets = [key for key in TARGETS if key in keys]
    if not targets and "error" not in keys:
        raise InputError("nothing to approximate: give k=2,1,1 or f='x^3*y' or least=4 or data=table.csv")
    if len(targets) > 1:
        raise InputError(f"{targets[0]} and {targets[1]} conflict: each says what to approximate, so give only one")
    if not targets and "interpolate" in keys:
        raise InputError("interpolate needs f, which is not given: state the values by subject, as in p(0)=1")


def _problem(given: Given, listed: Sequence[str], arguments: ArgumentLists, of_table: Problem | None) -> Problem:
    conditions = subject.conditions_of(given["subject"], listed) if "subject" in given else []
    errors = objective.expressions_of(given["error"], listed) if "error" in given else []
    problem, branches = (of_table, None) if of_table else _without_space(given, listed, arguments, conditions, errors)
    has_formula = not given.keys().isdisjoint(TARGETS)
    problem = with_limits(spaces.with_space(problem, given, has_formula))
    matrices = {"error", "subject", "interpolate", "basis", "knots", *(["norm"] if problem.norm else [])}
    spaces.check_high_degree(problem, ["data"] if of_table else given.keys() & matrices)
    if "interpolate" in given:
        problem = with_nodes(problem, branches, given["interpolate"])
    if (conditions or errors) and (taken := [name for name in ("p", "f") if name in problem.variables]):
        remedy = f"rename the variable {taken[0]}{' by vars=' * bool(of_table)}"
        raise InputError(
            f"{'error' if errors else 'subject'}: p and f are the approximant and the function, so {remedy}"
        )
    new_forms = partial(FormArithmetic, problem, branches, has_formula or bool(of_table))
    problem = replace(problem, conditions=(*problem.conditions, *subject.read_conditions(conditions, new_forms)))
    if errors:
        problem = replace(problem, errors=objective.read_errors(errors, new_forms()))
    problem = with_limits(problem) if conditions or errors else problem
    spaces.check_size(problem)
    if not listed:
        check_not_constants(problem)
    if problem.is_classical:
        check_interpolation(problem)
    else:
        check_meaning(problem)
    return problem


def _without_space(
    given: Given, listed: Sequence[str], arguments: ArgumentLists, conditions: Sequence[Case], errors: Sequence[Tokens]
) -> tuple[Problem, Branches | None]:
    """Return the problem with its variables, domain, f, weight and norm, and the branches of an f that has sets."""
    k = read_k(given["k"]) if "k" in given else None
    least = whole_number(given["least"], 1, limits.DEGREE) if "least" in given else None
    norm = read_norm(given["norm"]) if "norm" in given else None
    relative = "weight" in given and is_relative(given["weight"], listed)
    functions = {key: cases_of(given[key], listed) for key in (["f"] if relative else ["f", "weight"]) if key in given}
    region = TypedSet(given["domain"]) if "domain" in given else None
    cases = list(chain(*functions.values()))
    if region is None and not any(case.region for case in cases):
        raise InputError(f"the domain is missing: give domain={'|'.join(NAMES)}, a box or inequalities")
    regions = list(filter(None, (region, *(case.region for case in (*cases, *conditions)))))
    naming = [*(case.tokens for case in cases), *spaces.naming_variables(given)]
    naming += map(subject.naming_variables, (*errors, *(case.tokens for case in conditions)))
    variables = variables_of(given, naming, regions, k, arguments)
    for each in regions:
        each.check_union_is_not_meant(variables)
    if relative and "relative" in variables:
        raise InputError("weight=relative is ambiguous, as a variable has that name; rename the variable")
    domain, found, branches = on_pieces(functions, region, variables)
    monomial = ring(variables).term(1, k or (least or 0, *[0] * (len(variables) - 1)))
    f = found.get("f", monomial if k or least else 0 * monomial)
    weight = None if found.get("weight") == ring(variables).constant(1) else found.get("weight")
    problem = Problem(variables, f, -1, domain, bool(least), weight="relative" if relative else weight, norm=norm)
    return problem, branches
