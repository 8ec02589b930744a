"""The statement of the general problem, over Coq's real numbers: the one part of the file that must be read.

It is written from the problem, and not from the requirements that the package derives. Those only say which parts of
the certificate belong to each of its sentences, and list the rows, or the parts of a set, that lie in each cell.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from certify.coq import formulas
from certify.coq.version2.conditions import conditions
from certify.coq.version2.forms import bounded, stated_error
from certify.coq.version2.vocabulary import StatedRequirement, Vocabulary, all_of
from certify.problem.statement import LinearForm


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
        if words.problem.data:
            reason += " That is the rows of a table, with a line for each."
        elif any(each.is_of_cell for each in errors):
            reason += " It may jump at a knot, so each cell's polynomial is taken on the parts that lie in that cell."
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
    """Yield that each expression of the objective is at most e: at each row, in each cell, or on each part."""
    problem, required = words.problem, words.document.required
    for k, form in enumerate(problem.objective):
        own = [number for number in words.document.numbers("error", None) if required[number].component == k]
        if problem.data or problem.roughness(form) or words.p is None:
            yield from (each for number in own for each in _in_cell(words, form, number))
            continue
        for i, (label, part) in enumerate(zip(words.labels, words.parts)):
            needs, error = stated_error(words, form, i, words.p)
            numbers = [number for number in own if not label or required[number].index == i]
            name, point = (f"_{k + 1}_" if label else f"_{k + 1}") * (len(problem.objective) > 1) + label, words.point
            if needs:
                reason = "Where the error is defined. Coq gives its functions a value elsewhere too."
                arguments = "c " * any(re.search(r"\bc\b", each.text) for each in needs)
                words.define(reason, f"defined{name} {arguments}({point} : R) : Prop", all_of(needs))
            words.define("The error at a point.", f"error{name} c ({point} : R) : R", f"Rabs ({error.text})")
            goal, defined = (
                bounded(f"error{name} c {point}", error),
                f"defined{name} {arguments}{point}" if needs else "",
            )
            yield words.sentence(part, needs, goal, numbers, defined=defined)


def _in_cell(words: Vocabulary, form: LinearForm, number: int) -> Iterator[StatedRequirement]:
    """Yield the sentences of one requirement, for the polynomial of its cell."""
    requirement = words.document.required[number]
    part = requirement.index * words.problem.is_in_pieces
    for row in [()] if requirement.rows is None else requirement.rows:
        needs, error = stated_error(words, form, part, words.p_on(requirement.cell), row)
        goal = bounded(f"Rabs ({error.text})", error)
        if row:
            yield words.at_row(needs, goal, number, row)
        else:
            yield words.sentence(words.cell_set(number), needs, goal, [number], is_of_cell=True)


def _conjunction(required: Sequence[StatedRequirement]) -> str:
    return required[0].text if len(required) == 1 else " /\\\n".join(f"({each.text})" for each in required)
