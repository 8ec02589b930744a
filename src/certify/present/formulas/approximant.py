"""The approximant p and the polynomial f - p as formulas, in each of the ways that a page may have room for."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq_mpoly

from certify.checker.theorem import Theorem
from certify.present.finding import Finding, approximant
from certify.present.formulas.description import is_least
from certify.present.formulas.notation import Notation
from certify.present.formulas.polynomials import SYMMETRIC_SUM, form_coefficients, grouped_text
from certify.present.values import numbers
from certify.present.values.algebraic import Algebraic, Form, exact_error, shortest_form
from certify.present.values.decimals import decimal_text, exact_text
from certify.present.values.reals import fraction
from certify.problem.expression import is_polynomial, rational_value
from certify.problem.space import CellIndex, cells
from certify.problem.statement import Exponent, Problem, ring

# Rounded coefficients keep these digits past those that cancel, so that they still give the error to about 1%.
SURVIVING_DIGITS = 2
# With more terms than this, a symmetric polynomial is written in symmetric sums.
MOST_TERMS = 30
# Of a spline with more cells, the first so many are shown.
MOST_CELLS = 12


@dataclass(frozen=True)
class Writing:
    """p on each cell, and f - p if it is a polynomial. They are exact, or rounded to the digits.

    The one cell of a p without knots has no name. A least polynomial has no p worth showing. A reader must be told
    which number the generator is.
    """

    cells: list[tuple[str | None, str]]
    residual: str | None
    digits: int | None
    generator: Algebraic | None = None
    hidden_cells: int = 0

    @property
    def formulas(self) -> list[str]:
        """All that is written."""
        return [formula for _, formula in self.cells] + ([self.residual] if self.residual else [])

    @property
    def has_symmetric_sums(self) -> bool:
        """Whether the reader must be told what sym(...) means."""
        return any(f"{SYMMETRIC_SUM}(" in formula or f"{{{SYMMETRIC_SUM}}}(" in formula for formula in self.formulas)


def writings(
    finding: Finding, notation: Notation, error_name: str | None, generator_name: str, digits: int
) -> Iterator[Writing]:
    """Yield p exactly if it is proved optimal, and then rounded to at least the digits.

    A generator that is E goes by `error_name`, if one is given. Nothing is yielded without an approximant.
    """
    theorem, problem = finding.theorem, finding.problem
    if theorem is None or theorem.upper is None:
        return
    digits = max(digits, finding.cancelled_digits + SURVIVING_DIGITS)
    if not all(map(is_polynomial, problem.basis or ())):
        yield from _in_the_basis(theorem, notation, digits)
        return
    every = cells(problem)
    shown = [] if is_least(problem) and theorem.approximant is not None else every[:MOST_CELLS]
    names = [_cell_text(problem, cell, notation) for cell in shown]
    residual = approximant.error_polynomial(theorem) if problem.f != 0 else None
    residuals = [] if residual is None else [residual]

    def writing(terms: Sequence[dict[Exponent, str]], digits: int | None, generator: Algebraic | None) -> Writing:
        texts = [notation.plain(grouped_text(each, notation.names, len(each) > MOST_TERMS)) for each in terms]
        last = texts[-1] if residuals else None
        return Writing(list(zip(names, texts)), last, digits, generator, max(0, len(every) - MOST_CELLS))

    if theorem.value is not None and (exact := approximant.exact_on(theorem, shown)) is not None:
        forms = _shared_forms(exact + residuals, theorem)
        generator, name = _named(forms[0].generator, theorem, error_name, generator_name)
        yield writing([form_coefficients(form, name) for form in forms], None, generator)
    polynomials = [_terms(p) for p in approximant.rounded_on(theorem, shown, digits + numbers.GUARD_DIGITS)]
    polynomials += [numbers.coefficients(each, theorem.field, digits + numbers.GUARD_DIGITS) for each in residuals]
    yield writing([_rounded(terms, finding, digits) for terms in polynomials], digits, None)


def _in_the_basis(theorem: Theorem, notation: Notation, digits: int) -> Iterator[Writing]:
    basis, values = theorem.problem.basis or (), approximant.coefficients(theorem, digits + numbers.GUARD_DIGITS) or ()
    if theorem.value is not None and all(rational_value(z) is not None for z in theorem.coefficients or ()):
        yield Writing([(None, notation.multiples(zip(map(exact_text, values), basis)))], None, None)
    yield Writing([(None, notation.multiples(zip((decimal_text(z, digits) for z in values), basis)))], None, digits)


def _terms(p: object) -> dict[Exponent, Fraction]:
    assert isinstance(p, fmpq_mpoly), "the basis has only polynomials"
    return {tuple(map(int, k)): fraction(c) for k, c in p.terms()}


def _rounded(terms: dict[Exponent, Fraction], finding: Finding, digits: int) -> dict[Exponent, str]:
    """Return the decimals, without terms that the rounding of the largest would drown. A weight might favour those."""
    box = finding.layout.box if finding.problem.weight is None else None
    reach = max((abs(end) for side in box or () for end in side), default=0)
    sizes = {k: abs(c) * reach ** sum(k) for k, c in terms.items()}
    noise = max(sizes.values(), default=0) / Fraction(10) ** (digits + numbers.GUARD_DIGITS) if reach else 0
    return {k: decimal_text(c, digits) for k, c in terms.items() if c and sizes[k] >= noise}


def _shared_forms(polynomials: Sequence[fmpq_mpoly], theorem: Theorem) -> list[Form]:
    """Return the polynomials in one generator. It is chosen for their sum, each marked by a power of a new variable."""
    context = ring(("_mark", *polynomials[0].context().names()))
    marked = context.from_dict({(i, *k): c for i, p in enumerate(polynomials) for k, c in p.terms()})
    form = shortest_form(marked, theorem)
    parts = ({k[1:]: c for k, c in form.terms.items() if k[0] == i} for i in range(len(polynomials)))
    return [Form(terms, form.generator) for terms in parts]


def _named(
    generator: Algebraic | None, theorem: Theorem, error_name: str | None, name: str
) -> tuple[Algebraic | None, str]:
    """Return the generator if it needs a definition, and its name."""
    if generator and generator.minimal.coeffs()[1:] == [0, 1] and generator.index() == 1:
        return None, f"sqrt({-generator.minimal[0]})"
    return (None, error_name) if error_name and generator == exact_error(theorem) else (generator, name)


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
