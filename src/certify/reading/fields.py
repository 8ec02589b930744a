"""Real number fields Q(a), each given by a Root. Their elements are polynomials in a, reduced modulo a's own.

All algebra is exact. Balls only choose among finitely many roots, and a choice that they cannot make is refused.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, count

from flint import arb, ctx, fmpq, fmpq_mat, fmpq_poly

from certify.checker.theorem import Root
from certify.errors import InputError
from certify.problem.constants import real_root_balls
from certify.problem.products import exact_product, irreducible_factors, remainder
from certify.reading import limits

X = fmpq_poly([0, 1])
RATIONALS = Root(X, (fmpq(-1), fmpq(1)))
FIRST_PRECISION = 64

Polynomial = list[fmpq_poly]  # Over a field: its coefficients from the constant up, the last not zero.


@dataclass(frozen=True)
class Extension:
    """A field that holds an earlier field's generator and a new root."""

    field: Root
    generator: fmpq_poly
    root: fmpq_poly


def _precisions(failure: str = "two numbers are too close to tell apart") -> Iterator[int]:
    """Yield rising precisions, and raise InputError if the caller has not decided by the last."""
    bits = FIRST_PRECISION
    while bits <= limits.ROOT_PRECISION:
        yield bits
        bits *= 4
    raise InputError(failure)


def approximate_real_roots(p: fmpq_poly) -> list[fmpq]:
    """Return for each real root, in increasing order, a rational that is nearer to it than to any other."""
    with ctx.workprec(FIRST_PRECISION):
        return [x.mid().fmpq() for x in real_root_balls(p)]


def _at(p: fmpq_poly, x: arb) -> arb:
    value = arb(0)
    for coefficient in reversed(p.coeffs()):
        value = value * x + coefficient
    return value


def _outside(x: arb, interval: tuple[fmpq, fmpq]) -> bool:
    return x < interval[0] or x > interval[1]


def _inside(x: arb, interval: tuple[fmpq, fmpq]) -> bool:
    return x > interval[0] and x < interval[1]


def _enclose(field: Root, element: fmpq_poly) -> arb:
    """Return a ball around the element at the working precision; it is not finite if that is too low."""
    roots = [x for x in real_root_balls(field.polynomial) if not _outside(x, field.interval)]
    return _at(element, roots[0]) if len(roots) == 1 else arb.nan()


def _isolate(p: fmpq_poly, x: arb) -> Root | None:
    """Return the root of the irreducible p that the ball holds, between short decimals, or None if it is too wide."""
    roots = real_root_balls(p)
    if sum(root.overlaps(x) for root in roots) != 1:
        return None
    root = next(root for root in roots if root.overlaps(x))
    integral = fmpq_poly(p.numer() // p.numer().content()) * (1 if p.leading_coefficient() > 0 else -1)
    places = 2
    while places <= ctx.prec:
        scale = 10**places
        interval = (
            fmpq((root.lower().fmpq() * scale).ceil() - 1, scale),
            fmpq((root.upper().fmpq() * scale).floor() + 1, scale),
        )
        if _inside(root, interval) and sum(_outside(other, interval) for other in roots) == len(roots) - 1:
            return Root(integral, interval)
        places *= 2
    return None


def inverse(field: Root, element: fmpq_poly) -> fmpq_poly:
    """Return 1 / element, for an element that is not zero."""
    n = field.polynomial.degree()
    return fmpq_poly(_multiplication(field, element).solve(_columns([[fmpq_poly(1)]], n)).entries())


def _times(field: Root, u: fmpq_poly, v: fmpq_poly) -> fmpq_poly:
    return remainder(exact_product(u, v), field.polynomial)


def substitute(element: fmpq_poly, generator: fmpq_poly, field: Root) -> fmpq_poly:
    """Return an earlier field's element in this field, given what its generator is here."""
    value = fmpq_poly()
    for coefficient in reversed(element.coeffs()):
        value = _times(field, value, generator) + coefficient
    return value


def _divide(field: Root, g: Polynomial, h: Polynomial) -> tuple[Polynomial, Polynomial]:
    """Return the quotient and the remainder of g by the monic h."""
    quotient, rest = [], list(g)
    while len(rest) >= len(h):
        quotient.append(top := rest.pop())
        for index, coefficient in enumerate(h[:-1], len(rest) - len(h) + 1):
            rest[index] = rest[index] - _times(field, top, coefficient)
    while rest and rest[-1].is_zero():
        rest.pop()
    return quotient[::-1], rest


def _monic(field: Root, g: Polynomial) -> Polynomial:
    scale = inverse(field, g[-1])
    return [_times(field, coefficient, scale) for coefficient in g]


def _squarefree(field: Root, g: Polynomial) -> Polynomial:
    """Return the monic polynomial that has each root of g once."""
    divisor, rest = g, [n * coefficient for n, coefficient in enumerate(g)][1:]
    while rest:
        monic = _monic(field, rest)
        divisor, rest = monic, _divide(field, divisor, monic)[1]
    return _monic(field, _divide(field, g, divisor)[0])


def _columns(vectors: Sequence[Polynomial], n: int, length: int = 1) -> fmpq_mat:
    """Return the matrix whose columns are the rational coordinates of polynomials over a field of degree n."""
    rows = [[v[i][j] if i < len(v) else 0 for i in range(length) for j in range(n)] for v in vectors]
    return fmpq_mat(rows).transpose()


def _factors(field: Root, g: Polynomial) -> list[tuple[fmpq_poly, fmpq_poly, fmpq_poly]]:
    """Split Q(a)[y]/(g) into fields Q[z]/(q). Return each q, with a and y as polynomials in z.

    With g squarefree, z = y + s a generates the whole algebra for all but finitely many s. Its powers are then a
    basis, in which one linear system gives z's polynomial and a.
    """
    n = field.polynomial.degree()
    if n == 1:
        return [(q, X % field.polynomial, X % q) for q, _ in irreducible_factors(fmpq_poly([c[0] for c in g]))]
    g = _squarefree(field, g)
    for s in count():
        powers = [[fmpq_poly(1)]]
        for _ in range(n * (len(g) - 1)):
            shifted = zip([fmpq_poly(), *powers[-1]], [*powers[-1], fmpq_poly()])
            powers.append(_divide(field, [u + _times(field, s * X, v) for u, v in shifted], g)[1])
        try:
            solution = _columns(powers[:-1], n, len(g) - 1).solve(_columns([powers[-1], [X]], n, len(g) - 1))
        except ZeroDivisionError:
            continue
        top, a = map(fmpq_poly, solution.transpose().tolist())
        break
    factors = irreducible_factors(X ** (len(powers) - 1) - top)
    return [(q, remainder(a, q), remainder(X - s * a, q)) for q, _ in factors]


def adjoin(field: Root, g: Polynomial, near: fmpq) -> Extension:
    """Return the field with the real root of g that is nearest to a number. Raise InputError for none, or a tie."""
    n = field.polynomial.degree()
    if n > 1 and all(coefficient.is_constant() for coefficient in g):
        alone = adjoin(RATIONALS, g, near)  # Only the factor that has the root need be split over the field.
        if alone.field.polynomial.degree() == 1:
            return Extension(field, X, alone.root)
        g = [fmpq_poly(c) for c in alone.field.polynomial.coeffs()]
    degree = n * (len(g) - 1)
    bits = max(max(p.numer().height_bits(), p.denom().bit_length()) for p in (field.polynomial, *g))
    if degree > limits.EXTENSION_DEGREE or degree**2 * bits > limits.EXTENSION_BITS:
        raise InputError(f"this root needs work in degree {degree} with {bits}-bit numbers, which is past the limit")
    factors = _factors(field, g)
    for precision in _precisions("two real roots are equally near, or too nearly so; give a closer value"):
        with ctx.workprec(precision):
            # A real z gives a root of g just when it makes a the field's own root, and not a conjugate.
            places = [(z, q, a, y, _at(a, z)) for q, a, y in factors for z in real_root_balls(q)]
            places = [place for place in places if not _outside(place[-1], field.interval)]
            if not places:
                raise InputError("the polynomial has no real root")
            distances = [abs(_at(y, z) - near) for z, _, _, y, _ in places]
            for distance, (z, q, a, y, generator) in zip(distances, places):
                is_nearest = sum(distance < other for other in distances) == len(places) - 1
                if is_nearest and _inside(generator, field.interval) and (root := _isolate(q, z)):
                    if q.degree() == n:  # Nothing new: keep the generator.
                        return Extension(field, X % field.polynomial, _express(root, a, [y])[0])
                    return Extension(root, a, y)
    raise AssertionError("the precisions end in an error")


def positive_root(field: Root, element: fmpq_poly, order: int) -> Extension:
    """Return the field with the positive root of this order of an element that is not zero."""
    for precision in _precisions():
        with ctx.workprec(precision):
            value = _enclose(field, element)
            if value < 0:
                raise InputError("the root of a negative number is not real")
            if value > 0:
                near = value.mid().root(order).mid().fmpq()
                break
    return adjoin(field, [-element, *[fmpq_poly()] * (order - 1), fmpq_poly(1)], near)


def _powers(field: Root, element: fmpq_poly, number: int) -> list[Polynomial]:
    powers = [[fmpq_poly(1)]]
    while len(powers) < number:
        powers.append([_times(field, powers[-1][0], element)])
    return powers


def _multiplication(field: Root, element: fmpq_poly) -> fmpq_mat:
    """Return the matrix of the multiplication by the element."""
    n, images = field.polynomial.degree(), [element]
    while len(images) < n:
        images.append(_times(field, images[-1], X))
    return _columns([[image] for image in images], n)


def _minimal_polynomial(field: Root, element: fmpq_poly) -> fmpq_poly:
    return _multiplication(field, element).minpoly()


def _express(field: Root, generator: fmpq_poly, elements: Sequence[fmpq_poly]) -> list[fmpq_poly]:
    """Return the elements as polynomials in the generator, as far as the first that is not one."""
    m = _minimal_polynomial(field, generator).degree()
    vectors = _powers(field, generator, m) + [[element] for element in elements]
    echelon, rank = _columns(vectors, field.polynomial.degree()).rref()
    end = len(vectors) if rank == m else next(j for j in range(m, len(vectors)) if echelon[m, j] != 0)
    return [fmpq_poly([echelon[i, j] for i in range(m)]) for j in range(m, end)]


def subfield(field: Root, elements: Sequence[fmpq_poly], liked: Sequence[fmpq_poly]) -> tuple[Root, list[fmpq_poly]]:
    """Return the least field that holds the elements, and the elements in it.

    Its generator is the first of the liked numbers that will do. Failing that, it is the one with the shortest
    polynomial among a few sums of them and a few of the elements.
    """
    generator = fmpq_poly()
    while len(found := _express(field, generator, elements)) < len(elements):
        pair = [generator, elements[len(found)]]
        sums = (pair[1] + s * pair[0] for s in count())
        generator = next(candidate for candidate in sums if len(_express(field, candidate, pair)) == 2)
    degree = _minimal_polynomial(field, generator).degree()
    if degree == 1:
        return RATIONALS, found
    inside = [number for number in liked if not number.is_constant() and _express(field, generator, [number])]
    choice = next((number for number in inside if _minimal_polynomial(field, number).degree() == degree), None)
    if choice is None:
        few = inside[:5]
        sums_of_liked = [sum(some, fmpq_poly()) for size in range(2, len(few) + 1) for some in combinations(few, size)]
        stripped = [(e - e[0]) / e.leading_coefficient() for e in elements if not e.is_constant()][:8]
        options = [(_minimal_polynomial(field, c), c) for c in (*sums_of_liked, *stripped, generator)]
        choice = min((o for o in options if o[0].degree() == degree), key=lambda o: o[0].numer().height_bits())[1]
    minimal = _minimal_polynomial(field, choice)
    for precision in _precisions():
        with ctx.workprec(precision):
            if root := _isolate(minimal, _enclose(field, choice)):
                break
    assert root is not None
    return root, _express(field, choice, elements)
