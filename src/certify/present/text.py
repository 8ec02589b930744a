"""A result for a person: one screen, the answer first, and plain about what is proved."""

import re
import textwrap
from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR
from typing import TYPE_CHECKING

from certify.checker.theorem import Theorem
from certify.present import numbers
from certify.present.algebraic import Algebraic, exact_error, shortest_form
from certify.present.decimals import decimal_text, midpoint_radius
from certify.present.formulas import form_text, free_name, monomial_text, radical_text, sum_text, univariate_text
from certify.present.location import location_text
from certify.present.statement import abridged, statement

if TYPE_CHECKING:
    from certify.result import Result

# What fits on one screen. The rest is in --json.
WIDTH = 100
MOST_DIGITS = 1000
MOST_ROWS = 12
LONGEST_POLYNOMIAL = 5 * WIDTH
LONGEST_MINIMAL_POLYNOMIAL = 3 * WIDTH
TABLE_DIGITS = 6


def answer(result: "Result", closed_form: bool = True) -> str:
    """Return the one line that says what is proved of E. Radicals are sought only for a `closed_form`."""
    theorem, lower, upper = result.theorem, result.lower, result.upper
    digits = min(result.digits, MOST_DIGITS)
    if theorem and (error := exact_error(theorem)):
        decimal = numbers.leading_digits(error.number, error.field, digits)
        form = radical_text(error) if closed_form or error.minimal.degree() == 1 else None
        shown = form and form != decimal and len(form) <= WIDTH
        return f"E = {form} = {decimal}   proved, exact" if shown else f"E = {decimal}   proved, exact"
    if theorem and lower is not None and upper is not None:
        middle, radius = midpoint_radius(lower, upper, digits + numbers.GUARD_DIGITS)
        reached = numbers.proved_digits(theorem)
        if reached == 0:
            low, high = decimal_text(lower, TABLE_DIGITS, ROUND_FLOOR), decimal_text(upper, TABLE_DIGITS, ROUND_CEILING)
            return f"{low} <= E <= {high}   proved"
        return f"E = {middle} ± {radius}   proved" + (f", {reached} digit{'s' * (reached > 1)}" if reached else "")
    if upper is not None:
        return f"E <= {decimal_text(upper, digits, ROUND_CEILING)}   proved, with no lower bound"
    if lower is not None:
        return f"E >= {decimal_text(lower, digits, ROUND_FLOOR)}   proved, with no upper bound"
    return "No bound on E was proved"


def result_text(result: "Result", file: str | None = None, brief: bool = False) -> str:
    """Return the screen for a result whose certificate is in the file. A brief one has no signature or polynomial."""
    theorem = result.theorem
    head = [f"  {answer(result)}"]
    error = exact_error(theorem) if theorem else None
    if error and error.minimal.degree() > 1:
        head += wrapped(_root_of(error, "E"), "      ", "        ")
    if result.search:
        head += wrapped(result.search, "      ", "      ")
    body = _signature(result) + _polynomial(theorem) if theorem and not brief else []
    sections = [
        wrapped(f"Best approximation to {statement(result.problem)}", ""),
        head,
        wrapped(f"Fell short: {result.shortfall}") if result.shortfall else [],
        body,
        [f"  Certificate: {file} (verified)"] if file else [],
    ]
    return "\n\n".join("\n".join(lines) for lines in sections if lines)


def wrapped(text: str, first: str = "  ", later: str = "    ") -> list[str]:
    """Return the text as indented lines, which break before the sign of a term and never inside a number."""
    glued = re.sub(r" ([-+]) ", " \\1\0", text)
    lines = textwrap.wrap(
        glued, WIDTH, initial_indent=first, subsequent_indent=later, break_long_words=False, break_on_hyphens=False
    )
    return [line.replace("\0", " ") for line in lines]


def _root_of(number: Algebraic, name: str) -> str:
    polynomial = univariate_text(number.minimal, name)
    if len(polynomial) > LONGEST_MINIMAL_POLYNOMIAL:
        return f"a root of an irreducible polynomial of degree {number.minimal.degree()} (--json gives it)"
    return f"a root of {polynomial}"


def signature_table(signature: Sequence[numbers.Atom], variables: Sequence[str]) -> list[str]:
    """Return the lines of a table of the atoms, or of the first few of each sign."""
    positive, negative = ([atom for atom in signature if atom.sign == sign] for sign in (1, -1))
    positive = positive[: max(MOST_ROWS // 2, MOST_ROWS - len(negative))]
    shown = positive + negative[: MOST_ROWS - len(positive)]
    digits = TABLE_DIGITS + _shared_digits(signature)
    rows = [["sign", *variables, "weight"]] + [
        ["-+"[atom.sign > 0], *(decimal_text(x, digits) for x in atom.point), decimal_text(atom.weight, TABLE_DIGITS)]
        for atom in shown
    ]
    columns = [_aligned(column) for column in zip(*rows)]
    lines = ["    " + "  ".join(row).rstrip() for row in zip(*columns)]
    hidden = len(signature) - len(shown)
    return lines + [f"    ... and {hidden} more (--json lists all)"] * (hidden > 0)


def _aligned(column: Sequence[str]) -> list[str]:
    """Return the cells at one width, with minus signs hanging to the left of the digits."""
    if any(cell.startswith("-") and cell != "-" for cell in column):
        column = [cell if cell.startswith("-") else f" {cell}" for cell in column]
    return [cell.ljust(max(map(len, column))) for cell in column]


def _shared_digits(signature: Sequence[numbers.Atom]) -> int:
    """Return how many leading digits all the points have in common, as they do on [1000, 1001]."""
    columns = zip(*(atom.point for atom in signature))
    spans = [(max(map(abs, column)), max(column) - min(column)) for column in columns]
    return max((numbers.magnitude(size / span) for size, span in spans if span and size > span), default=0)


def _signature(result: "Result") -> list[str]:
    if result.location is None:
        return []
    title = "Approximate signature" if result.minimal_polynomial is None else "Extremal signature"
    heading = wrapped(f"{title}: {location_text(result.location, result.variables)}")
    return heading + signature_table(result.signature, result.variables)


def _polynomial(theorem: Theorem) -> list[str]:
    polynomial, variables, error = numbers.error_polynomial(theorem), theorem.problem.variables, exact_error(theorem)
    if polynomial is None:
        return []
    if error:
        form = shortest_form(polynomial, theorem)
        name, definition = _generator(form.generator, error, variables) if form.generator else ("", None)
        text = form_text(form, variables, name)
        if len(text) <= LONGEST_POLYNOMIAL:
            lines = wrapped(f"Chebyshev polynomial: {text}")
            return lines + (wrapped(f"where {definition}", "    ", "      ") if definition else [])
    terms = numbers.coefficients(polynomial, theorem.field, TABLE_DIGITS)
    text = sum_text((decimal_text(c, TABLE_DIGITS), monomial_text(k, variables)) for k, c in terms.items())
    title = "Chebyshev polynomial" if error else "Approximate Chebyshev polynomial"
    note = f"    (rounded to {TABLE_DIGITS} digits; --json gives {'it exactly' if error else 'it in full'})"
    return [*wrapped(f"{title}: {abridged(text, LONGEST_POLYNOMIAL)}"), note]


def _generator(generator: Algebraic, error: Algebraic, variables: Sequence[str]) -> tuple[str, str | None]:
    """Return the generator's name in a polynomial, and its definition if it needs one."""
    if generator == error and "E" not in variables:
        return "E", None
    name = free_name(variables)
    if generator.minimal.degree() == 2 and generator.minimal[1] == 0 and generator.minimal[2] == 1:
        return f"sqrt({-generator.minimal[0]})", None
    if radical := radical_text(generator):
        return name, f"{name} = {radical}"
    decimal = numbers.leading_digits(generator.number, generator.field, 2 * TABLE_DIGITS)
    return name, f"{name} = {decimal} is {_root_of(generator, name)}"
