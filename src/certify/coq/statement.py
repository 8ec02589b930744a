"""The statement, over Coq's real numbers: the one part of the file that a reader must agree with.

Each formula is written twice, as text and as the library's data. Coq checks that the two mean the same.
"""

import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

from flint import fmpq, fmpq_mpoly, fmpz

from certify.checker.text import ratio
from certify.coq.document import Document
from certify.coq.terms import applied, boolean, integer, listing

WIDTH = 120

# A variable keeps its name only if it has this form, which no keyword has, nor any name that the statement uses.
_HARMLESS = re.compile(r"(?![cfp]$|k[0-9])[a-z][0-9]*")


@dataclass(frozen=True)
class Formula:
    """A real expression as a reader sees it, and as the library's `expression`."""

    text: str
    data: str


def state(document: Document) -> tuple[str, str, str]:
    """Return the definitions that end in `statement`, and the library's `problem` and `claim` that unfold to it."""
    problem, names = document.problem, document.variables
    if not all(map(_HARMLESS.fullmatch, names)):
        names = [f"x{i + 1}" for i in range(len(names))]
    point = " ".join(names)

    def formula(polynomial: str) -> Formula:
        return _polynomial(document.read(polynomial), names)

    f = formula(problem["f"])
    pieces = [[list(map(formula, piece[key])) for key in ("inequalities", "equations")] for piece in problem["domain"]]
    nodes = [[_number(fmpq(*ratio(x))) for x in node] for node in problem["interpolate"]]
    # With no directions at all, the approximants are the constants whose one coefficient is 0.
    degree = max(problem["degree"] + problem["least"], 0)
    sums_to_zero = problem["least"] or problem["degree"] < 0

    paragraphs = [
        _definition("The domain.", f"domain ({point} : R) : Prop", _domain(pieces)),
        _definition("The function to approximate.", f"f ({point} : R) : R", f.text),
        *_approximants(names, degree, sums_to_zero, nodes),
        _definition("The error at a point.", f"error c ({point} : R) : R", f"Rabs (f {point} - p c {point})"),
    ]
    if names != document.variables:
        renamed = ", ".join(f"{new} is {old}" for new, old in zip(names, document.variables))
        paragraphs.insert(0, _comment(f"The variables are renamed: {renamed}."))
    conclusion, claim = _conclusion(document, point, sums_to_zero or bool(nodes))
    domain = listing(applied("Piece", *map(_data, piece)) for piece in pieces)
    data = applied("Problem", len(names), f.data, degree, boolean(sums_to_zero), domain, listing(map(_data, nodes)))
    return "\n".join(paragraphs + conclusion), data, claim


def _domain(pieces: list[list[list[Formula]]]) -> str:
    conjunctions = [
        " /\\ ".join([*(f"{g.text} >= 0" for g in inequalities), *(f"{h.text} = 0" for h in equations)]) or "True"
        for inequalities, equations in pieces
    ]
    return conjunctions[0] if len(pieces) == 1 else " \\/\n".join(f"({each})" for each in conjunctions)


def _approximants(names: list[str], degree: int, sums_to_zero: bool, nodes: list[list[Formula]]) -> list[str]:
    """Define the polynomial p c, and if not every one is an approximant, the condition `admissible c`."""
    k = [f"k{i + 1}" for i in range(len(names))]
    c = f"c {listing(k)}"

    def summed(term: str) -> str:
        limits = [applied(" - ".join((str(degree), *k[:i]))) if i else degree for i in range(len(k))]
        return "".join(f"sum_to {n} (fun {index} =>\n" for n, index in zip(limits, k)) + f"  {term}{')' * len(k)}"

    meaning = f"The polynomial of total degree at most {degree} with the real coefficients c."
    monomial = " * ".join((c, *(f"{x}^{index}" for x, index in zip(names, k))))
    paragraphs = [
        _definition("term 0 + term 1 + ... + term n.", "sum_to (n : nat) (term : nat -> R) : R", "sum_f_R0 term n"),
        _definition(meaning, f"p (c : list nat -> R) ({' '.join(names)} : R) : R", summed(monomial)),
    ]
    conditions, reasons = [], []
    if sums_to_zero:
        conditions.append(summed(f"if ({' + '.join(k)} =? {degree})%nat then {c} else 0") + " = 0")
        reasons.append(f"its coefficients of degree {degree} sum to 0" if degree else "it is 0")
    if nodes:
        points = [" ".join(x.text if x.text.isdigit() else f"({x.text})" for x in node) for node in nodes]
        conditions += [f"p c {x} = f {x}" for x in points]
        reasons.append("it equals f at each node")
    if conditions:
        reason = f"Such a polynomial is an approximant if {' and '.join(reasons)}."
        paragraphs.append(_definition(reason, "admissible (c : list nat -> R) : Prop", " /\\\n".join(conditions)))
    return paragraphs


def _conclusion(document: Document, point: str, conditional: bool) -> tuple[list[str], str]:
    """Return the last definitions, and the library's `claim`."""
    claim, paragraphs = document.claim, []
    ends = {"at_least": claim["lower"], "at_most": claim["upper"]}
    bounds = {name: _bound(end) for name, end in ends.items() if end is not None}
    provided, assuming = ("admissible c /\\ ", "admissible c -> ") if conditional else ("", "")
    if "at_least" in bounds:
        body = f"forall c, {assuming}exists {point}, domain {point} /\\ error c {point} >= E"
        reason = "Every approximant's error reaches E somewhere."
        paragraphs.append(_definition(reason, "at_least (E : R) : Prop", body))
    if "at_most" in bounds:
        body = f"exists c, {provided}forall {point}, domain {point} -> error c {point} <= E"
        reason = "Some approximant's error is at most E everywhere."
        paragraphs.append(_definition(reason, "at_most (E : R) : Prop", body))

    if "value" in claim:
        integers = claim["minimal_polynomial"]
        m = _sum([((len(integers) - 1 - i,), fmpq(c)) for i, c in enumerate(integers) if c], ["E"])
        body = f"{m.text} = 0 /\\\n{bounds['at_least'].text} <= E <= {bounds['at_most'].text}"
        reason = "E is a root of this polynomial in this interval."
        paragraphs.append(_definition(reason, "is_root (E : R) : Prop", body))
        reason = "The theorem: there is just one such root, and it is the error of best approximation."
        body = "exists E, is_root E /\\ (forall other, is_root other -> other = E) /\\ at_least E /\\ at_most E"
        data = applied("Exactly", m.data, *(bound.data for bound in bounds.values()))
    else:
        reason = f"The theorem: {'bounds' if len(bounds) == 2 else 'a bound'} on the error of best approximation."
        body = " /\\\n".join(f"{part} ({bound.text})" for part, bound in bounds.items())
        kind = "Between" if len(bounds) == 2 else "AtLeast" if claim["upper"] is None else "AtMost"
        data = applied(kind, *(bound.data for bound in bounds.values()))
    return [*paragraphs, _definition(reason, "statement : Prop", body)], data


def _comment(sentence: str) -> str:
    return textwrap.fill(f"(* {sentence} *)", WIDTH, subsequent_indent="   ", break_long_words=False) + "\n"


def _definition(meaning: str, head: str, body: str) -> str:
    if "\n" not in body and len(line := f"Definition {head} := {body}.") <= WIDTH:
        return f"{_comment(meaning)}{line}\n"
    wrapper = textwrap.TextWrapper(WIDTH - 1, "  ", "    ", break_long_words=False, break_on_hyphens=False)
    return f"{_comment(meaning)}Definition {head} :=\n" + "\n".join(map(wrapper.fill, body.split("\n"))) + ".\n"


def _data(formulas: Sequence[Formula]) -> str:
    return listing(formula.data for formula in formulas)


def _number(number: fmpq) -> Formula:
    if number.q == 1:
        return Formula(str(number), applied("Integer", integer(number.p)))
    return Formula(str(number), applied("Fraction", integer(number.p), number.q))


def _bound(rational: str) -> Formula:
    """A decimal stays one. Coq reads it as its digits over a power of ten."""
    digits, power_of_ten = ratio(rational)
    if "." in rational and digits > 0:
        return Formula(rational, applied("Fraction", digits, power_of_ten))
    return _number(fmpq(digits, power_of_ten))


def _polynomial(polynomial: fmpq_mpoly, names: Sequence[str]) -> Formula:
    """The terms go by falling degree, but that a positive one comes first if there is any."""
    terms = sorted(polynomial.terms(), key=lambda term: -sum(term[0]))
    first = next((i for i, (_, c) in enumerate(terms) if c > 0), 0)
    return _sum(terms[first : first + 1] + terms[:first] + terms[first + 1 :], names)


def _sum(terms: Sequence[tuple[Sequence[int | fmpz], fmpq]], names: Sequence[str]) -> Formula:
    if not terms:
        return _number(fmpq(0))
    texts: list[str] = []
    data = ""
    for exponent, c in terms:
        term = _term(abs(c) if texts else c, exponent, names)
        data = applied("Plus" if c > 0 else "Minus", data, term.data) if texts else term.data
        texts.append(f"{'+' if c > 0 else '-'} {term.text}" if texts else term.text)
    return Formula(" ".join(texts), data)


def _term(c: fmpq, exponent: Sequence[int | fmpz], names: Sequence[str]) -> Formula:
    factors = [
        Formula(name, f"(Coordinate {i})") if k == 1 else Formula(f"{name}^{k}", f"(Power (Coordinate {i}) {k})")
        for i, (name, k) in enumerate(zip(names, exponent))
        if k
    ]
    if not factors or abs(c) != 1:
        factors.insert(0, _number(c))
    elif c == -1:
        factors[0] = Formula(f"-{factors[0].text}", applied("Opposite", factors[0].data))
    return reduce(lambda u, v: Formula(f"{u.text} * {v.text}", applied("Times", u.data, v.data)), factors)
