"""Oversized files are rejected under a cap on memory and processor time."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from cases.malformed import OVERSIZED
from cases.specimens import VALID

from certify.checker import check, limits, text
from certify.checker.fields import Field
from certify.errors import Rejected
from certify.problem import budget

# A file that escapes the limits ends this process, by a signal or by FLINT's abort.
CAPPED = """
import json, resource
from certify.checker import check
from certify.errors import Rejected
from cases.malformed import OVERSIZED

resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
resource.setrlimit(resource.RLIMIT_CPU, (180, 180))
for name, (make, _) in OVERSIZED.items():
    try:
        check(make())
    except Rejected as error:
        print(json.dumps([name, str(error)]), flush=True)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")
def test_oversized_files_are_rejected_under_a_cap():
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join([str(Path(__file__).parents[1]), *sys.path])}
    done = subprocess.run([sys.executable, "-c", CAPPED], env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, ""), done.stdout
    reasons = dict(map(json.loads, done.stdout.splitlines()))
    assert {name: reasons.get(name) for name, (_, part) in OVERSIZED.items() if part not in reasons.get(name, "")} == {}
    assert not any("the machine" in reason for reason in reasons.values())


@pytest.mark.parametrize(
    ("limit", "value", "reason"),
    [("BASE_WORK", 0, "on work"), ("MAX_HELD_BITS", 10**4, "expands too far"), ("MAX_PRECISION", 64, "of precision")],
)
def test_giving_up_rejects(limit, value, reason, monkeypatch):
    monkeypatch.setattr(budget, "WORK_PER_BYTE", 0)
    monkeypatch.setattr(budget if hasattr(budget, limit) else limits, limit, value)
    with pytest.raises(Rejected, match=f"limit .*{reason}"):
        check(VALID["field"].data)


def test_memory_is_given_back_when_a_polynomial_dies():
    with budget.budget(0) as left:
        x = Field(("x",), None).gens[0]
        before, square = left.memory, x * x
        assert left.memory < before
        del square
        assert left.memory == before


def test_a_lack_of_memory_is_a_rejection(monkeypatch):
    def exhausted(data):
        raise MemoryError

    monkeypatch.setattr(text, "document", exhausted)
    with pytest.raises(Rejected, match="limit on memory"):
        check(b"")
