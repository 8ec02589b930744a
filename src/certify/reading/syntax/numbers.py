"""Values that must be one number: any constant, a rational, or a whole number in a range."""

from collections.abc import Sequence

from flint import fmpq

from certify.errors import InputError
from certify.problem.expression import Expression
from certify.reading.syntax.expressions import ExpressionArithmetic
from certify.reading.syntax.parser import parse
from certify.reading.syntax.polynomials import PolynomialArithmetic
from certify.reading.syntax.tokens import DECIMAL_COMMA, WORDS, Tokens, has, shown, source_text


def constant(tokens: Tokens, variables: Sequence[str] = ()) -> Expression:
    """Return the value of tokens that use no variable, in the ring of the variables."""
    _require_one_number(tokens)
    arithmetic = ExpressionArithmetic(variables)
    arithmetic.names.clear()
    return parse(tokens, arithmetic)


def rational(tokens: Tokens) -> fmpq:
    """Return the value of tokens that use no variable and no function."""
    _require_one_number(tokens)
    return sum(parse(tokens, PolynomialArithmetic(())).coeffs(), fmpq(0))


def _require_one_number(tokens: Tokens) -> None:
    """Refuse "1 -1" and "-1 +1", as each may be two numbers."""
    for before, sign, after in zip(tokens, tokens[1:], tokens[2:]):
        if before.kind == "number" and sign.kind in ("+", "-") and before.end < sign.start and sign.end == after.start:
            raise sign.error("a comma is missing between two numbers")


def whole_number(tokens: Tokens, lowest: int, highest: int, what: str = "") -> int:
    """Return a whole number within these bounds, or raise InputError about `what`, by default the key."""
    number = None if has(tokens, *WORDS, "function", "pi", ",", ":") else rational(tokens)
    if number is not None and number.q == 1 and lowest <= number <= highest:
        return int(number.p)
    text = source_text(tokens) or ("" if number is None else str(number))
    span = f"from {lowest} to {'the limit of ' if number is not None and number > highest else ''}{highest}"
    raise InputError(
        f"{what or tokens[0].key} must be a whole number {span}"
        + (f", not {shown(text)}" if text else "")
        + (f"; {DECIMAL_COMMA}" if any(token.between_digits for token in tokens) else "")
    )
