"""The rank test of Curto and Fialkow, and the atoms of flat moments by the method of Henrion and Lasserre."""

from dataclasses import dataclass

import numpy as np

from relax.paper.basis import Basis, Terms
from relax.paper.module import Module, degree_of
from relax.precise import Floats

# The measures have mass one together. The rank ends where an eigenvalue is below NOISE, and DROP times the one before.
NOISE, DROP = 1e-5, 1e-3
# Atoms must meet each moment, and each constraint, to within this.
MISFIT = 1e-4


@dataclass(frozen=True)
class RankTest:
    """The ranks of the Hankel matrices of orders 0, 1, ..., and the lowest order at which they are flat, if any.

    The atoms are a row of coordinates and then a weight for each point, or None if none reproduce the moments.
    """

    ranks: tuple[int, ...]
    order: int | None
    atoms: Floats | None


def rank_test(moments: Floats, module: Module, basis: Basis, degree: int) -> RankTest:
    """Test the moments at each order s with 2s >= degree, so that the atoms integrate f as the moments do."""
    top = basis.degree // 2
    hankel = _hankel(moments, basis, {(0,) * basis.d: 1.0}, top)
    ranks = tuple(_rank(hankel[: basis.size(s), : basis.size(s)]) for s in range(top + 1))
    orders = range(max(module.shift, (degree + 1) // 2), top + 1)
    flat = [s for s in orders if len(set(ranks[s - module.shift : s + 1])) == 1]
    for s in flat:
        points = _points(moments, basis, hankel, s - 1, ranks[s])
        if (atoms := weighted(points, moments, module, basis, 2 * s)) is not None:
            return RankTest(ranks, s, atoms)
    return RankTest(ranks, min(flat, default=None), None)


def _hankel(moments: Floats, basis: Basis, g: Terms, order: int) -> Floats:
    return np.asarray((basis.squares(g, order).T @ moments).reshape(basis.size(order), -1))


def _rank(hankel: Floats) -> int:
    values = np.append(1, np.sort(abs(np.linalg.eigvalsh(hankel)))[::-1])
    drops = np.flatnonzero((values[1:] < NOISE) & (values[1:] < DROP * values[:-1]))
    return int(drops[0]) if len(drops) else len(hankel)


def _points(moments: Floats, basis: Basis, hankel: Floats, order: int, rank: int) -> Floats:
    """Return the joint eigenvalues of multiplication by the variables, in a basis that the moments make orthonormal."""
    n = basis.size(order)
    values, vectors = np.linalg.eigh(hankel[:n, :n])
    frame = vectors[:, n - rank :] / np.sqrt(abs(values[n - rank :]))
    units = [{tuple(e): 1.0} for e in np.eye(basis.d, dtype=int).tolist()]
    products = np.array([frame.T @ _hankel(moments, basis, x, order) @ frame for x in units])
    # Symmetric points differ along a direction whose coordinates have no rational relation.
    joint = np.linalg.eigh(np.tensordot(np.exp(-np.arange(basis.d) / 2), products, 1))[1]
    return np.asarray(np.einsum("ja,ijk,ka->ai", joint, products, joint))


def weighted(points: Floats, moments: Floats, module: Module, basis: Basis, degree: int) -> Floats | None:
    """Return the points with positive weights, if they lie in the piece and reproduce the moments up to the degree."""
    values, wanted = basis.values(points, degree), moments[: basis.size(degree)]
    weights = np.linalg.lstsq(values.T, wanted)[0]

    def at_points(g: Terms) -> Floats:
        return basis.values(points, degree_of(g)) @ basis.vector(g)[: basis.size(degree_of(g))]

    misfits = [abs(weights @ values - wanted), *(-at_points(g) for g in module.inequalities)]
    misfits += [abs(at_points(h)) for h in module.equations]
    fits = (weights > 0).all() and all((misfit <= MISFIT).all() for misfit in misfits)
    return np.column_stack([points, weights]) if fits else None
