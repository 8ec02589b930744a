"""The theorem in LaTeX: the problem, what is proved of E, the approximant, and the certificate as the proof."""

import hashlib
from decimal import ROUND_CEILING, ROUND_FLOOR

from certify.errors import InputError
from certify.present.finding import Finding
from certify.present.formulas.approximant import WrittenApproximant, written_approximants
from certify.present.formulas.description import is_least
from certify.present.formulas.notation import TexNotation
from certify.present.formulas.numbers import radical_latex
from certify.present.formulas.polynomials import univariate_text
from certify.present.formulas.signature import TABLE_DIGITS
from certify.present.formulas.tex import Letters, letters, tex
from certify.present.latex.hypotheses import MOST_LINES, hypotheses
from certify.present.latex.lines import LINE_WIDTH, broken, centred, display, flush_left, width
from certify.present.latex.signature import MOST_ROWS, points_latex
from certify.present.values.algebraic import Algebraic
from certify.present.values.decimals import decimal_text

# What fits on a line or a page. The theorem refers to the certificate for the rest.
VALUE_DIGITS = 30
BOUND_DIGITS = 36
COEFFICIENT_DIGITS = 8


def theorem_latex(finding: Finding) -> str:
    """Return the theorem, with the certificate as its proof. What is only approximate follows, outside the theorem."""
    if finding.theorem is None or finding.certificate is None:
        raise InputError("nothing was proved, so there is no theorem to typeset")
    exact, found = finding.minimal_polynomial is not None, details(finding, MOST_LINES, MOST_ROWS)
    lines = [
        r"\ifcsname theorem\endcsname\else\newtheorem{theorem}{Theorem}\fi",
        r"\begingroup\allowdisplaybreaks\emergencystretch=3em",
        r"\begin{theorem}",
        *claim(finding),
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


def claim(finding: Finding) -> list[str]:
    """Return the problem, and what is proved of E."""
    names, error = letters(finding.variables), finding.proved.error
    stated = hypotheses(finding.problem, is_attained=finding.problem.is_classical and finding.upper is not None)
    if finding.theorem is None:
        return [stated]
    return [stated, "Then", *(_number(error, names.E, VALUE_DIGITS) if error else _bounds(finding, names))]


def details(finding: Finding, most_lines: int, most_rows: int) -> list[str]:
    """Return the approximant in so many lines, the signature in so many rows, and where conditions bind."""
    names = letters(finding.variables)
    return [*_approximant(finding, names, most_lines), *points_latex(finding, names, most_rows)]


def _number(number: Algebraic, name: str, digits: int) -> list[str]:
    """Return the end of a sentence that gives the number: in radicals if that is short, else as a root."""
    decimal, form = tex(number.leading_digits(digits)), radical_latex(number)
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


def _bounds(finding: Finding, names: Letters) -> list[str]:
    reached = finding.proved.matching_digits
    digits = BOUND_DIGITS if reached is None else min(BOUND_DIGITS, reached + TABLE_DIGITS)
    sides = ((finding.lower, r"\ge", ROUND_FLOOR), (finding.upper, r"\le", ROUND_CEILING))
    rows = [f"  {names.E} &{sign} {tex(decimal_text(x, digits, way))}" for x, sign, way in sides if x is not None]
    lines = [r"\begin{align*}", ", \\\\\n".join(rows) + ".", r"\end{align*}"]
    return lines + [f"The certificate's bounds agree to {reached} digits."] * ((reached or 0) > BOUND_DIGITS)


def _approximant(finding: Finding, names: Letters, most_lines: int) -> list[str]:
    if finding.upper is None:
        return []
    exact = finding.minimal_polynomial is not None
    subject = f"a polynomial ${names.P}$" if is_least(finding.problem) else f"an approximant ${names.p}$"
    subject = f"This error is attained by {subject}" if exact else f"The upper bound is proved for {subject}"
    reference = f"{subject} that the certificate gives in full."
    for written in written_approximants(
        finding, TexNotation(finding.variables), names.E, r"\alpha", COEFFICIENT_DIGITS
    ):
        if shown := _displays(written, names, most_lines):
            rounding = f"Rounded to {written.digits} digits, and so not itself covered by the proof, it is"
            lines = [reference, rounding, *shown] if written.digits else [f"{subject}, namely", *shown]
            if written.generator:
                lines += ["Here", *_number(written.generator, r"\alpha", 2 * COEFFICIENT_DIGITS)]
            sums = r"Here $\operatorname{sym}$ adds up the distinct monomials that permuting the variables gives."
            return lines + [sums] * written.has_symmetric_sums
    return [reference]


def _displays(written: WrittenApproximant, names: Letters, most_lines: int) -> list[str]:
    """Return p, and f - p if there is room for that too. Without room for p, return nothing."""
    relation, lines = r"\approx" if written.digits else "=", []
    equations = [(cell, names.p, formula) for cell, formula in written.cells]
    equations = equations or [(None, names.P, written.residual or "")]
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
        shown = display(f"{names.f} - {names.p}", f"{written.residual}.", most_lines // 2 - used, relation)
        lines += ["It leaves the residual", shown] if shown else []
    return lines
