"""Values that must be one number: any constant, a rational, a whole number in a range, or the exponent of a norm."""

from collections.abc import Sequence
from contextlib import suppress

from flint import fmpq

from certify.errors import InputError
from certify.problem.expression import Expression
from certify.reading import limits
from certify.reading.syntax.expressions import ExpressionArithmetic
from certify.reading.syntax.parser import parse
from certify.reading.syntax.polynomials import PolynomialArithmetic
from certify.reading.syntax.tokens import DECIMAL_COMMA, WORDS, Token, Tokens, has, shown, source_text

_UNIFORM = ("inf", "infinity", "infty", "oo", "uniform", "sup", "max")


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
    typed = f", not {shown(text)}" if text else ""
    hint = f"; {DECIMAL_COMMA}" if any(token.between_digits for token in tokens) else ""
    raise InputError(f"{what or tokens[0].key} must be a whole number {span}{typed}{hint}")


def read_norm(tokens: Tokens) -> int | None:
    """Return the exponent of "2" or "L2", or None for the uniform norm."""
    word = "".join(token.text for token in tokens).lower().removeprefix("l").lstrip("_")
    if word in _UNIFORM and all(token.kind in (*WORDS, "^") for token in tokens):
        return None
    if len(tokens) == 1 and tokens[0].kind in WORDS and word.isdigit():
        tokens = [Token("number", "norm", number=fmpq(int(word)))]
    with suppress(InputError):
        if (norm := whole_number(tokens, 1, limits.NORM)) == 1 or norm % 2 == 0:
            return norm
    text = f", not {shown(source_text(tokens))}" if source_text(tokens) else ""
    raise InputError(f"norm must be inf, 1, or an even number up to the limit of {limits.NORM}{text}")
