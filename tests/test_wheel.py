"""What an installed copy has that the source tree cannot show."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from harness.command_line import written

import certify

ROOT = Path(__file__).parents[1]


def test_a_built_wheel_runs_and_writes_out_the_standalone_checker(tmp_path):
    builders = pytest.importorskip("hatchling.builders.wheel")
    (wheel,) = builders.WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    assert f"-{certify.__version__}-" in wheel
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(installed := tmp_path / "lib" / "site")
    written(tmp_path / "a.json")
    code = "import certify; certify.verify('a.json'); print(certify.__file__, certify.write_checker(), sep='\\n')"
    options = {"cwd": tmp_path, "capture_output": True, "text": True, "check": True}
    done = subprocess.run([sys.executable, "-c", code], env=os.environ | {"PYTHONPATH": str(installed)}, **options)
    assert done.stdout.splitlines() == [str(installed / "certify" / "__init__.py"), "verify.py"]
    assert (tmp_path / "verify.py").read_bytes() == certify.write_checker(tmp_path / "whole.py").read_bytes()
    subprocess.run([sys.executable, "-I", "-S", "verify.py", "a.json"], **options)


def test_the_source_distribution_has_every_file_of_the_standalone_checker():
    builders = pytest.importorskip("hatchling.builders.sdist")
    included = {Path(file.path) for file in builders.SdistBuilder(str(ROOT)).recurse_included_files()}
    assert included >= {ROOT / "certificates" / "verify.py", *(ROOT / "certificates" / "standalone").rglob("*.py")}


def test_the_citation_has_this_version():
    assert f"\nversion: {certify.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
