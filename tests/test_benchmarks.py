"""The benchmarks run on demand, so only this shows that a move of a module has not broken them."""

import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SCRIPTS = sorted((ROOT / "benchmarks").glob("*.py"))


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: path.name)
def test_a_script_imports_even_with_the_tests_first_on_the_path(script):
    """Some scripts put `tests/` there, and a child process inherits that."""
    program = f"import sys; sys.path[:0] = {[str(ROOT / 'tests'), str(script.parent)]!r}; import {script.stem}"
    finished = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, timeout=120)
    assert finished.returncode == 0, finished.stderr
