"""The problems that the paper's programs can hold: those whose errors w (f - p) form an affine space of polynomials."""

from math import comb, prod

from flint import fmpq, fmpq_mat, fmpq_mpoly

from certify.errors import InputError
from certify.problem.expression import rational_value
from certify.problem.requirements import requirements
from certify.problem.statement import Problem, ring
from relax.linear import pivots


def require_polynomial(problem: Problem) -> None:
    """Raise InputError, naming the key, unless the errors are rational polynomials under linear equations alone."""

    def rational(*parts: object) -> bool:
        return all(isinstance(part, fmpq_mpoly) for part in parts)

    constraints = [g for piece in problem.domain for g in piece.constraints]
    weight_fits = problem.weight is None or (rational(problem.weight) and problem.polynomial_weight != 0)
    at_points = all(condition.is_pointwise and condition.relation == "=" for condition in problem.conditions)
    needs = {
        "there can be no error and no data": not (problem.errors or problem.data),
        "f must be one polynomial with rational coefficients": rational(problem.f),
        "the domain's constraints must have rational coefficients": rational(*constraints),
        "norm must be the uniform one": problem.norm is None,
        "there can be no knots": not problem.knots,
        "basis must list polynomials with rational coefficients": rational(*problem.basis or ()),
        "weight must be one polynomial with rational coefficients, and not 0": weight_fits,
        "subject may only hold equations at points": at_points,
    }
    for need, is_met in needs.items():
        if not is_met:
            raise _refusal(need)


def _refusal(need: str) -> InputError:
    return InputError(f"in the paper's relaxation {need}: leave out `relax`, and the problem is solved with a proof")


def _members(problem: Problem) -> list[fmpq_mpoly]:
    return problem.directions() if problem.basis is None else [b for b in problem.basis if isinstance(b, fmpq_mpoly)]


def dimension(problem: Problem) -> int:
    """Return a bound on the number of directions, without listing them."""
    d = len(problem.variables)
    if problem.basis is not None:
        return len(problem.basis)
    return prod(n + 1 for n in problem.degrees) if problem.degrees else comb(problem.degree + d, d)


def highest_degree(problem: Problem) -> int:
    """Return a bound on the degree of the errors. It is -1 if f is an approximant that needs no search."""
    f = problem.polynomial
    if problem.is_classical:
        return int(f.total_degree()) if f.total_degree() > problem.degree else -1
    degrees = (int(b.total_degree()) for b in (f, *_members(problem)))
    return max(degrees) + int(problem.polynomial_weight.total_degree()) if errors_of(problem)[0] != 0 else -1


def errors_of(problem: Problem) -> tuple[fmpq_mpoly, list[fmpq_mpoly]]:
    """Write the errors as origin + span(directions), all independent unless the origin is 0, or raise InputError."""
    # One elimination does it all. There is a row for f and for each member. Its entries are those in the equations,
    # then the share of f, then the coefficients. The rows that end with 0 in the equations are the errors.
    errors = [problem.polynomial_weight * v for v in (problem.polynomial, *(-b for b in _members(problem)))]
    monomials = sorted({e for v in errors for e in v.monoms()})
    equations, share_of_f = _equations(problem), [fmpq(i == 0) for i in range(len(errors))]
    columns = [*equations, share_of_f, *([v[e] for v in errors] for e in monomials)]
    echelon, leading = pivots(fmpq_mat(columns).transpose())
    if len(equations) not in leading:
        raise InputError("no member of the space meets the conditions")
    rows = (row[len(equations) + 1 :] for row in echelon.tolist()[leading.index(len(equations)) : len(leading)])
    origin, *directions = (ring(problem.variables).from_dict(dict(zip(monomials, row))) for row in rows)
    return origin, directions


def _equations(problem: Problem) -> list[list[fmpq]]:
    """Return a0, a1, ..., am for each equation a0 + a1 z1 + ... + am zm = 0."""
    rows = []
    for equation in requirements(problem) if problem.nodes or problem.conditions else ():
        if equation.role != "error":
            row = [x for x in map(rational_value, (equation.offset, *equation.slopes)) if x is not None]
            if len(row) <= len(equation.slopes):
                raise _refusal("the points and numbers of subject and interpolate must be rational")
            rows.append(row)
    return rows
