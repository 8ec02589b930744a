"""An even norm q. N is the integral of e^q, and the dual function starts from h0 = e^(q-1)."""

from fractions import Fraction
from functools import partial

from standalone.expressions.nodes import Expression, gather
from standalone.expressions.places import ball, sign_at, sign_of, value_at
from standalone.norms.dual import Dual
from standalone.norms.integrand import Integrand
from standalone.norms.moments import inner_products, moments, products_on_halves
from standalone.norms.proofs import check_norm
from standalone.norms.sparse import exactly
from standalone.parts import PARTS
from standalone.reals.balls import Real, settle
from standalone.reals.elementary import sqrt
from standalone.rejection import require
from standalone.version2.statement import Statement


def check_even_norm(statement: Statement, integrand: Integrand, dual: Dual | None) -> None:
    q, c = statement.problem.stated["norm"], statement.c
    if statement.claim.exact:
        check_even_value(q, c, integrand, dual)
    else:
        attempt = partial(check_even_bounds, q, statement.claim.lower, exactly(c), integrand, dual)
        settle(attempt, integrand.bits, 4 * integrand.bits)


def check_even_bounds(q: int, lower: Fraction, upper: Fraction, integrand: Integrand, dual: Dual | None) -> None:
    """Check that N <= upper^q, and with a dual function check 3: N - S - R upper > lower (upper^(q-1) + R)."""
    if (d := len(integrand.variables)) == 1:
        halves = [*integrand.halves()]
        products, volumes = partial(products_on_halves, halves), [size for size, _ in halves]
    else:
        patches = [(integrand.polynomials(part, ball), moments(*part[1:], ball)) for part in integrand.parts]
        products = partial(inner_products, patches, d)
        volumes = [moment((0,) * d) for _, moment in patches]
    first, *_ = weighted = products(q - 2)
    is_within = upper >= 0 and (Real.of(upper**q) - first[0]).at_least_zero()
    require(is_within, "the norm of the error is not proved to be within the upper bound")
    if dual is not None:
        gram = products(0) if q > 2 else weighted
        volume = max(Fraction(1), sum(volumes, Real(0)).fraction(1))
        w, S = dual.weights(first, [gram[k] for k in dual.corrections])
        R = Real.dot(map(abs, w), (sqrt(abs(gram[k][k]) * volume) for k in dual.corrections))
        excess = first[0] - S - R * upper - (R + upper ** (q - 1)) * lower
        require(excess.sign() > 0, "the lower bound is too high")


def check_even_value(q: int, value: Expression, integrand: Integrand, dual: Dual | None) -> None:
    """Check in rationals that N = value^q, and that h0 annihilates the space with the given weights alone."""
    patches = [(integrand.polynomials(part, exactly), moments(*part[1:], exactly)) for part in integrand.parts]
    N, *integrals = inner_products(patches, len(integrand.variables), q - 2)[0]
    require(sign_of(value) >= 0 and not sign_of(value**q - N), "the error's norm is not the value")
    if dual is not None:
        is_plain = not (dual.corrections or dual.dependent or any(w is None for _, _, w in dual.sites))
        require(is_plain, "an exact dual function has a correction, a null weight or a dependent member")
        for r, point, w in dual.sites:
            is_tight = r.relation == "=" or ((w or 0) >= 0 and not sign_at(dual.row(r)[0], point))
            require(is_tight, "a site at an inequality has a negative weight, or is not tight")
        for j, integral in enumerate(integrals, 1):
            at_sites = gather("+", (value_at(dual.row(r)[j], point) * (w or 0) for r, point, w in dual.sites))
            require(not sign_of(at_sites - integral), "the dual function does not annihilate the space")


PARTS["an even norm"] = partial(check_norm, check_even_norm)
