"""What a caller gets: a theorem that the checker has accepted, in Python's, mpmath's, SymPy's and NumPy's terms."""

import os
import warnings
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast, overload

from flint import fmpq_mpoly

from certify.algebra.chebyshev import ChebyshevBasis, require_polynomials
from certify.algebra.machine import machine_format
from certify.certificate import storage
from certify.certificate.standalone import confirm
from certify.certificate.writing import problem_json
from certify.checker import check
from certify.checker.version2.statement import read_problem
from certify.errors import InputError
from certify.options import read_options
from certify.present.export.record import result_record
from certify.present.finding import FEWEST_DIGITS, Finding, approximant
from certify.present.finding.series import basis_on, basis_on_domain
from certify.present.finding.unified import leading_exponents, stated_box
from certify.present.formulas.notation import Notation
from certify.present.formulas.series import basis_texts
from certify.present.text.screen import result_text, summary
from certify.present.values.algebraic import shortest_form
from certify.present.values.constants import FieldNumber
from certify.present.values.decimals import GUARD_DIGITS, rational
from certify.problem.budget import budget
from certify.problem.expression import Expression
from certify.problem.statement import Problem
from certify.rounded import Rounded
from certify.threads import methods_alone
from certify.workers.timeout import Progress, with_timeout

if TYPE_CHECKING:
    import mpmath
    import numpy as np
    import sympy
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from numpy.typing import ArrayLike

    from certify.present.export.arrays import ArrayFunctions
    from certify.provers.outcome import Outcome


@methods_alone
@dataclass(frozen=True, eq=False, repr=False)
class Result(Finding):
    """The best approximation of a problem. What it does not prove is None, and its signature is then empty."""

    @classmethod
    def from_outcome(cls, outcome: "Outcome", problem: Problem, digits: int = FEWEST_DIGITS) -> "Result":
        """Return the result of a run that was asked for these digits."""
        stated = outcome.theorem.problem if outcome.theorem else problem
        run = outcome.shortfall, outcome.search, outcome.seconds, digits
        return cls(stated, outcome.theorem, outcome.certificate, *run)

    @classmethod
    def from_certificate(cls, certificate: bytes, fast: bool = False) -> "Result":
        """Return what a certificate from outside proves, or raise Rejected. With `fast`, one checker decides alone."""
        theorem = check(certificate)
        if not fast:
            confirm(certificate)
        return cls(theorem.problem, theorem, certificate, by_both_checkers=not fast)

    @cached_property
    def value(self) -> "mpmath.mpf | None":
        """E if it is exact, else the midpoint of the bounds. It holds its digits whatever mpmath's precision is."""
        import mpmath

        if self.lower is None or self.upper is None or self.error_size is None:
            return None
        value = self.error_size if self.minimal_polynomial else (self.lower + self.upper) / 2
        return mpmath.fdiv(value.numerator, value.denominator, dps=self.digits + 2 * GUARD_DIGITS)

    @cached_property
    def exact(self) -> "sympy.Expr | None":
        """E as a SymPy number, if it is proved exactly."""
        from certify.present.values.symbolic import number_expression

        error = self.proved.error
        return number_expression(error, self.variables) if error else None

    @cached_property
    def symbols(self) -> "tuple[sympy.Symbol, ...]":
        """The variables as the SymPy symbols that the expressions use."""
        import sympy

        return tuple(map(sympy.Symbol, self.variables))

    @cached_property
    def approximant(self) -> "sympy.Expr | None":
        """p with exact coefficients, if it is one polynomial. It is a best approximant if E is exact."""
        import sympy

        if approximant.rounded_polynomial(self.proved, GUARD_DIGITS) is None:
            return None
        if self.proved.polynomial is None:
            own = replace(self, series=None)
            return sympy.expand(sympy.Add(*map(sympy.Mul, own.coefficients or (), own.basis)))
        return self._expression(self.proved.polynomial)

    @cached_property
    def polynomial(self) -> "sympy.Expr | None":
        """f - p with exact coefficients, if f and p are polynomials over the field of E."""
        return self._expression(approximant.residual_polynomial(self.proved))

    def _expression(self, polynomial: fmpq_mpoly | None) -> "sympy.Expr | None":
        from certify.present.values.symbolic import polynomial_expression

        if polynomial is None:
            return None
        return polynomial_expression(shortest_form(polynomial, self.proved.error), self.variables)

    @cached_property
    def basis(self) -> "tuple[sympy.Expr, ...]":
        """The functions that span the space."""
        from certify.present.values.symbolic import chebyshev_products, expression

        if self.series:
            return chebyshev_products(self.series)
        return tuple(map(expression, approximant.basis(self.problem)))

    @cached_property
    def coefficients(self) -> "tuple[sympy.Expr, ...] | None":
        """The exact coefficients of p, one for each function of the basis.

        In a Chebyshev basis they are rationals, which are rounded past the digits unless p and the box are rational.
        """
        import sympy

        from certify.present.values.symbolic import exact_coefficients, expression

        if self.upper is None:
            return None
        if self.series:
            return tuple(sympy.Rational(*c.as_integer_ratio()) for c in self.shown_coefficients)
        z, p = self.proved.coefficients or (), self.proved.polynomial
        if p is None or not any(isinstance(c, FieldNumber) for c in z):
            return tuple(map(expression, cast(tuple[Expression, ...], z)))
        # Numbers of the field are all written in the one generator that is shortest.
        terms = exact_coefficients(shortest_form(p, self.proved.error), self.variables)
        return tuple(terms.get(k, sympy.Integer(0)) for k in leading_exponents(self.problem))

    @property
    def float_coefficients(self) -> "np.ndarray | None":
        """The coefficients, each rounded to a float. No bound is proved for the rounded p."""
        import numpy as np

        from certify.present.export.sampling import DOUBLE_DIGITS, nearest_float

        if self.upper is None:
            return None
        found = self.shown_coefficients if self.series else approximant.rounded_coefficients(self.proved, DOUBLE_DIGITS)
        return np.array(list(map(nearest_float, found)))

    @cached_property
    def _functions(self) -> "ArrayFunctions":
        from certify.present.export.arrays import ArrayFunctions

        return ArrayFunctions(self, self.proved.layout.box)

    def p(self, *coordinates: "ArrayLike") -> Any:
        """Return p at a number or an array for each variable, to about 12 digits however its terms cancel."""
        return self._functions.at("p", coordinates)

    def residual(self, *coordinates: "ArrayLike") -> Any:
        """Return f - p in the same way, without the weight. It is NaN where f is not defined."""
        return self._functions.at("residual", coordinates)

    def as_numpy(self) -> "np.polynomial.Chebyshev":
        """Return p as a Chebyshev series on the domain's interval, if it is one polynomial in one variable."""
        from certify.present.export.arrays import chebyshev_series

        return chebyshev_series(self)

    def save(self, path: storage.PathLike = ".") -> Path:
        """Write the certificate atomically and return its path, or raise InputError and change nothing.

        In a folder it gets its default name, under which it replaces only a weaker proof of the same problem.
        """
        if self.theorem is None or self.certificate is None:
            raise InputError("nothing was proved, so there is no certificate to save")
        return storage.save(path, self.certificate, self.theorem)

    def chebyshev(self, box: object = "domain") -> "Result":
        """Return the same result with its basis and coefficients in the Chebyshev basis of an interval or a box."""
        return replace(self, series=self._series_on(box))

    def _series_on(self, box: object) -> ChebyshevBasis:
        from certify.reading.box import read_box

        if isinstance(box, str) and box.strip().lower() == "domain":
            return basis_on_domain(self.proved)
        return basis_on(self.problem, read_box(box, self.variables))

    def require_chebyshev(self, box: str, is_rounded: bool) -> None:
        """Raise InputError if this problem, once solved, could not be shown in that basis, or rounded in it."""
        require_polynomials(self.problem)
        if box.strip().lower() != "domain" or len(self.variables) == 1 or stated_box(self.problem):
            series = self._series_on(box)
            if is_rounded:
                series.require_same_space()

    def rounded(self, format: str = "double", *, timeout: float | None = None) -> Rounded:
        """Return an approximant with "half", "float" or "double" coefficients in `basis`, and its proved error.

        Raise InputError with the cause if none is found: overflow, underflow, the conditions or the time.
        """
        return self.rounded_with(format, read_options(timeout=timeout).timeout, None)

    def rounded_with(self, name: str, timeout: float | None, progress: Progress) -> Rounded:
        """`rounded`, with each step reported."""
        from certify.provers.machine import machine_outcomes
        from certify.provers.machine.task import RoundingTask

        numbers = machine_format(name)
        if self.upper is None or self.theorem is None or self.certificate is None:
            raise InputError("no approximant was proved, so there is none to round")
        if self.series:
            self.series.require_same_space()
        best = list(map(rational, self.shown_coefficients))
        points = [*(atom.point for atom in self.signature), *(binding.point for binding in self.active)]
        peaks = [tuple(map(rational, point)) for point in points]
        names = basis_texts(self.problem, self.series, is_short=True)
        task = RoundingTask(
            self.theorem, self.certificate, best, peaks, self.cancelled_digits, numbers, self.series, names
        )
        *_, found = with_timeout(timeout, progress, machine_outcomes, task)
        if isinstance(found, str):
            raise InputError(f"p was not rounded: {found}")
        if found.warning:
            warnings.warn(found.warning, stacklevel=4)
        proof = replace(Result.from_outcome(found.proved, self.problem), series=self.series)
        return Rounded(numbers.name, tuple(map(float, found.coefficients)), proof, self.lower)

    def code(self, language: str = "c", format: str = "double") -> str:
        """Return `rounded(format).code(language)`: the function `approximant` in "c" or "python"."""
        from certify.present.code.dialects import dialect

        dialect(language, machine_format(format))  # A bad name is refused before the work.
        return self.rounded(format).code(language)

    def latex(self) -> str:
        """Return the theorem as LaTeX for the body of an amsart document, with the certificate's SHA-256."""
        from certify.present.latex.theorem import theorem_latex

        return theorem_latex(self)

    def coq(self) -> str:
        """Return the theorem and its proof as one file for coqc, or raise InputError for what Coq cannot check."""
        from certify.coq import theorem_coq

        if self.certificate is None:
            raise InputError("nothing was proved, so there is no theorem for Coq")
        return theorem_coq(self.certificate)

    @overload
    def plot(self, path: storage.PathLike) -> Path: ...

    @overload
    def plot(self, *, ax: "Axes | None" = None) -> "Figure": ...

    def plot(self, path: storage.PathLike | None = None, *, ax: "Axes | None" = None) -> "Path | Figure":
        """Draw the error and the signature, and return the figure, which is that of `ax` if that is given.

        With a path, write a .png, .pdf or .svg file and return the path, or raise InputError and change nothing.
        """
        from certify.present.plot import error_figure, figure_or_file

        return figure_or_file(partial(error_figure, self), path, ax)

    def as_json(self, file: storage.PathLike | None = None) -> dict[str, Any]:
        """Return the object that `--json` prints, for a certificate that is stored in the file."""
        return result_record(self, None if file is None else os.fspath(file))

    def __reduce__(self) -> tuple[Any, ...]:
        """FLINT's polynomials do not pickle, so the certificate travels and is verified again on arrival."""
        if self.series:
            return Result.chebyshev, (replace(self, series=None), Notation(self.variables).box(self.series.box))
        source = self.certificate or problem_json(self.problem)
        return _restore, (source, self.shortfall, self.search, self.seconds, self.asked_digits)

    def __str__(self) -> str:
        return result_text(self)

    def __repr__(self) -> str:
        return f"<Result for {summary(self)}>"

    def _repr_markdown_(self) -> str:
        from certify.present.latex.theorem import markdown

        return markdown(self)

    _repr_latex_ = _repr_markdown_


def _restore(source: bytes | dict[str, Any], *details: Any) -> Result:
    """Released pickles name this function."""
    if isinstance(source, bytes):
        verified = Result.from_certificate(source)
        return replace(Result(verified.problem, verified.theorem, source, *details), by_both_checkers=True)
    with budget(0):
        return Result(read_problem(source), None, None, *details)
