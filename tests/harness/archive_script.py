"""certificates/archive.py, which is a script and no part of the package, as a module."""

import importlib.util
import re
from pathlib import Path

_spec = importlib.util.spec_from_file_location("archive", Path(__file__).parents[2] / "certificates" / "archive.py")
archive = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(archive)


def lines_in(index):
    """Return the lines of an index, by the names of their files."""
    rows = re.finditer(r"^\| (.* \[(.+\.json)\]\(\2\)) \|$", index, re.MULTILINE)
    return {row[2]: archive.Line(*row[1].split(" | ")) for row in rows}
