"""A finding for a person: one screen, the answer first, and plain about what is proved."""

from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR
from fractions import Fraction

from certify.algebra.chebyshev import ChebyshevBasis
from certify.present.finding import Finding
from certify.present.formulas import signature
from certify.present.formulas.approximant import SURVIVING_DIGITS, WrittenApproximant, written_approximants
from certify.present.formulas.description import abridged, condition_phrase, heading, statement, text_wording
from certify.present.formulas.notation import Notation
from certify.present.formulas.numbers import radical_text
from certify.present.formulas.polynomials import univariate_text
from certify.present.formulas.series import definitions, series_text
from certify.present.formulas.signature import TABLE_DIGITS, SignatureTable
from certify.present.location import Location
from certify.present.text.terminal import MOST_ROWS, USUAL_WIDTH, line_width, table_lines, wrapped
from certify.present.values.algebraic import Algebraic, free_name
from certify.present.values.decimals import GUARD_DIGITS, decimal_text, exact_text, magnitude, midpoint_radius

# What fits on one screen, in characters. The rest is in --json.
MOST_DIGITS = 1000
LONGEST_POLYNOMIAL = 5 * USUAL_WIDTH
LONGEST_APPROXIMANT = 10 * USUAL_WIDTH
LONGEST_MINIMAL_POLYNOMIAL = 3 * USUAL_WIDTH
SUMMARY_DIGITS = 10
SUMMARY_LENGTH = 60


def answer(finding: Finding, closed_form: bool = True, most_digits: int = MOST_DIGITS) -> str:
    """Return the one line that says what is proved of E. Radicals are sought only for a `closed_form`."""
    lower, upper = finding.lower, finding.upper
    digits = min(finding.digits, most_digits)
    if error := finding.proved.error:
        decimal = error.leading_digits(digits)
        form = radical_text(error) if closed_form or error.minimal.degree() == 1 else None
        shown = form and form != decimal and len(form) <= USUAL_WIDTH
        return f"E = {form} = {decimal}   proved, exact" if shown else f"E = {decimal}   proved, exact"
    if lower is not None and upper is not None:
        middle, radius = midpoint_radius(lower, upper, digits + GUARD_DIGITS)
        reached = finding.proved.matching_digits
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
    error = finding.proved.error
    root = wrapped(_root_of(error, "E"), "      ", "        ") if error and error.minimal.degree() > 1 else []
    line = f"  {answer(finding, closed_form)}"
    if len(line) <= line_width():
        return [line, *root]
    claim, _, status = line.strip().partition("   ")
    return [*wrapped(claim, "  ", "    "), *wrapped(status, "      ", "      "), *root]


def result_text(finding: Finding, file: str | None = None, brief: bool = False) -> str:
    """Return the screen for a finding whose certificate is in the file. A brief one has no signature or polynomial."""
    sections = [
        wrapped(heading(finding.problem, statement(finding.problem)), ""),
        answer_lines(finding) + wrapped(finding.search or "", "      ", "      "),
        wrapped(f"Fell short: {finding.shortfall}") if finding.shortfall else [],
        [] if brief else _approximant(finding),
        [] if brief else _signature(finding) + _other_points(finding),
        [f"  Certificate: {file} (verified)"] if file else [],
    ]
    return "\n\n".join("\n".join(lines) for lines in sections if lines)


def checkers_line(finding: Finding) -> str:
    return "  Accepted by both checkers" if finding.by_both_checkers else "  Accepted by the package's checker alone"


def _root_of(number: Algebraic, name: str) -> str:
    polynomial = univariate_text(number.minimal, name)
    if len(polynomial) > LONGEST_MINIMAL_POLYNOMIAL:
        return f"a root of an irreducible polynomial of degree {number.minimal.degree()} (--json gives it)"
    return f"a root of {polynomial}"


def location_text(location: Location, variables: Sequence[str]) -> str:
    """Return the location as a phrase, such as "10 points, all on the sphere (proved)"."""
    place = signature.place_text(location, variables)
    count = f"{location.points} point{'s' * (location.points != 1)}"
    if location.place == "rows":
        return f"{count} of the table"
    if location.elsewhere:
        how_many = "all" if location.elsewhere == location.points else f"{location.elsewhere} of them"
        return f"{count}, {how_many} {'interior' if location.place == 'boundary' else f'off {place}'}"
    if location.status == "not all there":
        return f"{count}, all on or next to {place} (not proved)"
    if location.status == "holds":
        return f"{count}, all on {place}" + (f" (holds to {location.digits} digits)" if location.digits else "")
    return f"{count}, all on {place} (proved)"


def _signature(finding: Finding) -> list[str]:
    if finding.location is None:
        return []
    exact, variables = finding.minimal_polynomial is not None, finding.variables
    lines = wrapped(f"{'Extremal' if exact else 'Approximate'} signature: {location_text(finding.location, variables)}")
    shown = SignatureTable(finding.signature, finding.proved.layout, exact, MOST_ROWS, len(finding.problem.errors) > 1)
    more = [*["error"] * shown.numbered, *["points"] * bool(shown.symmetries)]
    lines += table_lines(["sign", *variables, "weight", *more], shown.rows)
    if shown.symmetries:
        lines += wrapped(f"Orbits under {signature.symmetries_text(shown.symmetries, variables)}.", "    ")
    return lines


def _other_points(finding: Finding) -> list[str]:
    """Return where conditions bind, and where the error changes sign."""
    lines, wording = [], text_wording(finding.variables)
    for condition, points in signature.binding_places(finding, MOST_ROWS):
        place = f" {'at' if finding.proved.error else 'near'} {points}" if points else ""
        lines += wrapped(f"The condition {condition_phrase(condition, finding.problem, wording)} binds{place}")
    changes = signature.sign_changes_text(finding, MOST_ROWS)
    return lines + (wrapped(f"The error changes sign near {changes}") if changes else [])


def _approximant(finding: Finding) -> list[str]:
    if finding.series and finding.upper is not None:
        return _series(finding, finding.series)
    variables, name = finding.variables, free_name(finding.variables)
    forms = written_approximants(finding, Notation(variables), None if "E" in variables else "E", name, TABLE_DIGITS)
    written = next((form for form in forms if form.digits or max(map(len, form.formulas)) <= LONGEST_POLYNOMIAL), None)
    if written is None:
        return []
    lines = _formulas(written, finding)
    if number := written.generator:
        definition = radical_text(number) or f"{number.leading_digits(2 * TABLE_DIGITS)} is {_root_of(number, name)}"
        lines += wrapped(f"where {name} = {definition}", "    ", "      ")
    if written.has_symmetric_sums:
        lines += wrapped("(sym adds up the distinct monomials that permuting the variables gives)", "    ")
    return lines + _rounding_note(written.digits)


def _rounding_note(digits: int | None) -> list[str]:
    return wrapped(
        f"Rounded to {digits} digits. The proof is for the unrounded one: see --json." * bool(digits), "    "
    )


def _series(finding: Finding, series: ChebyshevBasis) -> list[str]:
    """Return p in the Chebyshev basis, with the digits that show its error."""
    (coefficients, is_exact), digits = finding.in_series, None
    formula = series_text(series, coefficients, None) if is_exact and finding.minimal_polynomial else ""
    if not 0 < len(formula) <= LONGEST_POLYNOMIAL:
        largest = max(map(abs, coefficients), default=0)
        lost = magnitude(1 + largest / finding.upper) if finding.upper and finding.problem.weight is None else None
        digits = max(TABLE_DIGITS, SURVIVING_DIGITS + (finding.cancelled_digits if lost is None else lost + 1))
        formula = series_text(series, coefficients, digits)
    lines = _formulas(WrittenApproximant([(None, formula)], None, digits), finding)
    return lines + where_lines(series) + _rounding_note(digits)


def where_lines(series: ChebyshevBasis | None) -> list[str]:
    return wrapped(f"where {defined}", "    ", "      ") if series and (defined := definitions(series)) else []


def error_text(lower: Fraction, upper: Fraction) -> str:
    """Return what is proved of the error of a given p."""
    if lower == upper and len(exact_text(upper)) <= SUMMARY_LENGTH:
        return f"Its error is {exact_text(upper)}"
    if 10 * (upper - lower) > upper:
        low, high = decimal_text(lower, TABLE_DIGITS, ROUND_FLOOR), decimal_text(upper, TABLE_DIGITS, ROUND_CEILING)
        return f"Its error lies between {low} and {high}"
    return "Its error is {} ± {}".format(*midpoint_radius(lower, upper, SUMMARY_LENGTH))


def _formulas(written: WrittenApproximant, finding: Finding) -> list[str]:
    """Return the lines for p and f - p. A rounded formula follows ~, and never an equals sign."""
    exact, equals = finding.minimal_polynomial is not None, "~" if written.digits else "="
    title, lines = "Best approximant" if exact else "Approximant", []
    if len(written.cells) > 1:
        lines.append(f"  {title}, cell by cell:")
    for cell, formula in written.cells:
        equation = f"p {equals} {abridged(formula, LONGEST_APPROXIMANT)}"
        lines += wrapped(f"for {cell}: {equation}", "    ", "      ") if cell else wrapped(f"{title}: {equation}")
    lines += [f"    ... and {written.hidden_cells} more cells"] * (written.hidden_cells > 0)
    if written.residual:
        title = "Chebyshev polynomial" if exact and finding.problem.is_classical else "Residual"
        left = "f - p" if written.cells else "P"
        title = title if written.cells else "Least polynomial" if exact else "Polynomial"
        lines += wrapped(f"{title}: {left} {equals} {abridged(written.residual, LONGEST_POLYNOMIAL)}")
    return lines
