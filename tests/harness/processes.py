"""Watching other processes from a test."""

import contextlib
import time

import psutil

PATIENCE = 120  # seconds; only a fault takes this long


def wait_until(condition):
    """Return the condition's value as soon as it is true."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return value


def running(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False
