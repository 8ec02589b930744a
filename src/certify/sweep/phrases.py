"""The phrases that the text, the LaTeX and the notebook form of a table share."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from certify.present.formulas.description import Wording, sentence
from certify.present.formulas.numbers import radical_text
from certify.sweep.entry import Row

MONOMIAL_DIGITS = 6  # two more than the paper prints, and few enough for four degrees side by side
DEGREE_DIGITS = 15  # of a table with one row for each degree; --csv has them all
LONGEST_FORM = 24  # characters of an exact value that stands in a cell


def short_form(row: Row) -> str | None:
    """Return an exact E as a fraction or in square roots, if that is short."""
    form = radical_text(row.proved.error) if row.proved.error else None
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


def common_problem(rows: Sequence[Row], wording: Wording) -> str:
    """Return one sentence for all rows of a table over degrees, such as "abs(x) on [-1, 1] by degree <= n".

    Nothing else varies with the degree but the default smoothness of splines.
    """
    n = degree_letter(rows)
    smooth = f"{n} - 1" if len({row.problem.smooth for row in rows}) > 1 else None
    return sentence(rows[0].problem, replace(wording, degree=n, smooth=smooth))
