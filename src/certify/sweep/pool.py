"""Worker processes that can be stopped one by one: a solver deep in compiled code heeds nothing less.

They are fresh interpreters and never import the caller's `__main__`, so scripts need no guard and notebooks work.
"""

import contextlib
import importlib
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from certify.errors import CertifyError

T = TypeVar("T")

# The entries run side by side, so threads inside one would only compete for the same cores.
ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "BLIS", "RAYON")} | {
    "VECLIB_MAXIMUM_THREADS": "1"
}

LONGEST_TIMEOUT = threading.TIMEOUT_MAX / 2  # seconds; adding the present time to it must not overflow


class Failed(CertifyError):
    """A call raised an error, ran out of time or lost its process."""


class TimedOut(Failed):
    """A call was stopped because its time was up."""


class Pool:
    """Run each call in a process of its own, reusing the idle ones. Any number of threads may call at once."""

    def __init__(self, modules: Sequence[str] = ()) -> None:
        """Each process imports the modules once, before any call's time starts to count."""
        self._modules = tuple(modules)
        self._lock = threading.Lock()
        self._started: list[subprocess.Popen[bytes]] = []
        self._idle: list[subprocess.Popen[bytes]] = []
        self._closed = False

    def call(self, function: Callable[..., T], *arguments: object, timeout: float | None = None) -> T:
        """Return function(*arguments), or raise Failed. A call that fails leaves the pool fit for the next."""
        process = self._take()
        try:
            return _ask(process, function, arguments, timeout)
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
            _bury(process)

    def _take(self) -> subprocess.Popen[bytes]:
        with self._lock:
            if self._closed:
                raise Failed("the sweep was stopped")
            while self._idle:
                process = self._idle.pop()
                if process.poll() is None:
                    return process
            process = _start()
            self._started.append(process)
        try:
            _ask(process, _import_all, (self._modules,), None)
        except Failed:
            _bury(process)
            raise
        return process


def _start() -> subprocess.Popen[bytes]:
    # With -P and the caller's path, the child finds exactly the modules that the caller does.
    path = os.pathsep.join(os.path.abspath(folder) for folder in sys.path)
    try:
        return subprocess.Popen(
            [sys.executable, "-P", "-c", "from certify.sweep.child import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, **ONE_THREAD, "PYTHONPATH": path},
        )
    except OSError as error:
        raise Failed(f"no worker process could be started: {error.strerror}") from None


def _import_all(modules: Sequence[str]) -> None:
    for module in modules:
        importlib.import_module(module)


def _ask(process: subprocess.Popen[bytes], function: Callable, arguments: tuple, timeout: float | None) -> Any:
    assert process.stdin and process.stdout
    expired = threading.Event()

    def expire() -> None:
        expired.set()
        process.kill()

    alarm = threading.Timer(LONGEST_TIMEOUT if timeout is None else min(timeout, LONGEST_TIMEOUT), expire)
    alarm.daemon = True
    alarm.start()
    try:
        pickle.dump(pickle.dumps((function, arguments)), process.stdin)
        process.stdin.flush()
        value, reason = pickle.load(process.stdout)
    except (OSError, ValueError, EOFError, pickle.UnpicklingError):
        _bury(process)
        if expired.is_set():
            raise TimedOut("the time was up") from None
        raise Failed(f"the worker process was lost (status {process.returncode}), perhaps for lack of memory") from None
    finally:
        alarm.cancel()
        alarm.join()
    if expired.is_set():  # The answer came just before the alarm.
        _bury(process)
    if reason is not None:
        raise Failed(reason)
    return value


def _bury(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    process.wait()
    for pipe in (process.stdin, process.stdout):
        with contextlib.suppress(OSError):
            if pipe:
                pipe.close()
