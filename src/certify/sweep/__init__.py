"""Tables: one problem at several degrees, or every monomial of some degrees, proved side by side.

request         the keys become tasks
task, cluster   the tasks run on this machine or on a cluster, each in a process that can be stopped
run             what comes back, or is found in the folder, counts once it is verified here
entry, rows     a Row for each task, and the Table of them. Released pickles name both modules
text, latex     the layout of a table
"""

import os
from collections.abc import Callable

from certify.sweep.entry import Row
from certify.sweep.request import read_sweep
from certify.sweep.rows import Table
from certify.sweep.run import sweep

__all__ = ["Row", "Table", "table"]


def table(
    *,
    exact: bool | None = None,
    solver: str | None = None,
    out: str | os.PathLike[str] | None = None,
    timeout: float | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[str], None] | None = None,
    **keys: object,
) -> Table:
    """Prove E for a problem at each of several degrees, as in degree=range(2, 41, 2), with the keys of `solve`.

    Or, with the keys domain, d and n, prove it for every k1 >= ... >= kd >= 1 of degree n on each named domain.

    With `out`, each certificate is written to that folder as it comes, and those already there are verified and
    reused. An entry that fails, or takes more than `timeout` seconds, has an `error` and does not stop the others.
    `jobs` entries run at once, by default one on each core, or else the Dask `scheduler` shares them out.
    `progress` gets a line of text for each entry and each warning. Bad input raises InputError.

    >>> [row.k for row in table(domain="ball", d=3, n=range(4, 6))]
    [(2, 1, 1), (3, 1, 1), (2, 2, 1)]
    """
    tasks = read_sweep(keys.items(), exact, solver, timeout)
    report = progress or (lambda line: None)
    return sweep(tasks, out, jobs, scheduler, report, lambda row, line: report(line))
