"""The key `subject`: the conditions on p.

subject   = clause {";" clause}
clause    = condition {("," | "and") condition} ["on" set]
condition = shape | side relation side {relation side}
"""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from certify.errors import InputError
from certify.problem.expression import Expression, expanded
from certify.problem.statement import Condition
from certify.reading import limits
from certify.reading.geometry.constraints import SignConstraint, contains, without_kinks
from certify.reading.geometry.cover import covers
from certify.reading.keys.derivatives import RESERVED, ConditionParser
from certify.reading.keys.forms import FormArithmetic, mentions_p
from certify.reading.keys.piecewise import Case, case_of
from certify.reading.syntax.expressions import errors_at
from certify.reading.syntax.lists import check_chain, clauses, enclosed, split, top_level
from certify.reading.syntax.names import suggestion, with_products
from certify.reading.syntax.tokens import DECIMAL_COMMA, RELATIONS, Token, Tokens, check_limit, has, shown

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
        found += [Case(condition) for part in others for condition in _ungrouped(part)]
        found += [Case(condition, case.region) for condition in _ungrouped(last)]
        check_limit("subject", "it is", len(found), limits.CONDITIONS, "{} conditions")
    return found


def _parts(tokens: Tokens) -> list[Tokens]:
    parts, separators = split(tokens, ",", "and")
    for separator, part in zip(separators, parts[1:]):
        if separator.between_digits and not has(part, *RELATIONS):
            raise separator.error(DECIMAL_COMMA)
    if either := [token for token in tokens if token.kind == "or"]:
        raise either[0].error("conditions joined by 'or' are not linear in p; solve one problem for each")
    return parts


def _ungrouped(tokens: Tokens) -> list[Tokens]:
    """Return the conditions in brackets, which share the set after them, or the one condition."""
    if enclosed(tokens) and len(tokens) > 2:
        return [condition for part in _parts(tokens[1:-1]) for condition in _ungrouped(part)]
    return [tokens]


def naming_variables(tokens: Tokens) -> Tokens:
    """Return a condition's or an error's tokens for the search for variables: p, f and diff are masked as numbers."""
    if len(tokens) == 1:
        return ()
    found = []
    for token in tokens:
        factor = _FACTOR_OF_P.fullmatch(token.text) if token.kind == "word" else None
        found += [replace(token, text=factor[1])] if factor else []
        found.append(replace(token, kind="number") if factor or token.text in RESERVED else token)
    return found


def read_conditions(cases: Sequence[Case], new_forms: Callable[[], FormArithmetic]) -> list[Condition]:
    """Return the conditions. Each is read in an arithmetic of its own."""
    found = []
    for case in cases:
        at, forms = case.tokens[0], new_forms()
        with errors_at(at):
            stated = _shape(at, forms) if len(case.tokens) == 1 else list(_chain(case.tokens, forms))
            if case.region:
                if all(condition.is_pointwise for condition in stated):
                    raise at.error("a condition at a point takes no set")
                on = case.region.pieces(forms.problem.variables)
                stated = [condition if condition.is_pointwise else replace(condition, on=on) for condition in stated]
            if forms.branches and forms.has_f_written_out:
                _require_in_domain(stated, forms, at)
            found += [part for condition in stated for part in forms.with_pieces_of_f(condition, at)]
    return found


def _condition(u: Expression, is_equation: bool, forms: FormArithmetic, at: Token) -> Condition:
    form = forms.stated(u, at)
    if not form.has("p"):
        raise at.error("this condition does not depend on p; to say where one holds, write 'p>=0 on x>=0'")
    return Condition(form.terms, form.rest, "=" if is_equation else ">=")


def _shape(at: Token, forms: FormArithmetic) -> list[Condition]:
    """Return the conditions that one of SHAPES stands for. Each word has its own case, and none is a default."""
    word, p, d = at.text.lower(), forms.names["p"], len(forms.variables)
    match word:
        case "positive":
            sides = [p]
        case "above" | "below":
            sides = [forms.sum([p, forms.negative(forms.names["f"], at)], at)]
        case "increasing" | "decreasing":
            sides = [forms.differentiated(p, i, at) for i in range(d)]
        case "convex" | "concave" if d == 1:
            sides = [forms.differentiated(forms.differentiated(p, 0, at), 0, at)]
        case "convex" | "concave":
            return [Condition((), forms.constant(0), "convex" if word == "convex" else "concave")]
        case _:
            choices = suggestion(word, SHAPES) or f"; write one such as p(0)=1 or p'>=0, or one of {', '.join(SHAPES)}"
            raise InputError(f"subject: {shown(at.text)} is not a condition{choices}")
    is_reversed = word in ("below", "decreasing", "concave")
    return [_condition(forms.negative(u, at) if is_reversed else u, False, forms, at) for u in sides]


def _chain(tokens: Tokens, forms: FormArithmetic) -> Iterator[Condition]:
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
        union = [[SignConstraint(u)]] if relation.kind == "=" else without_kinks(SignConstraint(u), mentions_p)
        for constraint in union[0] if len(union) == 1 else [SignConstraint(u)]:
            yield _condition(constraint.g, relation.kind == "=", forms, tokens[0])


def _require_in_domain(conditions: Sequence[Condition], forms: FormArithmetic, at: Token) -> None:
    """Refuse conditions that leave the domain, as the expression that was written out for f need not hold there."""
    domain, sets = forms.problem.domain, [condition.on for condition in conditions if condition.on]
    is_inside = all(contains(domain, [expanded(x) for x in point]) for point in forms.points)
    if not is_inside or not all(covers(domain, on) for on in sets):
        raise at.error("a condition that may leave the domain must be linear in an f that is given on sets")
