"""The number field of a candidate: it grows by each root that is typed, and ends as the least that holds P.

All algebra is exact. Balls only choose among finitely many roots, and a choice that they cannot make is refused.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, count

from flint import arb, arb_poly, ctx, fmpq, fmpq_poly

from certify.algebra.decimals import power_of_ten
from certify.algebra.fields import ONE, RATIONALS, ZERO, FieldPolynomial, Number, NumberField, X
from certify.checker.theorem import Interval, Root
from certify.errors import InputError
from certify.problem.constants import real_root_balls
from certify.problem.products import irreducible_factors, remainder
from certify.reading import limits

PRECISIONS = (64, 256, 1024, 4096, limits.ROOT_PRECISION)
_TOO_CLOSE = "two numbers are too close to tell apart"


@dataclass(frozen=True)
class Extension:
    """A field, with an earlier field's generator and a new root as numbers of it."""

    field: NumberField
    generator: Number
    root: Number


def _outside(x: arb, interval: Interval) -> bool:
    return x < interval[0] or x > interval[1]


def _inside(x: arb, interval: Interval) -> bool:
    return x > interval[0] and x < interval[1]


def _isolate(p: fmpq_poly, x: arb) -> Root | None:
    """Return the root of the primitive irreducible p in the ball, between short decimals, or None if it is too wide."""
    roots = real_root_balls(p)
    held = [root for root in roots if root.overlaps(x)]
    if len(held) != 1:
        return None
    root, places = held[0], 2
    while places <= ctx.prec:
        step = power_of_ten(-places)
        interval = ((root.lower().fmpq() / step).ceil() - 1) * step, ((root.upper().fmpq() / step).floor() + 1) * step
        if _inside(root, interval) and sum(_outside(other, interval) for other in roots) == len(roots) - 1:
            return Root(p, interval)
        places *= 2
    return None


def _components(field: NumberField, g: FieldPolynomial) -> list[tuple[fmpq_poly, Number, Number]]:
    """Split Q(a)[y]/(g) into fields Q[z]/(q). Return each q, with a and y as polynomials in z."""
    if field.degree == 1:
        return [(q, X % field.modulus, X % q) for q, _ in irreducible_factors(fmpq_poly([c[0] for c in g]))]
    shift, polynomial, (a,) = field.primitive_element(field.squarefree(g), [[X]])
    return [(q, remainder(a, q), remainder(X - shift * a, q)) for q, _ in irreducible_factors(polynomial)]


def adjoin(field: NumberField, g: FieldPolynomial, near: fmpq) -> Extension:
    """Return the field with the real root of g that is nearest to a number. Raise InputError for none, or a tie."""
    n = field.degree
    if n > 1 and all(coefficient.is_constant() for coefficient in g):
        alone = adjoin(RATIONALS, g, near)  # Only the factor that has the root need be split over the field.
        if alone.field.degree == 1:
            return Extension(field, X, alone.root)
        g = [fmpq_poly(c) for c in alone.field.modulus.coeffs()]
    degree = n * (len(g) - 1)
    bits = max(max(p.numer().height_bits(), p.denom().bit_length()) for p in (field.modulus, *g))
    if degree > limits.EXTENSION_DEGREE or degree**2 * bits > limits.EXTENSION_BITS:
        raise InputError(f"this root needs work in degree {degree} with {bits}-bit numbers, which is past the limit")
    factors = _components(field, g)
    for precision in PRECISIONS:
        with ctx.workprec(precision):
            # A real z gives a root of g just when it makes a the field's own root, and not a conjugate.
            places = [(z, q, a, y, arb_poly(a.coeffs())(z)) for q, a, y in factors for z in real_root_balls(q)]
            places = [place for place in places if not _outside(place[-1], field.root.interval)]
            if not places:
                raise InputError("the polynomial has no real root")
            distances = [abs(arb_poly(y.coeffs())(z) - near) for z, _, _, y, _ in places]
            for distance, (z, q, a, y, generator) in zip(distances, places):
                is_nearest = sum(distance < other for other in distances) == len(places) - 1
                if is_nearest and _inside(generator, field.root.interval) and (root := _isolate(q, z)):
                    if q.degree() == n:  # Nothing new: keep the generator.
                        return Extension(field, X % field.modulus, NumberField(root).in_powers_of(a, [y])[0])
                    return Extension(NumberField(root), a, y)
    raise InputError("two real roots are equally near, or too nearly so; give a closer value")


def positive_root(field: NumberField, element: Number, order: int) -> Extension:
    """Return the field with the positive root of this order of an element that is not zero."""
    for precision in PRECISIONS:
        with ctx.workprec(precision):
            value = field.ball(element)
            if value < 0:
                raise InputError("the root of a negative number is not real")
            if value > 0:
                return adjoin(field, [-element, *[ZERO] * (order - 1), ONE], value.mid().root(order).mid().fmpq())
    raise InputError(_TOO_CLOSE)


def subfield(field: NumberField, numbers: Sequence[Number], typed: Sequence[Number]) -> tuple[Root, list[Number]]:
    """Return the generator of the least field that holds the numbers, and the numbers as polynomials in it.

    It is the first of the typed roots that will do. Failing that, it is the one with the shortest minimal polynomial
    among a few sums of them and a few of the numbers.
    """
    generator = ZERO
    while len(found := field.in_powers_of(generator, numbers)) < len(numbers):
        pair = [generator, numbers[len(found)]]
        sums = (pair[1] + s * pair[0] for s in count())
        generator = next(candidate for candidate in sums if len(field.in_powers_of(candidate, pair)) == 2)
    degree = field.minimal_polynomial(generator).degree()
    if degree == 1:
        return RATIONALS.root, found
    inside = [root for root in typed if not root.is_constant() and field.in_powers_of(generator, [root])]
    choice = next((root for root in inside if field.minimal_polynomial(root).degree() == degree), None)
    if choice is None:
        few = inside[:5]
        sums_of_roots = [sum(some, ZERO) for size in range(2, len(few) + 1) for some in combinations(few, size)]
        monic = [(c - c[0]) / c.leading_coefficient() for c in numbers if not c.is_constant()][:8]
        options = [(field.minimal_polynomial(c), c) for c in (*sums_of_roots, *monic, generator)]
        choice = min((o for o in options if o[0].degree() == degree), key=lambda o: o[0].height_bits())[1]
    minimal = fmpq_poly(field.minimal_polynomial(choice))
    for precision in PRECISIONS:
        with ctx.workprec(precision):
            if root := _isolate(minimal, field.ball(choice)):
                return root, field.in_powers_of(choice, numbers)
    raise InputError(_TOO_CLOSE)
