import os
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import psutil
import pytest
from processes import running, wait_until

from certify.sweep.pool import Failed, Pool, TimedOut


@pytest.fixture
def pool():
    with closing(Pool()) as pool:
        yield pool


def test_a_process_is_reused_after_output_and_after_an_error(pool):
    first = pool.call(os.getpid)
    assert pool.call(os.write, 1, b"a solver's chatter") == 18
    with pytest.raises(Failed, match="ValueError: invalid literal"):
        pool.call(int, "x")
    assert pool.call(os.getpid, timeout=float("inf")) == first != os.getpid()


def test_a_timeout_or_a_crash_ends_the_process_and_the_next_call_gets_another(pool):
    first = pool.call(os.getpid)
    with pytest.raises(TimedOut):
        pool.call(time.sleep, 1000, timeout=0.1)
    assert not psutil.pid_exists(first)
    with pytest.raises(Failed, match=r"lost \(status 9\)"):
        pool.call(os._exit, 9)
    assert pool.call(abs, -1) == 1


def test_closing_ends_a_busy_process_and_refuses_later_calls(pool):
    process = psutil.Process(pool.call(os.getpid))
    with ThreadPoolExecutor(1) as threads:
        busy = threads.submit(pool.call, time.sleep, 1000)
        wait_until(busy.running)
        pool.close()
        assert isinstance(busy.exception(), Failed)
    assert not running(process)
    with pytest.raises(Failed, match="stopped"):
        pool.call(abs, -1)


def test_a_module_that_a_worker_lacks_is_named():
    with closing(Pool(["no_such_module"])) as pool, pytest.raises(Failed, match="no_such_module"):
        pool.call(abs, -1)
