"""A condition or an expression of the error as a formula of the statement, with what it needs to be defined."""

from collections.abc import Sequence

from certify.coq import formulas
from certify.coq.formulas import Formula
from certify.coq.terms import applied
from certify.coq.version2.expressions import Assertion, compared, quotient
from certify.coq.version2.space import StatedFunction
from certify.coq.version2.vocabulary import Vocabulary
from certify.problem.expression import Expression
from certify.problem.statement import LinearForm, Point

Stated = tuple[list[Assertion], Formula]


def stated_form(words: Vocabulary, form: LinearForm, part: int, p: StatedFunction | None, row: Point = ()) -> Stated:
    """Return the form on a part of the domain, with this p for the terms at no point. A row gives x and f."""
    write, (x, place) = words.write, _point(words, row)
    terms, needs = [], []
    for term in form.terms:
        c, factors = write.factors(term.factor, x)
        needs += write.needs(term.factor, x)
        if row and term.of == "f":
            terms.append((c, [*factors, formulas.number(row[-1])]))
            continue
        g = words.f[part] if term.of == "f" else words.p_at(term.at) if term.at else p
        assert g is not None, "only a form at points goes without p"
        terms.append((c, [*factors, g.at(x if term.at is None else [write(a, ()) for a in term.at], term.orders)]))
        needs += words.needs(g, term.at or place, term.orders)
    return [*needs, *write.needs(form.rest, x)], formulas.combination([*terms, *write.summands(form.rest, x)])


def stated_error(words: Vocabulary, form: LinearForm, part: int, p: StatedFunction, row: Point = ()) -> Stated:
    """Return the same for an expression of the objective, with its weight."""
    (needs, error), (x, place) = stated_form(words, form, part, p, row), _point(words, row)
    if words.weights:
        weight = words.weights[part]
        return [*needs, *words.needs(weight, place)], formulas.times(weight.at(x), error)
    if words.problem.weight is None:
        return needs, error
    f = formulas.number(row[-1]) if row else words.f[part].at(x)
    return needs + [compared(f, "<>")] * (not (row and row[-1])), quotient(error, f)


def bounded(text: str, error: Formula) -> Assertion:
    """Return that the text, which unfolds to the size of the error, is at most e."""
    return Assertion(f"{text} <= e", applied("pair Bounded", error.data))


def _point(words: Vocabulary, row: Point) -> tuple[Sequence[Formula], Sequence[Expression] | None]:
    if not row:
        return words.x, None
    return list(map(formulas.number, row[:-1])), list(map(words.document.read.ring.constant, row[:-1]))
