"""A finding as a theorem for a paper. It needs amsmath and amsthm alone, which amsart loads."""

import hashlib
from decimal import ROUND_CEILING, ROUND_FLOOR
from itertools import groupby

from certify.checker.theorem import Theorem
from certify.errors import InputError
from certify.present.finding import Finding
from certify.present.finding.coordinates import closed_coordinates
from certify.present.formulas.approximant import Writing, writings
from certify.present.formulas.description import is_least
from certify.present.formulas.notation import TexNotation
from certify.present.formulas.polynomials import univariate_text
from certify.present.formulas.signature import Listing, listing, place_text, points_text, symmetries_text
from certify.present.formulas.tex import Letters, letters, tex
from certify.present.latex.hypotheses import MOST_LINES, binding_sentence, hypotheses
from certify.present.latex.lines import LINE_WIDTH, broken, centred, display, flush_left, width
from certify.present.location import Location
from certify.present.values import numbers
from certify.present.values.algebraic import Algebraic, exact_error
from certify.present.values.decimals import decimal_text

# What fits on a line or a page. The theorem refers to the certificate for the rest.
VALUE_DIGITS = 30
BOUND_DIGITS = 36
COEFFICIENT_DIGITS = 8
TABLE_DIGITS = 6
FEW_ROWS = 12
MOST_ROWS = 30
WIDEST_COORDINATE = 9  # ems of a closed form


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
    names, theorem = letters(finding.variables), finding.theorem
    stated = hypotheses(finding.problem, is_attained=finding.problem.is_classical and finding.upper is not None)
    if theorem is None:
        return [stated]
    error = exact_error(theorem)
    return [stated, "Then", *(_number(error, names.E, VALUE_DIGITS) if error else _bounds(finding, theorem, names))]


def details(finding: Finding, most_lines: int, most_rows: int) -> list[str]:
    """Return the approximant in so many lines, the signature in so many rows, and where conditions bind."""
    names = letters(finding.variables)
    points = [*_signature(finding, names, most_rows), *_active(finding), *_sign_changes(finding)]
    return [*_approximant(finding, names, most_lines), *points]


def _number(number: Algebraic, name: str, digits: int) -> list[str]:
    """Return the end of a sentence that gives the number: in radicals if that is short, else as a root."""
    decimal, form = tex(numbers.leading_digits(number.number, number.field, digits)), closed_form(number)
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


def closed_form(number: Algebraic) -> str | None:
    """SymPy prints through Python's integers, which refuse to be long: it sees only short radicals."""
    if number.minimal.degree() == 1:
        return tex(str(number.number[0]))
    import sympy

    from certify.present.values.radicals import radicals

    closed = radicals(number)
    return None if closed is None else str(sympy.latex(closed))


def _ordinal(n: int) -> str:
    return f"{n}{'th' if n // 10 % 10 == 1 else {1: 'st', 2: 'nd', 3: 'rd'}.get(n % 10, 'th')}"


def _bounds(finding: Finding, theorem: Theorem, names: Letters) -> list[str]:
    reached = numbers.proved_digits(theorem)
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
    for writing in writings(finding, TexNotation(finding.variables), names.E, r"\alpha", COEFFICIENT_DIGITS):
        if shown := _displays(writing, names, most_lines):
            rounding = f"Rounded to {writing.digits} digits, and so not itself covered by the proof, it is"
            lines = [reference, rounding, *shown] if writing.digits else [f"{subject}, namely", *shown]
            if writing.generator:
                lines += ["Here", *_number(writing.generator, r"\alpha", 2 * COEFFICIENT_DIGITS)]
            sums = r"Here $\operatorname{sym}$ adds up the distinct monomials that permuting the variables gives."
            return lines + [sums] * writing.has_symmetric_sums
    return [reference]


def _displays(writing: Writing, names: Letters, most_lines: int) -> list[str]:
    """Return p, and f - p if there is room for that too. Without room for p, return nothing."""
    relation, lines = r"\approx" if writing.digits else "=", []
    equations = [(cell, names.p, formula) for cell, formula in writing.cells]
    equations = equations or [(None, names.P, writing.residual or "")]
    for i, (cell, left, formula) in enumerate(equations, 1):
        shown = display(left, f"{formula}{'.' if i == len(equations) else ';'}", most_lines, relation)
        if shown is None:
            return []
        lines += [f"for ${cell}$,"] * bool(cell) + [shown]
    used = sum(line.count("\\\\") + 1 for line in lines if line.startswith("\\"))
    if used > most_lines:
        return []
    lines += [f"The certificate gives {writing.hidden_cells} more cells."] * (writing.hidden_cells > 0)
    if writing.cells and writing.residual:
        shown = display(f"{names.f} - {names.p}", f"{writing.residual}.", most_lines // 2 - used, relation)
        lines += ["It leaves the residual", shown] if shown else []
    return lines


def _signature(finding: Finding, names: Letters, most_rows: int) -> list[str]:
    if finding.location is None:
        return []
    exact = finding.minimal_polynomial is not None
    lines = [_location(finding.location, exact, names)]
    shown = listing(finding.signature, finding.layout, exact, TABLE_DIGITS, FEW_ROWS)
    head = [r"\text{sign}", *names.variables, r"\text{weight}", *[r"\text{points}"] * bool(shown.symmetries)]
    cells = _cells(finding, shown, most_rows)
    if not (arrays := _arrays([head, *cells])):
        return lines
    if shown.symmetries:
        maps = tex(symmetries_text(shown.symmetries, names.variables, "$"))
        lines.append(f"Each row below stands for its orbit under {maps}.\nA weight is that of one point.")
    if len(shown.rows) > most_rows:
        lines.append(f"These are the first {most_rows} of {len(shown.rows)} rows.")
    is_rounded = not exact or any("." in cell for row in cells for cell in row)
    return [*lines, *[f"{'Decimals' if exact else 'Numbers'} in the table are rounded."] * is_rounded, *arrays]


def _cells(finding: Finding, shown: Listing, most_rows: int) -> list[list[str]]:
    """In an exact theorem a coordinate is in closed form if that is short, and otherwise has a decimal point."""
    rows, atoms = shown.rows[:most_rows], shown.atoms[:most_rows]
    cells = [[cell if "/" in cell else tex(cell) for cell in row] for row in rows]
    if finding.theorem is None or finding.minimal_polynomial is None:
        return cells
    closed = closed_coordinates(finding.theorem, {x for atom in atoms for x in atom.point}, finding.working_digits)
    forms = {x: str(n.number[0]) if n.minimal.degree() == 1 else closed_form(n) for x, n in closed.items()}
    for row, plain, atom in zip(cells, rows, atoms):
        for i, x in enumerate(atom.point, 1):
            mantissa, e, exponent = (decimal_text(x, TABLE_DIGITS) if "/" in plain[i] else plain[i]).partition("e")
            decimal, form = tex(mantissa + ".0" * ("." not in mantissa) + e + exponent), forms.get(x)
            row[i] = form if form and width(form) <= WIDEST_COORDINATE else decimal
    return cells


def _location(location: Location, exact: bool, names: Letters) -> str:
    count = f"{location.points} point{'s' * (location.points != 1)}"
    place = place_text(location, names.variables, "$").replace("...", r"\dots")
    text = f"An extremal signature has {count}" if exact else f"The lower bound rests on a signature of {count}"
    if location.elsewhere:
        text += f", {'at least ' * exact}{location.elsewhere} of them off {place}"
    elif location.status == "proved":
        text += f", all on {place}"
    if exact:
        return f"{text}."
    text += ".\nIt is approximate: the proof may add small weights at other points."
    if location.status == "holds" and location.digits:
        text += f"\nThe proof weighs the error only on {place},"
        text += f" so the least error there agrees with ${names.E}$ to {location.digits} digits."
    return text


def _active(finding: Finding) -> list[str]:
    lines = []
    for index, bindings in groupby(finding.active, lambda binding: binding.condition):
        condition = finding.problem.conditions[index]
        points = points_text([binding.point for binding in bindings], finding.layout, TABLE_DIGITS, FEW_ROWS)
        place = "" if condition.is_pointwise else _near(points)
        lines.append(binding_sentence(condition, place, finding.variables))
    return lines


def _near(points: str) -> str:
    return " near $" + tex(points).replace(", ", r",\allowbreak ") + "$"


def _sign_changes(finding: Finding) -> list[str]:
    points = points_text([(x,) for x in finding.sign_changes], finding.layout, TABLE_DIGITS, MOST_ROWS)
    return [f"The error of the unrounded approximant changes sign{_near(points)}."] if finding.sign_changes else []


def _arrays(rows: list[list[str]]) -> list[str]:
    """Return the table, whose first row is the heading: as it is, or turned on its side, or in several displays.

    One whose single column is too wide gives none.
    """

    def fits(block: list[tuple[str, ...]]) -> bool:
        return sum(max(map(width, column)) + 1 for column in block) <= LINE_WIDTH

    columns, turned = list(zip(*rows)), list(map(tuple, rows))
    if fits(columns) or (len(columns) <= 2 * MOST_ROWS and fits(turned)):
        return [_array(columns if fits(columns) else turned)]
    numbered = (r"\text{row}", *map(str, range(1, len(rows))))
    blocks = [[numbered]]
    for column in columns:
        blocks += [[numbered]] * (not fits([*blocks[-1], column]))
        blocks[-1].append(column)
    return [_array(block) for block in blocks] if all(map(fits, blocks)) else []


def _array(columns: list[tuple[str, ...]]) -> str:
    def aligned(column: tuple[str, ...]) -> list[str]:
        signed = any(cell.startswith("-") and cell != "-" for cell in column)
        return [r"\phantom{-}" * (signed and not cell.startswith("-")) + cell for cell in column]

    # A fraction needs more room between the rows.
    end = r" \\[3pt]" if any(r"\frac" in cell for column in columns for cell in column) else r" \\"
    head, *rows = (" & ".join(row) + end for row in zip(*map(aligned, columns)))
    body = "".join(f"\n    {row}" for row in (rf"{head} \hline", *rows))
    return centred(rf"\begin{{array}}{{c{'l' * (len(columns) - 1)}}}{body}" + "\n  \\end{array}")
