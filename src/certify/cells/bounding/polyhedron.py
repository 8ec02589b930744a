"""Exact linear programming: the best bound on a linear form that follows from linear facts."""

from collections.abc import Sequence

from flint import fmpq, fmpq_mat, fmpq_mpoly, fmpz

from certify.cells.bounding.facts import Empty, Fact, Term, constant, total


def gradient(form: fmpq_mpoly) -> list[fmpq]:
    """Return the coefficient of each variable in a polynomial of degree at most one."""
    found = [fmpq(0)] * form.context().nvars()
    for exponent, coefficient in form.terms():
        if 1 in exponent:
            found[exponent.index(1)] = coefficient
    return found


class Polyhedron:
    """The set where some facts of degree at most one hold, in d variables."""

    def __init__(self, facts: Sequence[Fact], d: int) -> None:
        self.facts = facts
        rows = [[*gradient(fact.polynomial), constant(fact.polynomial)] for fact in facts]
        # Walls |x_i| <= far give a first basis. By Cramer's rule each face meets their inside, so no bound moves.
        whole = fmpq_mat(rows).numer_denom()[0].entries() if rows else []
        far = ((d + 1) * max([fmpz(1), *map(abs, whole)])) ** d + 1
        walls = [[sign * (i == j) for j in range(d)] + [far] for i in range(d) for sign in (1, -1)]
        self.rows = rows + walls
        self.matrix = fmpq_mat(self.rows)
        self._ceilings: dict[str, Fact | None] = {}

    def ceiling(self, form: fmpq_mpoly) -> Fact | None:
        """Return the fact b - form >= 0 with the least b, or None if there is none. Raise Empty if the set is."""
        if (key := repr(form)) not in self._ceilings:
            self._ceilings[key] = self._optimum(form)
        return self._ceilings[key]

    def _optimum(self, form: fmpq_mpoly) -> Fact | None:
        """Run the dual simplex method. The lexicographic ratio test keeps it from cycling.

        The basis is d rows that meet in a vertex, and -form is a combination of their gradients with weights >= 0.
        Each step brings in the row that the vertex violates most.
        """
        goal = [-slope for slope in gradient(form)]
        d = len(goal)
        basis = [len(self.facts) + 2 * i + (slope < 0) for i, slope in enumerate(goal)]
        first = fmpq_mat([goal] + [self.rows[k][:d] for k in basis])
        while True:
            inverse = fmpq_mat([self.rows[k][:d] for k in basis]).inv()
            vertex = inverse * fmpq_mat(d, 1, [-self.rows[k][d] for k in basis])
            values = (self.matrix * fmpq_mat(d + 1, 1, [*vertex.entries(), 1])).entries()
            weights = first * inverse
            if (worst := min(values)) >= 0:
                break
            entering = values.index(worst)
            steps = (fmpq_mat(1, d, self.rows[entering][:d]) * inverse).entries()
            ratios = [([weights[j, i] / step for j in range(d + 1)], i) for i, step in enumerate(steps) if step > 0]
            if not ratios:
                # The gradients of these rows cancel. The walls are too far away to be among them.
                rows = [(fmpq(1), entering), *((-step, k) for step, k in zip(steps, basis) if step != 0)]
                raise Empty(total(Term(weight, (self.facts[k],)) for weight, k in rows))
            basis[min(ratios)[1]] = entering
        used = [(weights[0, i], k) for i, k in enumerate(basis) if weights[0, i] != 0]
        if any(k >= len(self.facts) for _, k in used):
            return None
        return total(Term(weight, (self.facts[k],)) for weight, k in used)

    def extent(self, form: fmpq_mpoly) -> tuple[fmpq, fmpq] | None:
        """Return the least and the greatest value of the form, or None if it lacks either."""
        below, above = self.ceiling(-form), self.ceiling(form)
        if below is None or above is None:
            return None
        return constant(form - below.polynomial), constant(form + above.polynomial)

    def box(self, forms: Sequence[fmpq_mpoly]) -> list[tuple[fmpq, fmpq]] | None:
        """Return the extent of each form, or None if one is unbounded."""
        extents = [extent for form in forms if (extent := self.extent(form))]
        return extents if len(extents) == len(forms) else None
