"""A result as typeset mathematics, for a notebook."""

from decimal import ROUND_CEILING, ROUND_FLOOR
from typing import TYPE_CHECKING

import sympy

from certify.present import numbers
from certify.present.algebraic import exact_error
from certify.present.decimals import decimal_text, midpoint_radius
from certify.present.symbolic import radicals
from certify.present.tex import tex
from certify.present.text import LONGEST_MINIMAL_POLYNOMIAL, LONGEST_POLYNOMIAL, TABLE_DIGITS

if TYPE_CHECKING:
    from certify.result import Result

MOST_DIGITS = 60  # a typeset line does not wrap


def typeset(result: "Result") -> str:
    """Return LaTeX for MathJax: what is proved of E, and an exact Chebyshev polynomial if it is short."""
    lines = _error_lines(result)
    if result.status == "exact" and result.polynomial is not None and not result.polynomial.has(sympy.CRootOf):
        polynomial = sympy.latex(result.polynomial)
        lines += [rf"f - p &= {polynomial}"] * (len(polynomial) <= LONGEST_POLYNOMIAL)
    lines.append(rf"&\quad\text{{{result.status if result.theorem else 'nothing was proved'}}}")
    return r"$\displaystyle\begin{aligned}" + r" \\ ".join(lines) + r"\end{aligned}$"


def _error_lines(result: "Result") -> list[str]:
    digits, lower, upper = min(result.digits, MOST_DIGITS), result.lower, result.upper
    if result.theorem and (error := exact_error(result.theorem)):
        decimal = tex(numbers.leading_digits(error.number, error.field, digits))
        if (closed := radicals(error)) is not None:
            return ["E &= " + " = ".join(dict.fromkeys((sympy.latex(closed), decimal)))]
        if len(str(error.minimal)) > LONGEST_MINIMAL_POLYNOMIAL:
            return [rf"E &= {decimal} \text{{, algebraic of degree {error.minimal.degree()}}}"]
        minimal = sympy.Poly(result.minimal_polynomial, sympy.Symbol("E")).as_expr()
        return [f"E &= {decimal}", f"0 &= {sympy.latex(minimal)}"]
    if lower is not None and upper is not None:
        middle, radius = midpoint_radius(lower, upper, digits)
        return [rf"E &= {tex(middle)} \pm {tex(radius)}"]
    sides = ((lower, r"\ge", ROUND_FLOOR), (upper, r"\le", ROUND_CEILING))
    return [f"E &{sign} {tex(decimal_text(x, TABLE_DIGITS, way))}" for x, sign, way in sides if x is not None]
