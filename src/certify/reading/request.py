"""From keys and their values to the problem that they state."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from flint import fmpq

from certify.errors import InputError, Rejected
from certify.problem.budget import budget
from certify.problem.domains import NAMES
from certify.problem.expression import Expression, is_algebraic, rational_value
from certify.problem.statement import Condition, Problem, ring
from certify.reading import limits
from certify.reading.keys import spaces, subject
from certify.reading.keys.branches import Branches
from certify.reading.keys.candidates import Candidate, read_candidate
from certify.reading.keys.forms import Forms
from certify.reading.keys.nodes import check_interpolation, read_nodes
from certify.reading.keys.piecewise import Case, cases_of, on_pieces
from certify.reading.keys.sizes import check_size, expressions_of
from certify.reading.keys.spelling import CANDIDATES, TARGETS, CandidateKey, canonical_keys
from certify.reading.keys.variables import (
    Signatures,
    check_named_by_domain,
    exponents,
    listed_variables,
    variables_of,
    warn_of_complex_disc,
)
from certify.reading.sets.grammar import TypedSet
from certify.reading.syntax.formulas import cause_of
from certify.reading.syntax.functions import with_functions
from certify.reading.syntax.names import suggestion
from certify.reading.syntax.objects import signatures_in, tokens_of
from certify.reading.syntax.tokens import WORDS, Token, Tokens, enclosed, shown, split, typed
from certify.reading.syntax.values import members, whole

DEFAULT_DIGITS = 30
# In two or more variables, each digit of an elementary function or of the mean norm costs much more.
ELEMENTARY_DIGITS = 10
MEAN_DIGITS = 4

_WITH_FUNCTIONS = ("f", "domain", "weight", "basis", "knots", "subject", "interpolate")
_UNIFORM = ("inf", "infinity", "infty", "oo", "uniform", "sup", "max")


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


def default_digits(problem: Problem) -> int:
    """Return the digits to prove when the key is left out."""
    if len(problem.variables) == 1:
        return DEFAULT_DIGITS
    if problem.norm == 1:
        return MEAN_DIGITS
    return DEFAULT_DIGITS if all(map(is_algebraic, expressions_of(problem))) else ELEMENTARY_DIGITS


def read_keys(keys: Mapping[str, object], extra: frozenset[str] = frozenset()) -> Request:
    """Return the request that the keys state, within the limits, or raise InputError.

    A value is text, a number, a sequence or a SymPy object; None stands for a key that is left out. `extra` says
    which of "P", "let" and "level" are allowed, and "P" brings "p" and "approximant". Whether the domain is bounded
    and has a point, whether the expressions are defined on it, and whether the conditions can hold is not decided here.
    """
    values = canonical_keys(keys.items(), extra)
    try:
        with budget(0) as left:
            left.work = limits.EXACT_WORK
            given: dict[str, Tokens] = {key: tokens_of(key, value) for key, value in values.items()}
            signatures = {own for key in ("f", "weight", "basis") for own in signatures_in(values.get(key))}
            return _request(given, signatures)
    except Rejected as error:
        raise InputError(f"the problem cannot be read: {cause_of(error)}") from None
    except RecursionError:
        raise InputError("the problem is nested past the limit of Python's stack") from None


def _request(given: dict[str, Tokens], signatures: Signatures) -> Request:
    digits = whole(given["digits"], 1, limits.DIGITS) if "digits" in given else None
    level = whole(given["level"], 1, limits.LEVEL) if "level" in given else None
    for key in [key for key in ("f", *CANDIDATES) if key in given]:
        arguments, given[key] = _sides(given[key])
        signatures = {*signatures, arguments} if key == "f" else signatures
    listed = listed_variables(given["vars"]) if "vars" in given else ()
    given |= {key: with_functions(given[key], listed) for key in _WITH_FUNCTIONS if key in given}
    if "knots" in given and [token.kind for token in given["knots"]] == ["[", "]"]:
        del given["knots"]
    problem = _problem(given, listed, signatures)
    return _with_candidate(Request(problem, digits or default_digits(problem), level=level), given)


def _sides(tokens: Tokens) -> tuple[tuple[str, ...], Tokens]:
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


def _with_candidate(request: Request, given: Mapping[str, Tokens]) -> Request:
    keys = [key for key in CANDIDATES if key in given]
    if len(keys) > 1:
        raise InputError(f"{keys[0]} and {keys[1]} conflict: give f - p as P, or p as approximant")
    if not keys:
        if "let" in given:
            raise InputError("P is missing: give the polynomial f - p that is to be checked, as in P='x^3 - 3/4*x'")
        return request
    candidate, expression = read_candidate(given[keys[0]], given.get("let", ()), request.problem.variables)
    return replace(request, candidate=candidate, expression=expression, typed_as=keys[0])


def _problem(given: Mapping[str, Tokens], listed: Sequence[str], signatures: Signatures) -> Problem:
    targets = [key for key in TARGETS if key in given]
    if not targets:
        raise InputError("nothing to approximate: give k=2,1,1 or f='x^3*y' or least=4")
    if len(targets) > 1:
        raise InputError(f"{targets[0]} and {targets[1]} conflict: each says what to approximate, so give only one")
    spaces.check_conflicts(given)
    conditions = subject.conditions_of(given["subject"], listed) if "subject" in given else []
    problem, branches = _without_space(given, listed, signatures, conditions)
    problem = spaces.with_space(problem, given)
    if "interpolate" in given:
        problem = _with_nodes(problem, branches, given["interpolate"])
    problem = replace(
        problem, conditions=(*problem.conditions, *subject.read_conditions(conditions, problem, branches))
    )
    check_size(problem)
    if not listed:
        check_named_by_domain(problem)
    if problem.is_classical:
        check_interpolation(problem)
    elif problem.conditions:
        subject.check_meaning(problem)
    return problem


def _without_space(
    given: Mapping[str, Tokens], listed: Sequence[str], signatures: Signatures, conditions: Sequence[Case]
) -> tuple[Problem, Branches | None]:
    """Return the problem with its variables, domain, f, weight and norm, and the branches of an f that has sets."""
    k = exponents(given["k"]) if "k" in given else None
    least = whole(given["least"], 1, limits.DEGREE) if "least" in given else None
    norm = _norm(given["norm"]) if "norm" in given else None
    is_relative = "weight" in given and _is_relative(given["weight"], listed)
    keys = [key for key in ("f", "weight") if key in given and not (key == "weight" and is_relative)]
    functions = [cases_of(given[key], listed) for key in keys]
    region = TypedSet(given["domain"]) if "domain" in given else None
    cases = [case for own in functions for case in own]
    if region is None and not any(case.region for case in cases):
        raise InputError(f"the domain is missing: give domain={'|'.join(NAMES)}, a box or inequalities")
    regions = [own for own in (region, *(case.region for case in (*cases, *conditions))) if own]
    naming = [*(case.tokens for case in cases), *spaces.naming_variables(given)]
    variables = variables_of(given, [*naming, *map(subject.naming_variables, conditions)], regions, k, signatures)
    warn_of_complex_disc(variables, regions)
    for own in regions:
        own.check_union_is_not_meant(variables)
    if is_relative and "relative" in variables:
        raise InputError("weight=relative is ambiguous, as a variable has that name; rename the variable")
    domain, values, branches = on_pieces(functions, region, variables)
    found = dict(zip(keys, values))
    f = found["f"] if "f" in found else ring(variables).term(1, k or (least or 0, *[0] * (len(variables) - 1)))
    weight = None if found.get("weight") == ring(variables).constant(1) else found.get("weight")
    problem = Problem(variables, f, -1, domain, bool(least), weight="relative" if is_relative else weight, norm=norm)
    return problem, dict(zip(keys, branches)).get("f")


def _is_relative(tokens: Tokens, listed: Sequence[str]) -> bool:
    """Return whether the weight is the word "relative". A word like it is no variable, unless vars lists it."""
    if len(tokens) == 1 and tokens[0].text.lower() == "relative":
        return True
    for token in tokens:
        if token.kind in WORDS and token.text not in listed and suggestion(token.text, ("relative", "rel", "absolute")):
            raise token.error("write weight=relative alone for the relative error, and no weight for the absolute one")
    return False


def _norm(tokens: Tokens) -> int | None:
    """Return the exponent of "2" or "L2", or None for the uniform norm."""
    word = "".join(token.text for token in tokens).lower().removeprefix("l").lstrip("_")
    if word in _UNIFORM and all(token.kind in (*WORDS, "^") for token in tokens):
        return None
    if len(tokens) == 1 and tokens[0].kind in WORDS and word.isdigit():
        tokens = [Token("number", "norm", number=fmpq(int(word)))]
    with suppress(InputError):
        if (norm := whole(tokens, 1, limits.NORM)) == 1 or norm % 2 == 0:
            return norm
    text = f", not {shown(typed(tokens))}" if typed(tokens) else ""
    raise InputError(f"norm must be inf, 1, or an even number up to the limit of {limits.NORM}{text}")


def _with_nodes(problem: Problem, branches: Branches | None, tokens: Tokens) -> Problem:
    """Return the problem with its rational nodes. Others, and those where f is in pieces, become conditions."""
    nodes, conditions, forms = [], list[Condition](), Forms(problem, branches)
    for node in read_nodes(tokens, problem.variables):
        point = tuple(x for x in map(rational_value, node) if x is not None)
        if len(point) == len(node) and forms.is_plain_at(node, False):
            nodes.append(point)
        else:
            conditions += subject.interpolation(node, forms, tokens[0])
    return replace(problem, nodes=tuple(nodes), conditions=tuple(conditions))
