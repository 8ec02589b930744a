"""One entry of a table as plain data, and how a process of this machine turns it into a reply."""

import os
import pickle
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass, replace

from certify.errors import InputError
from certify.problem.statement import Problem
from certify.workers.pool import Failed, Pool, Report


@dataclass(frozen=True)
class TableTask:
    """A packed problem, and what is asked about it. In a table of monomials, the problem is x^k on the named domain."""

    packed: bytes
    digits: int
    exact: bool | None = None
    solver: str | None = None
    timeout: float | None = None
    domain: str = ""
    k: tuple[int, ...] = ()

    def problem(self) -> Problem:
        return pickle.loads(self.packed)


@dataclass(frozen=True)
class Reply:
    """What a worker says that it proved. With an error, the certificate is from before things went wrong."""

    certificate: bytes | None = None
    shortfall: str | None = None
    search: str | None = None
    seconds: dict[str, float] | None = None
    error: str | None = None


Replies = Generator[tuple[TableTask, Reply], None, None]


def on_this_machine(tasks: Sequence[TableTask], jobs: int | None) -> Replies:
    """Yield a reply for each task, as they finish, by default on all usable cores. No worker outlives the generator."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    pool, threads = proving_pool(), ThreadPoolExecutor(int(jobs or cores))
    try:
        futures = {threads.submit(attempt, pool, task): task for task in tasks}
        for future in as_completed(futures):
            yield futures.pop(future), future.result()
    finally:
        pool.close()
        threads.shutdown(cancel_futures=True)


def proving_pool() -> Pool:
    """Return a pool whose processes have loaded the pipeline before a task's time starts."""
    return Pool(["certify.provers.pipeline"])


def attempt(pool: Pool, task: TableTask) -> Reply:
    """Return the best reply to the task, whatever becomes of the process that works on it."""
    best = Reply()
    try:
        for reply in pool.stream(replies, task, timeout=task.timeout):
            best = reply
    except (Failed, InputError, MemoryError) as failure:
        return replace(best, error=str(failure) or "out of memory")
    return best


def replies(task: TableTask, progress: Report) -> Iterator[Reply]:
    """Yield ever better replies. This runs in the worker."""
    from certify.provers.pipeline import outcomes

    for outcome in outcomes(task.problem(), task.digits, task.exact, task.solver):
        yield Reply(outcome.certificate, outcome.shortfall, outcome.search, outcome.seconds)
