"""Run tests with every dependency at the oldest version that pyproject.toml allows. It needs a package index.

python tests/on_demand/oldest.py FOLDER [pytest's arguments]

The environment is made in the folder, and reused. Use the oldest Python that the project allows.
"""

import os
import re
import subprocess
import sys
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).parents[2]


def oldest(requirement):
    """Pin a requirement to its lower bound, which it must have."""
    name, version = re.match(r"([\w\[\]-]+)>=([\d.]+)", requirement).groups()
    return f"{name}=={version}"


def main(folder, *arguments):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    pinned = map(oldest, (*project["dependencies"], *project["optional-dependencies"]["cluster"]))
    python = Path(folder, "Scripts" if os.name == "nt" else "bin", "python").absolute()
    if not python.parent.exists():
        venv.create(folder, with_pip=True)
    subprocess.run(
        [python, "-m", "pip", "install", "-q", "--prefer-binary", *pinned, "-e", f"{ROOT}[test]"], check=True
    )
    return subprocess.run([python, "-m", "pytest", *arguments], cwd=ROOT).returncode


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if sys.argv[1:] else __doc__)
