"""The approximant p and the polynomial f - p as formulas: exact ones first, and rounded ones if those are too long."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq_mpoly

from certify.present.finding import Finding, approximant
from certify.present.formulas.description import is_least
from certify.present.formulas.notation import Notation
from certify.present.formulas.polynomials import SYMMETRIC_SUM, Terms, form_coefficients, grouped_text
from certify.present.values.algebraic import Algebraic, PolynomialForm, shortest_form
from certify.present.values.decimals import GUARD_DIGITS, decimal_text, exact_text, fraction
from certify.problem.expression import Expression, is_polynomial
from certify.problem.space import CellIndex, cells
from certify.problem.statement import Problem, ring

# Rounded coefficients keep these digits past those that cancel, so that they still give the error to about 1%.
SURVIVING_DIGITS = 2
# With more terms than this, a symmetric polynomial is written in symmetric sums.
MOST_TERMS = 30
# Of a spline with more cells, the first so many are shown.
MOST_CELLS = 12


@dataclass(frozen=True)
class WrittenApproximant:
    """p on each cell, and f - p if it is a polynomial. They are exact, or rounded to the digits.

    A cell is a pair of its inequalities, which are None without knots, and p there. For a least polynomial only f - p
    is shown. The `generator` is a number that the formulas use by name, and that the text must define.
    """

    cells: list[tuple[str | None, str]]
    residual: str | None
    digits: int | None
    generator: Algebraic | None = None
    hidden_cells: int = 0

    @property
    def formulas(self) -> list[str]:
        return [formula for _, formula in self.cells] + ([self.residual] if self.residual else [])

    @property
    def has_symmetric_sums(self) -> bool:
        """Whether the reader must be told what sym(...) means."""
        return any(f"{SYMMETRIC_SUM}(" in formula or f"{{{SYMMETRIC_SUM}}}(" in formula for formula in self.formulas)


def written_approximants(
    finding: Finding, notation: Notation, error_name: str | None, generator_name: str, digits: int
) -> Iterator[WrittenApproximant]:
    """Yield p exactly if it is proved optimal, and then rounded to at least the digits. The caller takes what fits.

    A generator that is E goes by `error_name`, if one is given. Nothing is yielded without an approximant.
    """
    theorem, problem = finding.proved, finding.problem
    if theorem.upper is None:
        return
    digits = max(digits, finding.cancelled_digits + SURVIVING_DIGITS)
    if not all(map(is_polynomial, problem.basis or ())):
        yield from _in_the_basis(finding, notation, digits)
        return
    every = cells(problem)
    shown = [] if is_least(problem) and theorem.polynomial is not None else every[:MOST_CELLS]
    names = [_cell_text(problem, cell, notation) for cell in shown]
    residual = approximant.residual_polynomial(theorem) if problem.f != 0 else None
    residuals = [] if residual is None else [residual]

    def written(polynomials: Sequence[Terms], digits: int | None, generator: Algebraic | None) -> WrittenApproximant:
        texts = [notation.plain(grouped_text(terms, notation.names, len(terms) > MOST_TERMS)) for terms in polynomials]
        last = texts[-1] if residuals else None
        return WrittenApproximant(list(zip(names, texts)), last, digits, generator, max(0, len(every) - MOST_CELLS))

    if theorem.error:
        exact = [p for cell in shown if (p := approximant.exact_on(theorem, cell)) is not None]
        if len(exact) == len(shown):
            forms = _shared_forms(exact + residuals, theorem.error)
            name, generator = generator_name, forms[0].generator
            if generator and generator.minimal.coeffs()[1:] == [0, 1] and generator.index() == 1:
                name, generator = f"sqrt({-generator.minimal[0]})", None
            elif error_name and generator == theorem.error:
                name, generator = error_name, None
            yield written([form_coefficients(form, name) for form in forms], None, generator)
    rounded = [approximant.rounded_on(theorem, cell, digits + GUARD_DIGITS) for cell in shown]
    rounded += [approximant.with_rounded_coefficients(each, theorem, digits + GUARD_DIGITS) for each in residuals]
    yield written([_decimal_coefficients(p, finding, digits) for p in rounded], digits, None)


def _in_the_basis(finding: Finding, notation: Notation, digits: int) -> Iterator[WrittenApproximant]:
    """Yield p as a combination of the given basis: exactly if it is optimal with rational coefficients, and rounded."""
    theorem, basis = finding.proved, finding.problem.basis or ()
    values = approximant.rounded_coefficients(theorem, digits + GUARD_DIGITS)
    if theorem.error and all(isinstance(z, fmpq_mpoly) for z in theorem.coefficients or ()):
        yield WrittenApproximant([(None, notation.multiples(zip(map(exact_text, values), basis)))], None, None)
    decimals = (decimal_text(z, digits) for z in values)
    yield WrittenApproximant([(None, notation.multiples(zip(decimals, basis)))], None, digits)


def _decimal_coefficients(p: Expression, finding: Finding, digits: int) -> Terms:
    """Leave out terms that on the box are below the rounding of the largest, unless a weight may magnify them."""
    assert isinstance(p, fmpq_mpoly), "the basis has only polynomials"
    terms = {tuple(map(int, k)): fraction(c) for k, c in p.terms()}
    box = finding.proved.layout.box if finding.problem.weight is None else None
    reach = max((abs(end) for side in box or () for end in side), default=0)
    sizes = {k: abs(c) * reach ** sum(k) for k, c in terms.items()}
    noise = max(sizes.values(), default=0) / Fraction(10) ** (digits + GUARD_DIGITS) if reach else 0
    return {k: decimal_text(c, digits) for k, c in terms.items() if sizes[k] >= noise}


def _shared_forms(polynomials: Sequence[fmpq_mpoly], error: Algebraic) -> list[PolynomialForm]:
    """Return the polynomials in one generator. It is chosen for their sum, each marked by a power of a new variable."""
    context = ring(("_mark", *polynomials[0].context().names()))
    marked = context.from_dict({(i, *k): c for i, p in enumerate(polynomials) for k, c in p.terms()})
    form = shortest_form(marked, error)
    parts = ({k[1:]: c for k, c in form.terms.items() if k[0] == i} for i in range(len(polynomials)))
    return [PolynomialForm(terms, form.generator) for terms in parts]


def _cell_text(problem: Problem, cell: CellIndex, notation: Notation) -> str | None:
    """Return the inequalities of a cell between knots."""
    ranges, at_most = [], f" {notation.plain('<=')} "
    for name, knots, i in zip(notation.names, problem.knots, cell):
        below, above = (list(map(notation.expression, part)) for part in (knots[:i][-1:], knots[i : i + 1]))
        if above:
            ranges.append(at_most.join([*below, name, *above]))
        elif below:
            ranges.append(f"{name} {notation.plain('>=')} {below[0]}")
    return ", ".join(ranges) or None
