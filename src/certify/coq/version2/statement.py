"""The statement of the general problem, over Coq's real numbers: the one part of the file that must be read.

It is written from the problem, and not from the requirements that the package derives. Those only say which parts of
the certificate belong to each of its sentences.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from certify.coq import formulas
from certify.coq.terms import applied
from certify.coq.version2.conditions import conditions
from certify.coq.version2.expressions import Assertion, compared, quotient
from certify.coq.version2.vocabulary import StatedRequirement, Vocabulary, all_of


@dataclass(frozen=True)
class GeneralStatement:
    """The definitions that end in `statement`, the library's `conclusion`, and the two lists of its `problem`."""

    text: str
    conclusion: str
    errors: list[StatedRequirement]
    conditions: list[StatedRequirement]


def state(words: Vocabulary) -> GeneralStatement:
    """Return the statement."""
    is_infeasible = words.document.has_no_approximant
    errors = [] if is_infeasible else list(_errors(words))
    if errors:
        reason = "The error is defined, and is at most e, on the domain."
        if not words.document.proofs:
            reason = "The error is at most e on the domain, wherever it is defined."
        elif any(each.apart for each in errors):
            reason += " A point at which it is 0/0 is left out: a limit there adds nothing to the supremum."
        words.define(reason, "bounded c (e : R) : Prop", _conjunction(errors))
    if required := list(conditions(words)):
        reason = "The conditions on an approximant."
        if any(each.is_rough for each in required):
            reason += " A derivative that a spline may lack at its knots is taken between them, or as a jump."
        words.define(reason, "admissible (c : nat -> R) : Prop", _conjunction(required))

    if is_infeasible:
        words.define("The theorem: the conditions cannot all hold.", "statement : Prop", "forall c, ~ admissible c")
        return GeneralStatement("\n".join(words.paragraphs()), "Infeasible", errors, required)
    provided, assuming = ("admissible c /\\ ", "admissible c -> ") if required else ("", "")
    paragraphs, conclusion = formulas.conclusion(
        words.document.claim,
        ("No approximant's error has a bound below E.", f"forall c e, {assuming}0 <= e -> bounded c e -> E <= e"),
        ("Some approximant's error has the bound E.", f"exists c, {provided}bounded c E"),
    )
    return GeneralStatement("\n".join((*words.paragraphs(), *paragraphs)), conclusion, errors, required)


def _errors(words: Vocabulary) -> Iterator[StatedRequirement]:
    """Define the error on each part of the domain, and yield that it is at most e there."""
    weight, point, x = words.problem.weight, words.point, words.x
    weights = [] if weight is None or isinstance(weight, str) else words.functions("The weight", "w", weight)
    for i, (label, part, f) in enumerate(zip(words.labels, words.parts, words.f)):
        error = formulas.minus(f.at(x), words.p.at(x))
        needs = [each for g in (f, *weights[i : i + 1], words.p) for each in words.needs(g)]
        if weights:
            error = formulas.times(weights[i].at(x), error)
        elif weight is not None:
            error, needs = quotient(error, f.at(x)), [*needs, compared(f.at(x), "<>")]
        if needs:
            reason = "Where the error is defined. Coq gives its functions a value elsewhere too."
            words.define(reason, f"defined{label} ({point} : R) : Prop", all_of(needs))
        words.define("The error at a point.", f"error{label} c ({point} : R) : R", f"Rabs ({error.text})")
        goal = Assertion(f"error{label} c {point} <= e", applied("pair Bounded", error.data))
        numbers = words.document.numbers("error", i if label else None)
        yield words.sentence(part, needs, goal, numbers, defined=f"defined{label} {point}")


def _conjunction(required: Sequence[StatedRequirement]) -> str:
    return required[0].text if len(required) == 1 else " /\\\n".join(f"({each.text})" for each in required)
