"""Run a sweep's tasks on the cores of this machine."""

import os
from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed

from certify.sweep.task import Reply, TableTask, attempt, proving_pool


def usable_cores() -> int:
    """Return the number of cores that this process may run on."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def on_this_machine(tasks: Sequence[TableTask], jobs: int) -> Generator[tuple[TableTask, Reply], None, None]:
    """Yield one reply for each task, as they finish. No worker outlives the generator."""
    pool, threads = proving_pool(), ThreadPoolExecutor(jobs)
    try:
        futures = {threads.submit(attempt, pool, task): task for task in tasks}
        for future in as_completed(futures):
            yield futures.pop(future), future.result()
    finally:
        pool.close()
        threads.shutdown(cancel_futures=True)
