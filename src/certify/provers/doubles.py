"""The setting in which all work in doubles runs."""

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeVar

import numpy as np
from flint import ctx
from threadpoolctl import threadpool_limits

# The matrices are too small to keep more busy.
MOST_THREADS = 8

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
def all_cores() -> Iterator[None]:
    """Let BLAS and FLINT use the cores, or as many as OMP_NUM_THREADS says. A table's workers have that set to 1."""
    asked, before = os.environ.get("OMP_NUM_THREADS", ""), ctx.threads
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    count = max(1, min(cores, int(asked) if asked.isdecimal() else MOST_THREADS))
    try:
        ctx.threads = count
        with threadpool_limits(count):
            yield
    finally:
        ctx.threads = before
