"""An exact search for points of a piece. They show that a bound is near tight, or that there is none."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, count, pairwise
from math import comb, prod

from flint import fmpq, fmpq_mat, fmpq_mpoly, fmpq_poly

from certify.cells.bounding.facts import constant

Box = Sequence[tuple[fmpq, fmpq]]

NEAR = fmpq(1, 25)  # A side is near tight if the piece comes within this share of the box's width of it.
STEPS = 80  # The search gives up after this many partial points, which take some milliseconds.
FAR_BITS = 1 << 14  # Past this many bits a far point is too slow to look for.
# The projection is given up past so many factors in one variable, or so much work in one resultant: about 0.1 s.
FACTORS = 24
RESULTANT_WORK = 30_000_000


@dataclass(frozen=True)
class SolutionSet:
    """Where constraints in one variable hold: at `count` roots and open intervals, each with a point in `inner`."""

    count: int
    rational_roots: list[fmpq]
    inner: list[fmpq]


def solutions(constraints: Sequence[fmpq_poly]) -> SolutionSet:
    """Return where all the polynomials, none of them constant, are >= 0. Signs are constant between real roots."""
    factors = list({str(factor): factor for g in constraints for factor, _ in g.factor()[1]}.values())
    samples = _separators(factors)
    minimal = []  # The minimal polynomial of each root that satisfies the constraints.
    for left, right in pairwise(samples):
        factor = next(factor for factor in factors if factor(left) * factor(right) < 0)
        if all(g(left) > 0 or g % factor == 0 for g in constraints):
            minimal.append(factor)
    inner = [x for x in samples if all(g(x) > 0 for g in constraints)]
    return SolutionSet(len(minimal) + len(inner), [-p[0] / p[1] for p in minimal if p.degree() == 1], inner)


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


def _values(constraints: Sequence[fmpq_mpoly], i: int) -> SolutionSet | None:
    """Return the solutions of the constraints that hold variable i and no other, or None if there are none such."""
    alone = [g for g in constraints if 0 < g.degrees()[i] == sum(g.degrees())]
    rows = [{exponent[i]: coefficient for exponent, coefficient in g.terms()} for g in alone]
    return solutions([fmpq_poly([row.get(n, 0) for n in range(max(row) + 1)]) for row in rows]) if rows else None


def contradictory(constraints: Sequence[fmpq_mpoly], d: int) -> bool:
    """Say whether, for one of the d variables, the constraints that hold it alone have no solution."""
    return any((found := _values(constraints, i)) is not None and found.count == 0 for i in range(d))


def loose_sides(constraints: Sequence[fmpq_mpoly], box: Box) -> Iterator[tuple[int, int]]:
    """Yield the variable and the sign of each side that is not seen to be near tight, unless it has one value."""
    for i, (a, b) in enumerate(box):
        signs = [sign for sign in (1, -1) if not _comes_near(constraints, box, i, sign)]
        if signs and a != b and not ((found := _values(constraints, i)) and found.count == 1 and not found.inner):
            yield from ((i, sign) for sign in signs)


def _comes_near(constraints: Sequence[fmpq_mpoly], box: Box, i: int, sign: int) -> bool:
    """Return True only if the piece has a point near the side of the box where sign * (variable i) is greatest."""
    a, b = box[i]
    side, middle = b if sign > 0 else a, [(low + high) / 2 for low, high in box]
    for point in (middle, [low for low, _ in box]):
        if all(g(*point[:i], side, *point[i + 1 :]) >= 0 for g in constraints):
            return True
    strip = sign * (constraints[0].context().gen(i) - side) + NEAR * (b - a)
    hints = [[low + (high - low) * k / 16 for k in (8, 0, 16, 4, 12, 2, 6, 10, 14, 1, 15)] for low, high in box]
    return _has_point([strip, *constraints], i, hints)


def is_unbounded(constraints: Sequence[fmpq_mpoly], x: fmpq_mpoly) -> bool:
    """Return True only if x, a variable or its negative, has no upper bound on the piece.

    A point with x >= 2^limit_bits proves that. Where that limit costs too much, a slice of the piece is tried.
    """
    d, first = x.context().nvars(), x.degrees().index(1)

    def beyond(bits: int) -> bool:
        far = fmpq(2) ** bits
        return _has_point([x - far, *constraints], first, [[fmpq(0), fmpq(1), fmpq(-1), far, -far]] * d)

    # Most bounded sets fail this test, which needs no projection.
    if not beyond(max(map(_height, constraints)) + 8):
        return False
    if (bits := limit_bits(constraints, first)) is not None:
        return bits <= FAR_BITS and beyond(bits)
    last = max((i for i in range(d) if i != first and any(g.degrees()[i] > 0 for g in constraints)), default=None)
    return last is not None and is_unbounded([g.subs({last: 0}) for g in constraints], x)


def _has_point(constraints: Sequence[fmpq_mpoly], first: int, hints: Sequence[Sequence[fmpq]]) -> bool:
    """Return True only if the constraints have a solution, by backtracking over rational values of each variable.

    The hints are values to try for each. A variable that shares no constraint with another may be irrational.
    """
    steps = count()

    def extend(left: Sequence[fmpq_mpoly]) -> bool:
        if next(steps) > STEPS or any(g.is_constant() and constant(g) < 0 for g in left):
            return False
        left = [g for g in left if not g.is_constant()]
        if (fewer := _eliminated(left, first)) is not None:
            return extend(fewer)
        allowed = {i: _values(left, i) for i in range(len(hints)) if any(g.degrees()[i] > 0 for g in left)}
        if not allowed:
            return True

        def priority(i: int) -> tuple[bool, bool, bool]:
            return (found := allowed[i]) is None, found is not None and bool(found.inner), i != first

        i = min(allowed, key=priority)
        values = list(hints[i])
        if (found := allowed[i]) is not None:
            if found.count == 0:
                return False
            if all(g.degrees()[i] in (0, sum(g.degrees())) for g in left):
                return extend([g for g in left if g.degrees()[i] == 0])
            values = found.rational_roots + found.inner + (values if found.inner else [])
        return any(extend([g.subs({i: value}) for g in left]) for value in values)

    return extend(constraints)


def _eliminated(constraints: list[fmpq_mpoly], kept: int) -> list[fmpq_mpoly] | None:
    """Return the constraints without a variable that an equation gives as a polynomial in the others, if one does."""
    texts = {repr(g) for g in constraints}
    for h in (g for g in constraints if repr(-g) in texts):
        axes = list(h.context().gens())
        for i in sorted(range(len(axes)), key=lambda i: i == kept):
            if (slope := h.derivative(i)).total_degree() == 0:
                axes[i] = axes[i] - h / constant(slope)
                return [g.compose(*axes) for g in constraints]
    return None


def _height(polynomial: fmpq_mpoly) -> int:
    """Return the bits of the longest coefficient, once the denominators are cleared."""
    return max((abs(c).bit_length() for c in fmpq_mat([polynomial.coeffs()]).numer_denom()[0].entries()), default=0)


def limit_bits(constraints: Sequence[fmpq_mpoly], kept: int) -> int | None:
    """Return b such that a piece with a point at which the kept variable is 2^b or more has no upper bound on it.

    The same holds for the variable's negative. Return None if the projection would cost too much.

    Lazard's projection keeps the leading and trailing coefficients, the discriminants and the resultants of irreducible
    factors. Over an interval without a root of what is left in the last variable, the signs of the constraints are
    constant on whole cylindrical cells (McCallum, Parusiński and Paunescu, 2019).
    """
    factors, axes = _irreducible(constraints), constraints[0].context().gens()
    left = [i for i in range(len(axes)) if i != kept]
    while left:
        i = min(left, key=lambda i: sum(g.degrees()[i] for g in factors))
        left.remove(i)
        holding = [g for g in factors if g.degrees()[i] > 0]
        pairs = [*((g, g.derivative(i)) for g in holding if g.degrees()[i] > 1), *combinations(holding, 2)]
        if len(holding) > FACTORS or any(_resultant_work(g, h) > RESULTANT_WORK for g, h in pairs):
            return None
        ends = [end for g in holding for end in (g % axes[i], g // axes[i] ** g.degrees()[i])]
        others = [g for g in factors if g.degrees()[i] == 0]
        factors = _irreducible([*others, *ends, *(g.resultant(h, i) for g, h in pairs)])
    # By Cauchy's bound, the roots of an integer polynomial are less than 1 + its largest coefficient in size.
    return max(map(_height, factors), default=0) + 1


def _irreducible(polynomials: Iterable[fmpq_mpoly]) -> list[fmpq_mpoly]:
    return list({repr(factor): factor for g in polynomials for factor, _ in g.factor()[1]}.values())


def _resultant_work(g: fmpq_mpoly, h: fmpq_mpoly) -> int:
    """Estimate the bits of the resultant, as if it were dense, times its degree."""
    m, n = int(g.total_degree()), int(h.total_degree())
    others = sum(a > 0 or b > 0 for a, b in zip(g.degrees(), h.degrees())) - 1
    return m * n * comb(m * n + others, others) * (n * _height(g) + m * _height(h) + 64)
