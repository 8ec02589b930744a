"""A result for a person: one screen, the answer first, and plain about what is proved."""

import re
import textwrap
from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR
from typing import TYPE_CHECKING

from certify.present import numbers
from certify.present.algebraic import Algebraic, exact_error
from certify.present.chebyshev import writings
from certify.present.decimals import decimal_text, midpoint_radius
from certify.present.formulas import free_name, radical_text, univariate_text
from certify.present.location import location_text
from certify.present.signature import symmetries_text, table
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
SHORT_BRACKET = r"\([^()]{0,70}\)"  # is kept on one line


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


def answer_lines(result: "Result", closed_form: bool = True) -> list[str]:
    """Return the answer, indented, with the minimal polynomial of an irrational E."""
    error = exact_error(result.theorem) if result.theorem else None
    root = wrapped(_root_of(error, "E"), "      ", "        ") if error and error.minimal.degree() > 1 else []
    return [f"  {answer(result, closed_form)}", *root]


def result_text(result: "Result", file: str | None = None, brief: bool = False) -> str:
    """Return the screen for a result whose certificate is in the file. A brief one has no signature or polynomial."""
    head = answer_lines(result)
    if result.search:
        head += wrapped(result.search, "      ", "      ")
    body = _signature(result) + _polynomial(result) if not brief else []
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
    glued = re.sub(SHORT_BRACKET, lambda match: match[0].replace(" ", "\0"), text)
    glued = re.sub(r" (->|<->) ", "\0\\1\0", re.sub(r" ([-+]) ", " \\1\0", glued))
    words = (word if len(word + later) <= WIDTH else re.sub(r"\0(?=[-+])", " ", word) for word in glued.split(" "))
    lines = textwrap.wrap(
        " ".join(words),
        WIDTH,
        initial_indent=first,
        subsequent_indent=later,
        break_long_words=False,
        break_on_hyphens=False,
    )
    return [line.replace("\0", " ") for line in lines]


def _root_of(number: Algebraic, name: str) -> str:
    polynomial = univariate_text(number.minimal, name)
    if len(polynomial) > LONGEST_MINIMAL_POLYNOMIAL:
        return f"a root of an irreducible polynomial of degree {number.minimal.degree()} (--json gives it)"
    return f"a root of {polynomial}"


def table_lines(head: list[str], rows: list[list[str]]) -> list[str]:
    """Return the lines of a table whose rows start with a sign, or of the first few rows of each sign."""
    positive, negative = ([row for row in rows if row[0] == sign] for sign in "+-")
    positive = positive[: max(MOST_ROWS // 2, MOST_ROWS - len(negative))]
    shown = positive + negative[: MOST_ROWS - len(positive)]
    lines = ["    " + "  ".join(row).rstrip() for row in zip(*map(_aligned, zip(head, *shown)))]
    hidden = len(rows) - len(shown)
    return lines + [f"    ... and {hidden} more (--json lists all)"] * (hidden > 0)


def _aligned(column: Sequence[str]) -> list[str]:
    """Return the cells at one width, with minus signs hanging to the left of the digits."""
    if any(cell.startswith("-") and cell != "-" for cell in column):
        column = [cell if cell.startswith("-") else f" {cell}" for cell in column]
    return [cell.ljust(max(map(len, column))) for cell in column]


def _signature(result: "Result") -> list[str]:
    if result.location is None or result.layout is None:
        return []
    exact, variables = result.minimal_polynomial is not None, result.variables
    lines = wrapped(f"{'Extremal' if exact else 'Approximate'} signature: {location_text(result.location, variables)}")
    shown = table(result.signature, result.layout, exact, TABLE_DIGITS, MOST_ROWS)
    lines += table_lines(["sign", *variables, "weight", *["points"] * bool(shown.symmetries)], shown.rows)
    if shown.symmetries:
        lines += wrapped(f"Orbits under {symmetries_text(shown.symmetries, variables)}.", "    ")
    return lines


def _polynomial(result: "Result") -> list[str]:
    if result.upper is None:
        return []
    variables, exact = result.variables, result.minimal_polynomial is not None
    name = free_name(variables)
    for writing in writings(result, variables, None if "E" in variables else "E", name, TABLE_DIGITS):
        if len(writing.text) <= LONGEST_POLYNOMIAL:
            break
    title = "Chebyshev polynomial" if exact else "Approximate Chebyshev polynomial"
    lines = wrapped(f"{title}: {abridged(writing.text, LONGEST_POLYNOMIAL)}")
    if writing.generator:
        lines += wrapped(f"where {name} = {_definition(writing.generator, name)}", "    ", "      ")
    if writing.has_symmetric_sums:
        lines.append("    (sym adds up the distinct monomials that permuting the variables gives)")
    if writing.digits:
        lines.append(f"    (rounded to {writing.digits} digits; --json gives it {'exactly' if exact else 'in full'})")
    return lines


def _definition(number: Algebraic, name: str) -> str:
    decimal = numbers.leading_digits(number.number, number.field, 2 * TABLE_DIGITS)
    return radical_text(number) or f"{decimal} is {_root_of(number, name)}"
