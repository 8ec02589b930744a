"""What every layout of a table says of a row, in words that are proved as they read."""

from collections import Counter
from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR
from fractions import Fraction

from flint import fmpq

from certify.present.formulas.portable import radical_text
from certify.present.values import numbers
from certify.present.values.algebraic import exact_error
from certify.present.values.decimals import decimal_text, midpoint_radius, truncated_text
from certify.result import Result
from certify.sweep.entry import Row

MONOMIAL_DIGITS = 6  # two more than the paper prints, and few enough for four degrees side by side
DEGREE_DIGITS = 15  # of a table with one row for each degree; --csv has them all
LONGEST_FORM = 24  # characters of an exact value that stands in a cell


def proved_value(result: Result, digits: int, power: int = 0) -> str | None:
    """Return E / 10^power in a form that is proved as it reads, or None if no bound is.

    That is its first digits, with "..." if more follow; or a midpoint and a radius, if the bounds differ within the
    digits, as those of 1/4 do; or the one bound that is known.
    """
    theorem = result.theorem
    if theorem and theorem.value is not None:
        return numbers.leading_digits(theorem.value / fmpq(10) ** power, theorem.field, digits)
    lower, upper = (None if x is None else x / Fraction(10) ** power for x in (result.lower, result.upper))
    if lower is not None and upper is not None:
        first = truncated_text(lower, digits)
        return first if first == truncated_text(upper, digits) else " ± ".join(midpoint_radius(lower, upper, digits))
    if upper is not None:
        return f"<= {decimal_text(upper, digits, ROUND_CEILING)}"
    return None if lower is None else f">= {decimal_text(lower, digits, ROUND_FLOOR)}"


def short_form(row: Row) -> str | None:
    """Return an exact E as a fraction or in square roots, if that is short."""
    error = exact_error(row.theorem) if row.theorem else None
    form = radical_text(error) if error else None
    return form if form and len(form) <= LONGEST_FORM else None


def tally(rows: Sequence[Row]) -> str:
    """Return how many entries ended in each way, such as "7 entries: 5 exact, 2 enclosed to 30 digits"."""
    counts = Counter("failed" if row.theorem is None else row.status for row in rows)
    digits = min((row.asked_digits for row in rows), default=0)
    words = {"enclosed": f"enclosed to {digits} digit{'s' * (digits != 1)}"}
    parts = [f"{counts[s]} {words.get(s, s)}" for s in ("exact", "enclosed", "short", "failed") if counts[s]]
    return f"{len(rows)} {'entry' if len(rows) == 1 else 'entries'}: {', '.join(parts)}"


def degree_letter(rows: Sequence[Row]) -> str:
    """Return a letter for the degree that is no variable."""
    return next(letter for letter in "nmNMkKjJlLq" if letter not in rows[0].variables)


def varying(rows: Sequence[Row]) -> dict[str, str | None]:
    """Return the formulas with which one statement covers all rows of a table over degrees.

    Only the default smoothness of splines varies with the degree.
    """
    n = degree_letter(rows)
    return {"degree": n, "smooth": f"{n} - 1" if len({row.problem.smooth for row in rows}) > 1 else None}
