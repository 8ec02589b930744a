"""Formulas of the statement. Each is written as text and as the library's data, and Coq checks that they agree."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

from flint import fmpq, fmpq_mpoly, fmpz

from certify.certificate.writing import Json
from certify.checker.text import ratio
from certify.coq.terms import applied, integer

WIDTH = 120

# How loosely a formula binds, by the levels of Coq's notations.
WORD, CALL, POWER, SIGNED, PRODUCT, SUM = 0, 10, 30, 35, 40, 50


@dataclass(frozen=True)
class Formula:
    """A real expression as a reader sees it, and as the library's data."""

    text: str
    data: str
    level: int = WORD

    def within(self, level: int) -> str:
        """Return the text, in brackets if it binds more loosely than this."""
        return self.text if self.level <= level else f"({self.text})"


def coordinates(names: Sequence[str]) -> list[Formula]:
    return [Formula(name, applied("Coordinate", i)) for i, name in enumerate(names)]


def number(value: fmpq | int) -> Formula:
    value = fmpq(value)
    if value.q == 1:
        return Formula(str(value), applied("Integer", integer(value.p)), SIGNED if value < 0 else WORD)
    return Formula(str(value), applied("Fraction", integer(value.p), value.q), PRODUCT)


def plus(u: Formula, v: Formula) -> Formula:
    return Formula(f"{u.text} + {v.within(PRODUCT)}", applied("Plus", u.data, v.data), SUM)


def minus(u: Formula, v: Formula) -> Formula:
    return Formula(f"{u.text} - {v.within(PRODUCT)}", applied("Minus", u.data, v.data), SUM)


def times(u: Formula, v: Formula) -> Formula:
    return Formula(f"{u.within(PRODUCT)} * {v.within(POWER)}", applied("Times", u.data, v.data), PRODUCT)


def power(u: Formula, k: int) -> Formula:
    return u if k == 1 else Formula(f"{u.within(WORD)}^{k}", applied("Power", u.data, k), POWER)


def opposite(u: Formula) -> Formula:
    """Coq would read a sign before a digit as part of the number."""
    text = f"({u.text})" if u.text[0].isdigit() else u.within(POWER)
    return Formula(f"-{text}", applied("Opposite", u.data), SIGNED)


def product(c: fmpq, factors: Sequence[Formula]) -> Formula:
    """Return c times the factors, with no factor 1 or -1."""
    if not factors or abs(c) != 1:
        return reduce(times, factors, number(c))
    return reduce(times, factors[1:], factors[0] if c == 1 else opposite(factors[0]))


def combination(terms: Sequence[tuple[fmpq, Sequence[Formula]]]) -> Formula:
    """Return the sum of the products. A positive one comes first, if there is any."""
    if not terms:
        return number(0)
    first = next((i for i, (c, _) in enumerate(terms) if c > 0), 0)
    total = product(*terms[first])
    for c, factors in (*terms[:first], *terms[first + 1 :]):
        total = (plus if c > 0 else minus)(total, product(abs(c), factors))
    return total


def monomial(exponent: Sequence[int | fmpz], variables: Sequence[Formula]) -> list[Formula]:
    """Return the factors of a monomial."""
    return [power(x, int(k)) for x, k in zip(variables, exponent) if k]


def polynomial_terms(g: fmpq_mpoly, variables: Sequence[Formula]) -> list[tuple[fmpq, list[Formula]]]:
    """Return the terms, by falling degree."""
    return [(c, monomial(k, variables)) for k, c in sorted(g.terms(), key=lambda term: -sum(term[0]))]


def comment(sentence: str) -> str:
    return textwrap.fill(f"(* {sentence} *)", WIDTH, subsequent_indent="   ", break_long_words=False) + "\n"


def definition(meaning: str, head: str, body: str) -> str:
    if "\n" not in body and len(line := f"Definition {head} := {body}.") <= WIDTH:
        return f"{comment(meaning)}{line}\n"
    wrapper = textwrap.TextWrapper(WIDTH - 1, "  ", "    ", break_long_words=False, break_on_hyphens=False)
    return f"{comment(meaning)}Definition {head} :=\n" + "\n".join(map(wrapper.fill, body.split("\n"))) + ".\n"


def renaming(names: Sequence[str], variables: Sequence[str]) -> list[str]:
    """Return a comment that says which variable each name stands for, unless that is plain."""
    renamed = ", ".join(f"{new} is {old}" for new, old in zip(names, variables))
    return [] if list(names) == list(variables) else [comment(f"The variables are renamed: {renamed}.")]


def _bound(rational: str) -> Formula:
    """A decimal stays one. Coq reads it as its digits over a power of ten."""
    digits, power_of_ten = ratio(rational)
    if "." in rational and digits > 0:
        return Formula(rational, applied("Fraction", digits, power_of_ten))
    return number(fmpq(digits, power_of_ten))


def conclusion(claim: Json, at_least: tuple[str, str], at_most: tuple[str, str]) -> tuple[list[str], str]:
    """Return the definitions that end in `statement`, and the claim as data. Each bound has a comment and a body."""
    ends, meanings = {"at_least": claim["lower"], "at_most": claim["upper"]}, {"at_least": at_least, "at_most": at_most}
    bounds = {name: _bound(end) for name, end in ends.items() if end is not None}
    paragraphs = [definition(meanings[name][0], f"{name} (E : R) : Prop", meanings[name][1]) for name in bounds]
    if "value" in claim:
        integers, variable = claim["minimal_polynomial"], coordinates("E")
        m = combination([(fmpq(c), monomial([len(integers) - 1 - i], variable)) for i, c in enumerate(integers) if c])
        body = f"{m.text} = 0 /\\\n{bounds['at_least'].text} <= E <= {bounds['at_most'].text}"
        paragraphs.append(
            definition("E is a root of this polynomial in this interval.", "is_root (E : R) : Prop", body)
        )
        reason = "The theorem: there is just one such root, and it is the error of best approximation."
        body = "exists E, is_root E /\\ (forall other, is_root other -> other = E) /\\ at_least E /\\ at_most E"
        data = applied("Exactly", m.data, *(bound.data for bound in bounds.values()))
    else:
        reason = f"The theorem: {'bounds' if len(bounds) == 2 else 'a bound'} on the error of best approximation."
        body = " /\\\n".join(f"{part} ({bound.text})" for part, bound in bounds.items())
        kind = "Between" if len(bounds) == 2 else "AtLeast" if claim["upper"] is None else "AtMost"
        data = applied(kind, *(bound.data for bound in bounds.values()))
    return [*paragraphs, definition(reason, "statement : Prop", body)], data
