"""The loop of a worker process: read a call from standard input, and write what it yields to standard output."""

import os
import pickle
import queue
import signal
import sys
import threading
from typing import IO

from certify.errors import InputError
from certify.workers.messages import receive, send


def serve() -> None:
    """Answer each call. End as soon as the parent's pipe closes."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the parent too, which decides.
    sys.set_int_max_str_digits(0)
    # Solvers print, which must not mix with the answers. And on Windows, importing NumPy hangs while a thread waits
    # on standard input itself. So both pipes move to other descriptors.
    answers = _diverted(sys.stdout.fileno(), "wb")
    calls: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(_diverted(sys.stdin.fileno(), "rb"), calls), daemon=True).start()

    while True:
        call = calls.get()
        try:
            function, arguments = pickle.loads(call)
            for value in function(*arguments, lambda step: send(answers, ("step", step))):
                send(answers, ("value", value))
        except (InputError, MemoryError) as error:
            send(answers, ("error", error))
        except Exception as error:
            send(answers, ("error", f"{type(error).__name__}: {error}"))
        else:
            send(answers, ("end", None))


def _diverted(descriptor: int, mode: str) -> IO[bytes]:
    """Return a duplicate of the stream, and leave the null device in its place."""
    duplicate, null = os.dup(descriptor), os.open(os.devnull, os.O_RDWR)
    os.dup2(null, descriptor)
    os.close(null)
    return os.fdopen(duplicate, mode)


def _listen(pipe: IO[bytes], calls: queue.SimpleQueue[bytes]) -> None:
    """Keep reading while a call runs, so that a worker whose parent was killed does not compute on."""
    try:
        while True:
            calls.put(receive(pipe))
    finally:
        os._exit(0)
