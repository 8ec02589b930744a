"""The title of a picture: the problem, as far as a few lines hold it, and what is proved of E."""

import re
from collections.abc import Sequence
from decimal import ROUND_CEILING
from fractions import Fraction

from certify.present.finding import Finding
from certify.present.formulas.description import Wording, sentence
from certify.present.formulas.notation import TexNotation, tex
from certify.present.formulas.numbers import proved_value
from certify.present.latex.lines import first_part, width
from certify.present.text.terminal import runs
from certify.present.values.decimals import decimal_text

DIGITS = 8
LINE = 38  # ems
LETTER = 0.47  # ems of text, on average
MOST_LINES = 4


def title(finding: Finding) -> str:
    value = proved_value(finding, DIGITS) if is_sharp(finding) else None
    claim = f"= {tex(value)}" if value else rf"\leq {upper_bound(finding)}"
    problem = sentence(finding.problem, title_wording(finding.variables))
    return title_lines(problem, f"${TexNotation(finding.variables).E} {claim}$")


def title_wording(variables: Sequence[str]) -> Wording:
    """Return the wording whose formulas Matplotlib can draw."""
    return Wording(TexNotation(variables), _inline, terse=True)


def title_lines(phrase: str, claim: str | None = None) -> str:
    """Return the phrase in a few lines, with the claim after it."""
    words = re.findall(r"(?:\$[^$]*\$|[^ $])+", phrase[0].upper() + phrase[1:] + ":" * bool(claim))
    lines = list(map(" ".join, runs(words, lambda word: _width(word) + LETTER, LINE + LETTER)))
    if len(lines) > MOST_LINES:
        lines[MOST_LINES - 1 :] = [rf"{lines[MOST_LINES - 1]} $\ldots$"]
    if claim and _width(f"{lines[-1]}   {claim}") <= LINE:
        return "\n".join(lines) + f"   {claim}"
    return "\n".join([*lines, *filter(None, [claim])])


def _width(line: str) -> float:
    parts = line.split("$")
    return LETTER * sum(map(len, parts[::2])) + 0.85 * sum(map(width, parts[1::2]))


def _inline(formula: str, _: str) -> str:
    """Matplotlib knows only the long names of the relations, and shrinks growing bars until |x| looks like x."""
    plain_bars = re.sub(r"\\(left|right)\|", "|", first_part(formula, LINE - 4))
    return "$" + re.sub(r"\\([lg]e)\b", r"\\\1q", plain_bars) + "$"


def is_sharp(finding: Finding) -> bool:
    """Tell whether no eye could tell the upper bound from E."""
    digits = finding.proved.matching_digits
    return finding.minimal_polynomial is not None or digits is None or digits >= 3


def upper_bound(finding: Finding) -> str:
    return tex(decimal_text(finding.upper or Fraction(0), 4, ROUND_CEILING))
