"""Constraints in one variable, decided exactly: their signs are constant between neighbouring real roots."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import prod

from flint import fmpq, fmpq_poly


@dataclass(frozen=True)
class SolutionSet:
    """The roots that satisfy the constraints, and one point of each open interval between roots that does."""

    rational_roots: list[fmpq]
    irrational_roots: int
    inner: list[fmpq]

    @property
    def count(self) -> int:
        """The number of roots and intervals; it is 0 only if nothing satisfies the constraints."""
        return len(self.rational_roots) + self.irrational_roots + len(self.inner)


def solutions(constraints: Sequence[fmpq_poly]) -> SolutionSet:
    """Return where all the polynomials, none of them constant, are >= 0."""
    factors = list({str(factor): factor for g in constraints for factor, _ in g.factor()[1]}.values())
    samples = _separators(factors)
    rational, irrational = [], 0
    for left, right in pairwise(samples):
        factor = next(factor for factor in factors if factor(left) * factor(right) < 0)
        if all(g(left) > 0 or g % factor == 0 for g in constraints):
            if factor.degree() == 1:
                rational.append(-factor[0] / factor[1])
            else:
                irrational += 1
    return SolutionSet(rational, irrational, [x for x in samples if all(g(x) > 0 for g in constraints)])


def _separators(factors: list[fmpq_poly]) -> list[fmpq]:
    """Return increasing rationals with one real root between any two neighbours, and none outside them all."""
    if all(factor.degree() == 1 for factor in factors):
        roots = sorted(-factor[0] / factor[1] for factor in factors)
        return [roots[0] - 1, *((left + right) / 2 for left, right in pairwise(roots)), roots[-1] + 1]
    # Sturm's theorem ignores complex roots, whose clusters make numerical isolation slow. The mean root moves to zero.
    product = prod(factors, start=fmpq_poly([1]))
    mean = -product[product.degree() - 1] / (product.degree() * product.leading_coefficient())
    product = product(fmpq_poly([mean, 1]))
    chain = [product, product.derivative()]
    while chain[-1].degree() > 0:
        remainder = -(chain[-2] % chain[-1])
        chain.append(remainder / abs(remainder.leading_coefficient()))

    def changes(x: fmpq) -> int:
        signs = [value > 0 for p in chain if (value := p(x)) != 0]
        return sum(left != right for left, right in pairwise(signs))

    far = 2 + max(map(abs, product.coeffs())) / abs(product.leading_coefficient())
    done, pending = [(-far, changes(-far))], [(far, changes(far))]
    while pending:
        (left, before), (right, after) = done[-1], pending[-1]
        if before - after <= 1:
            done[len(done) - (before == after) :] = [pending.pop()]
            continue
        middle = _between(left, right)
        farther = left if middle - left > right - middle else right
        while product(middle) == 0:
            middle = _between(*sorted((middle, farther)))
        pending.append((middle, changes(middle)))
    return [mean + x for x, _ in done]


def _between(left: fmpq, right: fmpq) -> fmpq:
    """Return a point that halves the interval, or its range of magnitudes if that is wide."""
    near, far = sorted((abs(left), abs(right)))
    if left * right < 0:
        return fmpq(0)
    if far <= 16 * (near + 1):
        return (left + right) / 2
    size = fmpq(((near + 1) * far).floor().isqrt())
    return size if right > 0 else -size
