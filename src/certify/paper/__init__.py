"""`certify relax`: the paper's numerical procedure on any problem. It proves nothing, and writes no certificate.

affine.py checks that the problem is of the paper's kind, hierarchy.py solves one level by relax/paper/, and result.py
holds and prints what that gives.
"""

from collections.abc import Callable

from certify.options import read_options
from certify.paper.hierarchy import Hierarchy
from certify.paper.result import Relaxation
from certify.reading import Request, read_keys
from certify.threads import alone

# Without a level, it rises at most this far above the lowest.
EXTRA_LEVELS = 4


@alone()
def relax(*, solver: str | None = None, **keys: object) -> Relaxation:
    """Solve the paper's two semidefinite programs, apply the rank test and extract the atoms. This is no proof.

    The keys are those of `solve`, and `level`. Without one, the level rises until the atoms are found or the programs
    grow large. Falling short does not raise: see `shortfall`. Bad input raises InputError.

    >>> round(float(relax(k=(1, 1, 1), domain="simplex").primal) * 72, 6)
    1.0
    """
    return relax_request(read_keys(keys, extra=frozenset({"level"})), solver, lambda step: None)


def relax_request(request: Request, solver: str | None, report: Callable[[str], None]) -> Relaxation:
    """Return the relaxation of a problem that has been read."""
    solver = read_options(solver=solver).solver
    report("bounding the domain")
    hierarchy = Hierarchy(request.problem)
    first = request.level or hierarchy.lowest
    hierarchy.require(first, solver)
    higher = () if request.level else range(first + 1, first + EXTRA_LEVELS + 1)
    tried = []
    for level in (first, *filter(hierarchy.is_quick, higher)):
        report(f"solving level {level}")
        tried.append(found := hierarchy.at(level, solver))
        if found.shortfall is None and (found.signature or found.is_zero):
            break
    return max(tried, key=lambda found: (found.primal is not None, found.shortfall is None, found.flat, found.level))
