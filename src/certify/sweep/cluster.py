"""Run a sweep's tasks on a Dask cluster. Ignore this unless a sweep outgrows one machine.

Each Dask thread hands its task to a process of a pool, as a local sweep does. So the timeout holds, a crash does not
take the Dask worker down, and FLINT's global precision is never shared between threads.
"""

import contextlib
import logging
import math
import time
import uuid
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from typing import Any

from certify.errors import InputError
from certify.sweep.task import Replies, Reply, TableTask, attempt, proving_pool
from certify.workers.pool import Pool

CONNECT_SECONDS = 10  # A scheduler that is up answers at once; Dask's own 30 s only delays the report of a typo.
POLL_SECONDS = 0.2  # How often to look for answers, and for workers that came or went.

PORTS = range(1, 2**16)
SCHEDULER_LOST = "the connection to the scheduler was lost"

_pools: dict[str, Pool] = {}  # On a Dask worker: the pool of each sweep that runs there.


def on_cluster(tasks: Sequence[TableTask], address: str, warn: Callable[[str], None]) -> Replies:
    """Yield one reply for each task, as they finish. Dask gives the task of a lost worker to another."""
    sweep = uuid.uuid4().hex
    with _without_log(), _connect(address) as client:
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


@contextlib.contextmanager
def _without_log() -> Iterator[None]:
    """Dask's client logs a traceback for a lost connection, which the rows report in a line."""
    log = logging.getLogger("distributed.client")
    before, log.disabled = log.disabled, True
    try:
        yield
    finally:
        log.disabled = before


def _connect(address: str) -> Any:
    try:
        import distributed
    except ImportError:
        raise InputError('--scheduler needs Dask: pip install "chebyshev-certify[cluster]"') from None
    # A client that fails for any reason but the network's hangs as it closes, so those reasons are ruled out first.
    try:
        host, port = distributed.comm.get_address_host_port(address)
    except (ValueError, ImportError):
        host = port = None
    if not host or port not in PORTS:
        raise InputError(f"{address!r} is not the address of a scheduler, which looks like tcp://host:8786")
    try:
        if address.startswith("tls://") and not distributed.Security().get_connection_args("client")["ssl_context"]:
            raise InputError("a tls:// address needs the certificates in Dask's configuration: distributed.comm.tls")
        return distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, RuntimeError):
        raise InputError(f"no Dask scheduler answers at {address!r}") from None


def _collect(client: Any, pending: dict[Any, TableTask], warn: Callable[[str], None]) -> Replies:
    """Wait for the futures. With no worker at all, wait as long as one task may take, and then give up."""
    timeout = next(iter(pending.values())).timeout
    longest_wait = math.inf if timeout is None else max(timeout, CONNECT_SECONDS)
    known: set[str] | None = None
    last_seen = time.monotonic()
    while pending:
        for future in [future for future in pending if future.done()]:
            yield pending.pop(future), _reply(future)
        if not pending:
            return
        try:
            workers = set(client.nthreads())
        except Exception:
            yield from ((task, Reply(error=SCHEDULER_LOST)) for task in pending.values())
            return
        for lost in sorted((known or set()) - workers):
            warn(f"the worker {lost} is gone; its entries go to the others")
        if not workers and workers != known:
            warn("the cluster has no workers; waiting for one")
        if workers or workers != known:
            last_seen = time.monotonic()
        elif time.monotonic() - last_seen > longest_wait:
            yield from ((task, Reply(error="no worker came before the timeout")) for task in pending.values())
            return
        known = workers
        time.sleep(POLL_SECONDS)


def _reply(future: Any) -> Reply:
    try:
        return future.result()
    except CancelledError:  # Nobody else knows these futures, so Dask has cancelled them itself.
        return Reply(error=SCHEDULER_LOST)
    except Exception as error:
        return Reply(error=f"lost on the cluster: {type(error).__name__}: {error}")


def _attempt(sweep: str, task: TableTask) -> Reply:
    return attempt(_pools.setdefault(sweep, proving_pool()), task)


def _close(sweep: str) -> None:
    # The closed pool stays, so that a task which starts after this call starts no process.
    _pools.setdefault(sweep, proving_pool()).close()
