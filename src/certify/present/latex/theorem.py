"""The theorem for a paper or a notebook: the problem, what is proved of E, the approximant, and the signature."""

import hashlib
import re
from decimal import ROUND_CEILING, ROUND_FLOOR

from certify.errors import InputError
from certify.present.finding import Finding
from certify.present.formulas.approximant import WrittenApproximant, written_approximants
from certify.present.formulas.description import is_least
from certify.present.formulas.notation import TexNotation, tex
from certify.present.formulas.numbers import radical_text
from certify.present.formulas.polynomials import univariate_text
from certify.present.formulas.signature import TABLE_DIGITS
from certify.present.latex.hypotheses import MOST_LINES, hypotheses
from certify.present.latex.lines import LINE_WIDTH, broken, centred, display, flush_left, width
from certify.present.latex.signature import MOST_ROWS, points_latex
from certify.present.values.algebraic import Algebraic
from certify.present.values.decimals import decimal_text

# What fits on a line or a page. The theorem refers to the certificate for the rest.
VALUE_DIGITS = 30
BOUND_DIGITS = 36
COEFFICIENT_DIGITS = 8
NOTEBOOK_LINES, NOTEBOOK_ROWS = 12, 12  # fit in a cell's output without scrolling far

# Displays as MathJax and KaTeX both take them. Each stays on one line, where Markdown sees no list in it.
_DISPLAYS = (
    (r"\\\[\n(.*?)\n\\\]", "{}"),
    (r"\\begin\{align\*\}\n(.*?)\n\\end\{align\*\}", r"\begin{{aligned}} {} \end{{aligned}}"),
)


def theorem_latex(finding: Finding) -> str:
    """Return the theorem, with the certificate as its proof. What is only approximate follows, outside the theorem."""
    if finding.theorem is None or finding.certificate is None:
        raise InputError("nothing was proved, so there is no theorem to typeset")
    exact, found = finding.minimal_polynomial is not None, _details(finding, MOST_LINES, MOST_ROWS)
    lines = [
        r"\ifcsname theorem\endcsname\else\newtheorem{theorem}{Theorem}\fi",
        r"\begingroup\allowdisplaybreaks\emergencystretch=3em",
        r"\begin{theorem}",
        *_claim(finding),
        *(found if exact else []),
        r"\end{theorem}",
        r"\begin{proof}",
        r"By exact computation: \texttt{certify verify} (chebyshev-certify) accepts the certificate with SHA-256",
        centred(rf"\text{{\footnotesize\ttfamily {hashlib.sha256(finding.certificate).hexdigest()}}}. \qedhere"),
        r"\end{proof}",
        *([] if exact else found),
        r"\par\endgroup",
    ]
    return "\n".join(lines) + "\n"


def markdown(finding: Finding) -> str:
    """Return the problem, E, p and the signature. It is both Markdown and a notebook's LaTeX."""
    status = f"Status: proved, {finding.status}." if finding.theorem else "Status: nothing was proved."
    shortfall = [f"Fell short: {escaped(finding.shortfall)}"] if finding.shortfall else []
    found = "\n".join(_details(finding, NOTEBOOK_LINES, NOTEBOOK_ROWS))
    text = "\n\n".join(filter(None, ["\n".join(_claim(finding)), status, *shortfall, found]))
    for pattern, form in _DISPLAYS:
        pieces = re.split(pattern, text, flags=re.DOTALL)
        pieces[1::2] = (f"\n$${form.format(' '.join(body.split()))}$$\n" for body in pieces[1::2])
        text = "".join(pieces)
    return re.sub(r"\n{3,}", "\n\n", text.replace("~$", " $")).strip()


def escaped(text: str) -> str:
    """Return the text on one line, so that a notebook takes none of it for Markdown, HTML or mathematics."""
    literal = re.sub(r"[\\`*_\[\]<>&|~#!]", lambda match: f"&#{ord(match[0])};", " ".join(text.split()))
    return literal.replace("$", "<span>&#36;</span>")


def _claim(finding: Finding) -> list[str]:
    """Return the problem, and what is proved of E."""
    notation, error = TexNotation(finding.variables), finding.proved.error
    stated = hypotheses(finding.problem, is_attained=finding.problem.is_classical and finding.upper is not None)
    if finding.theorem is None:
        return [stated]
    return [stated, "Then", *(_number(error, notation.E, VALUE_DIGITS) if error else _bounds(finding, notation))]


def _details(finding: Finding, most_lines: int, most_rows: int) -> list[str]:
    """Return the approximant in so many lines, the signature in so many rows, and where conditions bind."""
    notation = TexNotation(finding.variables)
    return [*_approximant(finding, notation, most_lines), *points_latex(finding, notation, most_rows)]


def _number(number: Algebraic, name: str, digits: int) -> list[str]:
    """Return the end of a sentence that gives the number: in radicals if that is short, else as a root."""
    decimal, form = tex(number.leading_digits(digits)), radical_text(number, in_latex=True)
    if form is not None and width(form) <= LINE_WIDTH - width(f"{name} = ."):
        if form == decimal:
            return [centred(f"{name} = {form}.")]
        whole = f"{name} = {form} = {decimal}."
        apart = rf"\begin{{aligned}} {name} &= {form} \\ &= {decimal}. \end{{aligned}}"
        return [centred(whole if width(whole) <= LINE_WIDTH else apart)]
    degree, index = number.minimal.degree(), number.index()
    rows = broken(tex(univariate_text(number.minimal, name)) + " = 0.", LINE_WIDTH - 1)
    if rows is None or len(rows) > MOST_LINES // 2:
        kind = "a rational number" if degree == 1 else f"an algebraic number of degree~${degree}$"
        return [centred(f"{name} = {decimal}"), f"is {kind}, which the certificate gives exactly."]
    rank = ("", "second ", "third ", "fourth ", "fifth ")[index] if index < 5 else f"{_ordinal(index + 1)} "
    root = f"is the {rank}smallest real root of the irreducible equation"
    return [centred(f"{name} = {decimal}"), root, flush_left(rows)]


def _ordinal(n: int) -> str:
    return f"{n}{'th' if n // 10 % 10 == 1 else {1: 'st', 2: 'nd', 3: 'rd'}.get(n % 10, 'th')}"


def _bounds(finding: Finding, notation: TexNotation) -> list[str]:
    reached = finding.proved.matching_digits
    digits = BOUND_DIGITS if reached is None else min(BOUND_DIGITS, reached + TABLE_DIGITS)
    sides = ((finding.lower, r"\ge", ROUND_FLOOR), (finding.upper, r"\le", ROUND_CEILING))
    rows = [f"  {notation.E} &{sign} {tex(decimal_text(x, digits, way))}" for x, sign, way in sides if x is not None]
    lines = [r"\begin{align*}", ", \\\\\n".join(rows) + ".", r"\end{align*}"]
    return lines + [f"The certificate's bounds agree to {reached} digits."] * ((reached or 0) > BOUND_DIGITS)


def _approximant(finding: Finding, notation: TexNotation, most_lines: int) -> list[str]:
    if finding.upper is None:
        return []
    exact = finding.minimal_polynomial is not None
    subject = f"a polynomial ${notation.P}$" if is_least(finding.problem) else f"an approximant ${notation.p}$"
    subject = f"This error is attained by {subject}" if exact else f"The upper bound is proved for {subject}"
    reference = f"{subject} that the certificate gives in full."
    for written in written_approximants(finding, notation, notation.E, r"\alpha", COEFFICIENT_DIGITS):
        if shown := _displays(written, notation, most_lines):
            rounding = f"Rounded to {written.digits} digits, and so not itself covered by the proof, it is"
            lines = [reference, rounding, *shown] if written.digits else [f"{subject}, namely", *shown]
            if written.generator:
                lines += ["Here", *_number(written.generator, r"\alpha", 2 * COEFFICIENT_DIGITS)]
            sums = r"Here $\operatorname{sym}$ adds up the distinct monomials that permuting the variables gives."
            return lines + [sums] * written.has_symmetric_sums
    return [reference]


def _displays(written: WrittenApproximant, notation: TexNotation, most_lines: int) -> list[str]:
    """Return p, and f - p if there is room for that too. Without room for p, return nothing."""
    relation, lines = r"\approx" if written.digits else "=", []
    equations = [(cell, notation.p, formula) for cell, formula in written.cells]
    equations = equations or [(None, notation.P, written.residual or "")]
    for i, (cell, left, formula) in enumerate(equations, 1):
        shown = display(left, f"{formula}{'.' if i == len(equations) else ';'}", most_lines, relation)
        if shown is None:
            return []
        lines += [f"for ${cell}$,"] * bool(cell) + [shown]
    used = sum(line.count("\\\\") + 1 for line in lines if line.startswith("\\"))
    if used > most_lines:
        return []
    lines += [f"The certificate gives {written.hidden_cells} more cells."] * (written.hidden_cells > 0)
    if written.cells and written.residual:
        shown = display(f"{notation.f} - {notation.p}", f"{written.residual}.", most_lines // 2 - used, relation)
        lines += ["It leaves the residual", shown] if shown else []
    return lines
