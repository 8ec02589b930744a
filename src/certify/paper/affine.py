"""The problems that the paper's programs can hold: those whose errors w (f - p) form an affine space of polynomials."""

from collections.abc import Sequence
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

    needs = {
        "f must be one polynomial with rational coefficients": rational(problem.f),
        "the domain's constraints must have rational coefficients": all(
            rational(*piece.constraints) for piece in problem.domain
        ),
        "norm must be the uniform one": problem.norm is None,
        "there can be no knots": not problem.knots,
        "basis must list polynomials with rational coefficients": rational(*problem.basis or ()),
        "weight must be one polynomial with rational coefficients, and not 0": problem.weight is None
        or (rational(problem.weight) and problem.weight != ring(problem.variables).constant(0)),
        "subject may only hold equations at points": all(
            condition.is_pointwise and condition.relation == "=" for condition in problem.conditions
        ),
    }
    for need, is_met in needs.items():
        if not is_met:
            raise _refusal(need)


def _refusal(need: str) -> InputError:
    return InputError(f"in the paper's relaxation {need}: leave out `relax`, and the problem is solved with a proof")


def weight_of(problem: Problem) -> fmpq_mpoly:
    """Return w, for a problem that `require_polynomial` accepts."""
    return problem.weight if isinstance(problem.weight, fmpq_mpoly) else ring(problem.variables).constant(1)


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
    return max(degrees) + int(weight_of(problem).total_degree()) if errors_of(problem)[0] != 0 else -1


def errors_of(problem: Problem) -> tuple[fmpq_mpoly, list[fmpq_mpoly]]:
    """Write the errors as origin + span(directions), all independent unless the origin is 0, or raise InputError."""
    origin, directions = problem.polynomial, [-b for b in _members(problem)]
    if rows := _equations(problem):
        echelon, solved = pivots(fmpq_mat(rows))
        if len(directions) in solved:
            raise InputError("no member of the space meets the conditions")
        # Each solved coefficient is minus its row's other terms, so column j takes this from its direction.
        shares = [
            sum((echelon[i, j] * directions[k] for i, k in enumerate(solved)), 0 * origin) for j in range(len(rows[0]))
        ]
        origin -= shares[-1]
        directions = [v - shares[j] for j, v in enumerate(directions) if j not in solved]
    weight = weight_of(problem)
    return _reduced(weight * origin, [weight * v for v in directions])


def _equations(problem: Problem) -> list[list[fmpq]]:
    """Return a1, ..., am, a0 for each equation a0 + a1 z1 + ... + am zm = 0."""
    rows = []
    for equation in requirements(problem) if problem.nodes or problem.conditions else ():
        if equation.role != "error":
            row = [x for x in map(rational_value, (*equation.slopes, equation.offset)) if x is not None]
            if len(row) <= len(equation.slopes):
                raise _refusal("the points and numbers of subject and interpolate must be rational")
            rows.append(row)
    return rows


def _reduced(origin: fmpq_mpoly, directions: Sequence[fmpq_mpoly]) -> tuple[fmpq_mpoly, list[fmpq_mpoly]]:
    """Return the same affine space, with independent directions and none of their pivots in the origin."""
    monomials = sorted({e for v in directions for e in v.monoms()})
    if not monomials:
        return origin, []
    echelon, leading = pivots(fmpq_mat([[v[e] for e in monomials] for v in directions]))
    basis = [origin.context().from_dict(dict(zip(monomials, row))) for row in echelon.tolist()[: len(leading)]]
    for v, j in zip(basis, leading):
        origin -= origin[monomials[j]] * v
    return origin, basis
