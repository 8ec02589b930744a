"""Data flows one way."""

import ast
import sys
from pathlib import Path

SOURCE = Path(__file__).parents[1] / "src"


def imports(folder):
    nodes = [node for file in (SOURCE / folder).rglob("*.py") for node in ast.walk(ast.parse(file.read_text("utf-8")))]
    names = {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    return names | {node.module for node in nodes if isinstance(node, ast.ImportFrom)}


def test_the_relaxation_knows_nothing_of_certificates():
    assert {name.split(".")[0] for name in imports("relax")} & {"certify", "numpy"} == {"numpy"}


def test_the_checker_needs_only_flint_and_the_standard_library():
    outside = {name for name in imports("certify/checker") if name.split(".")[0] not in sys.stdlib_module_names}
    assert {name for name in outside if not name.startswith("certify.checker")} == {"flint", "certify.errors"}
