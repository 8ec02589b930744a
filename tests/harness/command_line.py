"""Running the command line from a test: in this process, or as a whole process."""

import contextlib
import io
import json
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from cases.specimens import VALID

from certify.cli import main


@dataclass(frozen=True)
class Run:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def run(*words):
    out, err = io.StringIO(), io.StringIO()
    limit = sys.get_int_max_str_digits()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main([str(word) for word in words])
    sys.set_int_max_str_digits(limit)
    return Run(status, out.getvalue(), err.getvalue())


def run_process(*words, python=(), environment=None, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    command = [sys.executable, *python, "-m", "certify", *map(str, words)]
    done = subprocess.run(command, env=os.environ | (environment or {}), encoding="utf-8", timeout=120, **options)
    return Run(done.returncode, done.stdout, done.stderr)


def written(path, specimen="exact"):
    """Write one of the hand-made certificates, and return its path."""
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_bytes(VALID[specimen].data)
    return Path(path)
