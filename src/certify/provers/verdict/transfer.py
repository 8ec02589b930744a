"""A certificate for one best approximant, given the exact certificate of another. They share their lower proof."""

import json
import re
from collections.abc import Sequence

from flint import fmpz

from certify.certificate.writing import problem_json
from certify.checker.theorem import GENERATOR
from certify.errors import InputError, Rejected
from certify.problem.constants import root_between
from certify.problem.expression import Expression
from certify.problem.functions.versions import version_admitting
from certify.problem.statement import ring
from certify.problem.writing import expression_text
from certify.provers.given import with_coefficients
from certify.provers.outcome import Outcome, checked_document
from certify.provers.pipeline import outcomes
from certify.stopwatch import Stopwatch


def transferred(
    exact: Outcome, z: Sequence[Expression], digits: int, solver: str | None, watch: Stopwatch
) -> Outcome | None:
    """Return the checked theorem in which the coefficients z attain the same E, if an upper proof is found for them."""
    assert exact.theorem and exact.certificate
    problem, field = exact.theorem.problem, exact.theorem.field
    if problem.data:  # The proofs at rows serve any coefficients.
        try:
            document = json.loads(exact.certificate, parse_int=fmpz)
            return checked_document(document | {"coefficients": list(map(expression_text, z))}, watch)
        except Rejected:
            return None
    fixed = None if problem.norm else with_coefficients(problem, z)
    # The lower proof must be of version 2, unless E is 0 and there is none.
    if fixed is None or (exact.theorem.coefficients is None and exact.theorem.upper != 0):
        return None
    try:
        *_, upper = outcomes(fixed, digits, True, solver, watch.progress)
        if upper.certificate is None or not upper.is_exact:
            return None
        proof = json.loads(exact.certificate, parse_int=fmpz)["lower"] if exact.theorem.upper else None
        lower = json.dumps(proof, default=int)
        if field:
            generator = expression_text(root_between(field.polynomial, *field.interval, ring(problem.variables)))
            lower = re.sub(rf"\b{GENERATOR}\b", f"({generator})", lower)
        statement = {"problem": problem_json(problem), "coefficients": list(map(expression_text, z))}
        document = json.loads(upper.certificate, parse_int=fmpz) | statement | {"lower": json.loads(lower)}
        return checked_document(document | {"version": version_admitting(document)}, watch)
    except (InputError, Rejected):
        return None
