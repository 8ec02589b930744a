"""The lower proof: contacts become exact sites, and the equations get the weights that cancel what those leave."""

from collections.abc import Sequence

import numpy as np
from flint import arb, arb_mat, fmpq

from certify.algebra.dependence import echelon
from certify.problem.constants import ball_of
from certify.provers.subdivision.exchange import Estimate, FaceSample
from certify.provers.subdivision.points import site_of
from certify.provers.subdivision.setting import Setting
from certify.provers.subdivision.values import spanning
from certify.rounding.lower.sites import Site, SiteBound, signed_row, site_bound
from relax.precise import Stalled, rational

# A cycle's weights are at least this many times those that the equations need of its sites.
CYCLE_ROOM = 10
# The weights of the linear program are good to so many digits.
PROGRAM_DIGITS = 10

Support = Sequence[tuple[FaceSample, arb]]


def support_of(setting: Setting, estimate: Estimate) -> Support:
    """Return few samples whose weights give the same bound as those of the linear program."""
    from scipy.optimize import nnls

    exchange, weights = setting.exchange, estimate.solution.weights
    table = np.column_stack(exchange.program())[: len(weights)]
    few = nnls(table.T, weights @ table, maxiter=100 * len(table))[0]
    return [(exchange.samples[i], arb(few[i])) for i in np.flatnonzero(few > 10.0**-PROGRAM_DIGITS)]


def lower_bound(setting: Setting, support: Support, digits: int) -> SiteBound | None:
    """Return the proof from samples whose weights cancel y to so many digits, or None."""
    requirements, exchange, weighted = setting.requirements, setting.exchange, dict[str, tuple[Site, fmpq]]()

    def weigh(site: Site, weight: fmpq) -> None:
        weighted[str(site)] = site, weighted.get(str(site), (site, fmpq(0)))[1] + weight

    try:
        for sample, size in support:
            site = site_of(sample.face, sample.point, digits)
            weigh(site, rational(size * (sample.side if sample.is_error else 1) / exchange.unit(sample.face)))
        errors = [i for i, sample in enumerate(exchange.samples) if sample.is_error]
        padding = [exchange.samples[errors[i]] for i in spanning(exchange.table[errors, 1:])]
        spare = [site_of(sample.face, sample.point, 6) for sample in padding]
    except Stalled:
        return None
    for cycle in (cycle for each in reversed(setting.equations) for cycle in each.cycles):
        multipliers = _multipliers(setting, list(weighted.values()))
        needed = max((abs(w) for site, w in multipliers if any(site == own for own, _ in cycle)), default=fmpq(0))
        factor = (CYCLE_ROOM * needed or min(abs(w) for _, w in weighted.values())) / min(w for _, w in cycle)
        for site, w in cycle:
            weigh(site, factor * w)
    for site, w in _multipliers(setting, list(weighted.values())):
        weigh(site, w)
    return site_bound(requirements, [pair for pair in weighted.values() if pair[1]], [*setting.sites, *spare], digits)


def _multipliers(setting: Setting, weighted: Sequence[tuple[Site, fmpq]]) -> list[tuple[Site, fmpq]]:
    """Return weights at the sites of the equations that cancel, as far as they can, what the weighted sites leave."""
    rows = [list(map(ball_of, row[1:])) for each in setting.equations for row in each.rows]
    if not (pivots := echelon(rows).pivots):
        return []
    given = [[w * a for a in signed_row(setting.requirements[x.requirement], x.point)[1:]] for x, w in weighted]
    rest = arb_mat([[sum((row[j] for row in given), arb(0))] for j in pivots])
    matrix = arb_mat([[rows[i][j] for i in pivots.values()] for j in pivots])
    found = matrix.solve(rest, nonstop=True, algorithm="approx")
    return [(setting.sites[i], rational(w)) for i, w in zip(pivots.values(), found.entries())]
