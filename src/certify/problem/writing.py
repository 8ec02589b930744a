"""Numbers, polynomials and expressions as text, in the grammar of the certificate format."""

from flint import fmpq, fmpq_mpoly, fmpz

from certify.problem.expression import Call, Expression, rational_value


def full_decimal(number: fmpq) -> str:
    """Return a multiple of a power of ten in full, never as a fraction."""
    places = number.q.bit_length()
    digits = str(abs(number.p) * fmpz(10) ** places // number.q).zfill(places + 1)
    return f"{'-' if number < 0 else ''}{digits[:-places]}.{digits[-places:]}".rstrip("0").rstrip(".")


def rational_text(number: fmpq | fmpz | int) -> str:
    """Return the number exactly, as a decimal or a fraction, whichever is shorter."""
    number = fmpq(number)
    fraction = str(number)
    if number.q == 1 or pow(fmpz(10), number.q.bit_length(), number.q) != 0:
        return fraction
    decimal = full_decimal(number)
    return decimal if len(decimal) < len(fraction) - 1 else fraction


def polynomial_text(polynomial: fmpq_mpoly) -> str:
    """Return the polynomial as a sum of terms, in the order of its ring."""
    names, parts = polynomial.context().names(), []
    for exponent, coefficient in polynomial.terms():
        factors = [name if power == 1 else f"{name}^{power}" for name, power in zip(names, exponent) if power]
        if abs(coefficient) != 1 or not factors:
            factors.insert(0, rational_text(abs(coefficient)))
        parts += [" - " if coefficient < 0 else " + ", "*".join(factors)]
    return ("-" if parts[0] == " - " else "") + "".join(parts[1:]) if parts else "0"


def expression_text(u: Expression) -> str:
    """Return the expression with no more brackets than the grammar needs."""
    if isinstance(u, fmpq_mpoly):
        return polynomial_text(u)
    first, *others = u.arguments or [u]
    match u.name:
        case "+":
            # The polynomial comes last, as in exp(x) - 1.
            texts = [expression_text(v) for v in ((*others, first) if isinstance(first, fmpq_mpoly) else u.arguments)]
            return texts[0] + "".join(f" - {text[1:]}" if text[0] == "-" else f" + {text}" for text in texts[1:])
        case "*":
            rest = "*".join(_factor_text(v) for v in others)
            return f"-{rest}" if rational_value(first) == -1 else f"{_factor_text(first, True)}*{rest}"
        case "/":
            return f"{_factor_text(first, True)}/{_primary_text(others[0], or_power=True)}"
        case "^" if u.exponent == fmpq(1, 2):
            return f"sqrt({expression_text(first)})"
        case "^":
            return f"{_primary_text(first)}^{f'({u.exponent})' if u.is_root else u.exponent}"
    name, arguments = u.as_written
    return f"{name}({', '.join(map(expression_text, arguments))})"


def _factor_text(u: Expression, leading: bool = False) -> str:
    text = expression_text(u)
    is_sum = u.name == "+" if isinstance(u, Call) else len(u) > 1
    return f"({text})" if is_sum or (not leading and (_starts_with_quotient(u) or text[0] == "-")) else text


def _starts_with_quotient(u: Expression) -> bool:
    return isinstance(u, Call) and (u.name == "/" or (u.name == "*" and _starts_with_quotient(u.arguments[0])))


def _primary_text(u: Expression, or_power: bool = False) -> str:
    text = expression_text(u)
    if isinstance(u, Call):
        return text if u.name not in "+*/^" or (u.name == "^" and or_power) else f"({text})"
    return text if text.replace("_", "").isalnum() else f"({text})"
