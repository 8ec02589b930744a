"""A finding for a person: one screen, the answer first, and plain about what is proved."""

from decimal import ROUND_CEILING, ROUND_FLOOR
from itertools import groupby

from certify.present.finding import Finding
from certify.present.formulas.approximant import Writing, writings
from certify.present.formulas.description import condition_phrase
from certify.present.formulas.notation import Notation
from certify.present.formulas.polynomials import free_name, univariate_text
from certify.present.formulas.portable import radical_text
from certify.present.formulas.signature import listing, location_text, points_text, symmetries_text
from certify.present.formulas.statement import abridged, heading, statement, text_wording
from certify.present.text.terminal import MOST_ROWS, USUAL_WIDTH, line_width, table_lines, wrapped
from certify.present.values import numbers
from certify.present.values.algebraic import Algebraic, exact_error
from certify.present.values.decimals import decimal_text, midpoint_radius

# What fits on one screen, in characters. The rest is in --json.
MOST_DIGITS = 1000
LONGEST_POLYNOMIAL = 5 * USUAL_WIDTH
LONGEST_APPROXIMANT = 10 * USUAL_WIDTH
LONGEST_MINIMAL_POLYNOMIAL = 3 * USUAL_WIDTH
TABLE_DIGITS = 6
SUMMARY_DIGITS = 10
SUMMARY_LENGTH = 60


def answer(finding: Finding, closed_form: bool = True, most_digits: int = MOST_DIGITS) -> str:
    """Return the one line that says what is proved of E. Radicals are sought only for a `closed_form`."""
    theorem, lower, upper = finding.theorem, finding.lower, finding.upper
    digits = min(finding.digits, most_digits)
    if theorem and (error := exact_error(theorem)):
        decimal = numbers.leading_digits(error.number, error.field, digits)
        form = radical_text(error) if closed_form or error.minimal.degree() == 1 else None
        shown = form and form != decimal and len(form) <= USUAL_WIDTH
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


def summary(finding: Finding) -> str:
    """Return the start of the problem and the first digits of the answer, on one short line."""
    claim = answer(finding, False, SUMMARY_DIGITS).partition("   ")[0]
    return f"{abridged(statement(finding.problem), SUMMARY_LENGTH)}: {claim} ({finding.status})"


def answer_lines(finding: Finding, closed_form: bool = True) -> list[str]:
    """Return the answer, indented, with the minimal polynomial of an irrational E."""
    error = exact_error(finding.theorem) if finding.theorem else None
    root = wrapped(_root_of(error, "E"), "      ", "        ") if error and error.minimal.degree() > 1 else []
    line = f"  {answer(finding, closed_form)}"
    if len(line) <= line_width():
        return [line, *root]
    claim, _, standing = line.strip().partition("   ")
    return [*wrapped(claim, "  ", "    "), *wrapped(standing, "      ", "      "), *root]


def result_text(finding: Finding, file: str | None = None, brief: bool = False) -> str:
    """Return the screen for a finding whose certificate is in the file. A brief one has no signature or polynomial."""
    head = answer_lines(finding)
    if finding.search:
        head += wrapped(finding.search, "      ", "      ")
    sections = [
        wrapped(heading(finding.problem), ""),
        head,
        wrapped(f"Fell short: {finding.shortfall}") if finding.shortfall else [],
        [] if brief else _approximant(finding),
        [] if brief else _signature(finding) + _active(finding) + _sign_changes(finding),
        [f"  Certificate: {file} (verified)"] if file else [],
    ]
    return "\n\n".join("\n".join(lines) for lines in sections if lines)


def checkers_line(finding: Finding) -> str:
    """Return which checkers accepted the certificate."""
    return "  Accepted by both checkers" if finding.by_both_checkers else "  Accepted by the package's checker alone"


def _root_of(number: Algebraic, name: str) -> str:
    polynomial = univariate_text(number.minimal, name)
    if len(polynomial) > LONGEST_MINIMAL_POLYNOMIAL:
        return f"a root of an irreducible polynomial of degree {number.minimal.degree()} (--json gives it)"
    return f"a root of {polynomial}"


def _signature(finding: Finding) -> list[str]:
    if finding.location is None:
        return []
    exact, variables = finding.minimal_polynomial is not None, finding.variables
    lines = wrapped(f"{'Extremal' if exact else 'Approximate'} signature: {location_text(finding.location, variables)}")
    shown = listing(finding.signature, finding.layout, exact, TABLE_DIGITS, MOST_ROWS)
    lines += table_lines(["sign", *variables, "weight", *["points"] * bool(shown.symmetries)], shown.rows)
    if shown.symmetries:
        lines += wrapped(f"Orbits under {symmetries_text(shown.symmetries, variables)}.", "    ")
    return lines


def _active(finding: Finding) -> list[str]:
    lines, wording = [], text_wording(finding.variables)
    for index, bindings in groupby(finding.active, lambda binding: binding.condition):
        condition = finding.problem.conditions[index]
        points = points_text([binding.point for binding in bindings], finding.layout, TABLE_DIGITS, MOST_ROWS)
        near = "at" if finding.minimal_polynomial else "near"
        place = "" if condition.is_pointwise else f" {near} {points}"
        lines += wrapped(f"The condition {condition_phrase(condition, wording)} binds{place}")
    return lines


def _sign_changes(finding: Finding) -> list[str]:
    points = points_text([(x,) for x in finding.sign_changes], finding.layout, TABLE_DIGITS, MOST_ROWS)
    return wrapped(f"The error changes sign near {points}") if finding.sign_changes else []


def _approximant(finding: Finding) -> list[str]:
    variables, name = finding.variables, free_name(finding.variables)
    writing = None
    for writing in writings(finding, Notation(variables), None if "E" in variables else "E", name, TABLE_DIGITS):
        if max(map(len, writing.formulas)) <= LONGEST_POLYNOMIAL:
            break
    if writing is None:
        return []
    lines = _formulas(writing, finding)
    if writing.generator:
        lines += wrapped(f"where {name} = {_definition(writing.generator, name)}", "    ", "      ")
    if writing.has_symmetric_sums:
        lines += wrapped("(sym adds up the distinct monomials that permuting the variables gives)", "    ")
    if writing.digits:
        lines += wrapped(f"Rounded to {writing.digits} digits. The proof is for the unrounded one: see --json.", "    ")
    return lines


def _formulas(writing: Writing, finding: Finding) -> list[str]:
    """A rounded formula never follows an equals sign."""
    exact, equals = finding.minimal_polynomial is not None, "~" if writing.digits else "="
    title, lines = "Best approximant" if exact else "Approximant", []
    if len(writing.cells) > 1:
        lines.append(f"  {title}, cell by cell:")
    for cell, formula in writing.cells:
        equation = f"p {equals} {abridged(formula, LONGEST_APPROXIMANT)}"
        lines += wrapped(f"for {cell}: {equation}", "    ", "      ") if cell else wrapped(f"{title}: {equation}")
    lines += [f"    ... and {writing.hidden_cells} more cells"] * (writing.hidden_cells > 0)
    if writing.residual:
        title = "Chebyshev polynomial" if exact and finding.problem.is_classical else "Residual"
        left = "f - p" if writing.cells else "P"
        title = title if writing.cells else "Least polynomial" if exact else "Polynomial"
        lines += wrapped(f"{title}: {left} {equals} {abridged(writing.residual, LONGEST_POLYNOMIAL)}")
    return lines


def _definition(number: Algebraic, name: str) -> str:
    decimal = numbers.leading_digits(number.number, number.field, 2 * TABLE_DIGITS)
    return radical_text(number) or f"{decimal} is {_root_of(number, name)}"
