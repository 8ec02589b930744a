"""How a signed permutation g of the variables acts on the coefficients z of p, and which z it leaves unchanged.

The symmetry is that of the difference: f - p becomes sign * (f - p)(g(x)). So x^3 + x^2 by quadratics on [-1, 1] has
the symmetry x -> -x, though f is not odd. An f that is no polynomial counts as 0 here, and must be symmetric itself.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from flint import fmpq, fmpq_mat, fmpq_mpoly

from certify.algebra.equations import AffineSpace, LinearEquation, solutions
from certify.problem.expression import Expression, rational_value
from certify.problem.space import CellIndex, Member, cells, knots_of
from certify.problem.statement import Exponent, Problem, ring
from relax.linear import pivots
from relax.program.symmetry import Map, SignedMap, monomial_image, orbit_sums

# A spline or a polynomial, by its coefficient for each cell and monomial, and a z by its entries. Zeros are left out.
Terms = dict[tuple[CellIndex, Exponent], fmpq]
Coefficients = dict[int, fmpq]


def _terms(member: Member, all_cells: Sequence[CellIndex]) -> Terms:
    pieces = ((cell, member.on(cell)) for cell in all_cells)
    return {(cell, tuple(map(int, k))): c for cell, v in pieces if isinstance(v, fmpq_mpoly) for k, c in v.terms()}


def _sum(*multiples: tuple[fmpq | int, Terms]) -> Terms:
    found: Terms = defaultdict(fmpq)
    for factor, terms in multiples:
        for key, c in terms.items():
            found[key] += factor * c
    return {key: c for key, c in found.items() if c}


class PolynomialSpace:
    """A space of rational polynomials or splines, with the function f that it approximates."""

    def __init__(self, problem: Problem, basis: Sequence[Member]) -> None:
        self._problem, self._cells, self._constant = problem, cells(problem), ring(problem.variables).constant
        self._knots = [list(map(rational_value, knots)) for knots in knots_of(problem)]
        self._members = [_terms(member, self._cells) for member in basis]
        self._f = _terms(Member(problem.f, self._cells[0]), self._cells) if isinstance(problem.f, fmpq_mpoly) else {}
        # In a space of monomials a member's last term is in no other member, even with `least`: it is x^k - x1^n.
        is_of_monomials = problem.basis is None and not problem.knots
        self._places = {[*terms][-1][1]: j for j, terms in enumerate(self._members)} if is_of_monomials else None

    def image(self, z: Coefficients, g: Map, sign: int) -> Coefficients | None:
        """Return the coefficients of the q with f - q = sign * (f - p)(g(x)), or None if the space lacks that q."""
        if not self._keeps_knots(g):
            return None
        difference = _sum((1, self._f), (-1, self._combination(z)))
        return self._coefficients(_sum((1, self._f), (-sign, self._composed(difference, g))))

    def symmetric(self, group: Sequence[SignedMap]) -> AffineSpace:
        """Return the z that are their own images. By convexity, one of them is a best approximant."""
        if self._places is None:
            equations = [equation for g, sign in group for equation in self._equations(g, sign)]
            found = solutions(equations, len(self._members), ring(self._problem.variables))
        else:
            found = self._by_orbit_sums(self._places, group)
        assert found is not None  # The mean over the group is symmetric.
        return found

    def _by_orbit_sums(self, places: Mapping[Exponent, int], group: Sequence[SignedMap]) -> AffineSpace | None:
        """Let p cancel all the terms of f that it can, and then add to f - p the sum of each orbit of monomials.

        With `least`, x1^n is a member too for the moment, and the top coefficients of p must sum to 0.
        """
        problem, m, (cell,) = self._problem, len(places), self._cells
        top = problem.degree + 1
        if problem.least:
            lower = {k: j for k, j in places.items() if sum(k) < top}
            places = {**lower, (top, *[0] * (len(problem.variables) - 1)): m, **places}
        origin = {j: self._constant(self._f.get((cell, k), 0)) for k, j in places.items()}
        entry: dict[int, Expression] = {sign: self._constant(-sign) for sign in (1, -1)}
        directions = tuple({places[k]: entry[sign] for k, sign in v.items()} for v in orbit_sums(places, group))
        space = AffineSpace(tuple(origin[j] for j in range(len(places))), directions)
        if not problem.least:
            return space
        top_sum = LinearEquation(self._constant(0), {j: self._constant(1) for k, j in places.items() if sum(k) == top})
        found = space.restricted([top_sum])
        return found and AffineSpace(found.origin[:m], tuple({j: v[j] for j in v if j < m} for v in found.directions))

    def _equations(self, g: Map, sign: int) -> list[LinearEquation]:
        """Return that (f - p) - sign * (f - p)(g(x)) has no term."""
        rows: dict[tuple[CellIndex, Exponent], dict[int, Expression]] = defaultdict(dict)
        for j, terms in enumerate((self._f, *self._members), -1):
            for key, c in _sum((1, terms), (-sign, self._composed(terms, g))).items():
                rows[key][j] = self._constant(c)
        return [LinearEquation(-row.pop(-1, self._constant(0)), row) for row in rows.values()]

    def _keeps_knots(self, g: Map) -> bool:
        if any(knot is None for knots in self._knots for knot in knots):
            return False
        mirrored = [[-knot for knot in knots[::-1] if knot is not None] for knots in self._knots]
        return [self._knots[j - 1] if j > 0 else mirrored[-j - 1] for j in g] == self._knots

    def _composed(self, terms: Terms, g: Map) -> Terms:
        """Return the function at g(x). On a cell, it is made from the polynomial on the cell's image."""
        sources = {
            tuple(cell[j - 1] if j > 0 else len(self._knots[-j - 1]) - cell[-j - 1] for j in g): cell
            for cell in self._cells
        }
        images = ((sources[cell], *monomial_image(k, g), c) for (cell, k), c in terms.items())
        return {(cell, k): sign * c for cell, k, sign, c in images}

    def _combination(self, z: Coefficients) -> Terms:
        return _sum(*((c, self._members[j]) for j, c in z.items()))

    def _coefficients(self, function: Terms) -> Coefficients | None:
        """Return the function's coefficients in the basis, if it lies in the space."""
        if self._places is not None or not function:
            z = {self._places[k]: c for (_, k), c in function.items() if self._places and k in self._places}
            return z if self._combination(z) == function else None
        columns, m = [*self._members, function], len(self._members)
        keys = list(dict.fromkeys(key for terms in columns for key in terms))
        echelon, bound = pivots(fmpq_mat(len(keys), m + 1, [terms.get(key, 0) for key in keys for terms in columns]))
        return None if m in bound else {j: echelon[i, m] for i, j in enumerate(bound)}
