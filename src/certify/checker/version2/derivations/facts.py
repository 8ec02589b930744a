"""The facts of a derivation. An expression is *evident* if they show at once that it is >= 0."""

from collections.abc import Iterable

from certify.checker.text import require
from certify.errors import Rejected
from certify.problem.constants import sign, value_at
from certify.problem.expression import Call, Expression, rational_value
from certify.problem.identities import Identities, Quotient


class Facts:
    """Expanded expressions that are defined and >= 0 on the set at hand. A question on an undefined one rejects."""

    def __init__(self, variables: tuple[str, ...], constraints: Iterable[Expression] = ()) -> None:
        self._variables, self._identities = variables, Identities(variables, self.sign_in)
        self._all: list[Quotient] = []
        self._positive: list[Quotient] = []
        self.set_is_empty = False
        for g in constraints:
            self.add(g)

    def add(self, fact: Expression, positive: bool = False) -> None:
        """Add what has been proved."""
        self._all.append(quotient := self._identities.quotient(fact))
        if positive:
            self._positive.append(quotient)
        self.set_is_empty |= fact.is_constant() and sign(fact) < 0

    def assuming(self, u: Expression) -> "Facts":
        """Return the facts on the part of the set where u >= 0."""
        part = Facts(self._variables)
        part._identities.adopt_symbols(self._identities)
        part._all, part._positive, part.set_is_empty = [*self._all], [*self._positive], self.set_is_empty
        part.add(u)
        return part

    def require_defined(self, u: Expression) -> None:
        """Reject unless the facts show that u is defined on the set."""
        self._identities.quotient(u)

    def is_evident(self, u: Expression) -> bool:
        """Return True only if u >= 0 on the set."""
        if u.is_constant() and sign(u) >= 0:
            return True
        quotient = self._identities.quotient(u)
        if (isinstance(u, Call) and u.is_root) or self._is_positive_by_form(u, quotient):
            return True
        return self._is_among(quotient, self._all) or self._identities.vanishes(u)

    def is_positive(self, u: Expression) -> bool:
        """Return True only if u > 0 on the set."""
        if u.is_constant() and sign(u) > 0:
            return True
        quotient = self._identities.quotient(u)
        return self._is_positive_by_form(u, quotient) or self._is_among(quotient, self._positive)

    def _is_positive_by_form(self, u: Expression, quotient: Quotient) -> bool:
        """Say whether u is 1/v for a positive v, or its quotient is a positive rational."""
        match u:
            case Call("/", (numerator, v)) if rational_value(numerator) == 1 and self.is_positive(v):
                return True
        top, bottom = quotient
        ratio = top.leading_coefficient() / bottom.leading_coefficient()
        return ratio > 0 and top == bottom * ratio

    def _is_among(self, u: Quotient, facts: list[Quotient]) -> bool:
        return u in facts or any(self._identities.equal(u, fact) for fact in reversed(facts))

    def sign_in(self, part: Call) -> int:
        """Prove that the call is defined, given that its arguments are. Return the sign of its `critical` expressions.

        That is 0 only for a root of the constant 0.
        """
        if part.name == "rootof":
            value_at(part, ())
        if function := part.elementary:
            for (side, end), distance in zip(function.ends, part.critical):
                inside = "positive" if (side, end) == (1, 0) else f"to be {'above' if side > 0 else 'below'} {end}"
                require(self.is_positive(distance), f"the argument of {function.noun} is not proved {inside}")
        if function or not part.critical:
            return 1
        (u,) = part.critical
        holds = self.is_evident if part.name == "abs" or part.is_root else self.is_positive
        if holds(u):
            return sign(u) if part.is_root and u.is_constant() else 1
        require(not part.is_root, "the argument of a root is not proved to be >= 0")
        if holds(-u):
            return -1
        what = "a denominator" if part.name == "/" else f"the argument of {part.name}"
        raise Rejected(f"{what} is not proved to keep one sign")
