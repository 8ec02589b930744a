"""The Chebyshev polynomial f - p as one line of text, in each of the ways that a page may have room for."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from certify.present import numbers
from certify.present.algebraic import Algebraic, exact_error, shortest_form
from certify.present.decimals import decimal_text
from certify.present.formulas import SYMMETRIC_SUM, form_coefficients, grouped_text

if TYPE_CHECKING:
    from certify.result import Result

# Rounded coefficients keep these digits past those that cancel, so that they still give the error to about 1%.
SURVIVING_DIGITS = 2
# With more terms than this, a symmetric polynomial is written in symmetric sums.
MOST_TERMS = 30


@dataclass(frozen=True)
class Writing:
    """The polynomial, exact or rounded to the digits. A reader must be told which number its generator is."""

    text: str
    digits: int | None
    generator: Algebraic | None = None

    @property
    def has_symmetric_sums(self) -> bool:
        """Whether the reader must be told what sym(...) means."""
        return f"{SYMMETRIC_SUM}(" in self.text


def writings(
    result: "Result", variables: Sequence[str], error_name: str | None, generator_name: str, digits: int
) -> Iterator[Writing]:
    """Yield the polynomial exactly if it is proved optimal, and then rounded to at least the digits.

    A generator that is E goes by `error_name`, if one is given. Nothing is yielded without an approximant.
    """
    theorem, layout = result.theorem, result.layout
    if theorem is None or layout is None or (polynomial := numbers.error_polynomial(theorem)) is None:
        return
    if error := exact_error(theorem):
        form = shortest_form(polynomial, theorem)
        generator, name = form.generator, generator_name
        if generator and generator.minimal.coeffs()[1:] == [0, 1] and generator.index() == 1:
            name = f"sqrt({-generator.minimal[0]})"
            generator = None
        elif generator == error and error_name:
            generator, name = None, error_name
        terms = form_coefficients(form, name)
        yield Writing(grouped_text(terms, variables, len(terms) > MOST_TERMS), None, generator)
    digits = max(digits, numbers.cancelled_digits(theorem, layout.box) + SURVIVING_DIGITS)
    terms = {k: decimal_text(c, digits) for k, c in numbers.coefficients(polynomial, theorem.field, digits).items()}
    yield Writing(grouped_text(terms, variables, len(terms) > MOST_TERMS), digits)
