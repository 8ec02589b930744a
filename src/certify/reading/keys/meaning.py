"""Whether the values and the derivatives that a problem takes exist, as they may not at a knot or a kink."""

import warnings
from dataclasses import replace

from certify.errors import InputError, Rejected
from certify.problem.constants import Undefined
from certify.problem.intervals import Unbounded
from certify.problem.requirements import EmptyDomain, requirements
from certify.problem.statement import DataTable, Problem, ring
from certify.reading.syntax.expressions import cause_of


def check_meaning(problem: Problem) -> None:
    """Raise InputError, with the key, if the requirements cannot be derived.

    Monomials have all values and derivatives, so degree 0 stands for any degree, and one row for a table.
    """
    small = replace(problem, degree=0, degrees=None, cell_degrees=(), parity=None, least=False, nodes=())
    small = replace(small, data=problem.data and DataTable(problem.data.rows[:1]))
    may_jump = problem.roughness(*problem.objective) > 0
    if problem.errors or may_jump:
        _require_requirements("error", replace(small, conditions=()))
    if problem.nodes and problem.knots:
        zero = ring(problem.variables).constant(0)
        _require_requirements("interpolate", replace(small, f=zero, errors=(), conditions=(), nodes=problem.nodes))
    if problem.conditions:
        _require_requirements("subject", small)
    if may_jump and problem.is_in_pieces and len(problem.variables) > 1 and not (problem.norm or problem.data):
        cause = "sets and cells are closed, so where an edge of a set lies on a knot, the cells on both sides count"
        warnings.warn(f"in several variables {cause}", stacklevel=2)


def _require_requirements(key: str, problem: Problem) -> None:
    try:
        requirements(problem)
    except Undefined as error:
        cause = f"by its formula, a value or a derivative does not exist at its point, owing to {error}"
        raise InputError(f"{key}: {cause}") from None
    except EmptyDomain as error:
        raise InputError(str(error)) from None
    except Rejected as error:
        is_of_domain = isinstance(error, Unbounded) and key == "error"
        raise InputError("the domain is unbounded" if is_of_domain else f"{key}: {cause_of(error)}") from None
