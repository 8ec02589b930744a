"""The conditions on p.

subject   = clause {";" clause}
clause    = condition {("," | "and") condition} ["on" set]
condition = shape | side relation side {relation side}
"""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

from certify.errors import InputError, Rejected
from certify.problem.constants import Undefined
from certify.problem.expression import Expression, expanded, flattened
from certify.problem.requirements import requirements
from certify.problem.statement import Condition, Derivative, Problem
from certify.reading import limits
from certify.reading.geometry.cover import gap_in
from certify.reading.geometry.kinks import Bound, without_kinks
from certify.reading.geometry.pieces import bounds_of, holds_at
from certify.reading.keys.branches import Branches
from certify.reading.keys.forms import Forms, LinearForm, mentions_p, require_low_order
from certify.reading.keys.piecewise import Case, case_of
from certify.reading.keys.sides import OWN_WORDS, ConditionParser
from certify.reading.sets.commas import check_chain
from certify.reading.syntax.formulas import cause_of, refusing
from certify.reading.syntax.names import suggestion, with_products
from certify.reading.syntax.tokens import (
    DECIMAL_COMMA,
    RELATIONS,
    Token,
    Tokens,
    clauses,
    enclosed,
    shown,
    split,
    top_level,
)

SHAPES = ("above", "below", "positive", "increasing", "decreasing", "convex", "concave")
_FACTOR_OF_P = re.compile("([xyzt][0-9]*)p")  # As in xp'.


def conditions_of(tokens: Tokens, listed: Collection[str]) -> list[Case]:
    """Return each condition as it was typed, with its set."""
    found: list[Case] = []
    for clause in clauses(tokens):
        on = next((i for i in top_level(clause) if clause[i].text == "on"), len(clause))
        if stray := [token for token in clause[on:] if token.text in (*SHAPES, "p") and token.text not in listed]:
            raise stray[0].error("a set runs to the next semicolon, so put one before this condition")
        case = case_of(clause, listed)
        *others, last = _parts(case.tokens)
        found += [
            *(Case(own) for part in others for own in _ungrouped(part)),
            *(Case(own, case.region) for own in _ungrouped(last)),
        ]
        if len(found) > limits.CONDITIONS:
            raise InputError(f"subject: it is past the limit of {limits.CONDITIONS} conditions")
    return found


def _parts(tokens: Tokens) -> list[Tokens]:
    parts, separators = split(tokens, ",", "and")
    for separator, part in zip(separators, parts[1:]):
        if separator.between_digits and not any(token.kind in RELATIONS for token in part):
            raise separator.error(DECIMAL_COMMA)
    if either := [token for token in tokens if token.kind == "or"]:
        raise either[0].error("conditions joined by 'or' are not linear in p; solve one problem for each")
    return parts


def _ungrouped(tokens: Tokens) -> list[Tokens]:
    """Return the conditions in brackets, which share the set after them, or the one condition."""
    if enclosed(tokens) and len(tokens) > 2:
        return [own for part in _parts(tokens[1:-1]) for own in _ungrouped(part)]
    return [tokens]


def naming_variables(case: Case) -> Tokens:
    """Return the condition's tokens with a number in place of each word that is not a variable."""
    if len(case.tokens) == 1:
        return ()
    found = []
    for token in case.tokens:
        factor = _FACTOR_OF_P.fullmatch(token.text) if token.kind == "word" else None
        found += [replace(token, text=factor[1])] if factor else []
        found.append(replace(token, kind="number") if factor or token.text in OWN_WORDS else token)
    return found


def read_conditions(cases: Sequence[Case], problem: Problem, branches: Branches | None) -> list[Condition]:
    """Return the conditions, given the problem without them, and the branches of an f that has sets."""
    if cases and (taken := [name for name in ("p", "f") if name in problem.variables]):
        raise InputError(f"subject: p and f are the approximant and the function, so rename the variable {taken[0]}")
    found = []
    for case in cases:
        at, forms = case.tokens[0], Forms(problem, branches)
        with refusing(at):
            own = list(_shape(at, forms) if len(case.tokens) == 1 else _chain(case.tokens, forms))
            if case.region:
                if all(condition.is_pointwise for condition in own):
                    raise at.error("a condition at a point takes no set")
                on = case.region.pieces(problem.variables)
                own = [condition if condition.is_pointwise else replace(condition, on=on) for condition in own]
            if branches and forms.has_f_written_out:
                _require_in_domain(own, forms, at)
            found += [part for condition in own for part in with_pieces_of_f(condition, forms, at)]
    return found


def check_meaning(problem: Problem) -> None:
    """Raise InputError if a condition takes a value or a derivative that does not exist.

    Powers have them all, so the constants stand for any degree.
    """
    try:
        requirements(replace(problem, degree=0, degrees=None, parity=None, least=False, nodes=()))
    except Undefined as error:
        cause = f"by its formula, a value or a derivative does not exist at its point, owing to {error}"
        raise InputError(f"subject: {cause}") from None
    except Rejected as error:
        raise InputError(f"subject: {cause_of(error)}") from None


def _condition(u: Expression, is_equation: bool, forms: Forms, at: Token) -> Condition:
    form = forms.form(u, at)
    if not form.has_p:
        raise at.error("this condition does not depend on p; to say where one holds, write 'p>=0 on x>=0'")
    f = forms.problem.f
    for term in form.terms:
        require_low_order(
            term, (forms.problem.basis or ()) if term.of == "p" else f if isinstance(f, tuple) else [f], at
        )
    terms = tuple(replace(term, factor=flattened(term.factor)) for term in form.terms)
    return Condition(terms, flattened(form.rest), "=" if is_equation else ">=")


def _shape(at: Token, forms: Forms) -> Iterator[Condition]:
    word, p, d = at.text.lower(), forms.names["p"], len(forms.variables)
    if word not in SHAPES:
        choices = suggestion(word, SHAPES) or f"; write one such as p(0)=1 or p'>=0, or one of {', '.join(SHAPES)}"
        raise InputError(f"subject: {shown(at.text)} is not a condition{choices}")
    if word in ("convex", "concave") and d > 1:
        yield Condition((), forms.constant(0), "convex" if word == "convex" else "concave")
        return
    if word in ("above", "below"):
        sides = [forms.sum([p, forms.negative(forms.names["f"], at)], at)]
    elif word in ("increasing", "decreasing"):
        sides = [forms.differentiated(p, i, at) for i in range(d)]
    else:
        sides = [p if word == "positive" else forms.differentiated(forms.differentiated(p, 0, at), 0, at)]
    for u in sides:
        yield _condition(forms.negative(u, at) if word in ("below", "decreasing", "concave") else u, False, forms, at)


def _chain(tokens: Tokens, forms: Forms) -> Iterator[Condition]:
    sides, relations = split(tokens, *RELATIONS)
    if not relations:
        raise tokens[0].error("a condition needs <=, >= or =, as in p(0)=1, unless it is one word such as convex")
    for relation in relations:
        if relation.kind not in ("<=", ">=", "="):
            raise relation.error(f"with '{relation.kind}' there need be no best p; use <=, >= or =")
    check_chain(sides, relations)
    values = [ConditionParser(with_products(side, forms.names), forms).whole_text() for side in sides]
    for (left, right), relation in zip(pairwise(values), relations):
        larger, smaller = (right, left) if relation.kind == "<=" else (left, right)
        u = forms.sum([larger, forms.negative(smaller, relation)], relation)
        # |p - f| <= 1 is two linear conditions. A union, as from |p| >= 1, is left to be refused.
        union = [[Bound(u)]] if relation.kind == "=" else without_kinks(Bound(u), mentions_p)
        for bound in union[0] if len(union) == 1 else [Bound(u)]:
            yield _condition(bound.g, relation.kind == "=", forms, tokens[0])


def with_pieces_of_f(condition: Condition, forms: Forms, at: Token) -> Iterator[Condition]:
    """Yield the condition with an f that has sets written out, wherever the format's terms of f would mean another.

    The format knows f only by its expressions on the pieces of the domain.
    """
    if forms.branches is None:
        yield condition
        return
    of_f = [term for term in condition.terms if term.of == "f"]
    fixed = [term for term in of_f if term.at and not forms.is_plain_at(term.at, any(term.orders))]
    condition = _written_out(condition, fixed, forms, at)
    moving, problem = [term for term in of_f if not term.at], forms.problem
    has_derivative = any(any(term.orders) for term in moving)
    if not moving or (condition.on is None and not has_derivative):
        yield condition
        return
    patches = forms.branches.on(condition.on or forms.branches.domain, has_derivative)
    is_whole = isinstance(problem.f, tuple) and patches == list(zip(problem.f, problem.domain))
    if all(u == problem.f for u, _ in patches) or (is_whole and condition.on is None):
        yield condition
        return
    for u, own in groupby(patches, key=lambda patch: patch[0]):
        yield replace(_written_out(condition, moving, forms, at, u), on=tuple(piece for _, piece in own))


def _written_out(
    condition: Condition, terms: Sequence[Derivative], forms: Forms, at: Token, f: Expression | None = None
) -> Condition:
    """Return the condition with these terms of f moved into its rest. Those without a point take this expression."""
    others = tuple(term for term in condition.terms if term not in terms)
    return replace(condition, terms=others, rest=forms.explicit(LinearForm(tuple(terms), condition.rest), at, f))


def _require_in_domain(conditions: Sequence[Condition], forms: Forms, at: Token) -> None:
    """Refuse conditions that leave the domain, as the expression that was written out for f need not hold there."""
    domain, sets = forms.problem.domain, [condition.on for condition in conditions if condition.on]
    points = ([expanded(x) for x in point] for point in forms.points)
    is_inside = all(any(holds_at(bounds_of(piece), point) for piece in domain) for point in points)
    if not is_inside or any(gap_in(on, domain) for on in sets):
        raise at.error("a condition that may leave the domain must be linear in an f that is given on sets")


def interpolation(node: Sequence[Expression], forms: Forms, at: Token) -> Iterator[Condition]:
    """Yield the condition that p equals f at the node."""
    one, orders = forms.constant(1), (0,) * len(node)
    terms = (Derivative(one, "p", orders, tuple(node)), Derivative(-one, "f", orders, tuple(node)))
    yield from with_pieces_of_f(Condition(terms, forms.constant(0), "="), forms, at)
