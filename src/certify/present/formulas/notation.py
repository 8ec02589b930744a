"""Expressions, derivatives and sets as formulas: in the syntax that the reader takes, and in LaTeX.

Every rearrangement here is an identity of sums and products, so a formula has the value of its expression.
"""

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction

from flint import fmpq, fmpq_mpoly, fmpq_poly

from certify.present.formulas.polynomials import monomial_text, signed_sum, term_text, univariate_text
from certify.present.values.algebraic import free_name
from certify.present.values.constants import constant_value
from certify.present.values.decimals import decimal_text, rational
from certify.present.values.expressions import operands, tidied
from certify.problem.constants import compare, real_roots
from certify.problem.expression import Call, Expression, rational_value, subtract
from certify.problem.functions import FUNCTIONS
from certify.problem.writing import rational_text

MOST_PRIMES = 3  # a higher derivative is written with its order
ROOT_DIGITS = 6  # of the decimal that tells one root from the others, if so few will do
MOST_ROOT_DEGREE = 16  # past it, isolating all the roots may cost more than the certificate did

# From text to LaTeX, in order. The names, those of `name_tex`, hold no operator and start no word with a digit.
_REWRITES = (
    (r"(?<![\w{])([\d.]+)e(-?\d+)", r"\1 \\cdot 10^{\2}"),
    (r"\.\.\.", r"\\ldots"),
    (r"\^(\d+)", r"^{\1}"),
    (r"(?<![\w{])sqrt\((\d+)\)", r"\\sqrt{\1}"),
    (r"(?<![\w{])sym\(([^()]*)\)", r"\\operatorname{sym}(\1)"),
    (r"(\d+)/(\d+)", r"\\frac{\1}{\2}"),
    (r"\(([^()]*)\)/(\d+)", r"\\frac{1}{\2} (\1)"),
    (r"\*(?=\\mathit)|(?<=[A-Za-z]\})\*", r" \\, "),
    (r"\*", " "),
    ("<->", r"\\leftrightarrow"),
    ("->", r"\\mapsto"),
    (">=", r"\\ge"),
    ("<=", r"\\le"),
    ("±", r"\\pm"),
)


def _nearest_decimal(root: Call) -> tuple[fmpq_poly, str] | None:
    """Return the polynomial of a `rootof`, and a decimal that is proved nearer to it than to any other real root."""
    coefficients = [c for c in map(rational_value, root.arguments[2:]) if c is not None]
    if not len(coefficients) == len(root.arguments) - 2 <= MOST_ROOT_DEGREE:
        return None
    polynomial, digits = fmpq_poly([*coefficients, 1]), ROOT_DIGITS
    a, b = root.arguments[:2]
    others = [x for x in real_roots(polynomial, root.ring) if compare(x, a) < 0 or compare(x, b) > 0]
    while digits < 100:
        text = decimal_text(constant_value(root, digits), digits)
        twice = root.ring.constant(2 * rational(Fraction(text)))
        if all(compare(subtract(twice, x), root) == compare(root, x) for x in others):
            return polynomial, text
        digits *= 2
    return None


class Notation:
    """The syntax of the command line. Where a variable has taken the letter p or f, the function gets an underscore."""

    union, times = " or ", "x"

    def __init__(self, variables: Sequence[str]) -> None:
        self.variables, self.names = tuple(variables), list(variables)
        self.f, self.p = (f"_{letter}" if letter in variables else letter for letter in "fp")
        self._spare_name = free_name(variables) if "t" in variables else "t"

    def plain(self, formula: str) -> str:
        """Return a formula of numbers, polynomials and relations, which is given as text in this notation's names."""
        return formula

    def expression(self, u: Expression) -> str:
        return self._formula(tidied(u))

    def point(self, coordinates: Iterable[Expression]) -> str:
        return f"({', '.join(map(self.expression, coordinates))})"

    def combination(self, terms: Iterable[tuple[Expression, str]], rest: Expression) -> str:
        """Return the sum of factor * symbol, and the rest."""
        products = (self._product(operands(tidied(factor), "*"), symbol) for factor, symbol in terms)
        return signed_sum([*products, self.expression(rest)])

    def multiples(self, terms: Iterable[tuple[str, Expression]]) -> str:
        """Return the sum of number * expression, where each number is text."""

        def product(number: str, u: Expression) -> str:
            if rational_value(u) == 1 or number == "0":
                return self.plain(number)
            factor = self._factor(tidied(u))
            return number[:-1] + factor if number in ("1", "-1") else self._joined([self.plain(number), factor])

        return signed_sum(product(*term) for term in terms)

    def derivative(self, letter: str, orders: Sequence[int]) -> str:
        if not any(orders) or (len(orders) == 1 and orders[0] <= MOST_PRIMES):
            return letter + "'" * orders[0]
        return self._partial(letter, [(name, k) for name, k in zip(self.names, orders) if k])

    def box(self, sides: Iterable[tuple[Expression, Expression]]) -> str:
        return self.times.join(f"[{self.expression(a)}, {self.expression(b)}]" for a, b in sides)

    def braces(self, relations: Sequence[str]) -> str:
        """Return the set on which the relations hold, which is all of space if there are none."""
        return f"{{{', '.join(relations)}}}" if relations else "all of space"

    def _formula(self, u: Expression) -> str:
        if isinstance(u, fmpq_mpoly):
            terms = [term_text(rational_text(c), monomial_text(k, self.names)) for k, c in u.terms()]
            # As in 1 - x^2, two terms do not start with a minus if they need not.
            is_reversed = len(terms) == 2 and terms[0].startswith("-") and not terms[1].startswith("-")
            return self.plain(signed_sum(terms[::-1] if is_reversed else terms))
        match u.name, u.arguments:
            case "+", [first, *others]:
                # A number comes last, as in exp(x) - 1, unless that would start the sum with a minus.
                last = rational_value(first) is not None and not self._formula(others[0]).startswith("-")
                return signed_sum(map(self._formula, (*others, first) if last else u.arguments))
            case "*", factors:
                return self._product(factors)
            case "/", [top, bottom]:
                return self._quotient(top, bottom)
            case "^", [base, _] if u.exponent == fmpq(1, 2):
                return self._function("sqrt", [self._formula(base)])
            case "^" | "pow", [base, exponent]:
                return self._power(base, exponent)
            case "rootof", _ if found := _nearest_decimal(u):
                polynomial = univariate_text(found[0].numer(), self._spare_name)
                return self._function("root", [self.plain(polynomial), self.plain(found[1])])
        name, arguments = u.as_written
        return self._function(name, list(map(self._formula, arguments)))

    def _product(self, factors: Sequence[Expression], symbol: str | None = None) -> str:
        """Return the product of the factors and the symbol, if there is one. A leading minus applies to all of it."""
        first, *others = factors
        rest = [*map(self._factor, others), *filter(None, [symbol])]
        if (number := rational_value(first)) is None or not rest:
            return self._joined([self._factor(first, leading=True), *rest])
        if symbol is None and "/" in rational_text(number) and all(u.is_constant() for u in others):
            top = self._joined([str(abs(number.p))] * (abs(number.p) != 1) + rest)
            return "-" * (number < 0) + self._over(top, str(number.q))
        return "-" * (number < 0) + self._joined([self.plain(rational_text(abs(number)))] * (abs(number) != 1) + rest)

    def _factor(self, u: Expression, leading: bool = False) -> str:
        text = self._formula(u)
        is_quotient = "/" in text and (isinstance(u, fmpq_mpoly) or u.name in ("*", "/"))
        is_sum = u.name == "+" if isinstance(u, Call) else len(u) > 1
        return f"({text})" if is_sum or (not leading and (text.startswith("-") or is_quotient)) else text

    def _primary(self, u: Expression) -> str:
        """Return the expression as a base, an exponent or a denominator: in brackets unless it is a single item."""
        text = self._formula(u)
        if isinstance(u, Call):
            is_root = u.name == "^" and u.exponent == fmpq(1, 2)
            return text if is_root or u.name not in ("+", "*", "/", "^", "pow") else f"({text})"
        return text if text.isdigit() or text in self.names else f"({text})"

    def _joined(self, factors: Sequence[str]) -> str:
        return "*".join(factors)

    def _over(self, top: str, bottom: str) -> str:
        return f"{top}/{bottom}"

    def _quotient(self, top: Expression, bottom: Expression) -> str:
        return self._over(self._factor(top, leading=True), self._primary(bottom))

    def _power(self, base: Expression, exponent: Expression) -> str:
        return f"{self._primary(base)}^{self._primary(exponent)}"

    def _function(self, name: str, arguments: Sequence[str]) -> str:
        return name if name == "pi" and name not in self.variables else f"{name}({', '.join(arguments)})"

    def _partial(self, letter: str, orders: Sequence[tuple[str, int]]) -> str:
        return f"diff({letter}, {', '.join(name if k == 1 else f'{name}, {k}' for name, k in orders)})"


def operator_tex(name: str) -> str:
    """Return a function's name in LaTeX: its own command, if it has one."""
    return next(iter(FUNCTIONS[name].commands if name in FUNCTIONS else ()), rf"\operatorname{{{name}}}")


def name_tex(name: str) -> str:
    """Return a variable's name, which is letters, digits and underscores. Different names stay different."""
    if indexed := re.fullmatch(r"([A-Za-z])(\d*)", name):
        return f"{indexed[1]}_{{{indexed[2]}}}" if indexed[2] else name
    return r"\mathit{" + name.replace("_", r"\_") + "}"


def tex(formula: str) -> str:
    """Return a number, a polynomial, a relation or a map, given as text whose names are LaTeX already."""
    for pattern, replacement in _REWRITES:
        formula = re.sub(pattern, replacement, formula)
    return formula


class TexNotation(Notation):
    """LaTeX that needs amsmath alone. What must stay on one line is in braces.

    f, p, P = f - p, E and the weight w have those letters, or others where a variable has taken one.
    """

    union, times = r" \cup ", r" \times "

    def __init__(self, variables: Sequence[str]) -> None:
        super().__init__(variables)
        self.names, self._spare_name = list(map(name_tex, variables)), name_tex(self._spare_name)
        spare = {"f": r"\varphi", "p": r"\psi", "P": r"\Pi", "E": r"\mathcal{E}", "w": r"\omega"}
        self.f, self.p, self.P, self.E, self.w = (spare[x] if x in variables else x for x in spare)

    def plain(self, formula: str) -> str:
        return tex(formula)

    def braces(self, relations: Sequence[str]) -> str:
        if relations:
            return r"\lbrace " + r", \; ".join(relations) + r" \rbrace"
        return r"\mathbf{R}" + f"^{{{len(self.names)}}}" * (len(self.names) > 1)

    def _joined(self, factors: Sequence[str]) -> str:
        def gap(factor: str) -> str:
            return r" \cdot " if re.match(r"\d|\\frac", factor) else r" \, " if factor.startswith(r"\mathit") else " "

        return factors[0] + "".join(gap(factor) + factor for factor in factors[1:])

    def _over(self, top: str, bottom: str) -> str:
        return rf"\frac{{{top}}}{{{bottom}}}"

    def _quotient(self, top: Expression, bottom: Expression) -> str:
        return self._over(self._formula(top), self._formula(bottom))

    def _power(self, base: Expression, exponent: Expression) -> str:
        number = rational_value(exponent)
        return f"{self._primary(base)}^{{{self._formula(exponent) if number is None else number}}}"

    def _function(self, name: str, arguments: Sequence[str]) -> str:
        listed = ", ".join(arguments)
        special = {"pi": r"\pi", "sqrt": rf"\sqrt{{{listed}}}", "abs": rf"{{\left|{listed}\right|}}"}
        special["cbrt"] = rf"\sqrt[3]{{{listed}}}"
        if name in ("besselj", "besseli"):
            return rf"\mathrm{{{name[-1].upper()}}}_{{{arguments[0]}}}({arguments[1]})"
        return special.get(name, f"{operator_tex(name)}({listed})")

    def _partial(self, letter: str, orders: Sequence[tuple[str, int]]) -> str:
        if len(self.names) == 1:
            return f"{letter}^{{({orders[0][1]})}}"
        return "".join(rf"\partial_{{{name}}}{f'^{{{k}}}' * (k > 1)} " for name, k in orders) + letter
