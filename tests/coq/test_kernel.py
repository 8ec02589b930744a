"""Coq accepts the true theorems and no others. The library is compiled once, and one run takes many certificates."""

import json
import re
import subprocess
from fractions import Fraction

import pytest
from cases.forgeries import FORGED
from coq.samples import FALSE, ROOT, TRUE, in_files
from harness.command_line import run

from certify.checker import check
from certify.coq import IMPORTS, library_text, statement_and_proof
from certify.coq.document import read_document

AXIOMS_OF_THE_REALS = {
    "ClassicalDedekindReals.sig_forall_dec",
    "ClassicalDedekindReals.sig_not_dec",
    "FunctionalExtensionality.functional_extensionality_dep",
}
# The statement names E as the one root of a polynomial in an interval, and does not call the polynomial irreducible.
TRUE_AS_STATED = "a minimal polynomial that is reducible"

# Each is a certificate, a text in its statement, and what is put for it. Some weaken the theorem: they fail too.
EDITS = [
    ("exact", ":= x^2.", ":= x^4."),
    ("exact", "1 - x >= 0", "2 - x >= 0"),
    ("exact", "x + 1 >= 0 /\\ ", ""),
    ("exact", "sum_to 1", "sum_to 2"),
    ("exact", "sum_f_R0 term n", "sum_f_R0 term (S n)"),
    ("exact", "2 * E - 1", "3 * E - 1"),
    ("exact", "Rabs (f x - p c x)", "(f x - p c x)"),
    ("exact", ">= E", "> E"),
    ("exact", "<= E.", "< E."),
    ("exact", "exists c, forall", "forall c, forall"),
    ("exact-field.json", "729", "728"),
    ("exact-field.json", "(3 - k1 - k2)", "(3 - k1)"),
    ("exact-field.json", "x3^k3", "x3^k2"),
    ("enclosure with padding", "0.499", "0.4991"),
    ("enclosure with padding", "0.502", "0.501"),
    ("enclosure with padding", "0.502", "0.503"),
    ("union", "\\/", "/\\"),
    ("zero", "3 = 0", "3 >= 0"),
    ("least", "else 0)) = 0", "else 0)) = 1"),
    ("interpolation", "p c 2 = f 2", "p c 1 = f 1"),
    ("interpolation", "admissible c -> ", ""),
]


@pytest.fixture(scope="module")
def coqc(tmp_path_factory):
    """Return a function that compiles a named text. The compiled files share a folder."""
    try:
        subprocess.run(["coqtop", "-batch", "-rfrom", "Bignums", "BigZ"], capture_output=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        pytest.skip("Coq with Bignums is not installed (Debian: apt-get install coq libcoq-bignums)")
    folder = tmp_path_factory.mktemp("coq")

    def compiled(name, text):
        (folder / f"{name}.v").write_text(text)
        return subprocess.run(["coqc", "-noglob", f"{name}.v"], cwd=folder, capture_output=True, text=True, timeout=900)

    return compiled


@pytest.fixture(scope="module")
def first_failure(coqc):
    """Return a function that compiles some named texts, and gives the name and the error of the first that fails."""
    done = coqc("Library", IMPORTS + library_text())
    assert (done.returncode, done.stderr) == (0, "")

    def failure(texts):
        modules = [f"Module M{i}.\n{text}End M{i}.\n" for i, text in enumerate(texts.values())]
        source = "".join((IMPORTS, "Require Import Library.\n", *modules))
        done = coqc("Batch", source)
        if done.returncode == 0:
            return None
        line = int(re.findall(r"line (\d+)", done.stderr)[-1])
        before = "\n".join(source.split("\n")[:line])
        return list(texts)[int(re.findall(r"^Module M(\d+)", before, re.MULTILINE)[-1])], done.stderr[-500:]

    return failure


def exported(document):
    return statement_and_proof(read_document(json.dumps(document).encode()))


def rejected(document):
    """Return a text that compiles only if all is well formed, and the kernel refuses the run of the checker."""
    statement, proof = exported(document)
    data, _ = proof.split("Qed.\nEnd Certificate.")
    return f"{statement}{data}Fail Qed. Abort.\nEnd Certificate.\n"


def with_edit(name, old, new):
    """Return a text that compiles only if the proof proves the statement, and not the edited one."""
    statement, proof = exported(TRUE[name])
    assert old in statement
    last_step = re.search(r"Proof\. (exact .*) Qed\.\n$", proof)[1]
    edited = statement.replace(old, new)
    return f"{statement}{proof}Module Edited.\n{edited}Goal statement. Fail {last_step} Abort.\nEnd Edited.\n"


def test_the_exported_file_stands_alone_and_rests_only_on_the_standard_axioms(coqc):
    done = coqc("theorem", run("show", ROOT / "certificates/simplex-2-1-1.json", "--coq").out)
    assert (done.returncode, done.stderr) == (0, "")
    heading, *axioms = re.findall(r"^\S+", done.stdout, re.MULTILINE)
    assert heading == "Axioms:"
    assert {name for name in axioms if not name.startswith(("PrimInt63.", "Uint63."))} == AXIOMS_OF_THE_REALS


def test_every_true_certificate_of_a_covered_kind_is_accepted(first_failure):
    quick = ["ball-4-1-1", "cross-polytope-2-1-1", "simplex-2-2-1", "simplex-1-1-1-1-1-1"]
    documents = TRUE | in_files(ROOT / f"certificates/{name}.json" for name in quick)
    del documents["a bound longer than Python's integers"]  # Coq takes minutes to read that literal.
    for document in documents.values():
        check(json.dumps(document).encode())
    assert first_failure({name: "".join(exported(document)) for name, document in documents.items()}) is None


def test_every_forgery_of_a_covered_kind_is_refused_by_the_kernel(first_failure):
    assert FORGED[TRUE_AS_STATED].error == Fraction(FALSE[TRUE_AS_STATED]["claim"]["value"])
    texts = {name: rejected(document) for name, document in FALSE.items() if name != TRUE_AS_STATED}
    assert len(texts) >= 90
    name, error = first_failure(texts | {"a true certificate": rejected(TRUE["exact"])})
    assert name == "a true certificate" and "has not failed" in error


def test_an_edit_to_the_statement_alone_is_refused(first_failure):
    texts = {edit: with_edit(*edit) for edit in EDITS}
    name, error = first_failure(texts | {"no edit": with_edit("exact", "x^2", "x^2")})
    assert name == "no edit" and "has not failed" in error
