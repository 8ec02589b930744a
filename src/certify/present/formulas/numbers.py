"""E and other algebraic numbers, in forms that are proved as they read: by their digits, or in square roots."""

from decimal import ROUND_CEILING, ROUND_FLOOR
from fractions import Fraction

from certify.present.finding import Finding
from certify.present.formulas.notation import tex
from certify.present.values.algebraic import Algebraic, is_in_square_roots
from certify.present.values.decimals import decimal_text, midpoint_radius, truncated_text


def proved_value(finding: Finding, digits: int, power: int = 0) -> str | None:
    """Return E / 10^power, or None if no bound is proved.

    That is its first digits, with "..." if more follow; or a midpoint and a radius, if the bounds differ within the
    digits, as those of 1/4 do; or the one bound that is known.
    """
    if error := finding.proved.error:
        return error.leading_digits(digits, power)
    lower, upper = (None if x is None else x / Fraction(10) ** power for x in (finding.lower, finding.upper))
    if lower is not None and upper is not None:
        first = truncated_text(lower, digits)
        return first if first == truncated_text(upper, digits) else " ± ".join(midpoint_radius(lower, upper, digits))
    if upper is not None:
        return f"<= {decimal_text(upper, digits, ROUND_CEILING)}"
    return None if lower is None else f">= {decimal_text(lower, digits, ROUND_FLOOR)}"


def radical_text(number: Algebraic, in_latex: bool = False) -> str | None:
    """Return the number as a fraction or in square roots, if that is short."""
    if number.minimal.degree() == 1:  # Not through SymPy, as Python refuses to print long integers.
        return tex(str(number.number[0])) if in_latex else str(number.number[0])
    if not is_in_square_roots(number):
        return None
    import sympy

    from certify.present.values.symbolic import radicals

    write = sympy.latex if in_latex else str
    return None if (found := radicals(number)) is None else write(found)
