"""The field and the claim."""

from fractions import Fraction
from math import gcd
from typing import Any

from standalone.all_versions.text import read_number, read_rational, read_root
from standalone.all_versions.values import entries, keys, typed
from standalone.arithmetic.irreducibility import irreducible
from standalone.arithmetic.points import Point
from standalone.arithmetic.polynomials import A, Polynomial, X, power, term
from standalone.arithmetic.roots import RATIONALS, count_roots
from standalone.rejection import require


class Claim:
    """The claim lower <= E <= c. In an exact certificate c is the value, a number of the field, and E = c."""

    def __init__(self, top: dict[str, Any]) -> None:
        claim, self.field = top["claim"], read_root(top["field"], A) if "field" in top else RATIONALS
        require(self.field is RATIONALS or self.field.q.degree(A) > 1, "the field's polynomial is linear")
        require(irreducible(self.field.q), "the field's polynomial is reducible")
        self.exact = "value" in typed(claim, dict)
        bounds = keys(claim, "lower upper value minimal_polynomial" if self.exact else "lower upper")[:2]
        chain = [read_rational(bound) for bound in bounds if self.exact or bound is not None]
        require(chain and 0 <= chain[0] <= chain[-1], "the claim has no bound, or fails 0 <= lower <= upper")
        require(self.exact or self.field is RATIONALS, "only an exact certificate has a field")
        self.lower, upper = chain[0], chain[-1]  # a bound that is null has no proof, and so is never used
        self.c = read_number(claim["value"], self.field) if self.exact else term(upper)
        if self.exact:
            inside = self.field.sign(self.c - term(self.lower)) >= 0 >= self.field.sign(self.c - term(upper))
            require(inside, "the value is not between the bounds")
            self.check_minimal_polynomial([typed(c, int) for c in entries(claim["minimal_polynomial"])], upper)

    def check_minimal_polynomial(self, integers: list[int], upper: Fraction) -> None:
        require(2 <= len(integers) <= self.field.q.degree(A) + 1, "the minimal polynomial has an impossible degree")
        require(integers[0] > 0 and gcd(*integers) == 1, "the minimal polynomial is not normalised")
        m, in_x = (Polynomial({power(name, e): c for e, c in enumerate(integers[::-1])}) for name in (A, X))
        require(not Point([self.c], self.field).value(in_x), "the minimal polynomial does not vanish at the value")
        require(count_roots(m, A, self.lower, upper) <= 1, "the minimal polynomial has two roots in the bounds")
        require(m == self.field.q or irreducible(m), "the minimal polynomial is reducible")
