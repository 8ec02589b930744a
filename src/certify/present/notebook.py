"""A result as typeset mathematics, for a notebook."""

from decimal import ROUND_CEILING, ROUND_FLOOR
from typing import TYPE_CHECKING

import sympy

from certify.present import numbers
from certify.present.algebraic import Algebraic, exact_error
from certify.present.chebyshev import writings
from certify.present.decimals import decimal_text, midpoint_radius
from certify.present.formulas import univariate_text
from certify.present.symbolic import radicals
from certify.present.tex import broken, letters, tex

if TYPE_CHECKING:
    from certify.result import Result

# A typeset line does not wrap by itself.
MOST_DIGITS = 60
FEW_DIGITS = 12
WIDTH = 45  # ems
MOST_LINES = 6


def typeset(result: "Result") -> str:
    """Return LaTeX for MathJax: what is proved of E, and an exact Chebyshev polynomial if it is short."""
    names, digits = letters(result.variables), min(result.digits, MOST_DIGITS)
    if result.theorem and (error := exact_error(result.theorem)):
        lines = _number(error, names.E, digits)
        writing = next(writings(result, names.variables, names.E, r"\alpha", FEW_DIGITS))
        if polynomial := _equation(f"{names.f} - {names.p}", writing.text):
            lines += polynomial + (_number(writing.generator, r"\alpha", FEW_DIGITS) if writing.generator else [])
    elif result.lower is not None and result.upper is not None:
        middle, radius = midpoint_radius(result.lower, result.upper, digits + numbers.GUARD_DIGITS)
        lines = [rf"{names.E} &= {tex(middle)} \pm {tex(radius)}"]
    else:
        sides = ((result.lower, r"\ge", ROUND_FLOOR), (result.upper, r"\le", ROUND_CEILING))
        lines = [f"{names.E} &{sign} {tex(decimal_text(x, digits, way))}" for x, sign, way in sides if x is not None]
    lines.append(rf"&\quad\text{{{f'proved, {result.status}' if result.theorem else 'nothing was proved'}}}")
    return r"$\displaystyle\begin{aligned}" + r" \\ ".join(lines) + r"\end{aligned}$"


def _number(number: Algebraic, name: str, digits: int) -> list[str]:
    decimal = tex(numbers.leading_digits(number.number, number.field, digits))
    if (closed := radicals(number)) is not None:
        return [f"{name} &= " + " = ".join(dict.fromkeys((sympy.latex(closed), decimal)))]
    degree = [rf"&\quad\text{{algebraic of degree {number.minimal.degree()}}}"]
    return [f"{name} &= {decimal}", *(_equation("0", univariate_text(number.minimal, name)) or degree)]


def _equation(left: str, right: str) -> list[str]:
    """Return the lines of left = right, or none if they are too many."""
    rows = broken(tex(right), WIDTH)
    return [f"{left} &= {rows[0]}", *(rf"&\quad {row}" for row in rows[1:])] if rows and len(rows) <= MOST_LINES else []
