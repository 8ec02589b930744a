"""The key `error`: the expressions whose size is made least. Each has the grammar of one side of a condition."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from certify.errors import InputError
from certify.problem.expression import Call
from certify.problem.statement import Condition, LinearForm
from certify.reading import limits
from certify.reading.keys.derivatives import ConditionParser
from certify.reading.keys.forms import FormArithmetic
from certify.reading.keys.piecewise import case_of
from certify.reading.syntax.expressions import errors_at
from certify.reading.syntax.lists import split
from certify.reading.syntax.names import with_products
from certify.reading.syntax.tokens import DECIMAL_COMMA, RELATIONS, Tokens, check_limit


def expressions_of(tokens: Tokens, listed: Collection[str]) -> list[Tokens]:
    """Return each expression as it was typed. Semicolons or commas part them."""
    parts, separators = split(tokens, ",")
    check_limit("error", "it is", len(parts), limits.ERRORS, "{} expressions")
    if commas := [token for token in separators if token.between_digits]:
        raise commas[0].error(f"part two expressions by a semicolon; {DECIMAL_COMMA}")
    if relations := [token for token in tokens if token.kind in RELATIONS]:
        raise relations[0].error("this is minimised, and has no relation: write p'-p for p'=p, or use subject=")
    if any(case_of(part, listed).region for part in parts):
        raise InputError("error: an expression takes no set, as it is measured on the whole domain")
    return parts


def read_errors(typed: Sequence[Tokens], forms: FormArithmetic) -> tuple[LinearForm, ...]:
    """Return the forms. Only sizes count, so |f - p| is f - p."""
    found = []
    for tokens in typed:
        with errors_at(at := tokens[0]):
            u = ConditionParser(with_products(tokens, forms.names), forms).whole_text()
            form = forms.stated(u.arguments[0] if isinstance(u, Call) and u.name == "abs" else u, at)
            on_domain, *others = forms.with_pieces_of_f(Condition(form.terms, form.rest, "="), at)
        if others or on_domain.on is not None:
            raise at.error("a set of f meets the domain only in a point or an edge, where it gives no derivative")
        found.append(replace(form, terms=on_domain.terms, rest=on_domain.rest))
    if not any(form.has("p") for form in found):
        raise InputError("error: it does not depend on p; for the size of f alone, give degree=-1 and no error")
    return tuple(found)
