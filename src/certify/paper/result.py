"""What one level of the paper's procedure gives, for a program and for a person."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from certify.present.formulas.description import abridged
from certify.present.formulas.polynomials import monomial_text, sum_text
from certify.present.formulas.signature import TABLE_DIGITS
from certify.present.signature import Atom
from certify.present.text.screen import LONGEST_POLYNOMIAL
from certify.present.text.terminal import table_lines, wrapped
from certify.present.values.decimals import decimal_text, magnitude, number_text
from certify.problem.statement import Exponent

if TYPE_CHECKING:
    import sympy

# The values keep this many digits, and an atom's place in its box this many decimals.
DIGITS, PLACES = 10, 8


@dataclass(frozen=True, repr=False)
class Relaxation:
    """The values ub_t and ub'_t at a level, as a solver found them in double precision. Nothing here is proved.

    `ranks` lists the ranks of the Hankel matrices of orders 0, 1, ..., for the signs + and - of each piece in turn.
    The signature is empty unless the moments are flat and its atoms reproduce them. If the solver returned nothing,
    the values and the approximant are None; `shortfall` then says why, as it does if they are inaccurate.
    """

    statement: str
    variables: tuple[str, ...]
    level: int
    solver: str
    ball_added: bool
    primal: Fraction | None = None
    dual: Fraction | None = None
    coefficients: dict[Exponent, Fraction] | None = field(default=None, hash=False)
    cancelled: int = 0  # The digits that the approximant's terms lose against each other on the domain.
    is_zero: bool = False
    flat: bool = False
    ranks: tuple[tuple[int, ...], ...] = ()
    signature: tuple[Atom, ...] = ()
    shortfall: str | None = None

    @property
    def approximant(self) -> "sympy.Expr | None":
        """The polynomial p. Its coefficients are rationals, as floats may be too short for a domain far from zero."""
        import sympy

        if self.coefficients is None:
            return None
        terms = {e: sympy.Rational(c) for e, c in self.coefficients.items()}
        return sympy.Poly.from_dict(terms, *map(sympy.Symbol, self.variables), domain="QQ").as_expr()

    def as_json(self) -> dict[str, Any]:
        """Return the object that `--json` prints. Every real number is a string that `Fraction` reads."""
        terms = [{"exponent": list(e), "coefficient": _in_full(c)} for e, c in (self.coefficients or {}).items()]
        return {
            "level": self.level,
            "primal": None if self.primal is None else decimal_text(self.primal, DIGITS),
            "dual": None if self.dual is None else decimal_text(self.dual, DIGITS),
            "flat": self.flat,
            "variables": list(self.variables),
            "approximant": None if self.coefficients is None else terms,
            "signature": [
                {"point": list(map(_in_full, atom.point)), "sign": atom.sign, "weight": _in_full(atom.weight)}
                for atom in self.signature
            ],
            "ranks": [list(ranks) for ranks in self.ranks],
            "solver": self.solver,
            "ball_added": self.ball_added,
            "proved": False,
            "shortfall": self.shortfall,
        }

    def __repr__(self) -> str:
        return f"<Relaxation for {self.statement}: {' '.join(answer(self).replace('   ', '; ').split())}>"

    def __str__(self) -> str:
        solver = "SCS" if self.solver == "scs" else "Clarabel"
        head = [f"  {answer(self)}"]
        if self.primal is not None and self.dual is not None:
            head = [
                f"  ub_{self.level}  = {decimal_text(self.primal, DIGITS)}   sums of squares",
                f"  ub'_{self.level} = {decimal_text(self.dual, DIGITS)}   moments",
            ]
        added = "A ball around the domain was added to its constraints, which may not be Archimedean as written."
        sections = [
            wrapped(f"Relaxation for {self.statement}", ""),
            [f"  Level {self.level}, by {solver} in double precision. This is no proof.", *head],
            wrapped(added) if self.ball_added else [],
            wrapped(f"Fell short: {self.shortfall}") if self.shortfall else _rank_lines(self),
            _signature_lines(self) + _approximant_lines(self),
        ]
        return "\n\n".join("\n".join(lines) for lines in sections if lines)


def _in_full(number: Fraction) -> str:
    return number_text(number, 3 + number.numerator.bit_length() + number.denominator.bit_length())


def answer(found: Relaxation) -> str:
    """Return the one line that gives ub_t."""
    if found.primal is None:
        return f"ub_{found.level} was not found"
    return f"ub_{found.level} = {decimal_text(found.primal, DIGITS)}   no proof"


def _rank_lines(found: Relaxation) -> list[str]:
    if found.is_zero:
        return ["  The bound is 0, as far as double precision can tell, so there is no rank test and no signature."]
    if not found.flat:
        verdict = "not flat, so E may be smaller. Try a higher level; none is flat if f - p peaks along a curve."
    elif found.signature:
        verdict = "flat, which suggests that the bound is E."
    else:
        verdict = "flat, but in doubt: no atoms were found that reproduce the moments."
    lines = wrapped(f"Rank test: {verdict}")
    for i, (plus, minus) in enumerate(zip(found.ranks[::2], found.ranks[1::2]), 1):
        piece = f"piece {i}, " if len(found.ranks) > 2 else ""
        ranks = f"(+) {' '.join(map(str, plus))}, (-) {' '.join(map(str, minus))}"
        lines += wrapped(f"{piece}ranks by order: {ranks}", "    ", "      ")
    return lines


def _signature_lines(found: Relaxation) -> list[str]:
    if not found.signature:
        return []
    columns = []
    for column in zip(*(atom.point for atom in found.signature)):
        size = max(column) - min(column) or abs(column[0]) or Fraction(1)
        step = Fraction(10) ** (magnitude(size) - TABLE_DIGITS + 1)
        multiples = (round(x / step) for x in column)
        columns.append([decimal_text(n * step, magnitude(Fraction(n or 1)) + 1) for n in multiples])
    rows = [
        ["-+"[atom.sign > 0], *point, decimal_text(atom.weight, TABLE_DIGITS)]
        for atom, point in zip(found.signature, zip(*columns))
    ]
    return [f"  Atoms: {len(rows)} points", *table_lines(["sign", *found.variables, "weight"], rows)]


def _approximant_lines(found: Relaxation) -> list[str]:
    if found.coefficients is None:
        return []
    digits = TABLE_DIGITS + found.cancelled
    terms = ((decimal_text(c, digits), monomial_text(e, found.variables)) for e, c in found.coefficients.items())
    lines = wrapped(f"Approximant: {abridged(sum_text(terms), LONGEST_POLYNOMIAL)}")
    return [*lines, f"    (rounded to {digits} digits; --json gives it in full)"]
