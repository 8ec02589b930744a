import os
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import psutil
import pytest
from cases import calls
from harness.processes import running

from certify import InputError
from certify.reading import read_keys
from certify.workers.pool import CutShort, Failed, Pool


@pytest.fixture
def pool():
    with closing(Pool(["cases.calls"])) as pool:
        yield pool


def test_a_process_is_reused_after_output_and_after_an_error(pool):
    (first,), steps = pool.stream(calls.process_id), []
    problem = read_keys({"f": "x^2*y/3", "domain": "ball"}).problem
    assert list(pool.stream(calls.echo, problem, progress=steps.append)) == [problem] and steps == ["a step"]
    with pytest.raises(Failed, match="ValueError: a bug"):
        list(pool.stream(calls.raising, ValueError("a bug")))
    with pytest.raises(InputError, match="unbounded"):
        list(pool.stream(calls.raising, InputError("unbounded")))
    assert list(pool.stream(calls.process_id, timeout=float("inf"))) == [first] != [os.getpid()]


def test_no_thread_of_a_worker_waits_on_standard_input(pool):
    assert list(pool.stream(calls.standard_input)) == [b""]


def test_a_timeout_a_crash_or_an_abandoned_call_ends_the_process_and_the_next_call_gets_another(pool):
    (first,) = pool.stream(calls.process_id)
    with pytest.raises(CutShort, match=r"timed out after 0\.1 s"):
        list(pool.stream(calls.then_hang, 1, timeout=0.1))
    assert not psutil.pid_exists(first)
    with pytest.raises(CutShort, match=r"lost \(status 9\)"):
        list(pool.stream(calls.dying, 9))
    with closing(pool.stream(calls.then_hang, 1)) as abandoned:
        assert next(abandoned) == 1
    assert list(pool.stream(calls.echo, 2)) == [2]


def test_closing_ends_a_busy_process_and_refuses_later_calls(pool):
    process = psutil.Process(*pool.stream(calls.process_id))
    busy = pool.stream(calls.then_hang, 1)
    assert next(busy) == 1
    with ThreadPoolExecutor(1) as threads:
        waiting = threads.submit(list, busy)
        pool.close()
        assert isinstance(waiting.exception(), CutShort)
    assert not running(process)
    with pytest.raises(CutShort, match="stopped"):
        list(pool.stream(calls.process_id))


def test_a_module_that_a_worker_lacks_is_named():
    with closing(Pool(["no_such_module"])) as pool, pytest.raises(Failed, match="no_such_module"):
        list(pool.stream(calls.process_id))
