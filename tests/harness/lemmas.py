"""The checker's verdict on the lemmas that cells/ writes."""

from cases.requirements import verified
from flint import fmpq

from certify.cells.bounding.facts import lemmas
from certify.certificate.proofs import BoundedCell, Inequality, NonnegativeSum, SquareBlock


def lemmas_prove(constraints, written, polynomials):
    """Say whether the checker accepts the lemmas, and then knows each polynomial to be >= 0. It may raise Rejected."""
    cell, names = BoundedCell(tuple(constraints), tuple(written)), constraints[0].context().names()
    sums = [NonnegativeSum((SquareBlock.single(fmpq(1), None, cell.index(g)),)) for g in polynomials]
    return bool(sums) and all(verified(Inequality(names, cell, g, each)) for g, each in zip(polynomials, sums))


def facts_follow(constraints, facts):
    """Say whether the checker derives the facts from the constraints."""
    return lemmas_prove(constraints, lemmas(constraints, facts), [fact.polynomial for fact in facts])
