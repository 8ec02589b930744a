"""Data in the syntax of the Coq library."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import reduce

from flint import fmpq, fmpq_mpoly, fmpz

Monomials = dict[tuple[int, ...], fmpz]


def integer(n: int | fmpz) -> str:
    """Return an integer. FLINT writes the digits, as Python refuses long numbers."""
    return f"({fmpz(n)})" if n < 0 else str(fmpz(n))


def boolean(value: bool) -> str:
    return "true" if value else "false"


def listing(terms: Iterable[str], separator: str = "; ") -> str:
    return f"[{separator.join(terms)}]"


def lines(terms: Iterable[str]) -> str:
    """Return a list with one entry on each line."""
    return listing(terms, ";\n  ")


def applied(head: str, *arguments: object) -> str:
    """Return a constructor or a function with its arguments, in brackets."""
    return f"({' '.join(map(str, (head, *arguments)))})"


def common_denominator(numbers: Iterable[fmpq]) -> fmpz:
    return reduce(fmpz.lcm, (number.q for number in numbers), fmpz(1))


def ball(low: fmpq, high: fmpq) -> str:
    """Return the ball with these ends."""
    centre, radius = (low + high) / 2, (high - low) / 2
    unit = common_denominator((centre, radius))
    return applied("Ball", integer((centre * unit).p), integer((radius * unit).p), unit)


def poly(polynomial: fmpq_mpoly, places: Sequence[int]) -> str:
    """Return a polynomial in the names at these places of its ring, in this order."""
    denominator = common_denominator(polynomial.coeffs())
    terms = {tuple(int(exponent[i]) for i in places): (c * denominator).p for exponent, c in polynomial.terms()}
    return applied("Over", _horner(terms), denominator)


def linear_form(coefficients: Sequence[fmpz]) -> str:
    """Return the sum of coefficient i times variable i."""
    form = "Zero"
    for c in reversed(coefficients):
        if c or form != "Zero":
            form = applied("Node", form, applied("Const", integer(c)) if c else "Zero")
    return applied("Over", form, 1)


def _horner(terms: Monomials) -> str:
    """Return the polynomial in Horner's form: (Node a b) is a + x * b, where a is in the variables after x."""
    if not terms:
        return "Zero"
    if not any(map(any, terms)):
        return applied("Const", integer(*terms.values()))
    powers: dict[int, Monomials] = defaultdict(dict)
    for exponent, c in terms.items():
        powers[exponent[0]][exponent[1:]] = c
    *lower, top = (_horner(powers[k]) for k in range(max(powers) + 1))
    last = top if top.startswith("(Const") else applied("Node", top, "Zero")
    return "".join(f"(Node {each} " for each in lower) + last + ")" * len(lower)


class Definitions:
    """Named terms, each written once. Coq reads many small definitions faster than one large one."""

    def __init__(self) -> None:
        self._names: dict[str, str] = {}

    def name(self, kind: str, term: str) -> str:
        """Return a name for the term."""
        return self._names.setdefault(term, f"{kind}_{len(self._names)}")

    def text(self) -> str:
        """Return the definitions, each after those that it uses."""
        return "".join(f"Definition {name} := {term}.\n" for term, name in self._names.items())
