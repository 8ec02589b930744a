"""A theorem's value, coefficients and signature as fractions: exact where they are rational, else to given digits."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from flint import fmpq_mpoly, fmpq_poly

from certify.checker import text
from certify.checker import theorem as proved
from certify.checker.problem import Exponent, ring
from certify.checker.theorem import GENERATOR, Root, Theorem
from certify.present.decimals import magnitude, rounded, truncated_text
from certify.present.reals import Embedding, fraction, in_tower

# Digits carried past those that are needed, so that rounding errors may add up without being seen.
GUARD_DIGITS = 5


@dataclass(frozen=True)
class Atom:
    """A point of the signature, the sign of f - p there, and its positive weight."""

    point: tuple[Fraction, ...]
    sign: int
    weight: Fraction


def approximate(number: fmpq_mpoly | fmpq_poly, embedding: Embedding, digits: int) -> Fraction:
    """Return the number itself if it reduces to a rational, else a decimal of that many digits."""
    low, high = embedding.bounds(number, digits + GUARD_DIGITS)
    return low if low == high else Fraction(rounded(low, digits))


def proved_digits(theorem: Theorem) -> int | None:
    """Return the most digits with upper - lower <= 10^-digits * upper: 0 if a bound is missing, None if they meet."""
    if theorem.lower is None or theorem.upper is None:
        return 0
    if theorem.lower == theorem.upper:
        return None
    return magnitude(fraction(theorem.upper / (theorem.upper - theorem.lower)))


def leading_digits(number: fmpq_poly, field: Root | None, digits: int) -> str:
    """Return the first digits of a number of the field, every one proved, and "..." if more follow."""
    embedding, working = Embedding(field), digits + GUARD_DIGITS
    while True:
        low, high = (truncated_text(bound, digits) for bound in embedding.bounds(number, working))
        if low == high:
            return low
        working *= 2


def error_polynomial(theorem: Theorem) -> fmpq_mpoly | None:
    """Return P = f - p in ring((*variables, GENERATOR)), or None without an approximant."""
    if theorem.approximant is None:
        return None
    return theorem.problem.f.project_to_context(ring((*theorem.problem.variables, GENERATOR))) - theorem.approximant


def field_coefficients(polynomial: fmpq_mpoly) -> dict[Exponent, fmpq_poly]:
    """Return the coefficients, highest degree first, of a polynomial in the variables and then the generator."""
    found: dict[Exponent, fmpq_poly] = {}
    for (*exponent, power), coefficient in polynomial.terms():
        found.setdefault(tuple(map(int, exponent)), fmpq_poly())[int(power)] = coefficient
    return dict(sorted(found.items(), key=lambda term: (sum(term[0]), term[0]), reverse=True))


def coefficients(polynomial: fmpq_mpoly, field: Root | None, digits: int) -> dict[Exponent, Fraction]:
    """Return the same coefficients as fractions."""
    embedding = Embedding(field)
    return {k: approximate(c, embedding, digits) for k, c in field_coefficients(polynomial).items()}


def cancelled_digits(theorem: Theorem, certificate: bytes) -> int:
    """Return how many digits the terms of p can lose by cancellation, anywhere on the domain, in an error of `upper`.

    The certificate is the theorem's own: the checker has proved that its boxes cover the domain, up to symmetry.
    """
    if theorem.approximant is None or not theorem.upper:
        return 0
    cells = text.document(certificate)["upper"]["cells"]
    reach = fraction(max(abs(text.rational(end)) for cell in cells for pair in cell["box"] for end in pair))
    terms = coefficients(theorem.approximant, theorem.field, GUARD_DIGITS)
    size = sum(abs(c) * reach ** sum(k) for k, c in terms.items())
    return magnitude(1 + size / fraction(theorem.upper)) + 1


def members(atoms: Sequence[proved.Atom], theorem: Theorem) -> Iterator[tuple[proved.Atom, Embedding]]:
    """Yield each atom that is not a node, with one embedding for each point that it stands for."""
    nodes = [list(node) for node in theorem.problem.nodes]
    plain, families = Embedding(theorem.field), {}
    for atom in atoms:
        if atom.polynomial is not None:
            key = str((atom.polynomial, atom.intervals))
            if key not in families:
                polynomial = in_tower(atom.polynomial)
                families[key] = [Embedding(theorem.field, (polynomial, interval)) for interval in atom.intervals]
            yield from ((atom, embedding) for embedding in families[key])
        elif list(atom.point) not in nodes:
            yield atom, plain


def signature(theorem: Theorem, digits: int) -> tuple[Atom, ...]:
    """Return the signature for a reader: no padding, nodes or repeats, and weights that sum to one.

    Points that agree to the digits are one point. Positive points come first, and heavy ones before light.
    """
    if not theorem.lower and not theorem.value:
        return ()
    points: dict[tuple[Decimal, ...], tuple[Fraction, ...]] = {}
    weights: dict[tuple[Decimal, ...], Fraction] = {}
    rational = True
    for atom, embedding in members(theorem.signature, theorem):
        point = tuple(approximate(x, embedding, digits) for x in atom.point)
        key = tuple(rounded(x, digits) for x in point)
        points.setdefault(key, point)
        weights[key] = weights.get(key, 0) + atom.sign * approximate(atom.weight, embedding, digits + GUARD_DIGITS)
        rational &= atom.weight.is_constant()
    mass = sum(map(abs, weights.values()))
    atoms = [
        Atom(points[key], 1 if w > 0 else -1, abs(w) / mass if rational else Fraction(rounded(abs(w) / mass, digits)))
        for key, w in weights.items()
        if w
    ]
    return tuple(sorted(atoms, key=lambda atom: (atom.sign, atom.weight, atom.point), reverse=True))
