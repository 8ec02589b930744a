"""Run a sweep's tasks on a Dask cluster. Ignore this unless a sweep outgrows one machine.

Each Dask thread hands its task to a process of a pool, as a local sweep does. So the timeout holds, a crash does not
take the Dask worker down, and FLINT's global precision is never shared between threads.
"""

import contextlib
import time
import uuid
from collections.abc import Callable, Generator, Sequence
from typing import Any

from certify.errors import InputError
from certify.sweep.pool import Pool
from certify.sweep.task import Reply, Task, attempt, proving_pool

CONNECT_SECONDS = 10  # A scheduler that is up answers at once; Dask's own 30 s only delays the news of a typo.
POLL_SECONDS = 1  # How often to look whether the cluster still has workers.

_pools: dict[str, Pool] = {}  # On a Dask worker: the pool of each sweep that runs there.


def on_cluster(
    tasks: Sequence[Task], address: str, warn: Callable[[str], None]
) -> Generator[tuple[Task, Reply], None, None]:
    """Yield one reply for each task, as they finish. Dask gives the task of a lost worker to another."""
    sweep = uuid.uuid4().hex
    with _connect(address) as client:
        pending = {
            client.submit(_attempt, sweep, task, key=f"certify-{sweep}-{place}", priority=-place): task
            for place, task in enumerate(tasks)
        }
        try:
            yield from _collect(client, pending, warn)
        finally:
            with contextlib.suppress(Exception):  # The scheduler may be gone.
                if client.status == "running":
                    client.cancel(list(pending))
                    client.run(_close, sweep, on_error="ignore", callback_timeout=CONNECT_SECONDS)


def _connect(address: str) -> Any:
    try:
        import distributed
    except ImportError:
        raise InputError('--scheduler needs Dask: pip install "chebyshev-certify[cluster]"') from None
    try:
        return distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError):
        raise InputError(f"no Dask scheduler answers at {address!r}; an address looks like tcp://host:8786") from None


def _collect(
    client: Any, pending: dict[Any, Task], warn: Callable[[str], None]
) -> Generator[tuple[Task, Reply], None, None]:
    """Wait for the futures. With no worker at all, wait as long as one task may take, and then give up."""
    from distributed import wait

    patience = next(iter(pending.values())).timeout
    deserted: float | None = None
    while pending:
        with contextlib.suppress(Exception):  # A future's own error is reported when its result is read.
            wait(list(pending), timeout=POLL_SECONDS, return_when="FIRST_COMPLETED")
        for future in [future for future in pending if future.done()]:
            yield pending.pop(future), _reply(future)
        if _has_workers(client):
            deserted = None
        elif deserted is None:
            deserted = time.monotonic()
            warn("the cluster has no workers; waiting for one")
        elif patience and time.monotonic() - deserted > max(patience, CONNECT_SECONDS):
            for task in pending.values():
                yield task, Reply(error="the cluster had no workers until the timeout")
            return


def _has_workers(client: Any) -> bool:
    try:
        return bool(client.nthreads())
    except Exception:
        return False


def _reply(future: Any) -> Reply:
    try:
        return future.result(timeout=CONNECT_SECONDS)
    except Exception as error:
        return Reply(error=f"lost on the cluster: {type(error).__name__}: {error}")


def _attempt(sweep: str, task: Task) -> Reply:
    return attempt(_pools.setdefault(sweep, proving_pool()), task)


def _close(sweep: str) -> None:
    # The closed pool stays, so that a task which starts after this call starts no process.
    _pools.setdefault(sweep, proving_pool()).close()
