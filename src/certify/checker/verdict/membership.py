"""Whether an expression lies in a problem's space, by writing both as sums of the same terms."""

from collections.abc import Sequence
from contextlib import suppress

from flint import arb, arb_mat, ctx

from certify.checker.verdict.refutation import contains
from certify.problem.constants import Undefined, ball_of, sign, value_at
from certify.problem.expression import Call, Expression, add, divide, expanded, multiply, subtract
from certify.problem.space import CellIndex, Member, cell_at, cell_piece, cells, members
from certify.problem.statement import Problem, ring
from certify.problem.terms import Term, Terms, multiplied_out
from certify.problem.writing import expression_text, polynomial_text

# The coefficients of a function that are not 0, by cell and term. Terms with no calls are linearly independent.
Vector = dict[tuple[CellIndex, Term], Expression]

# The bits that a Gram determinant gets: so many, and so many more for each function.
GRAM_BITS, GRAM_BITS_EACH = 1024, 64


def nonzero_terms(u: Expression, cell: Sequence[Expression] = ()) -> Terms:
    """Return the terms of an expanded expression that are not 0, on a cell with the constraints x - a and b - x."""

    def side(part: Call, argument: Terms) -> int:
        return _sign_on_cell(_nonzero(argument), cell) if part.name == "abs" and cell else 0

    return _nonzero(multiplied_out(u, side, expression_text))


def _nonzero(terms: Terms) -> Terms:
    return {term: c for term, c in terms.items() if sign(c)}


def _sign_on_cell(u: Terms, cell: Sequence[Expression]) -> int:
    """Return the sign of r if u = r g + c for a constraint g of the cell, with r c >= 0. Else return 0."""
    for g in map(nonzero_terms, cell):
        x = max(g)
        origin = ((0,) * len(x[0]), ())
        if x in u and u.keys() <= {x, origin}:
            ratio, zero = divide(u[x], g[x]), g[x].context().constant(0)
            if sign(subtract(u.get(origin, zero), multiply(ratio, g.get(origin, zero)))) * sign(ratio) >= 0:
                return sign(ratio)
    return 0


def _vector(problem: Problem, member: Member) -> Vector:
    found = ((cell, nonzero_terms(member.on(cell), cell_piece(problem, cell).inequalities)) for cell in cells(problem))
    return {(cell, term): c for cell, terms in found for term, c in terms.items()}


def _less(a: dict, factor: Expression, b: dict) -> dict:
    """Return a - factor * b, without the entries that are 0."""
    changed = {key: subtract(a[key], multiply(factor, c)) if key in a else -multiply(factor, c) for key, c in b.items()}
    return {key: c for key, c in (a | changed).items() if key not in changed or sign(c)}


def is_combination(problem: Problem, p: Expression, coefficients: Sequence[Expression]) -> bool:
    """Return True only if p is the sum of the space's members with these constants."""
    rest = _vector(problem, Member(expanded(p), start=()))
    for z, member in zip(coefficients, members(problem), strict=True):
        rest = _less(rest, expanded(z), _vector(problem, member))
    return not rest


class Membership:
    """The outcome of Gaussian elimination on the terms of the members and of p.

    `coefficients` are those of p, if it was found to be a member. `kept` are members that span the space.
    """

    def __init__(self, problem: Problem, p: Expression) -> None:
        self.problem, self.p = problem, Member(expanded(p), start=())
        self._rows: dict[object, tuple[int, Vector, dict[int, Expression]]] = {}
        basis, context = members(problem), ring(problem.variables)
        self.kept: list[Member] = []
        self._has_calls = False
        for index, member in enumerate(basis):
            rest, combination = self._reduced(member, {index: context.constant(1)})
            if rest:
                self._rows[max(rest)] = len(self._rows), rest, combination
                self.kept.append(member)
        rest, combination = self._reduced(self.p, {})
        zero = context.constant(0)
        self.coefficients = None if rest else tuple(-combination.get(i, zero) for i in range(len(basis)))

    def _reduced(self, member: Member, combination: dict[int, Expression]) -> tuple[Vector, dict[int, Expression]]:
        """Take multiples of the rows off the member, and the same off the combination."""
        rest = _vector(self.problem, member)
        self._has_calls |= any(calls for _, (_, calls) in rest)
        while pivots := [key for key in rest if key in self._rows]:
            pivot = min(pivots, key=lambda key: self._rows[key][0])
            _, row, made_of = self._rows[pivot]
            factor = divide(rest[pivot], row[pivot])
            rest, combination = _less(rest, factor, row), _less(combination, factor, made_of)
        return rest, combination

    def is_outside(self, points: Sequence[tuple[Expression, ...]]) -> bool:
        """Return True only if p is no member: by its monomials, or by its values at the points in the domain."""
        if self.coefficients is not None or not self._has_calls:
            return self.coefficients is None
        functions = [*self.kept, self.p]
        with ctx.workprec(GRAM_BITS + GRAM_BITS_EACH * len(functions)):
            rows: list[list[arb]] = []
            for point in (x for x in points if any(contains(piece, x) for piece in self.problem.domain)):
                cell = cell_at(self.problem, point)
                with suppress(Undefined):
                    rows.append([ball_of(value_at(u.on(cell), point)) for u in functions])
            return len(rows) >= len(functions) and bool((arb_mat(rows).transpose() * arb_mat(rows)).det() > 0)


def forbidden_term(problem: Problem, p: Expression) -> str | None:
    """Return a proved reason why a polynomial p is outside a space of monomials, which need not be listed."""
    terms, context = nonzero_terms(expanded(p)), ring(problem.variables)
    if problem.basis is not None or problem.knots or any(calls for _, calls in terms):
        return None
    highest = problem.degree + problem.least
    for exponent, _ in terms:
        term = f"it has a term in {polynomial_text(context.term(1, exponent))}"
        if problem.degrees is None and sum(exponent) > highest:
            return f"{term}, above degree {highest}"
        for x, k, n in zip(problem.variables, exponent, problem.degrees or ()):
            if k > n:
                return f"{term}, above degree {n} in {x}"
        if problem.parity not in (None, "odd" if sum(exponent) % 2 else "even"):
            return f"{term}, which is not {problem.parity}"
    top = add(context.constant(0), *(c for (exponent, _), c in terms.items() if sum(exponent) == highest))
    if problem.least and sign(top):
        return f"the coefficients of degree {highest} in f - p do not sum to one"
    return None
