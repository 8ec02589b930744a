"""Sweeps on a real Dask scheduler with two workers, all started here on loopback."""

import contextlib
import json
import socket
import subprocess
import sys

import psutil
import pytest
from harness.command_line import run
from harness.processes import PATIENCE, running, wait_until

import certify
from certify.sweep import cluster

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def dask(tmp_path):
    """A function that starts `dask ...`. Whatever it started is ended afterwards."""
    started = []

    def start(*words):
        command = [sys.executable, "-m", "dask", *map(str, words), *LOOPBACK]
        started.append(psutil.Popen(command, cwd=tmp_path, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL))
        return started[-1]

    yield start
    for process in started:
        with contextlib.suppress(psutil.NoSuchProcess):
            process.kill()
        process.wait()


@pytest.fixture
def scheduler(dask, tmp_path):
    """The scheduler's process and its address."""
    file = tmp_path / "scheduler"
    process = dask("scheduler", "--port", 0, "--scheduler-file", file)
    wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
    return process, json.loads(file.read_text())["address"]


def test_a_sweep_survives_a_killed_worker_and_leaves_no_process_on_the_other(dask, scheduler, tmp_path):
    import distributed

    _, address = scheduler
    options = ("--nthreads", 1, "--no-nanny", "--local-directory", tmp_path)
    workers = [dask("worker", address, *options) for _ in range(2)]
    with distributed.Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=PATIENCE)
    lines, orphans = [], []

    def progress(line):
        lines.append(line)
        if len(lines) == 1:
            orphans.extend(wait_until(workers[0].children))
            workers[0].kill()

    folder = tmp_path / "table"
    table = certify.table(domain="disc", n="2..7", exact=False, out=folder, scheduler=address, progress=progress)
    assert len(table) == 12
    for row in table:
        assert row.error is None and row.status == "enclosed"
        assert row.lower <= 2 ** (1 - sum(row.k)) <= row.upper
        assert row.file.read_bytes() == row.certificate
    assert sum("is gone" in line for line in lines) == 1
    assert not any(map(running, workers[1].children()))
    wait_until(lambda: not any(map(running, orphans)))


def test_with_no_workers_it_says_so_and_a_lost_scheduler_fails_the_entries(scheduler, monkeypatch):
    process, address = scheduler
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 3)
    lines = []
    table = certify.table(domain="disc", n=2, scheduler=address, timeout=0.1, progress=lines.append)
    assert lines[0] == "the cluster has no workers; waiting for one"
    assert table[0].error == "no worker came before the timeout"

    table = certify.table(domain="disc", n="2..3", scheduler=address, progress=lambda _: process.kill())
    assert [row.error for row in table] == ["the connection to the scheduler was lost"] * 2


@pytest.mark.parametrize(
    ("address", "message"),
    [
        ("tcp://127.0.0.1:{}", "no Dask scheduler answers"),
        ("tls://127.0.0.1:{}", "needs the certificates"),
        ("nonsense://127.0.0.1:{}", "is not the address"),
        ("tcp://127.0.0.1:port", "is not the address"),
        (" ", "must be an address"),
    ],
)
def test_a_bad_address_gets_one_line(address, message, monkeypatch, tmp_path):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 1)
    with socket.socket() as refusing:
        refusing.bind(("127.0.0.1", 0))
        address = address.format(refusing.getsockname()[1])
        done = run("table", "domain=disc", "n=2", "--scheduler", address, "--out", tmp_path)
    assert done.status == 2 and done.err.count("\n") == 1 and message in done.err


def test_without_dask_the_message_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(certify.InputError, match=r"chebyshev-certify\[cluster\]"):
        certify.table(domain="disc", n=2, scheduler="never used")
