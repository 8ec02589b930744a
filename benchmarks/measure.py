"""One measured run of the product, in this process or in a fresh one that has its own peak memory."""

import multiprocessing
import os
import resource
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # A child's peak memory starts from its parent's, so the parent loads the product only to run it.
    from certify.problem.statement import Problem

CERTIFY = (sys.executable, "-m", "certify")
# `getrusage` counts memory in bytes on macOS, and in KiB elsewhere.
PER_MEBIBYTE = 2**20 if sys.platform == "darwin" else 2**10
STAGES = ("build", "relax", "refine", "extract", "round", "exact", "check")


@dataclass(frozen=True)
class Case:
    domain: str
    k: tuple[int, ...]
    digits: int = 30
    exact: bool | None = False
    solver: str | None = None

    @property
    def name(self) -> str:
        return self.domain[0].upper() + "".join(map(str, self.k))

    def problem(self) -> "Problem":
        from certify.reading import read_keys

        return read_keys({"k": self.k, "domain": self.domain}).problem


@dataclass(frozen=True)
class Measurement:
    """The processor's seconds without the imports, the process's peak memory, and what was proved."""

    seconds: float
    result: str
    proved: bool = False
    value: float | None = None
    mebibytes: float = 0
    certificate: bytes = b""
    stages: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Process:
    """A whole process: its CPU seconds, peak memory and exit status, and its standard error, or else its output."""

    seconds: float
    mebibytes: float
    status: int
    errors: str

    @property
    def summary(self) -> str:
        words = " ".join(self.errors.replace("|", "/").split())
        return "out of time" if self.status < 0 else f"exit {self.status}: {words[:200]}"


def process(command: Sequence[str], limit: float = 600) -> Process:
    with tempfile.TemporaryFile("w+") as errors, tempfile.TemporaryFile("w+") as output:
        child = subprocess.Popen(command, stdout=output, stderr=errors)
        (alarm := threading.Timer(limit, child.kill)).start()
        try:
            _, status, usage = os.wait4(child.pid, 0)
        finally:
            alarm.cancel()
        child.returncode = os.waitstatus_to_exitcode(status)
        errors.seek(0)
        output.seek(0)
        return Process(
            usage.ru_utime + usage.ru_stime,
            usage.ru_maxrss / PER_MEBIBYTE,
            child.returncode,
            errors.read() or output.read(),
        )


def solved_by(source: Path, keys: dict[str, object]) -> float:
    """Return the processor's seconds that the package in a folder takes for a problem, after a small one."""
    program = f"""
import time, certify
certify.solve(f="abs(x*y)", degree=1, domain="square")
start, result = time.process_time(), certify.solve(**{keys!r}, exact=False)
assert result.status == "enclosed" and certify.__file__.startswith({str(source)!r})
print(time.process_time() - start)
"""
    environment = os.environ | {"PYTHONPATH": str(source)}
    return float(
        subprocess.run([sys.executable, "-c", program], env=environment, capture_output=True, check=True).stdout
    )


def _peak_mebibytes() -> float:
    """Return the process's own peak. On Linux, that of `getrusage` starts from the parent's."""
    if sys.platform == "linux":
        return int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) / 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / PER_MEBIBYTE


def here(case: Case) -> Measurement:
    from certify.provers.pipeline import outcomes

    start = time.process_time()
    *_, outcome = outcomes(case.problem(), case.digits, case.exact, case.solver)
    seconds, theorem = time.process_time() - start, outcome.theorem
    polynomial = theorem and theorem.minimal_polynomial
    return Measurement(
        seconds,
        outcome.shortfall or (f"exact, degree {len(polynomial) - 1}" if polynomial else "enclosed"),
        not outcome.shortfall,
        float(theorem.upper) if theorem and theorem.upper else None,
        _peak_mebibytes(),
        outcome.certificate or b"",
        outcome.seconds,
    )


def apart(case: Case, limit: float = 600) -> Measurement:
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        try:
            return pool.apply_async(here, (case,)).get(limit)
        except multiprocessing.TimeoutError:
            return Measurement(limit, f"no result in {limit:.0f} s")
