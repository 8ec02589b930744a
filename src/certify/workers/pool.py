"""Worker processes that can be stopped one by one: a solver in compiled code stops only if it is killed.

They are fresh interpreters and never import the caller's `__main__`, so scripts need no guard and notebooks work.
"""

import contextlib
import importlib
import os
import pickle
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from subprocess import DEVNULL, PIPE, Popen
from typing import Any, TypeVar

from certify.errors import CertifyError
from certify.workers.messages import receive, send

T = TypeVar("T")
Report = Callable[[str], None]
Process = Popen[bytes]

# Workers run side by side, so threads inside one would only compete for the same cores.
THREAD_VARIABLES = [f"{library}_NUM_THREADS" for library in ("OMP", "OPENBLAS", "MKL", "BLIS", "RAYON")]
ONE_THREAD = dict.fromkeys([*THREAD_VARIABLES, "VECLIB_MAXIMUM_THREADS"], "1")

LONGEST_TIMEOUT = threading.TIMEOUT_MAX / 2  # seconds; adding the present time to it must not overflow


class Failed(CertifyError):
    """A call raised an unforeseen error, or was cut short."""


class CutShort(Failed):
    """A call's time was up, or its process was lost."""


class Pool:
    """Run each call in a process of its own, reusing the idle ones. Any number of threads may call at once."""

    def __init__(self, modules: Sequence[str] = ()) -> None:
        """Each process imports the modules once, before any call's time starts to count."""
        self._modules = tuple(modules)
        self._lock = threading.Lock()
        self._started: list[Process] = []
        self._idle: list[Process] = []
        self._closed = False

    def stream(
        self,
        function: Callable[..., Iterable[T]],
        *arguments: object,
        timeout: float | None = None,
        progress: Report | None = None,
    ) -> Iterator[T]:
        """Yield what function(*arguments, progress) yields. Pass on InputError and MemoryError, or raise Failed.

        A call that fails or is abandoned leaves the pool fit for the next.
        """
        process = self._take()
        try:
            yield from _ask(process, (function, arguments), timeout, progress)
        finally:
            with self._lock:
                self._idle.append(process)

    def close(self) -> None:
        """End every process, busy or not, and wait until it has gone. Later calls fail."""
        with self._lock:
            self._closed = True
        for process in self._started:
            process.kill()
        for process in self._started:
            _stop(process)

    def _take(self) -> Process:
        with self._lock:
            if self._closed:
                raise CutShort("the work was stopped")
            while self._idle:
                process = self._idle.pop()
                if process.poll() is None:
                    return process
            process = _start()
            self._started.append(process)
        try:
            list(_ask(process, (_imported, (self._modules,)), None, None))
        except Failed:
            _stop(process)
            raise
        return process


def _start() -> Process:
    # With -P and the caller's path, the child finds exactly the modules that the caller does.
    path = os.pathsep.join(os.path.abspath(folder) for folder in sys.path)
    environment = {**os.environ, **ONE_THREAD, "PYTHONPATH": path}
    command = [sys.executable, "-P", "-c", "from certify.workers.child import serve; serve()"]
    try:
        return Popen(command, stdin=PIPE, stdout=PIPE, stderr=DEVNULL, env=environment)
    except OSError as error:
        raise Failed(f"no worker process could be started: {error.strerror}") from None


def _imported(modules: Sequence[str], _: Report) -> list[str]:
    return [importlib.import_module(module).__name__ for module in modules]


def _ask(process: Process, call: object, timeout: float | None, progress: Report | None) -> Iterator[Any]:
    """Yield the call's values. The process lives on only if it came to the call's end in time."""
    expired, kind, content = threading.Event(), "step", None

    def expire() -> None:
        expired.set()
        process.kill()

    alarm = threading.Timer(LONGEST_TIMEOUT if timeout is None else min(timeout, LONGEST_TIMEOUT), expire)
    alarm.daemon = True
    alarm.start()
    try:
        for kind, content in _answers(process, call):
            if kind == "value":
                yield content
            elif kind == "step" and progress:
                progress(content)
    finally:
        alarm.cancel()
        alarm.join()
        if expired.is_set() or kind not in ("end", "error"):
            _stop(process)
    if kind == "error":
        raise content if isinstance(content, Exception) else Failed(content)
    if kind != "end":
        lost = f"the worker process was lost (status {process.returncode}), perhaps for lack of memory"
        raise CutShort(f"timed out after {timeout:g} s" if expired.is_set() else lost)


def _answers(process: Process, call: object) -> Iterator[tuple[str, Any]]:
    """Send the call, and yield the answers until its end, its error or the death of the process."""
    assert process.stdin and process.stdout
    kind = "step"
    with contextlib.suppress(OSError, ValueError, EOFError, pickle.UnpicklingError):
        send(process.stdin, call)
        while kind not in ("end", "error"):
            kind, content = pickle.loads(receive(process.stdout))
            yield kind, content


def _stop(process: Process) -> None:
    process.kill()
    process.wait()
    for pipe in filter(None, (process.stdin, process.stdout)):
        with contextlib.suppress(OSError):
            pipe.close()
