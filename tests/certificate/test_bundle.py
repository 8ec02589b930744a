"""The standalone checker as one file: whole, and with just the parts that some certificates need."""

import ast
import builtins
import functools
import json
import math
import subprocess
import sys
from collections import Counter
from pathlib import Path
from types import ModuleType

import pytest
from cases.forgeries import ALL_FORGED, ALL_VALID, FORGED, VALID
from cases.reference import PAPER
from cases.specimens_2 import VALID_2
from cases.specimens_3 import VALID_3
from referee.checkers import SCRIPT, by_script, run_script, verify

from certify.certificate import bundle as bundling
from certify.certificate.bundle import bundle, parts_needed

ROOT = Path(__file__).parents[2]
PACKAGE = SCRIPT.parent / "standalone"
ENTRIES = [SCRIPT.parent / f"{entry['domain']}-{'-'.join(map(str, entry['k']))}.json" for entry in PAPER]
FROZEN = {f"{file.parent.name}/{file.stem}": file.read_bytes() for file in sorted(ROOT.glob("tests/frozen*/*.json"))}
# These take a second or more, and are of no other kind than the rest.
SLOW = ("frozen-2/high-degree", "frozen-2/mean-plane", "frozen-2/mean", "frozen-2/model", "frozen-2/fourth-powers")
FILES = {name: each.data for name, each in ALL_VALID.items()} | {k: v for k, v in FROZEN.items() if k not in SLOW}


@pytest.fixture(scope="module", autouse=True)
def each_file_is_read_once():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(bundling, "SourceFile", functools.cache(bundling.SourceFile))
        yield


def parts_of(*certificates):
    return frozenset(part for data in certificates for part in parts_needed(data) if part in verify.PARTS)


@functools.cache
def copy_with(parts):
    module = ModuleType("copy")
    exec(bundle(PACKAGE, parts), vars(module))
    return module


@pytest.fixture(scope="module")
def paper():
    return parts_of(*(file.read_bytes() for file in ENTRIES))


def test_the_checker_for_the_paper_is_short_and_accepts_its_21_entries(paper, tmp_path):
    (script := tmp_path / "verify.py").write_text(text := bundle(PACKAGE, paper))
    assert len(text.splitlines()) < 900
    assert "This copy has the parts for: version 1; a lower proof of kind signature." in text
    run = run_script(*ENTRIES, script=script)
    assert (run.returncode, run.stdout.count(": valid\n")) == (0, 21)


def test_the_checker_for_the_paper_refuses_version_3_by_name(paper):
    verdicts = {by_script(each.data, copy_with(paper)).text for each in VALID_3.values()}
    assert verdicts == {"this copy has no part for version 3; `certify checker` writes the whole"}


def test_the_checker_for_the_paper_rejects_every_forgery(paper):
    assert not [name for name, each in ALL_FORGED.items() if by_script(each.data, copy_with(paper)).valid]


def test_with_all_of_version_1_a_forgery_is_rejected_for_the_same_reason():
    copy = copy_with(parts_of(*(each.data for each in VALID.values())))
    assert not [name for name, each in FORGED.items() if by_script(each.data, copy) != by_script(each.data)]


def with_erf():
    """E >= 0 for erf, which needs no proof."""
    document = json.loads(FROZEN["frozen-2/elementary"])
    document["problem"]["f"] = "erf (x)"
    nothing = {"claim": {"lower": "0", "upper": None}, "coefficients": None, "upper": None, "lower": None}
    return json.dumps(document | nothing).encode()


FILES["erf"] = with_erf()


@pytest.mark.parametrize(
    ("written_for", "given", "missing"),
    [
        ("frozen/families", "frozen-2/kink", "version 2"),
        ("frozen/families", "an odd parity, in version 3", "version 3"),
        ("frozen-2/weight", "an odd parity, in version 3", "version 3"),
        ("an odd parity, in version 3", "frozen/families", "version 1"),
        ("an odd parity, in version 3", "a weight and nearby, in version 3", "a lower proof of kind nearby"),
        ("frozen/families", "frozen/nearby", "a lower proof of kind nearby"),
        ("frozen/families", "frozen/zero", "a lower proof of kind point"),
        ("frozen/nearby", "frozen/families", "a lower proof of kind signature"),
        ("frozen-2/kink", "frozen/families", "version 1"),
        ("frozen-2/kink", "frozen-2/squares", "the norm 2"),
        ("frozen-2/squares", "frozen-2/mean", "the norm 1"),
        ("frozen-2/mean", "frozen-2/fourth-powers", "the norm 4"),
        ("frozen-2/elementary", "erf", "the function erf"),
        ("frozen-2/elementary", "frozen-2/root-plane", "a proof by derivation"),
        ("frozen-2/root-plane", "frozen-2/elementary", "a proof by bisection"),
        ("frozen-2/root-plane", "frozen-2/model", "a step by a model"),
        ("frozen-2/root-plane", "one bound, in version 3", "a subdivision"),
    ],
)
def test_another_kind_is_refused_by_name(written_for, given, missing):
    verdict = by_script((FROZEN | FILES)[given], copy_with(parts_of((FROZEN | FILES)[written_for])))
    assert not verdict.valid
    assert verdict.text == f"this copy has no part for {missing}; `certify checker` writes the whole"


@pytest.mark.parametrize("name", FILES)
def test_the_least_copy_proves_the_same_theorem(name):
    verdict = by_script(FILES[name], copy_with(parts_of(FILES[name])))
    assert verdict.valid and verdict == by_script(FILES[name]), verdict.text


def test_those_files_have_every_kind_of_proof_and_one_is_infeasible():
    assert all(part.startswith("the function") for part in verify.PARTS.keys() - parts_of(*FILES.values()))
    assert any(each.error == math.inf for each in VALID_2.values())


@pytest.mark.parametrize("part", sorted(part for part in verify.PARTS if not part.startswith("the function")))
def test_a_certificate_is_not_accepted_without_a_part_that_it_needs(part):
    data = min((data for data in FILES.values() if part in parts_of(data)), key=len)
    verdict = by_script(data, copy_with(parts_of(data) - {part}))
    assert not verdict.valid and "this copy has no part for" in verdict.text


def test_every_copy_passes_ruff_and_so_has_no_undefined_name(tmp_path):
    """A copy is a union of those for one part. So if none of these has an undefined name, no copy has."""
    pytest.importorskip("ruff")
    choices = {None, *(frozenset([part]) for part in verify.PARTS), *map(parts_of, FILES.values())}
    for number, parts in enumerate(choices):
        (tmp_path / f"copy{number}.py").write_text(bundle(PACKAGE, parts))
    for words in (["check"], ["format", "--check"]):
        command = [sys.executable, "-m", "ruff", *words, "--no-cache", "--config", ROOT / "pyproject.toml", tmp_path]
        run = subprocess.run(command, capture_output=True, text=True)
        assert run.returncode == 0, run.stdout


def test_each_part_loads_alone_and_the_whole_has_them_all():
    assert all(copy_with(frozenset([part])).PARTS[part] for part in verify.PARTS)
    assert set(copy_with(None).PARTS) == set(verify.PARTS) and all(copy_with(None).PARTS.values())


def test_joining_the_files_changes_the_meaning_of_no_name():
    given = Counter()
    for node in ast.parse(bundle(PACKAGE)).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            given[node.name] += 1
        elif isinstance(node, ast.Import | ast.ImportFrom):
            given.update(alias.asname or alias.name for alias in node.names)
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            given.update(x.id for x in ast.walk(node) if isinstance(x, ast.Name) and isinstance(x.ctx, ast.Store))
    assert [name for name, count in given.items() if count > 1 or hasattr(builtins, name)] == []


def test_the_whole_has_every_line_of_code_as_it_is_written():
    whole = bundle(PACKAGE)
    for file in PACKAGE.rglob("[a-z]*.py"):
        lines = (text := file.read_text()).splitlines()
        for node in ast.parse(text).body[1:]:
            if not isinstance(node, ast.Import | ast.ImportFrom):
                code = lines[node.lineno - 1 : node.end_lineno]
                assert all(line in whole for line in code if "from standalone." not in line), file
