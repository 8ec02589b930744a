"""Text, numbers and polynomials."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from standalone.all_versions.values import entries, integer, keys, typed
from standalone.arithmetic.polynomials import Polynomial, T, power, term, total
from standalone.arithmetic.roots import RATIONALS, Root, count_roots
from standalone.arithmetic.symmetry import Map
from standalone.rejection import Rejected, limit, require

RATIONAL = re.compile(r"(-?[0-9]+)(?:\.([0-9]+)|/(0*[1-9][0-9]*))?")
NAME, POWER = re.compile(r"[A-Za-z]\w{0,99}", re.ASCII), re.compile(r"(\w+)(?:\^([0-9]+))?", re.ASCII)


def read_rational(text: Any) -> Fraction:
    if not (match := RATIONAL.fullmatch(typed(text, str))):
        raise Rejected(f"{text[:40]!a} is not a rational")
    whole, decimals, denominator = match.groups("")
    return Fraction(integer(whole + decimals), integer(denominator) if denominator else 10 ** len(decimals))


def read_polynomial(text: Any, names: Sequence[str]) -> Polynomial:
    """Read a polynomial. The names are in their numbered order, with "" for one that is not allowed."""
    limit(1 + typed(text, str).count(" ") // 2, 500_000, "terms in a polynomial")
    parts, terms = re.split(" ([+-]) ", text.removeprefix("-")), []
    for sign, part in zip(["-" if text.startswith("-") else "+", *parts[1::2]], parts[::2]):
        limit(part.count("*"), 1000, "* signs in a term")
        factors, powers = part.split("*"), []
        coefficient = read_rational(sign.strip("+") + (factors.pop(0) if part[:1].isdigit() else "1"))
        for factor in factors:
            if not (match := POWER.fullmatch(factor)) or match[1] not in names:
                raise Rejected(f"{factor[:40]!a} is not a power of a name that is allowed there")
            powers.append((names.index(match[1]), integer(match[2] or "1")))
        limit(sum(e for _, e in powers), 1000, "on the degree of a term")
        terms.append(term(coefficient, sum(power(name, e) for name, e in powers)))
    return total(terms)


def read_sign(value: Any) -> int:
    require(typed(value, int) in (1, -1), "a sign is neither 1 nor -1")
    return value


def read_interval(value: Any) -> tuple[Fraction, Fraction]:
    low, high = map(read_rational, entries(value, 2))
    require(low < high, "an interval's ends are not in increasing order")
    return low, high


def read_root(value: Any, name: int) -> Root:
    """Read a root, in the name _a or _t, and prove that its interval holds just one."""
    text, interval = keys(value, "polynomial interval")
    q, (low, high) = read_polynomial(text, ("", "_t") if name == T else ("_a",)).primitive(), read_interval(interval)
    limit(q.degree(name), 256, "on the degree of a root")
    require(count_roots(q, name, low, high) == 1, "a root's interval does not hold exactly one root")
    return Root(q, low, high, RATIONALS if name == T else None)


def read_number(text: Any, field: Root, with_t: bool = False) -> Polynomial:
    """Read a polynomial in _a, if there is a field, and in _t, if that is allowed."""
    return read_polynomial(text, ("" if field is RATIONALS else "_a", "_t" if with_t else "")) % field.q


class Scope:
    """The variables and the field that a polynomial may use."""

    def __init__(self, names: Any, field: Root) -> None:
        self.variables, self.field, d = [typed(name, str) for name in entries(names)], field, len(names)
        require(len(set(names)) == d and 1 <= d <= 32, "variables repeat, or are outside the limits of 1 and 32")
        require(all(map(NAME.fullmatch, names)), "a variable is misnamed, or past the limit of 100 characters")

    def plain(self, text: Any) -> Polynomial:
        """Read a polynomial in the variables."""
        return read_polynomial(text, ("", "", *self.variables))

    def mixed(self, text: Any) -> Polynomial:
        """Read a polynomial in the variables and _a."""
        return read_polynomial(text, ("" if self.field is RATIONALS else "_a", "", *self.variables)) % self.field.q

    def read_map(self, value: Any) -> Map:
        names = [typed(entry, str).removeprefix("-") for entry in entries(value)]
        require(sorted(names) == sorted(self.variables), "a map does not use each variable once")
        return tuple((1 if entry == name else -1, self.variables.index(name)) for entry, name in zip(value, names))
