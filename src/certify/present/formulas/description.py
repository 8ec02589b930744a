"""The one description of a problem, with every field of it. Text, LaTeX and notebooks all state a problem from it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Literal

from certify.present.formulas.notation import Notation
from certify.present.formulas.sets import domain_formula, familiar_name, set_formula
from certify.problem.expression import Expression
from certify.problem.statement import Condition, Derivative, Function, Problem, ring

# Returns a formula as it stands in a sentence, such as between dollars. The second argument, such as "the basis", may
# stand in for a formula that is too long to print.
Inline = Callable[[str, str], str]

# A formula, and the set on which it holds unless that is the whole domain.
Case = tuple[str, str | None]


@dataclass(frozen=True)
class Wording:
    """How a problem is written. Terse words suit a line of text, and full ones a theorem.

    A table over degrees gives a formula, such as "n", for the total `degree`, and one for `smooth` if that varies too.
    """

    notation: Notation
    inline: Inline
    terse: bool
    degree: str | None = None
    smooth: str | None = None


@dataclass(frozen=True)
class Description:
    """The domain, f and the weight are formulas. The space and the conditions are phrases, ready for a sentence.

    `least` is n if f - p ranges over the polynomials of degree n whose top coefficients sum to one, and nothing else is
    asked of it. Then f and the space need no mention.
    """

    domain_name: str | None
    domain: str
    f: list[Case]
    weight: list[Case] | Literal["relative"] | None
    space: str
    conditions: list[str]
    least: int | None
    norm: int | None


def describe(problem: Problem, wording: Wording) -> Description:
    """Return the description of the problem."""
    notation, weight = wording.notation, problem.weight
    return Description(
        domain_name=familiar_name(problem),
        domain=domain_formula(problem, notation),
        f=_cases(problem.f, problem, notation),
        weight=weight if weight is None or isinstance(weight, str) else _cases(weight, problem, notation),
        space=_space(problem, wording),
        conditions=[*_nodes(problem, wording), *_conditions(problem, wording)],
        least=problem.degree + 1 if is_least(problem) else None,
        norm=problem.norm,
    )


def is_least(problem: Problem) -> bool:
    """Tell whether the problem asks only for the least polynomial of one degree whose top coefficients sum to one."""
    plain = problem.least and not problem.nodes and not problem.conditions and problem.weight is None
    return plain and problem.f == ring(problem.variables).gen(0) ** (problem.degree + 1)


def _cases(function: Function, problem: Problem, notation: Notation) -> list[Case]:
    if not isinstance(function, tuple):
        return [(notation.expression(function), None)]
    runs = groupby(zip(map(notation.expression, function), problem.domain), lambda pair: pair[0])
    return [(formula, set_formula([piece for _, piece in run], notation)) for formula, run in runs]


def _space(problem: Problem, wording: Wording) -> str:
    notation, inline = wording.notation, wording.inline
    if problem.basis is not None:
        listed = ", ".join(map(notation.expression, problem.basis)) or "0"
        return f"the span of {inline(listed, 'the basis')}"
    if problem.degree < 0 and problem.degrees is None and not problem.least:
        return "the zero polynomial" + " alone" * (not wording.terse)
    the, degree = "the " * (not wording.terse), _degree(problem, wording)
    if any(problem.knots):
        return f"{the}splines of {degree} with {_knots(problem, wording)}"
    if problem.least:
        n = inline(str(problem.degree + 1), "")
        return f"{the}polynomials of {degree} whose coefficients of degree {n} sum to 0"
    if problem.parity:
        return f"{the}{problem.parity} polynomials of {degree}"
    return degree if wording.terse else f"the polynomials of {degree}"


def _degree(problem: Problem, wording: Wording) -> str:
    names, inline = wording.notation.names, wording.inline

    def at_most(n: int | str) -> str:
        return inline(wording.notation.plain(f"<= {n}"), "") if wording.terse else f"at most {inline(str(n), '')}"

    if problem.degrees is None:
        total = wording.degree or problem.degree + problem.least
        return f"{'total ' * (len(names) > 1 and not wording.terse)}degree {at_most(total)}"
    return "degree " + " and ".join(f"{at_most(n)} in {inline(x, '')}" for n, x in zip(problem.degrees, names))


def _knots(problem: Problem, wording: Wording) -> str:
    notation = wording.notation
    lists = (
        f"{x} = {', '.join(map(notation.expression, knots))}"
        for x, knots in zip(notation.names, problem.knots)
        if knots
    )
    knots = " and ".join(wording.inline(formula, "the places") for formula in lists)
    if wording.smooth:
        return f"knots at {knots} and {wording.inline(wording.smooth, '')} continuous derivatives"
    derivatives = f"{problem.smooth} continuous derivative{'s' * (problem.smooth > 1)}"
    return f"knots at {knots} and {derivatives if problem.smooth else 'continuous values'}"


def _nodes(problem: Problem, wording: Wording) -> list[str]:
    notation, context = wording.notation, ring(problem.variables)
    if not problem.nodes:
        return []
    points = [notation.point(map(context.constant, node)) for node in problem.nodes]
    if wording.terse:
        return [f"interpolating at {wording.inline(', '.join(points), '')}"]
    listed = ", ".join(point[1:-1] if len(problem.variables) == 1 else point for point in points)
    return [f"with {wording.inline(f'{notation.p} = {notation.f}', '')} at {wording.inline(listed, 'the nodes')}"]


def _conditions(problem: Problem, wording: Wording) -> list[str]:
    listed = "; ".join(condition_phrase(condition, wording) for condition in problem.conditions)
    return [f"subject to {listed}"] if listed else []


def condition_phrase(condition: Condition, wording: Wording) -> str:
    """Return a condition with its set. Terse words leave out the set where it is the domain."""
    notation, inline = wording.notation, wording.inline
    if condition.relation not in ("convex", "concave"):
        phrase = inline(_relation(condition, notation), "a condition")
    elif wording.terse:
        phrase = f"{inline(notation.p, '')} {condition.relation} (by its Hessian)"
    else:
        kind = "positive" if condition.relation == "convex" else "negative"
        phrase = f"a {kind} semidefinite Hessian of {inline(notation.p, '')}"
    if condition.on is not None:
        return f"{phrase} on {inline(set_formula(condition.on, notation), 'the set')}"
    return phrase if condition.is_pointwise or wording.terse else f"{phrase} on " + inline(r"\Omega", "")


def _relation(condition: Condition, notation: Notation) -> str:
    """Return the condition with p on the left, a positive term first, and all else on the right."""

    def side(terms: Sequence[Derivative], rest: Expression, negated: bool) -> str:
        pairs = ((-term.factor if negated else term.factor, _symbol(term, notation)) for term in terms)
        return notation.combination(pairs, -rest if negated else rest)

    of_p, of_f = ([term for term in condition.terms if term.of == letter] for letter in "pf")
    zero = condition.rest.context().constant(0)
    flip = side(of_p, zero, False).startswith("-")
    symbol = "<=" if flip and condition.relation == ">=" else condition.relation
    return f"{side(of_p, zero, flip)} {notation.plain(symbol)} {side(of_f, condition.rest, not flip)}"


def _symbol(term: Derivative, notation: Notation) -> str:
    function = notation.derivative(notation.p if term.of == "p" else notation.f, term.orders)
    return function if term.at is None else function + notation.point(term.at)
