"""The statement of a polynomial problem, over Coq's real numbers: the one part of the file that must be read."""

import re
from collections.abc import Sequence

from flint import fmpq

from certify.certificate.writing import Json
from certify.checker.text import ratio
from certify.coq import formulas
from certify.coq.formulas import WORD, Formula, definition
from certify.coq.terms import applied, boolean, listing
from certify.coq.version1.document import Document

# A variable keeps its name only if it has this form, which no keyword has, nor any name that the statement uses.
_HARMLESS = re.compile(r"(?![cfp]$|k[0-9])[a-z][0-9]*")


def state(document: Document) -> tuple[str, str, str]:
    """Return the definitions that end in `statement`, and the library's `problem` and `claim` that unfold to it."""
    problem, names = document.problem, document.variables
    if not all(map(_HARMLESS.fullmatch, names)):
        names = [f"x{i + 1}" for i in range(len(names))]
    point = " ".join(names)

    def formula(polynomial: str) -> Formula:
        return formulas.combination(formulas.polynomial_terms(document.read(polynomial), formulas.coordinates(names)))

    f, w = formula(problem["f"]), formula(problem["weight"]) if "weight" in problem else None
    pieces = [[list(map(formula, piece[key])) for key in ("inequalities", "equations")] for piece in problem["domain"]]
    nodes = [[formulas.number(fmpq(*ratio(x))) for x in node] for node in problem["interpolate"]]
    # With no directions at all, the approximants are the constants whose one coefficient is 0.
    total = sum(problem["degree"]) if isinstance(problem["degree"], list) else problem["degree"]
    degree, sums_to_zero = max(total + problem["least"], 0), problem["least"] or total < 0
    k = [f"k{i + 1}" for i in range(len(names))]
    difference = f"f {point} - p c {point}"
    error = f"Rabs (weight {point} * ({difference}))" if w else f"Rabs ({difference})"

    paragraphs = [
        *formulas.renaming(names, document.variables),
        definition("The domain.", f"domain ({point} : R) : Prop", _domain(pieces)),
        definition("The function to approximate.", f"f ({point} : R) : R", f.text),
        *([definition("The weight.", f"weight ({point} : R) : R", w.text)] if w else []),
        *_approximants(names, k, degree, _allowed(problem, k), sums_to_zero, nodes),
        definition("The error at a point.", f"error c ({point} : R) : R", error),
    ]
    provided, assuming = ("admissible c /\\ ", "admissible c -> ") if sums_to_zero or nodes else ("", "")
    at_least = f"forall c, {assuming}exists {point}, domain {point} /\\ error c {point} >= E"
    at_most = f"exists c, {provided}forall {point}, domain {point} -> error c {point} <= E"
    conclusion, claim = formulas.conclusion(
        document.claim,
        ("Every approximant's error reaches E somewhere.", at_least),
        ("Some approximant's error is at most E everywhere.", at_most),
    )
    allows = applied("fun k =>", _allowed(problem, [f"nth {i} k O" for i in range(len(names))]) or "true")
    space = degree, allows, boolean(sums_to_zero)
    sets = listing(applied("Piece", *map(_data, piece)) for piece in pieces), listing(map(_data, nodes))
    data = applied("Problem", len(names), f.data, applied("Some", w.data) if w else "None", *space, *sets)
    return "\n".join(paragraphs + conclusion), data, claim


def _domain(pieces: list[list[list[Formula]]]) -> str:
    conjunctions = [
        " /\\ ".join([*(f"{g.text} >= 0" for g in inequalities), *(f"{h.text} = 0" for h in equations)]) or "True"
        for inequalities, equations in pieces
    ]
    return conjunctions[0] if len(pieces) == 1 else " \\/\n".join(f"({each})" for each in conjunctions)


def _allowed(problem: Json, k: Sequence[str]) -> str:
    """Return the test that a list of degrees and a parity make of the exponents k, or nothing if there is none."""
    degrees = problem["degree"] if isinstance(problem["degree"], list) else []
    tests = [f"({index} <=? {n})" for index, n in zip(k, degrees)]
    if "parity" in problem:
        tests.append(f"Nat.{problem['parity']} ({' + '.join(k)})")
    return f"({' && '.join(tests)})%bool" if tests else ""


def _approximants(
    names: list[str], k: list[str], degree: int, allowed: str, sums_to_zero: bool, nodes: list[list[Formula]]
) -> list[str]:
    """Define the polynomial p c, and if not every one is an approximant, the condition `admissible c`."""
    c = f"c {listing(k)}"

    def summed(term: str) -> str:
        limits = [applied(" - ".join((str(degree), *k[:i]))) if i else degree for i in range(len(k))]
        return "".join(f"sum_to {n} (fun {index} =>\n" for n, index in zip(limits, k)) + f"  {term}{')' * len(k)}"

    kind = "these monomials" if allowed else f"total degree at most {degree}"
    monomial = " * ".join((c, *(f"{x}^{index}" for x, index in zip(names, k))))
    p = summed(f"if {allowed} then {monomial} else 0" if allowed else monomial)
    paragraphs = [
        definition("term 0 + term 1 + ... + term n.", "sum_to (n : nat) (term : nat -> R) : R", "sum_f_R0 term n"),
        definition(
            f"The polynomial of {kind} with the real coefficients c.",
            f"p (c : list nat -> R) ({' '.join(names)} : R) : R",
            p,
        ),
    ]
    conditions, reasons = [], []
    if sums_to_zero:
        conditions.append(summed(f"if ({' + '.join(k)} =? {degree})%nat then {c} else 0") + " = 0")
        reasons.append(f"its coefficients of degree {degree} sum to 0" if degree else "it is 0")
    if nodes:
        points = [" ".join(x.within(WORD) for x in node) for node in nodes]
        conditions += [f"p c {x} = f {x}" for x in points]
        reasons.append("it equals f at each node")
    if conditions:
        reason = f"Such a polynomial is an approximant if {' and '.join(reasons)}."
        paragraphs.append(definition(reason, "admissible (c : list nat -> R) : Prop", " /\\\n".join(conditions)))
    return paragraphs


def _data(parts: Sequence[Formula]) -> str:
    return listing(formula.data for formula in parts)
