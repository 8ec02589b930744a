"""The setting in which all work in doubles runs."""

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

import numpy as np
from flint import ctx
from threadpoolctl import ThreadpoolController, threadpool_limits

# The matrices are too small to keep more busy.
MOST_THREADS = 8
# With so many rows, the products of matrices are large enough to share among cores, and memory counts.
MANY_ROWS = 1200

Step = TypeVar("Step")


@contextmanager
def quiet_doubles() -> Iterator[None]:
    """Use one BLAS thread, which is faster on these small matrices and repeatable, and warn of nothing.

    An overflow or an ill-conditioned solve spoils a proposal at worst, and the result says what was proved.
    """
    with threadpool_limits(1), np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
        yield


def quietly(steps: Iterator[Step]) -> Iterator[Step]:
    """Take each step in `quiet_doubles`, but leave the caller's own setting in force between them."""
    while True:
        with quiet_doubles():
            step = next(steps, None)
        if step is None:
            return
        yield step


@contextmanager
def cores_for(rows: int) -> Iterator[None]:
    """With many rows, let BLAS and FLINT use the cores, or as many as OMP_NUM_THREADS says: 1 in a table's workers."""
    if rows < MANY_ROWS:
        yield
        return
    asked, before = os.environ.get("OMP_NUM_THREADS", ""), ctx.threads
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    count = max(1, min(cores, int(asked) if asked.isdecimal() else MOST_THREADS))
    try:
        ctx.threads = count
        # SciPy's wheel has a BLAS of its own. Were both to have threads, those that wait would keep the cores busy.
        pools = ThreadpoolController()
        of_scipy = [pool["filepath"] for pool in pools.info() if Path(pool["filepath"]).parent.name == "scipy.libs"]
        with pools.limit(limits=count), pools.select(filepath=of_scipy).limit(limits=1):
            yield
    finally:
        ctx.threads = before
