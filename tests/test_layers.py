"""Data flows one way: each layer imports only those below it, and nothing imports itself by way of others."""

import ast
import graphlib
import re
import sys
from collections import Counter, defaultdict
from pathlib import Path

import pytest

SOURCE = Path(__file__).parents[1] / "src"

# From the bottom up. The members of one layer do not import one another.
LAYERS = [
    {"certify.errors", "certify.version", "certify.threads", "certify.stopwatch", "relax"},
    {"certify.problem", "certify.workers", "certify.options"},
    {"certify.checker"},
    {"certify.algebra"},
    {"certify.certificate"},
    {"certify.cells"},
    {"certify.rounding"},
    {"certify.reading", "certify.present", "certify.coq", "certify.provers"},
    {"certify.rounded"},
    {"certify.result"},
    {"certify.paper", "certify.api"},
    {"certify.sweep"},
    {"certify.cli"},
    {"certify", "certify.__main__"},
]
LEVEL = {member: level for level, layer in enumerate(LAYERS) for member in layer}
TRUSTED = ("certify.problem", "certify.checker")


def module_of(file):
    return ".".join(file.relative_to(SOURCE).with_suffix("").parts).removesuffix(".__init__")


FILES = {module_of(file): file for file in SOURCE.rglob("*.py")}


def imported_by(file):
    """Every import counts: those in functions, and those that only a type checker follows."""
    for node in ast.walk(ast.parse(file.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{file} has a relative import"
            yield from (name if (name := f"{node.module}.{a.name}") in FILES else node.module for a in node.names)


IMPORTS = {module: set(imported_by(file)) for module, file in FILES.items()}
OWN_IMPORTS = [(module, other) for module, others in IMPORTS.items() for other in sorted(others) if other in FILES]


def member_of(module):
    return "relax" if module.startswith("relax") else ".".join(module.split(".")[:2])


def test_every_module_has_a_layer():
    assert {member_of(module) for module in FILES} == set(LEVEL)


def test_each_layer_imports_only_those_below_it():
    pairs = [(module, other) for module, other in OWN_IMPORTS if member_of(module) != member_of(other)]
    assert [pair for pair in pairs if LEVEL[member_of(pair[0])] <= LEVEL[member_of(pair[1])]] == []


def test_only_the_provers_use_the_relaxation():
    users = {
        member_of(module) for module, other in OWN_IMPORTS if member_of(other) == "relax" and other != "relax.precise"
    }
    assert users == {"relax", "certify.cells", "certify.rounding", "certify.provers", "certify.paper"}


def test_the_trusted_code_needs_only_flint_and_the_standard_library():
    names = {name for module, names in IMPORTS.items() if module.startswith(TRUSTED) for name in names}
    foreign = {name for name in names if name.split(".")[0] not in sys.stdlib_module_names}
    assert {name for name in foreign if not name.startswith(TRUSTED)} == {"flint", "certify.errors"}


@pytest.mark.parametrize("depth", [2, 3, 4, None], ids=["layers", "folders", "subfolders", "files"])
def test_there_is_no_circle(depth):
    graph = defaultdict(set)
    for pair in OWN_IMPORTS:
        module, other = (".".join(name.split(".")[:depth]) for name in pair)
        if module != other:
            graph[module].add(other)
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) >= len(graph) > 0


def test_no_folder_is_a_heap():
    roots = (SOURCE, SOURCE.parent / "tests", SOURCE.parent / "certificates")
    sizes = Counter(file.parent for root in roots for file in root.rglob("*.py"))
    assert {folder: size for folder, size in sizes.items() if size > 20} == {}


def test_each_folders_guide_names_all_its_files():
    """CONTRIBUTING.md is the guide to the package's top, and the commands are listed in COMMANDS."""
    for guide in (*SOURCE.rglob("__init__.py"), *(SOURCE.parent / "certificates").rglob("__init__.py")):
        text = guide.read_text("utf-8")
        if guide.parent.name == "certify":
            text = (SOURCE.parent / "CONTRIBUTING.md").read_text("utf-8")
        elif guide.parent.name != "cli":
            text = ast.get_docstring(ast.parse(text))
        modules = [*guide.parent.glob("[a-z]*.py"), *(each.parent for each in guide.parent.glob("*/__init__.py"))]
        assert {module.stem for module in modules} <= set(re.findall(r"\w+", text)), guide


def test_a_public_class_name_has_one_home():
    homes = defaultdict(list)
    for module, file in FILES.items():
        for node in ast.parse(file.read_text("utf-8")).body:
            if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
                homes[node.name].append(module)
    assert {name: modules for name, modules in homes.items() if len(modules) > 1} == {}
