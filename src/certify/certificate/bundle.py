"""Join the files of the standalone checker into one, with all its parts or with those that some certificates need.

A part, such as "version 2" or "the function erf", is an entry of the checker's table PARTS. It comes with the file that
enters it and all that this file imports. The code is copied as it is, but for its imports. A wrong choice of parts can
only reject a certificate, as the checker reaches each part through that table.
"""

import ast
import json
import re
import textwrap
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path

PACKAGE, WIDTH = "standalone", 120
ENTRY = re.compile(r'(?m)^PARTS\["(.+?)"\] = |^\w.* define(?:\(\s*Function|_with_order)\(\s*(?:name=)?"(\w+)"')
# The parts of version 2 that a certificate needs if its JSON holds this text.
MARKS = {
    "a proof by bisection": '"kind": "bisection"',
    "a proof by derivation": '"kind": "derivation"',
    "a step by a model": '"model": ',
    "a subdivision": '"subdivision": ',
    "a table": '"data": ',
    "a proof at rows": '"kind": "rows"',
}


def parts_needed(certificate: bytes) -> set[str]:
    """Return the parts that a valid certificate needs. Every call counts as a function, even one that needs no part."""
    top = json.loads(certificate, parse_int=str)
    parts = {"version 2" if "coefficients" in top else f"version {top['version']}"}
    if norm := top["problem"].get("norm"):
        parts.add("the norm 1" if norm == "1" else "an even norm")
    elif top["lower"]:
        parts.add(f"a lower proof of kind {top['lower']['kind']}")
    text = json.dumps(top)
    parts |= {part for part, mark in MARKS.items() if mark in text}
    called = re.findall(r"\b([A-Za-z]\w*) *\(", text)
    return parts | {f"the function {'rgamma' if name == 'gamma' else name}" for name in called}


class SourceFile:
    """One file of the checker: its docstring, the parts that it enters, what it imports, and the rest of its code."""

    def __init__(self, path: Path, root: Path) -> None:
        text = path.read_text("utf-8")
        self.path, self.title, tree = path, path.relative_to(root).as_posix(), ast.parse(text)
        self.docstring = ast.get_docstring(tree) or ""
        self.parts = [part or f"the function {function}" for part, function in ENTRY.findall(text)]
        self.library = [node for node in tree.body if isinstance(node, ast.Import | ast.ImportFrom) and not _own(node)]
        own = [node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom) and _own(node)]
        self.needs = {root.joinpath(*str(node.module).split(".")[1:]).with_suffix(".py") for node in own}
        lines = dict(enumerate(text.splitlines(), 1))
        for node in (tree.body[0], *self.library, *own):
            end = node.end_lineno or node.lineno
            for number in range(node.lineno, end + 1 + (lines.get(end + 1) == "")):  # with a blank line that follows
                del lines[number]
        self.code = "\n".join(lines.values()).strip()


def _own(node: ast.AST) -> bool:
    return isinstance(node, ast.ImportFrom) and str(node.module).startswith(f"{PACKAGE}.")


def bundle(root: Path, parts: Collection[str] | None = None) -> str:
    """Return the text of the checker in the folder `root`, with these parts or else with all."""
    files = {path: SourceFile(path, root) for path in _in_order(root)}
    command = files[root / "command.py"]
    needed = [command.path, *(path for path, file in files.items() if parts is None or {*file.parts} & {*parts})]
    for path in needed:
        needed += files[path].needs - {*needed}
    chosen = [file for path, file in files.items() if path in needed]
    covered = sorted((part for file in chosen for part in file.parts), key=lambda part: not part.startswith("version"))
    left_out = [part for file in files.values() for part in file.parts if part not in covered]
    scope = f"This copy has the parts for: {'; '.join(covered)}. "
    scope += "It refuses any other kind of certificate by name." if left_out else "That is the whole checker."
    header = f'"""{command.docstring}\n\n{textwrap.fill(scope, WIDTH)}\n"""\n\n{_imports(chosen)}'
    sections = [*_sections(chosen, root)]
    if left_out:
        names = "".join(f"    {json.dumps(left_out[i : i + 3])[1:-1]},\n" for i in range(0, len(left_out), 3))
        sections.append(f"# The parts that this copy leaves out.\nPARTS |= dict.fromkeys([\n{names}])  # fmt: skip")
    return "\n\n\n".join([header, *sections, 'if __name__ == "__main__":\n    sys.exit(main())\n'])


def _docstring(folder: Path) -> str:
    return ast.get_docstring(ast.parse((folder / "__init__.py").read_text("utf-8"))) or ""


def _in_order(folder: Path) -> Iterator[Path]:
    """Yield the files below a folder in the order in which its docstring lists them, and any others last, by name."""
    listed = re.findall(r"^(\w+)(?:  |$)", _docstring(folder), re.MULTILINE)
    paths = sorted(folder.glob("[a-z]*"), key=lambda path: ([*listed, path.stem].index(path.stem), path.name))
    for path in paths:
        if path.is_dir():
            yield from _in_order(path)
        elif path.suffix == ".py":
            yield path


def _sections(files: list[SourceFile], root: Path) -> Iterator[str]:
    """Yield each file's code below its name and its docstring, and a heading where a folder starts."""
    folder = root
    for file in files:
        lines = [f"-------- {file.title}", *([] if file is files[-1] else file.docstring.splitlines())]
        if file.path.parent not in (folder, root):
            folder = file.path.parent
            lines.insert(0, f"======== {_docstring(folder).splitlines()[0].removesuffix('.')} ========")
        yield "".join(f"# {line}".rstrip() + "\n" for line in lines) + file.code


def _imports(files: Iterable[SourceFile]) -> str:
    """Return the files' imports from the standard library, merged and sorted as ruff wants them."""
    modules, names = set(), defaultdict(set)
    for node in (node for file in files for node in file.library):
        for alias in node.names:
            if isinstance(node, ast.Import):
                modules.add(f"import {ast.unparse(alias)}")
            else:
                names[node.module, alias.asname].add(ast.unparse(alias))
    names.pop(("__future__", None), None)
    rows = sorted((module, sorted(row, key=lambda x: (not x.isupper(), x))) for (module, _), row in names.items())
    lines = [*sorted(modules), *(f"from {module} import {', '.join(row)}" for module, row in rows)]
    return "\n".join(["from __future__ import annotations", "", *lines])
