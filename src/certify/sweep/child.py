"""The loop of a worker process: read a pickled call from standard input, and write its pickled answer."""

import os
import pickle
import queue
import signal
import sys
import threading

from certify.errors import CertifyError


def serve() -> None:
    """Answer each call with (value, None) or (None, reason). End as soon as the parent's pipe closes."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the parent too, which decides.
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # Solvers print, and that must not mix with the answers.
    calls: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(calls,), daemon=True).start()
    while True:
        call = calls.get()
        try:
            function, arguments = pickle.loads(call)
            answer = pickle.dumps((function(*arguments), None))
        except CertifyError as error:
            answer = pickle.dumps((None, str(error)))
        except Exception as error:
            answer = pickle.dumps((None, f"{type(error).__name__}: {error}"))
        answers.write(answer)
        answers.flush()


def _listen(calls: queue.SimpleQueue[bytes]) -> None:
    """Keep reading while a call runs, so that a worker whose parent was killed does not compute on."""
    try:
        while True:
            calls.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)
